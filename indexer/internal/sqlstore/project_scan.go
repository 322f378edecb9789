package sqlstore

import (
	"context"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/scope"
	"github.com/hlevm/hlevm/internal/codec/term"
)

// scanChildren is the most children that a scan of logs asks for by their addresses.
// Tests lower it.
var scanChildren int64 = 10_000

// projectScan is what the last queries of a scan asked for.
type projectScan struct {
	revision string
	// contracts is nil if they asked for the whole project.
	contracts []string
	// children is how many there were then, or -1 if the queries do not depend on them.
	children int64
}

func countChildren(ctx context.Context, q Querier, project *scope.Spec) (n int64, err error) {
	counts, _, err := Counts(ctx, q)
	for _, c := range project.Contracts {
		n += counts[childrenCount(c.Name)]
	}
	return n, err
}

// QueriesFor implements indexer.ProjectStore.
func (s *Store) QueriesFor(ctx context.Context, span indexer.Range) (queries []indexer.LogQuery, err error) {
	if s.scanned = nil; s.known.Load().deriver.Scope == nil {
		return s.LogQueries()
	}
	err = s.writeBlocks(ctx, nil, func(c *commit) error {
		if queries, err = c.deriver.LogQueries(); err != nil {
			return err
		}
		own, asked, err := c.projectQueries(ctx, span)
		if asked.contracts != nil {
			queries = nil
		}
		queries, s.scanned = append(queries, own...), &asked
		return err
	})
	return queries, err
}

// projectQueries asks, in blocks that are stored, only for the contracts that lack them.
func (c *commit) projectQueries(ctx context.Context, span indexer.Range) (queries []indexer.LogQuery, asked projectScan, err error) {
	project := c.deriver.Layout.Project
	asked.revision = c.revision
	if asked.children, err = countChildren(ctx, c.conn, project); err != nil {
		return nil, asked, err
	}
	contracts, byAddress := project.Contracts, asked.children <= scanChildren
	if byAddress {
		b, err := readBacklog(ctx, c.conn)
		if err != nil {
			return nil, asked, err
		}
		// A pruned block may be in the backlog too, but it lacks the rows of every contract.
		stored, err := runs(0).touching(ctx, c.conn, span)
		if err != nil {
			return nil, asked, err
		}
		if len(indexer.Ranges{span}.Subtract(b.all(toFetch).Intersect(stored))) == 0 {
			contracts = slices.DeleteFunc(slices.Clone(contracts), func(c scope.Contract) bool { return !b.lag(c.Name).Overlaps(span) })
			for _, contract := range contracts {
				asked.contracts = append(asked.contracts, contract.Name)
			}
		}
	} else if query, ok := c.deriver.TopicQuery(); ok {
		queries, asked.children = append(queries, query), -1
	} else {
		return nil, asked, fmt.Errorf("--scan logs names at most %s children of factories, and there are %s: leave out --scan, or keep only events with tables = []",
			term.Count(scanChildren), term.Count(asked.children))
	}
	var addresses []common.Address
	for _, contract := range contracts {
		if addresses = append(addresses, contract.Addresses...); contract.Factory == nil {
			continue
		}
		// A contract that is new to the project also needs the logs that announce its children.
		for _, name := range []string{contract.Name, contract.Factory.Contract} {
			addresses = append(addresses, project.Contract(name).Addresses...)
			if !byAddress {
				continue
			}
			children, err := Column[common.Address](ctx, c.conn, `SELECT address FROM factory_children WHERE contract = $1`, name)
			if err != nil {
				return nil, asked, err
			}
			addresses = append(addresses, children...)
		}
	}
	slices.SortFunc(addresses, common.Address.Cmp)
	return append(queries, c.deriver.AddressQueries(slices.Compact(addresses))...), asked, nil
}

// skipForProject covers blocks in which a scan found nothing, for the contracts that it asked
// for. It is indexer.ErrStale if there are children by now that the scan did not name.
func (c *commit) skipForProject(ctx context.Context, blocks indexer.Ranges) error {
	project, asked := c.deriver.Layout.Project, c.scanned
	if project == nil {
		return nil
	}
	children, err := countChildren(ctx, c.conn, project)
	if err != nil {
		return err
	}
	if asked == nil || asked.revision != c.revision || asked.children >= 0 && asked.children != children {
		return indexer.ErrStale
	}
	b, err := readBacklog(ctx, c.conn)
	if err != nil {
		return err
	}
	scanned := b.sets[scannedKey].Union(blocks.Intersect(b.all(toFetch)).Span())
	if asked.contracts == nil {
		b.settleAll(blocks)
	}
	b.sets[scannedKey] = scanned
	for _, name := range asked.contracts {
		b.settle(name, blocks)
	}
	return b.save(ctx, c.conn)
}
