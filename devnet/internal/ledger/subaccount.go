package ledger

import (
	"slices"
	"unicode/utf8"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/network"
)

// SubAccountVolume is the dollars that an account must have traded to make a sub-account.
const SubAccountVolume = 100_000

// CreateSubAccount makes a sub-account and returns its address. An account may have 10,
// and one more for each 100 million dollars of volume, up to 50.
func (l *Ledger) CreateSubAccount(master common.Address, name string) (common.Address, error) {
	m, length := l.With(master, PartSubAccounts), utf8.RuneCountInString(name)
	switch {
	case length < 1 || length > 16:
		return common.Address{}, rejectf("Sub-account name must be between 1 and 16 characters long.")
	case m.Volume < SubAccountVolume:
		return common.Address{}, rejectf("Cannot create sub-accounts until enough volume traded. Required: $%d. Traded: $%d.", SubAccountVolume, m.Volume)
	case uint64(len(m.SubAccounts)) >= min(10+m.Volume/100_000_000, 50):
		return common.Address{}, rejectf("Too many sub-accounts.")
	case slices.ContainsFunc(m.SubAccounts, func(sub common.Address) bool { return l.Account(sub).Name == name }):
		return common.Address{}, rejectf("Sub-account name already taken.")
	}
	address := common.BytesToAddress(crypto.Keccak256([]byte("sub-account"), master[:], []byte(name)))
	l.Activate(address)
	sub := l.Edit(address)
	sub.Master, sub.Name = master, name
	m.SubAccounts = append(m.SubAccounts, address)
	return address, nil
}

// Owns reports whether account is user itself or one of its sub-accounts.
func (l *Ledger) Owns(user, account common.Address) bool {
	return account == user || slices.Contains(l.With(user, PartSubAccounts).SubAccounts, account)
}

// Source returns the account that an action of user takes funds from: sub, which must
// be its sub-account, or user itself if sub is the zero address.
func (l *Ledger) Source(user, sub common.Address) (common.Address, error) {
	if sub == (common.Address{}) {
		return user, nil
	}
	if !slices.Contains(l.With(user, PartSubAccounts).SubAccounts, sub) {
		return sub, refusef(WrongSigner, "Invalid sub-account %s", lower(sub))
	}
	return sub, nil
}

// Between returns the two ends of a transfer between an account and its sub-account.
func (l *Ledger) Between(master, sub common.Address, isDeposit bool) (from, to common.Address, err error) {
	from, to = sub, master
	if isDeposit {
		from, to = to, from
	}
	switch {
	case l.Account(master).Unified() || l.Account(sub).Unified():
		err = errUnified
	case !slices.Contains(l.With(master, PartSubAccounts).SubAccounts, sub):
		err = refusef(WrongSigner, "Invalid sub-account transfer from %s to %s", lower(from), lower(to))
	}
	return from, to, err
}

type subAccountDelta struct {
	Type        string         `json:"type"`
	USDC        string         `json:"usdc"`
	User        common.Address `json:"user"`
	Destination common.Address `json:"destination"`
}

// SubAccountTransfer moves millionths of a dollar between the perp balances of an
// account and its sub-account.
func (l *Ledger) SubAccountTransfer(master, sub common.Address, isDeposit bool, usd uint64) error {
	from, to, err := l.Between(master, sub, isDeposit)
	if err != nil {
		return err
	}
	wei := usdcWei(usd)
	if err := l.checkTransfer(Transfer{From: from, To: to, Token: l.Token(network.USDC), Wei: wei}); err != nil {
		return err
	}
	l.Edit(from).debit(0, network.USDC, wei)
	l.Edit(to).credit(0, network.USDC, wei)
	l.record(subAccountDelta{"subAccountTransfer", Decimal(usd, USDDecimals), from, to}, from, to)
	return nil
}
