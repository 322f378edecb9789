package ledger

import (
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

// Routing is the reply of usdcRouting.
type Routing struct {
	Deposit    string `json:"depositRoute"`
	Withdrawal string `json:"withdrawalRoute"`
}

// Withdrawal is what the bridge would pay on Arbitrum for a withdraw3.
type Withdrawal struct {
	Destination common.Address `json:"destination"`
	USDC        string         `json:"usdc"` // after the fee
	Nonce       uint64         `json:"nonce"`
}

type withdrawDelta struct {
	Type  string `json:"type"`
	USDC  string `json:"usdc"`
	Nonce uint64 `json:"nonce"`
	Fee   string `json:"fee"`
}

// CheckOrdered refuses a usdSend or a withdraw3 that is no newer than the account's
// last usdSend. Core takes every other action in any order.
func (l *Ledger) CheckOrdered(user common.Address, nonce uint64) error {
	if nonce <= l.Account(user).LastUSDSend {
		return rejectf("Nonce already used.")
	}
	return nil
}

// Withdraw takes millionths of a dollar off Core. The fee comes out of the amount.
func (l *Ledger) Withdraw(user, destination common.Address, usd, nonce uint64) error {
	if err := l.CheckOrdered(user, nonce); err != nil {
		return err
	}
	a, usdc, dex := l.Edit(user), l.Token(network.USDC), uint32(0)
	if a.Unified() {
		dex = Spot
	}
	wei := usdcWei(usd)
	switch {
	case wei <= oneUSDC:
		return rejectf("Withdrawal is smaller than fee.")
	case wei > l.available(user, dex, network.USDC):
		return rejectf("Insufficient balance for withdrawal.")
	}
	l.burn(a, dex, network.USDC, wei)
	paid := usdc.Text(wei - oneUSDC)
	a.Withdrawals = append(a.Withdrawals, Withdrawal{destination, paid, nonce})
	entry := withdrawDelta{"withdraw", paid, nonce * 1000, usdc.Text(oneUSDC)}
	if l.WithdrawalDelay > 0 {
		l.after(l.WithdrawalDelay, timer{User: user, Withdrawal: entry})
	} else {
		l.record(entry, user)
	}
	if owner := l.Account(destination).Master; owner != (common.Address{}) {
		l.report(Incident{BadDestination, user, usdc.Name, paid, "the destination is a sub-account, which has no key on Arbitrum"})
	}
	return nil
}
