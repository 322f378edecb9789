package calltree_test

import (
	"encoding/json"
	"fmt"
	"math/big"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/calltree"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

var hash, ann, vault = common.Hash{31: 1}, common.Address{19: 0xaa}, common.Address{19: 0xcc}

const vaultABI = `["function pay(address to, (uint8 kind, string note) memo) returns (bool paid, int16 left)", "error TooLow(uint256 have)", "event Paid(string indexed note, uint256 amount)"]`

// fetch decodes what a node answers. The node has no transactions.
func fetch(t *testing.T, answer string) (*calltree.Tree, error) {
	net := network.Devnet()
	node := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		type call struct {
			ID     int
			Method string
		}
		var body json.RawMessage
		var calls []call
		require.NoError(t, json.NewDecoder(r.Body).Decode(&body))
		form := "[%s]"
		if json.Unmarshal(body, &calls) != nil {
			form, calls = "%s", make([]call, 1)
			require.NoError(t, json.Unmarshal(body, &calls[0]))
		}
		var replies []string
		for _, c := range calls {
			reply := map[string]string{"eth_chainId": fmt.Sprintf(`"result":"%#x"`, net.ChainID), "debug_traceTransaction": answer, "eth_getTransactionByHash": `"result":null`}[c.Method]
			replies = append(replies, fmt.Sprintf(`{"jsonrpc":"2.0","id":%d,%s}`, c.ID, reply))
		}
		fmt.Fprintf(w, form, strings.Join(replies, ","))
	}))
	t.Cleanup(node.Close)
	net.RPC = node.URL
	decoder, err := calltree.NewDecoder(net, nil, &indexer.Project{Contracts: []indexer.Contract{{Name: "vault", ABI: []byte(vaultABI), Addresses: []common.Address{vault}}}})
	require.NoError(t, err)
	return decoder.Fetch(t.Context(), evm.NewClient(net), hash)
}

func printed(t *testing.T, frame string) (string, *calltree.Tree) {
	tree, err := fetch(t, `"result":`+frame)
	require.NoError(t, err)
	var text strings.Builder
	require.NoError(t, tree.Print(&text))
	return text.String(), tree
}

func words(values ...int64) (text string) {
	for _, v := range values {
		text += fmt.Sprintf("%064x", new(big.Int).And(big.NewInt(v), common.MaxHash.Big()))
	}
	return text
}

func padded(text string) string {
	return words(int64(len(text))) + fmt.Sprintf("%x", common.RightPadBytes([]byte(text), 32))
}

func selector(signature string) string {
	return fmt.Sprintf("%#x", crypto.Keccak256([]byte(signature))[:4])
}

func frame(kind string, to common.Address, input, rest string) string {
	return fmt.Sprintf(`{"type":%q,"from":"%s","to":"%s","gas":"0x10000","gasUsed":1234,"input":%q%s}`, kind, ann, to, input, rest)
}

func TestATreeIsDecodedAndStaysText(t *testing.T) {
	t.Parallel()
	transfer, err := abi.ERC20().Pack("transfer", ann, big.NewInt(5))
	require.NoError(t, err)
	moved := fmt.Sprintf(`,"logs":[{"address":"%s","topics":["%s","0x%s","0x%s"],"data":"0x%s"}]`, network.WHYPEAddress, abi.ERC20().Events["Transfer"].ID, words(0xcc), words(0xaa), words(5))
	pay := frame("CALL", network.WHYPEAddress, fmt.Sprintf("%#x", transfer), `,"output":"0x`+words(1)+`"`+moved)
	calls := []string{
		frame("STATICCALL", common.Address{18: 8, 19: 7}, "0x"+words(3), `,"output":"0x`+words(42)+`"`),
		pay,
		frame("CALL", vault, "0x", `,"error":"execution reverted","output":"`+selector("TooLow(uint256)")+words(9)+`","calls":[`+pay+`]`),
		frame("DELEGATECALL", ann, "0xdeadbeef", `,"value":"0x5","error":"execution reverted","output":"`+selector("Error(string)")+words(32)+padded("\x1b[2J\nno")+`"`),
		frame("CALL", network.CoreWriterAddress, fmt.Sprintf("%#x", precompiles.Calldata(precompiles.SpotSend{Destination: ann, Token: 150, Amount: 7})), ""),
		frame("CALL", network.CoreWriterAddress, fmt.Sprintf("%#x", precompiles.Calldata(precompiles.DecodeAction([]byte{1}))), ""),
		frame("create2", ann, "0x000000", `,"output":"0x00"`),
		frame("CALL", ann, "0x"+strings.Repeat("ab", 500), `,"error":"out of\u001b gas"`),
	}
	text, tree := printed(t, frame("CALL", vault, selector("pay(address,(uint8,string))")+words(0xaa, 64, 2, 64)+padded("a\u202eb"), fmt.Sprintf(
		`,"value":"0x14d1120d7b160000","output":"0x%s","calls":[%s],"logs":[{"address":"%s","topics":["%s","%s"],"data":"0x%s","position":"0x1"},{"address":"%[3]s","topics":[],"data":"0x01"}]`,
		words(1, -2), strings.Join(calls, ","), vault, crypto.Keccak256Hash([]byte("Paid(string,uint256)")), hash, words(8))))
	require.Equal(t, strings.NewReplacer("HASH", hash.Hex(), "ANN", fmt.Sprintf("%#x", ann), "VAULT", fmt.Sprintf("%#x", vault), "0x55", network.WHYPEAddress.Hex(), "0x33", network.CoreWriterAddress.Hex()).Replace(
		`Transaction HASH succeeded
From ANN, using 1,234 of 65,536 gas

CALL VAULT (vault) pay(to=ANN, memo=(kind=2, note="a\u202eb")) with 1.5 HYPE [1,234 gas]
├─ STATICCALL 0x0000000000000000000000000000000000000807 (Core) oraclePx(perp=3) [1,234 gas]
│  └─ returns 42 raw
├─ emits Paid(note=HASH, amount=8)
├─ CALL 0x55 (WHYPE) transfer(to=ANN, value=5) [1,234 gas]
│  ├─ emits Transfer(from=VAULT, to=ANN, value=5)
│  └─ returns true
├─ CALL VAULT (vault) [1,234 gas]
│  ├─ CALL 0x55 (WHYPE) transfer(to=ANN, value=5) [1,234 gas] [undone]
│  │  └─ returns true
│  └─ fails with execution reverted: TooLow(have=9)
├─ DELEGATECALL ANN 0xdeadbeef [1,234 gas]
│  └─ fails with execution reverted: "\x1b[2J\nno"
├─ CALL 0x33 (CoreWriter) action spotSend(destination=ANN, token=150, amount=7 wei) [1,234 gas]
├─ CALL 0x33 (CoreWriter) action unknown(error="1 bytes are too few for a version and an id") [1,234 gas]
├─ CREATE2 ANN from 3 bytes [1,234 gas]
│  └─ leaves 1 byte of code
├─ CALL ANN 0x`+strings.Repeat("ab", 68)+`… (500 bytes) [1,234 gas]
│  └─ fails with out of\x1b gas
├─ emits topics [], data 0x01
└─ returns (paid=true, left=-2)
`), text)
	require.True(t, tree.InvolvesCore())
	encoded, err := json.Marshal(tree)
	require.NoError(t, err)
	for _, part := range []string{`"success":true`, `"value":"1500000000000000000"`, `"read":{"name":"oraclePx","args":{"perp":3},"result":"42"}`, `"revert":{"name":"TooLow","args":{"have":"9"}}`, strings.Repeat("ab", 500)} {
		require.Contains(t, string(encoded), part)
	}

	_, tree = printed(t, frame("CALL", vault, "0x", `,"error":"execution reverted","calls":[`+calls[4]+`]`))
	require.False(t, tree.InvolvesCore(), "the action was undone")
}

func TestCoresAmountsArePrintedInWholeUnits(t *testing.T) {
	t.Parallel()
	hype := network.Devnet().HYPE
	text, tree := printed(t, frame("CALL", vault, "0x", `,"calls":[`+
		frame("STATICCALL", common.Address{18: 8, 19: 1}, "0x"+words(0xaa, int64(hype)), `,"output":"0x`+words(250_000_000, 1, 0)+`"`)+","+
		frame("CALL", network.CoreWriterAddress, fmt.Sprintf("%#x", precompiles.Calldata(precompiles.SpotSend{Destination: ann, Token: hype, Amount: 150_000_000})), "")+`]`))
	require.Contains(t, text, "returns (total=2.5 HYPE, hold=0.00000001 HYPE,")
	require.Contains(t, text, "token=HYPE, amount=1.5 HYPE)")
	encoded, err := json.Marshal(tree)
	require.NoError(t, err)
	require.Contains(t, string(encoded), `"amount":"150000000"`)
}

func TestADeepTreeStaysNarrow(t *testing.T) {
	t.Parallel()
	deep := frame("CALL", ann, "0x", "")
	for range 1024 {
		deep = frame("CALL", ann, "0x", `,"calls":[`+deep+`]`)
	}
	text, _ := printed(t, deep)
	require.Contains(t, text, "(depth 1024) CALL")
	require.Less(t, len(text), 1024*220)
}

func TestANodeWithoutATraceSaysWhy(t *testing.T) {
	t.Parallel()
	for answer, want := range map[string]error{
		`"error":{"code":-32601,"message":"Method not found"}`:         calltree.ErrNoTraces,
		`"result":{"gas":21000,"failed":false,"structLogs":[]}`:        calltree.ErrNoTraces,
		`"error":{"code":-32000,"message":"genesis is not traceable"}`: calltree.ErrNotFound,
		`"result":null`: calltree.ErrNotFound,
	} {
		_, err := fetch(t, answer)
		require.ErrorIs(t, err, want, answer)
	}
	_, err := fetch(t, `"result":{"type":"CALL","from":"me"}`)
	require.ErrorContains(t, err, "not a tree of calls")
	_, err = calltree.NewDecoder(network.Devnet(), []indexer.ABI{{Name: "Vault", JSON: []byte(`[{"type":"function","name":"f","inputs":[{"type":"uint 8"}]}]`)}}, nil)
	require.ErrorContains(t, err, "the ABI Vault")
}
