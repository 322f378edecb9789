package ledger

import (
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

const (
	bnbDomain     = 17
	stellarDomain = 27
	// testnetDeposits is the USDC that testnet credits to one address, in all.
	testnetDeposits = 1000 * oneUSDC
)

// Outbound is a transfer that has left Core and waits for the next EVM block.
type Outbound struct {
	Transfer
	// Amount is in the linked contract's units.
	Amount *big.Int
}

// HasOutbound reports whether transfers wait for an EVM block.
func (l *Ledger) HasOutbound() bool { return len(l.outbox) > 0 }

// TakeOutbound empties the queue of transfers to the EVM.
func (l *Ledger) TakeOutbound() []Outbound {
	queue := l.outbox
	l.outbox = nil
	return queue
}

// forward queues the payout of a finished Core transfer that crosses to the EVM. If
// the tokens went to a system address and cannot cross, it reports an incident.
func (l *Ledger) forward(t Transfer) {
	if _, system := l.Network.SystemToken(t.To); !system {
		return
	}
	lose := func(code string, wei uint64, format string, args ...any) {
		l.report(Incident{code, t.From, t.Token.Name, t.Token.Text(wei), fmt.Sprintf(format, args...)})
	}
	switch own := l.Network.SystemAddress(t.Token.Index); {
	case t.To != own:
		lose(WrongSystemAddress, t.Wei, "sent on Core to %s, but %s's system address is %s", t.To, t.Token.Name, own)
	case t.ToDex != Spot:
		lose(WrongSystemAddress, t.Wei, "sent to the system address's perp balance; only its spot balance leads to the EVM")
	case t.Token.Link == nil:
		lose(NotLinked, t.Wei, "%s has no finalized link, so it stays at the system address", t.Token.Name)
	default:
		amount, dust := t.Token.Link.ToEVM(t.Wei)
		if dust > 0 {
			lose(Dust, dust, "the linked contract has only %d decimals", t.Token.WeiDecimals+t.Token.Link.Extra)
		}
		if t.Token.Index == network.USDC && t.Call != nil && t.Call.ChainID == stellarDomain {
			lose(BadDestination, t.Wei-dust, "on Stellar, CCTP takes the recipient for a contract, so nobody can move what it mints")
		}
		if t.Token.Index == network.USDC && t.Call != nil && t.Call.ChainID == bnbDomain {
			lose(BadDestination, t.Wei-dust, "CCTP mints no USDC on BNB Smart Chain")
		}
		if t.Call == nil && l.Account(t.From).Master != (common.Address{}) {
			lose(BadDestination, t.Wei-dust, "the EVM pays the sender, which is a sub-account and has no key")
		}
		l.outbox = append(l.outbox, Outbound{t, amount})
	}
}

// Receive credits a deposit: an amount that the EVM logged as sent to a linked token's
// system address.
func (l *Ledger) Receive(user common.Address, t *Token, amount *big.Int) {
	lose := func(code string, amount *big.Int, format string, args ...any) {
		l.report(Incident{code, user, t.Name, t.EVMText(amount), fmt.Sprintf(format, args...)})
	}
	reserve := l.Edit(l.Network.SystemAddress(t.Index))
	exact, dust := t.Link.ToCore(amount)
	wei := exact.Uint64()
	isUSDC := t.Index == network.USDC
	limited := isUSDC && l.OnMainnet != nil && user != l.Network.USDCWallet
	// It is not known whether USDC has a reserve on Core. With none, Core mints the credit.
	minted := isUSDC && reserve.Spot[t.Index] == 0 && wei <= l.Room(t)
	switch {
	case !exact.IsUint64():
		lose(Overflow, amount, "the amount does not fit Core's uint64")
		return
	case limited && !l.OnMainnet[user]:
		lose(TestnetLimit, amount, "the account is not on mainnet")
		return
	case limited && wei > testnetDeposits-l.Account(user).Deposited:
		lose(TestnetLimit, amount, "the account's deposits would come to over %s USDC", t.Text(testnetDeposits))
		return
	case !minted && wei > reserve.Spot[t.Index]:
		lose(ReserveShort, amount, "the system address holds only %s on Core", t.Text(reserve.Spot[t.Index]))
		return
	case dust.Sign() > 0:
		lose(Dust, dust, "Core keeps only %d decimals of %s", t.WeiDecimals, t.Name)
	}
	if wei == 0 {
		return
	}
	if !minted {
		reserve.Spot[t.Index] -= wei
	}
	if limited {
		l.Edit(user).Deposited += wei
	}
	switch {
	case l.Exists(user):
		l.creditFromEVM(user, t, wei)
	case isUSDC:
		l.report(Incident{Code: NotActivated, Account: user, Token: t.Name,
			Reason: "the deposit made the account, which owes 1 USDC on its first transfer, and can send no CoreWriter action until then"})
		l.Edit(user).Owes = true
		l.creditFromEVM(user, t, wei)
		l.Activate(user)
	default:
		l.Edit(user).Escrow[t.Index] += wei
		l.report(Incident{Code: NotActivated, Account: user, Token: t.Name,
			Reason: fmt.Sprintf("%s %s waits in escrow until the account is activated on Core", t.Text(wei), t.Name)})
	}
}

func (l *Ledger) creditFromEVM(user common.Address, t *Token, wei uint64) {
	l.Edit(user).Spot[t.Index] += wei
	l.shareCollateral(user)
	system := l.Network.SystemAddress(t.Index)
	l.record(l.delta(Transfer{Method: SpotSend, From: system, To: user, Token: t, Wei: wei}, fees{}), system, user)
}
