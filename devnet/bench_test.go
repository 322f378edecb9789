package devnet_test

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/internal/testkit/signertest"
)

// sender sends signed transactions from the first development account to any node.
type sender struct {
	*ethclient.Client
	b     *testing.B
	w     *world
	nonce uint64
}

func newSender(b *testing.B, w *world, url string) *sender {
	s := &sender{Client: must(ethclient.Dial(url)), b: b, w: w}
	b.Cleanup(s.Close)
	return s
}

func (s *sender) sign(to *common.Address, data []byte) *types.Transaction {
	chainID := new(big.Int).SetUint64(s.w.Network.ChainID)
	s.nonce++
	return types.MustSignNewTx(must(crypto.HexToECDSA(s.w.alice.PrivateKey[2:])), types.LatestSignerForChainID(chainID),
		&types.DynamicFeeTx{ChainID: chainID, Nonce: s.nonce - 1, GasFeeCap: big.NewInt(1e10), Gas: 2_000_000, To: to, Data: data})
}

// mine sends a transaction and returns its receipt. anvil answers before it has mined.
func (s *sender) mine(tx *types.Transaction) *types.Receipt {
	require.NoError(s.b, s.SendTransaction(ctx, tx))
	for {
		if receipt, err := s.TransactionReceipt(ctx, tx.Hash()); !errors.Is(err, ethereum.NotFound) {
			require.NoError(s.b, err)
			require.Equal(s.b, types.ReceiptStatusSuccessful, receipt.Status)
			return receipt
		}
	}
}

// payment signs an ERC-20 transfer to a new holder.
func (s *sender) payment(token common.Address) *types.Transaction {
	return s.sign(&token, erc20.PackTransfer(common.BigToAddress(new(big.Int).SetUint64(1<<20+s.nonce)), common.Big1))
}

// median is the time that a busy machine disturbs least.
func median(times []time.Duration) time.Duration {
	slices.Sort(times)
	return times[len(times)/2]
}

// BenchmarkTransactions sends ERC-20 transfers over HTTP, one block for each, and waits for
// each receipt. The devnet and anvil take turns, so that both meet the same load.
func BenchmarkTransactions(b *testing.B) {
	w := newWorld(b)
	alice := w.alice.Address()
	nodes := []*sender{newSender(b, w, w.URL), newSender(b, w, signertest.Anvil(b))}
	var token common.Address
	for _, s := range nodes {
		token = s.mine(s.sign(nil, creation(&contracts.LinkableTokenMetaData, erc20.PackConstructor("T", "T", 18, alice, big.NewInt(1e18), alice)))).ContractAddress
	}
	var spent [2][]time.Duration
	for b.Loop() {
		for i, s := range nodes {
			tx, start := s.payment(token), time.Now()
			s.mine(tx)
			spent[i] = append(spent[i], time.Since(start))
		}
	}
	b.ReportMetric(1/median(spent[0]).Seconds(), "devnet-tx/s")
	b.ReportMetric(1/median(spent[1]).Seconds(), "anvil-tx/s")
}

// BenchmarkSnapshot times evm_snapshot and evm_revert over HTTP, around a transaction that
// is not timed. The long chain has 100,000 empty blocks, and 10,000 deposits in Core's ledger.
func BenchmarkSnapshot(b *testing.B) {
	for _, deposits := range []int{0, 10_000} {
		b.Run(fmt.Sprintf("blocks=%d", 1+11*deposits), func(b *testing.B) {
			w := newWorld(b)
			s, purr := newSender(b, w, w.URL), w.token("PURR")
			deposit := erc20.PackTransfer(purr.SystemAddress, big.NewInt(1e13))
			for range deposits {
				s.mine(s.sign(&purr.Link.Contract, deposit))
			}
			require.NoError(b, s.Client.Client().Call(nil, "anvil_mine", 10*deposits))
			tx := s.sign(&purr.Link.Contract, deposit)
			var spent []time.Duration
			for b.Loop() {
				start := time.Now()
				var id hexutil.Uint64
				var reverted bool
				require.NoError(b, s.Client.Client().Call(&id, "evm_snapshot"))
				taking := time.Since(start)
				b.StopTimer()
				s.mine(tx)
				b.StartTimer()
				start = time.Now()
				require.NoError(b, s.Client.Client().Call(&reverted, "evm_revert", id))
				spent = append(spent, taking+time.Since(start))
				require.True(b, reverted)
			}
			b.ReportMetric(median(spent).Seconds()*1000, "median-ms")
		})
	}
}
