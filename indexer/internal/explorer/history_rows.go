package explorer

import (
	"cmp"
	"database/sql"
	"fmt"
	"math/big"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/decimal"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/network"
)

var historyHeader = []string{
	"kind", "block", "time", "transaction", "from", "to", "token", "contract", "token_id", "amount", "raw_amount", "unit", "fee_hype", "status", "route", "core_hash", "note",
}

// entry is a row of a history.
type entry struct {
	kind, from, to, token string
	contract              []byte
	id, raw, fee          amount
	// whole is the amount in whole tokens, and empty if the token's decimals are not known.
	whole               string
	status, route, note string
	coreHash            []byte
}

func addressText(a []byte) string {
	if a == nil {
		return ""
	}
	return common.BytesToAddress(a).Hex()
}

func hashText(hash []byte) string {
	if hash == nil {
		return ""
	}
	return hexutil.Encode(hash)
}

func numberText(n amount, places int) string {
	if n.Int == nil {
		return ""
	}
	return term.NumberCell(decimal.Format(n.Int, places))
}

// unit says what the amount counts, or that there is only a raw one.
func (e entry) unit() string {
	switch {
	case e.whole == "" && e.raw.Int == nil:
		return ""
	case e.whole == "":
		return "raw only"
	case e.id.Int != nil:
		return "items"
	case e.token == "":
		return "unlinked tokens"
	}
	return "tokens"
}

// cells returns the entry in the order of historyHeader.
func (e entry) cells(at *place) (cells []cell) {
	for _, text := range []string{
		e.kind, fmt.Sprint(at.block), utc(at.time).Format(time.RFC3339), hashText(at.hash), e.from, e.to, term.TextCell(e.token), addressText(e.contract),
		numberText(e.id, 0), e.whole, numberText(e.raw, 0), e.unit(), numberText(e.fee, hypeDecimals), e.status, e.route, hashText(e.coreHash), term.TextCell(e.note),
	} {
		cells = append(cells, cell{plain(text)})
	}
	return cells
}

// entryOf begins an entry with an amount of a contract's token, or of HYPE if there is no contract.
// Only Core's tokens and WHYPE are named, since any other contract can call itself what it likes.
func (v *visit) entryOf(kind string, from, to, contract []byte, n amount) entry {
	e := entry{kind: kind, from: addressText(from), to: addressText(to), contract: contract, raw: n}
	if contract == nil {
		e.token, e.whole = "HYPE", numberText(n, hypeDecimals)
	} else if t, linked := v.tokens.TokenAt(common.BytesToAddress(contract)); linked {
		e.token, e.whole = t.Name, numberText(n, t.EVMDecimals())
	} else if common.BytesToAddress(contract) == network.WHYPEAddress {
		e.token, e.whole = whype, numberText(n, hypeDecimals)
	} else if own := v.ownToken(common.BytesToAddress(contract)); own.decimals.Valid {
		e.whole = numberText(n, own.decimals.V)
	}
	return e
}

var txHistory = &listing{
	table: rows.Transactions,
	selects: `t.from_address, coalesce(t.to_address, t.contract_address), t.value, t.status, t.gas, t.gas_used, t.effective_gas_price,
		(SELECT b.system_data FROM blocks b WHERE b.number = t.block_number)`,
	row: func(v *visit, at *place) ([]any, func() []cell) {
		var t txRow
		var gasUsed sql.Null[int64]
		var price amount
		return []any{&t.from, &t.to, &t.value, &t.status, &t.gas, &gasUsed, &price, &t.systemData}, func() []cell {
			e := v.entryOf("transaction", t.from, t.to, nil, t.value)
			if e.status = t.statusBadge().Text; !at.system {
				e.fee.Int = new(big.Int).Mul(price.Int, big.NewInt(gasUsed.V))
			}
			return e.cells(at)
		}
	},
}

var internalHistory = &listing{
	table: rows.InternalTransfers, selects: `t.kind, t.from_address, t.to_address, t.value`,
	row: func(v *visit, at *place) ([]any, func() []cell) {
		var kind string
		var from, to []byte
		var value amount
		return []any{&kind, &from, &to, &value}, func() []cell {
			e := v.entryOf("internal", from, to, nil, value)
			e.status, e.note = "succeeded", kind
			return e.cells(at)
		}
	},
}

var transferHistory, wrapHistory = newTransferHistory("token", rows.TokenTransfers), newTransferHistory("wrap", rows.TokenWraps)

func newTransferHistory(kind string, table *rows.Table) *listing {
	return &listing{
		table: table, selects: `t.token, t.from_address, t.to_address, t.amount, t.token_id, t.inferred`,
		row: func(v *visit, at *place) ([]any, func() []cell) {
			var token, from, to []byte
			var n, id amount
			var inferred bool
			return []any{&token, &from, &to, &n, &id, &inferred}, func() []cell {
				e := v.entryOf(kind, from, to, token, n)
				if e.id, e.status = id, "succeeded"; inferred {
					e.status = "inferred"
				}
				if id.Int != nil {
					e.token, e.whole = "", numberText(n, 0)
				}
				return e.cells(at)
			}
		},
	}
}

var bridgeHistory = &listing{
	table: rows.BridgeTransfers, selectsIn: (*visit).bridgeSelects,
	row: func(v *visit, at *place) ([]any, func() []cell) {
		var t bridgeRow
		return t.targets(), func() []cell {
			r, said := v.routeOf(&t), v.judge(&t)
			e := v.entryOf("bridge", r.payer, r.recipient, t.contract, t.amount)
			if token, known := v.debited(&t); known {
				e.token, e.whole = token.Name, numberText(t.core, token.WeiDecimals)
			} else if t.amount.Int == nil {
				e.token = ""
			}
			e.to, e.route = cmp.Or(r.foreign, e.to), r.origin+" to "+r.destination
			e.status, e.note, e.coreHash = said.word, said.why, t.coreHash
			return e.cells(at)
		}
	},
}
