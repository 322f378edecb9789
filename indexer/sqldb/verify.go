package sqldb

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/rules/nonces"
)

const (
	verifyPiece = 100 // blocks read in one snapshot
	mostListed  = 100 // failures and jumps that a report lists
)

// Report is the outcome of Verify.
type Report struct {
	Blocks uint64 `json:"blocks"`
	// HeadersOnly is true for a filtered index, whose blocks cannot be rebuilt:
	// only each block's hash and its parent's were checked.
	HeadersOnly bool `json:"headersOnly"`
	// Passed counts the further blocks that have no row, because a scan by bloom found nothing in
	// them. Their Links were checked against the blocks and links beside them.
	Passed uint64 `json:"passed,omitempty"`
	Links  uint64 `json:"links,omitempty"`
	// Unproved counts those of the Passed whose headers were not tested for all of the project.
	Unproved uint64 `json:"unproved,omitempty"`
	// Skipped counts those that rest on a provider's word, and of which nothing can be checked.
	Skipped uint64 `json:"skipped,omitempty"`
	// Failed counts the failures, of which Failures lists the first hundred.
	Failed   uint64    `json:"failed"`
	Failures []Failure `json:"failures"`
	// Jumped counts the jumps, of which NonceJumps lists the first hundred.
	Jumped     uint64      `json:"jumped"`
	NonceJumps []NonceJump `json:"nonceJumps"`
	// Uncorrected counts the blocks that verify only with the corrections of a
	// migration that has yet to run. Their stored rows are wrong or incomplete.
	Uncorrected uint64 `json:"uncorrected"`
	// Tokens counts the tokens whose balances were checked against their transfers, which a
	// filtered index allows too. WrongTokens counts those that differ, and TokenFailures
	// lists the first hundred.
	Tokens        int            `json:"tokens"`
	WrongTokens   int            `json:"wrongTokens"`
	TokenFailures []TokenFailure `json:"tokenFailures"`
}

// Failure is a block whose rows are not what the chain had.
type Failure struct {
	Block uint64 `json:"block"`
	Cause string `json:"cause"`
}

func (r *Report) fail(number uint64, err error) {
	if r.Failed++; len(r.Failures) < mostListed {
		r.Failures = append(r.Failures, Failure{number, err.Error()})
	}
}

// checked is the result of checking one block. It keeps what is needed to check
// the blocks after it.
type checked struct {
	indexer.Link
	err    error
	block  *block.Block // without its user transactions
	nonces nonces.Block
	// uncorrected is true if a migration has yet to change the block's rows.
	uncorrected bool
}

// Verify rebuilds every stored block from the database alone, verifies it as it
// was when indexed, derives its rows again and compares them with the stored
// ones. Traces, which no block gives, are checked against their checksums. Bad rows are in
// the report; the error is for a database that cannot be read. progress may be nil.
func (r *Reader) Verify(ctx context.Context, progress func(done, total uint64)) (Report, error) {
	report := Report{Failures: []Failure{}, NonceJumps: []NonceJump{}}
	var coverage indexer.Ranges
	var deriver *rows.Deriver
	err := r.db.Read(ctx, func(q sqlstore.Querier) (err error) {
		if coverage, err = sqlstore.Coverage(ctx, q, block.NoSystemTxs); err != nil {
			return err
		}
		skipped, err := sqlstore.Skipped(ctx, q)
		if err != nil {
			return err
		}
		passed, err := checkLinks(ctx, q, coverage, skipped, &report)
		if err != nil {
			return err
		}
		coverage, report.Skipped = coverage.Subtract(skipped).Subtract(passed), skipped.Count()
		if deriver, err = r.db.Deriver(ctx, q); err != nil {
			return err
		}
		unproved, err := sqlstore.Unproved(ctx, q, deriver.Layout)
		if report.Unproved = unproved.Intersect(passed).Count(); err != nil {
			return err
		}
		report.HeadersOnly = !deriver.Layout.HasWholeBlocks()
		if err := r.auditBalances(ctx, q, &report); err != nil {
			return err
		}
		if err := r.findUnbacked(ctx, q, deriver.Layout, &report); err != nil {
			return err
		}
		return findStrays(ctx, q, deriver.Tables(), coverage, &report)
	})
	if err != nil {
		return report, err
	}

	whole := ctx // the workers' context ends with them
	workers, ctx := errgroup.WithContext(ctx)
	ordered := make(chan chan []checked, runtime.GOMAXPROCS(0))
	workers.Go(func() error {
		defer close(ordered)
		for span, err := range r.db.Pieces(ctx, coverage, verifyPiece) {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			result := make(chan []checked, 1)
			ordered <- result
			workers.Go(func() error {
				blocks, err := r.checkPiece(ctx, deriver, span)
				result <- blocks
				return err
			})
		}
		return nil
	})

	var previous checked
	tracker := nonces.Tracker{}
	for result := range ordered {
		for _, c := range <-result {
			if c.err == nil && previous.err == nil && previous.Number != 0 {
				c.err = c.Check(previous.Link)
			}
			if report.Blocks++; c.err != nil {
				report.fail(c.Number, c.err)
			} else if c.uncorrected {
				report.Uncorrected++
			}
			followNonces(tracker, c, previous.Number, &report)
			previous = c
		}
		if progress != nil {
			progress(report.Blocks, coverage.Count())
		}
	}
	if err := workers.Wait(); err != nil {
		return report, err
	}
	err = r.auditPeriods(whole, &report)
	return report, err
}

// findStrays reports rows of blocks that the coverage does not have.
func findStrays(ctx context.Context, q sqlstore.Querier, tables []*rows.Table, coverage indexer.Ranges, report *Report) error {
	for _, gap := range indexer.Between(0, math.MaxInt64).Subtract(coverage) {
		for _, t := range tables {
			var number sql.Null[uint64]
			query := fmt.Sprintf(`SELECT min(%[1]s) FROM %[2]s WHERE %[1]s BETWEEN $1 AND $2`, t.BlockColumn(), rows.Quote(t.Name))
			if err := q.QueryRowContext(ctx, query, gap.First, gap.Last).Scan(&number); err != nil {
				return err
			}
			if number.Valid {
				report.fail(number.V, fmt.Errorf("it has rows in %s, but is not in the coverage", t.Name))
				break
			}
		}
	}
	return nil
}

// checkPiece checks some blocks. A writer may have learnt new tokens since deriver
// was read, so a piece that fails is checked again with the tokens that its
// own snapshot has.
func (r *Reader) checkPiece(ctx context.Context, deriver *rows.Deriver, span indexer.Range) ([]checked, error) {
	blocks, err := r.checkWith(ctx, deriver, span)
	if slices.ContainsFunc(blocks, func(c checked) bool { return c.err != nil }) {
		return r.checkWith(ctx, nil, span)
	}
	return blocks, err
}

func (r *Reader) checkWith(ctx context.Context, deriver *rows.Deriver, span indexer.Range) ([]checked, error) {
	var stored sqlstore.Blocks
	var project projectState
	var pruned indexer.Ranges
	var damagedTraces map[uint64]error
	err := r.db.Read(ctx, func(q sqlstore.Querier) (err error) {
		if deriver == nil {
			if deriver, err = r.db.Deriver(ctx, q); err != nil {
				return err
			}
		}
		tables := deriver.Tables()
		if !deriver.Layout.HasWholeBlocks() {
			tables = tables[:1]
		}
		if pruned, err = sqlstore.Pruned(ctx, q); err != nil {
			return err
		}
		if stored, err = r.db.ReadCorrected(ctx, q, tables, span); err != nil {
			return err
		}
		if damagedTraces, err = sqlstore.CheckTraces(ctx, q, deriver.Layout, span); err != nil {
			return err
		}
		project, err = readProjectState(ctx, q, deriver, span, stored.Rows)
		return err
	})
	if err != nil {
		return nil, err
	}
	blocks, links := make([]checked, len(stored.Rows)), rules.NewLinks(r.db.Network, nil)
	for i := range blocks {
		c := &blocks[i]
		c.Number = span.First + uint64(i)
		c.uncorrected = stored.Changed.Contains(c.Number)
		if c.block, c.err = r.checkBlock(deriver, stored.Rows[i], project); c.err == nil {
			c.err = damagedTraces[c.Number]
			c.nonces = nonces.Of(r.db.Network, c.block, links)
			c.Hash, c.Parent, c.block.Txs = c.block.Hash, c.block.Header.ParentHash, nil
		}
	}
	// A prune may have taken blocks since Verify read the coverage.
	return slices.DeleteFunc(blocks, func(c checked) bool { return pruned.Contains(c.Number) }), nil
}

func (r *Reader) checkBlock(deriver *rows.Deriver, stored []rows.Rows, project projectState) (*block.Block, error) {
	if !deriver.Layout.HasWholeBlocks() {
		b, err := rows.RebuildHeader(stored[0])
		if err != nil {
			return nil, err
		}
		return b, b.VerifyHeader()
	}
	b, err := rows.Rebuild(deriver.Tables(), stored, r.db.Network.ChainID)
	if err != nil {
		return nil, err
	}
	if err := b.Verify(r.db.Network); err != nil {
		return nil, err
	}
	if err := project.checkChildren(deriver, b); err != nil {
		return nil, err
	}
	derived, err := deriver.DeriveWith(b, project.children)
	if err != nil {
		return nil, err
	}
	for i, t := range deriver.Tables() {
		if project.isDue(deriver, t, b.Number()) || rows.IsTraceTable(t.Name) {
			continue
		}
		own := stored[i]
		if t == rows.BridgeTransfers {
			if own, err = deriver.WithoutLedger(own); err != nil {
				return nil, err
			}
		}
		if err := rows.Compare(t, own, derived.Tables[i]); err != nil {
			return nil, err
		}
	}
	return b, nil
}
