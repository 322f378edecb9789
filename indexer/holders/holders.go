// Package holders reads who holds a token from an index, says whether the index covers
// the token's whole life, and checks the balances against the token's own contract.
package holders

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/term"
)

// MaxLimit is the most tokens, holders or balances that one call takes.
const MaxLimit = 1_000_000

// Amount is an exact integer, which JSON has as a string.
type Amount struct{ *big.Int }

// MarshalJSON implements json.Marshaler.
func (a Amount) MarshalJSON() ([]byte, error) { return fmt.Appendf(nil, `"%s"`, a.Int), nil }

// Scan implements sql.Scanner. NULL leaves Int nil.
func (a *Amount) Scan(src any) (err error) {
	a.Int, err = sqlstore.ScanAmount(src)
	return err
}

// Token is what an index knows of a token.
type Token struct {
	Address  common.Address  `json:"token"`
	Standard decode.Standard `json:"standard"`
	// Metadata is nil until an RPC has been asked.
	Metadata *indexer.TokenMetadata `json:"metadata"`
	// Block is the block that the balances are as of.
	Block uint64 `json:"block"`
	// Transfers includes WHYPE's wraps, and what has been pruned.
	Transfers int64 `json:"transfers"`
	// Holders counts the addresses that have more than nothing, and Supply sums all balances.
	Holders int64  `json:"holders"`
	Supply  Amount `json:"supply"`
	// Complete is true if the index has every transfer of the token up to Block. If it is
	// false, Lacks says why, and a balance may be only the change over the indexed blocks.
	Complete bool     `json:"complete"`
	Lacks    []string `json:"lacks"`
	// NegativeBalances prove that transfers are missing, or that the token does not log them all.
	NegativeBalances int64 `json:"negativeBalances"`
	// Top are the largest holders, the largest first. List leaves them out.
	Top []Balance `json:"top,omitempty"`
}

// Balance is what an address holds.
type Balance struct {
	Holder common.Address `json:"holder"`
	// TokenID is not set for an ERC-20, nor for a sum over an NFT's ids.
	TokenID Amount `json:"tokenId,omitzero"`
	Balance Amount `json:"balance"`
}

// Of returns a token with its largest holders. Its time grows with the limit, and not
// with the number of holders or transfers.
func Of(ctx context.Context, index *sqldb.Reader, token common.Address, limit int) (t Token, err error) {
	err = read(ctx, index, limit, func(s snapshot) error {
		if t, err = s.token(ctx, token); err == nil {
			t.Top, err = s.top(ctx, t, limit)
		}
		return err
	})
	return t, err
}

// List returns the tokens that have the most transfers.
func List(ctx context.Context, index *sqldb.Reader, limit int) (list []Token, err error) {
	err = read(ctx, index, limit, func(s snapshot) error {
		list, err = s.tokens(ctx, `ORDER BY transfers DESC, t.token LIMIT $1`, limit)
		return err
	})
	return list, err
}

// snapshot is the index at one moment.
type snapshot struct {
	db      *sqlstore.Database
	q       sqlstore.Querier
	counted *sqlstore.Counted
}

func read(ctx context.Context, index *sqldb.Reader, limit int, work func(snapshot) error) error {
	if limit < 1 || limit > MaxLimit {
		return fmt.Errorf("the limit must be from 1 to %s", term.Count(MaxLimit))
	}
	db := index.Database()
	return db.Read(ctx, func(q sqlstore.Querier) error {
		switch layout, err := db.Layout(ctx, q); {
		case err != nil:
			return err
		case db.Version < rows.TokenBalances.Since:
			return errors.New("it is older than the table of balances, and hlevm refresh adds that")
		case !layout.KeepsBalances():
			return fmt.Errorf("it was indexed with %s, so it has no balances: %s", layout.Describe(), rows.BalancesAdvice)
		}
		counted, err := db.Counted(ctx, q)
		if err != nil {
			return err
		}
		return work(snapshot{db, q, counted})
	})
}

func (s snapshot) token(ctx context.Context, token common.Address) (Token, error) {
	list, err := s.tokens(ctx, `WHERE t.token = $1`, token[:])
	if err != nil {
		return Token{}, err
	}
	if len(list) > 0 {
		return list[0], nil
	}
	if lacks, err := s.counted.Lacks(ctx, s.q, token); err != nil {
		return Token{}, err
	} else if len(lacks) > 0 {
		return Token{}, fmt.Errorf("it has no transfer of %#x, but %s", token, strings.Join(lacks, "; "))
	}
	return Token{}, fmt.Errorf("it has no transfer of %#x, up to block %d", token, s.counted.Head)
}

func (s snapshot) tokens(ctx context.Context, rest string, args ...any) ([]Token, error) {
	scan := func(r *sql.Rows, t *Token) error {
		var m indexer.TokenMetadata
		var described bool
		err := r.Scan(&t.Address, &t.Standard, &t.Transfers, &t.Holders, &t.NegativeBalances, &t.Supply, &described, &m.Name, &m.Symbol, &m.Decimals)
		if described {
			t.Metadata = &m
		}
		return err
	}
	list, err := sqlstore.Collect(ctx, s.q, scan, `SELECT t.token, t.standard, transfers, holders, negative_balances, supply, m.token IS NOT NULL, name, symbol, decimals
		FROM token_totals t LEFT JOIN token_metadata m ON m.token = t.token `+rest, args...)
	for i := 0; err == nil && i < len(list); i++ {
		t := &list[i]
		var lacks []string
		lacks, err = s.counted.Lacks(ctx, s.q, t.Address)
		t.Block, t.Lacks = s.counted.Head, append([]string{}, lacks...)
		if t.NegativeBalances > 0 && len(t.Lacks) == 0 {
			t.Lacks = append(t.Lacks, sqlstore.BelowZero)
		}
		t.Complete = len(t.Lacks) == 0
	}
	return list, err
}

func scanBalance(r *sql.Rows, b *Balance) error { return r.Scan(&b.Holder, &b.TokenID, &b.Balance) }

// topQuery reads the index of balances backwards, so equal balances come by descending address.
func topQuery(d sqlstore.Dialect, standard decode.Standard) string {
	from := `nft_holders WHERE`
	if standard == decode.ERC20 {
		from = `token_balances WHERE token_id IS NULL AND`
	}
	return fmt.Sprintf(`SELECT holder, NULL, balance FROM %s %s AND token = $1 ORDER BY %s DESC, holder DESC LIMIT $2`,
		from, rows.IsPositive, strings.Join(d.Rank("balance"), " DESC, "))
}

func (s snapshot) top(ctx context.Context, t Token, limit int) ([]Balance, error) {
	return sqlstore.Collect(ctx, s.q, scanBalance, topQuery(s.db.Dialect, t.Standard), t.Address[:], limit)
}
