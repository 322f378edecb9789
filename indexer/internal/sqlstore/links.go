package sqlstore

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
)

// A covered block has a row in blocks, or lies in one of block_links, or was skipped by a scan
// of logs. A link may begin among pruned blocks, since the hashes within it are not kept.

// linksSetting is set once block_links has had a row. Older schemas lack that table.
const linksSetting = "has_links"

// Link is a row of rows.BlockLinks.
type Link struct {
	indexer.Range
	Parent, Hash        common.Hash
	FirstTime, LastTime uint64
}

// scan reads a link, and then its checksum and any further columns.
func (l *Link) scan(result *sql.Rows, more ...any) error {
	return result.Scan(append([]any{&l.First, &l.Last, &l.Parent, &l.Hash, &l.FirstTime, &l.LastTime}, more...)...)
}

// checksum shows damage to what no neighbour confirms, such as the newest hash.
func (l Link) checksum() uint32 {
	data := append(append(make([]byte, 0, 96), l.Parent[:]...), l.Hash[:]...)
	for _, n := range [...]uint64{l.First, l.Last, l.FirstTime, l.LastTime} {
		data = binary.BigEndian.AppendUint64(data, n)
	}
	return crc32.ChecksumIEEE(data)
}

// hadLinks reports whether a scan by bloom has ever passed over a block.
func hadLinks(ctx context.Context, q Querier) (bool, error) {
	value, err := setting(ctx, q, linksSetting)
	return value != "", err
}

// Links returns the links that overlap a span, in order.
func Links(ctx context.Context, q Querier, span indexer.Range) ([]Link, error) {
	if has, err := hadLinks(ctx, q); err != nil || !has {
		return nil, err
	}
	return readLinks(ctx, q, span)
}

func readLinks(ctx context.Context, q Querier, span indexer.Range) ([]Link, error) {
	scan := func(result *sql.Rows, l *Link) error { return l.scan(result, new(int64)) }
	return Collect(context.WithoutCancel(ctx), q, scan, `SELECT `+rows.BlockLinks.ColumnList()+` FROM `+overlapping+` ORDER BY first_block`, overlapArgs(span)...)
}

const overlapping = `block_links WHERE first_block BETWEEN $1 AND $2 AND last_block >= $3`

func overlapArgs(span indexer.Range) []any {
	return []any{span.First - min(span.First, sieve.LinkBlocks), min(span.Last, everyBlock.Last), span.First}
}

// Passed returns those blocks of a span that a scan by bloom has passed over.
func Passed(ctx context.Context, q Querier, span indexer.Range) (indexer.Ranges, error) {
	links, err := Links(ctx, q, span)
	if err != nil || len(links) == 0 {
		return nil, err
	}
	covered, err := runs(0).touching(ctx, q, span)
	return blocksIn(links).Intersect(covered).Intersect(indexer.Ranges{span}), err
}

func blocksIn(links []Link) indexer.Ranges {
	list := make([]indexer.Range, len(links))
	for i, l := range links {
		list[i] = l.Range
	}
	return indexer.NewRanges(list...)
}

// Moment is a block and its time in Unix seconds. The zero Moment is no block.
type Moment struct {
	Number uint64
	Time   int64
}

// Ends returns the first and the last block of a span whose times are known: those that have
// a row, and the ends of links.
func Ends(ctx context.Context, q Querier, span indexer.Range) (first, last Moment, err error) {
	has, err := hadLinks(ctx, q)
	firsts, lasts := []string{`SELECT number, timestamp FROM blocks WHERE number BETWEEN $1 AND $2 ORDER BY number`}, []string(nil)
	if lasts = append(lasts, firsts[0]+` DESC`); has {
		const within = ` FROM block_links WHERE first_block BETWEEN $1 AND $2`
		firsts = append(firsts, `SELECT first_block, first_time`+within+` ORDER BY first_block`)
		lasts = append(lasts, `SELECT last_block, last_time`+within+` AND last_block <= $2 ORDER BY first_block DESC`)
	}
	var found []Moment
	for _, query := range slices.Concat(firsts, lasts) {
		var m Moment
		if failure := q.QueryRowContext(ctx, query+` LIMIT 1`, span.First, span.Last).Scan(&m.Number, &m.Time); failure == nil {
			found = append(found, m)
		} else if !errors.Is(failure, sql.ErrNoRows) {
			err = cmp.Or(err, failure)
		}
	}
	if err != nil || len(found) == 0 {
		return first, last, err
	}
	byNumber := func(a, b Moment) int { return cmp.Compare(a.Number, b.Number) }
	return slices.MinFunc(found, byNumber), slices.MaxFunc(found, byNumber), nil
}

// Newest returns the highest block whose time is known.
func Newest(ctx context.Context, q Querier) (Moment, error) {
	_, last, err := Ends(ctx, q, everyBlock)
	return last, err
}

// storedChain is what a database knows of the chain in and beside a span.
type storedChain struct {
	hashes map[uint64]common.Hash
	// systemTxs has an entry for each block that has a row.
	systemTxs map[uint64]int
	links     []Link
}

func readChain(ctx context.Context, q Querier, span indexer.Range) (known storedChain, err error) {
	known = storedChain{hashes: map[uint64]common.Hash{}, systemTxs: map[uint64]int{}}
	span = indexer.Range{First: max(span.First, 1) - 1, Last: min(span.Last+1, everyBlock.Last)}
	if known.links, err = readLinks(ctx, q, span); err != nil {
		return known, err
	}
	_, err = Collect(context.WithoutCancel(ctx), q, func(result *sql.Rows, number *uint64) error {
		var hash, parent sql.RawBytes
		var systemTxs int
		err := result.Scan(number, &hash, &parent, &systemTxs)
		known.hashes[*number], known.hashes[*number-1], known.systemTxs[*number] = common.BytesToHash(hash), common.BytesToHash(parent), systemTxs
		return err
	}, `SELECT number, hash, parent_hash, system_tx_count FROM blocks WHERE number BETWEEN $1 AND $2`, span.First, span.Last)
	for _, l := range known.links {
		known.hashes[l.First-1], known.hashes[l.Last] = l.Parent, l.Hash
	}
	return known, err
}

func (known storedChain) hasRow(number uint64) bool {
	_, has := known.systemTxs[number]
	return has
}

// check returns an error if a block's hash or its parent's is known to be another.
func (known storedChain) check(r *rows.Record) error {
	for _, number := range [...]uint64{r.Number - 1, r.Number} {
		if hash, ok := known.hashes[number]; ok {
			if err := r.Check(indexer.Link{Number: number, Hash: hash}); err != nil {
				return conflict(r, err)
			}
		}
	}
	return nil
}

// splitLinks takes some blocks out of the links. Both lists are in order.
func splitLinks(links []Link, stored []*rows.Record) (left []Link) {
	for _, l := range links {
		for ; len(stored) > 0 && stored[0].Number <= l.Last; stored = stored[1:] {
			r := stored[0]
			if r.Number > l.First {
				left = append(left, Link{indexer.Range{First: l.First, Last: r.Number - 1}, l.Parent, r.Parent, l.FirstTime, r.Time})
			}
			if r.Number >= l.First {
				l.First, l.Parent, l.FirstTime = r.Number+1, r.Hash, r.Time
			}
		}
		if l.First <= l.Last {
			left = append(left, l)
		}
	}
	return left
}

// relink returns some links as they are once a commit has stored some blocks and passed over
// others. A link is cut where a run over its blocks begins or ends. No stored hash has confirmed
// the block at such an end, so the cut keeps its hash for the run that reads the block beside it.
func relink(old []Link, inserted, passed []*rows.Record) (joined []Link) {
	read := slices.SortedFunc(slices.Values(slices.Concat(inserted, passed)), func(a, b *rows.Record) int { return cmp.Compare(a.Number, b.Number) })
	left, now := splitLinks(old, read), numbersOf(passed, 0)
	added := now.Subtract(blocksIn(old))
	joins := func(end uint64) bool {
		return end%sieve.LinkBlocks != 0 && (now.Contains(end) && now.Contains(end+1) || added.Contains(end) || added.Contains(end+1))
	}
	add := func(next Link) {
		if last := len(joined) - 1; last >= 0 && joined[last].Last+1 == next.First && joins(joined[last].Last) {
			joined[last].Last, joined[last].Hash, joined[last].LastTime = next.Last, next.Hash, next.LastTime
		} else {
			joined = append(joined, next)
		}
	}
	for _, r := range passed {
		for ; len(left) > 0 && left[0].First < r.Number; left = left[1:] {
			add(left[0])
		}
		add(Link{indexer.Range{First: r.Number, Last: r.Number}, r.Parent, r.Hash, r.Time, r.Time})
	}
	for _, l := range left {
		add(l)
	}
	return joined
}

// saveLinks replaces some stored links with others.
func (c *commit) saveLinks(ctx context.Context, old, now []Link) error {
	has := func(list []Link, l Link) bool {
		i, found := slices.BinarySearchFunc(list, l.First, func(l Link, first uint64) int { return cmp.Compare(l.First, first) })
		return found && list[i] == l
	}
	for _, l := range old {
		if has(now, l) {
			continue
		}
		if _, err := c.conn.ExecContext(ctx, `DELETE FROM block_links WHERE first_block = $1`, l.First); err != nil {
			return err
		}
	}
	var batch rows.Rows
	for _, l := range now {
		if !has(old, l) {
			batch.Uint(l.First).Uint(l.Last).Blob(l.Parent[:]).Blob(l.Hash[:]).Uint(l.FirstTime).Uint(l.LastTime).Uint(uint64(l.checksum())).End()
		}
	}
	if batch.Count == 0 {
		return nil
	}
	if err := c.dialect.Insert(ctx, c.conn, rows.BlockLinks, []rows.Rows{batch}); err != nil {
		return fmt.Errorf("storing the links of blocks without rows: %w", err)
	}
	return nil
}

// pruneLinks deletes the links that end in a span.
func (c *commit) pruneLinks(ctx context.Context, span indexer.Range) error {
	_, err := c.conn.ExecContext(ctx, `DELETE FROM block_links WHERE first_block <= $2 AND last_block BETWEEN $1 AND $2`, span.First, span.Last)
	return err
}
