// Package replay runs an index's blocks again on the EVM. That gives the trace tables,
// and the state after each block.
//
// Open a State, Start it, and give it to indexer.Run as Config.Tracer, with a store that was
// opened with StoreOptions.Traces. docs/replay.md says what that proves.
package replay

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	engine "github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/network"
)

// The default and the least memory budget, in bytes.
const (
	DefaultMemory = engine.DefaultMemory
	MinMemory     = engine.MinMemory
)

// HeapShare returns the bytes of a memory budget that lie in Go's heap. A program that sets
// a memory limit must add them to it.
func HeapShare(memory int64) int64 { return engine.HeapShare(memory) }

// Options configure a State. They are not remembered.
type Options struct {
	// History is how many blocks before the latest keep their state. With 0, all do.
	// What has been dropped does not come back when History is raised.
	History uint64
	// Memory is the budget in bytes, and 0 means DefaultMemory.
	Memory int64
	// MustExist makes it an error if the folder has no state that has been started.
	MustExist bool
}

// State is the EVM's state and its history, in a folder that one process holds at a time.
// It is an indexer.OrderedTracer for one run at a time, and may be read meanwhile.
type State struct {
	engine *engine.State
	dir    string
	net    network.Network
}

// Open opens the state in a folder, or makes an empty one. After a kill, it is the whole
// state after some block.
func Open(dir string, net network.Network, options Options) (*State, error) {
	missing := fmt.Errorf("there is no state in %s: hlevm index --state makes one", dir)
	if entries, err := os.ReadDir(dir); options.MustExist && len(entries) == 0 && (err == nil || errors.Is(err, fs.ErrNotExist)) {
		return nil, missing
	}
	opened, err := engine.Open(dir, engine.Options{Network: net, Keep: options.History, Memory: options.Memory, Verified: true})
	if err != nil {
		return nil, err
	}
	if _, started := opened.Span(); options.MustExist && !started {
		return nil, errors.Join(missing, opened.Close())
	}
	return &State{opened, filepath.Clean(dir), net}, nil
}

// Close waits for those who read the state, and writes everything to the disk.
func (s *State) Close() error { return s.engine.Close() }

// Network returns the network whose state it is.
func (s *State) Network() network.Network { return s.net }

// Engine is for this module's other packages.
func (s *State) Engine() *engine.State { return s.engine }

// Basis implements indexer.Tracer.
func (*State) Basis() block.Basis { return block.ByReplay }

// Reach implements indexer.OrderedTracer.
func (s *State) Reach() (first, next uint64) {
	span, _ := s.engine.Span()
	return span.Oldest + 1, span.Latest + 1
}

// Hold implements indexer.OrderedTracer.
func (s *State) Hold(first uint64) { s.engine.Pin(max(first, 1) - 1) }

// Trace implements indexer.Tracer, so each block must have passed Verify. One that the state
// already has is run again from the history. One that does not give its receipts changes
// nothing, and is written as a case.
func (s *State) Trace(ctx context.Context, blocks []*block.Block) error {
	results, err := s.engine.ApplyAll(ctx, blocks)
	for i, result := range results {
		blocks[i].Trace = result.BlockTrace(blocks[i], block.ByReplay)
	}
	if err != nil {
		return indexer.Permanent(err)
	}
	return nil
}
