package watch

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

// A revert sets a devnet's blocks and clock back. What happens next may then lie before the
// cursor's places, where it would never be read. No block need show the change, so the
// watcher asks for the count of reverts.
var errReverted = errors.New("the devnet has been reverted to a snapshot, so earlier events may be undone and new ones would be missed: start again with a new cursor")

func (w *watcher) reverts(ctx context.Context) (uint64, error) {
	reads := w.evm.Batch()
	count := evm.Add[uint64](reads, "devnet_reverts")
	_ = reads.Do(ctx) // a failure is in the result
	return count.Get()
}

// checkReverts gives a new cursor a devnet's count of reverts, and refuses one with another count.
func (w *watcher) checkReverts(ctx context.Context, file *cursorFile) error {
	if !w.Network.IsDevnet() {
		return nil
	}
	count, err := w.reverts(ctx)
	switch {
	case fault.Of(err) == fault.Unsupported:
		return nil
	case err != nil:
		return err
	case len(file.Accounts) > 0 && count < file.Reverts:
		return fmt.Errorf("cursor %s: %w", w.Cursor, errOtherChain)
	case len(file.Accounts) > 0 && count > file.Reverts:
		return fmt.Errorf("cursor %s: %w", w.Cursor, errReverted)
	}
	file.Reverts, w.revertible = count, true
	return nil
}

// awaitRevert returns once the devnet has had more than some reverts. It outlasts an outage.
func (w *watcher) awaitRevert(ctx context.Context, known uint64, tick time.Duration) error {
	for {
		if err := retry.Sleep(ctx, tick); err != nil {
			return err
		}
		if count, err := w.reverts(ctx); err == nil && count > known {
			return errReverted
		}
	}
}
