package machine

import (
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/params"
	"github.com/holiman/uint256"
)

// Watch is Use for a caller that follows the state through a wrapper of its own, and whose
// hooks follow only frames. They are told of every frame's start, but of its end only for
// certain if it fails or leaves code. A frame that ends unannounced has succeeded.
//
// That keeps the code on geth's fast loop, which geth takes only for a frame that starts
// without hooks. So the hooks are taken off just before each frame's code runs, and put back
// when the EVM asks the state something that comes before the next event.
func (m *Machine) Watch(s *state.StateDB, wrapper vm.StateDB, hooks *tracing.Hooks) {
	m.use(s, wrapper, hooks)
	m.watched.whileRunning = nil
}

// watchedState is the state as the EVM sees it. It switches the hooks for Watch, and has the
// read precompiles warm from the start of each transaction, as geth has only Ethereum's own.
type watchedState struct {
	vm.StateDB
	config *vm.Config
	// hooks are on at each event, and whileRunning when a frame's code starts.
	hooks, whileRunning *tracing.Hooks
	// reads and ethereums are the precompiles, which geth would add to a map for each transaction.
	reads, ethereums []common.Address
}

// Prepare comes before the top frame.
func (s *watchedState) Prepare(rules params.Rules, sender, coinbase common.Address, to *common.Address, precompiles []common.Address, list types.AccessList) {
	s.config.Tracer, s.ethereums = s.hooks, precompiles
	s.StateDB.Prepare(rules, sender, coinbase, to, nil, list)
}

// AddressInAccessList comes before each call and self-destruct.
func (s *watchedState) AddressInAccessList(address common.Address) bool {
	s.config.Tracer = s.hooks
	return among(s.reads, address) || among(s.ethereums, address) || s.StateDB.AddressInAccessList(address)
}

// GetBalance comes before each creation, except one at the depth limit, which no block has the gas to reach.
func (s *watchedState) GetBalance(address common.Address) *uint256.Int {
	s.config.Tracer = s.hooks
	return s.StateDB.GetBalance(address)
}

// Snapshot comes before a frame's code, and after the checks that can refuse the frame.
func (s *watchedState) Snapshot() int {
	s.config.Tracer = s.whileRunning
	return s.StateDB.Snapshot()
}

// RevertToSnapshot comes before the end of a frame that failed.
func (s *watchedState) RevertToSnapshot(snapshot int) {
	s.config.Tracer = s.hooks
	s.StateDB.RevertToSnapshot(snapshot)
}

// SetCode comes before the end of a creation that leaves code.
func (s *watchedState) SetCode(address common.Address, code []byte, reason tracing.CodeChangeReason) []byte {
	s.config.Tracer = s.hooks
	return s.StateDB.SetCode(address, code, reason)
}

// among looks for an address among precompiles, which all have low addresses.
func among(precompiles []common.Address, address common.Address) bool {
	return address[0]|address[17] == 0 && slices.Contains(precompiles, address)
}
