package sqldb

import (
	"context"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/scope"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// ProjectPart is the coverage of one of a project's contracts or accounts.
type ProjectPart struct {
	// Name is a contract's name or an account's address, and Kind "contract" or "account".
	Name string `json:"name"`
	Kind string `json:"kind"`
	// Factory is the contract that announces it, if one does.
	Factory string `json:"factory,omitempty"`
	// From is the first block that counts for it.
	From uint64 `json:"from"`
	// Addresses counts those that are listed or have been announced.
	Addresses int64 `json:"addresses"`
	// Coverage are the stored blocks that have all of its rows, and Lacking the other stored
	// blocks since From.
	Coverage indexer.Ranges `json:"coverage"`
	Lacking  indexer.Ranges `json:"lacking"`
	// Needs are blocks that are not stored and may announce children which log in Lacking.
	Needs indexer.Ranges `json:"needs,omitempty"`
	// Frozen are those of Lacking and Needs that no run can fill in, since they were pruned
	// before the project grew.
	Frozen indexer.Ranges `json:"frozen,omitempty"`
}

// Shortfall says which rows the part lacks and what mends that, or returns "".
func (p ProjectPart) Shortfall() string { return sqlstore.Part(p).Shortfall() }

func projectParts(ctx context.Context, q sqlstore.Querier, layout rows.Layout) (list []ProjectPart, err error) {
	parts, err := sqlstore.Parts(ctx, q, layout)
	for _, p := range parts {
		list = append(list, ProjectPart(p))
	}
	return list, err
}

// projectState is what verifying some whole blocks needs to know of a project.
type projectState struct {
	children scope.Children
	// lagging are the blocks whose rows of the project are yet to be decoded.
	lagging indexer.Ranges
}

func readProjectState(ctx context.Context, q sqlstore.Querier, d *rows.Deriver, span indexer.Range, stored [][]rows.Rows) (p projectState, err error) {
	if !d.Layout.HasWholeBlocks() {
		return p, nil
	}
	if p.lagging, err = sqlstore.Lagging(ctx, q, d.Layout.Project); err != nil || !d.Scope.HasFactories() {
		return p, err
	}
	logs, txs := slices.Index(d.Tables(), rows.Logs), slices.Index(d.Tables(), rows.Transactions)
	activities := make([]*rows.Activity, len(stored))
	var addresses []common.Address
	for i, tables := range stored {
		activities[i], _ = rows.RebuildActivity(span.First+uint64(i), tables[logs], tables[txs]) // rebuilding the block reports damage
		addresses = append(addresses, activities[i].Addresses()...)
	}
	known, err := sqlstore.Children(ctx, q, d.Scope, addresses)
	if err != nil {
		return p, err
	}
	// The children that these blocks announce are read too, to check that they are stored.
	for _, a := range activities {
		for _, child := range d.Scope.Announce(known, a.Number, a.Logs()) {
			addresses = append(addresses, child.Address)
		}
	}
	p.children, err = sqlstore.Children(ctx, q, d.Scope, addresses)
	return p, err
}

// checkChildren returns an error if a block announces a child that is not stored by then.
func (p projectState) checkChildren(d *rows.Deriver, b *block.Block) error {
	if p.lagging.Contains(b.Number()) {
		return nil
	}
	if missing := d.Scope.Announce(p.children, b.Number(), scope.Logs(b)); len(missing) > 0 {
		return fmt.Errorf("it announces %#x as a %s, which factory_children lacks", missing[0].Address, d.Scope.Contracts[missing[0].Contract].Name)
	}
	return nil
}

// isDue reports whether a block's rows of a table are yet to be decoded.
func (p projectState) isDue(d *rows.Deriver, t *rows.Table, number uint64) bool {
	return p.lagging.Contains(number) && (t == rows.UndecodedLogs || t == rows.UndecodedCalls ||
		slices.ContainsFunc(d.ProjectTables(), func(own rows.ProjectTable) bool { return own.Table == t }))
}
