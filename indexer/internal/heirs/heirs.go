// Package heirs corrects the SELFDESTRUCT frames in a provider's call tree.
//
// When a contract from an earlier transaction names itself as its heir, nothing moves.
// reth's tracer then fills the frame with zeros, or with the parties and value of the
// transfer before it. Taken at its word, it would show that payment twice.
package heirs

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/vm"

	"github.com/hlevm/hlevm/indexer/internal/replay"
)

// Correct mends a transaction's frames, which are in the order in which they were entered.
// A self-destruct that repeats a payment may be true. For those it calls stateChanges, which
// gives the prestate tracer's reply in diff mode. With an error, it returns their positions.
func Correct(frames []replay.Frame, stateChanges func() (json.RawMessage, error)) (doubtful []int, err error) {
	if doubtful = correctPlain(frames); len(doubtful) == 0 {
		return nil, nil
	}
	var changes balanceChanges
	reply, err := stateChanges()
	if err == nil {
		err = json.Unmarshal(reply, &changes)
	}
	if err != nil {
		return doubtful, fmt.Errorf("asking whether a SELFDESTRUCT repeats a payment: %w", err)
	}
	idle := slices.Clone(frames)
	for _, i := range doubtful {
		idle[i] = idleExit(idle[i].Depth, idle[i].From)
	}
	asShown := changes.fit(frames, doubtful)
	if asShown == changes.fit(idle, doubtful) {
		return doubtful, errors.New("a SELFDESTRUCT in it repeats a payment, and the provider's balances do not tell whether that moved HYPE")
	}
	if !asShown {
		copy(frames, idle)
	}
	return nil, nil
}

// idleExit returns the true frame of a self-destruct that moves nothing.
func idleExit(depth int, contract common.Address) replay.Frame {
	return replay.Frame{Depth: depth, Op: vm.SELFDESTRUCT, From: contract, To: contract}
}

// correctPlain mends the self-destructs that are not from the running contract, and
// returns the positions of the others that repeat the payment before them.
func correctPlain(frames []replay.Frame) (doubtful []int) {
	type running struct {
		contract common.Address // zero in a creation that failed
		undone   bool
	}
	var stack []running
	var paid replay.Frame
	made := map[common.Address]bool{}
	for i := range frames {
		f := &frames[i]
		outer := running{contract: f.From}
		if stack = stack[:f.Depth]; f.Depth > 0 {
			outer = stack[f.Depth-1]
		}
		inner := running{f.To, outer.undone || f.Failed}
		moves := f.Value != nil && f.Value.Sign() > 0 && f.From != f.To && !inner.undone
		switch f.Op {
		case vm.DELEGATECALL, vm.CALLCODE:
			inner.contract, moves = outer.contract, false
		case vm.CREATE, vm.CREATE2:
			made[f.To] = made[f.To] || !inner.undone
		case vm.SELFDESTRUCT:
			switch {
			case made[outer.contract] || outer.contract == (common.Address{}):
			case f.From != outer.contract:
				*f, moves = idleExit(f.Depth, outer.contract), false
			case moves && paid.Value != nil && paid.From == f.From && paid.To == f.To && paid.Value.Cmp(f.Value) == 0:
				doubtful = append(doubtful, i)
			}
		}
		if stack = append(stack, inner); moves {
			paid = *f
		}
	}
	return doubtful
}

// balanceChanges is the part of the prestate tracer's result that has the balances.
type balanceChanges struct {
	Pre, Post map[common.Address]struct{ Balance *hexutil.Big }
}

func (c balanceChanges) gain(account common.Address) *big.Int {
	gain := new(big.Int)
	if after := c.Post[account].Balance; after != nil { // one that has not changed is left out
		gain.Set(after.ToInt())
		if before := c.Pre[account].Balance; before != nil {
			gain.Sub(gain, before.ToInt())
		}
	}
	return gain
}

// fit reports whether the frames explain what the contracts of the doubtful ones gained.
func (c balanceChanges) fit(frames []replay.Frame, doubtful []int) bool {
	gains := map[common.Address]*big.Int{}
	for _, i := range doubtful {
		gains[frames[i].From] = c.gain(frames[i].From)
	}
	transfers, _ := replay.Effects(frames)
	if top := frames[0]; top.Value != nil {
		transfers = append(transfers, replay.Transfer{From: top.From, To: &top.To, Value: top.Value})
	}
	for _, t := range transfers {
		if gain := gains[t.From]; gain != nil {
			gain.Add(gain, t.Value)
		}
		if t.To != nil && gains[*t.To] != nil {
			gains[*t.To].Sub(gains[*t.To], t.Value)
		}
	}
	for _, unexplained := range gains {
		if unexplained.Sign() != 0 {
			return false
		}
	}
	return true
}
