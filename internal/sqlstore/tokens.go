package sqlstore

import (
	"context"
	"database/sql"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/links"
	"github.com/hlevm/hlevm/internal/rows"
)

// SetTokens implements indexer.TokenStore.
func (s *Store) SetTokens(ctx context.Context, tokens []hypercore.Token) error {
	s.deriver = rows.NewDeriver(s.net, tokens)
	known := links.Builtin(s.net).With(tokens)
	return s.write(ctx, func(conn *sql.Conn) error { return s.fillSenders(ctx, conn, known) })
}

// fillSenders gives system transactions their sender and its explorer hash.
func (s *Store) fillSenders(ctx context.Context, conn *sql.Conn, known links.Links) error {
	const page = 5000
	for after := (rows.Place{Tx: -1}); ; {
		waiting, err := readRows(ctx, conn, rows.Transactions,
			`from_address IS NULL AND block_number >= $1 AND (block_number > $1 OR tx_index > $2) ORDER BY block_number, tx_index LIMIT $3`,
			after.Block, after.Tx, page)
		if err != nil {
			return err
		}
		for row := range waiting.All(rows.Transactions) {
			at, tx, err := rows.RebuildSystemTx(row)
			if err != nil {
				return err
			}
			after, tx.From = at, known.Sender(&tx)
			if hash, ok := tx.ExplorerHash(s.net.ChainID); ok {
				const update = `UPDATE transactions SET from_address = $1, explorer_hash = $2 WHERE block_number = $3 AND is_system = 1 AND tx_index = $4`
				if _, err := conn.ExecContext(ctx, update, tx.From[:], hash[:], at.Block, at.Tx); err != nil {
					return err
				}
			}
		}
		if waiting.Count < page {
			return nil
		}
	}
}

// Incomplete implements indexer.TokenStore.
func (s *Store) Incomplete(ctx context.Context) (n int, err error) {
	err = s.write(ctx, func(conn *sql.Conn) error {
		n, err = WithoutSender(ctx, conn)
		return err
	})
	return n, err
}

// WithoutSender counts the system transactions whose sender is unknown.
func WithoutSender(ctx context.Context, q Querier) (n int, err error) {
	err = q.QueryRowContext(ctx, `SELECT count(*) FROM transactions WHERE from_address IS NULL`).Scan(&n)
	return n, err
}
