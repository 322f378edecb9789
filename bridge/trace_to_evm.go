package bridge

import (
	"bytes"
	"fmt"
	"slices"
	"time"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
)

// fromSystemTx traces a system transaction of any kind.
func (t *tracer) fromSystemTx(tx systemTx) ([]Transfer, error) {
	full, _ := t.readSystemTx(tx.Transaction)
	if move, ok := rules.ReadTreasuryMove(t.net, full); ok {
		return t.fromTreasuryMove(tx, move)
	}
	if !rules.FromCore(t.net, full) {
		return nil, fmt.Errorf(`the system transaction in block %d, which calls %s, is neither a transfer from Core nor a treasury move: "hlevm doctor" tells whether the chain has changed`, tx.BlockNumber, tx.To)
	}
	return t.fromPayout(tx)
}

// fromTreasuryMove explains a treasury move. It has no side on Core to look for.
func (t *tracer) fromTreasuryMove(tx systemTx, move rules.TreasuryMove) ([]Transfer, error) {
	usdc, _ := t.links.TokenAt(t.net.USDCToken)
	way := "the deposit wallet to the treasury"
	if move.To == t.net.USDCWallet {
		way = "the treasury to the deposit wallet"
	}
	transfer := Transfer{
		Way: TreasuryMove, Token: usdc.Name, From: move.From, To: move.To, Sent: usdc.EVMAmount(hypercore.NewEVMWei(move.Amount)),
		EVM:  t.systemRecord(tx, move.From),
		Note: "the chain itself sent this from " + way + ", to keep a tenth of USDC's backing in the wallet; no account on Core is debited or credited",
	}
	switch result, err := t.readOutcome(t.ctx, t.Index, tx, t.evm.Batch()); {
	case err != nil:
		return nil, err
	case result == nil:
		transfer.Status, transfer.Proof, transfer.Arrived = Included, ByBlock, transfer.Sent
	case result.success:
		transfer.Status, transfer.Proof, transfer.Arrived = Arrived, ByReceipt, transfer.Sent
	default:
		transfer.Status = Failed
		transfer.Findings.Add(journal.Fatal, journal.CodeReverts, "the system transaction failed, so it moved nothing, and nobody lost anything")
	}
	return []Transfer{transfer}, nil
}

// fromPayout traces a payout back to its debit.
func (t *tracer) fromPayout(tx systemTx) ([]Transfer, error) {
	token, found := t.links.PaidToken(tx.crossing())
	if !found {
		return nil, fmt.Errorf("the system transaction in block %d calls %s, which pays out no token that is linked now", tx.BlockNumber, tx.To)
	}
	payout, _ := tx.pays(token)
	ledger, err := t.core.Ledger(t.ctx, payout.To, tx.time.Add(-seriesReach), tx.time.Add(lag+2*skew))
	if err != nil {
		return nil, err
	}
	debits, cut := equalDebits(ledger, payout, tx.time.Add(skew))
	own, note := len(debits)-1, "the API shows no entry for it in Core's ledger"
	if cut {
		own, note = -1, errLongSeries.Error()
	} else if len(debits) > 1 {
		// A payout that the EVM rejected leaves its nonce to the next, so the nonce alone is no name.
		isOwn := func(p systemTx) bool { return p.Nonce == tx.Nonce && p.Gas == tx.Gas && bytes.Equal(p.Input, tx.Input) }
		placed := func(found []systemTx) bool {
			return slices.ContainsFunc(inOrder(found, payout, ledger, debits[0].Time), isOwn)
		}
		payouts, _, err := t.payouts(payout, debits[0].Time, tx.time.Add(lag), placed)
		if err != nil {
			return nil, err
		}
		at := slices.IndexFunc(payouts, isOwn)
		switch paired := slices.Index(rules.Pair(times(debits, entryTime), times(payouts, payoutTime)), at); {
		case at >= 0 && !placed(payouts):
			own, note = -1, errOutOfOrder.Error()
		case at >= 0 && paired >= 0:
			own = paired
		}
	}
	transfer := Transfer{Way: ToEVM, Token: token.Name, From: payout.To, To: payout.To, Sent: token.EVMAmount(payout.Amount)}
	if own >= 0 && rules.Within(debits[own].Time, tx.time) {
		transfer = t.leaveCore(token, debits[own])
	} else {
		transfer.Note = note
	}
	if err := t.judgePayout(&transfer, token, tx); err != nil {
		return nil, err
	}
	return []Transfer{transfer}, nil
}

// fromDebit traces a debit on to its payout.
func (t *tracer) fromDebit(token hypercore.Token, u hypercore.LedgerUpdate, ledger []hypercore.LedgerUpdate, transfer Transfer) (Transfer, error) {
	payout := check.Payout{Token: token, To: u.Transfer.From, Amount: rules.EVMUnits(token, u.Transfer.Amount)}
	debits, cut := equalDebits(upTo(ledger, u), payout, u.Time)
	if cut {
		transfer.Note = errLongSeries.Error()
		return transfer, nil
	}
	own := -1
	payouts, past, err := t.payouts(payout, debits[0].Time, u.Time.Add(lag), func(found []systemTx) bool {
		own = rules.Pair(times(debits, entryTime), times(inOrder(found, payout, ledger, debits[0].Time), payoutTime))[len(debits)-1]
		return own >= 0
	})
	switch {
	case err != nil:
		return Transfer{}, err
	case own >= 0:
		err = t.judgePayout(&transfer, token, payouts[own])
	case past && len(inOrder(payouts, payout, ledger, debits[0].Time)) < len(payouts):
		transfer.Note = errOutOfOrder.Error()
	case past:
		transfer.Note = errNoSystemTx.Error() + "; or the token was not linked at the time"
	default:
		transfer.Note = "Core has debited, and the EVM has no system transaction for it yet"
	}
	return transfer, err
}

// payouts returns the system transactions that pay the same as want, and that could
// belong to debits made at from or later. It searches up to the time until, and stops
// early once enough returns true. past is set if the chain has gone beyond until.
func (t *tracer) payouts(want check.Payout, from, until time.Time, enough func([]systemTx) bool) (found []systemTx, past bool, err error) {
	from = from.Add(-skew)
	take := func(tx systemTx) (bool, error) {
		if tx.time.Before(from) || !tx.paysLike(want) {
			return false, nil
		}
		found = append(found, tx)
		return enough(found), nil
	}
	indexed, err := t.indexedPayouts(want.Token, from, until)
	if err != nil {
		return nil, false, err
	}
	for _, tx := range indexed {
		if done, _ := take(tx); done {
			return found, false, nil
		}
	}
	found = nil
	first, err := t.firstBlockNear(t.ctx, from)
	if err == nil {
		_, past, err = t.scan(t.ctx, first, until, take)
	}
	return found, past, err
}

// judgePayout says whether a system transaction worked: by its receipt, from the
// index or the RPC, or else as far as a replay on the latest state can tell.
func (t *tracer) judgePayout(transfer *Transfer, token hypercore.Token, tx systemTx) error {
	transfer.EVM = t.systemRecord(tx, token.SystemAddress)
	if transfer.Status == Lost {
		return nil
	}
	payout, _ := tx.pays(token)
	transfer.WithData = payout.DataCall != nil
	if transfer.lostByRoute(payout) {
		return nil
	}
	transfer.noteCCTP(payout, "")
	reads := t.evm.Batch()
	probe := payout.Ask(reads)
	result, err := t.readOutcome(t.ctx, t.Index, tx, reads)
	if err != nil {
		return err
	}
	if result != nil {
		result.judge(transfer, probe)
		return nil
	}
	transfer.Status, transfer.Proof, transfer.Arrived = Included, ByBlock, token.EVMAmount(payout.Amount)
	if code, cause, err := probe.Fault(); code != "" && err == nil {
		transfer.warn(code, suspicion, cause)
	}
	return nil
}
