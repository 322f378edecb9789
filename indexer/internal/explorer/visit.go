package explorer

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/network"
)

// visit is one request, with its snapshot of the index and what is known to be missing
// from it.
type visit struct {
	site    *explorer
	ctx     context.Context
	request *http.Request
	net     network.Network
	db      *sqlstore.Database
	q       sqlstore.Querier

	layout  rows.Layout
	lookups sqlstore.Lookups
	covered indexer.Ranges
	pruned  indexer.Ranges
	// scanned is set if some covered blocks were never fetched, because a scan of logs
	// found nothing in them.
	scanned bool
	// sifted is set if some have no row, because a scan by bloom proved that they have nothing.
	sifted bool
	// least is the lowest level of detail among the page's blocks.
	least  block.Detail
	tokens *tokenBook
	abis   *knownABIs

	// These are read as the page comes to need them. failed is the first error of such a read.
	contracts map[common.Address]*ownToken
	originals originals
	markets   map[hypercore.AssetID]string
	failed    error
	// afterwards, if set, completes the page once its snapshot is released.
	afterwards func() error

	page     page
	redirect string
	// download, if set, answers in place of the page, once the snapshot is released.
	download func(http.ResponseWriter) error
}

func (v *visit) begin(db *sqlstore.Database, q sqlstore.Querier) (err error) {
	v.db, v.q = db, q
	if v.layout, err = db.Layout(v.ctx, q); err != nil {
		return err
	}
	if v.lookups, err = db.Lookups(v.ctx, q); err != nil {
		return err
	}
	var tokens []hypercore.Token
	if db.Version > 1 {
		if tokens, err = sqlstore.Tokens(v.ctx, q); err != nil {
			return err
		}
	}
	v.tokens = newTokenBook(v.net, tokens)
	if err := v.readABIs(); err != nil {
		return err
	}
	if err := v.readCoverage(); err != nil {
		return err
	}
	v.page.Limits = v.limits()
	caveat, err := db.Caveat(v.ctx, q)
	if caveat != "" {
		v.page.Alerts = append(v.page.Alerts, "Some rows may be wrong: "+caveat+".")
	}
	return err
}

func (v *visit) fail(err error) { v.failed = cmp.Or(v.failed, err) }

func (v *visit) readCoverage() (err error) {
	if v.covered, err = sqlstore.Coverage(v.ctx, v.q, block.NoSystemTxs); err != nil {
		return err
	}
	if v.pruned, err = sqlstore.Pruned(v.ctx, v.q); err != nil {
		return err
	}
	if v.sifted, err = sqlstore.HasLinks(v.ctx, v.q); err != nil {
		return err
	}
	// A scan of logs stores a separate range for each block that it found. Those are too
	// many to sum, so only ask whether any block was skipped.
	const anySkipped = `SELECT count(*) FROM (SELECT 1 FROM detail_coverage WHERE detail = -1 LIMIT 1) one`
	if err := v.q.QueryRowContext(v.ctx, anySkipped).Scan(&v.scanned); err != nil || v.scanned {
		return err
	}
	for ; v.least < block.Complete; v.least++ {
		var blocks int64
		const total = `SELECT CAST(coalesce(sum(last_block - first_block + 1), 0) AS BIGINT) FROM detail_coverage WHERE detail = $1`
		if err := v.q.QueryRowContext(v.ctx, total, int(v.least)+1).Scan(&blocks); err != nil || uint64(blocks) < v.covered.Count() {
			return err
		}
	}
	return nil
}

func (v *visit) limits() (limits []string) {
	if len(v.covered) == 0 {
		return []string{"No block is indexed yet: run hlevm index."}
	}
	first, last := v.covered[0].First, v.head()
	if first > 1 || len(v.covered) > 1 {
		text := fmt.Sprintf("Only blocks %s to %s are indexed", term.Count(first), term.Count(last))
		if len(v.covered) > 1 {
			text += ", with " + plural(len(v.covered)-1, "gap")
		}
		limits = append(limits, text+".")
	}
	if len(v.pruned) > 0 {
		limits = append(limits, fmt.Sprintf("Blocks %s were pruned, so no list or chart has them.", v.pruned))
	}
	switch addresses := v.layout.Filter.Addresses; {
	case v.layout.Project != nil && v.layout.IsNarrow():
		limits = append(limits, "The index keeps only what concerns its project's contracts and accounts, each from its own first block, so lists are incomplete for all else.")
	case len(addresses) == 1:
		limits = append(limits, fmt.Sprintf("The index keeps only what concerns %s, so lists are incomplete for all else.", addresses[0]))
	case len(addresses) > 1:
		limits = append(limits, fmt.Sprintf("The index keeps only what concerns %d contracts, so lists are incomplete for all else.", len(addresses)))
	}
	if v.scanned {
		limits = append(limits, "Blocks were chosen by a scan of logs: that none is missing rests on the provider.")
	}
	if v.sifted {
		limits = append(limits, "Blocks whose headers prove that they have no kept log are not listed, and cannot be found by hash.")
	}
	return limits
}

func (v *visit) head() uint64 { return v.covered[len(v.covered)-1].Last }

// absent says why the index does not have a table, or returns "" if it has it.
func (v *visit) absent(t *rows.Table) string {
	switch {
	case v.layout.Keeps(t):
		return ""
	case slices.Contains(rows.Traces, t) && !v.layout.HasTraces():
		return "Not indexed: what contracts do within a transaction shows only in traces, which hlevm index adds with --traces or --state."
	case v.db.Version < t.Since:
		return fmt.Sprintf("Not indexed: this database is older than the %s table. Run hlevm refresh to add it.", t.Name)
	case rows.ComesWithBalances(t.Name):
		return fmt.Sprintf("Not indexed: the %s table was left out with --tables; %s.", t.Name, rows.BalancesAdvice)
	}
	return fmt.Sprintf("Not indexed: the %s table was left out with --tables.", t.Name)
}

const backfilling = "Not available yet: this needs a lookup index, which hlevm index builds when its backfill ends."

// shortfall says which rows a table may lack because its blocks came from a source
// with less detail, or returns "".
func (v *visit) shortfall(t *rows.Table) string {
	switch {
	case t == rows.Blocks || v.least == block.Complete:
		return ""
	case t == rows.PrecompileReads:
		return "Precompile reads may be missing: only the block archive and a node's files record them."
	case v.least == block.NoSystemTxs:
		return "System transactions, and the transfers from Core that they carry, may be missing: not every source lists them."
	case v.least == block.SystemReceipts && (t == rows.Transactions || t == rows.BridgeTransfers):
		return "System transactions that the EVM rejected may be missing: nanoreth leaves them out."
	case v.least > block.SystemTxsOnly || t == rows.Transactions:
		return ""
	case t == rows.BridgeTransfers:
		return "Where the source had no system receipts, a transfer to the EVM that failed cannot be told from one that arrived."
	case t == rows.TokenTransfers:
		return "Where the source had no system receipts, transfers from Core and treasury moves are inferred from calldata and may have failed."
	}
	return "Where the source had no system receipts, what system transactions logged is missing."
}
