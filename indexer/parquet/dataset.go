package parquet

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/network"
)

const tokensPath = "tokens/tokens.parquet"

var errChanged = errors.New("another run is changing the same files: give each run its own --shard, and run again")

// dataset is one shard's view of the files, and the writer that Store and Export share.
type dataset struct {
	place    place
	manifest manifest
	// hasManifest is true once the manifest is stored. It is stored with the first file, so
	// that a run with a mistaken flag that writes no blocks leaves no settings behind.
	hasManifest bool
	grid        grid
	shard       Shard
	tables      []*rows.Table // the first is rows.Blocks
	log         *slog.Logger

	held   map[slot]holding // what the shard's stored files hold
	draft  *draft
	tokens []hypercore.Token // a list that is yet to be stored
}

// openDataset writes nothing. choose returns the run's layout, given the stored
// one, which is nil for a new dataset.
func openDataset(ctx context.Context, at place, net network.Network, options Options, log *slog.Logger, choose func(*rows.Layout) (rows.Layout, error)) (*dataset, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	d := &dataset{place: at, shard: options.Shard, log: orDiscard(log), held: map[slot]holding{}}
	// List the files before reading the manifest. Another shard stores the manifest before
	// any file, so files without a manifest cannot be a dataset that is just starting.
	listed, err := at.list(ctx, rows.Blocks.Name)
	if err != nil {
		return nil, err
	}
	have, err := readManifest(ctx, at)
	if err != nil {
		return nil, err
	}
	var stored *rows.Layout
	if d.hasManifest = have != nil; d.hasManifest {
		stored = &have.Layout
	} else {
		for path := range listed {
			if isData(path) {
				return nil, fmt.Errorf("it has %s but no %s, so its files are of unknown making: write to another place", path, manifestPath)
			}
		}
		have = &manifest{Version: formatVersion, FileBlocks: DefaultFileBlocks}
	}
	d.manifest = manifest{Version: have.Version, Network: net.Name, FileBlocks: cmp.Or(options.FileBlocks, have.FileBlocks)}
	if d.manifest.Layout, err = choose(stored); err == nil && d.hasManifest {
		err = have.admits(d.manifest)
	}
	if err != nil {
		return nil, err
	}
	deriver, err := d.manifest.deriver(net, nil)
	if err != nil {
		return nil, err
	}
	d.grid, d.tables = grid(d.manifest.FileBlocks), deriver.Tables()
	return d, d.survey(ctx)
}

// explain names the dataset in an error.
func explain(at place, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", at, err)
}

// needsTokens reports whether any of the tables has values that depend on Core's tokens.
func needsTokens(tables ...*rows.Table) bool {
	return slices.ContainsFunc(tables, func(t *rows.Table) bool {
		return t == rows.Transactions || t == rows.TokenTransfers || t == rows.BridgeTransfers
	})
}

// share returns those of some blocks that fall to the shard.
func (d *dataset) share(blocks indexer.Ranges) indexer.Ranges {
	var own []indexer.Range
	for _, n := range d.grid.slots(blocks) {
		if d.shard.owns(n) {
			own = append(own, d.grid.span(n))
		}
	}
	return blocks.Intersect(indexer.NewRanges(own...))
}

// holding returns what the shard has in its files and its draft.
func (d *dataset) holding() (all holding) {
	gather := func(h holding) {
		all.combine(h, func(own, other indexer.Ranges) indexer.Ranges { return append(own, other...) })
		all.WithoutTokens = append(all.WithoutTokens, h.WithoutTokens...)
	}
	for n, h := range d.held {
		if d.draft == nil || d.draft.slot != n {
			gather(h)
		}
	}
	if d.draft != nil {
		gather(d.draft.holding)
	}
	all.normalize()
	return all
}

// outdated returns the stored blocks that may have rows which an older release got wrong.
func (d *dataset) outdated(h holding) indexer.Ranges {
	if !slices.ContainsFunc(d.tables, func(t *rows.Table) bool { return t.Revised > schemaVersions[1] }) {
		return nil
	}
	return h.blocks().Subtract(h.Current)
}

// warnOfOutdated says which blocks are outdated, and how to have them written again.
func (d *dataset) warnOfOutdated() {
	if blocks := d.outdated(d.holding()); len(blocks) > 0 {
		d.log.Warn(fmt.Sprintf("%s: blocks %s may have rows that an older hlevm got wrong (system gas, treasury moves, bridge outcomes), "+
			"beside the right rows of any other block: hlevm index --refetch, or hlevm export from an up-to-date database, writes them again", d.place, blocks))
	}
}

// write adds those blocks of fresh that the files lack, or have with less detail. The
// records are in ascending order, and a block that a scan of logs skipped has none. A
// range is published once a block of a later range arrives.
func (d *dataset) write(ctx context.Context, fresh holding, records []*rows.Record) error {
	for _, n := range d.grid.slots(fresh.blocks()) {
		span, count := d.grid.span(n), 0
		if !d.shard.owns(n) {
			return fmt.Errorf("blocks %s are not shard %s's", span, d.shard)
		}
		for count < len(records) && records[count].Number <= span.Last {
			count++
		}
		if err := d.writeRange(ctx, n, fresh.within(indexer.Ranges{span}), records[:count]); err != nil {
			return err
		}
		records = records[count:]
	}
	return nil
}

func (d *dataset) writeRange(ctx context.Context, n slot, fresh holding, records []*rows.Record) (err error) {
	if d.draft != nil && (d.draft.slot != n || fresh.blocks()[0].First <= d.draft.last) {
		if err := d.publish(ctx); err != nil {
			return err
		}
	}
	next := d.draft
	if next == nil {
		// The draft goes on reading the stored files after this call returns, so it must not
		// end with ctx.
		if next, err = d.newDraft(context.WithoutCancel(ctx), n); err != nil {
			return err
		}
	}
	gains := next.gains(fresh)
	if err := next.check(records); err != nil || len(gains) == 0 {
		if d.draft == nil {
			d.held[n] = next.holding
			next.discard()
		}
		return err
	}
	records = slices.DeleteFunc(slices.Clone(records), func(r *rows.Record) bool { return !gains.Contains(r.Number) })
	if err := next.add(fresh.within(gains), records); err != nil {
		d.draft = nil
		next.discard()
		return err
	}
	if d.draft = next; gains.Contains(next.span.Last) {
		return d.publish(ctx)
	}
	return nil
}

// publish replaces a range's files with the draft's, the file of blocks last.
func (d *dataset) publish(ctx context.Context) error {
	next := d.draft
	if next == nil {
		return nil
	}
	d.draft = nil
	defer next.discard()
	f, err := next.seal()
	if err == nil && !d.hasManifest {
		err = d.manifest.store(ctx, d.place)
		d.hasManifest = err == nil
	}
	if err == nil {
		err = d.checkNeighbours(ctx, next.slot, f)
	}
	if err == nil {
		err = d.publishTokens(ctx)
	}
	if err != nil {
		return err
	}
	put := func(t *draftTable) error {
		path := d.grid.path(t.table.Name, next.slot)
		_, err := t.temp.Seek(0, io.SeekStart)
		if err == nil {
			err = d.place.put(ctx, path, t.temp)
		}
		if err != nil {
			return fmt.Errorf("writing %s: %w", path, err)
		}
		return nil
	}
	var group errgroup.Group
	group.SetLimit(parallelRequests)
	for _, t := range next.tables[1:] {
		group.Go(func() error { return put(t) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	if err := put(next.tables[0]); err != nil {
		return err
	}
	d.held[next.slot] = next.holding
	// Check the seams after publishing. If two shards publish neighbouring ranges at once,
	// at least the later one then sees both.
	return d.checkNeighbours(ctx, next.slot, f)
}

func (d *dataset) publishTokens(ctx context.Context) error {
	if len(d.tokens) == 0 || !d.hasManifest {
		return nil
	}
	var content bytes.Buffer
	w := newTableWriter(&content, rows.Tokens, d.manifest.schema(), new(budget))
	if err := errors.Join(w.write(rows.TokenRows(d.tokens)), w.close(nil)); err != nil {
		return err
	}
	if err := d.place.put(ctx, tokensPath, bytes.NewReader(content.Bytes())); err != nil {
		return fmt.Errorf("writing %s: %w", tokensPath, err)
	}
	d.tokens = nil
	return nil
}

// flush stores all that has been taken.
func (d *dataset) flush(ctx context.Context) error {
	if err := d.publish(ctx); err != nil {
		return err
	}
	return d.publishTokens(ctx)
}
