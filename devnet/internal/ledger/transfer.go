package ledger

import (
	"cmp"
	"fmt"
	"math"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

// Spot is the dex number that means the spot balance, as in CoreWriter.
const Spot = math.MaxUint32

// TransferGas is the gas limit of a token's system transaction. Core charges the
// sender for that much gas.
const TransferGas = 200_000

// Method is the action that asks for a transfer.
type Method int

// The methods differ in which accounts may use them, and in the ledger entry that they leave.
const (
	SendAsset Method = iota
	SpotSend
	USDSend
)

// Transfer moves a token between accounts, or between one account's balances.
type Transfer struct {
	Method         Method
	From, To       common.Address
	FromDex, ToDex uint32
	Token          *Token
	Wei            uint64
	Nonce          uint64
	// Call is set by sendToEvmWithData.
	Call *DataCall
	// ByCoreWriter is set if the action came from the EVM.
	ByCoreWriter bool
}

// DataCall is what sendToEvmWithData passes to coreReceiveWithData.
type DataCall struct {
	Recipient common.Hash
	ChainID   uint32
	GasLimit  uint64
	Data      []byte
}

type transferDelta struct {
	Type           string         `json:"type"`
	User           common.Address `json:"user"`
	Destination    common.Address `json:"destination"`
	SourceDex      *string        `json:"sourceDex,omitempty"`
	DestinationDex *string        `json:"destinationDex,omitempty"`
	Token          string         `json:"token"`
	Amount         string         `json:"amount"`
	USDCValue      string         `json:"usdcValue"`
	Fee            string         `json:"fee"`
	NativeTokenFee string         `json:"nativeTokenFee"`
	Nonce          *uint64        `json:"nonce"`
	FeeToken       string         `json:"feeToken"`
}

type internalTransferDelta struct {
	Type        string         `json:"type"`
	USDC        string         `json:"usdc"`
	User        common.Address `json:"user"`
	Destination common.Address `json:"destination"`
	Fee         string         `json:"fee"`
}

type classTransferDelta struct {
	Type   string `json:"type"`
	USDC   string `json:"usdc"`
	ToPerp bool   `json:"toPerp"`
}

// Send carries out a transfer, or changes nothing.
func (l *Ledger) Send(t Transfer) error {
	if err := l.checkTransfer(t); err != nil {
		return err
	}
	if t.Method == USDSend && !l.Exists(t.To) { // its activation fee comes out of the amount
		if t.Wei <= oneUSDC {
			return noGas(NotActivated, t.Token)
		}
		t.Wei -= oneUSDC
	}
	fee, err := l.feesOf(t)
	if err != nil {
		return err
	}
	from, to := l.Edit(t.From), l.Edit(t.To)
	from.debit(t.FromDex, t.Token.Index, t.Wei)
	l.pay(t.From, fee)
	if !l.Exists(t.To) {
		l.report(Incident{NotActivated, t.From, fee.activation.token.Name, "1.0", fmt.Sprintf("%s was not on Core, so the sender paid its activation", t.To)})
		l.Activate(t.To)
	}
	if to.Unified() {
		t.ToDex = Spot
	}
	to.credit(t.ToDex, t.Token.Index, t.Wei)
	l.shareCollateral(t.To)
	l.record(l.delta(t, fee), t.From, t.To)
	l.forward(t)
	return nil
}

func (l *Ledger) checkTransfer(t Transfer) error {
	if l.Account(t.From).Unified() {
		if t.Method != SendAsset {
			return errUnified
		}
		if t.FromDex != Spot {
			return refusef(AccountMode, "Unified account only supports sending assets through spot")
		}
	}
	for _, dex := range []uint32{t.FromDex, t.ToDex} {
		l.needDex(dex)
		switch {
		case dex == Spot:
		case int(dex) >= len(l.Dexes):
			return rejectf("Invalid perp DEX")
		case t.Token.Index != network.USDC:
			return rejectf("Only the collateral token can be sent to or from a perp DEX")
		case t.Wei%weiPerUSD != 0:
			return refusef(Dust, "Invalid number of decimals: perps hold USDC to %d", USDDecimals)
		}
	}
	switch {
	case t.Wei == 0:
		return rejectf("Send amount cannot be zero")
	case t.From == t.To && t.FromDex == t.ToDex:
		return rejectf("Cannot self-transfer.")
	case t.ByCoreWriter && l.crosses(t) && t.Wei%pow10(max(0, -t.Token.Link.Extra)) != 0:
		return refusef(Dust, "the amount is finer than the linked contract's unit")
	case t.Wei <= l.available(t.From, t.FromDex, t.Token.Index):
		return nil
	case t.FromDex == Spot && l.Account(t.From).Borrowable[t.Token.Index] > 0:
		return NotSimulated("borrowing")
	case t.FromDex == Spot && t.Wei <= l.Account(t.From).Spot[t.Token.Index]:
		return refusef(FeeShort, "Insufficient balance for token transfer: part of it is on hold")
	}
	return rejectf("Insufficient balance for token transfer")
}

var errUnified = refusef(AccountMode, "Action disabled when unified account is active")

// crosses reports whether a transfer goes on to the EVM.
func (l *Ledger) crosses(t Transfer) bool {
	return t.Token.Link != nil && t.ToDex == Spot && t.To == l.Network.SystemAddress(t.Token.Index)
}

func (l *Ledger) delta(t Transfer, fee fees) any {
	shown, hype := fee.inEntry(l)
	if t.Method == USDSend {
		return internalTransferDelta{"internalTransfer", t.Token.Text(t.Wei + shown.wei), t.From, t.To, shown.token.Text(shown.wei)}
	}
	d := transferDelta{
		Type:           "spotTransfer",
		User:           t.From,
		Destination:    t.To,
		Token:          t.Token.Name,
		Amount:         t.Token.Text(t.Wei),
		USDCValue:      Decimal(l.value(t.Token, t.Wei)/weiPerUSD, USDDecimals),
		Fee:            shown.token.Text(shown.wei),
		NativeTokenFee: l.Token(l.Network.HYPE).Text(hype),
	}
	if t.Method == SendAsset {
		d.Type, d.SourceDex, d.DestinationDex = "send", new(l.dexName(t.FromDex)), new(l.dexName(t.ToDex))
	}
	if t.Nonce != 0 || t.Method == SendAsset {
		d.Nonce = new(cmp.Or(t.Nonce, l.Height))
	}
	if shown.wei > 0 {
		d.FeeToken = shown.token.Name
	}
	return d
}

// ClassTransfer moves millionths of a dollar between spot and the first perp dex.
func (l *Ledger) ClassTransfer(user common.Address, usd uint64, toPerp bool) error {
	if l.Account(user).Unified() {
		return errUnified
	}
	t := Transfer{From: user, To: user, ToDex: Spot, Token: l.Token(network.USDC), Wei: usdcWei(usd)}
	if toPerp {
		t.FromDex, t.ToDex = t.ToDex, t.FromDex
	}
	if err := l.checkTransfer(t); err != nil {
		return err
	}
	l.Edit(user).debit(t.FromDex, network.USDC, t.Wei)
	l.Edit(user).credit(t.ToDex, network.USDC, t.Wei)
	l.record(classTransferDelta{"accountClassTransfer", Decimal(usd, USDDecimals), toPerp}, user)
	return nil
}

// available returns the wei that can leave one of an account's balances.
func (l *Ledger) available(user common.Address, dex uint32, token network.TokenIndex) uint64 {
	if dex == Spot {
		return l.Account(user).Free(token)
	}
	return l.payable(user, dex, l.Margin(user, dex).Withdrawable) * weiPerUSD
}

func (a *Account) credit(dex uint32, token network.TokenIndex, wei uint64) {
	if dex == Spot {
		a.Spot[token] += wei
	} else {
		a.Perp[dex] += int64(wei / weiPerUSD)
	}
}

func (a *Account) debit(dex uint32, token network.TokenIndex, wei uint64) {
	if dex == Spot {
		a.Spot[token] -= wei
	} else {
		a.Perp[dex] -= int64(wei / weiPerUSD)
	}
}

func (l *Ledger) burn(a *Account, dex uint32, token network.TokenIndex, wei uint64) {
	if wei > 0 {
		a.debit(dex, token, wei)
		l.burned[token] += wei
	}
}
