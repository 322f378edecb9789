package etherscan

import (
	"bytes"
	"context"

	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer/internal/api"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

type transaction struct {
	inTransaction
	Value           string        `json:"value"`
	IsError         int           `json:"isError,string"`
	Status          int           `json:"txreceipt_status,string"`
	Input           hexutil.Bytes `json:"input"`
	ContractAddress string        `json:"contractAddress"`
}

// systemPrefix begins every token's system address.
var systemPrefix = append([]byte{0x20}, make([]byte, 11)...)

// transactionsOf has an address's transactions. System transactions are among them, since
// nothing else shows the HYPE that came from Core.
func transactionsOf(address []byte) source {
	s := source{
		table: rows.Transactions, matches: []api.Match{is(blob(address), "from_address", "to_address", "contract_address")},
		covering: []api.Match{ofParty(address)}, ignores: []string{"no-system-receipts"},
	}
	// A sender that is not known yet is a token's system address.
	if !bytes.HasPrefix(address, systemPrefix) {
		s.ignores = append(s.ignores, "unknown-token")
	}
	return s
}

func (r *request) transactions(ctx context.Context) ([]byte, error) {
	r.need("address")
	address, l := r.address("address"), r.listing("startblock", "endblock", window)
	return list(ctx, l, noTransactions, func(ctx context.Context, v api.View) ([]api.Row, error) {
		return l.page(ctx, v, nil, transactionsOf(address))
	}, describeTransaction)
}

func describeTransaction(_ context.Context, v api.View, r api.Row, o origin) (transaction, error) {
	tx := transaction{Value: r.Get("value").String(), IsError: 1, Input: r.Get("input").Bytes, ContractAddress: hexOf(r.Get("contract_address"))}
	ok, err := succeeded(r, o)
	if err != nil {
		return tx, err
	}
	if ok {
		tx.IsError, tx.Status = 0, 1
	}
	tx.inTransaction, err = o.describe(r, v.Head())
	return tx, err
}
