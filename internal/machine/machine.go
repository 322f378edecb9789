// Package machine is HyperEVM on geth's interpreter: the rules in force at each
// height, the context of a block, the read precompiles, and the three ways to run a
// message. The devnet, replay, the trials in package fork and the tests all run on it.
package machine

import (
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/holiman/uint256"
)

// Env is all that execution depends on, apart from the state.
type Env struct {
	ChainID uint64
	// Header is that of the block to run in.
	Header *types.Header
	// NewestRules applies today's rules whatever the header's number. The devnet needs
	// that, since it has testnet's chain id and counts its blocks from 0.
	NewestRules bool
	// BlockHash returns the hash of one of the 256 blocks before it. Nil gives zero hashes.
	BlockHash func(number uint64) common.Hash
	Reads     Reads
	// Hooks trace the execution, and may be nil. They get all that geth's tracers need.
	Hooks *tracing.Hooks
	// JumpDests keeps the analysis of contracts' code between Machines, and may be nil.
	JumpDests vm.JumpDestCache
}

// Rules returns the rules in force in the block.
func (e Env) Rules() Rules {
	if e.NewestRules {
		return RulesAt(e.ChainID, Newest)
	}
	return RulesAt(e.ChainID, e.Header.Number.Uint64())
}

// Machine runs messages in one block, on one state. It is not safe for concurrent use.
type Machine struct {
	rules   Rules
	state   *state.StateDB
	evm     *vm.EVM
	reads   Reads
	watched watchedState
	// frame is the one that was entered last. Only recorded reads need it.
	frame frame
}

// New returns a Machine that changes s. To leave a state as it is, pass a copy.
func New(env Env, s *state.StateDB) *Machine {
	h := env.Header
	m := &Machine{rules: env.Rules(), reads: env.Reads}
	// The coinbase is the zero address, which so collects the priority fees.
	// NoBaseFee makes a gas price of 0 valid, as calls and system transactions need.
	m.evm = vm.NewEVM(vm.BlockContext{
		CanTransfer: core.CanTransfer, Transfer: core.Transfer, GetHash: m.rules.blockHash(env.BlockHash),
		BlockNumber: h.Number, Time: h.Time, GasLimit: h.GasLimit, BaseFee: h.BaseFee,
		Difficulty: common.Big0, Random: new(common.Hash), BlobBaseFee: common.Big1,
	}, s, m.rules.Config, vm.Config{NoBaseFee: true})
	m.evm.SetPrecompiles(m.rules.precompiles(env.Reads, &m.frame))
	if env.JumpDests != nil {
		m.evm.SetJumpDestCache(env.JumpDests)
	}
	m.Use(s, env.Hooks)
	return m
}

// Use gives the next messages another state and other hooks, in the same block.
func (m *Machine) Use(s *state.StateDB, hooks *tracing.Hooks) {
	var db vm.StateDB = s
	if h := hooks; h != nil && (h.OnLog != nil || h.OnBalanceChange != nil || h.OnStorageChange != nil ||
		h.OnNonceChange != nil || h.OnNonceChangeV2 != nil || h.OnCodeChange != nil || h.OnCodeChangeV2 != nil) {
		db = state.NewHookedState(s, hooks)
	}
	if hooks == nil {
		m.Watch(s, db, nil)
	} else {
		m.use(s, db, hooks)
	}
}

func (m *Machine) use(s *state.StateDB, wrapper vm.StateDB, hooks *tracing.Hooks) {
	if m.reads.recorded != nil {
		hooks = noting(hooks, &m.frame)
	}
	m.state, m.watched = s, watchedState{StateDB: wrapper, config: &m.evm.Config, hooks: hooks, whileRunning: hooks, reads: m.reads.Addresses}
	m.evm.StateDB, m.evm.Config.Tracer = &m.watched, hooks
}

// Cancel stops the running message and all later ones, whose results then mean nothing.
// Unlike the other methods, it may be called from any goroutine.
func (m *Machine) Cancel() { m.evm.Cancel() }

// Release lets another Machine reuse this one's memory. It is optional, and must be the last call.
func (m *Machine) Release() { m.evm.Release() }

// Context returns what contracts see of their block. A simulated call may change it first.
func (m *Machine) Context() *vm.BlockContext { return &m.evm.Context }

// ShowGasPrice sets what GASPRICE gives in the running message, which pays no more for
// it. Each message starts with its own price, so this is for a hook to call.
func (m *Machine) ShowGasPrice(price *uint256.Int) { m.evm.GasPrice = price }
