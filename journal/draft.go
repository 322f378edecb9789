package journal

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

// draft is a step that has yet to be signed, on either chain.
type draft interface {
	// read asks the chain for what the step needs, and checks that it can work.
	// After sign, it checks that the signed bytes still can.
	read(ctx context.Context) error
	// nonce returns the nonce to sign. After sign, it returns the signed one if
	// that is still the right one.
	nonce(tx *sql.Tx) (uint64, error)
	sign(ctx context.Context, nonce uint64) (payload []byte, err error)
}

// coreDraft is a Core action. Its nonce is a time, and need only be unique.
type coreDraft struct {
	sender *Sender
	signer evm.Signer
	action hypercore.Action
	vault  common.Address // that the action is for, if any
	signed uint64         // the nonce, once it is signed
}

// oldestNonce is the age up to which a Core step is stored. Core takes a nonce for
// about 2 days, and the rest is left for sending it.
const oldestNonce = 47 * time.Hour

func (d *coreDraft) read(ctx context.Context) error {
	if age := time.Since(hypercore.Nonce(d.signed).Time()); d.signed != 0 && age > oldestNonce {
		return outdatedError{fmt.Errorf("its nonce is %s old, and Core takes none older than 2 days: try again", age.Round(time.Minute))}
	}
	return d.sender.refuseFork(ctx)
}

func (d *coreDraft) nonce(tx *sql.Tx) (uint64, error) {
	// Another process may have signed in this same millisecond.
	for nonce := cmp.Or(d.signed, uint64(hypercore.NextNonce())); ; nonce = uint64(hypercore.NextNonce()) {
		var taken bool
		err := tx.QueryRow(`SELECT count(*) > 0 FROM steps WHERE signer = ? AND chain = ? AND nonce = ?`, d.signer.Address(), Core, nonce).Scan(&taken)
		if err != nil || !taken {
			return nonce, err
		}
	}
}

func (d *coreDraft) sign(ctx context.Context, nonce uint64) ([]byte, error) {
	d.signed = nonce
	envelope := hypercore.Envelope{Nonce: hypercore.Nonce(nonce), Vault: d.vault, SignatureChainID: d.sender.SignatureChainID}
	return hypercore.Sign(ctx, d.sender.Core.Network(), d.signer, d.action, envelope)
}

// evmDraft is a transaction.
type evmDraft struct {
	op        *Operation
	signer    evm.Signer
	call      evm.Call
	prepared  evm.Tx
	signedGas uint64 // the gas limit, once it is signed
}

func (d *evmDraft) read(ctx context.Context) (err error) {
	d.prepared, err = d.op.sender.EVM.Prepare(ctx, d.signer.Address(), d.call)
	switch signed := d.signedGas != 0; {
	case signed && errors.As(err, new(*evm.FeeCapError)):
		return outdatedError{err}
	case err != nil:
		return unminable(d.prepared, err)
	case signed:
		return d.checkSignedGas(d.gasNow(ctx))
	}
	return nil
}

// gasNow returns the gas limit that the call would be given now, or zero if that is
// not known. A call with its own limit is sent even if it reverts, so a simulation
// that fails stops nothing here.
func (d *evmDraft) gasNow(ctx context.Context) uint64 {
	if d.call.Gas == 0 {
		return d.prepared.Gas
	}
	call := d.call
	call.Gas = 0
	simulated, _ := d.op.sender.EVM.Prepare(ctx, d.prepared.From, call)
	return simulated.Gas
}

// checkSignedGas compares the signed gas limit with the one that the call would be given now.
func (d *evmDraft) checkSignedGas(now uint64) error {
	switch estimate := withoutMargin(now); {
	case estimate > d.signedGas:
		return outdatedError{fmt.Errorf("the transaction now needs about %d gas, and was signed with %d: try again", estimate, d.signedGas)}
	case d.signedGas > network.SmallBlockGas && !d.prepared.BigBlocks:
		return outdatedError{fmt.Errorf("%s now uses small blocks, which do not hold the %d gas that was signed: try again", d.prepared.From, d.signedGas)}
	}
	return nil
}

// withoutMargin returns about what a call needs, given a gas limit from Prepare, which adds up to a fifth.
func withoutMargin(limit uint64) uint64 { return limit - limit/6 }

func (d *evmDraft) nonce(tx *sql.Tx) (uint64, error) { return d.op.freeNonce(tx, d.prepared) }

func (d *evmDraft) sign(ctx context.Context, nonce uint64) ([]byte, error) {
	tx := d.prepared
	tx.Nonce, tx.FeeCap = nonce, distinctFeeCap(tx)
	signed, err := tx.Sign(ctx, d.signer)
	if err != nil {
		return nil, unminable(tx, err)
	}
	d.call.FeeCap, d.signedGas = tx.FeeCap, tx.Gas // a later read compares what is needed then with these
	return signed.MarshalBinary()
}

// unminable turns an error of Prepare into a refusal, if it says why a
// transaction cannot be mined. It returns any other error as it is.
func unminable(tx evm.Tx, err error) error {
	var findings Findings
	if err := findings.CheckTx(tx, err); err != nil {
		return err
	}
	return findings.Err()
}

// refuseFork keeps an action from being signed for a live network while the API is that of a
// fork of mainnet. The signature would be stored, and a later resume could send it for real.
// Any other failure is left for the action's own request to meet.
func (s *Sender) refuseFork(ctx context.Context) error {
	if n := s.Core.Network(); n.IsDevnet() || web.IsPublic(n.API) {
		return nil
	}
	if _, err := s.Core.Time(endpoint.Hurry(ctx)); errors.Is(err, web.ErrFork) {
		return err
	}
	return nil
}
