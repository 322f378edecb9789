package api

import (
	"maps"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/internal/codec/jsonpair"
	"github.com/hlevm/hlevm/network"
)

// This file has the info requests and the actions for vaults, staking and lending.

func (q query) vaultEquities() (any, error) {
	type equity struct {
		Vault       common.Address `json:"vaultAddress"`
		Equity      string         `json:"equity"`
		LockedUntil int64          `json:"lockedUntilTimestamp"`
	}
	equities, held := []equity{}, q.With(q.User, ledger.PartVaults).Vaults
	for _, vault := range slices.SortedFunc(maps.Keys(held), common.Address.Cmp) {
		equities = append(equities, equity{vault, dollars(held[vault].Amount), held[vault].Until.UnixMilli()})
	}
	return equities, nil
}

func (q query) delegations() (any, error) {
	type delegation struct {
		Validator   common.Address `json:"validator"`
		Amount      string         `json:"amount"`
		LockedUntil int64          `json:"lockedUntilTimestamp"`
	}
	list, staked, hype := []delegation{}, q.With(q.User, ledger.PartStaking).Delegations, q.Token(q.Network.HYPE)
	for _, validator := range slices.SortedFunc(maps.Keys(staked), common.Address.Cmp) {
		list = append(list, delegation{validator, hype.Text(staked[validator].Amount), staked[validator].Until.UnixMilli()})
	}
	return list, nil
}

func (q query) delegatorSummary() (any, error) {
	a, hype := q.With(q.User, ledger.PartStaking), q.Token(q.Network.HYPE)
	return struct {
		Delegated   string `json:"delegated"`
		Undelegated string `json:"undelegated"`
		Pending     string `json:"totalPendingWithdrawal"`
		Withdrawals int    `json:"nPendingWithdrawals"`
	}{hype.Text(a.Delegated()), hype.Text(a.Undelegated), hype.Text(a.PendingWithdrawal()), len(a.Unstaking)}, nil
}

const zero = "0.0"

func (q query) lendingState() (any, error) {
	type amount struct {
		Basis string `json:"basis"`
		Value string `json:"value"`
	}
	type state struct {
		Borrow amount `json:"borrow"`
		Supply amount `json:"supply"`
	}
	states, supplied := []jsonpair.Pair[network.TokenIndex, state]{}, q.With(q.User, ledger.PartLending).Supplied
	for _, token := range slices.Sorted(maps.Keys(supplied)) {
		text := q.Token(token).Text(supplied[token])
		states = append(states, jsonpair.Of(token, state{amount{zero, zero}, amount{text, text}}))
	}
	return struct {
		States       []jsonpair.Pair[network.TokenIndex, state] `json:"tokenToState"`
		Health       string                                     `json:"health"`
		HealthFactor *string                                    `json:"healthFactor"`
	}{states, "healthy", nil}, nil
}

// reserveStates has no rates, since nobody borrows on the devnet.
func (q query) reserveStates() (any, error) {
	type reserve struct {
		BorrowRate  string `json:"borrowYearlyRate"`
		SupplyRate  string `json:"supplyYearlyRate"`
		Balance     string `json:"balance"`
		Utilization string `json:"utilization"`
		OraclePx    string `json:"oraclePx"`
		LTV         string `json:"ltv"`
		Supplied    string `json:"totalSupplied"`
		Borrowed    string `json:"totalBorrowed"`
	}
	var reserves []jsonpair.Pair[network.TokenIndex, reserve]
	for _, t := range q.Tokens {
		if q.Lendable(t.Index) {
			supplied, price := t.Text(q.TotalSupplied(t.Index)), q.Token(network.USDC).Text(q.Price(t))
			reserves = append(reserves, jsonpair.Of(t.Index, reserve{zero, zero, supplied, zero, price, zero, supplied, zero}))
		}
	}
	return reserves, nil
}

type cDeposit struct {
	Wei uint64 `json:"wei"`
}

func (a cDeposit) run(c *signed) error { return c.Stake(c.user, a.Wei) }

type cWithdraw cDeposit

func (a cWithdraw) run(c *signed) error { return c.Unstake(c.user, a.Wei) }

type tokenDelegate struct {
	Validator    common.Address `json:"validator"`
	Wei          uint64         `json:"wei"`
	IsUndelegate bool           `json:"isUndelegate"`
}

func (a tokenDelegate) run(c *signed) error {
	return c.Delegate(c.user, a.Validator, a.Wei, a.IsUndelegate)
}

type vaultTransfer struct {
	typed
	Vault     common.Address `json:"vaultAddress"`
	IsDeposit bool           `json:"isDeposit"`
	USD       uint64         `json:"usd"`
}

func (a vaultTransfer) run(c *signed) error {
	return c.VaultTransfer(c.user, a.Vault, a.IsDeposit, a.USD)
}
