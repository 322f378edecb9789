package etherscan

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/api"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// place is where a transaction is in the chain.
type place struct{ block, system, index int64 }

func placeOf(r api.Row) place {
	return place{r.Get("block_number").Int, r.Get("is_system").Int, r.Get("tx_index").Int}
}

// compare gives the order of execution, in which a block's system transactions come first.
func (p place) compare(q place) int {
	return cmp.Or(cmp.Compare(p.block, q.block), cmp.Compare(q.system, p.system), cmp.Compare(p.index, q.index))
}

// origin is the transaction that a row belongs to, with its block.
type origin struct {
	place
	time, nonce, gas, gasUsed int64
	blockHash, hash, selector []byte
	gasPrice                  string
	// cumulativeGas is 0 if the index lacks one of the transactions before this one.
	cumulativeGas int64
	// systemData is the block's column of that name.
	systemData string
}

// originsOf returns the origin of each row. A system transaction gets the hash that explorers
// show, which depends on its sender. The official one does not, so two tokens' payouts can share it.
func originsOf(ctx context.Context, v api.View, list []api.Row) ([]origin, error) {
	if err := v.Has(rows.Transactions); err != nil {
		return nil, err
	}
	wanted := map[place]origin{}
	var numbers []string
	for _, r := range list {
		wanted[placeOf(r)], numbers = origin{}, append(numbers, strconv.FormatUint(blockOf(r), 10))
	}
	for some := range slices.Chunk(slices.Compact(numbers), 200) {
		all, err := sqlstore.Collect(ctx, v.Querier(), func(r *sql.Rows, o *origin) error {
			return r.Scan(&o.block, &o.system, &o.index, &o.hash, &o.nonce, &o.gas, &o.gasUsed, &o.gasPrice, &o.selector, &o.time, &o.blockHash, &o.systemData)
		}, `SELECT t.block_number, t.is_system, t.tx_index, coalesce(t.explorer_hash, t.hash), t.nonce, t.gas, coalesce(t.gas_used, 0),
			t.effective_gas_price, substr(t.input, 1, 4), b.timestamp, b.hash, b.system_data
			FROM transactions t JOIN blocks b ON b.number = t.block_number
			WHERE t.block_number IN (`+strings.Join(some, ", ")+`) AND b.number IN (`+strings.Join(some, ", ")+`)`)
		if err != nil {
			return nil, err
		}
		slices.SortFunc(all, func(a, b origin) int { return a.compare(b.place) })
		var before origin
		for _, o := range all {
			if o.index == 0 {
				o.cumulativeGas = o.gasUsed
			} else if before.cumulativeGas > 0 && before.place == (place{o.block, o.system, o.index - 1}) {
				o.cumulativeGas = before.cumulativeGas + o.gasUsed
			}
			if _, is := wanted[o.place]; is {
				wanted[o.place] = o
			}
			before = o
		}
	}
	origins := make([]origin, len(list))
	for i, r := range list {
		if origins[i] = wanted[placeOf(r)]; origins[i].hash == nil {
			return nil, fmt.Errorf("block %d has a row without its transaction (run hlevm verify)", blockOf(r))
		}
	}
	return origins, nil
}

// succeeded tells how a row of transactions ended. Where the source had system receipts, a
// transaction without one was rejected by the EVM.
func succeeded(tx api.Row, o origin) (bool, error) {
	if tx.Get("status").Kind == rows.KindNull && o.systemData != block.SystemReceipts.SystemData() {
		return false, incomplete("the source of block %d had no system receipts, so a transfer from Core there may have failed: %s (is_system=0 asks for users' rows alone)", o.block, betterSource)
	}
	return tx.Get("status").Int == 1, nil
}

// inTransaction has the fields that a transaction and a token's transfer share.
type inTransaction struct {
	BlockNumber       int64         `json:"blockNumber,string"`
	TimeStamp         int64         `json:"timeStamp,string"`
	Hash              hexutil.Bytes `json:"hash"`
	Nonce             int64         `json:"nonce,string"`
	BlockHash         hexutil.Bytes `json:"blockHash"`
	TransactionIndex  int64         `json:"transactionIndex,string"`
	From              string        `json:"from"`
	To                string        `json:"to"`
	Gas               int64         `json:"gas,string"`
	GasPrice          string        `json:"gasPrice"`
	GasUsed           int64         `json:"gasUsed,string"`
	CumulativeGasUsed int64         `json:"cumulativeGasUsed,string"`
	Confirmations     int64         `json:"confirmations,string"`
	MethodID          hexutil.Bytes `json:"methodId"`
	FunctionName      string        `json:"functionName"`
}

func (o origin) describe(r api.Row, head uint64) (inTransaction, error) {
	if r.Get("from_address").Kind == rows.KindNull {
		return inTransaction{}, incomplete("a transfer from Core in block %d lacks its sender until the index knows its token; hlevm refresh fetches Core's list", o.block)
	}
	return inTransaction{
		BlockNumber: o.block, TimeStamp: o.time, Hash: o.hash, Nonce: o.nonce, BlockHash: o.blockHash, TransactionIndex: o.index,
		From: hexOf(r.Get("from_address")), To: hexOf(r.Get("to_address")), Gas: o.gas, GasPrice: o.gasPrice, GasUsed: o.gasUsed,
		CumulativeGasUsed: o.cumulativeGas, Confirmations: int64(head) - o.block + 1, MethodID: o.selector,
	}, nil
}

// hexOf returns an empty string for NULL.
func hexOf(v rows.Value) string {
	if v.Kind == rows.KindNull {
		return ""
	}
	return hexutil.Encode(v.Bytes)
}
