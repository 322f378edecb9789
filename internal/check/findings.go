package check

import (
	"context"
	"errors"
	"slices"

	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/journal"
)

// Amend returns a plan's findings once its caller has had them. checked is what the
// checks found, and shown is the copy that the caller may have edited.
//
// A caller can override a refusal with Findings.Allow, and can stop the plan with a
// finding of its own. No other edit counts, so a refusal stands if it is removed or
// its severity is lowered.
func Amend(checked, shown journal.Findings) journal.Findings {
	amended := slices.Clone(checked)
	for i, f := range amended {
		if f.Allowed = true; f.Severity == journal.Refusal && slices.Contains(shown, f) {
			amended[i] = f
		}
	}
	for _, f := range shown {
		if f.Stops() && !slices.Contains(amended, f) {
			amended = append(amended, f)
		}
	}
	return amended
}

// Allowed returns codes, followed by those of the findings that are overridden.
func Allowed(codes []journal.Code, findings journal.Findings) []journal.Code {
	codes = slices.Clone(codes)
	for _, f := range findings {
		if f.Allowed && !slices.Contains(codes, f.Code) {
			codes = append(codes, f.Code)
		}
	}
	return codes
}

// Report adds a breach as a finding, and reports whether there was one.
func Report(f *journal.Findings, severity journal.Severity, b *rules.Breach) bool {
	if b != nil {
		f.Add(severity, journal.Code(b.Code), "%s", b.Message)
	}
	return b != nil
}

// uncheckedOnce is Findings.Unchecked for a read that several checks make.
func uncheckedOnce(f *journal.Findings, code journal.Code, err error) {
	var failure journal.Findings
	failure.Unchecked(code, err)
	Merge(f, failure)
}

// Unreadable is Findings.Unchecked for a read without which nothing can be sent.
// The finding cannot be overridden.
func Unreadable(f *journal.Findings, code journal.Code, err error) {
	before := len(*f)
	if f.Unchecked(code, err); len(*f) > before {
		(*f)[before].Severity = journal.Fatal
	}
}

// Merge adds the findings that f does not have yet.
func Merge(f *journal.Findings, more journal.Findings) {
	for _, finding := range more {
		if !slices.Contains(*f, finding) && (!finding.Retry || !f.Has(finding.Code)) {
			*f = append(*f, finding)
		}
	}
}

// Fatal returns a *journal.RefusedError with one finding, which cannot be overridden.
func Fatal(code journal.Code, format string, args ...any) error {
	var f journal.Findings
	f.Add(journal.Fatal, code, format, args...)
	return f.Err()
}

// Unsigned is for an error that came while nothing was signed. If an endpoint
// failed in a way that may pass, it returns a refusal that is worth retrying, which
// still wraps err. It returns any other error as it is.
func Unsigned(ctx context.Context, err error) error {
	if ctx.Err() != nil || !endpoint.Passing(err) || errors.As(err, new(*journal.RefusedError)) || errors.As(err, new(*journal.PendingError)) {
		return err
	}
	var f journal.Findings
	f.Unchecked(journal.CodeUnavailable, err)
	return unavailableError{f.Err(), err}
}

type unavailableError struct{ refusal, cause error }

func (e unavailableError) Error() string { return e.refusal.Error() }

func (e unavailableError) Unwrap() []error { return []error{e.refusal, e.cause} }
