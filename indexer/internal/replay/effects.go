package replay

import (
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/vm"
)

// Frame is a call, a creation or a self-destruct, as a tracer reports it.
type Frame struct {
	// Depth is 0 for the top frame.
	Depth    int
	Op       vm.OpCode
	From, To common.Address
	Value    *big.Int // may be nil
	Failed   bool
	// CodeHash is that of the code which a creation returned.
	CodeHash common.Hash
}

func (f *Frame) creates() bool { return f.Op == vm.CREATE || f.Op == vm.CREATE2 }

// DELEGATECALL and CALLCODE show a value, and move none to another account.
var transferKinds = map[vm.OpCode]TransferKind{
	vm.CALL: KindCall, vm.CREATE: KindCreate, vm.CREATE2: KindCreate2, vm.SELFDESTRUCT: KindSelfDestruct,
}

// Effects returns what took effect of a transaction's frames, which are in the order in
// which they were entered. It needs no state, so a provider's call tree gives the same.
func Effects(frames []Frame) (transfers []Transfer, creations []Creation) {
	var at TraceAddress
	var made map[common.Address]*newContract
	failedAt := -1 // the depth of the failed frame that we are inside of
	for i := range frames {
		f := &frames[i]
		if f.Depth > len(at) {
			at = append(at, 0)
		} else if at = at[:f.Depth]; f.Depth > 0 {
			at[f.Depth-1]++
		}
		if failedAt >= 0 && f.Depth > failedAt {
			continue
		}
		if failedAt = -1; f.Failed {
			failedAt = f.Depth
			continue
		}
		if f.creates() {
			if made == nil {
				made = map[common.Address]*newContract{}
			}
			made[f.To] = &newContract{}
			creations = append(creations, Creation{At: slices.Clone(at), Address: f.To, Creator: f.From, CodeHash: f.CodeHash})
		}
		kind, moves := transferKinds[f.Op]
		moves = moves && f.Depth > 0 && f.Value != nil && f.Value.Sign() > 0
		if f.Op == vm.SELFDESTRUCT {
			moves = moves && f.From != f.To
			made[f.From].destroy(f, at)
		} else if moves {
			made[f.From].hold(new(big.Int).Neg(f.Value))
		}
		if moves {
			made[f.To].hold(f.Value)
			transfers = append(transfers, Transfer{slices.Clone(at), kind, f.From, new(f.To), f.Value})
		}
	}
	for i := range creations {
		c := made[creations[i].Address]
		creations[i].Destroyed = c.destroyedAt != nil
		if lost := new(big.Int).Add(&c.burned, &c.held); lost.Sign() > 0 {
			transfers = append(transfers, Transfer{c.destroyedAt, KindBurn, creations[i].Address, nil, lost})
		}
	}
	return transfers, creations
}

// newContract follows a contract made in this transaction, as only such a one can be
// destroyed. A nil one stands for any other account.
type newContract struct {
	destroyedAt TraceAddress
	// burned is what it left to itself, and held what it has got since its last SELFDESTRUCT.
	burned, held big.Int
}

func (c *newContract) destroy(f *Frame, at TraceAddress) {
	if c == nil {
		return
	}
	c.destroyedAt = slices.Clone(at)
	if c.held.SetUint64(0); f.From == f.To && f.Value != nil {
		c.burned.Add(&c.burned, f.Value)
	}
}

func (c *newContract) hold(value *big.Int) {
	if c != nil && c.destroyedAt != nil {
		c.held.Add(&c.held, value)
	}
}
