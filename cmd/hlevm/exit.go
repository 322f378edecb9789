package main

import (
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/journal"
)

const (
	exitDone     = 0
	exitFailed   = 1
	exitUsage    = 2
	exitRefused  = 3 // by a safety check, with nothing sent
	exitPending  = 4 // sent, but not yet seen to take effect
	exitUntraced = 5 // the blocks are indexed, but replay or tracing has stopped
)

// tracesStopped is a run that went on without traces, and otherwise did all that it was to.
type tracesStopped struct{ error }

// errNotArrived gives exit code 4 for a traced transfer. A *journal.PendingError
// would not do, since the transfer may not be in the journal.
var errNotArrived = errors.New("the tokens have not been seen to arrive")

// errNoEffectSeen does the same for a traced CoreWriter action.
var errNoEffectSeen = errors.New("a CoreWriter action has not been seen to take effect")

// usageError is a command line that cannot be carried out as written.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

func onUsageError(c *cli.Context, err error, _ bool) error {
	return usagef("%w (see %s --help)", err, c.Command.HelpName)
}

// wantArgs checks the number of arguments against the command's ArgsUsage.
func wantArgs(c *cli.Context, least, most int) error {
	if n := c.NArg(); n < least || n > most {
		if most == 0 {
			return usagef("%s takes no arguments (see %[1]s --help)", c.Command.HelpName)
		}
		return usagef("usage: %s %s (got %d arguments)", c.Command.HelpName, c.Command.ArgsUsage, n)
	}
	return nil
}

func exitCode(err error) int {
	switch {
	case err == nil:
		return exitDone
	case errors.As(err, new(*journal.PendingError)), errors.Is(err, errNotArrived), errors.Is(err, errNoEffectSeen), errors.Is(err, errUndecided): // tested first, since it may wrap a later step's refusal
		return exitPending
	case errors.As(err, new(*journal.RefusedError)), errors.As(err, new(dropRefused)):
		return exitRefused
	case errors.As(err, new(tracesStopped)):
		return exitUntraced
	case errors.As(err, new(usageError)):
		return exitUsage
	default:
		return exitFailed
	}
}
