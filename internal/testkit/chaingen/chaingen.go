// Package chaingen makes a seeded chain for tests and benchmarks. Its blocks are
// signed and sealed like real ones, though nothing in them was executed.
//
// The load is a typical one: on average 5 transactions and 22 logs a block, a
// big block each minute, and a system transaction in one block of six.
package chaingen

import (
	"crypto/ecdsa"
	"fmt"
	"iter"
	"math/big"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/network"
)

const (
	// StartTime is the time of the first block: 2025-06-01 09:58:00 UTC, so that
	// even a short chain crosses from hour 9 to hour 10.
	StartTime = 1748771880

	senders   = 256
	holders   = 20_000
	contracts = 400
)

// Config chooses a chain.
type Config struct {
	Seed    uint64
	First   uint64          // 1 if zero
	Network network.Network // the devnet if zero
	// TreasuryMoves begins one block in four with a move of USDC between the deposit
	// wallet and the treasury. The rest of the chain stays as it is without them.
	TreasuryMoves bool
	// Light has a third of the users' transactions, for a test that needs many blocks
	// more than full ones. It is another chain than its seed gives otherwise.
	Light bool
}

// Chain returns the first n blocks of a chain.
func Chain(config Config, n int) []*block.Block { return slices.Collect(Blocks(config, n)) }

// Blocks yields the first n blocks of a chain, without holding them all. Every
// sender is filled in, the system transactions' too.
func Blocks(config Config, n int) iter.Seq[*block.Block] {
	return func(yield func(*block.Block) bool) {
		g := newGenerator(config)
		parent := g.hash()
		for done := 0; done < n; {
			drafts := make([]draft, min(n-done, 256))
			for i := range drafts {
				drafts[i] = g.draft(done + i)
			}
			g.signAll(drafts)
			for _, d := range drafts {
				d.Header.ParentHash = parent
				d.Hash = d.Header.Hash()
				if parent = d.Hash; !yield(d.Block) {
					return
				}
			}
			done += len(drafts)
		}
	}
}

type account struct {
	key     *ecdsa.PrivateKey
	address common.Address
	nonce   uint64
}

type generator struct {
	Config
	*rand.Rand
	bytesFrom    *rand.ChaCha8
	accounts     []*account
	systemNonces map[common.Address]uint64
	moves        *rand.Rand // draws the treasury moves
}

// draft is a block whose transactions are yet to be signed.
type draft struct {
	*block.Block
	signers []*ecdsa.PrivateKey
}

func newGenerator(config Config) *generator {
	config.First = max(config.First, 1)
	if config.Network.Name == "" {
		config.Network = network.Devnet()
	}
	source := rand.NewChaCha8(crypto.Keccak256Hash(fmt.Append(nil, "chain ", config.Seed)))
	g := &generator{Config: config, Rand: rand.New(source), bytesFrom: source, systemNonces: map[common.Address]uint64{}}
	g.moves = rand.New(rand.NewPCG(config.Seed, 0))
	for i := range senders {
		key := crypto.ToECDSAUnsafe(crypto.Keccak256(fmt.Append(nil, "sender ", i)))
		g.accounts = append(g.accounts, &account{key: key, address: crypto.PubkeyToAddress(key.PublicKey)})
	}
	return g
}

func (g *generator) draft(i int) draft {
	// Each minute has 60 small blocks, then a big one that shares the last one's time.
	minute, place := uint64(i/61), uint64(i%61)
	gasLimit, txs := uint64(network.SmallBlockGas), g.IntN(10)
	if place == 60 {
		gasLimit, txs = network.BigBlockGas, 20+g.IntN(31)
	}
	if g.Light {
		txs = (txs + 3) / 4
	}
	baseFee := big.NewInt(100_000_000 + g.Int64N(4)*g.Int64N(100_000_000))
	d := draft{Block: &block.Block{
		Header: block.NewHeader(g.First+uint64(i), common.Hash{}, StartTime+60*minute+min(place, 59), gasLimit, baseFee),
		Detail: block.Complete,
	}}
	if g.TreasuryMoves && g.moves.IntN(4) == 0 {
		d.SystemTxs = append(d.SystemTxs, g.treasuryMove())
	}
	if g.IntN(6) == 0 {
		d.SystemTxs = append(d.SystemTxs, g.systemTx())
		if g.IntN(8) == 0 {
			d.SystemTxs = append(d.SystemTxs, g.systemTx())
		}
	}
	countSystemGas(d.SystemTxs)
	cumulative := uint64(0)
	for range txs {
		from := g.accounts[g.skewed(senders)]
		tx, gasUsed := g.userTx(from, baseFee)
		cumulative += gasUsed
		tx.Receipt.CumulativeGasUsed = cumulative
		d.Txs, d.signers = append(d.Txs, tx), append(d.signers, from.key)
	}
	if txs > 0 && g.IntN(4) == 0 {
		d.PrecompileCalls = g.precompileCalls()
	}
	d.Precompiles = precompilesOf(d.Block)
	return d
}

func (g *generator) signAll(drafts []draft) {
	london := types.NewLondonSigner(new(big.Int).SetUint64(g.Network.ChainID))
	var workers sync.WaitGroup
	for first, step := 0, runtime.GOMAXPROCS(0); first < step; first++ {
		workers.Go(func() {
			for i := first; i < len(drafts); i += step {
				for j, key := range drafts[i].signers {
					tx, signer := &drafts[i].Txs[j], london
					if tx.Type() == types.LegacyTxType && tx.Nonce()%16 == 0 {
						signer = types.HomesteadSigner{} // from before EIP-155
					}
					signed, err := types.SignTx(tx.Transaction, signer, key)
					if err != nil {
						panic(err) // the keys and types are our own
					}
					tx.Transaction = signed
				}
				drafts[i].Seal()
			}
		})
	}
	workers.Wait()
}

// skewed picks a number below n. Low numbers come far more often, as a few real
// contracts get most calls.
func (g *generator) skewed(n int) int { return g.IntN(1 + g.IntN(1+g.IntN(n))) }

func (g *generator) bytes(n int) []byte {
	b := make([]byte, n)
	_, _ = g.bytesFrom.Read(b) // it never fails
	return b
}

func (g *generator) hash() common.Hash { return common.Hash(g.bytes(32)) }

// amount returns a number of 3 to 12 bytes, so many do not fit 64 bits.
func (g *generator) amount() *big.Int { return new(big.Int).SetBytes(g.bytes(3 + g.IntN(10))) }

func named(kind string, i int) common.Address {
	return common.BytesToAddress(crypto.Keccak256(fmt.Append(nil, kind, " ", i)))
}

// Contract returns the chain's i-th busiest contract.
func Contract(i int) common.Address { return named("contract", i) }

// Holder returns the chain's i-th busiest token holder.
func Holder(i int) common.Address { return named("holder", i) }

func (g *generator) contract() common.Address { return Contract(g.skewed(contracts)) }
func (g *generator) holder() common.Address   { return Holder(g.skewed(holders)) }
