package bridge

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// PayState is what has become of a row.
type PayState string

// The states of a row.
const (
	PayDue     PayState = "due"     // it has not been signed
	PayPending PayState = "pending" // it is signed, and the next run learns its outcome
	PayPaid    PayState = "paid"    // Core's ledger or the transaction's receipt shows it
	PayFailed  PayState = "failed"  // it is proved to have moved nothing, and the next run tries again
	PayLost    PayState = "lost"    // it left, and not all of it arrived; it is not sent again
	PayUnknown PayState = "unknown" // its operation was abandoned; it is not sent again
	PayBatched PayState = "batched" // it is in a Safe's batch, which may or may not have been executed
)

// PayReceipt is what has become of each row of a list.
type PayReceipt struct {
	ID   string         `json:"id"`
	From common.Address `json:"from"`
	Way  Way            `json:"way"`
	// Rows are the list's, in its order, and then any that were sent under its id and
	// have since been removed from it.
	Rows []PayEntry `json:"rows"`
}

// PayEntry is one row of a receipt or a plan.
type PayEntry struct {
	Line      int                `json:"line,omitempty"` // zero for a row that was removed
	To        common.Address     `json:"to"`
	Amount    hypercore.Decimal  `json:"amount"`
	Token     string             `json:"token"`
	Index     network.TokenIndex `json:"index"` // the token's
	Reference string             `json:"reference,omitempty"`
	State     PayState           `json:"state"`
	Operation int64              `json:"operation,omitempty"` // in the journal
	// Hash is that of Core's ledger entry, or of the transaction. Time is the entry's, or
	// when the transaction was seen in a block.
	Hash     common.Hash      `json:"hash,omitzero"`
	Time     time.Time        `json:"time,omitzero"`
	Fees     []Fee            `json:"fees,omitempty"`
	Findings journal.Findings `json:"findings,omitempty"`
	Note     string           `json:"note,omitempty"`
}

// Sum returns the totals, by token, of the rows in some states.
func (r PayReceipt) Sum(states ...PayState) []PayTotal {
	return sumEntries(filter(r.Rows, func(e PayEntry) bool { return slices.Contains(states, e.State) }))
}

func sumEntries(entries []PayEntry) []PayTotal {
	totals := []PayTotal{}
	for _, e := range entries {
		at := slices.IndexFunc(totals, func(t PayTotal) bool { return t.Index == e.Index })
		if at < 0 {
			at, totals = len(totals), append(totals, PayTotal{Token: e.Token, Index: e.Index})
		}
		totals[at].Rows++
		totals[at].Amount = totals[at].Amount.Add(e.Amount)
	}
	return totals
}

func (p *payer) receipt() PayReceipt {
	receipt := PayReceipt{ID: p.list.ID, From: p.list.From, Way: p.list.Way}
	for _, r := range slices.Concat(p.rows, p.removed) {
		receipt.Rows = append(receipt.Rows, r.entry())
	}
	return receipt
}

func (r *listed) entry() PayEntry {
	e := PayEntry{Line: r.Line, To: r.To, Amount: r.Amount, Token: r.Token.Name, Index: r.Token.Index, Reference: r.Reference, State: r.state, Operation: r.record.ID, Note: r.note()}
	if r.Line == 0 {
		e.Note = strings.TrimSuffix("no longer in the list; "+e.Note, "; ")
	}
	if core := r.transfer.Core; core != nil {
		e.Hash, e.Time = core.Hash, core.Time
		if !core.Fee.IsZero() {
			e.Fees = []Fee{{For: "activation", Amount: core.Fee, Token: cmp.Or(core.FeeToken, "USDC")}}
		}
	}
	if tx := r.transfer.EVM; tx != nil {
		e.Hash = tx.Hash
	}
	if step, _ := r.record.Step(stepTransfer); step.Receipt != nil {
		if e.Time = step.Changed; step.Receipt.EffectiveGasPrice != nil {
			e.Fees = []Fee{{For: "gas", Amount: rules.GasCost(step.Receipt.EffectiveGasPrice, step.Receipt.GasUsed), Token: "HYPE"}}
		}
	}
	return e
}

func (r *listed) note() string {
	if r.state == PayPaid {
		return ""
	}
	return cmp.Or(r.record.Reason, r.transfer.Note)
}

// WriteCSV writes the receipt with a header.
//
// A cell gets a leading apostrophe if a spreadsheet would run it as a formula, drop
// digits from it, or turn a reference into a number or a date.
func (r PayReceipt) WriteCSV(w io.Writer) error {
	records := [][]string{{"address", "amount", "token", "reference", "state", "hash", "time", "fee", "fee_token", "line", "operation", "note"}}
	for _, e := range r.Rows {
		var hash, at, fee, feeToken string
		if e.Hash != (common.Hash{}) {
			hash = e.Hash.Hex()
		}
		if !e.Time.IsZero() {
			at = e.Time.UTC().Format(time.RFC3339)
		}
		if len(e.Fees) > 0 && e.State != PayDue {
			fee, feeToken = term.NumberCell(e.Fees[0].Amount.String()), term.TextCell(e.Fees[0].Token)
		}
		records = append(records, []string{
			e.To.Hex(), term.NumberCell(e.Amount.String()), term.TextCell(e.Token), term.TextCell(e.Reference), string(e.State), hash, at, fee, feeToken,
			countCell(int64(e.Line)), countCell(e.Operation), term.TextCell(e.Note),
		})
	}
	return csv.NewWriter(w).WriteAll(records)
}

func countCell(n int64) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprint(n)
}
