package explorer

import (
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// traceBasis returns what a block's traces rest on, or "" if it has none.
func (v *visit) traceBasis(number int64) (basis string, _ error) {
	if !v.layout.HasTraces() {
		return "", nil
	}
	err := v.q.QueryRowContext(v.ctx, `SELECT basis FROM traced_blocks WHERE block_number = $1`, number).Scan(&basis)
	if errors.Is(err, sql.ErrNoRows) {
		return "", nil
	}
	return basis, err
}

// showTrace adds what the trace tables have of a transaction, or says that they lack it.
func (v *visit) showTrace(at place) error {
	p := &v.page
	basis, err := v.traceBasis(at.block)
	if err != nil {
		return err
	}
	if basis == "" {
		p.fact("Trace", badge("warn", "not indexed"), muted("The index has no trace of this block, so it cannot tell whether the transaction made internal transfers, "+
			"created contracts through others or read Core. hlevm index adds traces with --state DIR, or with --traces from an RPC that has them."))
		return nil
	}
	about := cell{plain("From a replay that matched the block's receipts.")}
	if basis != block.ByReplay.String() {
		about = cell{plain("A provider's word, which nothing checks.")}
	}
	var empty []string
	for _, l := range []*listing{internalList, creationList, callerList} {
		s, err := v.list(l, scope{block: &at.block, tx: &at})
		if err != nil {
			return err
		}
		if s.Empty == none {
			empty = append(empty, map[*listing]string{internalList: "internal transfers", creationList: "creations", callerList: "precompile reads"}[l])
		} else {
			p.Sections = append(p.Sections, s)
		}
	}
	if len(empty) > 0 {
		about = append(about, muted("It has no "+strings.Replace(strings.Join(empty, " or "), " or ", ", ", max(len(empty)-2, 0))+"."))
	}
	p.fact("Trace", about...)
	return nil
}

const failureLabel = "Why it failed"

// showFailure says why a transaction reverted, which no receipt does.
func (v *visit) showFailure(at place, to []byte) error {
	var word string
	var data []byte
	var size int
	err := sql.ErrNoRows
	if v.layout.Keeps(rows.TransactionFailures) {
		err = v.q.QueryRowContext(v.ctx, fmt.Sprintf(`SELECT error, substr(data, 1, %d), coalesce(length(data), 0) FROM transaction_failures`, maxInput)+atPlace,
			at.block, bit(at.system), at.tx).Scan(&word, &data, &size)
	}
	if errors.Is(err, sql.ErrNoRows) {
		v.page.fact(failureLabel, muted("Not known: only a trace has the reason, and the index keeps none for this transaction."))
		return nil
	}
	v.page.fact(failureLabel, v.failure(common.BytesToAddress(to), word, data, size)...)
	return err
}

// failure shows the EVM's word for a failure, and what the contract reverted with. size is that of the whole data.
func (v *visit) failure(contract common.Address, word string, data []byte, size int) cell {
	c := cell{badge("bad", clip(word))}
	if decoded := v.abis.anyError(contract, data); decoded != nil {
		return append(c, v.decoded(decoded)...)
	}
	if reason := evm.Reverted(data).Reason; reason != "" {
		return append(c, plain("“"+clip(reason)+"”"))
	}
	if size > 0 {
		c = append(c, briefHex(data, size)...)
	}
	return c
}

var creationList = &listing{
	name: "creations", title: "Contracts created", table: rows.ContractCreations,
	selects: `t.address, t.creator, t.code_hash, t.destroyed`,
	columns: []column{txColumn, {Title: "Contract"}, {Title: "Creator"}, {Title: "Code hash"}},
	row: func(v *visit, at *place) ([]any, func() []cell) {
		var address, creator, hash []byte
		var destroyed bool
		return []any{&address, &creator, &hash, &destroyed}, func() []cell {
			made := cell{v.address(address)}
			if destroyed {
				made = append(made, badge("warn", "destroyed in this transaction"))
			}
			return []cell{{at.txLink()}, made, {v.address(creator)}, {shortHex(hexutil.Encode(hash), "")}}
		}
	},
}

var callerList = &listing{
	name: "callers", title: "Precompile reads", table: rows.PrecompileCallers,
	selectsIn: func(v *visit) string {
		selects := `t.caller, t.address`
		for _, column := range []string{"input", "outcome", "output"} {
			if v.layout.Keeps(rows.PrecompileReads) {
				selects += `, (SELECT r.` + column + ` FROM precompile_reads r WHERE r.block_number = t.block_number AND r.read_index = t.read_index)`
			} else {
				selects += `, NULL`
			}
		}
		return selects
	},
	columns: []column{txColumn, {Title: "Caller"}, {Title: "Precompile"}, {"Call and result", "wide"}},
	note:    "Numbers are in raw units, as the precompile gave them.",
	row: func(v *visit, at *place) ([]any, func() []cell) {
		var caller, address, input, output []byte
		var outcome sql.Null[block.Outcome]
		return []any{&caller, &address, &input, &outcome, &output}, func() []cell {
			body := cell{muted("The index has no record of the call and its result.")}
			if outcome.Valid {
				body = readCell(common.BytesToAddress(address), input, output, outcome.V)
			}
			return []cell{{at.txLink()}, {v.address(caller)}, {v.address(address)}, body}
		}
	},
}

var internalList = &listing{
	name: "internal", title: "HYPE from contracts", table: rows.InternalTransfers,
	selects: `t.kind, t.from_address, t.to_address, t.value`,
	columns: []column{txColumn, timeColumn, {Title: "By"}, {Title: "From"}, {Title: "To"}, amountColumn},
	row: func(v *visit, at *place) ([]any, func() []cell) {
		var kind string
		var from, to []byte
		var value amount
		return []any{&kind, &from, &to, &value}, func() []cell {
			recipient := muted("nobody")
			if to != nil {
				recipient = v.address(to)
			}
			return []cell{{at.txLink()}, {when(at.time)}, {badge("", clip(kind))}, {v.address(from)}, {recipient}, {hype(value)}}
		}
	},
}
