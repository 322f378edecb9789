package sqlstore

import (
	"context"
	"database/sql"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/network"
)

// This file spells today's schema from the descriptions in package rows. It makes
// the tables of events, and those of an empty index whose filter changes. The
// migrations must lead to the same schema, and a test holds them to it.

// These indexes find the rows that wait for Core's list of tokens. They are small,
// so they are kept during a backfill.
const (
	senderIndex = `CREATE INDEX transactions_without_sender ON transactions (block_number) WHERE from_address IS NULL`
	tokenIndex  = `CREATE INDEX bridge_transfers_without_token ON bridge_transfers (block_number) WHERE ` + awaitsToken
)

// questionIndex finds the rows whose outcome Core or the RPC may yet tell. It is small too.
const questionIndex = `CREATE INDEX bridge_transfers_in_question ON bridge_transfers (block_number) WHERE ` + inQuestion

// A query of bridge_transfers must use these exact texts for the database to use crossingIndexes.
const (
	// ForOthers picks the deposits that one account paid for another.
	ForOthers = `payer <> account`
	// Astray picks the transfers that were lost, failed or are in doubt, but for those that
	// only lack a receipt. A delivered transfer has no reason.
	Astray = `reason <> 'no-receipt'`
	// Paired picks the transfers that have an entry in Core's ledger.
	Paired = `core_hash IS NOT NULL`
)

// crossingIndexes find a payer's deposits, an account's losses, and a transfer by its hash on
// Core. A backfill adds few rows to them, so they are kept during one.
var crossingIndexes = []string{
	`CREATE INDEX bridge_transfers_for_others ON bridge_transfers (payer, block_number, transfer_index) WHERE ` + ForOthers,
	`CREATE INDEX bridge_transfers_astray ON bridge_transfers (account, outcome, block_number, transfer_index) WHERE ` + Astray,
	`CREATE INDEX bridge_transfers_astray_for_others ON bridge_transfers (payer, outcome, block_number, transfer_index) WHERE ` + ForOthers + ` AND ` + Astray,
	`CREATE INDEX bridge_transfers_paired ON bridge_transfers (core_hash, block_number, transfer_index) WHERE ` + Paired,
}

// OddTransfer returns the condition for a row of logs that has Transfer's topic but
// no row in token_transfers: any contract can emit one of any shape, and USDC's
// deposit wallet is no token. A query must use this exact text for the database
// to use the partial index.
func OddTransfer(d Dialect) string {
	literal := func(b []byte) string { return d.BlobLiteral(hex.EncodeToString(b)) }
	// Written as one CASE, the condition keeps the planner from choosing the index of topic0.
	return fmt.Sprintf(`(CASE WHEN topic0 <> %s OR topic1 IS NULL THEN 0
	WHEN substr(topic1, 1, 12) = %[2]s AND substr(topic2, 1, 12) = %[2]s AND address <> %s AND address <> %s
	AND length(data) = CASE WHEN topic3 IS NULL THEN 32 ELSE 0 END THEN 0 ELSE 1 END) = 1`,
		literal(decode.TransferTopics()[0].Bytes()), literal(make([]byte, 12)),
		literal(network.Mainnet().USDCWallet.Bytes()), literal(network.Testnet().USDCWallet.Bytes()))
}

// oddTransferIndex is small and is kept during a backfill too, since building it
// afterwards would read every log.
func oddTransferIndex(d Dialect) string {
	return `CREATE INDEX logs_of_odd_transfers ON logs (block_number) WHERE ` + OddTransfer(d)
}

func createTable(d Dialect, t *rows.Table) string {
	var definition strings.Builder
	for _, c := range t.Columns {
		fmt.Fprintf(&definition, "\n  %s %s", rows.Quote(c.Name), d.ColumnType(c.Type))
		if !c.Nullable {
			definition.WriteString(" NOT NULL")
		}
		definition.WriteString(",")
	}
	return d.CreateTable(t, definition.String())
}

// IndexTerms spells what a lookup index begins with.
func IndexTerms(d Dialect, index rows.Index) string {
	terms := []string{rows.Quote(index.Column)}
	if index.Ranks {
		terms = d.Rank(terms[0])
	}
	if index.Within != "" {
		terms = append([]string{rows.Quote(index.Within)}, terms...)
	}
	return strings.Join(terms, ", ")
}

// Catalog reads the tables in a query of three columns: a table, one of its columns, and that
// column's type in the dialect. The descriptions have no keys or indexes.
func Catalog(ctx context.Context, q Querier, d Dialect, query string) (tables []*rows.Table, err error) {
	_, err = Collect(ctx, q, func(result *sql.Rows, table *string) error {
		var column, spelling string
		if err := result.Scan(table, &column, &spelling); err != nil {
			return err
		}
		if len(tables) == 0 || tables[len(tables)-1].Name != *table {
			tables = append(tables, &rows.Table{Name: *table})
		}
		types := []rows.Type{rows.Int, rows.Blob, rows.Text, rows.Amount}
		at := slices.IndexFunc(types, func(t rows.Type) bool { return strings.EqualFold(strings.Fields(d.ColumnType(t))[0], spelling) })
		at = max(at, 0) // only a table of the user's has another type, and that is not copied
		last := tables[len(tables)-1]
		last.Columns = append(last.Columns, rows.Column{Name: column, Type: types[at]})
		return nil
	}, query)
	return tables, err
}
