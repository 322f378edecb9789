package journal

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
)

// maxReplacements is how many bumps a step takes, and how many cancels. Each look
// asks for the receipts of them all.
const maxReplacements = 8

// ReplaceOptions are the choices of a bump or a cancel. All may be left zero.
type ReplaceOptions struct {
	// FeeCap is the most to pay for a unit of gas, in wei. The default is twice the base
	// fee plus the tip, and at least a quarter more than the last version's cap.
	FeeCap *big.Int
	// Tip is paid for each unit of gas beside the base fee, in wei. The default is the
	// least that counts as a raise: 1 wei, for a first replacement.
	Tip *big.Int
	// Allow overrides the refusals with these codes.
	Allow []Code
}

// Replacement is the plan for a new version of a transaction that waits.
type Replacement struct {
	Operation int64          `json:"operation"`
	Summary   string         `json:"summary"` // the operation's
	Step      string         `json:"step"`
	Kind      VersionKind    `json:"kind"` // Bump or Cancel
	Account   common.Address `json:"account"`
	Nonce     uint64         `json:"nonce"`
	Replaces  common.Hash    `json:"replaces"` // the newest version so far
	// Late is set if the transaction waits no longer. There is then nothing to sign,
	// and the fields below are zero.
	Late bool `json:"late,omitempty"`

	Gas uint64 `json:"gas,omitempty"`
	// These are for a unit of gas, in wei.
	BaseFee   *big.Int `json:"-"`
	OldFeeCap *big.Int `json:"-"`
	FeeCap    *big.Int `json:"-"`
	Tip       *big.Int `json:"-"`

	Findings Findings `json:"-"`

	op      *Operation
	options ReplaceOptions
	step    Step
	tx      evm.Tx
}

// Fee returns what the gas limit costs at the present base fee, in wei.
func (p *Replacement) Fee() *big.Int { return p.cost(new(big.Int).Add(p.BaseFee, p.Tip)) }

// MaxFee returns the most that the gas can cost, in wei. Only the version that is mined pays.
func (p *Replacement) MaxFee() *big.Int { return p.cost(p.FeeCap) }

func (p *Replacement) cost(price *big.Int) *big.Int {
	return new(big.Int).Mul(new(big.Int).SetUint64(p.Gas), price)
}

// PlanBump plans to sign the operation's waiting transaction again, with the same nonce
// and call and a higher fee. It sends nothing. Give the plan to Replace.
//
// A bump can make an old transfer go through, so it runs the checks of SetRecheck. An
// operation without any is refused as CodeStale, which can be allowed. Package resume
// supplies the checks for hlevm's own operations.
func (o *Operation) PlanBump(ctx context.Context, options ReplaceOptions) (*Replacement, error) {
	return o.planReplacement(ctx, Bump, options)
}

// PlanCancel plans to use up the nonce of the operation's waiting transaction with a
// transfer of nothing to its signer. It sends nothing. Give the plan to Replace.
//
// The transaction may still be mined first. The step has failed only once the cancel is
// mined, but from the cancel's signing on, the operation takes no further step. An
// abandoned operation can be cancelled too, and is unresolved again until then.
func (o *Operation) PlanCancel(ctx context.Context, options ReplaceOptions) (*Replacement, error) {
	return o.planReplacement(ctx, Cancel, options)
}

// evmStep returns the first transaction that has no outcome, or else the last step if that is one.
func (o *Operation) evmStep(ctx context.Context) (Step, error) {
	if err := o.Reload(ctx); err != nil {
		return Step{}, err
	}
	all := o.record.Steps
	if at := slices.IndexFunc(all, func(s Step) bool { return s.Chain == EVM && !s.State.final() }); at >= 0 {
		return all[at], nil
	}
	if len(all) == 0 {
		return Step{}, errors.New("the operation has signed nothing, so there is nothing to replace")
	}
	last := all[len(all)-1]
	if last.Chain != EVM {
		return Step{}, fmt.Errorf(`step %q of operation %d is an action on Core, which waits in no mempool and cannot be replaced: "hlevm journal resume %[2]d" learns its outcome`, last.Name, o.record.ID)
	}
	return last, nil
}

func (o *Operation) planReplacement(ctx context.Context, kind VersionKind, options ReplaceOptions) (*Replacement, error) {
	step, err := o.evmStep(ctx)
	if err != nil {
		return nil, err
	}
	p := &Replacement{
		Operation: o.record.ID, Summary: o.record.Summary, Step: step.Name, Kind: kind, Account: step.Signer, Nonce: step.Nonce,
		Replaces: step.newest().TxHash, op: o, options: options, step: step,
	}
	if step.State != StepPending {
		p.Late = true
		return p, nil
	}
	late := *p
	late.Late = true
	err = p.check(ctx)
	// The nonce is read last. If the transaction is mined during the checks, they fail
	// only because it has spent what they look for.
	mined, readErr := readOne(ctx, o.sender.EVM, func(b *evm.Batch) evm.Result[uint64] { return b.Nonce(step.Signer) })
	if readErr == nil && mined > step.Nonce {
		return &late, nil
	}
	if err := cmp.Or(err, readErr); err != nil {
		return nil, err
	}
	p.Findings.Allow(options.Allow...)
	return p, nil
}

func (p *Replacement) check(ctx context.Context) error {
	o := p.op
	if err := o.change(ctx, p.admit); err != nil {
		return err
	}
	last, err := p.step.newest().decode()
	if err != nil {
		return err
	}
	if err := p.prepare(ctx, last); err != nil {
		return err
	}
	if err := p.price(last); err != nil {
		return err
	}
	if needs := new(big.Int).Add(p.tx.Value, p.MaxFee()); p.tx.Balance.Cmp(needs) < 0 {
		p.Findings.Add(Fatal, CodeGasShort, "%v", &evm.FundsError{Account: p.Account, Has: p.tx.Balance, Needs: needs})
	}
	if p.tx.Mined < p.Nonce {
		why, err := o.queued(ctx, p.step, p.tx.Mined, p.BaseFee)
		if err != nil {
			return err
		} else if why != nil {
			p.Findings = append(p.Findings, *why)
		}
	}
	if p.Kind == Bump {
		p.recheck(ctx)
	}
	return nil
}

// admit returns nil if the journal, as it is now, lets the step take the new version.
func (p *Replacement) admit(tx *sql.Tx, r *Record) error {
	step, _ := r.Step(p.Step)
	switch {
	case step.id != p.step.id || step.State != StepPending:
		return errLate
	case step.newest().TxHash != p.Replaces:
		return refuse(Fatal, CodeUnresolved, "another command has replaced the transaction of operation %d in the meantime: try again", r.ID)
	case p.Kind == Bump && r.State == Abandoned:
		return fmt.Errorf(`%w, so it is not sent again: "hlevm journal cancel %d" frees its nonce`, r.err(), r.ID)
	case p.Kind == Bump && step.cancelling():
		return fmt.Errorf(`operation %d is being cancelled, and a bump would undo that: to raise the cancel's fee, run "hlevm journal cancel %[1]d" again`, r.ID)
	}
	if like := slices.DeleteFunc(slices.Clone(step.Versions), func(v Version) bool { return v.Kind != p.Kind }); len(like) >= maxReplacements {
		return fmt.Errorf(`operation %d has had %d %ss, which is the most: run "hlevm journal resume %[1]d" to wait for one`, r.ID, len(like), p.Kind)
	}
	// A later operation may have taken the nonce of an abandoned one.
	heirs, err := steps(tx, ofSender+` AND nonce = ? AND id != ? AND state = ? AND (SELECT state FROM operations o WHERE o.id = operation) = ?`,
		p.Account, r.Network, p.Nonce, step.id, StepPending, Unresolved)
	if err == nil && len(heirs) > 0 {
		err = refuse(Fatal, CodeUnresolved, "operation %d has the same nonce, %d, and would be replaced too: bump or cancel that one", heirs[0].operation, p.Nonce)
	}
	return err
}

// prepare simulates the new version's call, and works out its gas.
func (p *Replacement) prepare(ctx context.Context, last *types.Transaction) (err error) {
	client := p.op.sender.EVM
	call, leastGas := evm.Call{To: &p.Account}, uint64(0)
	if p.Kind == Bump {
		call, leastGas = evm.Call{To: last.To(), Value: last.Value(), Data: last.Data()}, last.Gas()
	}
	p.tx, err = client.Prepare(ctx, p.Account, call)
	// The nonce is in the window already, and the funds are checked once the fee is known.
	if errors.As(err, new(*evm.WindowError)) || errors.As(err, new(*evm.FundsError)) {
		err = nil
	}
	if err := p.Findings.CheckTx(p.tx, err); err != nil {
		return err
	}
	if p.tx.Gas = max(p.tx.Gas, leastGas); p.tx.Gas == 0 { // the simulation of a cancel failed
		p.tx.Gas = last.Gas()
	}
	p.tx.Nonce, p.Gas, p.BaseFee = p.Nonce, p.tx.Gas, p.tx.BaseFee
	return nil
}

// leastRaise returns the lowest fee that geth's mempool takes in place of
// another: over a tenth more. It asks that of both the fee cap and the tip.
func leastRaise(fee *big.Int) *big.Int { return new(big.Int).Add(tenthMore(fee), common.Big1) }

// price works out the new version's tip and fee cap.
func (p *Replacement) price(last *types.Transaction) error {
	p.OldFeeCap = last.GasFeeCap()
	leastTip := leastRaise(last.GasTipCap())
	p.Tip = new(big.Int).Set(cmp.Or(p.options.Tip, leastTip))
	if p.Tip.Cmp(leastTip) < 0 {
		return fmt.Errorf("a tip of %s gwei is too low: a replacement must raise it to at least %s", gwei(p.Tip), gwei(leastTip))
	}
	leastCap := larger(leastRaise(p.OldFeeCap), new(big.Int).Add(p.BaseFee, p.Tip))
	quarterMore := new(big.Int).Add(p.OldFeeCap, new(big.Int).Rsh(p.OldFeeCap, 2))
	usual := larger(leastCap, quarterMore, new(big.Int).Add(p.tx.FeeCap, p.Tip))
	p.FeeCap = new(big.Int).Set(cmp.Or(p.options.FeeCap, usual))
	if p.FeeCap.Cmp(leastCap) < 0 {
		return fmt.Errorf("a fee cap of %s gwei is too low: it must be at least %s, to pay the base fee of %s and the tip, and to be over a tenth above the last cap of %s",
			gwei(p.FeeCap), gwei(leastCap), gwei(p.BaseFee), gwei(p.OldFeeCap))
	}
	// The signed cap is lowered a little, towards tx.BaseFee plus the tip, and must stay a raise.
	p.tx.Tip, p.tx.FeeCap, p.tx.BaseFee = new(big.Int).Set(p.Tip), new(big.Int).Set(p.FeeCap), new(big.Int).Sub(leastCap, p.Tip)
	return nil
}

func larger(numbers ...*big.Int) *big.Int { return slices.MaxFunc(numbers, (*big.Int).Cmp) }

// recheck adds what the operation's own checks say now.
func (p *Replacement) recheck(ctx context.Context) {
	o := p.op
	var found Findings
	if o.recheck == nil {
		found.Add(Refusal, CodeStale, "operation %d has no checks to run again, and what was checked when it was signed may no longer hold", p.Operation)
	} else {
		var err error
		found, err = o.recheck(ctx)
		if refused, ok := errors.AsType[*RefusedError](err); ok {
			found = refused.Findings
		} else if err != nil {
			found.Unchecked(CodeStale, err)
		}
	}
	// Those checks plan a new transaction. This one has its nonce, and a fee of its own.
	for _, f := range found {
		if !slices.Contains([]Code{CodeNonceWindow, CodeGasShort, CodeBigBlocks}, f.Code) && (f.Code != CodeReverts || !p.Findings.Has(CodeReverts)) {
			p.Findings = append(p.Findings, f)
		} else if f.Code == CodeReverts && f.Allowed { // the user allowed it for the original
			p.Findings.Allow(CodeReverts)
		}
	}
}
