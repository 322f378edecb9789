package etherscan

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"errors"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/internal/api"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/network"
)

// The values of token_transfers.standard.
const (
	erc20   = "erc20"
	erc721  = "erc721"
	erc1155 = "erc1155"
)

// tokenTransfer has Value for an ERC-20, TokenID for the others, and TokenValue for an ERC-1155.
type tokenTransfer struct {
	inTransaction
	ContractAddress string  `json:"contractAddress"`
	Value           string  `json:"value,omitempty"`
	TokenID         string  `json:"tokenID,omitempty"`
	TokenValue      string  `json:"tokenValue,omitempty"`
	TokenName       string  `json:"tokenName"`
	TokenSymbol     string  `json:"tokenSymbol"`
	TokenDecimal    *string `json:"tokenDecimal,omitempty"`
	LogIndex        int64   `json:"logIndex,string"`
	Input           string  `json:"input"`
}

func tokenTransfers(standard string) action {
	return func(r *request, ctx context.Context) ([]byte, error) {
		address, token, l := r.address("address"), r.address("contractaddress"), r.listing("startblock", "endblock", window)
		if address == nil && token == nil {
			r.fail("Missing address or contractaddress")
		}
		of := func(t *rows.Table, token []byte) source {
			s := source{table: t, matches: []api.Match{is(rows.Value{Kind: rows.KindText, Bytes: []byte(standard)}, "standard")}}
			if token != nil {
				s.matches = append(s.matches, is(blob(token), "token"))
			}
			if address != nil {
				s.matches = append(s.matches, ofParty(address))
			}
			return s
		}
		sources := []source{of(rows.TokenTransfers, token)}
		// Without WHYPE's deposits and withdrawals, a holder's transfers would not add up to its balance.
		if whype := network.WHYPEAddress.Bytes(); standard == erc20 && (token == nil || bytes.Equal(token, whype)) {
			sources = append(sources, of(rows.TokenWraps, whype))
		}
		return list(ctx, l, noTransactions, func(ctx context.Context, v api.View) ([]api.Row, error) {
			return l.page(ctx, v, func(a, b api.Row) int {
				return cmp.Or(placeOf(a).compare(placeOf(b)), cmp.Compare(a.Get("log_index").Int, b.Get("log_index").Int))
			}, sources...)
		}, tokenBook{}.describe)
	}
}

// tokenName has empty strings for what a contract does not tell.
type tokenName struct{ name, symbol, decimals string }

// tokenBook has the names that one request has read.
type tokenBook map[common.Address]tokenName

// lookUp refuses a token whose contract has yet to be asked, since its amounts mean nothing without its decimals.
func (b tokenBook) lookUp(ctx context.Context, v api.View, token common.Address) (tokenName, error) {
	n, known := b[token]
	if known {
		return n, nil
	}
	if err := v.Has(rows.TokenMetadata); err != nil {
		return n, err
	}
	err := v.Querier().QueryRowContext(ctx, `SELECT coalesce(name, ''), coalesce(symbol, ''), coalesce(CAST(decimals AS TEXT), '') FROM token_metadata WHERE token = $1`,
		token[:]).Scan(&n.name, &n.symbol, &n.decimals)
	if errors.Is(err, sql.ErrNoRows) {
		return n, incomplete("it has yet to read the name and decimals of %#x: hlevm refresh reads them from --rpc", token)
	}
	b[token] = n
	return n, err
}

func (b tokenBook) describe(ctx context.Context, v api.View, r api.Row, o origin) (tokenTransfer, error) {
	n, err := b.lookUp(ctx, v, common.BytesToAddress(r.Get("token").Bytes))
	if err != nil {
		return tokenTransfer{}, err
	}
	t := tokenTransfer{ContractAddress: hexOf(r.Get("token")), TokenName: n.name, TokenSymbol: n.symbol, LogIndex: r.Get("log_index").Int, Input: "deprecated"}
	switch amount := r.Get("amount").String(); r.Get("standard").String() {
	case erc20:
		t.Value, t.TokenDecimal = amount, &n.decimals
	case erc721:
		t.TokenID, t.TokenDecimal = r.Get("token_id").String(), new("0")
	default:
		t.TokenID, t.TokenValue = r.Get("token_id").String(), amount
	}
	t.inTransaction, err = o.describe(r, v.Head())
	return t, err
}
