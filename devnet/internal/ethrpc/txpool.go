package ethrpc

import (
	"fmt"
	"strconv"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
)

// txpoolAPI is the txpool_* namespace. It shows both mempools as one.
type txpoolAPI struct{ e *eth }

// pool tells the transactions whose nonces are next from those that wait for a gap to close.
type pool[T any] struct {
	Pending T `json:"pending"`
	Queued  T `json:"queued"`
}

// bySender has transactions by their sender and nonce.
type bySender[T any] map[common.Address]map[string]T

func listPool[T any](e *eth, show func(chain.Pending) T) pool[bySender[T]] {
	defer e.lock()()
	all := pool[bySender[T]]{bySender[T]{}, bySender[T]{}}
	for _, tx := range e.n.EVM.Pool() {
		list := all.Pending
		if tx.Nonce() > e.n.EVM.PendingNonce(tx.From) {
			list = all.Queued
		}
		if list[tx.From] == nil {
			list[tx.From] = map[string]T{}
		}
		list[tx.From][strconv.FormatUint(tx.Nonce(), 10)] = show(tx)
	}
	return all
}

func (t txpoolAPI) Content() pool[bySender[ethjson.Transaction]] {
	return listPool(t.e, func(tx chain.Pending) ethjson.Transaction { return ethjson.Pending(tx.Transaction, tx.From) })
}

func (t txpoolAPI) Inspect() pool[bySender[string]] {
	return listPool(t.e, func(tx chain.Pending) string {
		to := "contract creation"
		if tx.To() != nil {
			to = hexutil.Encode(tx.To()[:])
		}
		return fmt.Sprintf("%s: %d wei + %d gas × %d wei", to, tx.Value(), tx.Gas(), tx.GasFeeCap())
	})
}

func (t txpoolAPI) Status() (counts pool[hexutil.Uint64]) {
	all := listPool(t.e, func(chain.Pending) bool { return true })
	for _, txs := range all.Pending {
		counts.Pending += hexutil.Uint64(len(txs))
	}
	for _, txs := range all.Queued {
		counts.Queued += hexutil.Uint64(len(txs))
	}
	return counts
}
