package rows

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/scope"
	"github.com/hlevm/hlevm/network"
)

// Layout is which tables and rows an index keeps. Stores save it as JSON.
type Layout struct {
	Filter indexer.Filter `json:"filter"`
	Events []EventSpec    `json:"events,omitempty"`
	// Project is never changed in place. With OnlyProject, the index keeps only what concerns
	// it and the filter's addresses.
	Project     *scope.Spec `json:"project,omitempty"`
	OnlyProject bool        `json:"onlyProject,omitempty"`
	// LeftOut are the tables of events and calls that a filter has not chosen.
	LeftOut []string `json:"leftOut,omitempty"`
	// Traces names the trace tables that the index has.
	Traces []string `json:"traces,omitempty"`

	withoutBalances bool
}

// maxEvents is the number of event tables beyond which a layout takes no new one.
const maxEvents = 1000

// choosable are the tables that a filter can leave out.
var choosable = slices.Concat(Raw[1:], Decoded)

// Keeps reports whether the layout has one of the Raw, Decoded or Traces tables.
func (l Layout) Keeps(t *Table) bool {
	if slices.Contains(Traces, t) {
		return slices.Contains(l.Traces, t.Name)
	}
	if ComesWithBalances(t.Name) {
		return l.KeepsBalances()
	}
	return t == Blocks || len(l.Filter.Tables) == 0 || slices.Contains(l.Filter.Tables, t.Name)
}

// HasWholeBlocks reports whether blocks can be rebuilt, with their receipts.
func (l Layout) HasWholeBlocks() bool {
	return l.Keeps(Transactions) && l.Keeps(Logs) && !l.IsNarrow()
}

// HashTable returns the table that has the hash of each kept transaction.
func (l Layout) HashTable() *Table {
	if l.Keeps(Transactions) {
		return Transactions
	}
	return TransactionHashes
}

// AsOf returns the layout without the tables that came after a schema version.
func (l Layout) AsOf(version int) Layout {
	l.withoutBalances = l.withoutBalances || version < TokenBalances.Since
	var tables []string
	lacksOne := false
	for _, t := range choosable {
		if l.Keeps(t) && t.Since <= version {
			tables = append(tables, t.Name)
		}
		lacksOne = lacksOne || l.Keeps(t) && t.Since > version
	}
	if lacksOne {
		l.Filter.Tables = tables
		if len(tables) == 0 { // an empty list would keep every table
			l.Filter.Tables = []string{Blocks.Name}
		}
	}
	return l
}

// tableNames returns the names that a filter's list can have, once it is normalized.
func (l Layout) tableNames() []string {
	names := []string{Blocks.Name}
	for _, t := range choosable {
		names = append(names, t.Name)
	}
	if l.withoutBalances {
		return names
	}
	return append(names, TokenBalances.Name)
}

// tableList sorts some of tableNames and drops the repeats. It returns nil for all of them.
func (l Layout) tableList(names []string) []string {
	if names = slices.Compact(slices.Sorted(slices.Values(names))); len(names) == len(l.tableNames()) {
		return nil
	}
	return names
}

// normalize checks a filter, and returns it in the form in which equal filters are equal.
func (l Layout) normalize(f indexer.Filter) (indexer.Filter, error) {
	names := l.tableNames()
	var out indexer.Filter
	for _, name := range f.Tables {
		switch name = strings.ToLower(strings.TrimSpace(name)); {
		case ComesWithBalances(name):
			if out.Tables = append(out.Tables, TokenTransfers.Name, Blocks.Name); !l.withoutBalances {
				out.Tables = append(out.Tables, TokenBalances.Name)
			}
		case slices.Contains(names, name):
			out.Tables = append(out.Tables, name, Blocks.Name)
		case name == "coverage" || isABITable(name) || IsTraceTable(name): // a selection and setTraces choose among those
			out.Tables = append(out.Tables, Blocks.Name)
		default:
			return out, fmt.Errorf("there is no table %q: choose from %s, or with traces from %s, %s, %s and %s", name, strings.Join(names, ", "),
				InternalTransfers.Name, ContractCreations.Name, TransactionFailures.Name, PrecompileCallers.Name)
		}
	}
	out.Tables = l.tableList(out.Tables)
	out.Addresses = slices.Compact(slices.SortedFunc(slices.Values(f.Addresses), common.Address.Cmp))
	return out, nil
}

// CheckOptions returns the errors that options would give with any store.
func CheckOptions(options indexer.StoreOptions) error {
	// A store may remember an event table or traces that options only name.
	options.Traces = true
	options.Log, options.Filter.Tables = nil, slices.DeleteFunc(slices.Clone(options.Filter.Tables), isABITable)
	_, _, err := Layout{}.With(options, false)
	return err
}

// With returns the layout that options ask of a store that has this one, and the
// tables of the events that are new or take more contracts than before. A store
// without blocks can still change its filter.
func (l Layout) With(options indexer.StoreOptions, hasBlocks bool) (next Layout, changed []string, err error) {
	next, choice := l, newSelection(l, options.Filter.Tables, hasBlocks)
	next.Events = slices.Clone(l.Events)
	if !options.Filter.IsZero() {
		if next.Filter, err = l.normalize(options.Filter); err != nil {
			return l, nil, err
		}
	}
	switch have, want := l.Filter.Describe(), next.Filter.Describe(); {
	case !hasBlocks || have == want:
	case have == next.GainingBalances().Filter.Describe(): // the list that it had before a migration added the balances
		next.Filter = l.Filter
	case want == l.GainingBalances().Filter.Describe():
		return l, nil, fmt.Errorf("it was indexed with %s, and its stored blocks cannot gain token_balances: leave that out, or index into another --db", have)
	default:
		return l, nil, fmt.Errorf("it was indexed with %s, and cannot go on with %s: leave the filter out, or use another --db", have, want)
	}
	if err := next.setProject(options.Project, choice, hasBlocks); err != nil {
		return l, nil, err
	}
	if err := next.setTraces(options, hasBlocks); err != nil {
		return l, nil, err
	}
	for _, a := range options.ABIs {
		specs, skipped, err := eventSpecs(a)
		specs = slices.DeleteFunc(specs, func(s EventSpec) bool { return choice.leavesOut(s.Table) })
		if err == nil && a.Address != nil && next.IsNarrow() && !slices.Contains(next.Filter.Addresses, *a.Address) {
			err = fmt.Errorf("the filter leaves its contract %#x out", *a.Address)
		}
		for i := 0; err == nil && i < len(specs); i++ {
			var grew bool
			if grew, err = next.addEvent(specs[i]); grew && !slices.Contains(changed, specs[i].Table) {
				changed = append(changed, specs[i].Table)
			}
		}
		if err != nil {
			return l, nil, fmt.Errorf("the ABI %s: %w", a.Name, err)
		}
		if len(skipped) > 0 && options.Log != nil {
			options.Log.Warn(fmt.Sprintf("the ABI %s: an anonymous event has no topic to be found by, so %s needs --abi ADDRESS=FILE", a.Name, strings.Join(skipped, ", ")))
		}
	}
	next.LeftOut = choice.leftOut
	if err := choice.check(next); err != nil {
		return l, nil, err
	}
	if len(changed) > 0 && hasBlocks && !next.Keeps(Logs) {
		return l, nil, errors.New("it does not keep the logs table, so there is nothing to decode a new ABI from: index into another --db")
	}
	return next, changed, nil
}

func (l *Layout) addEvent(spec EventSpec) (changed bool, err error) {
	i := slices.IndexFunc(l.Events, func(s EventSpec) bool { return s.Table == spec.Table })
	if i < 0 && len(l.Events) >= maxEvents {
		return false, fmt.Errorf("an index takes at most %d events, each a table: leave out those that you do not need, or use another --db", maxEvents)
	}
	if i < 0 {
		l.Events = append(l.Events, spec)
		return true, nil
	}
	switch have := &l.Events[i]; {
	case have.identity() != spec.identity():
		return false, fmt.Errorf("the table %s holds another event of that name: give the ABI's file another name", spec.Table)
	case len(have.Addresses) == 0 || len(spec.Addresses) > 0 && slices.Contains(have.Addresses, spec.Addresses[0]):
		return false, nil
	case len(spec.Addresses) == 0:
		have.Addresses = nil
	default:
		have.Addresses = slices.Concat(have.Addresses, spec.Addresses)
	}
	return true, nil
}

// LogQueries returns queries that between them match a log in every block that
// the layout keeps a log's row of. A project's contracts need queries of their own.
func (d *Deriver) LogQueries() ([]indexer.LogQuery, error) {
	l := d.Layout
	if err := d.checkProjectScan("--scan logs"); err != nil {
		return nil, err
	}
	if l.IsNarrow() {
		return d.AddressQueries(l.Filter.Addresses), nil
	}
	for _, t := range []*Table{Transactions, Logs, PrecompileReads, BridgeTransfers} {
		if l.Keeps(t) {
			return nil, fmt.Errorf("--scan logs cannot find every block that has rows of %s: add --address, or leave that table out with --tables", t.Name)
		}
	}
	queries := d.tableQueries()
	if len(queries) == 0 && d.Scope == nil {
		return nil, errors.New("--scan logs has no logs to look for: keep a table that is made from logs")
	}
	return queries, nil
}

// tableQueries is LogQueries for a layout that keeps every contract's rows.
func (d *Deriver) tableQueries() (queries []indexer.LogQuery) {
	l := d.Layout
	if l.Keeps(TokenTransfers) {
		queries = append(queries, indexer.LogQuery{Topics: [][]common.Hash{decode.TransferTopics()}})
	}
	if l.Keeps(TokenWraps) {
		queries = append(queries, indexer.LogQuery{Addresses: []common.Address{network.WHYPEAddress}, Topics: [][]common.Hash{decode.WrapTopics()}})
	}
	if l.Keeps(CoreWriterActions) {
		queries = append(queries, indexer.LogQuery{Addresses: []common.Address{network.CoreWriterAddress}})
	}
	for _, e := range d.events {
		if e.contract >= 0 {
			continue
		}
		query := indexer.LogQuery{Addresses: e.Addresses}
		if !e.event.Anonymous {
			query.Topics = [][]common.Hash{{e.event.Topic}}
		}
		queries = append(queries, query)
	}
	return queries
}
