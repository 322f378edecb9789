package sqlstore

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/scope"
	"github.com/hlevm/hlevm/internal/codec/term"
)

// Backlog implements indexer.ProjectStore.
func (s *Store) Backlog(ctx context.Context) (out indexer.Backlog, err error) {
	layout := s.known.Load().deriver.Layout
	project := layout.Project
	if project == nil {
		return out, nil
	}
	err = s.write(ctx, func(conn *sql.Conn) error {
		b, err := readBacklog(ctx, conn)
		if err != nil {
			return err
		}
		if out = (indexer.Backlog{}); len(project.Contracts)+len(project.Accounts) > 0 {
			out.Start = b.start(project)
			out.Latest, out.LatestFrom = latest(project)
		}
		out.Refetches = slices.ContainsFunc(project.Contracts, func(c scope.Contract) bool {
			return c.Factory != nil && (layout.IsNarrow() || !canDecode(layout, &c))
		})
		if out.Refetches {
			if out.Children, err = countChildren(ctx, conn, project); err != nil {
				return err
			}
		}
		if out.Fetch, err = b.fetchable(ctx, conn, layout); err != nil || len(b.all(toDecode)) == 0 {
			return err
		}
		stored, err := Coverage(ctx, conn, block.NoSystemTxs)
		out.Decode = b.all(toDecode).Intersect(stored)
		return err
	})
	return out, err
}

// latest returns the contract or the account that starts last, and its first block.
func latest(project *scope.Spec) (name string, from uint64) {
	for _, c := range project.Contracts {
		if c.From > from {
			name, from = c.Name, c.From
		}
	}
	for _, a := range project.Accounts {
		if a.From > from {
			name, from = a.Name(), a.From
		}
	}
	return name, from
}

// DecodeStored implements indexer.ProjectStore. Each step commits with its part of the
// backlog, so an interrupt loses only that step.
func (s *Store) DecodeStored(ctx context.Context, blocks indexer.Ranges) error {
	var reported time.Time
	for more := s.known.Load().deriver.Scope != nil; more; {
		err := s.writeAlone(ctx, func(c *commit) error {
			b, err := readBacklog(ctx, c.conn)
			if err != nil {
				return err
			}
			stored, err := Coverage(ctx, c.conn, block.NoSystemTxs)
			if err != nil {
				return err
			}
			left := b.all(toDecode).Intersect(stored).Intersect(blocks)
			if more = len(left) > 0; !more {
				return nil
			}
			if time.Since(reported) >= progressInterval {
				s.log.Info(fmt.Sprintf("decoding the project's contracts from stored rows: %s blocks to go", term.Count(left.Count())))
				reported = time.Now()
			}
			return c.decodeStep(ctx, b, left[0])
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// decodeStep decodes the first blocks of a span, for the contracts that lack its very first.
func (c *commit) decodeStep(ctx context.Context, b *backlog, span indexer.Range) error {
	layout := c.deriver.Layout
	span.Last = min(span.Last, span.First+migrationBlocks-1)
	var contracts []int
	for i, contract := range layout.Project.Contracts {
		switch lacking := b.sets[rangeKey{toDecode, contract.Name}].Intersect(indexer.Ranges{span}); {
		case lacking.Contains(span.First):
			contracts, span.Last = append(contracts, i), lacking[0].Last
		case len(lacking) > 0:
			span.Last = lacking[0].First - 1
		}
	}
	if len(contracts) == 0 {
		return fmt.Errorf("project_ranges has block %d for a contract that the project does not have", span.First)
	}
	for piece, err := range Pieces(ctx, c.conn, indexer.Ranges{span}, 500) {
		if err != nil {
			return err
		}
		added, err := c.decodePiece(ctx, contracts, piece)
		if err != nil {
			return err
		}
		b.distrustAfter(layout, added)
		for _, i := range contracts { // what must be fetched for a new child stays in the backlog
			key := rangeKey{toDecode, layout.Project.Contracts[i].Name}
			b.sets[key] = b.sets[key].Subtract(indexer.Ranges{piece})
		}
	}
	if err := b.save(ctx, c.conn); err != nil {
		return err
	}
	return c.counts.save(ctx, c.conn)
}

// decodePiece replaces the rows that some contracts have in a span, and returns the new children.
func (c *commit) decodePiece(ctx context.Context, contracts []int, span indexer.Range) ([]scope.Child, error) {
	d, from := c.deriver, []*rows.Table{rows.Logs}
	if slices.ContainsFunc(contracts, func(i int) bool { return d.Scope.Contracts[i].HasCalls() }) {
		from = append(from, rows.Transactions)
	}
	stored, err := ReadStored(ctx, c.conn, from, span)
	if err != nil {
		return nil, err
	}
	activities := make([]*rows.Activity, len(stored))
	var addresses []common.Address
	for i, tables := range stored {
		number := span.First + uint64(i)
		tables = append(tables, rows.Rows{})
		if activities[i], err = rows.RebuildActivity(number, tables[0], tables[1]); err != nil {
			return nil, fmt.Errorf("block %d: %w (hlevm verify tells more)", number, err)
		}
		addresses = append(addresses, activities[i].Addresses()...)
	}
	known, err := Children(ctx, c.conn, d.Scope, addresses)
	if err != nil {
		return nil, err
	}
	var announced []scope.Child
	for i, a := range activities {
		announced = append(announced, d.Scope.Announce(known, a.Number, a.Logs())...)
		stored[i] = d.DeriveContracts(a, known, contracts)
	}
	ctx = context.WithoutCancel(ctx)
	for _, t := range d.ProjectTables() {
		if !slices.Contains(contracts, t.Contract) {
			continue
		}
		if err := c.empty(ctx, d, t.Table, span); err != nil {
			return nil, err
		}
	}
	for position, t := range d.Tables() {
		batch := make([]rows.Rows, len(stored))
		for i := range stored {
			batch[i] = stored[i][position]
		}
		if err := c.insertRows(ctx, t, batch); err != nil {
			return nil, err
		}
	}
	return c.saveChildren(ctx, announced)
}

// empty deletes a span's rows from one of a deriver's tables of events or calls, with those
// that did not fit it.
func (c *commit) empty(ctx context.Context, d *rows.Deriver, t *rows.Table, span indexer.Range) error {
	for undecoded, column := range map[*rows.Table]string{rows.UndecodedLogs: "event_table", rows.UndecodedCalls: "call_table"} {
		if !slices.Contains(d.Tables(), undecoded) {
			continue
		}
		if err := c.deleteWhere(ctx, undecoded, `block_number BETWEEN $1 AND $2 AND `+column+` = $3`, span.First, span.Last, t.Name); err != nil {
			return err
		}
	}
	return c.delete(ctx, []*rows.Table{t}, span)
}
