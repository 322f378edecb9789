package stream

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/scope"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

const (
	// eventBlocks is the most blocks that RunEvents reads in one snapshot.
	eventBlocks = 1000
	eventsPoll  = 100 * time.Millisecond
)

// RunEvents is Run for the events of config.Project in a stored index, which may be a
// filtered one or a project's. Its blocks have only Header, Hash, Events, Undecoded and
// Children. The headers and their chain are verified, and the logs are taken as they are stored.
//
// Of the config it takes Project, Children, After, Log, and the Span's From, To and Follow.
// A Network, if it is set, must be the index's.
// A block in which the index lacks some logs of one of the contracts is indexer.ErrMissing.
// With Follow it waits for new blocks, and for a contract that the index is still filling in.
func RunEvents(ctx context.Context, index *sqldb.Reader, config Config, handle Handler) (Checkpoint, error) {
	span := config.Span
	switch {
	case config.Project == nil || len(config.Project.Contracts) == 0:
		return config.After, errors.New("RunEvents needs a Project with a contract")
	case len(config.Project.Accounts) > 0:
		return config.After, errors.New("RunEvents gives only contracts' events: leave the project's accounts out, or use Run")
	case config.Network.ChainID != 0 && config.Network.Name != index.Network().Name:
		return config.After, fmt.Errorf("the index holds %s's blocks, and the stream is for %s", index.Network().Name, config.Network.Name)
	case span.Last != 0 || !span.Since.IsZero() || !span.Before.IsZero():
		return config.After, errors.New("RunEvents takes only a span's From, To and Follow")
	}
	f, err := newFilter(config)
	if err = cmp.Or(span.Validate(), err); err != nil {
		return config.After, err
	}
	r := &reading{db: index.Database(), config: config, filter: f, handle: handle, last: config.After, previous: config.After}
	r.first = cmp.Or(span.From, config.projectStart())
	if after := config.After.Number; after != 0 {
		r.first = after + 1
	}
	err = r.run(ctx, cmp.Or(span.To, math.MaxInt64))
	return r.last, err
}

// reading is the state of one call of RunEvents.
type reading struct {
	db     *sqlstore.Database
	config Config
	filter *filter
	handle Handler
	// first is the first block to handle, and next the next to read. Zero is not chosen yet.
	first, next uint64
	// previous is the last block that was read, or at first the one that was handled last.
	last, previous Checkpoint
}

// storedBlock is a block's header, and what the index keeps of its logs.
type storedBlock struct {
	*block.Block
	logs   []placedLog
	hashes map[decode.Place]common.Hash
}

func (r *reading) run(ctx context.Context, to uint64) error {
	for r.next <= to && r.first <= to {
		var blocks []storedBlock
		var reached uint64
		err := r.db.Read(ctx, func(q sqlstore.Querier) (err error) {
			blocks, reached, err = r.read(ctx, q, to)
			return err
		})
		switch {
		case err != nil && r.next != 0 && r.next < r.first:
			return catchUpError(r.filter.unseen(r.first), err)
		case err != nil:
			return err
		case reached != 0:
			r.next = reached + 1
			err = r.take(ctx, blocks)
		case r.config.Span.Follow:
			err = retry.Sleep(ctx, eventsPoll)
		case r.config.Span.To != 0 || r.last.Number == 0 && r.next <= r.first: // only a checkpoint may be at the head
			return skipError(max(r.next, r.first, 1))
		default:
			return nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// begin chooses the first block to handle, and the first to read.
func (r *reading) begin(covered indexer.Ranges) {
	if r.first == 0 {
		r.first = covered[0].First
		r.config.warnOfStart(r.first)
	}
	r.next = r.first
	if unseen := r.filter.unseen(r.first); len(unseen) > 0 {
		r.next = unseen[0].First
		r.config.announceCatchUp(unseen)
	}
}

// read returns the next blocks that have rows, and the last block that it has passed.
// That is 0 if the index does not have the next block yet.
func (r *reading) read(ctx context.Context, q sqlstore.Querier, to uint64) (blocks []storedBlock, reached uint64, err error) {
	covered, err := sqlstore.Coverage(ctx, q, block.NoSystemTxs)
	if err != nil || len(covered) == 0 {
		return nil, 0, err
	}
	if r.next == 0 {
		r.begin(covered)
	}
	complete, err := r.complete(ctx, q, covered)
	switch {
	case err != nil || max(r.next, r.first) > covered.Span()[0].Last:
		return nil, 0, err
	case !covered.Contains(r.next):
		return nil, 0, fmt.Errorf("%w: the index has blocks %s", skipError(r.next), covered)
	case !complete.Contains(r.next) && r.config.Span.Follow:
		r.filter.misfits.Do(func() {
			r.filter.log.Warn(fmt.Sprintf("waiting for the index to fill in a contract's logs in block %d", r.next))
		})
		return nil, 0, nil
	case !complete.Contains(r.next):
		return nil, 0, fmt.Errorf("%w: the index has yet to fill in a contract's logs there, as hlevm status shows", skipError(r.next))
	}
	for span, err := range sqlstore.Pieces(ctx, q, complete.Intersect(indexer.Between(r.next, to)), eventBlocks) {
		if err == nil {
			blocks, err = r.readSpan(ctx, q, span)
		}
		return blocks, span.Last, err // only the first piece is read
	}
	return nil, 0, nil
}

// complete returns the blocks in which the index has every log of the stream's contracts.
// It fails for a contract that the index does not follow from as early on.
func (r *reading) complete(ctx context.Context, q sqlstore.Querier, covered indexer.Ranges) (indexer.Ranges, error) {
	layout, err := r.db.Layout(ctx, q)
	switch {
	case err != nil:
		return nil, err
	case r.db.Version < sqlstore.Version:
		return nil, errors.New("an older hlevm wrote it: run hlevm refresh first")
	case !layout.Keeps(rows.Logs):
		return nil, fmt.Errorf("it was indexed with %s, so it has no logs", layout.Describe())
	case !layout.IsNarrow():
		return covered, nil
	}
	parts, err := sqlstore.Parts(ctx, q, layout)
	if err != nil {
		return nil, err
	}
	ours := r.filter.scope.Spec
	for i := range ours.Contracts {
		c := &ours.Contracts[i]
		isLeftOut := func(a common.Address) bool { return !slices.Contains(layout.Filter.Addresses, a) }
		if c.Factory == nil && !slices.ContainsFunc(c.Addresses, isLeftOut) {
			continue
		}
		// Parts has the contracts first, in their order.
		at := -1
		if layout.Project != nil {
			at = slices.IndexFunc(layout.Project.Contracts, func(theirs scope.Contract) bool { return includes(layout.Project, &theirs, ours, c) })
		}
		if at < 0 {
			return nil, fmt.Errorf("it was indexed with %s, and does not keep all logs of %s from block %d on: give the stream's contracts the addresses, factories and first blocks of the index's", layout.Describe(), c.Name, c.From)
		}
		covered = covered.Subtract(parts[at].Lacking.Intersect(indexer.Between(c.From, math.MaxInt64)))
	}
	return covered, nil
}

// includes reports whether a contract of one project has every log that one of another has.
func includes(theirs *scope.Spec, a *scope.Contract, ours *scope.Spec, b *scope.Contract) bool {
	if a.From > b.From || (a.Factory == nil) != (b.Factory == nil) {
		return false
	}
	if b.Factory == nil {
		return !slices.ContainsFunc(b.Addresses, func(address common.Address) bool {
			_, found := slices.BinarySearchFunc(a.Addresses, address, common.Address.Cmp)
			return !found
		})
	}
	renamed := *a.Factory
	renamed.Contract = b.Factory.Contract
	return renamed.SameAs(b.Factory) && includes(theirs, theirs.Contract(a.Factory.Contract), ours, ours.Contract(b.Factory.Contract))
}

func (r *reading) readSpan(ctx context.Context, q sqlstore.Querier, span indexer.Range) (blocks []storedBlock, err error) {
	// The logs of a block that an older release wrote need no correction.
	stored, err := sqlstore.ReadStored(ctx, q, []*rows.Table{rows.Blocks, rows.Logs, rows.TransactionHashes}, span)
	if err != nil {
		return nil, err
	}
	skipped, err := sqlstore.Skipped(ctx, q)
	if err != nil {
		return nil, err
	}
	passed, err := sqlstore.Passed(ctx, q, span)
	if err != nil {
		return nil, err
	}
	for i, own := range stored {
		number := span.First + uint64(i)
		if skipped.Contains(number) || passed.Contains(number) {
			continue
		}
		b := storedBlock{hashes: rows.RebuildHashes(own[2])}
		if b.Block, err = rows.RebuildHeader(own[0]); err == nil {
			err = b.VerifyHeader()
		}
		for at, log := range rows.RebuildLogs(own[1]) {
			if _, ok := b.hashes[decode.Place{System: at.System, Tx: at.Tx}]; !ok {
				err = cmp.Or(err, fmt.Errorf("log %d belongs to no stored transaction", at.Log))
			}
			b.logs = append(b.logs, placedLog{at, &log})
		}
		if err != nil {
			return nil, fmt.Errorf("block %d: %w", number, err)
		}
		blocks = append(blocks, b)
	}
	return blocks, nil
}

// take checks that each block follows the one before it, and hands it over.
func (r *reading) take(ctx context.Context, blocks []storedBlock) error {
	for i, stored := range blocks {
		b := &Block{Block: stored.Block}
		for _, parent := range []Checkpoint{r.previous, r.config.After} {
			if parent.Number != 0 && parent.Number+1 == b.Number() && parent.Hash != b.Header.ParentHash {
				return parentError(b.Number())
			}
		}
		if r.previous = b.Checkpoint(); b.Number() < r.first {
			r.filter.catchUp(b.Number(), logsIn(stored.logs))
			continue
		}
		matches, err := r.filter.apply(ctx, b, stored.logs, func(at decode.Place) common.Hash {
			return stored.hashes[decode.Place{System: at.System, Tx: at.Tx}]
		})
		if err = cmp.Or(ctx.Err(), err); err == nil && (matches || i == len(blocks)-1) {
			err = r.handle(ctx, b)
		}
		if err != nil {
			return fmt.Errorf("handling block %d: %w", b.Number(), err)
		}
		r.last = b.Checkpoint()
	}
	return nil
}
