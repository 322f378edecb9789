package replay_test

import (
	"encoding/json"
	"fmt"
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/indexer/traces"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

// anvil has reth's tracer, as nanoreth does.
func TestAnvilAsAProviderGivesReplaysTraces(t *testing.T) {
	t.Parallel()
	seeds := testenv.Size[uint64](1, 3)
	for seed := range seeds {
		t.Run(fmt.Sprint("seed ", seed+1), func(t *testing.T) {
			scripts, net := newScripted(seed+1), network.Devnet()
			scripts.alloc[sender] = types.Account{Balance: plenty}
			a, s := startAnvil(t, scripts.alloc), empty(t, net)
			require.NoError(t, s.StartFromGenesis(scripts.alloc))
			var blocks []*block.Block
			for range 30 {
				var sends []send
				for range 1 + scripts.random.IntN(7) {
					sends = append(sends, scripts.send())
				}
				blocks = append(blocks, a.mine(sends))
				require.NoError(t, blocks[len(blocks)-1].RecoverSenders(net.ChainID))
			}
			net.RPC = a.url
			provider := must(traces.Open(ctx, net, must(rpc.Open(net, rpc.Options{}))))
			require.NoError(t, provider.Trace(ctx, blocks))
			transfers := 0
			for _, b := range blocks {
				want := apply(t, s, b).BlockTrace(b, block.ByProvider)
				require.JSONEq(t, string(must(json.Marshal(want))), string(must(json.Marshal(b.Trace))), "block %d", b.Number())
				transfers += len(want.Transfers)
			}
			require.Positive(t, transfers)
			t.Log(a.nonce, "transactions,", transfers, "transfers")
		})
	}
}

// Each contract pays 5 wei and destroys itself. anvil shows the same frames for both.
func TestAnExitThatRepeatsAPaymentIsSettledByTheBalances(t *testing.T) {
	t.Parallel()
	payee, idle, paying := common.Address{0xe0}, common.Address{0xc0}, common.Address{0xc1}
	pay := func() *program.Program { return program.New().Call(nil, payee, 5, 0, 0, 0, 0) }
	a, net := startAnvil(t, types.GenesisAlloc{
		sender: {Balance: plenty},
		idle:   {Balance: big.NewInt(7), Code: pay().Selfdestruct(idle).Bytes()},
		paying: {Balance: big.NewInt(7), Code: pay().Selfdestruct(payee).Bytes()},
	}), network.Devnet()
	net.RPC = a.url
	for contract, want := range map[common.Address][]string{idle: {"call 5"}, paying: {"call 5", "selfdestruct 5"}} {
		b := a.mine([]send{{to: &contract, value: 3}})
		require.NoError(t, b.RecoverSenders(net.ChainID))
		require.NoError(t, must(traces.Open(ctx, net, must(rpc.Open(net, rpc.Options{})))).Trace(ctx, []*block.Block{b}))
		var got []string
		for _, transfer := range b.Trace.Transfers {
			got = append(got, transfer.Kind+" "+transfer.Value.String())
		}
		require.Equal(t, want, got)
	}
}
