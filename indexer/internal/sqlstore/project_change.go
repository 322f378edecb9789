package sqlstore

import (
	"context"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/scope"
)

// projectChange takes an index that has blocks from one project to another. It only drops
// and makes tables, and notes in the backlog which blocks lack what is new.
type projectChange struct {
	*opening
	old     *rows.Deriver
	backlog *backlog
	// held has, for each of the old contracts, the blocks whose stored logs include all of its own.
	held map[string]indexer.Ranges
	// reset says why all of an old contract's rows go, if they do.
	reset map[string]string
	// scanned is true if a scan of logs has covered blocks, which may then lack calls.
	scanned bool
}

// changeTables gives an index that has blocks the tables of its new layout. It is a
// *indexer.DropError if that drops any but those that were agreed to.
func (o *opening) changeTables(ctx context.Context, old *rows.Deriver, agreed []string) (err error) {
	p := &projectChange{opening: o, old: old, held: map[string]indexer.Ranges{}, reset: map[string]string{}}
	if o.deriver.Scope == nil {
		return p.replaceTables(ctx, nil)
	}
	if p.backlog, err = readBacklog(ctx, o.conn); err != nil {
		return err
	}
	gone, err := Pruned(ctx, o.conn)
	if err != nil {
		return err
	}
	p.backlog.sets[seenKey] = p.backlog.seen().Union(o.stored).Union(gone)
	if p.scanned, err = wasScanned(ctx, o.conn); err != nil {
		return err
	}
	if old.Layout.Project == nil && !o.deriver.Layout.IsNarrow() {
		o.log.Info("the database has every contract's rows, and goes on keeping them beside the project's tables")
	}
	p.compare()
	drops, err := p.drops(ctx)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(drops, func(d indexer.Drop) bool { return !slices.Contains(agreed, d.Name) }) {
		return &indexer.DropError{Drops: drops}
	}
	if err := p.replaceTables(ctx, drops); err != nil {
		return err
	}
	p.noteSurplus()
	p.oweContracts()
	p.oweAccounts()
	return p.backlog.save(ctx, o.conn)
}

func wasScanned(ctx context.Context, q Querier) (scanned bool, err error) {
	err = q.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM settings WHERE name IN ($1, $2)) OR EXISTS (SELECT 1 FROM `+skipped.from()+` true)`,
		scanBlindSetting, scanShownSetting).Scan(&scanned)
	return scanned, err
}

func (p *projectChange) oldContracts() []scope.Contract {
	if p.old.Layout.Project == nil {
		return nil
	}
	return p.old.Layout.Project.Contracts
}

// compare finds the old contracts that have rows which the new project would not give them.
func (p *projectChange) compare() {
	for _, was := range p.oldContracts() { // each comes after its factory
		p.held[was.Name] = p.backlog.seen().Intersect(onward(was.From)).Subtract(p.backlog.sets[rangeKey{toFetch, was.Name}])
		now := p.deriver.Layout.Project.Contract(was.Name)
		switch {
		case now == nil:
			p.reset[was.Name] = "the project no longer has the contract " + was.Name
		case !was.Factory.SameAs(now.Factory):
			p.reset[was.Name] = "the factory of " + was.Name + " has changed"
		case !isSubset(was.Addresses, now.Addresses):
			p.reset[was.Name] = "an address of " + was.Name + " is gone"
		case now.From > was.From:
			p.reset[was.Name] = fmt.Sprintf("%s now starts later, at block %d", was.Name, now.From)
		case was.Factory != nil:
			p.reset[was.Name] = p.reset[was.Factory.Contract]
		}
	}
}

// isSubset takes sorted lists.
func isSubset(some, all []common.Address) bool {
	return !slices.ContainsFunc(some, func(a common.Address) bool { return !hasAddress(all, a) })
}

func hasAddress(sorted []common.Address, a common.Address) bool {
	_, found := slices.BinarySearchFunc(sorted, a, common.Address.Cmp)
	return found
}

// fate says why one of an old contract's tables must go, or returns "".
func (p *projectChange) fate(contract string, t scope.Table) string {
	if reason := p.reset[contract]; reason != "" {
		return reason
	}
	tables := p.deriver.Layout.Project.Contract(contract).Tables
	switch i := slices.IndexFunc(tables, func(now scope.Table) bool { return now.Name == t.Name }); {
	case i < 0:
		return fmt.Sprintf("%s no longer keeps %s", contract, t.Definition.Name)
	case tables[i].Definition.Identity() != t.Definition.Identity():
		return fmt.Sprintf("the ABI of %s now has other parameters for %s", contract, t.Definition.Name)
	}
	return ""
}

func (p *projectChange) drops(ctx context.Context) (drops []indexer.Drop, err error) {
	counts, _, err := Counts(ctx, p.conn)
	for _, was := range p.oldContracts() {
		for _, t := range was.Tables {
			if reason := p.fate(was.Name, t); reason != "" {
				drops = append(drops, indexer.Drop{Name: t.Name, Rows: counts[t.Name], Reason: reason})
			}
		}
		if name := childrenCount(was.Name); was.Factory != nil && p.reset[was.Name] != "" {
			drops = append(drops, indexer.Drop{Name: name, Rows: counts[name], Reason: p.reset[was.Name]})
		}
	}
	return drops, err
}

func (p *projectChange) replaceTables(ctx context.Context, drops []indexer.Drop) error {
	isDropped := func(name string) bool {
		return slices.ContainsFunc(drops, func(d indexer.Drop) bool { return d.Name == name })
	}
	for _, was := range p.oldContracts() {
		if name := childrenCount(was.Name); isDropped(name) {
			if _, err := p.conn.ExecContext(ctx, `DELETE FROM factory_children WHERE contract = $1`, was.Name); err != nil {
				return err
			}
			if err := p.forgetCount(ctx, name); err != nil {
				return err
			}
		}
	}
	var kept []string
	for _, t := range p.old.Tables() { // those of undecoded rows come after the ones that they are for
		if !isDropped(t.Name) && slices.ContainsFunc(p.deriver.Tables(), hasName(t.Name)) {
			kept = append(kept, t.Name)
			continue
		}
		if err := p.empty(ctx, p.old, t, everyBlock); err != nil {
			return err
		}
		if err := execAll(ctx, p.conn, dropTable(t)...); err != nil {
			return err
		}
	}
	for _, t := range p.deriver.Tables() {
		if !slices.Contains(kept, t.Name) {
			if err := execAll(ctx, p.conn, createWithView(p.dialect, t)...); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *projectChange) forgetCount(ctx context.Context, name string) error {
	_, err := p.conn.ExecContext(ctx, `DELETE FROM row_counts WHERE name = $1`, name)
	return err
}

// noteSurplus notes the blocks that may have transfers which the new project would not give them.
func (p *projectChange) noteSurplus() {
	old, layout, b := p.old.Layout.Project, p.deriver.Layout, p.backlog
	if old == nil || !layout.IsNarrow() || !layout.KeepsBalances() {
		return
	}
	note := func(name string, blocks indexer.Ranges) {
		b.sets[surplusKey] = b.sets[surplusKey].Union(b.seen().Intersect(blocks).Subtract(b.sets[rangeKey{toFetch, name}]))
	}
	for _, was := range old.Contracts {
		if p.reset[was.Name] != "" {
			note(was.Name, onward(was.From))
		}
	}
	for _, was := range old.Accounts {
		dropped := onward(was.From)
		for _, now := range layout.Project.Accounts {
			if now.Name() == was.Name() {
				dropped = dropped.Subtract(onward(now.From))
			}
		}
		note(was.Name(), dropped)
	}
}

func (p *projectChange) oweContracts() {
	project, b := p.deriver.Layout.Project, p.backlog
	for name, reason := range p.reset {
		if reason != "" {
			b.settle(name, onward(0))
		}
	}
	for i := range project.Contracts {
		now := &project.Contracts[i]
		was := p.old.Layout.Project.Contract(now.Name)
		if p.reset[now.Name] != "" {
			was = nil
		}
		lacking := b.seen().Intersect(onward(project.First(now)))
		if was != nil && len(now.Addresses) == len(was.Addresses) {
			// The same contracts lack only the blocks before their old start, and the rows of new tables.
			lacking = b.seen().Intersect(indexer.Between(now.From, was.From-1))
			if slices.ContainsFunc(now.Tables, func(t scope.Table) bool { return !p.survives(was, t.Name) }) {
				lacking = lacking.Union(p.stored.Intersect(onward(now.From)))
			}
		}
		b.owe(now.Name, lacking.Union(b.lag(now.Name)), p.suffices(was, now))
		if was == nil && now.Factory != nil {
			b.sets[rangeKey{toRead, now.Name}] = lacking
		}
	}
}

func (p *projectChange) survives(was *scope.Contract, table string) bool {
	return slices.ContainsFunc(was.Tables, func(t scope.Table) bool { return t.Name == table && p.fate(was.Name, t) == "" })
}

// suffices returns the blocks whose stored rows have all that a contract's tables need.
// was is the contract before the change, or nil if it is new.
func (p *projectChange) suffices(was, now *scope.Contract) indexer.Ranges {
	layout, blocks := p.deriver.Layout, p.backlog.seen()
	switch {
	case !canDecode(layout, now), now.HasCalls() && p.scanned:
		return nil
	case !layout.IsNarrow():
		return blocks
	case now.Factory != nil && was == nil:
		return nil
	case now.Factory != nil: // before its own start it has no rows, and its factory's logs are enough
		return p.held[now.Name].Union(blocks.Intersect(indexer.Between(1, now.From-1)))
	}
	for _, address := range now.Addresses {
		if hasAddress(layout.Filter.Addresses, address) {
			continue
		}
		var held indexer.Ranges
		for _, other := range p.oldContracts() {
			if hasAddress(other.Addresses, address) {
				held = held.Union(p.held[other.Name])
			}
		}
		blocks = blocks.Intersect(held)
	}
	return blocks
}

func (p *projectChange) oweAccounts() {
	b, from := p.backlog, map[string]uint64{}
	for _, a := range p.deriver.Layout.Project.Accounts {
		from[a.Name()] = a.From
	}
	done := map[string]indexer.Ranges{}
	if old := p.old.Layout.Project; old != nil {
		for _, a := range old.Accounts {
			done[a.Name()] = onward(a.From).Subtract(b.lag(a.Name()))
			b.settle(a.Name(), onward(0))
		}
	}
	for name, first := range from {
		if p.deriver.Layout.IsNarrow() { // otherwise every account's rows are there
			b.owe(name, b.seen().Intersect(onward(first)).Subtract(done[name]), nil)
		}
	}
}
