package bridge

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/precompiles"
)

// This file says which record on Core each CoreWriter action leaves, and reads those records.

// coreList is one of the lists that Core keeps for an account.
type coreList string

const (
	ledgerHistory  coreList = "ledger"
	stakingHistory coreList = "staking history"
	orderHistory   coreList = "order history"
)

type accountHistory struct {
	list    coreList
	account common.Address
}

// actionMark is all that an action and its record have in common, since no record names the
// transaction. Actions with the same mark can be told apart only by their order.
type actionMark struct {
	accountHistory
	kind   string
	other  common.Address // a recipient, a vault or a validator
	name   string         // of a token or a market
	amount hypercore.Decimal
	detail string
}

const (
	kindSend     = "send"
	kindLend     = "lend"
	kindVaultIn  = "vaultDeposit"
	kindVaultOut = "vaultWithdraw"
	kindOrder    = "order"
	kindCancel   = "cancel"
)

// record is an entry of a history. One without marks could not be read.
type record struct {
	time  time.Time
	marks []actionMark
	says  string
	// rejected is set if it shows that Core refused the action.
	rejected bool
	hash     common.Hash
	update   hypercore.LedgerUpdate // in the ledger
}

// records are a history's entries, oldest first.
type records struct {
	all []record
	// since is the time before which entries may be missing, or zero.
	since  time.Time
	ledger []hypercore.LedgerUpdate
}

// asSend returns a spotSend or a sendAsset as the latter, with the payer in SubAccount.
func asSend(sender common.Address, action precompiles.Action) (precompiles.SendAsset, bool) {
	send, ok := check.AsSendAsset(action)
	send.SubAccount = cmp.Or(send.SubAccount, sender)
	return send, ok
}

// sendMark returns the mark of a transfer on Core. For a payment to another account it
// leaves out the dexes, since Core may change them for a unified account. For a move
// between one account's own balances it keeps them, since nothing else tells the move from
// its reverse.
func sendMark(from, to common.Address, token string, amount hypercore.Decimal, fromSpot, toSpot bool) actionMark {
	m := actionMark{accountHistory: accountHistory{ledgerHistory, from}, kind: kindSend, other: to, name: strings.TrimSpace(token), amount: amount}
	if from == to {
		m.detail = fmt.Sprint(fromSpot, toSpot)
	}
	return m
}

// mayBeOpen reports whether an action of the mark's kind can leave its amount to Core.
func (m actionMark) mayBeOpen() bool { return m.kind == kindLend || m.kind == kindOrder }

// anyAmount returns the mark without its amount, which is the mark of an action that leaves
// the amount to Core.
func (m actionMark) anyAmount() actionMark {
	m.amount = hypercore.Decimal{}
	return m
}

// orderMark goes by the client's id if there is one. Core may cut a reduce-only order
// down to the position, so its size is zero here.
func orderMark(account common.Address, coin string, cloid []byte, isBuy bool, price, size hypercore.Decimal) actionMark {
	m := actionMark{accountHistory: accountHistory{orderHistory, account}, kind: kindOrder, name: coin, detail: fmt.Sprintf("%x", cloid)}
	if strings.Trim(m.detail, "0") == "" {
		m.amount, m.detail = size, fmt.Sprint(isBuy, price)
	}
	return m
}

func cancelMark(account common.Address, coin, id string) actionMark {
	return actionMark{accountHistory: accountHistory{orderHistory, account}, kind: kindCancel, name: coin, detail: id}
}

// markOf returns the mark of an action's record, and false for an action that leaves none.
func (a *actionTracer) markOf(sender common.Address, action precompiles.Action) (actionMark, bool) {
	if s, ok := asSend(sender, action); ok {
		token := a.token(s.Token)
		return sendMark(s.SubAccount, s.Destination, token.Name, token.CoreAmount(s.Amount), s.SourceDex == precompiles.SpotDex, s.DestinationDex == precompiles.SpotDex), true
	}
	ledger, staking, hype := accountHistory{ledgerHistory, sender}, accountHistory{stakingHistory, sender}, rules.HYPE(a.net)
	switch x := action.(type) {
	case precompiles.USDClassTransfer:
		return sendMark(sender, sender, rules.USDC().Name, x.Ntl.Decimal(), x.ToPerp, !x.ToPerp), true
	case precompiles.VaultTransfer:
		if x.IsDeposit {
			return actionMark{accountHistory: ledger, kind: kindVaultIn, other: x.Vault, amount: x.USD.Decimal()}, true
		}
		return actionMark{accountHistory: ledger, kind: kindVaultOut, other: x.Vault}, true // costs make the amount differ
	case precompiles.BorrowLend:
		token := a.token(x.Token)
		operation := map[precompiles.LendOperation]hypercore.Place{precompiles.LendSupply: hypercore.PlaceLending, precompiles.LendWithdraw: hypercore.PlaceSpot}
		return actionMark{accountHistory: ledger, kind: kindLend, name: token.Name, amount: token.CoreAmount(x.Amount), detail: string(operation[x.Operation])}, true
	case precompiles.StakingDeposit:
		return actionMark{accountHistory: staking, kind: string(hypercore.StakingDeposited), amount: hype.CoreAmount(x.Amount)}, true
	case precompiles.StakingWithdraw:
		return actionMark{accountHistory: staking, kind: string(hypercore.StakingQueued), amount: hype.CoreAmount(x.Amount)}, true
	case precompiles.TokenDelegate:
		kind := hypercore.StakingDelegated
		if x.IsUndelegate {
			kind = hypercore.StakingUndelegated
		}
		return actionMark{accountHistory: staking, kind: string(kind), other: x.Validator, amount: hype.CoreAmount(x.Amount)}, true
	case precompiles.LimitOrder:
		if x.ReduceOnly {
			x.Sz = 0
		}
		return orderMark(sender, a.coins[x.Asset], x.Cloid[:], x.IsBuy, x.LimitPx.Decimal(), x.Sz.Decimal()), true
	case precompiles.CancelByOID:
		return cancelMark(sender, a.coins[x.Asset], fmt.Sprint(x.OID)), true
	case precompiles.CancelByCloid:
		return cancelMark(sender, a.coins[x.Asset], x.Cloid.String()), true
	}
	return actionMark{}, false
}

// assetOf returns the market that an action names.
func assetOf(action precompiles.Action) (hypercore.AssetID, bool) {
	switch a := action.(type) {
	case precompiles.LimitOrder:
		return a.Asset, true
	case precompiles.CancelByOID:
		return a.Asset, true
	case precompiles.CancelByCloid:
		return a.Asset, true
	}
	return 0, false
}

func (a *actionTracer) readRecords(of accountHistory) (records, error) {
	switch of.list {
	case stakingHistory:
		return a.readStaking(of)
	case orderHistory:
		return a.readOrders(of.account)
	}
	return a.readLedger(of)
}

// readLedger reaches back far enough for the earlier debits that a payout must be told apart from.
func (a *actionTracer) readLedger(of accountHistory) (r records, err error) {
	r.ledger, err = a.core.Ledger(a.ctx, of.account, a.header.Time.Add(-10*lag), a.header.Time.Add(2*lag))
	for _, u := range r.ledger {
		entry := record{time: u.Time, hash: u.Hash, update: u}
		move, _ := u.Movement(of.account, nil) // what cannot be read has no direction
		m := actionMark{accountHistory: of, name: move.Token.Name, amount: move.Amount}
		if move.Counterparty != nil {
			m.other = *move.Counterparty
		}
		switch {
		case move.Direction == hypercore.DirectionUnknown:
			r.all = append(r.all, entry)
			continue
		case u.Type == "accountClassTransfer", u.Transfer != nil && u.Transfer.From == of.account:
			if move.Counterparty == nil {
				m.other = of.account
			}
			entry.marks = []actionMark{sendMark(of.account, m.other, m.name, m.amount, move.From == hypercore.PlaceSpot, move.To == hypercore.PlaceSpot)}
		case u.Type == kindVaultIn:
			entry.marks = []actionMark{{accountHistory: of, kind: kindVaultIn, other: m.other, amount: m.amount}}
		case u.Type == kindVaultOut:
			entry.marks = []actionMark{{accountHistory: of, kind: kindVaultOut, other: m.other}}
		case u.Type == "borrowLend":
			m.kind, m.detail = kindLend, string(move.To)
			entry.marks = []actionMark{m, m.anyAmount()}
		default:
			continue
		}
		entry.says = fmt.Sprintf("%s %s moved from %s to %s", move.Amount, move.Token.Name, move.From, move.To)
		if move.Direction == hypercore.DirectionOut {
			entry.says += " of " + m.other.Hex()
		}
		r.all = append(r.all, entry)
	}
	return r, err
}

func (a *actionTracer) readStaking(of accountHistory) (r records, err error) {
	updates, whole, err := a.core.StakingHistory(a.ctx, of.account)
	for _, u := range updates {
		entry := record{time: u.Time, hash: u.Hash, says: fmt.Sprintf("%s HYPE was %s", u.Amount, u.Kind)}
		if u.Kind == hypercore.StakingQueued {
			entry.says += ", and reaches spot after 7 days"
		}
		if u.Kind != "" {
			entry.marks = []actionMark{{accountHistory: of, kind: string(u.Kind), other: u.Validator, amount: u.Amount}}
		}
		r.all = append(r.all, entry)
	}
	if !whole && len(updates) > 0 {
		r.since = updates[0].Time
	}
	return r, err
}

// readOrders gives a record for each order's placing, with its last status, and one for each cancel.
func (a *actionTracer) readOrders(account common.Address) (r records, err error) {
	updates, whole, err := a.core.OrderHistory(a.ctx, account)
	last := map[uint64]hypercore.OrderUpdate{}
	for _, u := range updates {
		if _, known := last[u.OID]; !known || u.Status != "open" { // two updates can share a time
			last[u.OID] = u
		}
	}
	for _, u := range updates {
		u, isFirst := last[u.OID]
		if !isFirst {
			continue
		}
		delete(last, u.OID)
		placed := orderMark(account, u.Coin, u.Cloid, u.IsBuy, u.Price, u.Size)
		says := fmt.Sprintf("order %d in %s has the status %q", u.OID, u.Coin, u.Status)
		r.all = append(r.all, record{time: u.Placed, marks: slices.Compact([]actionMark{placed, placed.anyAmount()}), says: says, rejected: u.Rejected()})
		if u.Status == "canceled" {
			marks := []actionMark{cancelMark(account, u.Coin, fmt.Sprint(u.OID)), cancelMark(account, u.Coin, fmt.Sprintf("%#x", u.Cloid))}
			r.all = append(r.all, record{time: u.Time, marks: marks, says: says})
		}
	}
	slices.SortStableFunc(r.all, func(a, b record) int { return a.time.Compare(b.time) })
	if !whole && len(updates) > 0 {
		r.since = updates[0].Time
	}
	return r, err
}
