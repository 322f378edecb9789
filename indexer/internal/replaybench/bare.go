package main

import (
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/params"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/precompiles"
)

// bare is the least that geth can do to run the chain: one StateDB that has every value
// in memory from the start, no hooks, no receipts, no trie and nothing stored.
type bare struct {
	*state.StateDB
	rules       machine.Rules
	precompiles vm.PrecompiledContracts
	warm        []common.Address
	jumpDests   jumpDests
}

func newBare(alloc types.GenesisAlloc) (*bare, error) {
	s, err := state.NewWithReader(types.EmptyRootHash, state.NewDatabaseForTesting(), nothing{})
	if err != nil {
		return nil, err
	}
	for address, a := range alloc {
		s.SetBalance(address, uint256.MustFromBig(a.Balance), tracing.BalanceChangeUnspecified)
		s.SetNonce(address, a.Nonce, tracing.NonceChangeUnspecified)
		s.SetCode(address, a.Code, tracing.CodeChangeUnspecified)
		for key, value := range a.Storage {
			s.SetState(address, key, value)
		}
	}
	g := &bare{rules: machine.RulesAt(net.ChainID, machine.Newest), jumpDests: jumpDests{}}
	s.Finalise(g.rules.Rules)
	g.StateDB = s.Copy() // without the journal's tables, which the genesis has grown
	g.precompiles = vm.ActivePrecompiledContracts(g.rules.Rules)
	g.precompiles[oracle], g.warm = fixedPrice{}, append([]common.Address{oracle}, vm.ActivePrecompiles(g.rules.Rules)...)
	return g, nil
}

// Prepare warms the oracle, so that the gas is the chain's.
func (g *bare) Prepare(rules params.Rules, sender, coinbase common.Address, to *common.Address, _ []common.Address, list types.AccessList) {
	g.StateDB.Prepare(rules, sender, coinbase, to, g.warm, list)
}

func (g *bare) runAll(blocks []*block.Block) error {
	for _, b := range blocks {
		if err := g.run(b); err != nil {
			return err
		}
	}
	return nil
}

func (g *bare) run(b *block.Block) error {
	h := b.Header
	evm := vm.NewEVM(vm.BlockContext{
		CanTransfer: core.CanTransfer, Transfer: core.Transfer, BlockNumber: h.Number, Time: h.Time, GasLimit: h.GasLimit,
		BaseFee: h.BaseFee, Difficulty: new(big.Int), Random: new(common.Hash), BlobBaseFee: common.Big1,
	}, g, g.rules.Config, vm.Config{})
	defer evm.Release()
	evm.SetPrecompiles(g.precompiles)
	evm.SetJumpDestCache(g.jumpDests)
	pool := core.NewGasPool(h.GasLimit)
	for i := range b.Txs {
		tx := &b.Txs[i]
		g.SetTxContext(tx.Hash(), i, 0)
		result, err := core.ApplyMessage(evm, &core.Message{
			From: tx.From, To: tx.To(), Nonce: tx.Nonce(), GasLimit: tx.Gas(), Data: tx.Data(), Value: uint256.MustFromBig(tx.Value()),
			GasPrice:  uint256.MustFromBig(tx.EffectiveGasPrice(h.BaseFee)),
			GasFeeCap: uint256.MustFromBig(tx.GasFeeCap()), GasTipCap: uint256.MustFromBig(tx.GasTipCap()),
		}, pool)
		if err != nil {
			return err
		}
		if result.UsedGas != b.GasUsed(i) {
			return fmt.Errorf("transaction %d of block %d uses %d gas, and on the chain it used %d", i, b.Number(), result.UsedGas, b.GasUsed(i))
		}
		g.Finalise(g.rules.Rules)
		clear(g.GetLogs(tx.Hash(), 0, common.Hash{}, 0)) // or they would burden the collector
	}
	return nil
}

type fixedPrice struct{}

func (fixedPrice) Name() string                    { return "ORACLE" }
func (fixedPrice) RequiredGas(input []byte) uint64 { return precompiles.Gas(len(input), len(price)) }
func (fixedPrice) Run([]byte) ([]byte, error)      { return price, nil }

type jumpDests map[common.Hash]vm.BitVec

func (j jumpDests) Load(code common.Hash) (vm.BitVec, bool) { return j[code], j[code] != nil }
func (j jumpDests) Store(code common.Hash, dests vm.BitVec) { j[code] = dests }

// nothing is an empty state.Reader, which is never asked for code.
type nothing struct{ state.Reader }

func (nothing) Account(common.Address) (*types.StateAccount, error) { return nil, nil }

func (nothing) Storage(common.Address, common.Hash) (common.Hash, error) { return common.Hash{}, nil }
