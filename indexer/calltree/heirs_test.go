package calltree_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/ethereum/go-ethereum/rpc"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer/calltree"
	"github.com/hlevm/hlevm/internal/testkit/signertest"
	"github.com/hlevm/hlevm/network"
)

// anvil has reth's tracer, which shows the first two of these wrongly.
func TestASelfDestructShowsItsTrueHeir(t *testing.T) {
	t.Parallel()
	net := network.Devnet()
	net.RPC = signertest.Anvil(t, "--hardfork", "cancun")
	anvil, err := rpc.Dial(net.RPC)
	require.NoError(t, err)
	t.Cleanup(anvil.Close)
	var senders []common.Address
	require.NoError(t, anvil.Call(&senders, "eth_accounts"))
	decoder, err := calltree.NewDecoder(net, nil, nil)
	require.NoError(t, err)
	payAnn := func() *program.Program { return program.New().Call(nil, ann, 5, 0, 0, 0, 0) }
	idle := fmt.Sprintf("└─ SELFDESTRUCT %#x [0 gas]\n", vault)
	for _, c := range []struct {
		code *program.Program
		want string
	}{
		{program.New().Op(vm.ADDRESS, vm.SELFDESTRUCT), idle},
		{payAnn().Op(vm.ADDRESS, vm.SELFDESTRUCT), idle},
		{payAnn().Selfdestruct(ann), fmt.Sprintf("└─ SELFDESTRUCT %#x with 0.000000000000000005 HYPE [0 gas]\n", ann)},
	} {
		require.NoError(t, anvil.Call(nil, "anvil_setCode", vault, hexutil.Bytes(c.code.Bytes())))
		require.NoError(t, anvil.Call(nil, "anvil_setBalance", vault, "0x0"))
		var receipt struct{ TransactionHash common.Hash }
		require.NoError(t, anvil.Call(&receipt, "eth_sendTransactionSync", map[string]string{"from": senders[0].Hex(), "to": vault.Hex(), "value": "0xa", "gas": "0x40000"}))
		tree, err := decoder.Fetch(t.Context(), evm.NewClient(net), receipt.TransactionHash)
		require.NoError(t, err)
		var text strings.Builder
		require.NoError(t, tree.Print(&text))
		require.True(t, strings.HasSuffix(text.String(), c.want), text.String())
	}
}

func TestASelfDestructThatTheNodeCannotSettleIsMarked(t *testing.T) {
	t.Parallel()
	// This node answers the prestate tracer with the same tree.
	pay := fmt.Sprintf(`"from":"%s","to":"%s","value":"0x5"`, vault, ann)
	text, _ := printed(t, frame("CALL", vault, "0x", `,"calls":[{"type":"CALL",`+pay+`},{"type":"SELFDESTRUCT",`+pay+`}]`))
	require.Contains(t, text, "HYPE [0 gas] [doubtful: ")
	require.Equal(t, 1, strings.Count(text, "doubtful"))
}
