package sqldb

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

var word = regexp.MustCompile(`\w+|,`)

// readsOnlyLasting reports whether each FROM and JOIN of a query, and each comma in their lists,
// names a table that a prune leaves alone. Any other name may be a view of pruned rows.
func readsOnlyLasting(words []string) (some bool) {
	inList := false
	for i := 1; i < len(words); i++ {
		before := words[i-1]
		if slices.Contains([]string{"from", "select", "group", "order"}, before) {
			inList = before == "from"
		}
		if namesTable := before == "from" || before == "join" || before == "," && inList; !namesTable || words[i] == "select" {
			continue
		}
		if some = slices.ContainsFunc(rows.Lasting, func(t *rows.Table) bool { return t.Name == words[i] }); !some {
			return false
		}
	}
	return some
}

// Omissions says what the answer to a query may leave out: pruned blocks, headers and unpaid debits
// after a scan, logs and calls that do not fit a contract's ABI, and for the tables of balances whatever
// transfers the index has not seen. It goes by the names in the query, and an empty query stands
// for all blocks' rows. It returns nothing for a database that cannot be read, which Query reports.
func (r *Reader) Omissions(ctx context.Context, query string) (notes []string) {
	words := word.FindAllString(strings.ToLower(query), -1)
	names := func(tables ...*rows.Table) bool {
		return slices.ContainsFunc(tables, func(t *rows.Table) bool { return slices.Contains(words, t.Name) })
	}
	_ = r.db.Read(ctx, func(q sqlstore.Querier) error {
		deriver, err := r.db.Deriver(ctx, q)
		if err != nil {
			return err
		}
		pruned, err := sqlstore.Pruned(ctx, q)
		if err != nil {
			return err
		}
		if unaffected := readsOnlyLasting(words) && !names(deriver.Tables()...); len(pruned) > 0 && !unaffected {
			notes = append(notes, fmt.Sprintf("blocks %s were pruned, so their rows are in no result", pruned))
		}
		if has, err := sqlstore.HasLinks(ctx, q); err != nil {
			return err
		} else if has && (query == "" || names(rows.Blocks)) {
			notes = append(notes, "blocks has no row for the blocks in which a scan by bloom found nothing")
		}
		notes = append(notes, traceOmissions(ctx, q, deriver.Layout, words)...)
		if query == "" || names(rows.BridgeTransfers) {
			if note, err := sqlstore.UnjudgedDebits(ctx, q, deriver.Layout); err != nil {
				return err
			} else if note != "" {
				notes = append(notes, note)
			}
		}
		misfits, err := sqlstore.Misfits(ctx, q, deriver, func(table string) bool { return slices.Contains(words, table) || slices.Contains(words, "v_"+table) })
		if err != nil {
			return err
		}
		if notes = append(notes, misfits...); !deriver.Layout.KeepsBalances() || !names(rows.TokenBalances, rows.NFTHolders, rows.TokenTotals) {
			return nil
		}
		counted, err := r.db.Counted(ctx, q)
		if err != nil {
			return err
		}
		if lacks := counted.LacksForAny(); len(lacks) > 0 {
			notes = append(notes, fmt.Sprintf("some balances may be incomplete: %s; hlevm holders TOKEN tells for one token", strings.Join(lacks, "; ")))
		}
		return nil
	})
	return notes
}
