package traces

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/vm"

	"github.com/hlevm/hlevm/indexer/internal/replay"
)

// When a contract from an earlier transaction names itself as its heir, nothing moves.
// reth's tracer then fills the SELFDESTRUCT frame with zeros, or with the parties and value
// of the transfer before it. Taken at its word, it would show that payment twice.

// idleExit returns the true frame of such a self-destruct.
func idleExit(depth int, contract common.Address) replay.Frame {
	return replay.Frame{Depth: depth, Op: vm.SELFDESTRUCT, From: contract, To: contract}
}

// noteTransfer is told of each frame that was not undone, before that is listed.
func (w *walk) noteTransfer(f replay.Frame) {
	if f.Value == nil || f.Value.Sign() == 0 || f.From == f.To || f.Op == vm.DELEGATECALL || f.Op == vm.CALLCODE {
		return
	}
	if f.Op == vm.SELFDESTRUCT && !w.made[f.From] && w.paid.Value != nil && w.paid.From == f.From && w.paid.To == f.To && w.paid.Value.Cmp(f.Value) == 0 {
		w.doubtful = append(w.doubtful, len(w.frames))
	}
	w.paid = f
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

// settleExits decides by the contracts' balances whether the doubtful frames moved HYPE.
func (p *Provider) settleExits(ctx context.Context, tx *transaction, w *walk) error {
	if len(w.doubtful) == 0 {
		return nil
	}
	hash, hashes := tx.Hash, tx.hashes(tx.top)
	if p.nanoreth {
		hash = hashes[len(hashes)-1]
	}
	var changes balanceChanges
	reply, err := p.source.StateChanges(ctx, hash)
	if err == nil {
		err = json.Unmarshal(reply, &changes)
	}
	if err != nil {
		return fmt.Errorf("asking whether a SELFDESTRUCT repeats a payment: %w", err)
	}
	fits := func(frames []replay.Frame) bool {
		gains := map[common.Address]*big.Int{}
		for _, i := range w.doubtful {
			gains[frames[i].From] = changes.gain(frames[i].From)
		}
		transfers, _ := replay.Effects(frames)
		for _, t := range append(transfers, replay.Transfer{From: tx.top.From, To: tx.top.To, Value: tx.signed.Value()}) {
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
	asShown := fits(w.frames)
	idle := append([]replay.Frame(nil), w.frames...)
	for _, i := range w.doubtful {
		idle[i] = idleExit(idle[i].Depth, idle[i].From)
	}
	if asShown == fits(idle) {
		return errors.New("a SELFDESTRUCT in it repeats a payment, and the provider's balances do not tell whether that moved HYPE")
	}
	if !asShown {
		w.frames = idle
	}
	return nil
}
