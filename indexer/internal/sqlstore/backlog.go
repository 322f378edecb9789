package sqlstore

import (
	"context"
	"database/sql"
	"maps"
	"math"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/scope"
)

// The table project_ranges records what a project lacks, and not what it has. It holds the
// blocks that have been stored, and for each contract or account those of them that lack its
// rows. So a commit at the head changes one row, however large the project is.

// rangeKey names one set of blocks in project_ranges.
type rangeKey struct{ kind, name string }

const (
	// toFetch are the blocks that must come from a source again, and toDecode those whose
	// stored logs and transactions suffice.
	toFetch  = "fetch"
	toDecode = "decode"
	// toRead are those of a child's lacking blocks whose announcements of it have not been read.
	toRead = "read"
)

// seenKey has every block that has been stored, whether or not it still is.
var seenKey = rangeKey{kind: "seen"}

// surplusKey has the blocks whose transfers were counted for a contract or an account that the
// project has since given up.
var surplusKey = rangeKey{kind: "surplus"}

// scannedKey has the stored blocks that a scan of logs passed over for an addition. They lack
// whatever it has there that logs nothing.
var scannedKey = rangeKey{kind: "scanned"}

// backlog is project_ranges, read whole.
type backlog struct {
	sets, saved map[rangeKey]indexer.Ranges
}

func readBacklog(ctx context.Context, q Querier) (*backlog, error) {
	b := &backlog{sets: map[rangeKey]indexer.Ranges{}}
	_, err := Collect(ctx, q, func(result *sql.Rows, r *indexer.Range) error {
		var key rangeKey
		err := result.Scan(&key.kind, &key.name, &r.First, &r.Last)
		b.sets[key] = append(b.sets[key], *r)
		return err
	}, `SELECT kind, name, first_block, last_block FROM project_ranges ORDER BY first_block`)
	b.saved = maps.Clone(b.sets)
	return b, err
}

// save writes the ranges that have changed.
func (b *backlog) save(ctx context.Context, q Querier) error {
	for key, now := range b.sets {
		if key.kind == toRead {
			now = now.Intersect(b.lag(key.name))
			b.sets[key] = now
		}
		for _, r := range without(b.saved[key], now) {
			if _, err := q.ExecContext(ctx, `DELETE FROM project_ranges WHERE kind = $1 AND name = $2 AND first_block = $3`, key.kind, key.name, r.First); err != nil {
				return err
			}
		}
		for _, r := range without(now, b.saved[key]) {
			if _, err := q.ExecContext(ctx, `INSERT INTO project_ranges VALUES ($1, $2, $3, $4)`, key.kind, key.name, r.First, r.Last); err != nil {
				return err
			}
		}
	}
	b.saved = maps.Clone(b.sets)
	return nil
}

// without returns the ranges of a set that another set does not have with the same ends.
func without(set, other indexer.Ranges) (rest []indexer.Range) {
	for _, r := range set {
		for len(other) > 0 && other[0].First < r.First {
			other = other[1:]
		}
		if len(other) == 0 || other[0] != r {
			rest = append(rest, r)
		}
	}
	return rest
}

func onward(first uint64) indexer.Ranges { return indexer.Between(first, math.MaxInt64) }

func (b *backlog) seen() indexer.Ranges { return b.sets[seenKey] }

// lag returns the blocks that lack the rows of a contract or an account.
func (b *backlog) lag(name string) indexer.Ranges {
	return b.sets[rangeKey{toFetch, name}].Union(b.sets[rangeKey{toDecode, name}])
}

// all returns the blocks of one kind, for whichever contract or account.
func (b *backlog) all(kind string) (blocks indexer.Ranges) {
	for key, set := range b.sets {
		if key.kind == kind {
			blocks = blocks.Union(set)
		}
	}
	return blocks
}

// lagging returns the blocks that lack the rows of any contract or account.
func (b *backlog) lagging() indexer.Ranges { return b.all(toFetch).Union(b.all(toDecode)) }

// owe notes that blocks lack the rows of a contract or an account. Those in held can be decoded
// from the stored rows, and the others must be fetched again.
func (b *backlog) owe(name string, blocks, held indexer.Ranges) {
	fetch, decode := rangeKey{toFetch, name}, rangeKey{toDecode, name}
	b.sets[fetch] = b.sets[fetch].Union(blocks.Subtract(held))
	b.sets[decode] = b.sets[decode].Union(blocks).Subtract(b.sets[fetch])
}

// settle notes that blocks now have the rows of a name.
func (b *backlog) settle(name string, blocks indexer.Ranges) {
	for _, key := range []rangeKey{{toFetch, name}, {toDecode, name}} {
		b.sets[key] = b.sets[key].Subtract(blocks)
	}
}

// settleAll notes that blocks have just been stored for the whole project.
func (b *backlog) settleAll(blocks indexer.Ranges) {
	for key, set := range b.sets {
		if key != seenKey && key != surplusKey {
			b.sets[key] = set.Subtract(blocks)
		}
	}
	b.sets[seenKey] = b.seen().Union(blocks)
}

// distrustAfter notes that the blocks from a child's first one on were stored without it.
func (b *backlog) distrustAfter(layout rows.Layout, children []scope.Child) {
	first := map[int]uint64{}
	for _, child := range slices.Backward(children) { // they come in ascending blocks
		first[child.Contract] = child.Block
	}
	for i, number := range first {
		c := &layout.Project.Contracts[i]
		var held indexer.Ranges
		if !layout.IsNarrow() && canDecode(layout, c) {
			held = b.seen()
		}
		b.owe(c.Name, b.seen().Intersect(onward(number)), held)
	}
}

// canDecode reports whether the layout has the tables that a contract's are decoded from.
func canDecode(layout rows.Layout, c *scope.Contract) bool {
	return layout.Keeps(rows.Logs) && (!c.HasCalls() || layout.Keeps(rows.Transactions))
}

// announced returns the blocks in which all announcements of a factory's children have been read.
func (b *backlog) announced(project *scope.Spec, child *scope.Contract) indexer.Ranges {
	return b.complete(project, project.Contract(child.Factory.Contract)).Subtract(b.sets[rangeKey{toRead, child.Name}])
}

// complete returns the blocks that were stored with all of a contract's rows. Any earlier
// block may announce a child, so for children it ends at the first block whose announcements
// are not known.
func (b *backlog) complete(project *scope.Spec, c *scope.Contract) indexer.Ranges {
	first := project.First(c)
	done := b.seen().Intersect(onward(first)).Subtract(b.lag(c.Name))
	if c.Factory == nil {
		return done
	}
	read := b.announced(project, c)
	if !read.Contains(first) {
		return nil
	}
	return done.Intersect(read[:1])
}

// start returns the first block that the project needs and that has never been stored.
func (b *backlog) start(project *scope.Spec) uint64 {
	first := uint64(math.MaxInt64)
	for _, c := range project.Contracts {
		first = min(first, c.From)
	}
	for _, a := range project.Accounts {
		first = min(first, a.From)
	}
	return onward(first).Subtract(b.seen())[0].First
}
