package etherscan

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/api"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// internalTransfer has zeros for the gas, which the index does not keep of a call.
type internalTransfer struct {
	BlockNumber     int64         `json:"blockNumber,string"`
	TimeStamp       int64         `json:"timeStamp,string"`
	Hash            hexutil.Bytes `json:"hash"`
	From            string        `json:"from"`
	To              string        `json:"to"`
	Value           string        `json:"value"`
	ContractAddress string        `json:"contractAddress"`
	Input           string        `json:"input"`
	Type            string        `json:"type"`
	Gas             int           `json:"gas,string"`
	GasUsed         int           `json:"gasUsed,string"`
	TraceID         string        `json:"traceId"`
	IsError         int           `json:"isError,string"`
	ErrCode         string        `json:"errCode"`
}

// internalTransfers lists the HYPE that moved inside transactions and, as Etherscan does, the
// contracts that were made there without any.
func (r *request) internalTransfers(ctx context.Context) ([]byte, error) {
	address, hash, l := r.address("address"), r.bytes("txhash", common.HashLength), r.listing("startblock", "endblock", window)
	if address == nil && hash == nil && (r.text("startblock") == "" || r.text("endblock") == "") {
		r.fail("Missing address, txhash, or startblock and endblock")
	}
	transfers := source{table: rows.InternalTransfers}
	creations := source{table: rows.ContractCreations, keeps: func(r api.Row) bool { return len(r.Get("trace_address").Bytes) > 0 }}
	if address != nil {
		transfers.matches = []api.Match{ofParty(address)}
		// A filter that keeps the creations by an address keeps its own creation too.
		creations.matches, creations.covering = []api.Match{is(blob(address), "creator", "address")}, []api.Match{is(blob(address), "creator")}
	}
	return list(ctx, l, noTransactions, func(ctx context.Context, v api.View) ([]api.Row, error) {
		if hash != nil {
			at, err := locate(ctx, v, hash)
			if err != nil {
				return nil, err
			}
			l.blocks = indexer.Range{First: uint64(at.block), Last: uint64(at.block)}
			of := []api.Match{is(integer(at.block), "block_number"), is(integer(at.system), "is_system"), is(integer(at.index), "tx_index")}
			transfers.matches, creations.matches = append(transfers.matches, of...), append(creations.matches, of...)
		}
		return l.page(ctx, v, func(a, b api.Row) int {
			return cmp.Or(placeOf(a).compare(placeOf(b)), slices.Compare(rankOf(a), rankOf(b)))
		}, transfers, creations)
	}, describeInternal)
}

// locate finds a transaction by either of its hashes. Of several, it gives the latest.
func locate(ctx context.Context, v api.View, hash []byte) (at place, _ error) {
	if err := needLookups(ctx, v, rows.Transactions, "hash", "explorer_hash"); err != nil {
		return at, err
	}
	of := api.Selection{Table: rows.Transactions, Blocks: indexer.Range{First: 1, Last: latest}, Matches: []api.Match{is(blob(hash), "hash", "explorer_hash")}, Descending: true}
	err := v.Walk(ctx, of, 1, func(r api.Row, admitted bool) bool {
		if admitted {
			at = placeOf(r)
		}
		return !admitted
	})
	if err == nil && at.block == 0 {
		err = incomplete("it has no transaction with that hash up to block %d: check the hash, or index its block without a filter", v.Head())
	}
	return at, err
}

// kindOf returns the kind of a transfer, or "" for a row of contract_creations.
func kindOf(r api.Row) string {
	if r.Table() == rows.ContractCreations {
		return ""
	}
	return r.Get("kind").String()
}

// noFrame is a place among a top call's calls that no transaction has the gas to reach.
const noFrame = 999_999

// rankOf orders a transaction's rows: by the call tree, and then those that settle at its end.
// A creation has the rank of the transfer that funded it.
func rankOf(r api.Row) (rank []int) {
	if kind := kindOf(r); kind == "burn" || kind == "dropped" {
		return []int{noFrame, int(r.Get("transfer_index").Int)}
	}
	for part := range strings.SplitSeq(r.Get("trace_address").String(), ".") {
		n, _ := strconv.Atoi(part) // the index wrote it
		rank = append(rank, n)
	}
	return rank
}

func describeInternal(_ context.Context, _ api.View, r api.Row, o origin) (internalTransfer, error) {
	t := internalTransfer{BlockNumber: o.block, TimeStamp: o.time, Hash: o.hash, Type: kindOf(r), TraceID: strings.ReplaceAll(r.Get("trace_address").String(), ".", "_")}
	if t.Type == "" {
		t.Type, t.From, t.ContractAddress, t.Value = "create", hexOf(r.Get("creator")), hexOf(r.Get("address")), "0"
		return t, nil
	}
	nobody := hexutil.Encode(common.Address{}.Bytes())
	t.From, t.To, t.Value = cmp.Or(hexOf(r.Get("from_address")), nobody), cmp.Or(hexOf(r.Get("to_address")), nobody), r.Get("value").String()
	// Clients drop a row whose hash and traceId they have seen, so each gets an id of its own.
	switch t.Type {
	case "create", "create2":
		t.To, t.ContractAddress = "", t.To
	case "selfdestruct":
		t.Type = "self-destruct"
	case "burn":
		t.TraceID += "_0"
	case "dropped":
		t.TraceID = strconv.Itoa(noFrame)
	}
	return t, nil
}
