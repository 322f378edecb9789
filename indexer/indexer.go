// Package indexer takes HyperEVM blocks from sources, verifies them, and
// commits them to a store in order.
//
// The sources are in the packages archive, s3, node and rpc, and the stores in
// sqlite, postgres and parquet. A block that fails verification is never stored, and a
// block's rows and its place in the coverage commit together, so a run can be killed at
// any moment and started again.
package indexer

import (
	"context"
	"errors"
	"log/slog"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"golang.org/x/time/rate"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/relist"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/internal/rules"
)

// Config says what to index.
type Config struct {
	// Sources are tried in order, block by block.
	Sources []Source
	Span    Span
	// ScanLogs asks an RPC source which blocks have the logs that the store keeps,
	// and fetches only those. That none is missing then rests on the provider.
	ScanLogs bool
	// Scan chooses between verifying every block whole and going by the headers' blooms.
	Scan Scan
	// NewHeaders has a follower that scans by bloom store each block that comes after its
	// backfill, for readers that need every new header.
	NewHeaders bool
	// Contracts are addresses that the store's filter takes for contracts. The run warns if
	// one turns out to be a wallet, of which that filter keeps little.
	Contracts []common.Address
	// StopAtHole ends the run at a block that no source has. Otherwise the run warns and
	// goes on, and returns ErrMissing once the rest of its span is stored.
	StopAtHole bool
	// Tokens, if set, lists Core's tokens, for what blocks alone cannot tell. It
	// runs beside the pipeline, and its failure is only a warning.
	Tokens func(context.Context) ([]hypercore.Token, error)
	// Metadata, if set, is asked for the name, symbol and decimals of each token that a
	// MetadataStore has seen. That runs beside the pipeline, and its failure is only a warning.
	Metadata *evm.Client
	// Markets, if set, is asked for the name of each market in a MarketStore's CoreWriter
	// actions. That runs beside the pipeline, and its failure does not stop the run.
	Markets *hypercore.Client
	// Tracer, if set, gives the blocks their traces, also those of the span that are stored
	// without. It needs a TraceStore that was opened with StoreOptions.Traces.
	Tracer Tracer
	// Retain, if set, has older blocks pruned beside the pipeline. It needs a PrunedStore.
	Retain Retention
	// Log takes notices and warnings. Nil discards them.
	Log *slog.Logger
	// OnProgress, if set, is called when work is found and after each commit.
	OnProgress func(Progress)
	// OnFault, if set, is called from any goroutine for each bad reply or block,
	// also one that a retry or another source makes up for.
	OnFault func(*SourceError)
}

// Progress is how far a run has come.
type Progress struct {
	// Done of the Total blocks found so far are stored.
	Done, Total uint64
	// Head is the highest block that any source has.
	Head uint64
	// Latest is the highest stored block, and LatestTime its time if this run stored it.
	Latest     uint64
	LatestTime time.Time
	// Following is true once the run only waits for new blocks.
	Following bool
	// TraceStop is the block at which Config.Tracer has stopped, or 0.
	TraceStop uint64
}

// Result is what a run did. It is valid after an error too.
type Result struct {
	// Added were not stored before; Reindexed were taken again from a source that knows more.
	Added, Reindexed Ranges
	// Backfilled were stored before, and were fetched again for the project.
	Backfilled Ranges
	// Traced have gained their traces, whether or not they were stored before.
	Traced Ranges
	// Coverage is all that the store holds now.
	Coverage Ranges
}

// Run indexes the configured span. Blocks that are stored already are skipped,
// unless a source knows more of them. When ctx ends, it commits what is ready
// and returns ctx's error; that is how a Span.Follow without To ends. If Config.Tracer
// has stopped on the way, the error includes a *TraceError.
func Run(ctx context.Context, store Store, config Config) (Result, error) {
	if err := config.Span.Validate(); err != nil {
		return Result{}, err
	}
	if len(config.Sources) == 0 {
		return Result{}, errors.New("no source to index from")
	}
	r := &run{
		store: store, config: config, log: config.Log,
		cores:    make(chan struct{}, runtime.GOMAXPROCS(0)),
		warnings: rate.Sometimes{First: 5, Interval: 30 * time.Second},
		unsure:   rate.Sometimes{Interval: 10 * time.Minute},
		links:    rules.NewLinks(store.Network(), nil),
	}
	r.pruner, _ = store.(PrunedStore)
	if err := r.checkRetention(); err != nil {
		return Result{}, err
	}
	r.doubter, _ = store.(DoubtingStore)
	if r.log == nil {
		r.log = slog.New(slog.DiscardHandler)
	}
	r.wallets.start(config.Contracts)
	for _, s := range config.Sources {
		r.sources = append(r.sources, newSource(s, r.log))
	}
	err := r.startTracing(ctx)
	if err != nil {
		return Result{}, err
	}
	if err := r.chooseScan(ctx); err != nil {
		return Result{}, err
	}
	if config.ScanLogs {
		if r.scan, err = r.newScan(); err != nil {
			return Result{}, err
		}
	}
	if r.stored, err = r.coverage(ctx, block.NoSystemTxs); err != nil {
		return Result{}, err
	}
	r.progress.Latest = r.stored.head()
	if err := r.inheritTokens(ctx); err != nil {
		return Result{}, err
	}
	defer r.watchTokens(ctx)()
	endMetadata, endRetention := r.watchMetadata(ctx), r.retain(ctx)
	endMarkets := r.watchMarkets(ctx)

	if config.Span.Follow {
		err = r.follow(ctx)
	} else {
		err = r.once(ctx)
	}
	endMetadata(err == nil)
	endMarkets(err == nil)
	endRetention(err == nil)
	r.result.Coverage = r.stored.Subtract(r.pruned(ctx))
	if ctx.Err() != nil && !isPermanent(err) {
		err = ctx.Err()
	}
	err = r.endTracing(ctx, err)
	return r.result, err
}

// run is the state of one call of Run.
type run struct {
	store    Store
	config   Config
	log      *slog.Logger
	sources  []*source
	cores    chan struct{} // a slot for each core that may decode
	warnings rate.Sometimes
	// tokensCame is set once Config.Tokens has given a list.
	tokensCame atomic.Bool
	tokens     chan []hypercore.Token
	// hasTokens is true once the first token list has been stored, or the run has stopped
	// waiting for it.
	hasTokens bool
	// tokenStore is nil unless the run lists tokens. A send on tokensWanted has the list
	// asked for again soon.
	tokenStore   TokenStore
	tokensWanted chan struct{}
	relisting    *relist.Pace

	scan *scan
	// sifter is nil for a store that takes every block, and sieve while the run stores each.
	sifter sieve.Store
	sieve  *sieve.Sieve
	// children are blocks just past a lease. They are fetched to confirm their parents,
	// and are not stored.
	children Ranges
	// unleased are the blocks that are left of a pass, outside this writer's lease.
	unleased Ranges

	project *projectRun // nil if the store has none
	tracing *tracing    // nil without a tracer
	wallets walletWatch
	devnet  devnetWarnings

	holes   holes
	surveys atomic.Uint64 // counts the times that a source's holes have grown

	links   *rules.Links
	history history
	doubter DoubtingStore // nil if the store is not one
	pruner  PrunedStore   // likewise
	// Up to waryUpTo, a block without system transactions is fetched again. Among the
	// distrusted blocks, it gets the lowest detail.
	waryUpTo   uint64
	distrusted atomic.Pointer[Ranges]
	unsure     rate.Sometimes // limits the warnings of blocks whose source could not tell

	stored Ranges // with the pruned blocks, which are not fetched again
	// lastPruned are the pruned blocks, as coverage last read them.
	lastPruned Ranges
	taken      Ranges // committed since take began
	result     Result
	progress   Progress
}

func (r *run) once(ctx context.Context) error {
	p, err := r.plan(ctx)
	if err != nil {
		return err
	}
	if err := r.backfill(ctx, p); err != nil {
		return err
	}
	if r.config.Span == (Span{}) { // local sources were asked only for what they hold
		p.missing = nil
	}
	return errors.Join(r.missingError(p.missing.Union(r.holes.passed).Subtract(r.stored)), r.stuckError())
}

// backfill carries out a plan. It then builds the lookup indexes, also after an error,
// unless the run was interrupted or the store has failed.
func (r *run) backfill(ctx context.Context, p plan) error {
	total := uint64(0)
	for _, pass := range p.passes {
		total += pass.blocks.Count()
	}
	r.found(total + r.prelude(p.passes[0].blocks).Count())
	if r.sources[0].traits.Paced || r.scan != nil {
		total = 0
	}
	if err := errors.Join(r.applyTokens(ctx, false), r.store.Begin(ctx, total)); err != nil {
		return Permanent(err)
	}
	var err error
	for i, pass := range p.passes {
		r.surveyLongRanges(ctx, pass)
		switch {
		case pass.traces:
			err = r.take(ctx, pass.blocks, pass.sources)
		case i == 0:
			err = r.shareInOrder(ctx, pass)
		default:
			err = r.share(ctx, pass, true)
		}
		if err != nil {
			break
		}
	}
	if err == nil {
		err = r.catchUp(ctx, allBlocks)
	}
	r.suspectWallets()
	if ctx.Err() != nil || errors.As(err, new(storeError)) {
		return err
	}
	if finishErr := errors.Join(r.store.Finish(ctx), r.applyTokens(ctx, true)); finishErr != nil && ctx.Err() == nil {
		return errors.Join(err, Permanent(finishErr))
	}
	return err
}

// found records that so many blocks are left to index, and reports the progress.
func (r *run) found(blocks uint64) {
	r.progress.Total = r.progress.Done + blocks
	for _, s := range r.sources {
		r.progress.Head = max(r.progress.Head, s.held.head(), r.stored.head())
	}
	r.report()
}

// committed notes stored blocks, and the time of the last of them if it is known.
func (r *run) committed(blocks Ranges, lastTime uint64) {
	if r.children.Contains(blocks.head()) {
		lastTime = 0
	}
	blocks = blocks.Subtract(r.children)
	r.taken = r.taken.Union(blocks)
	r.result.Reindexed = r.result.Reindexed.Union(blocks.Intersect(r.stored).Subtract(r.tracing.untraced()))
	r.result.Added = r.result.Added.Union(blocks.Subtract(r.stored))
	r.stored = r.stored.Union(blocks)
	r.progress.Done += blocks.Count()
	if r.progress.Latest = r.stored.head(); blocks.head() == r.progress.Latest && lastTime != 0 {
		r.progress.LatestTime = time.Unix(int64(lastTime), 0)
	}
	r.report()
}

func (r *run) report() {
	if r.config.OnProgress != nil {
		r.config.OnProgress(r.progress)
	}
}
