package replay

import (
	"context"
	"time"

	"github.com/VictoriaMetrics/fastcache"
	"github.com/cockroachdb/pebble/v2"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/machine/debug"
)

// HistoryEntries counts the old values that the state holds.
func (s *State) HistoryEntries() (count int) {
	if err := s.writer.flush(); err != nil {
		panic(err)
	}
	it, err := s.db.NewIter(&pebble.IterOptions{LowerBound: []byte{historyPrefix}, UpperBound: []byte{historyPrefix + 1}})
	if err != nil {
		panic(err)
	}
	defer it.Close()
	for it.First(); it.Valid(); it.Next() {
		for chunk := it.Value(); len(chunk) > 0; count++ {
			_, _, chunk, _ = nextInChunk(chunk)
		}
	}
	return count
}

// Shrink makes the live state and the writer's groups hold only so many bytes.
func (s *State) Shrink(live, group int) { s.liveSize, s.writer.groupSize = live, group }

// Stored returns the latest block in Pebble.
func (s *State) Stored() uint64 { return s.writer.stored.Load().Span.Latest }

// Wait sets how long the next group waits before it is stored.
func (s *State) Wait(d time.Duration) { s.writer.wait = d }

// ReadAhead reads all that ApplyAll would read ahead for some blocks.
func (s *State) ReadAhead(blocks []*block.Block) {
	r := &aheadReader{state: s}
	r.running.Store(-1)
	r.run(blocks)
}

// Cached counts the accounts and slots that have been read from Pebble or stored in it.
func (s *State) Cached() uint64 {
	if err := s.writer.flush(); err != nil {
		panic(err)
	}
	var stats fastcache.Stats
	s.recent.cache.UpdateStats(&stats)
	return stats.EntriesCount
}

// Call is Simulate without overrides.
func (v *View) Call(ctx context.Context, call machine.Call, options CallOptions) (machine.Result, error) {
	return v.Simulate(ctx, debug.Call{Args: debug.Args{Call: call}}, options)
}
