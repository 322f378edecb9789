package bridge

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// fromUserTx traces what an EVM transaction sent toward Core, and then what it asked
// Core to do. That is the order in which Core acts on them.
func (t *tracer) fromUserTx(tx evm.Transaction, receipt *types.Receipt, header evm.Block) ([]Transfer, error) {
	actions, err := t.fromActions(tx.Hash, receipt.Logs, header)
	if err != nil {
		return nil, err
	}
	deposits := t.readDeposits(receipt.Logs, t.tokens)
	if len(deposits) == 0 && len(actions) == 0 {
		transfer, err := t.withoutLog(tx, receipt)
		if err != nil {
			return nil, err
		}
		deposits = []deposit{{Transfer: transfer}}
	}
	transfers := make([]Transfer, len(deposits))
	for i, d := range deposits {
		d.EVM = t.evmRecord(tx.Hash, header.Number, header.Time)
		d.noteBigBlock(header.GasLimit)
		if d.Status == Waiting {
			if err := t.findCredit(&d); err != nil {
				return nil, err
			}
		}
		transfers[i] = d.Transfer
	}
	if receipt.Status != types.ReceiptStatusSuccessful {
		return t.withIntendedActions(transfers[0], tx, header), nil
	}
	return append(transfers, actions...), nil
}

// intended reads from a transaction's own fields what it is meant to send.
func (t *tracer) intended(tx evm.Transaction) Transfer {
	transfer := Transfer{Way: ToCore, Status: Waiting, Token: "HYPE", From: tx.From, Sent: hypercore.NewDecimal(tx.Value, rules.EVMHYPEPlaces)}
	if tx.To == nil {
		return transfer
	}
	transfer.To = *tx.To
	token, linked := t.links.TokenAt(*tx.To)
	if to, amount, ok := rules.Intent(tx.From, tx.Input); ok && linked {
		transfer.To, transfer.Token, transfer.Sent = to, token.Name, token.EVMAmount(hypercore.NewEVMWei(amount))
	}
	return transfer
}

// withoutLog explains a transaction that has no log for Core to act on.
func (t *tracer) withoutLog(tx evm.Transaction, receipt *types.Receipt) (Transfer, error) {
	transfer := t.intended(tx)
	_, toSystem := t.net.SystemToken(transfer.To)
	switch {
	case receipt.Status != types.ReceiptStatusSuccessful:
		transfer.Status = Failed
		transfer.Findings.Add(journal.Fatal, journal.CodeReverts, "the transaction failed, so it moved nothing, passed no action to Core, and cost only its gas")
	case !toSystem || transfer.Sent.IsZero():
		return transfer, fmt.Errorf("transaction %s, in block %d, sent nothing to a system address, so it is no transfer to Core, and it logged no CoreWriter action", tx.Hash, tx.BlockNumber)
	case rules.StrandsHYPE(t.net, tx.To, tx.Value):
		transfer.lose(CodeWrongSystemAddress, "HYPE's system address is %s, so the HYPE stays at %s on the EVM", network.HYPESystemAddress, transfer.To)
	default:
		transfer.lose(CodeTransferReverts, noLog)
	}
	return transfer, nil
}

const noLog = "the transaction succeeded, but logged no transfer to the system address, so Core never hears of it"

// findCredit finds a deposit's entry in the ledger, or why it has none.
func (t *tracer) findCredit(d *deposit) error {
	token, _ := t.links.Token(d.credit.token)
	err := creditSearch{Bridge: t.Bridge, d: d, token: token}.look(t.ctx, true)
	if !errors.Is(err, journal.ErrUnproved) && !errors.As(err, new(leftOpenError)) {
		return err
	}
	if d.Note == "" && !d.Findings.Has(journal.CodeNotActivated) {
		d.Note = err.Error()
	}
	return nil
}

// fromCredit traces a credit back to its log.
func (t *tracer) fromCredit(token hypercore.Token, u hypercore.LedgerUpdate, ledger []hypercore.LedgerUpdate) (Transfer, error) {
	e := u.Transfer
	owed := e.Amount
	if e.From == token.SystemAddress { // a fee here came out of the deposit; the deposit wallet pays its own separately
		owed = owed.Add(e.Fee)
	}
	d := deposit{
		Transfer: Transfer{Way: ToCore, Token: token.Name, From: e.To, To: e.To, Sent: owed},
		credit:   credit{rules.Credit{Name: token.Name, From: e.From, To: e.To, Amount: owed}, token.Index},
	}
	t.credited(&d, u)
	first, err := t.firstBlockNear(t.ctx, u.Time.Add(skew+time.Second))
	if err != nil {
		return Transfer{}, err
	}
	head, err := t.evm.BlockNumber(t.ctx)
	if err != nil {
		return Transfer{}, err
	}
	series, err := t.seriesUpTo(t.ctx, t.evm.Batch(), token, d.credit, evm.Block{Number: min(head, first+nearBlocks)}, u.Time, thoroughSearch)
	if err != nil {
		return Transfer{}, err
	}
	if series.cut {
		d.Note = errLongSeries.Error()
		return d.Transfer, nil
	}
	logs, credits := series.logs, filter(ledger, d.credit.paidBy)
	own := slices.IndexFunc(credits, func(c hypercore.LedgerUpdate) bool { return c.ID == u.ID })
	at := slices.Index(rules.Pair(times(logs, loggedTime), times(credits, entryTime)), own)
	if at < 0 {
		if logs, at, err = t.logOfLateCredit(token, d.credit, credits[:own+1]); err != nil {
			return Transfer{}, err
		}
	}
	if at < 0 {
		d.Note = "the RPC shows no log for it in the hour before: it may have waited in escrow for longer"
		return d.Transfer, nil
	}
	log := logs[at]
	d.EVM = t.evmRecord(log.txHash, log.block, log.time)
	if log.sent.Cmp(d.Sent) > 0 {
		d.Sent = log.sent
		d.dropDust(token)
	}
	return d.Transfer, nil
}

// logOfLateCredit returns the equal deposits within creditReach before the last of some
// equal credits, and the place of that credit's own, or -1. Each credit goes to the
// oldest deposit that is left, once the prompt credits have gone to theirs.
func (t *tracer) logOfLateCredit(token hypercore.Token, want credit, credits []hypercore.LedgerUpdate) ([]loggedAt, int, error) {
	own := credits[len(credits)-1].Time
	logs, err := t.depositsSince(t.ctx, token, want, own.Add(-creditReach), own.Add(skew))
	if err != nil {
		return nil, -1, err
	}
	paidBy, used := rules.Pair(times(logs, loggedTime), times(credits, entryTime)), map[int]bool{}
	for _, at := range paidBy {
		used[at] = true
	}
	next := 0
	for i, log := range logs {
		if paidBy[i] >= 0 {
			continue
		}
		for next < len(credits) && (used[next] || credits[next].Time.Before(log.time.Add(-skew))) {
			next++
		}
		paidBy[i] = next
		next++
	}
	return logs, slices.Index(paidBy, len(credits)-1), nil
}
