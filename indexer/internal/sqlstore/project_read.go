package sqlstore

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/scope"
)

// Part is sqldb.ProjectPart.
type Part struct {
	Name, Kind, Factory string
	From                uint64
	Addresses           int64
	Coverage, Lacking   indexer.Ranges
	Needs, Frozen       indexer.Ranges
}

// Parts returns the coverage of each of a project's contracts and accounts.
func Parts(ctx context.Context, q Querier, layout rows.Layout) (parts []Part, err error) {
	project := layout.Project
	if project == nil {
		return nil, nil
	}
	b, err := readBacklog(ctx, q)
	if err != nil {
		return nil, err
	}
	stored, err := Coverage(ctx, q, block.NoSystemTxs)
	if err != nil {
		return nil, err
	}
	frozen, err := b.frozen(ctx, q, layout)
	if err != nil {
		return nil, err
	}
	counts, _, err := Counts(ctx, q)
	add := func(p Part, complete indexer.Ranges) *Part {
		wanted := stored.Intersect(onward(p.From))
		p.Coverage = append(indexer.Ranges{}, wanted.Intersect(complete)...)
		p.Lacking = append(indexer.Ranges{}, wanted.Subtract(complete)...)
		p.Frozen = p.Lacking.Intersect(frozen)
		parts = append(parts, p)
		return &parts[len(parts)-1]
	}
	for i := range project.Contracts {
		c := &project.Contracts[i]
		p := add(Part{Name: c.Name, Kind: "contract", From: c.From, Addresses: int64(len(c.Addresses))}, b.complete(project, c))
		if c.Factory == nil {
			continue
		}
		p.Factory, p.Addresses = c.Factory.Contract, counts[childrenCount(c.Name)]
		if len(p.Lacking) > 0 {
			p.Needs = indexer.Between(project.First(c), p.Lacking.Span()[0].Last).Subtract(b.announced(project, c)).Subtract(stored)
			p.Frozen = p.Frozen.Union(p.Needs.Intersect(frozen))
		}
	}
	for _, a := range project.Accounts {
		add(Part{Name: a.Name(), Kind: "account", From: a.From, Addresses: 1}, b.seen().Subtract(b.lag(a.Name())))
	}
	return parts, err
}

// Shortfall says which rows the part lacks and what mends that, or returns "".
func (p Part) Shortfall() string {
	switch {
	case len(p.Lacking) == 0:
		return ""
	case len(p.Frozen) > 0:
		return fmt.Sprintf("%s may lack rows in blocks %s, and blocks %s cannot be fetched for it, since they were pruned before the project grew and %s: start %s after them, or index into another --db",
			p.Name, p.Lacking, p.Frozen, whyFrozen, cmp.Or(p.Factory, p.Name))
	case len(p.Needs) > 0:
		return fmt.Sprintf("%s may lack rows in blocks %s, since %s may have announced more of it in blocks %s, which are not indexed: index those too, or start %[3]s later",
			p.Name, p.Lacking, p.Factory, p.Needs)
	}
	return fmt.Sprintf("%s lacks rows in blocks %s: hlevm index fills them in", p.Name, p.Lacking)
}

// ProjectCaveat returns the Shortfall of the first part that has one, and counts the others.
func ProjectCaveat(ctx context.Context, q Querier) (caveat string, err error) {
	layout, err := storedLayout(ctx, q)
	if err != nil {
		return "", err
	}
	parts, err := Parts(ctx, q, layout)
	others := 0
	for _, p := range parts {
		if caveat == "" {
			caveat = p.Shortfall()
		} else if len(p.Lacking) > 0 {
			others++
		}
	}
	if others > 0 {
		caveat += fmt.Sprintf(" (hlevm status lists %d more)", others)
	}
	return caveat, err
}

// finishProject decodes what is left of the backlog, and warns of what is still lacking.
func (s *Store) finishProject(ctx context.Context) error {
	if s.known.Load().deriver.Scope == nil {
		return nil
	}
	if err := s.DecodeStored(ctx, onward(0)); err != nil {
		return err
	}
	return s.write(ctx, func(conn *sql.Conn) error {
		caveat, err := ProjectCaveat(ctx, conn)
		if caveat != "" {
			s.log.Warn(caveat)
		}
		return err
	})
}

// Kept tells whose rows an index has, in one snapshot.
type Kept struct {
	layout rows.Layout
	// These two are nil unless a project narrows the index.
	scope   *scope.Scope
	backlog *backlog
}

// ReadKept returns the Kept of an index that has a layout.
func ReadKept(ctx context.Context, q Querier, layout rows.Layout) (k Kept, err error) {
	if k.layout = layout; layout.Project == nil || !layout.IsNarrow() {
		return k, nil
	}
	if k.scope, err = scope.New(layout.Project); err == nil {
		k.backlog, err = readBacklog(ctx, q)
	}
	return k, err
}

// Blocks returns, for each of some contracts, the blocks that were stored with all of its
// rows in the tables that the layout keeps. They may include blocks that are not stored.
func (k Kept) Blocks(ctx context.Context, q Querier, addresses ...common.Address) (map[common.Address]indexer.Ranges, error) {
	known, err := Children(ctx, q, k.scope, addresses)
	blocks := map[common.Address]indexer.Ranges{}
	for _, address := range addresses {
		if !k.layout.IsNarrow() || hasAddress(k.layout.Filter.Addresses, address) {
			blocks[address] = onward(0)
		}
		for i, first := range k.scope.Starts(known, address) {
			held := k.backlog.seen().Intersect(onward(first)).Subtract(k.backlog.sets[rangeKey{toFetch, k.scope.Contracts[i].Name}])
			blocks[address] = blocks[address].Union(held)
		}
	}
	return blocks, err
}

// Lagging returns the blocks that lack the rows of some part of a project, which may be nil.
func Lagging(ctx context.Context, q Querier, project *scope.Spec) (indexer.Ranges, error) {
	if project == nil {
		return nil, nil
	}
	b, err := readBacklog(ctx, q)
	return b.lagging(), err
}
