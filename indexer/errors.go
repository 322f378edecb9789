package indexer

import (
	"errors"
	"fmt"
	"strings"
)

// ErrConflict reports blocks that cannot both be of one chain. HyperBFT is
// final, so that is never a reorganisation.
var ErrConflict = errors.New("the blocks are not of one chain")

// BlockError reports a block that no source could give.
type BlockError struct {
	Number uint64
	// Causes has the last error of each source that was asked.
	Causes []*SourceError
}

func (e *BlockError) Error() string {
	causes := make([]string, len(e.Causes))
	for i, cause := range e.Causes {
		causes[i] = "from " + cause.Error()
	}
	return fmt.Sprintf("block %d %s; no other source has it (add one with --source)", e.Number, strings.Join(causes, "; "))
}

func (e *BlockError) Unwrap() []error {
	errs := make([]error, len(e.Causes))
	for i, cause := range e.Causes {
		errs[i] = cause
	}
	return errs
}

// SourceError is an error of one source.
type SourceError struct {
	Source string
	Err    error
}

func (e *SourceError) Error() string { return e.Source + ": " + e.Err.Error() }
func (e *SourceError) Unwrap() error { return e.Err }

// storeError is a commit that failed.
type storeError struct{ error }

func (e storeError) Unwrap() error { return e.error }
