package indexer

import (
	"context"
	"errors"
	"time"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/transport/fault"
)

// Source is somewhere that blocks come from. It is not trusted: the pipeline
// verifies what it gives. It makes each request once, and the pipeline retries.
// Its methods are called from several goroutines at once.
type Source interface {
	// String names the source in errors and logs, without any secret.
	String() string
	Traits() Traits
	// Probe checks that the source can be used, and returns how much it can tell
	// of a block.
	Probe(ctx context.Context) (block.Detail, error)
	// Head returns the highest block that the source has now, or 0.
	Head(ctx context.Context) (uint64, error)
	// Fetch makes the requests for some ascending block numbers, and returns one Raw for
	// each. A block that the source does not have is ErrMissing, unless a retry may find
	// it.
	Fetch(ctx context.Context, numbers []uint64) []Raw
}

// Lister is a local Source, which can tell exactly what it holds. Any other
// Source is remote: it is asked for every block up to its head, and its failures
// are retried.
type Lister interface {
	Source
	// Holds returns those of the wanted blocks that the source has now.
	Holds(ctx context.Context, want Ranges) (Ranges, error)
}

// IndexSource is a Source that may be another index. With no range given, all of an index's
// blocks are taken, and a stored block is taken again only if the index knows more of that block.
type IndexSource interface {
	Source
	// Coverage returns, for each level of block.Detail, the blocks that the source has with at
	// least that detail. It returns nil if the source is no index.
	Coverage(ctx context.Context) ([]Ranges, error)
}

// Traits tell the pipeline how to use a source.
type Traits struct {
	// Billed sources charge for each block.
	Billed bool
	// A Cache holds copies of other sources' blocks, so its contents do not choose the
	// range to index.
	Cache bool
	// Paced sources are held to a request rate, so they are always slower than the store.
	Paced bool
	// Parallel is how many calls of Fetch may wait at once.
	Parallel int
	// Poll is the time between looks for a new block, when following.
	Poll time.Duration
}

// Raw is a fetched block that is not yet decoded, so that the pipeline decides
// when to spend a core and memory on it.
type Raw struct {
	// Decode returns the block, or why it could not be fetched or read.
	Decode func() (*block.Block, error)
	// Verified, if set, is called once the block has passed verification.
	Verified func() error
}

// Failed returns the Raw of a block that could not be fetched.
func Failed(err error) Raw {
	return Raw{Decode: func() (*block.Block, error) { return nil, err }}
}

var (
	// ErrMissing reports that a source does not have a block.
	ErrMissing = errors.New("not found")
	// ErrRateLimited reports that a source asks for fewer requests. The pipeline
	// then waits long enough for a limit by the minute to pass.
	ErrRateLimited = fault.ErrRateLimited
)

// Permanent marks an error that waiting will not cure, such as a refused key.
func Permanent(err error) error { return permanentError{err} }

// Exhausted marks an error that is not worth retrying now, though the source may
// serve again later, such as a daily allowance that is used up.
func Exhausted(err error) error { return exhaustedError{err} }

type exhaustedError struct{ error }

func (e exhaustedError) Unwrap() error { return e.error }

type permanentError struct{ error }

func (e permanentError) Unwrap() error { return e.error }

func isPermanent(err error) bool { return errors.As(err, new(permanentError)) }
