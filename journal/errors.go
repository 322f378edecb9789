package journal

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/internal/transport/endpoint"
)

// RefusedError reports that a safety check stopped a plan, with nothing sent.
// The CLI exits with 3.
type RefusedError struct {
	Findings Findings // those that refuse
}

func (e *RefusedError) Error() string {
	var b strings.Builder
	b.WriteString("refused:")
	separator := " "
	if len(e.Findings) > 1 {
		separator = "\n  "
	}
	for _, f := range e.Findings {
		fmt.Fprintf(&b, "%s%s [%s]", separator, strings.TrimSuffix(f.Message, "."), f.Code)
	}
	return b.String() + "\nNothing was sent."
}

// Retryable reports whether the only cause is an endpoint that did not answer, so
// that the same call may work later.
func (e *RefusedError) Retryable() bool {
	return len(e.Findings) > 0 && !slices.ContainsFunc(e.Findings, func(f Finding) bool { return !f.Retry })
}

// PendingError reports an operation that was signed, and has not yet been seen
// to take effect. It may have, or still may, so resume it and do not start another.
// The CLI exits with 4.
type PendingError struct {
	Operation int64
	Waiting   string // what the operation is waiting for
	Err       error  // what ended the wait; nil if it timed out
	// Why says what keeps a transaction out of a block, if that is known. Its code is
	// CodePricedOut, CodeQueued or CodeNotReplaced.
	Why *Finding
	// spent is set if a step can no longer take effect, and only its outcome is unknown.
	spent bool
}

func (e *PendingError) Error() string {
	s := fmt.Sprintf("operation %d is unresolved: still waiting for %s", e.Operation, e.Waiting)
	if e.Err != nil {
		s += ": " + e.Err.Error()
	}
	if e.Why != nil {
		s += fmt.Sprintf("\nWhy it waits: %s [%s]", e.Why.Message, e.Why.Code)
	}
	if e.spent {
		return s + fmt.Sprintf("\nWhat it was to do may have been done, so do not start it anew before you know: \"hlevm journal resume %d\" looks again.", e.Operation)
	}
	return s + fmt.Sprintf("\nIt may yet take effect, so do not start it anew: run \"hlevm journal resume %d\".", e.Operation)
}

func (e *PendingError) Unwrap() error { return e.Err }

// FailedError reports a step or an operation that has failed for certain.
type FailedError struct {
	Operation int64
	Step      string // empty for the operation as a whole
	Reason    string
}

func (e *FailedError) Error() string {
	if e.Step != "" {
		return fmt.Sprintf("operation %d failed at step %q: %s", e.Operation, e.Step, e.Reason)
	}
	return fmt.Sprintf("operation %d failed: %s", e.Operation, e.Reason)
}

var (
	// ErrConflict reports an idempotency key that was used for other terms.
	ErrConflict = errors.New("already used for other terms")
	// ErrNeedsKey reports a step that has yet to be signed, and a nil signer.
	ErrNeedsKey = errors.New("the next step is not signed yet, and needs the key")
	// ErrNoJournal reports a Sender that is asked to send, and has no Journal.
	ErrNoJournal = errors.New("sending or resuming needs a journal: set the Sender's Journal")
	// ErrAbandoned reports an operation that the user has given up.
	ErrAbandoned = errors.New("abandoned, with its outcome unknown")
)

// causedRefusal reads as a refusal, and also wraps the error that led to it.
type causedRefusal struct{ refusal, cause error }

func (e causedRefusal) Error() string { return e.refusal.Error() }

func (e causedRefusal) Unwrap() []error { return []error{e.refusal, e.cause} }

func refuse(severity Severity, code Code, format string, args ...any) error {
	var f Findings
	f.Add(severity, code, format, args...)
	return f.Err()
}

// unavailable turns an endpoint's passing failure into a refusal that is worth retrying.
func unavailable(ctx context.Context, err error) error {
	if ctx.Err() != nil || !endpoint.Passing(err) || errors.As(err, new(*RefusedError)) {
		return err
	}
	var f Findings
	f.Unchecked(CodeUnavailable, err)
	return causedRefusal{f.Err(), err}
}
