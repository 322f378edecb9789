package ledger

import (
	"cmp"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

const (
	delegationLock  = 24 * time.Hour
	unstakingQueue  = 7 * 24 * time.Hour
	maxUnstaking    = 5
	minVaultDeposit = 5_000_000 // millionths of a dollar
)

type stakingDelta struct {
	tokenDelta
	IsDeposit bool `json:"isDeposit"`
}

type lendingDelta struct {
	tokenDelta
	Operation      string `json:"operation"`
	InterestAmount string `json:"interestAmount"`
}

type vaultDepositDelta struct {
	Type  string         `json:"type"`
	Vault common.Address `json:"vault"`
	USDC  string         `json:"usdc"`
}

type vaultWithdrawDelta struct {
	Type         string         `json:"type"`
	Vault        common.Address `json:"vault"`
	User         common.Address `json:"user"`
	Requested    string         `json:"requestedUsd"`
	Commission   string         `json:"commission"`
	ClosingCost  string         `json:"closingCost"`
	Basis        string         `json:"basis"`
	NetWithdrawn string         `json:"netWithdrawnUsd"`
}

// Delegated returns the HYPE that an account has with validators.
func (a *Account) Delegated() (wei uint64) {
	for _, d := range a.Delegations {
		wei += d.Amount
	}
	return wei
}

// PendingWithdrawal returns the HYPE in the account's unstaking queue.
func (a *Account) PendingWithdrawal() (wei uint64) {
	for _, amount := range a.Unstaking {
		wei += amount
	}
	return wei
}

func checkAmount(amount, available uint64, where string) error {
	if amount == 0 || amount > available {
		return rejectf("Invalid amount %d: %s has %d available", amount, where, available)
	}
	return nil
}

// Stake moves HYPE from spot to the staking balance.
func (l *Ledger) Stake(user common.Address, wei uint64) error {
	l.need(Part{Kind: PartStaking, User: user})
	a, hype := l.Edit(user), l.Token(l.Network.HYPE)
	if err := checkAmount(wei, a.Free(hype.Index), "spot"); err != nil {
		return err
	}
	a.Spot[hype.Index] -= wei
	a.Undelegated += wei
	l.record(stakingDelta{tokenDelta{"cStakingTransfer", hype.Name, hype.Text(wei)}, true}, user)
	l.recordStaking(user, "cDeposit", wei, stakingChange{})
	return nil
}

// Unstake queues HYPE to return to spot.
func (l *Ledger) Unstake(user common.Address, wei uint64) error {
	l.need(Part{Kind: PartStaking, User: user})
	a := l.Edit(user)
	if err := checkAmount(wei, a.Undelegated, "the staking balance"); err != nil {
		return err
	}
	if len(a.Unstaking) == maxUnstaking {
		return rejectf("Too many pending withdrawals")
	}
	a.Undelegated -= wei
	a.Unstaking = append(a.Unstaking, wei)
	l.recordStaking(user, "withdrawal", wei, stakingChange{Phase: "initiated"})
	l.after(unstakingQueue, timer{User: user, Unstake: true})
	return nil
}

// finishUnstaking pays out an account's oldest withdrawal from staking.
func (l *Ledger) finishUnstaking(user common.Address) {
	a, hype := l.Edit(user), l.Token(l.Network.HYPE)
	wei := a.Unstaking[0]
	a.Unstaking = a.Unstaking[1:]
	a.Spot[hype.Index] += wei
	l.record(stakingDelta{tokenDelta{"cStakingTransfer", hype.Name, hype.Text(wei)}, false}, user)
	l.recordStaking(user, "withdrawal", wei, stakingChange{Phase: "finalized"})
}

// Delegate moves HYPE between the staking balance and a validator.
func (l *Ledger) Delegate(user, validator common.Address, wei uint64, undelegate bool) error {
	l.need(Part{Kind: PartValidators})
	l.need(Part{Kind: PartStaking, User: user})
	a := l.Edit(user)
	if !slices.Contains(l.Validators, validator) {
		return rejectf("Unknown validator %s", lower(validator))
	}
	if undelegate {
		if err := l.unlock(a.Delegations, validator, wei); err != nil {
			return err
		}
		a.Undelegated += wei
		l.recordStaking(user, "delegate", wei, stakingChange{Validator: &validator, IsUndelegate: &undelegate})
		return nil
	}
	if err := checkAmount(wei, a.Undelegated, "the staking balance"); err != nil {
		return err
	}
	a.Undelegated -= wei
	a.Delegations[validator] = Locked{a.Delegations[validator].Amount + wei, l.Now().Add(delegationLock)}
	l.recordStaking(user, "delegate", wei, stakingChange{Validator: &validator, IsUndelegate: &undelegate})
	return nil
}

// unlock takes an amount out of a delegation or a vault.
func (l *Ledger) unlock(held map[common.Address]Locked, with common.Address, amount uint64) error {
	h := held[with]
	if err := checkAmount(amount, h.Amount, lower(with)); err != nil {
		return err
	}
	if l.Now().Before(h.Until) {
		return rejectf("Locked until %s", h.Until.UTC().Format(time.RFC3339))
	}
	h.Amount -= amount
	held[with] = h
	if h.Amount == 0 {
		delete(held, with)
	}
	return nil
}

// VaultTransfer moves millionths of a dollar between perps and a vault.
func (l *Ledger) VaultTransfer(user, vault common.Address, deposit bool, usd uint64) error {
	l.need(Part{Kind: PartVaults, User: user})
	lock, ok := l.VaultLock(vault)
	if !ok {
		return rejectf("Vault not registered: %s", lower(vault))
	}
	a, dex := l.Edit(user), uint32(0)
	if a.Unified() {
		dex = Spot
	}
	if deposit {
		if usd < minVaultDeposit {
			return rejectf("Vault deposits must be at least $5")
		}
		if err := checkAmount(usd, l.available(user, dex, network.USDC)/weiPerUSD, "the account"); err != nil {
			return err
		}
		a.debit(dex, network.USDC, usd*weiPerUSD)
		a.Vaults[vault] = Locked{a.Vaults[vault].Amount + usd, l.Now().Add(lock)}
		l.record(vaultDepositDelta{"vaultDeposit", vault, Decimal(usd, USDDecimals)}, user)
		return nil
	}
	if err := l.unlock(a.Vaults, vault, usd); err != nil {
		return err
	}
	a.credit(dex, network.USDC, usd*weiPerUSD)
	text := Decimal(usd, USDDecimals)
	l.record(vaultWithdrawDelta{"vaultWithdraw", vault, user, text, "0.0", "0.0", text, text}, user)
	return nil
}

// Lendable reports whether a token has a lending reserve.
func (l *Ledger) Lendable(token network.TokenIndex) bool {
	return token == network.USDC || token == l.Network.HYPE
}

// TotalSupplied returns the wei in a token's lending reserve.
func (l *Ledger) TotalSupplied(token network.TokenIndex) (wei uint64) {
	for _, a := range l.accounts {
		wei += a.Supplied[token]
	}
	return wei
}

// Lend supplies to a token's reserve, or withdraws from it. Zero wei means all.
func (l *Ledger) Lend(user common.Address, token network.TokenIndex, wei uint64, withdraw bool) error {
	l.need(Part{Kind: PartLending, User: user})
	if !l.Lendable(token) {
		return rejectf("Token %d has no reserve", token)
	}
	a := l.Edit(user)
	operation, from, to, available := "supply", a.Spot, a.Supplied, a.Free(token)
	if withdraw {
		operation, from, to, available = "withdraw", a.Supplied, a.Spot, a.Supplied[token]
	}
	wei = cmp.Or(wei, available)
	if err := checkAmount(wei, available, "the account"); err != nil {
		return err
	}
	from[token] -= wei
	to[token] += wei
	t := l.Token(token)
	l.record(lendingDelta{tokenDelta{"borrowLend", t.Name, t.Text(wei)}, operation, "0.0"}, user)
	return nil
}
