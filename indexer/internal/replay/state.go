// Package replay runs verified blocks in order, and keeps the EVM's state after each.
//
// Open a State, start it once from a genesis or a dump, and Apply each block. A block
// that does not give its own receipts changes nothing, and comes back as a *Mismatch.
// At opens the state of any block whose history is kept, also while blocks are applied.
package replay

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/VictoriaMetrics/fastcache"
	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/bloom"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/lru"
	"github.com/ethereum/go-ethereum/core/vm"

	"github.com/hlevm/hlevm/network"
)

// The default and the least memory budget, in bytes.
const (
	DefaultMemory = 1_000_000_000
	MinMemory     = 256_000_000
)

// The folders of a state.
const (
	dataFolder  = "pebble"
	casesFolder = "cases"
)

// Errors that a caller may want to tell apart.
var (
	ErrNotStarted = errors.New("the state is empty: start it from a genesis or a dump")
	ErrClosed     = errors.New("the state is closed")
)

// Options configure a State.
type Options struct {
	Network network.Network
	// Keep is how many blocks before the latest can still be opened. With 0, all can.
	// History that has been dropped does not come back when Keep is raised.
	Keep uint64
	// Memory is the budget in bytes, and 0 means DefaultMemory. HeapShare says how much
	// of it lies in Go's heap.
	Memory int64
	// Verified promises that each block given to Apply has passed block.Verify. Receipts
	// that equal the block's then give its roots and bloom, without being hashed again.
	Verified bool
}

// reserve is the part of the memory budget that is left to the program and the running blocks.
const reserve = 72_000_000

// The shares of the rest, in hundredths. Pebble's cache takes up to twice its share,
// since the C library's allocator keeps what each thread has freed. The last four lie in
// Go's heap, and the collector needs as much again.
const (
	pebbleShare   = 18
	recentShare   = 16
	liveShare     = 10
	codeShare     = 5
	jumpDestShare = 1
	writerShare   = 4
)

// HeapShare returns the bytes of Go's heap that a state with a budget uses, the
// collector's room included. A program that sets a memory limit must add them to it.
func HeapShare(memory int64) int64 {
	return (cmp.Or(memory, DefaultMemory) - reserve) / 100 * 2 * (liveShare + codeShare + jumpDestShare + writerShare)
}

// State is the EVM's state and its history, in a folder that one process holds at a
// time. It is safe for concurrent use.
type State struct {
	dir      string
	chain    chain
	keep     uint64
	verified bool
	db       *pebble.DB
	lock     *pebble.Lock
	code     *lru.SizeConstrainedCache[common.Hash, []byte]
	recent   recentValues
	tokens   tokenLayouts
	met      *metNeeds
	writer   writer
	// meta includes the blocks that the writer still holds. It is nil until the state is started.
	meta   atomic.Pointer[meta]
	pinned atomic.Uint64

	// writing guards live, and lets one change happen at a time.
	writing sync.Mutex
	// live may be nil. It is replaced when it has grown past liveSize.
	live     *live
	liveSize int

	// users counts the open views and the change in progress, for Close to wait on.
	users  sync.WaitGroup
	mu     sync.Mutex
	closed bool
}

// Open opens the state in a folder, or makes an empty one. After a kill or a loss of
// power, it is the whole state after some block, though perhaps not the last one applied.
func Open(dir string, o Options) (*State, error) {
	memory := cmp.Or(o.Memory, DefaultMemory)
	switch {
	case memory < MinMemory:
		return nil, fmt.Errorf("a memory budget of %d bytes is too small for replay, which needs %d MB", memory, MinMemory/1_000_000)
	case o.Network.ChainID == 0:
		return nil, errors.New("replay needs a network")
	}
	memory -= reserve
	if err := makeFolder(dir); err != nil {
		return nil, err
	}
	data := filepath.Join(dir, dataFolder)
	lock, err := pebble.LockDirectory(data, vfs.Default)
	if err != nil {
		return nil, fmt.Errorf("locking the state in %s, which only one process can have open: %w. Stop the other, or let one do both: "+
			"hlevm index --follow --state DIR --serve ADDRESS answers for the state, and hlevm trace --rpc can ask it", dir, err)
	}
	db, err := pebble.Open(data, pebbleOptions(lock, memory))
	if err != nil {
		return nil, errors.Join(fmt.Errorf("opening the state in %s: %w", dir, err), lock.Close())
	}
	s := &State{
		dir: dir, keep: o.Keep, verified: o.Verified, liveSize: int(memory / 100 * liveShare), db: db, lock: lock,
		chain:  chain{o.Network, jumpDests{sizedCache[vm.BitVec](memory / 100 * jumpDestShare)}},
		code:   sizedCache[[]byte](memory / 100 * codeShare),
		recent: recentValues{db: db, cache: fastcache.New(int(memory / 100 * recentShare))},
		tokens: tokenLayouts{lru.NewCache[common.Address, *layout](knownTokens)},
		met:    new(metNeeds),
	}
	s.writer.init(db, &s.recent, int(memory/100*writerShare), o.Keep > 0)
	s.pinned.Store(math.MaxUint64)
	m, err := readMeta(db)
	if err == nil && m != nil && (m.Network != o.Network.Name || m.ChainID != o.Network.ChainID) {
		err = fmt.Errorf("it is %s's, not %s's: name another folder or network", m.Network, o.Network.Name)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("opening the state in %s: %w", dir, err), s.Close())
	}
	s.meta.Store(m)
	s.writer.stored.Store(m)
	return s, nil
}

func pebbleOptions(lock *pebble.Lock, memory int64) *pebble.Options {
	o := &pebble.Options{
		Lock: lock, Logger: quiet{pebble.DefaultLogger}, FormatMajorVersion: pebble.FormatColumnarBlocks,
		// Pebble takes the write buffers out of its cache's share.
		CacheSize: memory / 100 * pebbleShare, MemTableSize: uint64(min(memory/25, 256<<20)), LBaseMaxBytes: 256 << 20,
		CompactionConcurrencyRange: func() (int, int) { return 1, min(max(runtime.GOMAXPROCS(0)-1, 1), 4) },
	}
	o.TargetFileSizes[0] = 4 << 20
	// The levels in between inherit the filter. Pebble does not consult one in the last.
	o.Levels[0].FilterPolicy, o.Levels[len(o.Levels)-1].FilterPolicy = bloom.FilterPolicy(10), pebble.NoFilterPolicy
	// Reads of the past must not set off compactions.
	o.Experimental.ReadSamplingMultiplier = -1
	// A table holds one kind of record. Those that arrive in order, as a dump's accounts
	// and each block's own do, then overlap no other table and are never rewritten.
	o.Experimental.SpanPolicyFunc = func(start []byte) (policy pebble.SpanPolicy, end []byte, err error) {
		if len(start) > 0 && start[0] < math.MaxUint8 {
			end = []byte{start[0] + 1}
		}
		return policy, end, nil
	}
	return o
}

// makeFolder refuses a folder that holds something other than a state.
func makeFolder(dir string) error {
	if dir == "" {
		return errors.New("the state needs a folder")
	}
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the state's folder: %w", err)
	}
	isState := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == dataFolder })
	for _, e := range entries {
		if name := e.Name(); !isState && name != "lost+found" && !strings.HasPrefix(name, ".") {
			return fmt.Errorf("%s is not a state, and holds %q: name an empty or new folder", dir, name)
		}
	}
	return os.MkdirAll(filepath.Join(dir, dataFolder), 0o755)
}

// quiet leaves out Pebble's notes on its routine work.
type quiet struct{ pebble.Logger }

func (quiet) Infof(string, ...any) {}

// sizedCache counts what an entry costs beside its value, so that many tiny ones stay within the size.
func sizedCache[V ~[]byte](size int64) *lru.SizeConstrainedCache[common.Hash, V] {
	return lru.NewSizeConstrainedCacheWithKeySize[common.Hash, V](uint64(size), func(common.Hash) uint64 { return 160 })
}

type jumpDests struct {
	*lru.SizeConstrainedCache[common.Hash, vm.BitVec]
}

func (j jumpDests) Load(code common.Hash) (vm.BitVec, bool) { return j.Get(code) }
func (j jumpDests) Store(code common.Hash, dests vm.BitVec) { j.Add(code, dests) }

// Span is the blocks at which a state can be opened.
type Span struct {
	Oldest, Latest uint64
	// Hash is the latest block's. It is zero at a genesis whose hash is not known.
	Hash common.Hash
}

// Span returns the blocks that the state has, and false if it has not been started.
func (s *State) Span() (Span, bool) {
	if m := s.meta.Load(); m != nil {
		return m.Span, true
	}
	return Span{}, false
}

// Pin keeps the history from a block on, whatever Keep says, until the next Pin. A
// caller that stores results elsewhere pins the last block that it has stored safely,
// so that after a kill it can apply the later ones again.
func (s *State) Pin(number uint64) { s.pinned.Store(number) }

// Close waits for the open views to be closed, and writes everything to the disk.
func (s *State) Close() error {
	s.mu.Lock()
	closed := s.closed
	s.closed = true
	s.mu.Unlock()
	if closed {
		return nil
	}
	s.users.Wait()
	err := s.writer.flush()
	s.recent.cache.Reset()
	s.live = nil
	return errors.Join(err, s.db.Close(), s.lock.Close())
}

// snapshot returns the contents of Pebble for a view of a block. It first stores what the
// writer holds, unless Pebble already has that block and the next, whose hash Trace reads.
// The snapshot must be closed even after an error.
func (s *State) snapshot(number uint64) (*pebble.Snapshot, error) {
	var err error
	if m := s.meta.Load(); m != nil && (number < m.Span.Oldest || number >= s.writer.stored.Load().Span.Latest) {
		err = s.writer.flush()
	}
	return s.db.NewSnapshot(), err
}

// enter holds off Close until s.users.Done.
func (s *State) enter() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return ErrClosed
	}
	s.users.Add(1)
	return nil
}

// write runs change as the only one in progress.
func (s *State) write(change func() error) error {
	if err := s.enter(); err != nil {
		return err
	}
	defer s.users.Done()
	s.writing.Lock()
	defer s.writing.Unlock()
	return change()
}
