package postgres

import (
	"database/sql"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/testkit/pgtest"
)

func TestAmountsOfEveryLengthAndSignSurviveCOPY(t *testing.T) {
	var sent rows.Rows
	var want []string
	for exponent := range int64(79) {
		power := new(big.Int).Exp(big.NewInt(10), big.NewInt(exponent), nil)
		for _, n := range []*big.Int{power, new(big.Int).Sub(power, big.NewInt(1)), new(big.Int).Div(power, big.NewInt(-7))} {
			sent.Int(len(want)).Amount(n).End()
			want = append(want, n.String())
		}
	}
	url := pgtest.NewSchema(t)
	pgtest.Exec(t, url, `CREATE TABLE amounts (i bigint, n numeric)`)
	table := &rows.Table{Name: "amounts", Columns: []rows.Column{{Name: "i", Type: rows.Int}, {Name: "n", Type: rows.Amount}}}
	d, err := newDialect(url)
	require.NoError(t, err)
	db := d.openWriter()
	defer db.Close()
	require.NoError(t, d.Write(t.Context(), db, func(conn *sql.Conn) error { return d.Insert(t.Context(), conn, table, []rows.Rows{{}, sent}) }))
	got, err := sqlstore.Column[string](t.Context(), db, `SELECT n FROM amounts ORDER BY i`)
	require.NoError(t, err)
	require.Equal(t, want, got)
}
