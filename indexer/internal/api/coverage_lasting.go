package api

import (
	"context"
	"database/sql"
	"errors"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// checkLasting notes what a table lacks whose rows belong to no block.
func (v *survey) checkLasting(ctx context.Context) error {
	switch v.query.base {
	case rows.TokenBalances, rows.NFTHolders, rows.TokenTotals:
		return v.checkBalances(ctx)
	case rows.TokenMetadata:
		counts, _, err := sqlstore.Counts(ctx, v.q)
		if n := counts[rows.TokenTotals.Name] - counts[rows.TokenMetadata.Name]; n > 0 {
			v.note("unknown-token", "%d tokens have no row until an RPC is asked for their names", n)
		}
		return errors.Join(err, v.checkWholeChain(ctx))
	case rows.Tokens:
		var some bool
		err := v.q.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM tokens)`).Scan(&some)
		if !some {
			v.note("unknown-token", "Core's list of tokens has not been fetched; hlevm refresh fetches it")
		}
		return err
	case rows.CoreMarkets:
		return v.checkWholeChain(ctx)
	case rows.FactoryChildren:
		return v.checkChildren(ctx)
	case rows.CoreLedger:
		return v.checkEntries(ctx)
	}
	return nil
}

// checkWholeChain is for a table that lists what the index has met, and so is complete only with every block.
func (v *survey) checkWholeChain(ctx context.Context) error {
	pruned, err := sqlstore.Pruned(ctx, v.q)
	v.lacks("not-indexed", indexer.Between(1, v.Head).Subtract(v.stored).Subtract(pruned), "are not indexed")
	if v.layout.IsNarrow() {
		v.note("filtered", "it was indexed with %s, which leaves out other tokens", v.layout.Describe())
	}
	return err
}

func (v *survey) checkChildren(ctx context.Context) error {
	parts, err := sqlstore.Parts(ctx, v.q, v.layout)
	if err != nil {
		return err
	}
	pruned, err := sqlstore.Pruned(ctx, v.q)
	for _, p := range parts {
		if p.Factory != "" {
			since := indexer.Between(v.layout.Project.First(v.layout.Project.Contract(p.Name)), v.Head)
			v.lacks("not-indexed", since.Subtract(v.stored).Subtract(pruned), "are not indexed, and may announce more of "+p.Name)
			v.lacks("backlog", p.Lacking, "wait for a contract: "+p.Shortfall())
		}
	}
	return err
}

func (v *survey) checkBalances(ctx context.Context) error {
	counted, err := v.db.Counted(ctx, v.q)
	if err != nil {
		return err
	}
	v.Head = counted.Head
	tokens := v.query.addressesIn("token")
	if tokens == nil {
		for _, reason := range counted.LacksForAny() {
			v.note("balances", "%s (ask for one token to learn of its own)", reason)
		}
		if len(v.layout.Filter.Addresses) > 0 {
			v.note("filtered", "it was indexed with %s, which leaves out other tokens", v.layout.Describe())
		}
	}
	if v.Head == 0 {
		v.note("ahead", "the index has no block yet")
	}
	for _, token := range tokens {
		reasons, err := counted.Lacks(ctx, v.q, token)
		if err != nil {
			return err
		}
		var negative sql.Null[int64]
		if err := v.q.QueryRowContext(ctx, `SELECT max(negative_balances) FROM token_totals WHERE token = $1`, token[:]).Scan(&negative); err != nil {
			return err
		}
		if negative.V > 0 && len(reasons) == 0 {
			reasons = []string{sqlstore.BelowZero}
		}
		for _, reason := range reasons {
			v.note("balances", "%#x: %s", token, reason)
		}
	}
	return nil
}

// checkEntries notes the times that core_ledger lacks. A query without an end asks up to the end of the stored ledger.
func (v *survey) checkEntries(ctx context.Context) error {
	ledgers, err := v.ledgers(ctx)
	accounts := v.query.addressesIn("account")
	if accounts == nil {
		v.note("no-ledger", "it has only the accounts and times in core_ledger_coverage (ask for one account to learn of its own)")
	}
	low, high := v.query.bounds(v.query.position("time"))
	for _, account := range accounts {
		var times indexer.Range
		if low != nil {
			times.First = uint64(max(low.Int, 0))
		}
		if whole := ledgers[account]; high != nil {
			times.Last = uint64(max(high.Int, 0))
		} else if len(whole) > 0 {
			times.Last = max(times.First, whole[len(whole)-1].Last)
		}
		v.checkLedgers(ledgers, []common.Address{account}, times, "")
	}
	return err
}
