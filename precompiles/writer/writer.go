// Package writer checks, sends and awaits a CoreWriter action.
//
// The EVM transaction succeeds whether or not Core takes the action, and Core
// gives no error back. So [Writer.Plan] looks for what would make Core drop it,
// and [Writer.Send] checks again, sends it, and watches the precompiles for its
// effect. [Writer.Do] does both, and is safe to repeat with a key.
//
// In the source, start with checkFields in planner.go, which has a case for each action. A
// case adds the action's findings, and names the values to watch (watch.go). send.go sends
// the action, and effect.go compares those values before and after it.
package writer

import (
	"context"
	"errors"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles"
)

// Kind is the kind of this package's operations in the journal.
const Kind = "write"

const stepName = "sendRawAction"

// Writer sends actions on one network. It is safe for concurrent use.
type Writer struct {
	sender *journal.Sender
	core   *precompiles.Reader
}

// New returns a Writer. To plan and no more, the sender needs no Journal.
func New(sender *journal.Sender) *Writer {
	return &Writer{sender, precompiles.NewReader(sender.EVM)}
}

// Effect is what is known of an action on Core.
type Effect string

// The effects.
const (
	Seen          Effect = "seen"           // the precompiles changed by what the action asked for
	NotSeen       Effect = "not-seen"       // they have not: Core may have dropped it
	NotObservable Effect = "not-observable" // it is in a block, and no precompile shows its effect
)

// Receipt is what came of an action.
type Receipt struct {
	Operation int64       `json:"operation"`
	TxHash    common.Hash `json:"txHash"`
	Block     uint64      `json:"block,omitempty"` // zero until the transaction is mined
	Effect    Effect      `json:"effect"`
	// Changes has a line for each value that was watched, such as "the sender's
	// spot HYPE went from 5 to 3".
	Changes []string `json:"changes,omitempty"`
}

// details is stored with an operation, so that a later run can finish it.
type details struct {
	Version int        `json:"version"`
	Watches []watch    `json:"watches"`
	Changes []string   `json:"changes,omitempty"` // once seen
	SeenAt  check.Mark `json:"seenAt,omitzero"`   // the state that showed them
	// Action and Allowed are kept in order to run the checks again.
	Action  hexutil.Bytes  `json:"action,omitempty"`
	Allowed []journal.Code `json:"allowed,omitempty"`
}

const detailsVersion = 1

// Intent returns an action as the journal identifies it. Set all for one that goes
// to [Writer.PlanAll]. To learn whether an idempotency key has been used, set
// Key and pass the intent to the sender's Begin.
func Intent(from common.Address, action precompiles.Action, all bool) journal.Intent {
	summary := action.String()
	if all {
		action, _ = withAmount(action, 0)
		summary = action.String() + ", of all that is free"
	}
	terms := struct {
		Action hexutil.Bytes `json:"action"`
		All    bool          `json:"all,omitempty"`
	}{precompiles.EncodeAction(action), all}
	return journal.Intent{Kind: Kind, Account: from, Summary: summary, Terms: terms}
}

// Resume takes up a stored operation of this package's [Kind]. It needs no key.
// An action that has stayed unsent for over a minute is checked again first.
func (w *Writer) Resume(ctx context.Context, op *journal.Operation) (Receipt, error) {
	if op == nil || op.Record().Kind != Kind || !op.Stored() {
		return Receipt{}, errors.New("the operation is not a CoreWriter action that has been signed")
	}
	op.SetRecheck(func(ctx context.Context) (journal.Findings, error) { return w.recheck(ctx, op) })
	return w.finish(ctx, op, nil, evm.Call{})
}

func (w *Writer) finish(ctx context.Context, op *journal.Operation, signer evm.Signer, call evm.Call) (Receipt, error) {
	step, err := op.SendEVM(ctx, stepName, signer, call)
	if !op.Stored() {
		return Receipt{}, err
	}
	receipt := Receipt{Operation: op.Record().ID, TxHash: step.TxHash, Effect: NotSeen}
	if step.Receipt != nil {
		receipt.Block = step.Receipt.BlockNumber.Uint64()
	}
	if err == nil {
		err = w.await(ctx, op, step, &receipt)
	}
	return receipt, op.End(ctx, err)
}
