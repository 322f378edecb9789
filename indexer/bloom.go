package indexer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/internal/rules/nonces"
)

// In a scan by bloom, every block goes through the pipeline as in any other run, so holes,
// parents, nonces and leases are dealt with alike. A block that the sieve does not match is
// read only as far as its header and system transactions, and its record is a passedOver.

// Scan is how a run finds the blocks that have rows. A database remembers the last one that
// was asked for. Before that, the zero Scan is ScanBloom for a new database whose project
// keeps only what logs give, and otherwise ScanBlocks.
type Scan string

const (
	// ScanBlocks verifies every block whole, and stores its header.
	ScanBlocks Scan = "blocks"
	// ScanBloom checks the chain of all headers. It verifies and stores only the blocks whose
	// bloom or system transactions may give a row. A store that keeps other rows refuses it.
	ScanBloom Scan = "bloom"
)

// passedOver is the record of a block that the sieve did not match. Its bloom is kept only if
// the sieve can grow.
type passedOver struct{ bloom *types.Bloom }

// Size is about what the block takes in the pipeline, and then in its commit.
func (passedOver) Size() int { return 1024 }

func (f *fetched) isPassed() bool {
	_, is := f.record.(passedOver)
	return is
}

// chooseScan tells the store how the run is to find its blocks.
func (r *run) chooseScan(ctx context.Context) error {
	c := r.config
	store, ok := r.store.(interface{ Sifting() sieve.Store })
	switch {
	case c.Scan != "" && c.Scan != ScanBlocks && c.Scan != ScanBloom:
		return fmt.Errorf("there is no scan %q", c.Scan)
	case c.Scan != "" && c.ScanLogs:
		return errors.New("a run has either Scan or ScanLogs")
	case c.Scan == ScanBloom && !ok:
		return errors.New("--scan bloom needs a database: this store takes every block")
	case c.Scan == ScanBloom && c.Tracer != nil:
		return errors.New("--scan bloom cannot find the blocks that have traces to keep, since an internal transfer has no log: leave out --scan")
	case !ok:
		return nil
	}
	r.sifter = store.Sifting()
	return r.sifter.Choose(ctx, sieve.Choice{
		Bloom: c.Scan == ScanBloom, Blocks: c.Scan == ScanBlocks, NotNow: c.ScanLogs || c.Tracer != nil, NewHeaders: c.NewHeaders,
	})
}

// takeSieve gets the sieve for the blocks that are about to be fetched. It runs while no
// block is being prepared.
func (r *run) takeSieve(ctx context.Context) (err error) {
	if r.sifter != nil {
		r.sieve, err = r.sifter.Sieve(ctx, r.progress.Following)
	}
	return failedStore(ctx, err)
}

var skims = sync.Pool{New: func() any { return new(sieve.Skim) }}

// skim fills in f and returns true, if a block can be passed over without being decoded.
func (r *run) skim(s *source, read sieve.Skimmer, f *fetched) (bool, error) {
	if read == nil {
		return false, nil
	}
	b := skims.Get().(*sieve.Skim)
	defer skims.Put(b)
	// Only a transaction names its chain, so a source's blocks are read whole until one has.
	if !read(b) || b.UserTxs > 0 && !b.OfNetwork && !s.showedNetwork.Load() {
		return false, nil
	}
	if err := b.VerifyHeader(); err != nil {
		return false, err
	}
	if err := isBlock(&b.Block, f.Number); err != nil {
		return false, err
	}
	record := r.pass(&b.Block, f)
	if record == nil {
		return false, nil
	}
	r.lowerDistrusted(s, &b.Block)
	r.accept(s, &b.Block, record, f)
	if b.UserTxs > 0 {
		f.nonces = nonces.WithUnseenUsers(f.nonces)
	}
	return true, nil
}

// pass returns the record of a block that is passed over, or nil if it may give a row.
func (r *run) pass(b *block.Block, f *fetched) Record {
	if r.sieve == nil {
		return nil
	}
	f.sifted = r.sieve.Version()
	switch bloom := sieve.Bloom(r.store.Network(), b); {
	case r.sieve.Matches(&bloom):
		return nil
	case r.sieve.Learn != nil:
		return passedOver{new(bloom)}
	}
	return passedOver{}
}

// noteNetwork notes a source that has given a verified transaction with a chain id.
func (s *source) noteNetwork(b *block.Block) {
	if !s.showedNetwork.Load() && slices.ContainsFunc(b.Txs, func(tx block.Tx) bool { return tx.Protected() }) {
		s.showedNetwork.Store(true)
	}
}

// learn adds the children that a block announces to the sieve. The fetchers call it so that
// few blocks are passed over wrongly, and the writer so that none stays so.
func (r *run) learn(f *fetched) {
	if r.sieve != nil && r.sieve.Learn != nil && f.record != nil && !f.isPassed() {
		r.sieve.Learn(f.record)
	}
}

// isMissed reports whether a block was passed over before the sieve had a child that may log in it.
func (r *run) isMissed(f *fetched) bool {
	record, passed := f.record.(passedOver)
	if !passed || record.bloom == nil {
		return false
	}
	version := r.sieve.Version()
	if f.sifted != version && r.sieve.Matches(record.bloom) {
		return true
	}
	f.sifted = version
	return false
}

// fetchMissed replaces those of some blocks that were missed with whole ones.
func (w *writer) fetchMissed(ctx context.Context, blocks []*fetched) {
	missed := slices.DeleteFunc(slices.Clone(blocks), func(f *fetched) bool { return !w.isMissed(f) })
	numbers := make([]uint64, len(missed))
	for i, f := range missed {
		numbers[i] = f.Number
	}
	for i, whole := range w.fetchAside(ctx, numbers, inTurn(w.sources)...) {
		*missed[i] = whole
	}
}

// records returns what the store is to commit of some blocks.
func (w *writer) records(blocks []fetched) ([]Record, error) {
	var records []Record
	var passed sieve.Passed
	for i := range blocks {
		switch f := &blocks[i]; {
		case !f.isPassed():
			w.learn(f) // it may have taken the place of the copy that was learnt from
			records = append(records, f.record)
		case w.isMissed(f):
			return nil, ErrStale
		case !w.children.Contains(f.Number):
			passed = append(slices.Grow(passed, len(blocks)-i), sieve.Header{
				Number: f.Number, Time: f.time, Hash: f.Hash, Parent: f.Parent, Detail: f.detail, SystemTxs: f.nonces.SystemTxs(),
			})
		}
	}
	if len(passed) > 0 {
		records = append(records, passed)
	}
	return records, nil
}

// confirmed returns how many of the pending blocks a commit may take while more are to come.
// The newest waits for its child. Blocks that are covered already wait for the end of their
// link, whose stored hash then confirms them, unless they take too much memory.
func (w *writer) confirmed() int {
	n := len(w.pending) - 1
	if !w.isRetracing() {
		return n
	}
	left := 0
	for end := n; left < commitBytes/2; end-- {
		if end == 0 || w.endsLink(end-1) {
			return end
		}
		left += w.pending[end].size()
	}
	return n
}

// isRetracing reports whether a scan by bloom has come to blocks that are covered already.
func (w *writer) isRetracing() bool {
	return w.sieve != nil && len(w.pending) > 0 && w.stored.Contains(w.pending[len(w.pending)-1].Number)
}

func (w *writer) endsLink(i int) bool {
	number := w.pending[i].Number
	return number%sieve.LinkBlocks == 0 || w.pending[i+1].Number != number+1
}

// linkedHash returns a Link with only the hash, if the store knows that though it has no row.
func (r *run) linkedHash(ctx context.Context, number uint64) (link Link, found bool, err error) {
	if link.Number = number; r.sifter != nil {
		link.Hash, found, err = r.sifter.Hash(ctx, number)
	}
	return link, found, err
}
