package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"runtime"
	"runtime/pprof"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/replay"
)

// kind is what a job measures.
type kind string

const (
	bareSpeed   kind = "bare"
	replaySpeed kind = "replay"
	// streaming replays blocks as it decodes them, so that its memory is replay's.
	streaming kind = "stream"
	reading   kind = "read"
)

// job is one measurement, which a process of its own makes.
type job struct {
	Kind    kind
	Chain   chain
	State   string
	Memory  int64
	Keep    uint64
	Profile string
}

// sample is a job's outcome.
type sample struct {
	Wall, CPU        time.Duration
	Gas              uint64
	Txs, Reads, Peak int64
}

// batchBlocks is about how many of these blocks the indexer hands to replay at a time.
const batchBlocks = 500

// runner runs consecutive blocks.
type runner func([]*block.Block) error

// count runs blocks a batch at a time, and adds them to s.
func (run runner) count(s *sample, blocks []*block.Block) error {
	for batch := range slices.Chunk(blocks, batchBlocks) {
		if err := run(batch); err != nil {
			return err
		}
		for _, b := range batch {
			s.Gas, s.Txs = s.Gas+b.Header.GasUsed, s.Txs+int64(len(b.Txs))
		}
	}
	return nil
}

func (j job) run(ctx context.Context) (s sample, err error) {
	if j.Kind == bareSpeed {
		alloc, err := j.Chain.genesis()
		if err != nil {
			return s, err
		}
		geth, err := newBare(alloc)
		if err != nil {
			return s, err
		}
		return j.speed(geth.runAll, func() error { return nil })
	}
	state, err := replay.Open(j.State, replay.Options{Network: net, Memory: j.Memory, Keep: j.Keep, Verified: true})
	if err != nil {
		return s, err
	}
	defer func() { err = errors.Join(err, state.Close()) }()
	apply := func(blocks []*block.Block) error {
		_, err := state.ApplyAll(ctx, blocks)
		return err
	}
	switch j.Kind {
	case replaySpeed:
		return j.speed(apply, state.Close)
	case streaming:
		if err := cacheFiles(j.State); err != nil {
			return s, err
		}
		return j.stream(apply)
	default:
		return j.read(state)
	}
}

// speed times the last three quarters of the chain, and then finish.
func (j job) speed(run runner, finish func() error) (sample, error) {
	var blocks []*block.Block
	for b, err := range j.Chain.blocks() {
		if err != nil {
			return sample{}, err
		}
		blocks = append(blocks, b)
	}
	runtime.GC()
	if err := cacheFiles(j.State); err != nil {
		return sample{}, err
	}
	if err := run.count(new(sample), blocks[:len(blocks)/4]); err != nil {
		return sample{}, err
	}
	defer runtime.KeepAlive(blocks)
	return j.timed(func(s *sample) error { return errors.Join(run.count(s, blocks[len(blocks)/4:]), finish()) })
}

func (j job) stream(run runner) (sample, error) {
	return j.timed(func(s *sample) error {
		var batch []*block.Block
		for b, err := range j.Chain.blocks() {
			if batch = append(batch, b); err == nil && len(batch) == batchBlocks {
				err, batch = run.count(s, batch), batch[:0]
			}
			if err != nil {
				return err
			}
		}
		return run.count(s, batch)
	})
}

// read opens the state at a random block for each read, as a request does. Half of the
// reads are of the pools' balances, which change in most blocks, and half of a user's.
func (j job) read(state *replay.State) (sample, error) {
	alloc, err := j.Chain.genesis()
	if err != nil {
		return sample{}, err
	}
	var busy, all []common.Hash
	for _, holder := range slices.SortedFunc(maps.Keys(alloc), common.Address.Cmp) {
		if _, holds := alloc[token(0)].Storage[balanceSlot(holder)]; holds && len(alloc[holder].Code) > 0 {
			busy = append(busy, balanceSlot(holder))
		} else if holds {
			all = append(all, balanceSlot(holder))
		}
	}
	random, first := rand.New(rand.NewPCG(3, 4)), token(0)
	reads := func(s *sample) error {
		for ; s.Reads < 100_000; s.Reads++ {
			view, err := state.At(random.Uint64N(uint64(j.Chain.Blocks)))
			if err != nil {
				return err
			}
			slots := [][]common.Hash{busy, all}[s.Reads%2]
			balance, err := view.Storage(first, slots[random.IntN(len(slots))])
			if err == nil && balance == (common.Hash{}) {
				err = errors.New("a holder has no balance")
			}
			if err = errors.Join(err, view.Close()); err != nil {
				return err
			}
		}
		return nil
	}
	if err := reads(new(sample)); err != nil {
		return sample{}, err
	}
	return j.timed(reads)
}

func (j job) timed(work func(*sample) error) (s sample, err error) {
	if j.Profile != "" {
		file, err := os.Create(j.Profile)
		if err != nil {
			return s, err
		}
		defer file.Close()
		if err := pprof.StartCPUProfile(file); err != nil {
			return s, err
		}
		defer pprof.StopCPUProfile()
	}
	start, cpu := time.Now(), cpuTime()
	err = work(&s)
	s.Wall, s.CPU, s.Peak = time.Since(start), cpuTime()-cpu, peakMemory()
	return s, err
}

// cpuTime and peakMemory are those of this process, the latter in bytes. They are 0 except on Linux.

func cpuTime() time.Duration {
	stat, _ := os.ReadFile("/proc/self/stat")
	var user, system time.Duration // in hundredths of a second
	if fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:]); len(fields) > 12 {
		_, _ = fmt.Sscan(string(fields[11])+" "+string(fields[12]), &user, &system)
	}
	return (user + system) * 10 * time.Millisecond
}

func peakMemory() int64 {
	var kilobytes int64
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := bytes.Cut(status, []byte("VmHWM:"))
	_, _ = fmt.Sscan(string(rest), &kilobytes)
	return kilobytes << 10
}
