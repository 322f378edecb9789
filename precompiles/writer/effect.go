package writer

import (
	"bytes"
	"context"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles"
)

// This file reads an action's watches before and after it, and tells whether it had its effect.

// read returns the watches' values, and the state that run has read them from.
func read(watches []watch, run func(*precompiles.Batch) (precompiles.Snapshot, error)) ([]hypercore.Decimal, precompiles.Snapshot, error) {
	var b precompiles.Batch
	getters := make([]func() (*big.Int, error), len(watches))
	for i, watch := range watches {
		getters[i] = watch.add(&b)
	}
	state, err := run(&b)
	if err != nil {
		return nil, state, err
	}
	values := make([]hypercore.Decimal, len(watches))
	for i, get := range getters {
		n, err := get()
		if err != nil {
			return nil, state, fmt.Errorf("reading %s: %w", watches[i].What, err)
		}
		values[i] = hypercore.NewDecimal(n, watches[i].Places)
	}
	return values, state, nil
}

// baseline returns the watches with their values in a state that holds the effects of
// the account's earlier operations. In an older one, those could pass for this action's.
// If it had to wait for such a state, ready is false and the checks must run again.
func (w *Writer) baseline(ctx context.Context, own journal.Record, watches []watch) (_ []watch, ready bool, _ error) {
	if len(watches) == 0 {
		return nil, true, nil
	}
	began := time.Now()
	values, state, err := read(watches, func(b *precompiles.Batch) (precompiles.Snapshot, error) {
		return check.Baseline(ctx, w.sender, own.Account, b, seenAt)
	})
	if ready = err == nil; ready && state.Plain {
		ready, err = check.AwaitPlainBaseline(ctx, w.sender, own, began)
	}
	watches = slices.Clone(watches)
	for i, value := range values {
		watches[i].Before = value
	}
	return watches, ready, err
}

// seenAt returns the state in which a stored action's effect was seen.
func seenAt(record journal.Record) check.Mark {
	if record.Kind != Kind {
		return check.Mark{}
	}
	d, _ := journal.Details[details](record) // one that cannot be read has no mark
	return d.SeenAt
}

// look reports whether every watch has changed as it should, in a state from the
// action's block or a later one. It sets d.Changes and d.SeenAt from such a state.
func (w *Writer) look(ctx context.Context, d *details, step journal.Step) (seen bool, err error) {
	mined, began := step.Receipt, time.Now()
	values, state, err := read(d.Watches, func(b *precompiles.Batch) (precompiles.Snapshot, error) {
		return check.StateOrPlain(ctx, w.core, b)
	})
	if err != nil {
		return false, err
	}
	if block := mined.BlockNumber.Uint64(); state.Block < block {
		return false, fmt.Errorf("the RPC's state is of block %d, before the action's, %d, so its effect is %w", state.Block, block, journal.ErrUnproved)
	}
	gasCost := new(big.Int) // which the action's own transaction took from the sender's HYPE on the EVM
	if mined.EffectiveGasPrice != nil {
		gasCost.Mul(mined.EffectiveGasPrice, new(big.Int).SetUint64(mined.GasUsed))
	}
	seen, d.Changes, d.SeenAt = true, nil, check.Mark{Block: state.Block, Time: state.Time}
	for i, watch := range d.Watches {
		change := values[i].Sub(watch.Before)
		line := fmt.Sprintf("%s went from %s to %s", watch.What, watch.Before, values[i])
		if change.IsZero() {
			line = fmt.Sprintf("%s is still %s", watch.What, values[i])
		}
		d.Changes = append(d.Changes, line)
		if watch.Quantity == evmHYPE {
			change = change.Add(hypercore.NewDecimal(gasCost, watch.Places))
		}
		if change.IsZero() || watch.Least != nil && change.Cmp(*watch.Least) < 0 || watch.Most != nil && change.Cmp(*watch.Most) > 0 {
			seen = false
		}
	}
	if !seen || !state.Plain {
		return seen, nil
	}
	// A plain call may be from before the baseline, and going back in time can look like the effect.
	if overdue, err := check.OverdueWhenRead(ctx, w.sender, step.Changed, began); overdue || err != nil {
		return overdue, err
	}
	endpoint.Notice(ctx, "the effect shows, but counts only once every node must have the action's block, since plain calls do not say how new they are")
	return false, fmt.Errorf("plain calls show it, but may come from a node that lags, so it is %w yet", journal.ErrUnproved)
}

func (w *Writer) await(ctx context.Context, op *journal.Operation, step journal.Step, receipt *Receipt) error {
	d, err := journal.Details[details](op.Record())
	switch {
	case err != nil:
		return err
	case d.Version > detailsVersion:
		return fmt.Errorf("operation %d was written by a newer hlevm: upgrade to resume it", receipt.Operation)
	case len(d.Watches) == 0:
		receipt.Effect = NotObservable
		return nil
	case d.Changes != nil:
		receipt.Effect, receipt.Changes = Seen, d.Changes
		return nil
	case op.Err() != nil:
		return op.Err()
	}
	if err := w.checkNotRepeated(ctx, op.Record()); err != nil {
		return err
	}
	err = op.AwaitLedger(ctx, "its effect on Core, which drops a bad action silently", op.Record().Account, func(ctx context.Context) (bool, error) {
		return w.look(ctx, &d, step)
	})
	if receipt.Changes = d.Changes; err != nil {
		return err
	}
	receipt.Effect = Seen
	return op.SetDetails(ctx, d)
}

// checkNotRepeated fails if a later operation has sent the same action. The effect of
// that one would look exactly like this one's, even if Core dropped this one.
func (w *Writer) checkNotRepeated(ctx context.Context, r journal.Record) error {
	others, err := w.sender.Journal.List(ctx, journal.Filter{Network: r.Network, KindPrefix: Kind, Account: r.Account})
	for _, other := range others {
		if other.ID > r.ID && bytes.Equal(other.Terms, r.Terms) {
			return fmt.Errorf("operation %d repeated the action, and the precompiles cannot tell their effects apart: check the account, then abandon this one", other.ID)
		}
	}
	return err
}
