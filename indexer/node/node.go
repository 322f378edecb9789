// Package node reads blocks from the hourly files that a Hyperliquid node writes
// under hl/data/evm_block_and_receipts, also while they grow.
package node

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/indexer/internal/wire"
	"github.com/hlevm/hlevm/internal/transport/tap"
	"github.com/hlevm/hlevm/network"
)

// indexedFiles is how many files keep the place of each line in memory. The
// others keep only their ranges, and are scanned again when they are read.
const indexedFiles = 8

// Source reads blocks from one hourly file, or from any folder above such files.
type Source struct {
	path string
	net  network.Network

	mu      sync.Mutex
	tree    tree
	indexed []*file // the most recently used last
}

// Open returns the source at path. A folder may be empty for now.
func Open(net network.Network, path string) (*Source, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	return &Source{path: path, net: net, tree: newTree(path, info.IsDir())}, nil
}

func (s *Source) String() string { return s.path }

// Traits implements indexer.Source.
func (*Source) Traits() indexer.Traits {
	return indexer.Traits{Parallel: runtime.GOMAXPROCS(0), Poll: 10 * time.Millisecond}
}

// Probe implements indexer.Source.
func (*Source) Probe(context.Context) (block.Detail, error) { return block.Complete, nil }

// Head implements indexer.Source.
func (s *Source) Head(context.Context) (head uint64, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.tree.refresh(); err != nil {
		return 0, err
	}
	// After a restart, the newest file can end below the one before it.
	found := 0
	for _, f := range slices.Backward(s.tree.files) {
		if err := s.scan(f); err != nil {
			return 0, err
		}
		if len(f.held) > 0 {
			head = max(head, f.held[len(f.held)-1].Last)
			if found++; found == 2 {
				break
			}
		}
	}
	return head, nil
}

// Holds implements indexer.Lister. It reads through only the files near a wanted
// block, so a restart does not read the node's whole history.
func (s *Source) Holds(ctx context.Context, want indexer.Ranges) (indexer.Ranges, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.tree.refresh(); err != nil {
		return nil, err
	}
	var held []indexer.Range
	for i, f := range s.tree.files {
		if !s.tree.mayHold(i, want) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := s.scan(f); err != nil {
			return nil, err
		}
		held = append(held, f.held...)
	}
	return indexer.NewRanges(held...).Intersect(want), nil
}

// scan reads what is new in a file.
func (s *Source) scan(f *file) error {
	if f.seen == f.size {
		return nil
	}
	return s.index(f)
}

// index makes sure that the places of a file's lines are in memory.
func (s *Source) index(f *file) error {
	s.indexed = append(slices.DeleteFunc(s.indexed, func(g *file) bool { return g == f }), f)
	if len(s.indexed) > indexedFiles {
		s.indexed[0].lines, s.indexed[0].scanned = nil, 0
		s.indexed = slices.Delete(s.indexed, 0, 1)
	}
	return f.scan()
}

// Fetch implements indexer.Source.
func (s *Source) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	sifted := sieve.For(ctx, s)
	raws := make([]indexer.Raw, len(numbers))
	copies, err := s.locate(numbers)
	if err == nil && slices.ContainsFunc(copies, func(c []place) bool { return len(c) == 0 }) {
		if _, err = s.Holds(ctx, indexer.Between(numbers[0], numbers[len(numbers)-1])); err == nil {
			copies, err = s.locate(numbers)
		}
	}
	for i := range raws {
		if raws[i] = indexer.Failed(err); err == nil {
			raws[i].Decode = func() (*block.Block, error) { return s.decode(ctx, numbers[i], copies[i]) }
		}
		if sifted != nil && err == nil && len(copies[i]) == 1 { // of several, only verifying them tells which is sound
			sifted.Offer(numbers[i], func(into *sieve.Skim) bool {
				line, err := copies[i][0].load()
				return err == nil && wire.SkimLine(line, numbers[i], into)
			})
		}
	}
	return raws
}

// place is where a line is.
type place struct {
	path string
	line
}

// locate returns each block's lines: a restart can repeat blocks.
func (s *Source) locate(numbers []uint64) ([][]place, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	copies := make([][]place, len(numbers))
	for _, f := range s.tree.files {
		if len(numbers) == 0 || !f.held.Overlaps(indexer.Range{First: numbers[0], Last: numbers[len(numbers)-1]}) {
			continue
		}
		if err := s.index(f); err != nil {
			return nil, err
		}
		for i, n := range numbers {
			for _, l := range f.lines[n] {
				copies[i] = append(copies[i], place{f.path, l})
			}
		}
	}
	return copies, nil
}

// decode returns the newest copy of a block that is sound.
func (s *Source) decode(ctx context.Context, n uint64, copies []place) (*block.Block, error) {
	failure := indexer.ErrMissing
	for i, p := range slices.Backward(copies) {
		b, err := p.read(ctx, n)
		if err == nil && i > 0 {
			err = b.Verify(s.net) // the pipeline verifies only the copy that it gets
		}
		if err == nil {
			return b, nil
		}
		failure = fmt.Errorf("%s, line %d: %w", p.path, p.count, err)
	}
	return nil, failure
}

func (p place) read(ctx context.Context, n uint64) (*block.Block, error) {
	data, err := p.load()
	if err != nil {
		return nil, err
	}
	tap.Block(ctx, n, data)
	return Decode(data)
}

func (p place) load() ([]byte, error) {
	if p.length > wire.MaxBlockSize {
		return nil, fmt.Errorf("over the limit of %d MiB for a block", wire.MaxBlockSize>>20)
	}
	f, err := os.Open(p.path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data := make([]byte, p.length)
	_, err = f.ReadAt(data, p.offset)
	return data, err
}
