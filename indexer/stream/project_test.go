package stream_test

import (
	"context"
	"errors"
	"fmt"
	stdlog "log"
	"log/slog"
	"math/big"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/stream"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

// The root announces makers, and a maker announces pools.
var root, maker, pool, laterPool, stranger = common.Address{1}, common.Address{2}, common.Address{3}, common.Address{4}, common.Address{5}

func family() *indexer.Project {
	abi := []byte(`["event Made(address indexed child)", "event Ping(uint n)"]`)
	return &indexer.Project{Contracts: []indexer.Contract{
		{Name: "root", ABI: abi, Addresses: []common.Address{root}, From: 2, Events: []string{}},
		{Name: "maker", ABI: abi, Factory: &indexer.Factory{Contract: "root", Event: "Made", Parameter: "child"}, Events: []string{}},
		{Name: "Pool", ABI: abi, Factory: &indexer.Factory{Contract: "maker", Event: "Made", Parameter: "child"}, Events: []string{"Ping"}},
	}}
}

// familyChain has 10 blocks. The pings that count are those below 100.
var familyChain = sync.OnceValue(func() []*block.Block {
	made := func(by, child common.Address) block.Log {
		return block.Log{Address: by, Topics: []common.Hash{crypto.Keccak256Hash([]byte("Made(address)")), common.BytesToHash(child[:])}}
	}
	ping := func(by common.Address, n int64) block.Log {
		return block.Log{Address: by, Topics: []common.Hash{crypto.Keccak256Hash([]byte("Ping(uint256)"))}, Data: common.BigToHash(big.NewInt(n)).Bytes()}
	}
	misfit := ping(pool, 106)
	misfit.Data = misfit.Data[1:]
	logs, number := map[int][]block.Log{
		1: {made(root, stranger)},                                // before the root's first block
		2: {ping(pool, 100), ping(root, 101)},                    // not announced yet; not a chosen event
		3: {ping(pool, 1), made(maker, pool), made(root, maker)}, // constructors log first
		4: {made(stranger, laterPool), ping(laterPool, 102), ping(stranger, 103)},
		6: {made(maker, pool), made(maker, laterPool)}, // the first for a second time
		7: {ping(laterPool, 2), misfit, ping(pool, 3)},
		9: {ping(pool, 4)},
	}, 0
	blocks := chaingen.Full(10, func(func(int) []byte) []block.Log { number++; return logs[number] })
	for i, b := range blocks {
		if i > 0 {
			b.Header.ParentHash = blocks[i-1].Hash
		}
		b.Seal()
	}
	return blocks
})

// app is a user's program, with what it has stored.
type app struct {
	pings     []string
	children  []stream.Child
	undecoded int
}

func (a *app) lookUp(_ context.Context, addresses []common.Address) ([]stream.Child, error) {
	return slices.DeleteFunc(slices.Clone(a.children), func(c stream.Child) bool { return !slices.Contains(addresses, c.Address) }), nil
}

func (a *app) handler(t *testing.T) stream.Handler {
	handlers, err := stream.NewHandlers[*app](family())
	require.NoError(t, err)
	require.NoError(t, stream.On(handlers, "Pool", "Ping", func(_ context.Context, a *app, e stream.Event, ping struct{ N *big.Int }) error {
		require.Equal(t, familyChain()[e.Block-1].Txs[0].Hash(), e.TxHash)
		a.pings = append(a.pings, fmt.Sprintf("%d.%d:%s", e.Block, e.At.Log, ping.N))
		return nil
	}))
	return func(ctx context.Context, b *stream.Block) error {
		a.children, a.undecoded = append(a.children, b.Children...), a.undecoded+len(b.Undecoded)
		return handlers.Handle(ctx, a, b)
	}
}

var (
	allPings    = []string{"3.0:1", "7.0:2", "7.2:3", "9.0:4"}
	allChildren = []stream.Child{
		{Contract: "maker", Address: maker, Block: 3, Factory: root},
		{Contract: "pool", Address: pool, Block: 3, Factory: maker},
		{Contract: "pool", Address: laterPool, Block: 6, Factory: maker},
	}
	quiet = slog.New(slog.DiscardHandler)
)

type runner func(stream.Config, stream.Handler) (stream.Checkpoint, error)

func stored(t *testing.T, db indextest.DB, options indexer.StoreOptions, blocks []*block.Block) indextest.DB {
	_, err := db.RunWith(t, options, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}})
	require.NoError(t, err)
	return db
}

func eventsOf(t *testing.T, db indextest.DB) runner {
	index := db.Reader(t)
	return func(config stream.Config, handle stream.Handler) (stream.Checkpoint, error) {
		config.Log = quiet
		return stream.RunEvents(t.Context(), index, config, handle)
	}
}

func blocksOf(t *testing.T, source indexer.Source) runner {
	return func(config stream.Config, handle stream.Handler) (stream.Checkpoint, error) {
		config.Network, config.Sources, config.Log = network.Devnet(), []indexer.Source{source}, quiet
		return stream.Run(t.Context(), config, handle)
	}
}

func TestFactoriesAreRightWhereverAStreamRestarts(t *testing.T) {
	t.Parallel()
	whole := stored(t, indextest.NewDB(t), indexer.StoreOptions{}, familyChain())
	source, err := whole.Reader(t).Source(network.Devnet())
	require.NoError(t, err)
	for name, run := range map[string]runner{
		"blocks":                   blocksOf(t, indextest.Memory(familyChain())),
		"blocks of an index":       blocksOf(t, source),
		"events of an index":       eventsOf(t, whole),
		"events of a project's":    eventsOf(t, stored(t, indextest.NewDB(t), indexer.StoreOptions{Project: family()}, familyChain())),
		"events of a filtered one": eventsOf(t, stored(t, indextest.NewDB(t), indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{"logs"}}}, familyChain())),
	} {
		for stop := uint64(2); stop <= 10; stop++ {
			for _, storesChildren := range []bool{false, true} {
				a, config := new(app), stream.Config{Project: family()}
				if config.Span.To = stop; storesChildren {
					config.Children = a.lookUp
				}
				config.After, err = run(config, a.handler(t))
				require.NoError(t, err, name)
				require.Equal(t, stop, config.After.Number, name)
				config.Span.To = 0
				last, err := run(config, a.handler(t))
				require.NoError(t, err, name)
				require.Equal(t, stream.Checkpoint{Number: 10, Hash: familyChain()[9].Hash}, last, name)
				require.Equal(t, &app{allPings, allChildren, 1}, a, "%s, stopped at %d", name, stop)
			}
		}

		// A late start hands over the earlier children with its first block.
		a, config := new(app), stream.Config{Project: family()}
		config.Span.From, config.Children = 8, a.lookUp
		_, err := run(config, a.handler(t))
		require.NoError(t, err, name)
		require.Equal(t, &app{allPings[3:], allChildren, 0}, a, name)

		config.After = stream.Checkpoint{Number: 8, Hash: common.Hash{1}}
		_, err = run(config, a.handler(t))
		require.ErrorIs(t, err, indexer.ErrConflict, name)
	}
}

func TestOnlyStoredChildrenSpareTheOldBlocks(t *testing.T) {
	t.Parallel()
	late := familyChain()[6:]
	for _, run := range []runner{blocksOf(t, indextest.Memory(late)), eventsOf(t, stored(t, indextest.NewDB(t), indexer.StoreOptions{}, late))} {
		a, config := &app{children: allChildren}, stream.Config{Project: family(), After: stream.Checkpoint{Number: 7, Hash: late[0].Hash}}
		last, err := run(config, a.handler(t))
		require.ErrorIs(t, err, indexer.ErrMissing)
		require.ErrorContains(t, err, "may have announced children in blocks 2-7")
		require.Equal(t, config.After, last)

		config.Children = a.lookUp
		_, err = run(config, a.handler(t))
		require.NoError(t, err)
		require.Equal(t, allPings[3:], a.pings)
	}
}

func TestRunEventsRefusesWhatTheIndexDoesNotKeep(t *testing.T) {
	t.Parallel()
	refused := func(db indextest.DB, project *indexer.Project, cause string) {
		t.Helper()
		_, err := eventsOf(t, db)(stream.Config{Project: project}, new(app).handler(t))
		require.ErrorContains(t, err, cause)
	}
	with := func(options indexer.StoreOptions) indextest.DB {
		return stored(t, indextest.NewDB(t), options, familyChain())
	}
	refused(with(indexer.StoreOptions{Filter: indexer.Filter{Addresses: []common.Address{root}}}), family(), "does not keep all logs of maker")
	refused(with(indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{"transactions"}}}), family(), "it has no logs")
	refused(stored(t, indextest.NewDB(t), indexer.StoreOptions{}, slices.Delete(slices.Clone(familyChain()), 4, 5)), family(), "block 5: not found")

	_, err := eventsOf(t, with(indexer.StoreOptions{}))(stream.Config{Project: family(), Network: network.Mainnet()}, new(app).handler(t))
	require.ErrorContains(t, err, "the index holds devnet's blocks")

	late := family()
	late.Contracts[0].From = 11
	refused(with(indexer.StoreOptions{}), late, "block 11: not found")

	makers, earlier := family(), family()
	makers.Contracts, earlier.Contracts[0].From = makers.Contracts[:2], 1
	db := with(indexer.StoreOptions{Project: makers})
	refused(db, family(), "does not keep all logs of pool")
	refused(db, earlier, "does not keep all logs of root from block 1")

	// The pools are added to the index, and a stream that follows waits until they are filled in.
	store, err := db.Open(t, network.Devnet(), indexer.StoreOptions{Project: family()})
	require.NoError(t, err)
	require.NoError(t, store.Close())
	refused(db, family(), "has yet to fill in")
	a, config, done := new(app), stream.Config{Project: family()}, make(chan error)
	config.Span.Follow, config.Span.To = true, 10
	run, handle := eventsOf(t, db), a.handler(t)
	go func() {
		_, err := run(config, handle)
		done <- err
	}()
	stored(t, db, indexer.StoreOptions{}, familyChain())
	require.NoError(t, <-done)
	require.Equal(t, allPings, a.pings)
}

func TestAProjectNarrowsTheDecodedRows(t *testing.T) {
	t.Parallel()
	chain := chaingen.Chain(chaingen.Config{Seed: 4}, 60)
	token, wallet := chaingen.Contract(3), chain[5].Txs[0].From
	project := &indexer.Project{
		Contracts: []indexer.Contract{{Name: "token", Addresses: []common.Address{token}, ABI: []byte(`["event Unused()"]`)}},
		Accounts:  []indexer.Account{{Address: wallet}},
	}
	collect := func(project *indexer.Project) (blocks, sent int, transfers []decode.TokenTransfer) {
		_, err := blocksOf(t, indextest.Memory(chain))(stream.Config{Project: project}, func(_ context.Context, b *stream.Block) error {
			blocks, transfers = blocks+1, append(transfers, b.TokenTransfers...)
			sent += len(slices.DeleteFunc(slices.Clone(b.Txs), func(tx block.Tx) bool { return tx.From != wallet }))
			return nil
		})
		require.NoError(t, err)
		return blocks, sent, transfers
	}
	_, allSent, all := collect(nil)
	want := slices.DeleteFunc(slices.Clone(all), func(t decode.TokenTransfer) bool {
		return t.Token != token && t.To != wallet && (t.From == nil || *t.From != wallet)
	})
	blocks, sent, transfers := collect(project)
	require.NotEmpty(t, want)
	require.Equal(t, want, transfers)
	require.Equal(t, allSent, sent)
	require.Less(t, blocks, 60)

	project.KeepAll = true
	blocks, _, transfers = collect(project)
	require.Equal(t, all, transfers)
	require.Equal(t, 60, blocks)
}

func TestAFactoryWhoseEventDoesNotFitIsWarnedOf(t *testing.T) {
	t.Parallel()
	for _, from := range []uint64{2, 8} { // the log is in a handled block, or in one before the start
		var log strings.Builder
		config := stream.Config{Network: network.Devnet(), Project: family()}
		config.Project.Contracts[0].ABI = []byte(`["event Made(address child)"]`)
		config.Sources, config.Span.From, config.Log = []indexer.Source{indextest.Memory(familyChain())}, from, slog.New(slog.NewTextHandler(&log, nil))
		_, err := stream.Run(t.Context(), config, func(context.Context, *stream.Block) error { return nil })
		require.NoError(t, err)
		require.Regexp(t, `WARN msg="block 3: .* has the topic of Made, but it has 2 topics, and the event has 1, so it announces no maker`, log.String())
	}
}

func TestAStreamWithoutAStartWarns(t *testing.T) {
	chain := chaingen.Chain(chaingen.Config{First: 50}, 3)
	warning := func(change func(*stream.Config)) string {
		var log strings.Builder
		config := stream.Config{Network: network.Devnet()}
		config.Sources, config.Log = []indexer.Source{indextest.Memory(chain)}, slog.New(slog.NewTextHandler(&log, nil))
		change(&config)
		stop := errors.New("stop")
		_, err := stream.Run(t.Context(), config, func(context.Context, *stream.Block) error { return stop })
		require.ErrorIs(t, err, stop)
		return log.String()
	}
	require.Contains(t, warning(func(*stream.Config) {}), `WARN msg="the stream has no start and no checkpoint, so it begins at block 50`)
	require.Empty(t, warning(func(c *stream.Config) { c.Span.Last = 2 }))
	require.Empty(t, warning(func(c *stream.Config) { c.After = stream.Checkpoint{Number: 50, Hash: chain[0].Hash} }))

	// Without a Log, the warning goes to slog's default, and so to the standard logger.
	var log strings.Builder
	defer stdlog.SetOutput(stdlog.Writer())
	stdlog.SetOutput(&log)
	warning(func(c *stream.Config) { c.Log = nil })
	require.Contains(t, log.String(), "no start and no checkpoint")
}
