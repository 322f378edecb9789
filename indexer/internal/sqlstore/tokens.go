package sqlstore

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// Tokens returns the stored list of Core's tokens.
func Tokens(ctx context.Context, q Querier) ([]hypercore.Token, error) {
	stored, err := ReadRows(context.WithoutCancel(ctx), q, rows.Tokens, `1 = 1 ORDER BY token_index`)
	return rows.RebuildTokens(stored), err
}

// mergeTokens adds a list to the stored one. Tokens and links never go away, so
// an older list takes nothing from it.
func mergeTokens(stored, list []hypercore.Token) []hypercore.Token {
	all := slices.Concat(list, stored)
	isUnlinked := func(t hypercore.Token) int {
		if t.Link == nil {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(all, func(a, b hypercore.Token) int {
		return cmp.Or(cmp.Compare(a.Index, b.Index), cmp.Compare(isUnlinked(a), isUnlinked(b)))
	})
	return slices.CompactFunc(all, func(a, b hypercore.Token) bool { return a.Index == b.Index })
}

// SetTokens implements indexer.TokenStore.
func (s *Store) SetTokens(ctx context.Context, list []hypercore.Token) error {
	var next rules
	err := s.writeAlone(ctx, func(c *commit) error {
		next = c.rules
		stored, err := Tokens(ctx, c.conn)
		if err != nil {
			return err
		}
		tokens := mergeTokens(stored, list)
		fresh := rows.TokenRows(tokens)
		if bytes.Equal(fresh.Data, rows.TokenRows(stored).Data) {
			return nil
		}
		if next.deriver, err = rows.NewDeriver(s.net, c.deriver.Layout, tokens); err != nil {
			return err
		}
		if next.revision, err = revise(ctx, c.conn, true); err != nil {
			return err
		}
		if err := execAll(ctx, c.conn, `DELETE FROM tokens`); err != nil {
			return err
		}
		if err := s.dialect.Insert(context.WithoutCancel(ctx), c.conn, rows.Tokens, []rows.Rows{fresh}); err != nil {
			return err
		}
		if err := (&completion{commit: c, tokens: next.deriver.Tokens}).run(ctx); err != nil {
			return err
		}
		return c.describeEntriesAgain(ctx, tokens)
	})
	if err == nil {
		s.known.Store(&next)
	}
	return err
}

// completion works out again the stored values that depend on the tokens.
type completion struct {
	*commit
	tokens *decode.Tokens
}

func (c *completion) run(ctx context.Context) error {
	for _, step := range []struct {
		table *rows.Table
		where string
		each  func(context.Context, []rows.Value) error
	}{
		{rows.Transactions, `from_address IS NULL`, c.fillSender},
		{rows.TokenTransfers, `from_address IS NULL`, c.fillInferredSender(rows.TokenTransfers)},
		{rows.PrunedTransfers, `from_address IS NULL`, c.fillInferredSender(rows.PrunedTransfers)},
		{rows.BridgeTransfers, `1 = 1`, c.judgeAgain},
	} {
		if !c.deriver.Layout.Keeps(step.table) {
			continue
		}
		if err := eachRow(ctx, c.conn, step.table, step.where, step.each); err != nil {
			return err
		}
	}
	return nil
}

func (c *completion) fillSender(ctx context.Context, row []rows.Value) error {
	number, index, tx, err := rows.RebuildSystemTx(row)
	tx.From = c.tokens.Sender(&tx)
	if hash, known := tx.ExplorerHash(c.net.ChainID); known && err == nil {
		_, err = c.conn.ExecContext(ctx, `UPDATE transactions SET from_address = $1, explorer_hash = $2
			WHERE block_number = $3 AND is_system = 1 AND tx_index = $4`, tx.From[:], hash[:], number, index)
	}
	return err
}

func (c *completion) fillInferredSender(t *rows.Table) func(context.Context, []rows.Value) error {
	return func(ctx context.Context, row []rows.Value) error {
		from := c.tokens.Caller(common.BytesToAddress(row[t.Position("token")].Bytes))
		if from == nil {
			return nil
		}
		_, err := c.conn.ExecContext(ctx, `UPDATE `+t.Name+` SET from_address = $1 WHERE block_number = $2 AND is_system = 1 AND log_index = $3`,
			from[:], row[0].Int, row[t.Position("log_index")].Int)
		if err != nil {
			return err
		}
		return c.recount(ctx, t, row, "from_address", rows.Value{Kind: rows.KindBlob, Bytes: from[:]})
	}
}

func (c *completion) judgeAgain(ctx context.Context, row []rows.Value) error {
	old, err := rows.RebuildCrossing(row)
	if err != nil || old.IsAbsent() {
		return err
	}
	fresh := old
	if fresh.SystemAddress == nil && fresh.Contract != nil {
		fresh.SystemAddress = c.tokens.Caller(*fresh.Contract)
	}
	// What the ledger has shown stands for as long as the token keeps its link.
	if fresh = fresh.Unpaired(c.tokens); fresh.Equal(old) || old.IsPaired() && fresh.CoreAmount != nil {
		return nil
	}
	if err := paired.remove(ctx, c.conn, indexer.Between(old.Number, old.Number)); err != nil {
		return err
	}
	return c.replaceCrossing(ctx, fresh)
}

// Incomplete implements indexer.TokenStore.
func (s *Store) Incomplete(ctx context.Context) (n int, err error) {
	err = s.writeBlocks(ctx, nil, func(c *commit) error {
		n, err = Incomplete(ctx, c.conn, c.deriver.Layout)
		return err
	})
	return n, err
}

// Incomplete counts the rows that wait for their token.
func Incomplete(ctx context.Context, q Querier, layout rows.Layout) (n int, err error) {
	query := `SELECT 0`
	if layout.Keeps(rows.Transactions) {
		query += ` + (SELECT count(*) FROM transactions WHERE from_address IS NULL)`
	}
	if layout.Keeps(rows.BridgeTransfers) {
		query += ` + (SELECT count(*) FROM bridge_transfers WHERE ` + awaitsToken + `)`
	}
	err = q.QueryRowContext(ctx, query).Scan(&n)
	return n, err
}

// awaitsToken picks the bridge transfers that lack their token's decimals.
const awaitsToken = `core_amount IS NULL AND outcome <> 'lost' AND kind <> 'other'`
