package sqlstore

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/scope"
	"github.com/hlevm/hlevm/network"
)

// Counted tells how much of the chain the balances are the sum of, in one snapshot.
type Counted struct {
	// Head is the block that the balances are as of.
	Head uint64

	net     network.Network
	deriver *rows.Deriver
	kept    Kept
	// known has the counted blocks by their least detail. Of the lowest, unfetched were
	// skipped by a scan of logs.
	known                    [block.SystemReceipts + 1]indexer.Ranges
	unfetched, withoutWraps  indexer.Ranges
	migrating, findsCreation bool
	findsToken, hasTokenList bool
	findsTracedCreation      bool
}

// Counted reads what the balances cover. The layout must keep them.
func (d *Database) Counted(ctx context.Context, q Querier) (_ *Counted, err error) {
	c := &Counted{net: d.Network}
	if c.deriver, err = d.Deriver(ctx, q); err != nil {
		return nil, err
	}
	if c.kept, err = ReadKept(ctx, q, c.deriver.Layout); err != nil {
		return nil, err
	}
	for detail := range c.known {
		if c.known[detail], err = counted(ctx, q, block.Detail(detail)); err != nil {
			return nil, err
		}
	}
	if all := c.known[0]; len(all) > 0 {
		c.Head = all[len(all)-1].Last
	}
	var marked [4]indexer.Ranges
	for i, level := range []runs{skipped, pruned, prunedWith(0), withoutWraps} {
		if marked[i], err = level.touching(ctx, q, everyBlock); err != nil {
			return nil, err
		}
	}
	c.unfetched, c.withoutWraps = marked[0].Union(marked[1]).Subtract(marked[2]), marked[3]
	waiting, err := d.countPending(ctx, q)
	if err != nil {
		return nil, err
	}
	indexes, err := d.Lookups(ctx, q)
	if err != nil {
		return nil, err
	}
	c.migrating, c.findsCreation = waiting > 0, indexes.Has(rows.Transactions, "contract_address")
	c.findsTracedCreation = indexes.Has(rows.ContractCreations, "address")
	c.findsToken = indexes.Has(rows.TokenTransfers, "token")
	return c, q.QueryRowContext(ctx, `SELECT count(*) > 0 FROM tokens`).Scan(&c.hasTokenList)
}

// provenCreations are those that start a contract's life. A provider's word does not prove
// one, and a contract that destroyed itself may have been at its address before.
const provenCreations = `contract_creations made JOIN traced_blocks traced
	ON traced.block_number = made.block_number AND traced.basis = 'replay' AND made.destroyed = 0`

// creation returns the block in which a transaction or a contract created a token, or 0 if
// that is not known.
func (c *Counted) creation(ctx context.Context, q Querier, token common.Address) (uint64, error) {
	query := `SELECT max(pruned_creation) FROM token_totals WHERE token = $1`
	if c.findsCreation {
		query = `SELECT coalesce((SELECT min(block_number) FROM transactions WHERE contract_address = $1), (` + query + `))`
	}
	var number sql.Null[uint64]
	if err := q.QueryRowContext(ctx, query, token[:]).Scan(&number); err != nil || number.Valid {
		return number.V, err
	}
	if c.findsTracedCreation {
		err := q.QueryRowContext(ctx, `SELECT min(made.block_number) FROM `+provenCreations+` WHERE made.address = $1`, token[:]).Scan(&number)
		if err != nil || number.Valid {
			return number.V, err
		}
	}
	child, err := c.announcement(ctx, q, token)
	if err != nil || child == nil || !c.deriver.Scope.Contracts[child.Contract].Factory.Creates {
		return 0, err
	}
	if older, err := c.movedBefore(ctx, q, token, child.Block); err != nil || older {
		return 0, err
	}
	return child.Block, nil
}

// announcement returns a token's first announcement by a factory, or nil. That a factory
// announces a contract does not show that the contract is new: a registry lists old ones.
func (c *Counted) announcement(ctx context.Context, q Querier, token common.Address) (*scope.Child, error) {
	known, err := Children(ctx, q, c.deriver.Scope, []common.Address{token})
	if err != nil || len(known[token]) == 0 {
		return nil, err
	}
	return new(slices.MinFunc(known[token], func(a, b scope.Child) int {
		return cmp.Or(cmp.Compare(a.Block, b.Block), cmp.Compare(a.Contract, b.Contract))
	})), nil
}

// movedBefore reports whether a quick look finds a transfer of a token before a block.
func (c *Counted) movedBefore(ctx context.Context, q Querier, token common.Address, number uint64) (moved bool, err error) {
	if c.findsToken {
		err = q.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM token_transfers WHERE token = $1 AND block_number < $2)`, token[:], number).Scan(&moved)
	}
	return moved, err
}

// MayComeFromCore reports whether system transactions may pay a token out.
func (c *Counted) MayComeFromCore(token common.Address) bool {
	return token != network.WHYPEAddress && (!c.hasTokenList || token == c.net.USDCToken || c.deriver.Tokens.Caller(token) != nil)
}

// BelowZero is the reason to distrust a token that has negative balances although it lacks no transfer.
const BelowZero = "some balances are below zero, so the token changes balances without logging a transfer"

// Lacks says why the balances of a token may miss some of its transfers. It returns nothing
// if they cover its whole life up to Head.
func (c *Counted) Lacks(ctx context.Context, q Querier, token common.Address) (reasons []string, _ error) {
	creation, err := c.creation(ctx, q, token)
	if err != nil {
		return nil, err
	}
	life := indexer.Between(max(creation, 1), c.Head)
	reasons = c.lacks(life, creation > 0 || token == network.WHYPEAddress, c.MayComeFromCore(token))
	if lacking := c.withoutWraps; token == network.WHYPEAddress && len(lacking) > 0 {
		reasons = append(reasons, fmt.Sprintf("an older hlevm did not keep WHYPE's deposits and withdrawals in blocks %s (hlevm index --refetch takes them again)", lacking))
	}
	kept, err := c.kept.Blocks(ctx, q, token)
	switch missing := life.Intersect(c.known[0]).Subtract(kept[token]); {
	case len(kept[token]) == 0 && c.kept.scope.HasAccounts():
		reasons = append(reasons, "the project keeps only its accounts' own transfers of the token")
		reasons = append(reasons, c.lackingAccounts()...)
	case len(kept[token]) == 0:
		reasons = append(reasons, "the index's filter leaves the token out")
	case len(missing) > 0:
		reasons = append(reasons, fmt.Sprintf("the project does not have the token's transfers in blocks %s", missing))
	}
	if err != nil || creation > 0 || len(reasons) == 0 {
		return reasons, err
	}
	child, err := c.announcement(ctx, q, token)
	if child != nil && child.Block > 1 {
		if contract := c.deriver.Scope.Contracts[child.Contract]; !contract.Factory.Creates {
			reasons = append(reasons, fmt.Sprintf("%s announced the token in block %d, which does not show that it was new then (if it always is, add creates = true to the factory of %s)",
				contract.Factory.Contract, child.Block, contract.Name))
		}
	}
	return reasons, err
}

// LacksForAny is Lacks for whichever token is the oldest.
func (c *Counted) LacksForAny() []string {
	reasons := c.lacks(indexer.Between(1, c.Head), true, true)
	if len(c.withoutWraps) > 0 {
		reasons = append(reasons, "an older hlevm did not keep WHYPE's deposits and withdrawals")
	}
	if c.kept.scope != nil {
		reasons = append(reasons, "the project keeps only its accounts' transfers, and its contracts' from the start of each")
		reasons = append(reasons, c.lackingAccounts()...)
	}
	return reasons
}

// lackingAccounts names the first of a project's accounts whose own balances are incomplete
// because it was added later, and counts the others. Coverage cannot show that of pruned blocks.
func (c *Counted) lackingAccounts() (reasons []string) {
	others := 0
	for _, a := range c.kept.scope.Accounts {
		if blocks := c.kept.backlog.lag(a.Name()); len(blocks) > 0 && reasons == nil {
			reasons = []string{fmt.Sprintf("the balances of the account %s lack blocks %s, which were indexed before it was added", a.Name(), blocks)}
		} else if len(blocks) > 0 {
			others++
		}
	}
	if others > 0 {
		reasons[0] += fmt.Sprintf(", and so it is with %d more", others)
	}
	return reasons
}

func (c *Counted) lacks(life indexer.Ranges, knowsStart, fromCore bool) (reasons []string) {
	add := func(blocks indexer.Ranges, format string) {
		if len(blocks) > 0 {
			reasons = append(reasons, fmt.Sprintf(format, blocks))
		}
	}
	if c.migrating {
		reasons = append(reasons, "a migration has yet to sum some blocks (hlevm refresh finishes it)")
	}
	if all := c.known[0].Span(); !knowsStart && len(all) > 0 && all[0].First > 1 {
		reasons = append(reasons, fmt.Sprintf("the index starts at block %d, and has no transaction that creates the token", all[0].First))
		life = life.Intersect(all)
	}
	if unindexed := life.Subtract(c.known[0]); unindexed.Count() == 1 {
		add(unindexed, "block %s was never indexed")
	} else {
		add(unindexed, "blocks %s were never indexed")
	}
	add(life.Intersect(c.unfetched).Span(), "a scan of logs chose among blocks %s, on its provider's word")
	fetched := life.Intersect(c.known[0]).Subtract(c.unfetched)
	add(fetched.Subtract(c.known[block.SystemTxsOnly]), "the source of blocks %s had no system transactions")
	if fromCore {
		add(fetched.Intersect(c.known[block.SystemTxsOnly]).Subtract(c.known[block.SystemReceipts]),
			"the source of blocks %s had no system receipts, so transfers from Core are inferred there and may have failed")
	}
	return reasons
}
