package explorer

import (
	"database/sql"
	"fmt"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

var (
	txColumn     = column{Title: "Transaction"}
	blockColumn  = column{Title: "Block"}
	timeColumn   = column{"Time (UTC)", "when"}
	amountColumn = column{"Amount", "right"}
)

var blockList = &listing{
	name: "blocks", title: "Blocks", table: rows.Blocks,
	selects: `t.is_big, t.tx_count, t.system_tx_count, t.system_data, t.gas_used, t.gas_limit, t.base_fee`,
	columns: []column{blockColumn, timeColumn, {"Transactions", "right"}, {"System", "right"}, {"Gas used", "right"}, {"Base fee", "right"}},
	row: func(_ *visit, at *place) ([]any, func() []cell) {
		var b blockRow
		return []any{&b.big, &b.txs, &b.systemTxs, &b.systemData, &b.gasUsed, &b.gasLimit, &b.baseFee}, func() []cell {
			number := cell{blockLink(at.block)}
			if b.big {
				number = append(number, badge("info", "big"))
			}
			return []cell{number, {when(at.time)}, {count(b.txs)}, {b.systemCount()}, b.gas(), {gwei(b.baseFee)}}
		}
	},
}

var txList = &listing{
	name: "txs", title: "Transactions", table: rows.Transactions,
	selects: `t.from_address, t.to_address, t.contract_address, t.value, t.status, t.gas, substr(t.input, 1, 4),
		(SELECT b.system_data FROM blocks b WHERE b.number = t.block_number)`,
	columns: []column{txColumn, blockColumn, timeColumn, {Title: "Call"}, {Title: "From"}, {Title: "To"}, {"Value", "right"}},
	row: func(v *visit, at *place) ([]any, func() []cell) {
		var t txRow
		return []any{&t.from, &t.to, &t.created, &t.value, &t.status, &t.gas, &t.input, &t.systemData}, func() []cell {
			hash, to := cell{at.txLink()}, cell{v.address(t.to)}
			if at.system {
				hash = append(hash, badge("info", "system"))
			}
			if !t.status.V {
				hash = append(hash, t.statusBadge())
			}
			if t.created != nil {
				to = cell{v.address(t.created)}
			} else if t.to == nil {
				to = cell{muted("nobody")}
			}
			return []cell{hash, {blockLink(at.block)}, {when(at.time)}, {v.call(&t)}, {v.address(t.from)}, to, {hype(t.value)}}
		}
	},
}

var transferList = &listing{
	name: "transfers", title: "Token transfers", table: rows.TokenTransfers,
	selects: `t.token, t.standard, t.from_address, t.to_address, t.amount, t.token_id, t.inferred`,
	columns: []column{txColumn, timeColumn, {Title: "Token"}, {Title: "From"}, {Title: "To"}, amountColumn},
	row: func(v *visit, at *place) ([]any, func() []cell) {
		var token, from, to []byte
		var standard decode.Standard
		var n, id amount
		var inferred bool
		return []any{&token, &standard, &from, &to, &n, &id, &inferred}, func() []cell {
			name, moved := cell{v.tokenLink(token)}, cell{v.scaleOf(common.BytesToAddress(token)).of(n)}
			if standard != decode.ERC20 {
				name = append(name, standardBadge(standard))
				moved = cell{units(n.Int, 0, ""), {Text: "of #" + id.String(), Class: "muted amount long"}}
			}
			if inferred {
				name = append(name, inferredBadge())
			}
			return []cell{{at.txLink()}, {when(at.time)}, name, {v.address(from)}, {v.address(to)}, moved}
		}
	},
}

var logList = &listing{
	name: "logs", title: "Logs", table: rows.Logs,
	selects: fmt.Sprintf(`t.log_index, t.address, t.topic0, t.topic1, t.topic2, t.topic3, substr(t.data, 1, %d), length(t.data)`, maxInput),
	columns: []column{txColumn, {Title: "Log"}, {Title: "Contract"}, {"Event", "wide"}},
	row: func(v *visit, at *place) ([]any, func() []cell) {
		var index, size int
		var address, data []byte
		var topics [4][]byte
		return []any{&index, &address, &topics[0], &topics[1], &topics[2], &topics[3], &data, &size}, func() []cell {
			var body cell
			var hashes []common.Hash
			for _, topic := range topics {
				if topic != nil {
					body, hashes = append(body, span{Text: hexutil.Encode(topic), Class: "code line"}), append(hashes, common.BytesToHash(topic))
				}
			}
			if size > 0 {
				body = append(body, briefHex(data, size)...)
			}
			contract := common.BytesToAddress(address)
			if event := v.abis.Event(contract, contract, hashes, data); event != nil && len(data) == size {
				body = append(v.decoded(event), folded("Topics and data", body...))
			}
			return []cell{{at.txLink()}, {count(index)}, {v.address(address)}, body}
		}
	},
}

// blockRow holds the columns of blocks that pages show.
type blockRow struct {
	big               bool
	txs, systemTxs    int64
	systemData        string
	gasUsed, gasLimit int64
	baseFee           amount
}

func (b *blockRow) systemCount() span {
	if b.systemData == "none" {
		return muted("not known")
	}
	return count(b.systemTxs)
}

func (b *blockRow) gas() cell {
	return cell{count(b.gasUsed), muted(fmt.Sprintf("(%d%%)", b.gasUsed*100/max(b.gasLimit, 1)))}
}

// txRow holds the columns of transactions that lists show, and the block's system_data.
type txRow struct {
	from, to, created, input []byte
	value                    amount
	status                   sql.Null[bool]
	gas                      int64
	systemData               string
}

var rejected = badge("bad", "rejected")

func (t *txRow) statusBadge() span {
	switch {
	case t.status.V:
		return badge("good", "succeeded")
	case t.status.Valid:
		return badge("bad", "reverted")
	case t.systemData == "full" || t.gas == 0:
		return rejected
	}
	return badge("warn", "no receipt")
}

// movesTreasury reports whether the row of a system transaction is a treasury move's.
func (t *txRow) movesTreasury(net network.Network) bool {
	tx := block.SystemTx{To: common.BytesToAddress(t.to), Input: t.input}
	if t.from != nil {
		tx.From = new(common.BytesToAddress(t.from))
	}
	return rules.KindOf(net, &tx) == rules.SystemTreasuryMove
}

func (v *visit) call(t *txRow) span {
	selector := t.input[:min(4, len(t.input))]
	var name string
	if len(selector) == 4 {
		name = v.abis.FunctionName(common.BytesToAddress(t.to), [4]byte(selector))
	}
	switch {
	case t.to == nil:
		return muted("create")
	case len(selector) == 0:
		return muted("send")
	case name != "":
		return span{Text: clip(name), Class: "method"}
	default:
		return span{Text: hexutil.Encode(selector), Class: "code muted nowrap"}
	}
}
