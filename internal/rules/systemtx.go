package rules

import (
	"cmp"
	"math/big"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/network"
)

// This file tells what kind a system transaction is, and who sent it.

// SystemKind is what a system transaction is for.
type SystemKind string

// The kinds of system transaction.
const (
	// SystemPayout pays out on the EVM what an account sent from Core.
	SystemPayout SystemKind = "payout"
	// SystemTreasuryMove moves USDC between the deposit wallet and the treasury, to
	// keep a tenth of the backing in the wallet. No account on Core is debited or credited.
	SystemTreasuryMove SystemKind = "treasury move"
	// SystemUnknown is any other. The chain is not known to make one.
	SystemUnknown SystemKind = "unknown"
)

// KindOf returns a system transaction's kind. Its sender and its receipt may be missing.
func KindOf(net network.Network, tx *block.SystemTx) SystemKind {
	if _, ok := ReadTreasuryMove(net, tx); ok {
		return SystemTreasuryMove
	}
	if FromCore(net, tx) && ReadPayout(tx).Route != RouteOther {
		return SystemPayout
	}
	return SystemUnknown
}

// FromCore reports whether a system transaction stands for a transfer from Core,
// even one whose input cannot be read. It does, unless it calls the USDC ERC-20, to
// which no token is linked, or its sender is known and is no system address.
func FromCore(net network.Network, tx *block.SystemTx) bool {
	return !callsUSDC(&net, tx) && (tx.From == nil || isSystemAddress(&net, *tx.From))
}

func callsUSDC(net *network.Network, tx *block.SystemTx) bool {
	return tx.To == net.USDCToken && len(tx.Input) > 0
}

func isSystemAddress(net *network.Network, address common.Address) bool {
	_, isSystem := net.SystemToken(address)
	return isSystem
}

// Treasury returns the address with which a token's reserve is rebalanced, if it has one.
// A payout comes from the reserve alone, but only the two together back Core's supply.
func Treasury(net network.Network, token hypercore.Token) (common.Address, bool) {
	return net.USDCTreasury, token.Link.Kind == hypercore.LinkDepositWallet && net.USDCTreasury != common.Address{}
}

// TreasuryMove is what a system transaction of the kind SystemTreasuryMove moves.
type TreasuryMove struct {
	// One of From and To is the deposit wallet, and the other is the treasury.
	From, To common.Address
	Amount   *big.Int // in the ERC-20's units
}

// ReadTreasuryMove returns a system transaction's move, if it is a treasury move. It
// goes by the wallet's address, so a move to or from a new treasury is one too.
func ReadTreasuryMove(net network.Network, tx *block.SystemTx) (TreasuryMove, bool) {
	if !callsUSDC(&net, tx) {
		return TreasuryMove{}, false
	}
	to, amount, ok := readTransferCall(tx.Input)
	from := usdcSender(&net, tx)
	if !ok || from == nil || isSystemAddress(&net, *from) || isSystemAddress(&net, *to) || (*from == net.USDCWallet) == (*to == net.USDCWallet) {
		return TreasuryMove{}, false
	}
	return TreasuryMove{*from, *to, amount}, true
}

// usdcSender returns the sender of a system transaction that calls the USDC ERC-20,
// or nil. A transfer that failed has no log, and then its recipient shows the direction.
func usdcSender(net *network.Network, tx *block.SystemTx) *common.Address {
	if tx.From != nil {
		return tx.From
	}
	to, _, ok := readTransferCall(tx.Input)
	if !ok {
		return nil
	}
	if tx.Receipt != nil {
		if logged := LoggedTransfers(tx.Receipt.Logs, tx.To); len(logged) == 1 {
			return &logged[0].From
		}
	}
	switch *to {
	case net.USDCTreasury:
		return new(net.USDCWallet)
	case net.USDCWallet:
		return new(net.USDCTreasury)
	}
	return nil
}

// SendsSystemTxs reports whether an address is one that system transactions come from
// and no user's can: a system address, or the deposit wallet.
func SendsSystemTxs(net network.Network, from common.Address) bool {
	return isSystemAddress(&net, from) || from == net.USDCWallet
}

// ClaimedSender returns the sender of a system transaction from an RPC, or nil. claimed is
// the sender that the official RPC names, if it does. No hash covers that name, so the
// sender that follows from a token's link comes first. The exception is a call of an ERC-20
// whose named sender is no system address: nothing else shows that such a call is no
// payout.
func ClaimedSender(net network.Network, tx *block.SystemTx, claimed *common.Address) *common.Address {
	if claimed != nil && tx.From == nil && len(tx.Input) > 0 && tx.To != net.USDCWallet && !isSystemAddress(&net, *claimed) {
		return claimed
	}
	return cmp.Or(NewLinks(net, nil).Sender(tx), claimed)
}

// Sender returns a system transaction's sender, which the archive does not record.
// It returns nil rather than a guess.
func (l *Links) Sender(tx *block.SystemTx) *common.Address {
	switch {
	case tx.From != nil:
		return tx.From
	case len(tx.Input) == 0:
		return new(network.HYPESystemAddress)
	case callsUSDC(&l.net, tx):
		return usdcSender(&l.net, tx)
	}
	sender := l.Caller(tx.To)
	if sender != nil || tx.Receipt == nil {
		return sender
	}
	// The token's own Transfer log names the system address that it paid from.
	for _, t := range LoggedTransfers(tx.Receipt.Logs, tx.To) {
		if index, isSystem := l.net.SystemToken(t.From); !isSystem || index == l.net.HYPE {
			continue
		}
		if sender != nil && *sender != t.From {
			return nil
		}
		sender = &t.From
	}
	return sender
}

// Caller returns the system address that calls a linked contract, or nil if that is not known.
func (l *Links) Caller(contract common.Address) *common.Address {
	if index, ok := l.everLinked(contract); ok {
		return new(l.net.SystemAddress(index))
	}
	return nil
}
