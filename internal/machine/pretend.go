package machine

import (
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/holiman/uint256"
)

// Context returns what contracts see of their block. A simulated call may change it first.
func (m *Machine) Context() *vm.BlockContext { return &m.evm.Context }

// ShowGasPrice sets what GASPRICE gives in the running message, which pays no more for
// it. Each message starts with its own price, so this is for a hook to call.
func (m *Machine) ShowGasPrice(price *uint256.Int) { m.evm.GasPrice = price }
