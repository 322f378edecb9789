package sqlstore

import (
	"context"
	"database/sql"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"golang.org/x/sync/errgroup"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/scope"
)

// Blocks are prepared in any order, before it is known which children the blocks before
// them announce. So a record keeps its block, and the commit derives it again if a child
// appears in it. Children stay in the database: a commit reads only those of its blocks.

// childrenCount is the name under which row_counts has a contract's children.
func childrenCount(contract string) string { return "children of " + contract }

// Children returns the stored children that have any of some addresses.
func Children(ctx context.Context, q Querier, s *scope.Scope, addresses []common.Address) (scope.Children, error) {
	const perQuery = 256
	known := scope.Children{}
	if !s.HasFactories() {
		return known, nil
	}
	addresses = slices.Compact(slices.SortedFunc(slices.Values(addresses), common.Address.Cmp))
	scan := func(result *sql.Rows, child *scope.Child) error {
		var contract string
		err := result.Scan(&child.Address, &contract, &child.Block, &child.Factory)
		if child.Contract = s.Position(contract); child.Contract >= 0 {
			known.Add(*child)
		}
		return err
	}
	for some := range slices.Chunk(addresses, perQuery) {
		marks, args := make([]string, len(some)), make([]any, len(some))
		for i := range some {
			marks[i], args[i] = fmt.Sprint("$", i+1), some[i][:]
		}
		query := `SELECT address, contract, block_number, factory FROM factory_children WHERE address IN (` + strings.Join(marks, ", ") + `)`
		if _, err := Collect(context.WithoutCancel(ctx), q, scan, query, args...); err != nil {
			return nil, err
		}
	}
	return known, nil
}

// saveChildren stores those of some children that are new or are announced earlier than
// was known, and returns them.
func (c *commit) saveChildren(ctx context.Context, announced []scope.Child) (added []scope.Child, err error) {
	s := c.deriver.Scope
	addresses := make([]common.Address, len(announced))
	for i, child := range announced {
		addresses[i] = child.Address
	}
	stored, err := Children(ctx, c.conn, s, addresses)
	if err != nil {
		return nil, err
	}
	var batch rows.Rows
	for _, child := range announced {
		name, before := s.Contracts[child.Contract].Name, len(stored[child.Address])
		if !stored.Add(child) {
			continue
		}
		if len(stored[child.Address]) > before {
			c.counts[childrenCount(name)]++
		} else if _, err := c.conn.ExecContext(ctx, `DELETE FROM factory_children WHERE address = $1 AND contract = $2`, child.Address[:], name); err != nil {
			return nil, err
		}
		batch.Blob(child.Address[:]).Text(name).Uint(child.Block).Blob(child.Factory[:]).End()
		added = append(added, child)
	}
	if len(added) == 0 {
		return nil, nil
	}
	return added, c.dialect.Insert(context.WithoutCancel(ctx), c.conn, rows.FactoryChildren, []rows.Rows{batch})
}

// followProject returns the rows to store for some records, with those of the factories'
// children. It stores the children that they announce, and sets c.lagging.
func (c *commit) followProject(ctx context.Context, prepared []indexer.Record, records []*rows.Record) ([]*rows.Record, error) {
	s := c.deriver.Scope
	if s == nil {
		return records, nil
	}
	var added []scope.Child
	if s.HasFactories() {
		// Writers go one at a time from here on. So either we see another's child, or the
		// other sees our blocks and notes that they lack it.
		err := c.dialect.Serialize(ctx, c.conn)
		if err != nil {
			return nil, err
		}
		records = slices.Clone(records)
		if added, err = c.deriveChildren(ctx, prepared, records); err != nil {
			return nil, err
		}
		c.announced = added
	}
	b, err := readBacklog(ctx, c.conn)
	if err != nil {
		return nil, err
	}
	b.distrustAfter(c.deriver.Layout, added)
	c.lagging = b.lagging()
	if records, err = c.withoutFrozen(ctx, b, records); err != nil {
		return nil, err
	}
	if err := b.save(ctx, c.conn); err != nil {
		return nil, err
	}
	// The children stay stored even if the commit turns out to have no block to store.
	defer clear(c.counts)
	return records, c.counts.save(ctx, c.conn)
}

// deriveChildren replaces the records in which a child appears, and returns the new children.
func (c *commit) deriveChildren(ctx context.Context, prepared []indexer.Record, records []*rows.Record) ([]scope.Child, error) {
	s := c.deriver.Scope
	addresses := make([][]common.Address, len(prepared))
	for i, p := range prepared {
		if p.(record).block == nil { // the project had no factory when it was prepared
			return nil, indexer.ErrStale
		}
		addresses[i] = scope.Addresses(p.(record).block)
	}
	known, err := Children(ctx, c.conn, s, slices.Concat(addresses...))
	if err != nil {
		return nil, err
	}
	var announced []scope.Child
	for i, p := range prepared {
		announced = append(announced, s.Announce(known, records[i].Number, scope.Logs(p.(record).block))...)
	}
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i, p := range prepared {
		if !slices.ContainsFunc(addresses[i], func(a common.Address) bool { return known[a] != nil }) {
			continue
		}
		workers.Go(func() (err error) {
			b := p.(record).block
			c.deriver.Tokens.FillSenders(b)
			if records[i], err = c.deriver.DeriveWith(b, known); err != nil {
				return fmt.Errorf("block %d: %w", b.Number(), err)
			}
			return nil
		})
	}
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	return c.saveChildren(ctx, announced)
}

// coverProject notes that some blocks are stored for the whole project, and that some others
// lack none of its rows as they stand. It comes after Serialize.
func (c *commit) coverProject(ctx context.Context, blocks, standing indexer.Ranges) error {
	if c.deriver.Scope == nil {
		return nil
	}
	b, err := readBacklog(ctx, c.conn)
	if err != nil {
		return err
	}
	b.settleAll(blocks.Union(standing))
	b.sets[surplusKey] = b.sets[surplusKey].Subtract(blocks)
	return b.save(ctx, c.conn)
}
