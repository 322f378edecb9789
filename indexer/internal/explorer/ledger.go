package explorer

import (
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/network"
)

func coreHref(hash []byte) string { return "/core/" + hexutil.Encode(hash) }

// ledgerNotes says which losses the index cannot show, given the ledgers of Core that it follows.
func (v *visit) ledgerNotes() ([]string, error) {
	if !v.layout.Keeps(rows.BridgeTransfers) {
		return nil, nil
	}
	var followed []common.Address
	if v.db.Version >= rows.CoreLedger.Since {
		complete, err := sqlstore.LedgerCoverage(v.ctx, v.q)
		if err != nil {
			return nil, err
		}
		followed = slices.SortedFunc(maps.Keys(complete), common.Address.Cmp)
	}
	note := "Only Core's ledger shows a deposit that Core did not credit, or tokens that it took and never paid out, as of an unlinked token or dust. "
	ask := " For one transfer, run " + v.command("bridge trace", "HASH --account ADDRESS") + "."
	if len(followed) == 0 {
		return []string{note + "This index follows no ledger: hlevm index --core-ledger TOKEN does." + ask}, nil
	}
	const most = 8
	var names []string
	for _, a := range followed[:min(most, len(followed))] {
		names = append(names, strings.TrimSuffix(v.address(a[:]).Text, " system address"))
	}
	if len(followed) > most {
		names = append(names, fmt.Sprintf("%d more", len(followed)-most))
	}
	note += "This index follows the ledgers only of " + strings.Join(names, ", ") + "."
	unpaired, err := sqlstore.Unpaired(v.ctx, v.q)
	if err != nil {
		return nil, err
	}
	if len(unpaired) > 0 {
		note += " It has yet to compare them with " + plural(int(unpaired.Count()), "block") + "."
	}
	if v.scanned {
		note += " It cannot judge the debits in blocks that a scan of logs passed over."
	} else if v.sifted {
		note += " It cannot judge the debits in blocks that a scan by bloom passed over."
	}
	return []string{note + ask}, nil
}

// searchCore redirects to the entry of Core's ledger that has a hash. what names the things on
// the EVM that were searched first, such as "transaction".
func (v *visit) searchCore(hash []byte, what string) error {
	if v.db.Version >= rows.CoreLedger.Since {
		var found bool
		if err := v.q.QueryRowContext(v.ctx, `SELECT EXISTS (SELECT 1 FROM core_ledger WHERE hash = $1)`, hash).Scan(&found); err != nil || found {
			v.redirect = coreHref(hash)
			return err
		}
	}
	text := "No " + what + " in the index has this hash. It may be in a block that is not indexed."
	if !v.layout.Keeps(rows.Transactions) {
		text += " This index has the hashes only of transactions with a kept row, and no system transaction's explorer hash."
	}
	return v.toTrace(hash, text+" If it is a hash on Core, this command finds the transfer:")
}

func (v *visit) toTrace(hash []byte, why string) error {
	return advised{notFound("%s", why), wayOut{
		Command: v.command("bridge trace", hexutil.Encode(hash), "--account ADDRESS"),
		Remark:  "ADDRESS is the sender or the recipient. The explorer knows Core's hashes only from the ledgers that hlevm index --core-ledger follows.",
	}}
}

// corePage shows the entries of Core's ledger that have a hash, and their bridge transfers.
func (v *visit) corePage() error {
	hash, ok := parseHash(v.request.PathValue("hash"))
	if !ok {
		return badRequest("A hash on Core is 0x and 64 hex digits.")
	}
	entries, err := v.ledgerEntries(hash)
	if err != nil {
		return err
	}
	if len(entries.Rows) == 0 {
		return v.toTrace(hash, "No stored entry of Core's ledger has this hash. This command asks Core:")
	}
	v.page.Title, v.page.Menu = "On Core", menu("bridge")
	v.page.fact("Hash on Core", fullHex(hash))
	transfers, err := v.list(bridgeList, scope{anyOf: []match{{"core_hash", hash, sqlstore.Paired}}})
	if len(transfers.Rows) == 0 && v.layout.Keeps(rows.BridgeTransfers) {
		transfers.Empty = "None is paired with it. It may have stayed on Core, or the other side is not indexed yet. To ask Core and the EVM, run " +
			v.command("bridge trace", hexutil.Encode(hash), "--account ADDRESS") + "."
	}
	v.page.Sections = []section{transfers, entries}
	return err
}

func (v *visit) ledgerEntries(hash []byte) (s section, err error) {
	s = section{Name: "ledger", Title: "Core's ledger", Columns: []column{{Title: "Ledger of"}, timeColumn, {Title: "Entry"}, {Title: "Other account"}, amountColumn}}
	if v.db.Version < rows.CoreLedger.Since {
		return s, nil
	}
	s.Rows, err = sqlstore.Collect(v.ctx, v.q, func(r *sql.Rows, row *[]cell) error {
		var account, other []byte
		var milliseconds int64
		var kind, direction, name string
		var index sql.Null[network.TokenIndex]
		var wei amount
		err := r.Scan(&account, &milliseconds, &kind, &direction, &other, &name, &index, &wei)
		moved := cell{muted("unknown"), plain(clip(name))}
		if token, known := v.tokens.Token(index.V); known && index.Valid {
			moved = cell{units(wei.Int, token.WeiDecimals, token.Name)}
		}
		*row = []cell{{v.address(account)}, {when(milliseconds / 1000)}, {plain(clip(kind)), badge("", direction)}, {v.address(other)}, moved}
		return err
	}, fmt.Sprintf(`SELECT account, time, type, direction, counterparty, coalesce(token, ''), token_index, amount FROM core_ledger
		WHERE hash = $1 ORDER BY counterparty LIMIT %d`, pageSize+1), hash)
	if len(s.Rows) > pageSize {
		s.Rows, s.Notes = s.Rows[:pageSize], []string{fmt.Sprintf("These are only %d of the entries with this hash. hlevm query reads all from core_ledger.", pageSize)}
	}
	return s, err
}
