package sqlstore

import (
	"context"
	"database/sql"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

const undescribed = `token_totals t WHERE NOT EXISTS (SELECT 1 FROM token_metadata m WHERE m.token = t.token)`

// Undescribed implements indexer.MetadataStore.
func (s *Store) Undescribed(ctx context.Context, most int) (tokens []common.Address, head uint64, err error) {
	if !s.known.Load().deriver.Layout.KeepsBalances() {
		return nil, 0, nil
	}
	err = s.write(ctx, func(conn *sql.Conn) error {
		counts, _, err := Counts(ctx, conn)
		if err != nil || counts[rows.TokenTotals.Name] == counts[rows.TokenMetadata.Name] {
			return err
		}
		if tokens, err = Column[common.Address](context.WithoutCancel(ctx), conn, `SELECT token FROM `+undescribed+` ORDER BY transfers DESC, token LIMIT $1`, most); err != nil {
			return err
		}
		newest, err := Newest(ctx, conn)
		head = newest.Number
		return err
	})
	return tokens, head, err
}

// Describe implements indexer.MetadataStore.
func (s *Store) Describe(ctx context.Context, tokens map[common.Address]indexer.TokenMetadata) error {
	if len(tokens) == 0 {
		return nil
	}
	return s.writeBlocks(ctx, nil, func(c *commit) error {
		if err := s.dialect.Serialize(ctx, c.conn); err != nil {
			return err
		}
		for token, m := range tokens {
			result, err := c.conn.ExecContext(ctx, `INSERT INTO token_metadata SELECT token, standard, CAST($1 AS TEXT), CAST($2 AS TEXT), CAST($3 AS BIGINT)
				FROM `+undescribed+` AND token = $4`, m.Name, m.Symbol, m.Decimals, token[:])
			if err != nil {
				return err
			}
			n, err := result.RowsAffected()
			if c.counts[rows.TokenMetadata.Name] += n; err != nil {
				return err
			}
		}
		return c.counts.save(ctx, c.conn)
	})
}
