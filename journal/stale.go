package journal

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
)

// staleAfter is how long the checks made before signing vouch for a step.
const staleAfter = time.Minute

// ErrStale is matched by the *PendingError of a step that was held back.
var ErrStale = errors.New("held back")

// SetRecheck gives the operation a way to run its plan's checks again.
//
// A step signed over a minute ago that has not taken effect is sent only if
// check finds nothing that stops it, or Sender.AllowStale is set. Without either
// it stays pending, with ErrStale. With a check, the same goes for signing a
// further step when the last one is that old.
func (o *Operation) SetRecheck(check func(context.Context) (Findings, error)) { o.recheck = check }

func (o *Operation) stale(step Step) bool {
	return step.State == StepPending && o.Err() == nil && !o.sender.AllowStale && time.Since(step.Signed) > staleAfter
}

// checkBeforeNext returns nil if a further step may be signed. Without a recheck,
// its checks are the caller's to make.
func (o *Operation) checkBeforeNext(ctx context.Context) error {
	steps := o.record.Steps
	if o.recheck == nil || o.sender.AllowStale || len(steps) == 0 || time.Since(steps[len(steps)-1].Signed) <= staleAfter {
		return nil
	}
	return o.checkAgain(ctx, steps[len(steps)-1])
}

// checkAgain returns nil if a stale step may be sent. Its error is no
// *RefusedError, which would promise that nothing was ever sent.
func (o *Operation) checkAgain(ctx context.Context, step Step) error {
	why := "what was checked then may no longer hold"
	if o.recheck != nil {
		findings, err := o.recheck(ctx)
		if err == nil {
			err = findings.Err()
		}
		if err == nil {
			return nil
		}
		why = fmt.Sprintf("its checks could not run again: %v", err)
		if refused, ok := errors.AsType[*RefusedError](err); ok {
			var reasons []string
			for _, f := range refused.Findings {
				reasons = append(reasons, fmt.Sprintf("%s [%s]", f.Message, f.Code))
			}
			why = "its checks now fail: " + strings.Join(reasons, "; ")
		}
	}
	return fmt.Errorf(`%w [%s]: it was signed %s ago, and %s. To send it all the same, run "hlevm journal resume %d --allow %[2]s"; to give it up, "hlevm journal abandon %[5]d"`,
		ErrStale, CodeStale, time.Since(step.Signed).Round(time.Second), why, o.record.ID)
}
