package journal

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
)

// ReplacedBy settles the operation's open EVM step by a mined transaction that another
// tool made with its nonce. If that makes the same call, it becomes the step's
// transaction. Otherwise it has cancelled the step. Resume the operation afterwards.
//
// Resuming finds such a transaction by itself. ReplacedBy is for one that is too old to
// be found, or that looks like another journal's payment.
func (o *Operation) ReplacedBy(ctx context.Context, hash common.Hash) error {
	step, err := o.evmStep(ctx)
	if err != nil {
		return err
	}
	switch {
	case step.has(hash):
		return nil
	case o.record.State == Abandoned:
		return o.Err()
	}
	other, err := o.sender.transaction(ctx, hash)
	switch {
	case errors.Is(err, ethereum.NotFound):
		return fmt.Errorf("the RPC knows no transaction %s: check the hash, or use an archive node as --rpc", hash)
	case err != nil:
		return err
	case other.From != step.Signer || other.Nonce != step.Nonce:
		return fmt.Errorf("transaction %s has nonce %d of %s, so it did not replace operation %d, which has nonce %d of %s",
			hash, other.Nonce, other.From, o.record.ID, step.Nonce, step.Signer)
	case other.BlockNumber == 0:
		return fmt.Errorf("transaction %s is not in a block yet, so it has replaced nothing: try again once it is", hash)
	case step.State.final():
		return nil
	}
	return o.settleByOutside(ctx, &step, other, true)
}

// searchOutside looks for the transaction that took a step's nonce, and settles the
// step by it. It leaves the step as it is if the RPC shows none.
func (o *Operation) searchOutside(ctx context.Context, step *Step) error {
	other := o.minedWithNonce(ctx, step.Signer, step.Nonce)
	if other == nil {
		return nil
	}
	return o.settleByOutside(ctx, step, *other, false)
}

// recentBlocks is how many of the newest blocks are searched for the transaction that took a nonce.
const recentBlocks = 100

// minedWithNonce returns an account's mined transaction with a nonce, or nil if the
// RPC shows none. Nodes built on reth find one of any age. With others, it must be recent.
func (o *Operation) minedWithNonce(ctx context.Context, account common.Address, nonce uint64) *evm.Transaction {
	isIt := func(tx evm.Transaction) bool { return tx.From == account && tx.Nonce == nonce && tx.BlockNumber != 0 }
	head, _ := readOne(ctx, o.sender.EVM, (*evm.Batch).BlockNumber) // what could not be read shows no transaction
	reads := o.sender.EVM.Batch()
	var blocks []evm.Result[[]evm.Transaction]
	for number := head; number > 0 && len(blocks) < recentBlocks; number-- {
		blocks = append(blocks, reads.Transactions(number))
	}
	_ = reads.Do(ctx)
	for _, block := range blocks {
		txs, _ := block.Get()
		for _, tx := range txs {
			if isIt(tx) {
				return &tx
			}
		}
	}
	found, err := readMethod[struct{ Hash common.Hash }](ctx, o.sender.EVM, "eth_getTransactionBySenderAndNonce", account, hexutil.Uint64(nonce))
	if err == nil {
		if tx, err := o.sender.transaction(ctx, found.Hash); err == nil && isIt(tx) {
			return &tx
		}
	}
	return nil
}

// settleByOutside settles a step by a mined transaction that has its signer and nonce.
// vouched is set if the user has said that it was meant as a replacement.
func (o *Operation) settleByOutside(ctx context.Context, step *Step, other evm.Transaction, vouched bool) error {
	// A version is stored before it is sent, so by now the journal has it if it is ours.
	if err := o.update(ctx, step, func(*Step) {}); err != nil || step.State.final() || step.has(other.Hash) {
		return err
	}
	original, err := step.versions()[0].decode()
	if err != nil {
		return err
	}
	failure, err := o.minedRival(ctx, *step)
	if err != nil {
		return err
	}
	if failure == "" && sameCall(original, other) {
		return o.takeSpeedUp(ctx, step, original, other.Hash, vouched)
	} else if failure == "" {
		failure = fmt.Sprintf("it was cancelled: transaction %s, from outside this journal, took its nonce, %d, for another call", other.Hash, step.Nonce)
	}
	return o.update(ctx, step, func(s *Step) {
		if !s.State.final() {
			s.State, s.Reason = StepFailed, failure
		}
	})
}

// takeSpeedUp makes another tool's transaction, which makes the step's call, the step's own.
func (o *Operation) takeSpeedUp(ctx context.Context, step *Step, original *types.Transaction, hash common.Hash, vouched bool) error {
	tx, _, err := o.sender.EVM.TransactionByHash(ctx, hash)
	var receipt *types.Receipt
	if err == nil {
		receipt, err = o.sender.EVM.TransactionReceipt(ctx, hash)
	}
	switch {
	case err != nil:
		return fmt.Errorf("reading transaction %s, which made the same call with that nonce: %w", hash, err)
	case tx.Hash() != hash:
		return fmt.Errorf("asked for transaction %s, the endpoint gave another", hash)
	case !vouched && mayBeTwin(original, tx):
		// To call this a failure would invite a second payment, and a success would hide a missing one.
		return o.pending(step.awaited(), fmt.Errorf(`transaction %s, from outside this journal, made the same call with that nonce, so this one can never be mined. `+
			`It looks like another journal's payment. If it was meant as this one, run "hlevm journal resume %d --replaced-by %[1]s". If not, run "hlevm journal abandon %[2]d", and pay anew`,
			hash, o.record.ID))
	}
	v, err := newVersion(SpeedUp, tx)
	if err == nil {
		_, err = o.mined(ctx, step, v, receipt)
	}
	return err
}

func sameCall(a *types.Transaction, b evm.Transaction) bool {
	sameTarget := a.To() == nil && b.To == nil || a.To() != nil && b.To != nil && *a.To() == *b.To
	return sameTarget && a.Value().Cmp(b.Value) == 0 && bytes.Equal(a.Data(), b.Input)
}
