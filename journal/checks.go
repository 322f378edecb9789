package journal

import (
	"context"
	"errors"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
)

// This file has the checks of a signer and of a transaction, which any plan can use.

// CheckSigner checks that an account's own key can act for it on Core: it is on
// Core, and is neither an API wallet nor multi-sig. It costs a weight of 80.
func (f *Findings) CheckSigner(ctx context.Context, core *hypercore.Client, account common.Address) {
	f.checkSigner(ctx, core, account, false)
}

// checkSigner is CheckSigner, but takes a multi-sig account if the action is to be proposed.
func (f *Findings) checkSigner(ctx context.Context, core *hypercore.Client, account common.Address, proposed bool) {
	role, err := core.Role(ctx, account)
	if err != nil {
		f.Unchecked(CodeWrongSigner, err)
		return
	}
	f.checkOwnKey(ctx, core, account, role, proposed)
}

func (f *Findings) checkOwnKey(ctx context.Context, core *hypercore.Client, account common.Address, role hypercore.Role, proposed bool) {
	var err error
	breach := rules.CanAct(core.Network(), account, role)
	if breach == nil && !proposed {
		var multi *hypercore.MultiSig
		multi, err = core.MultiSig(ctx, account)
		if breach = rules.ActsAlone(account, multi); breach != nil {
			breach.Message += rules.ProposeInstead
		}
	}
	if err != nil {
		f.Unchecked(CodeWrongSigner, err)
	} else if breach != nil {
		f.Add(Refusal, Code(breach.Code), "%s", breach.Message)
	}
}

// CheckTx takes what evm's Prepare or Draft.Get returned, and adds why the
// transaction cannot be mined, or that it waits for a big block. It returns any
// other error, such as a failed read. To send a call in spite of an allowed
// CodeReverts, set its Gas.
func (f *Findings) CheckTx(tx evm.Tx, err error) error {
	switch {
	case errors.As(err, new(*evm.RevertError)):
		f.Add(Refusal, CodeReverts, "the transaction fails when simulated: %v", err)
	case errors.As(err, new(*evm.BlockTypeError)):
		f.Add(Fatal, CodeBlockType, "%v", err)
	case errors.As(err, new(*evm.FundsError)):
		f.Add(Fatal, CodeGasShort, "%v", err)
	case errors.As(err, new(*evm.WindowError)):
		f.Add(Fatal, CodeNonceWindow, "%v", err)
	case err != nil:
		return err
	}
	if tx.BigBlocks && !f.Has(CodeBigBlocks) {
		f.Add(Warning, CodeBigBlocks, `%s uses big blocks, so each transaction waits up to a minute and pays %s gwei a gas ("hlevm big-blocks off" ends that)`,
			tx.From, gwei(tx.BaseFee))
	}
	return nil
}
