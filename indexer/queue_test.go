package indexer_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

const mib = 1 << 20

// gauge keeps the highest value of a sum.
type gauge struct {
	sync.Mutex
	now, peak int
}

func (g *gauge) add(n int) {
	g.Lock()
	defer g.Unlock()
	g.now += n
	g.peak = max(g.peak, g.now)
}

// slowStore has records that only claim a size, and takes its time over a commit.
type slowStore struct {
	indexer.Store
	size        func(number uint64) int
	uncommitted gauge
	committed   []uint64
}

type sizedRecord struct {
	number uint64
	size   int
}

func (r sizedRecord) Size() int { return r.size }

func (*slowStore) Network() network.Network            { return network.Devnet() }
func (*slowStore) Begin(context.Context, uint64) error { return nil }
func (*slowStore) Finish(context.Context) error        { return nil }

func (*slowStore) Coverage(context.Context, block.Detail) (indexer.Ranges, error) { return nil, nil }

func (*slowStore) Link(context.Context, uint64) (indexer.Link, bool, error) {
	return indexer.Link{}, false, nil
}

func (s *slowStore) Prepare(b *block.Block) (indexer.Record, error) {
	r := sizedRecord{b.Number(), s.size(b.Number())}
	s.uncommitted.add(r.size)
	return r, nil
}

func (s *slowStore) Commit(_ context.Context, records []indexer.Record) error {
	time.Sleep(time.Second)
	for _, r := range records {
		s.committed = append(s.committed, r.(sizedRecord).number)
		s.uncommitted.add(-r.Size())
	}
	return nil
}

// sizedSource is a remote source whose replies only claim a size.
type sizedSource struct {
	indexer.Source
	size func(number uint64) int
	// batched puts a call's blocks into one reply, as an RPC does.
	batched bool
	// fail, if set, may give an error in place of a block.
	fail func(number uint64) error

	undecoded, asked, calls gauge
}

func (*sizedSource) Traits() indexer.Traits { return indexer.Traits{Parallel: 24} }

func (s *sizedSource) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	time.Sleep(time.Duration(1+numbers[0]%7) * time.Millisecond)
	s.calls.add(1)
	s.asked.add(len(numbers))
	receive := func(size int) error { return web.MeterReply(ctx, &http.Response{ContentLength: int64(size)}) }
	var err error
	if s.batched {
		total := 0
		for _, n := range numbers {
			total += s.size(n)
		}
		err = receive(total)
	}
	raws := s.Source.Fetch(ctx, numbers)
	for i, n := range numbers {
		if !s.batched {
			err = receive(s.size(n))
		}
		if err == nil {
			raws[i] = s.hold(n, raws[i])
		} else {
			raws[i] = indexer.Failed(err)
		}
	}
	return raws
}

func (s *sizedSource) hold(number uint64, raw indexer.Raw) indexer.Raw {
	s.undecoded.add(s.size(number))
	return indexer.Raw{Decode: func() (*block.Block, error) {
		s.undecoded.add(-s.size(number))
		if s.fail != nil {
			if err := s.fail(number); err != nil {
				return nil, err
			}
		}
		return raw.Decode()
	}}
}

func always(size int) func(uint64) int { return func(uint64) int { return size } }

// runAll indexes a whole chain, and checks that each block is committed once, in order.
func runAll(t *testing.T, store *slowStore, blocks int, from ...indexer.Source) (faults int) {
	var seen gauge
	_, err := indexer.Run(t.Context(), store, indexer.Config{
		Sources: from, Span: indexer.Span{From: 1, To: uint64(blocks)}, OnFault: func(*indexer.SourceError) { seen.add(1) },
	})
	require.NoError(t, err)
	require.Len(t, store.committed, blocks)
	for i, number := range store.committed {
		require.EqualValues(t, i+1, number)
	}
	return seen.now
}

// oneCore makes the bounds exact, since each core prepares a block before its size is known.
func oneCore(t *testing.T) {
	before := runtime.GOMAXPROCS(1)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
}

func TestPreparedBlocksAreBoundedInBytes(t *testing.T) {
	oneCore(t)
	chain := indextest.Memory(chaingen.Full(120, chaingen.EmptyLogs(1)))
	for _, size := range []int{mib, 5 * mib, 40 * mib} {
		synctest.Test(t, func(t *testing.T) {
			for _, source := range []indexer.Source{chain, &sizedSource{Source: chain, size: always(1000)}} {
				store := &slowStore{size: always(size)}
				runAll(t, store, len(chain), source)
				// The queue, the current chunk's own room and a commit may each be a block over.
				require.LessOrEqual(t, store.uncommitted.peak, max(24*mib, size)+max(12*mib, size)+12*mib+size)
			}
		})
	}
}

func TestRepliesAreBoundedInBytes(t *testing.T) {
	chain := indextest.Memory(chaingen.Full(500, chaingen.EmptyLogs(1)))
	for _, batched := range []bool{false, true} {
		for _, size := range []int{10_000, mib, 30 * mib, 100 * mib} {
			synctest.Test(t, func(t *testing.T) {
				source := &sizedSource{Source: chain, size: always(size), batched: batched}
				faults := runAll(t, &slowStore{size: always(mib)}, len(chain), source)
				require.Zero(t, faults, "a reply that did not fit is no fault of the source")
				require.LessOrEqual(t, source.undecoded.peak, 40*mib+max(6*mib, size))
				if size == 10_000 {
					require.Equal(t, []int{500, 25}, []int{source.asked.now, source.calls.now}, "ordinary blocks are asked for once, by twenties")
				}
			})
		}
	}
}

// A block that is missing or fails holds back the later ones of its chunk, which
// must neither pile up behind it nor keep it from being fetched.
func TestAFullQueueNeverStallsOnAFault(t *testing.T) {
	oneCore(t)
	chain := indextest.Memory(chaingen.Full(100, chaingen.EmptyLogs(1)))
	for seed := range testenv.Size[uint64](6, 30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				dice := func(purpose, number uint64, n int) int { return rand.New(rand.NewPCG(seed<<8|purpose, number)).IntN(n) }
				size := func(n uint64) int { return []int{1000, 1000, mib, 8 * mib, 20 * mib}[dice(0, n, 5)] }
				var failedOnce sync.Map
				patchy := &sizedSource{Source: chain, size: size, batched: seed%2 == 0, fail: func(n uint64) error {
					_, again := failedOnce.LoadOrStore(n, true)
					switch fate := dice(1, n, 6); {
					case fate == 0:
						return indexer.ErrMissing
					case fate == 1 && !again, fate == 2 && n%5 == 0:
						return errors.New("a fault")
					}
					return nil
				}}
				store := &slowStore{size: size}
				runAll(t, store, len(chain), patchy, &sizedSource{Source: chain, size: size})
				require.LessOrEqual(t, store.uncommitted.peak, (24+12+12+4*20)*mib)
			})
		})
	}
}
