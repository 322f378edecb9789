package api

import (
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
)

// takeFrom makes a sub-account the action's sender, unless sub is empty.
func (c *signed) takeFrom(sub string) error {
	if sub == "" {
		return nil
	}
	var address common.Address
	if err := address.UnmarshalText([]byte(sub)); err != nil {
		return &ledger.Refusal{Text: fmt.Sprintf("Invalid sub-account %q", sub)}
	}
	source, err := c.Source(c.user, address)
	if err == nil {
		c.user = source
	}
	return err
}

// actFor carries out a request's vaultAddress.
func (c *signed) actFor(vault common.Address, act action) error {
	if _, isVault := c.VaultLock(vault); isVault {
		return ledger.NotSimulated("acting for a vault")
	}
	if c.Account(vault).Master != c.user {
		return &ledger.Refusal{Text: fmt.Sprintf("Vault not registered: %#x", vault)}
	}
	switch act.(type) {
	case *placeOrders, *cancelOrders, *cancelByCloid, *updateLeverage:
		c.user = vault
		return nil
	}
	return ledger.NotSimulated("a vaultAddress for other actions than orders, cancels and updateLeverage")
}

type createSubAccount struct {
	typed
	Name string `json:"name"`
}

func (a createSubAccount) run(c *signed) (err error) {
	c.Type = a.Type
	c.Data, err = c.CreateSubAccount(c.user, a.Name)
	return err
}

type subAccountTransfer struct {
	typed
	SubAccount common.Address `json:"subAccountUser"`
	IsDeposit  bool           `json:"isDeposit"`
	USD        uint64         `json:"usd"`
}

func (a subAccountTransfer) run(c *signed) error {
	return c.SubAccountTransfer(c.user, a.SubAccount, a.IsDeposit, a.USD)
}

type subAccountSpotTransfer struct {
	typed
	SubAccount common.Address `json:"subAccountUser"`
	IsDeposit  bool           `json:"isDeposit"`
	Token      string         `json:"token"`
	Amount     string         `json:"amount"`
}

func (a subAccountSpotTransfer) run(c *signed) error {
	from, to, err := c.Between(c.user, a.SubAccount, a.IsDeposit)
	if err != nil {
		return err
	}
	t, err := c.transfer(ledger.SpotSend, a.Token, a.Amount, "spot", "spot")
	if err != nil {
		return err
	}
	t.From, t.To, t.Nonce = from, to, 0 // its ledger entry does not have the action's nonce
	return c.Send(t)
}

func (q query) subAccounts() (any, error) {
	type subAccount struct {
		Name    string         `json:"name"`
		Address common.Address `json:"subAccountUser"`
		Master  common.Address `json:"master"`
		Perps   any            `json:"clearinghouseState"`
		Spot    any            `json:"spotState"`
	}
	var subs []subAccount // null if there is none
	for _, address := range q.With(q.User, ledger.PartSubAccounts).SubAccounts {
		of := query{Ledger: q.Ledger, User: address}
		perps, perpErr := of.perpState()
		spot, spotErr := of.spotState()
		if err := errors.Join(perpErr, spotErr); err != nil {
			return nil, err
		}
		subs = append(subs, subAccount{q.Account(address).Name, address, q.User, perps, spot})
	}
	return subs, nil
}
