package journal

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"time"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
)

// errLate ends a replacement of a transaction that waits no longer.
var errLate = errors.New("the transaction has an outcome already")

// Replace runs a plan's checks again, signs the new version, stores it and sends it.
// It then waits until any of the step's versions is mined, and returns what SendEVM
// would. If the transaction waits no longer, it signs nothing. Resume the operation
// afterwards, to see its effect and to end it.
//
// A *RefusedError means that no new version was sent. The earlier ones stand.
func (o *Operation) Replace(ctx context.Context, plan *Replacement, signer evm.Signer) (Step, error) {
	if plan == nil || plan.op == nil || plan.op.record.ID != o.record.ID || plan.op.sender.Journal != o.sender.Journal {
		return Step{}, errors.New("the plan does not come from this operation's PlanBump or PlanCancel")
	}
	if !plan.Late {
		if err := plan.signAndStore(ctx, signer); err != nil && !errors.Is(err, errLate) {
			return Step{}, err
		}
	}
	return o.SendEVM(ctx, plan.step.Name, nil, evm.Call{})
}

func (p *Replacement) signAndStore(ctx context.Context, signer evm.Signer) error {
	o := p.op
	if err := p.Findings.Err(); err != nil {
		return err
	}
	if missing(signer) {
		return ErrNeedsKey
	}
	release, err := o.sender.signingTurn(ctx, p.Account)
	if err != nil {
		return err
	}
	defer release()
	checked := time.Now()
	if err := p.checkAgain(ctx); err != nil {
		return err
	}
	unsigned := p.tx
	unsigned.FeeCap = distinctFeeCap(unsigned)
	signed, err := unsigned.Sign(ctx, signer)
	if err != nil {
		return asRefusal(err)
	}
	// Until it is stored, the signature exists only here, and any error discards it.
	if o.sender.outdated(checked) {
		if err := p.checkAgain(ctx); err != nil {
			return err
		}
	}
	v, err := newVersion(p.Kind, signed)
	if err != nil {
		return err
	}
	return o.change(ctx, func(tx *sql.Tx, r *Record) error {
		if err := p.admit(tx, r); err != nil {
			return err
		}
		step, _ := r.Step(p.Step)
		step.Versions = append(step.versions(), v)
		// With two versions, no rejection of one proves that the step has failed. A step
		// fails by a rejection only at its first delivery, so this counts as one.
		step.deliveries++
		if err := saveStep(tx, step); err != nil {
			return err
		}
		_, err := tx.Exec(`UPDATE operations SET state = ? WHERE id = ? AND state = ?`, Unresolved, r.ID, Abandoned)
		return err
	})
}

// checkAgain plans once more, with the fees that were shown and the same overrides.
func (p *Replacement) checkAgain(ctx context.Context) error {
	options := ReplaceOptions{FeeCap: p.tx.FeeCap, Tip: p.tx.Tip, Allow: slices.Clone(p.options.Allow)}
	for _, f := range p.Findings {
		if f.Allowed {
			options.Allow = append(options.Allow, f.Code)
		}
	}
	if err := p.op.change(ctx, p.admit); err != nil {
		return err
	}
	again, err := p.op.planReplacement(ctx, p.Kind, options)
	switch {
	case err != nil && ctx.Err() == nil && endpoint.Passing(err):
		var findings Findings
		findings.Unchecked(CodeStale, err)
		return findings.Err()
	case err != nil:
		return err
	case again.Late || again.step.id != p.step.id:
		return errLate
	}
	return again.Findings.Err()
}
