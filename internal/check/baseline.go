package check

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/retry"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles"
)

// Mark is a place in the chain's history. A zero field says nothing.
type Mark struct {
	Block uint64    `json:"block"`
	Time  time.Time `json:"time,omitzero"`
}

// reachedBy reports whether a state is at least as new as the mark. For a Plain state only
// the block counts: its time is its header's, and on an idle devnet the time that calls see
// runs ahead of that.
func (m Mark) reachedBy(state precompiles.Snapshot) bool {
	return state.Block >= m.Block && (state.Plain || !state.Time.Before(m.Time))
}

func (m *Mark) raise(to Mark) {
	if m.Block = max(m.Block, to.Block); to.Time.After(m.Time) {
		m.Time = to.Time
	}
}

// StateOrPlain makes a batch's reads from one state. The snapshot comes from the same
// eth_call as the reads, so it holds whichever node answered. The exception is a Plain
// snapshot, which the caller must allow for: each of its reads may have come from
// another node, and be older than its block.
func StateOrPlain(ctx context.Context, reader *precompiles.Reader, batch *precompiles.Batch) (precompiles.Snapshot, error) {
	state, err := reader.Run(ctx, batch)
	if err == nil && !state.Plain && !state.Consistent() {
		err = errors.New("the RPC allows an eth_call too little gas to make the reads from one state")
	}
	return state, err
}

// ErrBehind reports an RPC that has not reached what the journal has already seen.
var ErrBehind = errors.New("the RPC is behind")

// recentOperations is how many of an account's operations Baseline looks at.
const recentOperations = 16

// Baseline reads the state that an action's effect will be measured from. A state
// from before the account's last operation would add that one's effect to it, so
// Baseline reads again until it gets a later one. If none comes within three
// settling times, it returns the last state with ErrBehind. The snapshot may be
// Plain, as from StateOrPlain.
//
// seenAt returns where an operation's effect was seen, beside its receipts.
func Baseline(ctx context.Context, sender *journal.Sender, account common.Address, batch *precompiles.Batch, seenAt func(journal.Record) Mark) (precompiles.Snapshot, error) {
	records, err := sender.Journal.List(ctx, journal.Filter{Network: sender.Network(), Account: account, Last: recentOperations})
	if err != nil {
		return precompiles.Snapshot{}, err
	}
	var known Mark
	for _, record := range records {
		known.raise(seenAt(record))
		for _, step := range record.Steps {
			if step.Receipt != nil {
				known.raise(Mark{Block: step.Receipt.BlockNumber.Uint64()})
			}
		}
	}
	began := time.Now()
	settle := Settle(sender)
	reader := precompiles.NewReader(sender.EVM)
	for {
		state, err := StateOrPlain(ctx, reader, batch)
		switch {
		case err != nil || known.reachedBy(state):
			return state, err
		case time.Since(began) >= 3*settle:
			return state, fmt.Errorf("%w: it answers from block %d, and the journal has seen the account's last operation in block %d", ErrBehind, state.Block, known.Block)
		}
		if err := retry.Sleep(ctx, min(settle/5, time.Second)); err != nil {
			return state, err
		}
	}
}

// OverdueWhenRead reports whether an action was overdue already when some reads began.
// Plain calls carry no time, so only that shows them to be newer than the action.
func OverdueWhenRead(ctx context.Context, sender *journal.Sender, action, began time.Time) (bool, error) {
	return sender.Overdue(ctx, action.Add(time.Since(began)))
}

// AwaitPlainBaseline reports whether a baseline that was read by plain calls, from the time
// began on, can be trusted. It can if the account's other operations were overdue by then.
// If they were not, it waits until they are and returns false, and the baseline must be
// read again. It gives up with ErrBehind.
func AwaitPlainBaseline(ctx context.Context, sender *journal.Sender, own journal.Record, began time.Time) (holds bool, err error) {
	records, err := sender.Journal.List(ctx, journal.Filter{Network: sender.Network(), Account: own.Account, Last: recentOperations})
	var last time.Time
	for _, record := range records {
		for _, step := range record.Steps {
			if record.ID != own.ID && step.Changed.After(last) {
				last = step.Changed
			}
		}
	}
	if err != nil || last.IsZero() {
		return err == nil, err
	}
	if holds, err := OverdueWhenRead(ctx, sender, last, began); holds || err != nil {
		return holds, err
	}
	endpoint.Notice(ctx, "waiting until every node must show the account's last operation, since plain calls do not say how new they are")
	settle := Settle(sender)
	for waiting := time.Now(); time.Since(waiting) < 4*settle; {
		if err := retry.Sleep(ctx, min(settle/5, time.Second)); err != nil {
			return false, err
		}
		if overdue, err := sender.Overdue(ctx, last); overdue || err != nil {
			return false, err
		}
	}
	return false, fmt.Errorf("%w: its plain calls carry no time, and Core's clock has not passed the account's last operation", ErrBehind)
}

// Settle returns a sender's Settle, or its default.
func Settle(sender *journal.Sender) time.Duration {
	var start time.Time
	return sender.SettledAt(start).Sub(start)
}
