package hypercore

import (
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

// movementReaders has every type of ledger update that is known.
var movementReaders = map[string]func(movementReader) (Movement, error){
	"send":                     movementReader.transfer,
	"spotTransfer":             movementReader.transfer,
	"internalTransfer":         movementReader.perpTransfer,
	"subAccountTransfer":       movementReader.perpTransfer,
	"accountClassTransfer":     movementReader.classTransfer,
	"deposit":                  movementReader.deposit,
	"withdraw":                 movementReader.withdraw,
	"vaultCreate":              movementReader.vault,
	"vaultDeposit":             movementReader.vault,
	"vaultDistribution":        movementReader.vault,
	"vaultWithdraw":            movementReader.vaultWithdraw,
	"vaultLeaderCommission":    movementReader.commission,
	"spotGenesis":              oneSided(DirectionIn, "", PlaceSpot),
	"deployGasAuction":         oneSided(DirectionOut, PlaceSpot, ""),
	"gossipPriorityGasAuction": oneSided(DirectionOut, PlaceSpot, ""),
	"accountActivationGas":     oneSided(DirectionOut, "", ""),
	"rewardsClaim":             movementReader.rewards,
	"cStakingTransfer":         movementReader.staking,
	"borrowLend":               movementReader.lending,
	"activateDexAbstraction":   movementReader.abstraction,
	"liquidation":              func(movementReader) (Movement, error) { return Movement{Direction: DirectionNone}, nil },
}

type movementReader struct {
	LedgerUpdate
	account common.Address
	tokens  *SpotMeta
}

func ledgerUSDC() LedgerToken { return LedgerToken{"USDC", new(network.USDC)} }

// only returns a token with the index of the one listed token that matches, if exactly one does.
func (r movementReader) only(name string, matches func(Token) bool) LedgerToken {
	at := slices.IndexFunc(r.tokens.Tokens, matches)
	if at < 0 || slices.ContainsFunc(r.tokens.Tokens[at+1:], matches) {
		return LedgerToken{Name: name}
	}
	return LedgerToken{name, new(r.tokens.Tokens[at].Index)}
}

// named compares names exactly, since tokens exist that differ only by a space.
func (r movementReader) named(name string) LedgerToken {
	return r.only(name, func(t Token) bool { return t.Name == name })
}

// between completes a movement from one account to another, of which the sender pays the fees.
func (r movementReader) between(from, to common.Address, m Movement, fees ...MovementFee) Movement {
	switch {
	case from == r.account && to == r.account:
		m.Direction = DirectionInternal
	case from == r.account:
		m.Direction, m.Counterparty = DirectionOut, &to
	case to == r.account:
		m.Direction, m.Counterparty = DirectionIn, &from
	default:
		m.Direction = DirectionUnknown
	}
	if from == r.account {
		m.Fees = charged(fees...)
	}
	return m
}

// charged leaves out the fees that are zero.
func charged(fees ...MovementFee) (paid []MovementFee) {
	for _, fee := range fees {
		if !fee.Amount.IsZero() {
			paid = append(paid, fee)
		}
	}
	return paid
}

func (r movementReader) transfer() (Movement, error) {
	if r.Transfer == nil { // the caller made the update, as from a stored Delta
		if err := r.parseDelta("delta"); err != nil {
			return Movement{}, err
		}
	}
	t := r.Transfer
	m := Movement{Token: r.named(t.Token), Amount: t.Amount, From: placeOf(t.SourceDex), To: placeOf(t.DestinationDex), Nonce: t.Nonce}
	if m.Token.Index == nil {
		// A system address pays out only its own token. It proves nothing as a recipient,
		// since anyone can send it a look-alike.
		m.Token = r.only(t.Token, func(listed Token) bool { return listed.Name == t.Token && listed.SystemAddress == t.From })
	}
	feeToken := ledgerUSDC()
	if t.FeeToken != "" {
		feeToken = r.named(t.FeeToken)
	}
	hype := r.only("HYPE", func(t Token) bool { return t.Link != nil && t.Link.Kind == LinkNative })
	return r.between(t.From, t.To, m, MovementFee{feeToken, t.Fee}, MovementFee{hype, t.NativeTokenFee}), nil
}

// perpTransfer reads a usdSend or a move to or from a sub-account. Unlike in any other
// update, the amount that Core writes includes the fee.
func (r movementReader) perpTransfer() (Movement, error) {
	d, err := decode[struct {
		USDC Decimal        `json:"usdc"`
		From common.Address `json:"user"`
		To   common.Address `json:"destination"`
		Fee  Decimal        `json:"fee,omitzero"`
	}](r.Delta)
	m := Movement{Token: ledgerUSDC(), Amount: d.USDC.Sub(d.Fee), From: PlacePerps, To: PlacePerps}
	return r.between(d.From, d.To, m, MovementFee{ledgerUSDC(), d.Fee}), err
}

// internal returns a move between two of the account's balances: from one to the other if forward.
func internal(token LedgerToken, amount Decimal, one, other Place, forward bool) Movement {
	if !forward {
		one, other = other, one
	}
	return Movement{Direction: DirectionInternal, Token: token, Amount: amount, From: one, To: other}
}

func (r movementReader) classTransfer() (Movement, error) {
	d, err := decode[struct {
		USDC   Decimal `json:"usdc"`
		ToPerp bool    `json:"toPerp"`
	}](r.Delta)
	return internal(ledgerUSDC(), d.USDC, PlaceSpot, PlacePerps, d.ToPerp), err
}

func (r movementReader) deposit() (Movement, error) {
	d, err := decode[struct {
		USDC Decimal `json:"usdc"`
	}](r.Delta)
	return Movement{Direction: DirectionIn, Token: ledgerUSDC(), Amount: d.USDC, From: PlaceBridge, To: PlacePerps}, err
}

func (r movementReader) withdraw() (Movement, error) {
	w, err := decode[struct {
		USDC  Decimal `json:"usdc"` // what arrives, after the fee
		Fee   Decimal `json:"fee"`
		Nonce Nonce   `json:"nonce"`
	}](r.Delta)
	if w.Nonce >= 1e15 { // Core writes the action's nonce times 1,000
		w.Nonce /= 1000
	}
	return Movement{
		Direction: DirectionOut, Token: ledgerUSDC(), Amount: w.USDC, From: PlacePerps, To: PlaceBridge,
		Fees: charged(MovementFee{ledgerUSDC(), w.Fee}), Nonce: w.Nonce,
	}, err
}

// vault reads the updates that name a vault and no depositor. In the vault's own ledger
// they have no counterparty.
func (r movementReader) vault() (Movement, error) {
	d, err := decode[struct {
		Vault common.Address `json:"vault"`
		USDC  Decimal        `json:"usdc"`
		Fee   Decimal        `json:"fee,omitzero"`
	}](r.Delta)
	m := Movement{Direction: DirectionOut, Token: ledgerUSDC(), Amount: d.USDC, From: PlacePerps, To: PlaceVault}
	toVault, own := r.Type != "vaultDistribution", d.Vault == r.account
	if !toVault {
		m.From, m.To = m.To, m.From
	}
	if toVault == own {
		m.Direction = DirectionIn
	}
	if !own {
		m.Counterparty, m.Fees = &d.Vault, charged(MovementFee{ledgerUSDC(), d.Fee})
	}
	return m, err
}

func (r movementReader) vaultWithdraw() (Movement, error) {
	d, err := decode[struct {
		Vault common.Address `json:"vault"`
		User  common.Address `json:"user"`
		Net   Decimal        `json:"netWithdrawnUsd"`
	}](r.Delta)
	return r.between(d.Vault, d.User, Movement{Token: ledgerUSDC(), Amount: d.Net, From: PlaceVault, To: PlacePerps}), err
}

// commission names the leader alone, so any other ledger that has it is the vault's.
func (r movementReader) commission() (Movement, error) {
	d, err := decode[struct {
		Leader common.Address `json:"user"`
		USDC   Decimal        `json:"usdc"`
	}](r.Delta)
	m := Movement{Direction: DirectionIn, Token: ledgerUSDC(), Amount: d.USDC, From: PlaceVault, To: PlacePerps}
	if d.Leader != r.account {
		m.Direction, m.Counterparty = DirectionOut, &d.Leader
	}
	return m, err
}

// oneSided reads an update that has only a token and an amount.
func oneSided(direction Direction, from, to Place) func(movementReader) (Movement, error) {
	return func(r movementReader) (Movement, error) {
		d, err := decode[LedgerFee](r.Delta)
		return Movement{Direction: direction, Token: r.named(d.Token), Amount: d.Amount, From: from, To: to}, err
	}
}

func (r movementReader) rewards() (Movement, error) {
	d, err := decode[struct {
		Token  string  `json:"token,omitempty"` // claims had none while all rewards were in USDC
		Amount Decimal `json:"amount"`
	}](r.Delta)
	m := Movement{Direction: DirectionIn, Token: ledgerUSDC(), Amount: d.Amount}
	if d.Token != "" {
		m.Token = r.named(d.Token)
	}
	return m, err
}

func (r movementReader) staking() (Movement, error) {
	d, err := decode[struct {
		Token     string  `json:"token"`
		Amount    Decimal `json:"amount"`
		IsDeposit bool    `json:"isDeposit"`
	}](r.Delta)
	return internal(r.named(d.Token), d.Amount, PlaceSpot, PlaceStaking, d.IsDeposit), err
}

func (r movementReader) lending() (Movement, error) {
	d, err := decode[struct {
		Token     string  `json:"token"`
		Amount    Decimal `json:"amount"`
		Operation string  `json:"operation"`
	}](r.Delta)
	lends := d.Operation == "supply" || d.Operation == "repay"
	if err == nil && !lends && d.Operation != "withdraw" && d.Operation != "borrow" {
		err = fmt.Errorf("its operation, %.40q, is unknown", d.Operation)
	}
	return internal(r.named(d.Token), d.Amount, PlaceSpot, PlaceLending, lends), err
}

// abstraction reads the collateral that left a builder's dex when the account stopped
// keeping a balance there.
func (r movementReader) abstraction() (Movement, error) {
	d, err := decode[struct {
		Dex    Dex     `json:"dex"`
		Token  string  `json:"token"`
		Amount Decimal `json:"amount"`
	}](r.Delta)
	return internal(r.named(d.Token), d.Amount, placeOf(d.Dex), "", true), err
}
