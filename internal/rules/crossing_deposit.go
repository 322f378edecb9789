package rules

import (
	"bytes"
	"math/big"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/network"
)

// Deposit is a crossing toward Core, or an attempt at one that loses the tokens.
type Deposit struct {
	Crossing
	// Log is the place among its transaction's logs, or -1 if no log stands for it.
	Log int
	// Forwarded is set if the deposit wallet was credited and sent the USDC on to
	// Account's perp balance. It is in Core wei, less any fee for a new account.
	Forwarded *big.Int
}

// Deposits returns what the logs of one transaction send toward Core.
func Deposits(net network.Network, logs []block.Log) []Deposit {
	var deposits []Deposit
	var funder *common.Address // who last sent USDC to the deposit wallet
	for i := range logs {
		log := &logs[i]
		if paysWallet(&net, log) {
			funder = topicAddress(log, 1)
		}
		d := Deposit{Log: i}
		switch {
		case log.Address == network.HYPESystemAddress && isEvent(log, ReceivedTopic, 2, 1):
			d.Route, d.SystemAddress = RouteNative, &log.Address
		case !isTransferLog(log):
			continue
		case *topicAddress(log, 1) == common.Address{}:
			continue // a mint funds the reserve, and takes nothing from any account
		default:
			d.Route, d.Contract, d.SystemAddress = RouteERC20, &log.Address, topicAddress(log, 2)
			_, toSystem := net.SystemToken(*d.SystemAddress)
			if !toSystem && (!paysWallet(&net, log) || walletCredits(&net, logs[i+1:], log.Data)) {
				continue
			}
		}
		d.Direction, d.Execution, d.Account, d.Amount = TowardCore, Succeeded, topicAddress(log, 1), wordNumber(log.Data, 0)
		if d.Payer = d.Account; log.Address == net.USDCWallet {
			d.Route, d.Payer, funder = RouteDeposit, funder, nil
			d.followForward(&net, logs[i+1:])
		}
		deposits = append(deposits, d)
	}
	return deposits
}

// paysWallet reports whether a log is of USDC that goes to the deposit wallet.
func paysWallet(net *network.Network, log *block.Log) bool {
	return log.Address == net.USDCToken && isTransferLog(log) && *topicAddress(log, 2) == net.USDCWallet
}

// walletCredits reports whether USDC that the wallet has just received is part of
// a deposit. The wallet then logs the same amount to Core before it receives more.
func walletCredits(net *network.Network, later []block.Log, amount []byte) bool {
	for i := 0; i < len(later) && !paysWallet(net, &later[i]); i++ {
		if log := &later[i]; log.Address == net.USDCWallet && isTransferLog(log) {
			return bytes.Equal(log.Data, amount)
		}
	}
	return false
}

// sendAssetHeader is the version and the id of CoreWriter's sendAsset.
var sendAssetHeader = []byte{1, 0, 0, 13}

// followForward finds the recipient of a deposit to a perp dex. Core credits logs
// to spot only, so the wallet names itself and then sends the USDC on through
// CoreWriter. Core acts on that action, and not on the wallet's own event.
func (d *Deposit) followForward(net *network.Network, later []block.Log) {
	for i := 0; *d.Account == net.USDCWallet && i < len(later); i++ {
		log := &later[i]
		if log.Address == net.USDCWallet && isTransferLog(log) {
			return // the next deposit begins
		}
		// The data is an offset, a length, and the header and six arguments padded to seven words.
		if log.Address != network.CoreWriterAddress || !isEvent(log, rawActionTopic, 2, 9) || *topicAddress(log, 1) != net.USDCWallet {
			continue
		}
		if args, ok := bytes.CutPrefix(log.Data[2*common.HashLength:], sendAssetHeader); ok {
			d.Account, d.Forwarded = wordAddress(args, 0), wordNumber(args, 5)
			return
		}
	}
}

// Forward reads the deposit wallet's own event for USDC that it sends on to a perp dex,
// and returns the credit that it earns. Unlike CoreWriter's log, that event can be
// searched for by its recipient.
func Forward(net network.Network, usdc hypercore.Token, log *block.Log) (Credit, bool) {
	if log.Address != net.USDCWallet || !isEvent(log, ForwardTopic, 2, 2) {
		return Credit{}, false
	}
	return Deposit{Crossing: Crossing{Account: topicAddress(log, 1)}, Forwarded: wordNumber(log.Data, 0)}.Credit(usdc), true
}

// StrandsHYPE reports whether a transaction's value goes to a system address other
// than HYPE's. Such an address has no code, so no log shows the loss.
func StrandsHYPE(net network.Network, to *common.Address, value *big.Int) bool {
	if to == nil || *to == network.HYPESystemAddress || value.Sign() == 0 {
		return false
	}
	_, isSystem := net.SystemToken(*to)
	return isSystem
}

// StrandedHYPE returns the deposit of a successful transaction that StrandsHYPE.
func StrandedHYPE(from, to *common.Address, value *big.Int) Deposit {
	return Deposit{Log: -1, Crossing: Crossing{Direction: TowardCore, Route: RouteNative, Execution: Succeeded, Account: from, Payer: from, SystemAddress: to, Amount: value}}
}

var (
	depositCall    = selector("deposit(uint256,uint32)")
	depositForCall = selector("depositFor(address,uint256,uint32)")
)

// Intent reads whom a user's call of an ERC-20 or of the deposit wallet means to
// pay, and how many EVM wei. It serves where there are no logs to read. Contracts
// ignore bytes after the arguments, which some wallets add, and so does Intent.
func Intent(from common.Address, input []byte) (to common.Address, amount *big.Int, ok bool) {
	if len(input) < 4+2*common.HashLength {
		return to, nil, false
	}
	switch method, args := input[:4], input[4:]; {
	case bytes.Equal(method, transferCall), bytes.Equal(method, depositForCall):
		return *wordAddress(args, 0), wordNumber(args, 1), true
	case bytes.Equal(method, depositCall):
		return from, wordNumber(args, 0), true
	}
	return to, nil, false
}
