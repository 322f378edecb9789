package bridge

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
)

// The names of an operation's steps, and of the records that it claims.
const (
	stepApprove  = "approve"
	stepTransfer = "transfer"
	claimCore    = "core"
	claimEVM     = "evm"
)

// details is stored with an operation, so that a later run can finish it.
type details struct {
	Version int       `json:"version"`
	Order   order     `json:"order"`
	Before  baseline  `json:"before"`
	Result  *Transfer `json:"result,omitempty"` // once it is final
	// Proved is set with Result. An earlier hlevm left it out, and did not check that
	// its reads were newer than the transfer.
	Proved bool `json:"proved,omitempty"`
	// Withdrawn is a verdict that was stored, and that a later look took back.
	Withdrawn Status `json:"withdrawn,omitempty"`
	// Screened is stored with the first payment of a list's run.
	Screened *screening `json:"screened,omitempty"`
}

const detailsVersion = 1

func loadDetails(r journal.Record) (details, error) {
	if !strings.HasPrefix(r.Kind, KindPrefix) || r.ID == 0 {
		return details{}, fmt.Errorf("operation %d is not a transfer that has been signed", r.ID)
	}
	d, err := journal.Details[details](r)
	if err == nil && d.Version != detailsVersion {
		err = fmt.Errorf("operation %d was written by another version of hlevm: upgrade to resume it", r.ID)
	}
	return d, err
}

// run is one attempt to finish an operation.
type run struct {
	*Bridge
	op     *journal.Operation
	signer evm.Signer
	details

	glance    bool  // look once, and do not wait
	index     Index // may have the receipts of system transactions
	byReceipt bool  // the payout has been judged by its receipt
	// shared is the sender's ledger as a list's payments last read it, and nil for a single transfer.
	shared *[]hypercore.LedgerUpdate
}

// await is the operation's Await, unless the run is only to look once.
func (r *run) await(ctx context.Context, what string, seen func(context.Context) (bool, error)) error {
	return r.op.Await(ctx, what, r.glancing(what, seen))
}

// awaitLedger is await for what shows in an account's ledger.
func (r *run) awaitLedger(ctx context.Context, what string, account common.Address, seen func(context.Context) (bool, error)) error {
	return r.op.AwaitLedger(ctx, what, account, r.glancing(what, seen))
}

// glancing returns seen as it is, unless the run is only to look once. Then a look that
// sees nothing ends the wait with a *journal.PendingError.
func (r *run) glancing(what string, seen func(context.Context) (bool, error)) func(context.Context) (bool, error) {
	return func(ctx context.Context) (bool, error) {
		ok, err := seen(ctx)
		if r.glance && !ok && !errors.As(err, new(*journal.FailedError)) && !errors.As(err, new(*journal.PendingError)) {
			err = r.pending(what, err)
		}
		return ok, err
	}
}

// pending ends a wait, and leaves the operation unresolved.
func (r *run) pending(what string, cause error) error {
	return &journal.PendingError{Operation: r.op.Record().ID, Waiting: what, Err: cause}
}

// reload takes the details from the operation's record. If another process signed first,
// they are the ones that it stored.
func (r *run) reload() (err error) {
	if r.op.Stored() {
		r.details, err = loadDetails(r.op.Record())
	}
	return err
}

// finish carries the transfer out, stores its verdict if it has one, and ends the
// operation.
func (r *run) finish(ctx context.Context) (Transfer, error) {
	t, err := r.carryOut(ctx)
	if !r.op.Stored() {
		return Transfer{}, err
	}
	t.Operation = r.op.Record().ID
	if failure, ok := errors.AsType[*journal.FailedError](err); ok {
		t.Status, t.Note, err = Failed, failure.Reason, nil
	}
	if err == nil && r.Result == nil {
		said := func(f journal.Finding) bool { return t.Status == Lost && t.Findings.Has(f.Code) }
		t.Findings = append(t.Findings, slices.DeleteFunc(r.Order.foreseen(t.Status), said)...)
		if r.Withdrawn != "" && r.Withdrawn != t.Status {
			t.Note = strings.TrimPrefix(fmt.Sprintf("%s; the journal had it as %s, which a later look corrected", t.Note, r.Withdrawn), "; ")
		}
		r.Result, r.Proved = &t, true
		err = r.op.SetDetails(ctx, r.details)
	}
	if err == nil && (t.Status == Failed || t.Status == Lost) {
		return t, r.op.Fail(ctx, t.failure())
	}
	return t, r.op.End(ctx, err)
}

// carryOut follows a transfer that has no stored verdict, and reviews one that has.
func (r *run) carryOut(ctx context.Context) (Transfer, error) {
	if r.Result != nil {
		return r.review(ctx)
	}
	t, err := r.follow(ctx)
	if errors.As(err, new(*journal.PendingError)) && r.finishedElsewhere(ctx) {
		return r.review(ctx)
	}
	return t, err
}

// finishedElsewhere reports whether another process has stored a verdict since this
// run began, and takes the stored details if so.
func (r *run) finishedElsewhere(ctx context.Context) bool {
	return r.op.Stored() && r.op.Reload(ctx) == nil && r.reload() == nil && r.Result != nil
}

// follow sends what is left to send, and follows the transfer to its other side.
func (r *run) follow(ctx context.Context) (Transfer, error) {
	if r.Order.Way == ToCore {
		return r.fromEVM(ctx)
	}
	if r.Order.Way == OnEVM {
		return r.onEVM(ctx)
	}
	if r.Order.Way == Withdraw {
		return r.toOtherChain(ctx)
	}
	return r.fromCore(ctx)
}

// unsent returns the transfer before anything is known of it.
func (o order) unsent() Transfer {
	return Transfer{Way: o.Way, Status: Waiting, Token: o.Token.Name, From: o.payer(), To: o.recipient(), Sent: o.Leaves, Withdrawal: o.withdrawal()}
}

// foreseen returns those of the plan's overridden findings that explain an outcome
// and that the chain's records do not show.
func (o order) foreseen(status Status) journal.Findings {
	causes := []journal.Code{CodeBadDestination, journal.CodeWrongSigner}
	if status == Failed {
		causes = []journal.Code{CodeFeeShort, journal.CodeNotActivated, journal.CodeWrongSigner, journal.CodeAccountMode, journal.CodeReverts}
	}
	return slices.DeleteFunc(slices.Clone(o.Findings), func(f journal.Finding) bool { return !f.Allowed || !slices.Contains(causes, f.Code) })
}

// failure says in one line why a transfer is Failed or Lost.
func (t Transfer) failure() string {
	text := "nothing was moved: " + t.Note
	if t.Status == Lost {
		text = fmt.Sprintf("%s %s left and did not arrive", t.Sent.Sub(t.Arrived), t.Token)
	}
	for _, f := range t.Findings {
		if t.Status == Lost && f.Severity == journal.Fatal {
			text += ": " + f.Message
		}
		text += fmt.Sprintf(" [%s]", f.Code)
	}
	return text
}

// claimEntry returns the ledger entry that the operation has claimed. If it has none,
// it claims the first match that is neither in the baseline nor another operation's.
func (r *run) claimEntry(ctx context.Context, updates, matches []hypercore.LedgerUpdate) (*hypercore.LedgerUpdate, error) {
	var ids []string
	for _, u := range matches {
		if !slices.Contains(r.Before.Ledger, u.ID) {
			ids = append(ids, u.ID)
		}
	}
	id, err := r.op.Claim(ctx, claimCore, ids...)
	if at := slices.IndexFunc(updates, func(u hypercore.LedgerUpdate) bool { return u.ID == id }); at >= 0 {
		return &updates[at], nil
	}
	if err == nil && id != "" {
		err = unproved("the API does not show the ledger entry that it showed before")
	}
	return nil, err
}
