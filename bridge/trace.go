package bridge

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
)

// TraceOptions widen what Trace can find.
type TraceOptions struct {
	// Account is the sender or recipient on Core. Core's API cannot look a hash
	// up, so Trace searches this account's ledger for a Core hash.
	Account common.Address
	// Index resolves the hash by which explorers know a system transaction, and
	// may have its receipt.
	Index Index
}

// ErrNotFound reports a hash that Trace finds nowhere.
var ErrNotFound = errors.New("not found")

// Trace tells what became of the transfers with a given hash. That may be the hash
// of an EVM transaction, either hash of a system transaction, or a Core hash. Most
// hashes have one transfer. A treasury move counts as one, and so does each action
// that a transaction passes to CoreWriter, which then has an Action. If the sender has a
// Journal, Trace also uses what was seen when the transfer was sent, and corrects the
// journal as TraceOperation does.
func (b *Bridge) Trace(ctx context.Context, hash common.Hash, options TraceOptions) ([]Transfer, error) {
	meta, err := b.core.SpotMeta(ctx)
	if err != nil {
		return nil, err
	}
	t := &tracer{Bridge: b, TraceOptions: options, ctx: ctx, tokens: meta.Tokens, links: rules.NewLinks(b.net, meta.Tokens)}
	transfers, err := t.trace(hash)
	if err != nil && !errors.Is(err, ErrNotFound) {
		return nil, err
	}
	ours, journalErr := b.recall(ctx, hash, transfers, options)
	switch {
	case journalErr != nil:
		return nil, journalErr
	case len(ours) != 1 || len(transfers) > 1:
	case len(transfers) == 0, ours[0].Way == Withdraw, transfers[0].Proof != ByReceipt && transfers[0].Proof != ByLedger:
		// The operation has a baseline, and so knows more than the chain alone shows.
		return ours, nil
	default:
		transfers[0].Operation = ours[0].Operation
	}
	return transfers, err
}

// tracer is the work of one call of Trace.
type tracer struct {
	*Bridge
	TraceOptions
	ctx    context.Context
	tokens []hypercore.Token
	links  *rules.Links // of those tokens
}

func (t *tracer) trace(hash common.Hash) ([]Transfer, error) {
	if tx, found, err := t.indexedSystemTx(hash); found || err != nil {
		if err != nil {
			return nil, err
		}
		return t.fromSystemTx(tx)
	}
	reads := t.evm.Batch()
	txResult := reads.Transaction(hash)
	if err := reads.Do(t.ctx); err != nil {
		return nil, err
	}
	tx, err := txResult.Get()
	switch {
	case errors.Is(err, ethereum.NotFound):
		return t.fromCoreHash(hash)
	case err != nil:
		return nil, err
	case tx.BlockNumber == 0:
		return t.unmined(tx)
	}
	return t.mined(tx)
}

// mined traces a transaction that the RPC has in a block.
func (t *tracer) mined(tx evm.Transaction) ([]Transfer, error) {
	_, form := t.readSystemTx(tx)
	isSystem := form != otherHash || rules.SendsSystemTxs(t.net, tx.From)
	reads := t.evm.Batch()
	headerResult := reads.Block(tx.BlockNumber)
	var receiptResult evm.Result[*types.Receipt]
	var listed evm.Result[[]evm.Transaction]
	if !isSystem {
		receiptResult, listed = reads.Receipt(tx.Hash), reads.SystemTxs(tx.BlockNumber)
	}
	if err := reads.Do(t.ctx); err != nil {
		return nil, err
	}
	header, err := headerResult.Get()
	if err != nil {
		return nil, err
	}
	if !isSystem {
		systemTxs, _ := listed.Get() // only an old hl-node's hash and sender do not tell, and it has this list
		isSystem = slices.ContainsFunc(systemTxs, func(s evm.Transaction) bool { return s.Hash == tx.Hash })
	}
	if isSystem {
		return t.fromSystemTx(systemTx{Transaction: tx, time: header.Time})
	}
	receipt, err := receiptResult.Get()
	if err != nil {
		return nil, fmt.Errorf("the RPC has transaction %s in block %d, but not its receipt (%w): try another --rpc", tx.Hash, tx.BlockNumber, err)
	}
	return t.fromUserTx(tx, receipt, header)
}

func (t *tracer) unmined(tx evm.Transaction) ([]Transfer, error) {
	transfer := t.intended(tx)
	transfer.EVM, transfer.Note = t.evmRecord(tx.Hash, 0, time.Time{}), "the transaction is not in a block yet, so nothing has moved"
	if big, err := t.evm.UsingBigBlocks(t.ctx, tx.From); err == nil && big {
		transfer.warn(journal.CodeBigBlocks, "%s uses big blocks, so the transaction waits for the minute block", tx.From)
	}
	return t.withIntendedActions(transfer, tx, evm.Block{}), nil
}

func (t *tracer) fromCoreHash(hash common.Hash) ([]Transfer, error) {
	explorers := "If it is from an explorer, it may be a system transaction's, which only an index can resolve: add --db"
	if t.Index != nil {
		explorers = "The index does not have it either: does it cover the block?"
	}
	if t.Account == (common.Address{}) {
		return nil, fmt.Errorf("%s was %w on %s's EVM.\nIf it is Core's hash, add --account with the sender or recipient.\n%s", hash, ErrNotFound, t.net.Name, explorers)
	}
	updates, err := t.core.Ledger(t.ctx, t.Account, time.Time{}, time.Time{})
	if err != nil {
		return nil, err
	}
	var transfers []Transfer
	var other string
	for _, u := range updates {
		if u.Hash != hash {
			continue
		}
		if other = u.Type; u.Transfer == nil && u.Type != "withdraw" {
			continue
		}
		transfer, err := t.fromEntry(u, updates)
		if err != nil {
			return nil, err
		}
		transfers = append(transfers, transfer)
	}
	switch {
	case len(transfers) > 0:
		return transfers, nil
	case other != "":
		return nil, fmt.Errorf("%s is a %q on Core, and no transfer of a spot token", hash, other)
	}
	return nil, fmt.Errorf("%s was %w on %s's EVM, nor in the ledger of %s.\n%s", hash, ErrNotFound, t.net.Name, t.Account, explorers)
}

// fromEntry traces one entry of a ledger.
func (t *tracer) fromEntry(u hypercore.LedgerUpdate, ledger []hypercore.LedgerUpdate) (Transfer, error) {
	e := u.Transfer
	if e == nil {
		return t.fromWithdrawal(t.Account, u)
	}
	token, err := t.tokenOf(e)
	if err != nil {
		return Transfer{}, err
	}
	return t.fromEntryOf(token, u, ledger)
}

// fromEntryOf is fromEntry for a transfer whose token is known.
func (t *tracer) fromEntryOf(token hypercore.Token, u hypercore.LedgerUpdate, ledger []hypercore.LedgerUpdate) (Transfer, error) {
	e := u.Transfer
	if rules.ComesFromEVM(token, e) {
		return t.fromCredit(token, u, ledger)
	}
	transfer := t.leaveCore(token, u)
	switch {
	case transfer.Status == Waiting:
		return t.fromDebit(token, u, ledger, transfer)
	case transfer.Way == OnCore:
		code, err := t.evm.CodeAt(t.ctx, e.To, nil)
		if rules.IsContract(code) {
			check.Report(&transfer.Findings, journal.Warning, rules.NeedsCoreWriter(e.To))
		}
		return transfer, err
	}
	return transfer, nil
}

// tokenOf finds an entry's token. The ledger gives only a name, and several
// tokens can share one. If the entry has a system address, that decides among them.
func (t *tracer) tokenOf(e *hypercore.LedgerTransfer) (hypercore.Token, error) {
	named := func(token hypercore.Token) bool { return rules.SameName(token.Name, e.Token) }
	token, found := findToken(t.tokens, func(token hypercore.Token) bool {
		return named(token) && (token.SystemAddress == e.From || token.SystemAddress == e.To)
	})
	if !found {
		token, found = findToken(t.tokens, named)
	}
	if !found {
		return token, fmt.Errorf("the ledger names the token %.40q, which spotMeta does not list", e.Token)
	}
	return token, nil
}
