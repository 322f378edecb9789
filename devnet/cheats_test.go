package devnet_test

import (
	"encoding/json"
	"fmt"
	"math/big"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
)

type object = map[string]any

var oraclePx, btcInput = common.HexToAddress("0x807"), common.Hash{31: btc}

func TestCheatsNameBadInput(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	alice, nobody := w.alice.Address(), common.Address{0x51}
	for text, call := range map[string][]any{
		"want a whole number":           {"anvil_setBalance", alice, "-1"},
		"in hex or decimal, not 1.5":    {"evm_increaseTime", 1.5},
		"does not fit 64 bits":          {"evm_revert", "0x10000000000000000"},
		"more than 100 years ahead":     {"evm_increaseTime", uint64(1 << 63)},
		"give it in seconds":            {"evm_setNextBlockTimestamp", time.Now().UnixMilli()},
		"lower than the latest block's": {"evm_mine", 5},
		"at most 100000 blocks":         {"hardhat_mine", "0xffffff"},
		"at most a day":                 {"evm_setIntervalMining", 1e9},
		"below 2^63":                    {"anvil_setNonce", alice, "0xffffffffffffffff"},
		"cannot choose a fork":          {"hardhat_reset", object{"forking": object{"blockNumber": 5}}},
		"devnet_setBigBlocks moves an":  {"evm_setBlockGasLimit", "0x1"},
		"devnet_setBigBlocks moves 0x":  {"eth_sendTransaction", object{"from": alice, "gas": "0x400000"}},
		"anvil_impersonateAccount":      {"eth_sendTransaction", object{"from": nobody, "to": alice}},
		"insufficient funds":            {"eth_sendUnsignedTransaction", object{"from": nobody, "to": alice}},
		`needs "from"`:                  {"eth_sendTransaction", object{"to": alice}},
		"chain id is 999":               {"eth_signTransaction", object{"from": alice, "to": alice, "gas": "0x5208", "chainId": "0x3e7"}},
		"type not supported":            {"eth_sendTransaction", object{"from": alice, "type": "0x4"}},
		"the typed data":                {"eth_signTypedData_v4", alice, object{"primaryType": "M"}},
		"filter not found":              {"eth_getFilterChanges", "0x1"},
		"notifications not supported":   {"eth_subscribe", "newHeads"},
		"not found in any block":        {"debug_traceTransaction", common.Hash{1}},
		"invalid block height":          {"debug_traceBlockByNumber", "0x9"},
		"is not supported":              {"debug_traceBlockByNumber", "0x0", object{"tracer": "{}"}},
	} {
		require.Contains(t, w.rpc(call[0].(string), call[1:]...), text)
	}
	require.Equal(t, `"0x1"`, w.rpc("eth_blockNumber"))
}

func TestTracesRunOnWhatTheBlockSaw(t *testing.T) {
	t.Parallel()
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	purr := w.token("PURR")
	// Bob can pay only with what a control and then the block's own system transaction give him.
	w.ok(w.SetEVMBalance(w.bob.Address(), "PURR", "1"))
	w.ok(w.toEVM(w.bob, "PURR", "1"))
	pays := w.submit(w.bob, evm.Call{To: &purr.Link.Contract, Data: erc20.PackTransfer(w.alice.Address(), big.NewInt(2e18)), Gas: 100_000})
	reads := w.submit(w.alice, evm.Call{To: &oraclePx, Data: btcInput[:]})
	number := hexutil.Uint64(must(w.Mine()))
	w.ok(w.SetPerpPrice("BTC", "1", "1"))
	must(w.Mine())

	type frame struct {
		From    common.Address
		Output  hexutil.Bytes
		GasUsed hexutil.Uint64
		Error   string
	}
	callTracer := object{"tracer": "callTracer"}
	var traces []struct {
		TxHash common.Hash
		Result frame
	}
	w.ok(json.Unmarshal([]byte(w.rpc("debug_traceBlockByNumber", number, callTracer)), &traces))
	require.Len(t, traces, 2)
	for i, want := range []frame{{From: w.bob.Address(), Output: wordOf(1)}, {From: w.alice.Address(), Output: wordOf(1_000_000)}} {
		hash := []common.Hash{pays, reads}[i]
		want.GasUsed = hexutil.Uint64(must(w.evm.TransactionReceipt(ctx, hash)).GasUsed)
		var alone frame
		w.ok(json.Unmarshal([]byte(w.rpc("debug_traceTransaction", hash, callTracer)), &alone))
		require.Equal(t, []any{hash, want, want}, []any{traces[i].TxHash, traces[i].Result, alone})
	}
	var system []struct{ Hash common.Hash }
	w.ok(json.Unmarshal([]byte(w.rpc("eth_getSystemTxsByBlockNumber", number)), &system))
	require.Contains(t, w.rpc("debug_traceTransaction", system[0].Hash, callTracer), fmt.Sprintf(`"from":"%#x"`, purr.SystemAddress))

	// At /, a call in a past block has that block's reads, and no others.
	client := must(ethclient.Dial(w.URL))
	defer client.Close()
	at := new(big.Int).SetUint64(uint64(number))
	require.Equal(t, wordOf(1_000_000), must(client.CallContract(ctx, ethereum.CallMsg{To: &oraclePx, Data: btcInput[:]}, at)))
	_, err := client.CallContract(ctx, ethereum.CallMsg{To: &oraclePx, Data: wordOf(0)}, at)
	require.ErrorContains(t, err, "does not keep Core's state at block 2")
	require.Equal(t, wordOf(10), must(w.evm.CallContract(ctx, ethereum.CallMsg{To: &oraclePx, Data: btcInput[:]}, nil)))
	require.Equal(t, `"hlevm devnet"`, w.rpc("web3_clientVersion"))
}

func TestTheDefaultTimersLeaveAFixedTimeToTheClient(t *testing.T) {
	t.Parallel()
	w := newWorld(t, devnet.Options{BlockTime: time.Millisecond})
	next := time.Now().Unix() + day
	w.rpc("evm_setNextBlockTimestamp", next)
	time.Sleep(20 * time.Millisecond)
	receipt := w.toCore(w.alice, "PURR", "1")
	require.EqualValues(t, next, must(w.evm.HeaderByNumber(ctx, receipt.BlockNumber)).Time)
	require.Eventually(t, func() bool { return must(w.evm.BlockNumber(ctx)) > receipt.BlockNumber.Uint64() }, time.Minute, time.Millisecond)

	w.rpc("evm_setAutomine", false)
	head := w.rpc("eth_blockNumber")
	time.Sleep(20 * time.Millisecond)
	require.Equal(t, head, w.rpc("eth_blockNumber"), "the default timers stop with automine")
}

func TestStorageThatIsSetBeforeTheCodeStays(t *testing.T) {
	t.Parallel()
	w, account := newWorld(t), common.Address{0x51}
	w.rpc("anvil_setStorageAt", account, "0x1", "0x2a")
	must(w.Mine())
	require.Equal(t, fmt.Sprintf(`"%#064x"`, 42), w.rpc("eth_getStorageAt", account, "0x1", "latest"))
}
