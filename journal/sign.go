package journal

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"reflect"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

// errSignedElsewhere ends the signing of a step that another process has stored.
var errSignedElsewhere = errors.New("the step is stored already")

// sign has a draft signed, and stores it as the step of that name. It stores the
// operation too, if that is new. If another process has stored the step, sign
// returns that one.
//
// A signer may take minutes, so the journal is not locked while it works. Only
// the account's turn to sign is held, which keeps others from choosing the same
// nonce or asking for the same signature. The signer is asked at most once.
func (o *Operation) sign(ctx context.Context, name string, chain Chain, account common.Address, d draft) (Step, error) {
	checked := time.Now()
	if o.recheck != nil && !o.Stored() { // the caller may have waited for a Lock since its checks
		checked = o.checked
	}
	release, err := o.sender.signingTurn(ctx, account)
	if err == nil {
		defer release()
		err = o.signInTurn(ctx, Step{Name: name, Chain: chain, Signer: account}, d, checked)
	}
	if err != nil {
		// A check may have failed only because another process sent this very
		// step, and so spent what it needs.
		err = cmp.Or(o.Reload(ctx), err)
	}
	if step, found := o.record.Step(name); found {
		return step, nil
	}
	if ctx.Err() == nil && !o.Stored() {
		err = asRefusal(err)
	}
	return Step{}, err
}

// outdatedError says why a signature that took a long time can no longer be sent.
type outdatedError struct{ error }

func (e outdatedError) Error() string {
	return "the signature was discarded, since it went out of date while the signer worked: " + e.error.Error()
}

func (e outdatedError) Unwrap() error { return e.error }

// asRefusal turns a signer's failure or an outdated signature into a refusal that
// still wraps err. It returns any other error as it is. A refusal says that nothing
// was sent, so it is only for an operation's first step.
func asRefusal(err error) error {
	switch {
	case errors.As(err, new(*evm.SignerError)):
		return causedRefusal{refuse(Fatal, CodeSignerFailed, "%v", err), err}
	case errors.As(err, new(outdatedError)):
		return causedRefusal{refuse(Fatal, CodeStale, "%v", err), err}
	}
	return err
}

// signInTurn does the work of sign while the account's turn is held. checked is when the
// operation's checks last passed.
func (o *Operation) signInTurn(ctx context.Context, s Step, d draft, checked time.Time) (err error) {
	if err := o.change(ctx, func(tx *sql.Tx, r *Record) error { return o.admit(tx, r, s.Name) }); err != nil {
		return err
	}
	if o.sender.outdated(checked) {
		if err := o.checkUnstored(ctx); err != nil {
			return err
		}
		checked = time.Now()
	}
	if s.Nonce, err = o.chooseNonce(ctx, s.Name, d); err != nil {
		return err
	}
	if s.payload, err = d.sign(ctx, s.Nonce); err != nil {
		return err
	}
	// Until it is stored, the signature exists only here, and any error discards it.
	if o.sender.outdated(checked) {
		if err := o.checkUnstored(ctx); err != nil {
			return err
		}
		if err := d.read(ctx); err != nil {
			return err
		}
	}
	return o.store(ctx, s, d)
}

// admit returns nil if the operation may take a new step of that name.
func (o *Operation) admit(tx *sql.Tx, r *Record, name string) error {
	switch _, found := r.Step(name); {
	case found:
		return errSignedElsewhere
	case r.State != Unresolved:
		return r.closed(name)
	case r.ID == 0 && o.excludeNewer != nil:
		return o.excludeNewer(tx)
	}
	return nil
}

// chooseNonce reads the chain and returns the draft's nonce. If another process
// has just stored a transaction, it gives that process the time to send it.
func (o *Operation) chooseNonce(ctx context.Context, name string, d draft) (nonce uint64, err error) {
	var readAgain time.Time
	for look := 0; ; {
		if time.Now().After(readAgain) {
			if err := d.read(ctx); err != nil {
				return 0, err
			}
			readAgain = time.Now().Add(o.sender.pause(look))
			look++
		}
		err = o.change(ctx, func(tx *sql.Tx, r *Record) (err error) {
			if err = o.admit(tx, r, name); err == nil {
				nonce, err = d.nonce(tx)
			}
			return err
		})
		unsent, ok := errors.AsType[unsentError](err)
		if !ok {
			return nonce, err
		}
		if time.Since(unsent.signed) > o.sender.settle() || retry.Sleep(ctx, localPoll) != nil {
			return 0, unsent.error
		}
	}
}

// store writes a signed step, after checking again that the operation may take it
// and that its nonce is still the next. While the signer worked, an older hlevm or
// another wallet may have sent something, or the user may have abandoned the
// operation.
func (o *Operation) store(ctx context.Context, s Step, d draft) error {
	return o.change(ctx, func(tx *sql.Tx, r *Record) error {
		if err := o.admit(tx, r, s.Name); err != nil {
			return err
		}
		nonce, err := d.nonce(tx)
		if unsent, ok := errors.AsType[unsentError](err); ok {
			return unsent.error
		} else if err != nil {
			return err
		}
		if nonce != s.Nonce {
			return refuse(Fatal, CodeUnresolved, "the next nonce of %s changed from %d to %d while the signer worked, so the signature was discarded: try again", s.Signer, s.Nonce, nonce)
		}
		now := time.Now().UnixMilli()
		if r.ID == 0 {
			err := insert(tx, r, now)
			if err == nil && r.Proposal != "" {
				_, err = tx.Exec(`INSERT INTO claims VALUES (?, ?, ?, ?)`, r.Network, r.Proposal, r.ID, proposalClaim)
			}
			if err != nil {
				return err
			}
		}
		_, err = tx.Exec(`INSERT INTO steps (operation, name, chain, signer, nonce, payload, state, signed_ms, changed_ms)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`, r.ID, s.Name, s.Chain, s.Signer, s.Nonce, s.payload, StepPending, now, now)
		return err
	})
}

func (o *Operation) signCore(ctx context.Context, name string, signer evm.Signer, action hypercore.Action, vault common.Address) (Step, error) {
	if proposed, ok := signer.(*standIn); ok {
		return proposed.storeAction(ctx, o, name, action, vault)
	}
	return o.sign(ctx, name, Core, signer.Address(), &coreDraft{sender: o.sender, signer: signer, action: action, vault: vault})
}

func (o *Operation) signEVM(ctx context.Context, name string, signer evm.Signer, call evm.Call) (Step, error) {
	if proposed, ok := signer.(*standIn); ok {
		return proposed.storeCall(ctx, o, name, call)
	}
	return o.sign(ctx, name, EVM, signer.Address(), &evmDraft{op: o, signer: signer, call: call})
}

// missing reports whether a signer is nil, or a nil pointer such as evm.ParseKey gives with an error.
func missing(signer evm.Signer) bool {
	v := reflect.ValueOf(signer)
	return signer == nil || v.Kind() == reflect.Pointer && v.IsNil()
}
