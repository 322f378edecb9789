package rows

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// Crossing is a row of BridgeTransfers.
type Crossing struct {
	Number uint64
	Index  int
	decode.BridgeTransfer
	decode.Verdict
	// CoreHash is that of the transfer's entry in Core's ledger, if it has been found.
	CoreHash *common.Hash
}

// A debit that no system transaction pays has a row all the same, in the block in which
// its payout was due. That row has the execution Absent, the tx_index -1, and a
// transfer_index that counts from FirstAbsent.
const (
	Absent      decode.Execution = "absent"
	FirstAbsent int              = 1_000_000
)

// The reasons that only pairing with the ledger gives.
const (
	ReserveShort = rules.ReserveShort
	NoPayout     = "no-payout"
	// NoCredit marks a deposit that has no credit. Its outcome stays unknown until Core's answer proves one.
	NoCredit = "no-credit"
	InEscrow = "in-escrow"
	// EqualTransfers marks equal deposits that have too few credits to tell which were paid.
	EqualTransfers = "equal-transfers"
)

// IsAbsent reports whether the row stands for a debit alone.
func (c Crossing) IsAbsent() bool { return c.Execution == Absent }

// IsPaired reports whether the row says more than its block shows.
func (c Crossing) IsPaired() bool {
	return c.CoreHash != nil || c.Proof == decode.ByLedger || slices.Contains([]string{NoCredit, InEscrow, EqualTransfers}, c.Reason)
}

// Unpaired returns the row as its block alone gives it.
func (c Crossing) Unpaired(tokens *decode.Tokens) Crossing {
	c.Verdict, c.CoreHash = tokens.Judge(c.BridgeTransfer), nil
	return c
}

// Lose returns the row of a transfer of which nothing arrived.
func (c Crossing) Lose(reason string, proof decode.Proof) Crossing {
	c.Outcome, c.Reason, c.Proof, c.Arrived = decode.Lost, reason, proof, new(big.Int)
	return c
}

// Deliver returns the row of a transfer of which so many EVM wei arrived.
func (c Crossing) Deliver(arrived *big.Int, proof decode.Proof) Crossing {
	c.Outcome, c.Reason, c.Proof, c.Arrived = decode.Delivered, "", proof, arrived
	return c
}

// Doubt returns the row of a deposit whose outcome is not known.
func (c Crossing) Doubt(reason string) Crossing {
	c.Outcome, c.Reason, c.Proof, c.Arrived, c.CoreHash = decode.Unknown, reason, "", nil, nil
	return c
}

// Equal reports whether two rows have the same values.
func (c Crossing) Equal(other Crossing) bool {
	var a, b Rows
	c.AddTo(&a)
	other.AddTo(&b)
	return bytes.Equal(a.Data, b.Data)
}

// AddTo adds the row.
func (c Crossing) AddTo(r *Rows) {
	r.Uint(c.Number).Bool(c.System).Int(c.Tx).Text(string(c.Direction)).token(c.Token).
		Address(c.Account).Amount(c.EVMAmount).Amount(c.CoreAmount).Amount(c.Dust).Text(string(c.Outcome)).textOrNull(c.Reason).
		Text(string(c.Kind)).Text(string(c.Execution)).Address(c.Contract).Address(c.SystemAddress)
	if c.Log < 0 {
		r.Null()
	} else {
		r.Int(c.Log)
	}
	if r.Int(c.Index); c.CoreHash == nil {
		r.Null()
	} else {
		r.Blob(c.CoreHash[:])
	}
	r.Address(c.Payer).textOrNull(string(c.Proof)).Amount(c.Arrived).End()
}

func (r *Rows) token(index *network.TokenIndex) *Rows {
	if index == nil {
		return r.Null()
	}
	return r.Uint(uint64(*index))
}

func (r *Rows) textOrNull(s string) *Rows {
	if s == "" {
		return r.Null()
	}
	return r.Text(s)
}

// RebuildCrossing reads a row back.
func RebuildCrossing(row []Value) (Crossing, error) {
	c := &cells{table: BridgeTransfers, row: row}
	has := func(column string) bool { return c.get(column).Kind != KindNull }
	amount := func(column string) *big.Int {
		if !has(column) {
			return nil
		}
		return c.amount(column)
	}
	t := Crossing{Number: c.uint("block_number"), Index: int(c.uint("transfer_index"))}
	t.BridgeTransfer = decode.BridgeTransfer{
		Place:     decode.Place{System: c.uint("is_system") != 0, Tx: int(c.get("tx_index").Int), Log: -1},
		Direction: decode.Direction(c.bytes("direction")), Kind: decode.Kind(c.bytes("kind")), Execution: decode.Execution(c.bytes("execution")),
		Account: c.address("account"), Contract: c.address("contract"), SystemAddress: c.address("system_address"), Payer: c.address("payer"),
	}
	t.Verdict = decode.Verdict{
		CoreAmount: amount("core_amount"), Dust: amount("dust"), Arrived: amount("arrived"),
		Outcome: decode.Outcome(c.bytes("outcome")), Reason: string(c.bytes("reason")), Proof: decode.Proof(c.bytes("proof")),
	}
	if has("log_index") {
		t.Log = int(c.uint("log_index"))
	}
	if t.Kind != decode.KindOther || has("evm_amount") {
		t.EVMAmount = c.amount("evm_amount")
	}
	if has("token_index") {
		t.Token = new(network.TokenIndex(c.uint("token_index")))
	}
	if has("core_hash") {
		t.CoreHash = new(c.hash("core_hash"))
	}
	if t.Execution == decode.Short {
		t.Paid = t.Arrived
	}
	return t, c.err
}

// WithoutLedger returns a block's rows of BridgeTransfers as they were before pairing. It
// fails for a row that no ledger could have led to.
func (d *Deriver) WithoutLedger(stored Rows) (out Rows, err error) {
	for row := range stored.All(BridgeTransfers) {
		c, err := RebuildCrossing(row)
		switch {
		case err != nil:
			return out, err
		case !c.IsPaired():
			out.Row(row)
		case !c.follows(c.Unpaired(d.Tokens)):
			return out, fmt.Errorf("bridge_transfers has transfer %d as %.20s by %.20q, which does not follow from its block and any ledger", c.Index, c.Outcome, c.Proof)
		case !c.IsAbsent():
			c.Unpaired(d.Tokens).AddTo(&out)
		}
	}
	return out, nil
}

// follows reports whether pairing can turn what a block gives into this row.
func (c Crossing) follows(base Crossing) bool {
	switch base.CoreHash = c.CoreHash; {
	case c.IsAbsent():
		return c.CoreHash != nil && c.Index >= FirstAbsent && c.Equal(c.Lose(c.Reason, decode.ByLedger))
	case base.CoreAmount == nil:
		return false
	case c.Direction == decode.ToEVM:
		base.CoreAmount = c.CoreAmount // the debit has the digits that the EVM dropped
		return c.CoreHash != nil && (c.Equal(base) || base.EVMAmount.Sign() == 0 && c.Equal(base.Lose(rules.Dust, decode.ByLedger)) ||
			c.Execution == decode.Silent && (c.Equal(base.Lose(c.Reason, decode.ByReceipt)) || c.Equal(base.Deliver(c.EVMAmount, decode.ByReceipt))))
	case base.Outcome != decode.Delivered:
		return false
	case c.CoreHash != nil:
		return c.Arrived != nil && c.Arrived.Cmp(c.EVMAmount) <= 0 && c.Equal(base.Deliver(c.Arrived, decode.ByLedger))
	}
	return c.Equal(base.Lose(c.Reason, decode.ByLedger)) || c.Equal(base.Doubt(c.Reason))
}
