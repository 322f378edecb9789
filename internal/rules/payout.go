package rules

import (
	"bytes"
	"math/big"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/network"
)

// This file reads what a system transaction pays to whom, and what its receipt shows.

var (
	transferCall = selector("transfer(address,uint256)")
	withDataCall = selector("coreReceiveWithData(address,bytes32,uint32,uint256,uint64,bytes)")
)

// ReadPayout returns what a system transaction that is FromCore pays, and to whom.
// It leaves Execution empty. Core encodes its calls in one way, so any other input
// gives RouteOther rather than a guess.
func ReadPayout(tx *block.SystemTx) Crossing {
	c := Crossing{Direction: TowardEVM, Route: RouteOther, Contract: &tx.To, SystemAddress: tx.From}
	if len(tx.Input) == 0 {
		c.Route, c.Account, c.Contract, c.Amount = RouteNative, &tx.To, nil, tx.Value
	} else if to, amount, ok := readTransferCall(tx.Input); ok {
		c.Route, c.Account, c.Amount = RouteERC20, to, amount
	} else if args, ok := bytes.CutPrefix(tx.Input, withDataCall); ok && len(args) >= 6*common.HashLength {
		c.Route, c.Account, c.Amount = RouteWithData, wordAddress(args, 0), wordNumber(args, 3)
	}
	c.Payer = c.Account
	return c
}

func readTransferCall(input []byte) (to *common.Address, amount *big.Int, ok bool) {
	args, ok := bytes.CutPrefix(input, transferCall)
	if !ok || len(args) != 2*common.HashLength || [12]byte(args) != [12]byte{} {
		return nil, nil, false
	}
	return wordAddress(args, 0), wordNumber(args, 1), true
}

// Pays reports whether a payout is one of the given token. It does not go by the
// sender, which old nodes report wrongly, unless that is another token's system
// address: tokens can share a contract.
func (c Crossing) Pays(token hypercore.Token) bool {
	switch {
	case token.Link == nil || c.Route == RouteOther:
		return false
	case c.Contract == nil:
		return token.Link.Kind == hypercore.LinkNative
	case c.SystemAddress != nil && *c.SystemAddress != token.SystemAddress && [12]byte(c.SystemAddress[:]) == [12]byte(token.SystemAddress[:]):
		return false
	}
	return HasContract(token) && token.Link.Contract == *c.Contract
}

// PaidToken returns the token of a payout, if that is linked today.
func (l *Links) PaidToken(c Crossing) (hypercore.Token, bool) {
	for _, index := range []*network.TokenIndex{l.addressedToken(c.SystemAddress), l.sentToken(c.Contract)} {
		if index == nil {
			continue
		}
		if token, linked := l.Linked(*index, c.Contract); linked && c.Pays(token) {
			return token, true
		}
	}
	return hypercore.Token{}, false
}

// SystemCrossings returns a system transaction's payout, and then the deposits in
// its logs, which a contract that it called may make. detail is its block's. One
// that is not FromCore has neither.
func SystemCrossings(net network.Network, tx *block.SystemTx, detail block.Detail) (payouts []Crossing, deposits []Deposit) {
	if !FromCore(net, tx) {
		return nil, nil
	}
	c := ReadPayout(tx)
	switch {
	case tx.Receipt != nil:
		var paid *big.Int
		if c.Execution, paid = c.Executed(heldIn(net, tx.To), tx.Receipt); c.Execution == Short {
			c.Paid = paid
		}
		deposits = Deposits(net, tx.Receipt.Logs)
	case detail < block.SystemReceipts && couldRun(tx):
		c.Execution = Unseen
	default:
		c.Execution = Rejected
	}
	c.Execution = c.Execution.Routed(net, tx)
	return []Crossing{c}, deposits
}

// couldRun is false for a transaction with no gas, which the EVM rejects.
func couldRun(tx *block.SystemTx) bool { return tx.Gas > 0 }

// Executed returns what a payout's receipt shows, and how many EVM wei it shows to
// have been paid. erc20 is the contract that holds the token's balances.
func (c Crossing) Executed(erc20 common.Address, receipt *block.Receipt) (_ Execution, paid *big.Int) {
	switch {
	case !receipt.Success:
		return Reverted, new(big.Int)
	case c.Route == RouteNative: // HYPE is paid without a log
		return Succeeded, c.Amount
	case len(receipt.Logs) == 0:
		return Silent, new(big.Int)
	case c.Route != RouteERC20: // a receiver of data may send the tokens anywhere
		return Succeeded, c.Amount
	}
	switch paid = c.logged(erc20, receipt.Logs); {
	case paid.Cmp(c.Amount) >= 0:
		return Succeeded, c.Amount
	case paid.Sign() == 0:
		return Silent, paid
	}
	return Short, paid
}

// logged sums what the logs of a plain payout give its recipient. A linked contract
// that gives nothing itself may be a wrapper, so another ERC-20's transfer of
// exactly the amount counts too.
func (c Crossing) logged(erc20 common.Address, logs []block.Log) *big.Int {
	sum, wrapped := new(big.Int), false
	for i := range logs {
		switch log := &logs[i]; {
		case !isTransferLog(log) || *topicAddress(log, 2) != *c.Account:
		case log.Address == erc20:
			sum.Add(sum, wordNumber(log.Data, 0))
		default:
			wrapped = wrapped || wordNumber(log.Data, 0).Cmp(c.Amount) == 0
		}
	}
	if wrapped && sum.Sign() == 0 {
		return c.Amount
	}
	return sum
}

// heldIn returns the ERC-20 that a linked contract pays in.
func heldIn(net network.Network, contract common.Address) common.Address {
	if contract == net.USDCWallet {
		return net.USDCToken
	}
	return contract
}

// Outcome returns what the execution of a payout proves.
func (e Execution) Outcome() (Outcome, Reason) {
	switch e {
	case Succeeded:
		return OutcomeDelivered, ""
	case Reverted, Rejected:
		return OutcomeFailed, ReasonTransferReverts
	case Short:
		return OutcomeLost, ReasonTransferReverts
	case Stranded:
		return OutcomeLost, ReasonBadDestination
	case Silent:
		// An address without code succeeds silently, but so does a contract that pays and does not log.
		return OutcomeUnknown, ReasonNoLog
	}
	return OutcomeUnknown, ReasonNoReceipt
}

// ImpliedTransfer is the ERC-20 transfer that a system transaction makes if it succeeds.
type ImpliedTransfer struct {
	Contract common.Address
	From     *common.Address // nil while the sender is unknown
	To       common.Address
	Amount   *big.Int
}

// Implied reads that transfer from the input, for a source that has no system logs.
func Implied(net network.Network, tx *block.SystemTx) (ImpliedTransfer, bool) {
	to, amount, ok := readTransferCall(tx.Input)
	if !ok || !couldRun(tx) {
		return ImpliedTransfer{}, false
	}
	t := ImpliedTransfer{heldIn(net, tx.To), tx.From, *to, amount}
	if t.Contract != tx.To { // the deposit wallet pays from its own balance
		t.From = &tx.To
	}
	return t, true
}

// Routed returns a payout's execution with its route taken into account. A route that
// loses USDC needs no receipt, since a payout that fails loses it too.
func (e Execution) Routed(net network.Network, tx *block.SystemTx) Execution {
	if tx.To != net.USDCWallet || !bytes.HasPrefix(tx.Input, withDataCall) || e == Reverted || e == Rejected {
		return e
	}
	usdc, _ := NewLinks(net, nil).TokenAt(tx.To)
	if route, ok := CCTPRoute(usdc, tx.Input); ok && route.Lost(usdc) != nil {
		return Stranded
	}
	return e
}
