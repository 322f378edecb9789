package bridge

import (
	"context"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

var (
	transferEvent = crypto.Keccak256Hash([]byte("Transfer(address,address,uint256)"))
	receivedEvent = crypto.Keccak256Hash([]byte("Received(address,uint256)"))
	// forwardEvent is the deposit wallet's, for USDC that it sends on to a perp dex.
	forwardEvent = crypto.Keccak256Hash([]byte("SendAsset(address,uint64,uint32)"))
)

func isEvent(log *types.Log, id common.Hash, topics, words int) bool {
	return len(log.Topics) == topics && log.Topics[0] == id && len(log.Data) == words*common.HashLength
}

func topicAddress(log *types.Log, i int) common.Address {
	return common.BytesToAddress(log.Topics[i][:])
}

// credit is what Core owes an account for one log on the EVM.
type credit struct {
	token    network.TokenIndex
	name     string
	from, to common.Address // on Core
	amount   hypercore.Decimal
}

// paidBy reports whether a ledger entry is this credit, or one just like it. A
// new account's activation can come out of the amount.
func (c credit) paidBy(u hypercore.LedgerUpdate) bool {
	e := u.Transfer
	return e != nil && e.From == c.from && e.To == c.to && sameName(e.Token, c.name) && (e.Amount == c.amount || e.Amount.Add(e.Fee) == c.amount)
}

// sameName ignores spaces around a token's name, which testnet has.
func sameName(a, b string) bool { return strings.TrimSpace(a) == strings.TrimSpace(b) }

// deposit is a log that sends tokens toward Core. Unless it is Lost, Core owes its credit.
type deposit struct {
	Transfer
	credit   credit
	logIndex uint
}

// readDeposits finds what the logs of one transaction send toward Core, rightly
// or not. It needs those of the tokens that the logs could be about.
func (b *Bridge) readDeposits(logs []*types.Log, tokens []hypercore.Token) []deposit {
	var deposits []deposit
	for i, log := range logs {
		if d, ok := b.readDeposit(log, logs[i+1:], tokens); ok {
			d.Way, d.logIndex = ToCore, log.Index
			deposits = append(deposits, d)
		}
	}
	return deposits
}

func (b *Bridge) readDeposit(log *types.Log, later []*types.Log, tokens []hypercore.Token) (d deposit, ok bool) {
	native := log.Address == network.HYPESystemAddress && isEvent(log, receivedEvent, 2, 1)
	if !native && !isEvent(log, transferEvent, 3, 1) {
		return d, false
	}
	from, to, units := topicAddress(log, 1), network.HYPESystemAddress, new(big.Int).SetBytes(log.Data)
	if !native {
		to = topicAddress(log, 2)
	}
	sent, known := findToken(tokens, func(t hypercore.Token) bool {
		return t.Link != nil && (native && t.Index == b.net.HYPE || !native && (t.Link.Contract == log.Address || t.Link.ERC20 == log.Address))
	})
	d.Transfer = Transfer{Status: Waiting, Token: "units of " + log.Address.Hex(), From: from, To: to, Sent: hypercore.NewDecimal(units, 0)}
	if known {
		d.Token, d.Sent = sent.Name, sent.EVMAmount(hypercore.NewEVMWei(units))
	}
	index, isSystem := b.net.SystemToken(to)
	meant, _ := findToken(tokens, func(t hypercore.Token) bool { return t.Index == index })
	bareUSDC := known && !native && log.Address != sent.Link.Contract
	switch {
	case bareUSDC && to == sent.Link.Contract && !slices.ContainsFunc(later, func(l *types.Log) bool { return l.Address == to }):
		d.lose(CodeNotTheLinkedContract, "a plain transfer to the deposit wallet credits nobody: USDC crosses by the wallet's deposit function")
	case !isSystem, from == common.Address{} && !known:
		return d, false
	case known && to != sent.SystemAddress:
		d.lose(CodeWrongSystemAddress, "%s's system address is %s, so the tokens stay at %s on the EVM", sent.Name, sent.SystemAddress, to)
	case bareUSDC:
		d.lose(CodeNotTheLinkedContract, "Core's USDC is linked to the deposit wallet %s, and not to the ERC-20, so a plain transfer credits nobody", sent.Link.Contract)
	case known:
		d.owe(sent, hypercore.NewEVMWei(units), later)
	case to == network.HYPESystemAddress:
		d.lose(CodeWrongSystemAddress, "%s takes only native HYPE, so the tokens stay there", to)
	case meant.Link == nil:
		d.lose(CodeNotLinked, "token %d has no finalized link, so the tokens stay at its system address on the EVM", index)
	default:
		d.lose(CodeNotTheLinkedContract, "%s is linked to %s, so Core ignores the logs of %s", meant.Name, meant.Link.Contract, log.Address)
	}
	return d, true
}

// owe works out the credit for a log of the token's own contract.
func (d *deposit) owe(token hypercore.Token, units hypercore.EVMWei, later []*types.Log) {
	d.To = d.From
	if _, _, err := token.ToCore(units); err != nil {
		d.lose(CodeOverflow, "%v", err)
		return
	}
	d.credit = credit{token.Index, token.Name, token.SystemAddress, d.From, d.dropDust(token)}
	if token.Link.Kind != hypercore.LinkDepositWallet || d.From != token.Link.Contract {
		return
	}
	// For a perp dex, the wallet has itself credited and sends the USDC on.
	for _, log := range later {
		if c, ok := forwarded(log, token); ok {
			if d.To, d.credit = c.to, c; c.amount != d.Sent {
				d.warn(journal.CodeNotActivated, "%s was not on Core, so %s USDC went to activate it", c.to, d.Sent.Sub(c.amount))
			}
			return
		}
	}
}

// forwarded reads the deposit wallet's log of USDC that it sends on.
func forwarded(log *types.Log, token hypercore.Token) (credit, bool) {
	if log.Address != token.Link.Contract || !isEvent(log, forwardEvent, 2, 2) {
		return credit{}, false
	}
	amount := hypercore.NewDecimal(new(big.Int).SetBytes(word(log.Data, 0)), token.WeiDecimals)
	return credit{token.Index, token.Name, log.Address, topicAddress(log, 1), amount}, true
}

func findToken(tokens []hypercore.Token, match func(hypercore.Token) bool) (hypercore.Token, bool) {
	if at := slices.IndexFunc(tokens, match); at >= 0 {
		return tokens[at], true
	}
	return hypercore.Token{}, false
}

// credited completes a deposit with its entry in the ledger.
func (b *Bridge) credited(d *deposit, u hypercore.LedgerUpdate) {
	d.Status, d.Proof, d.Arrived, d.Core = Arrived, ByLedger, u.Transfer.Amount, b.coreRecord(u)
	if fee := d.credit.amount.Sub(d.Arrived); !fee.IsZero() {
		d.warn(journal.CodeNotActivated, "%s was not on Core, so %s %s went to activate it", d.To, fee, d.Token)
	}
}

// explainUncredited looks for the reason that a deposit has no entry in the
// ledger, and reports whether it is held in escrow.
func (b *Bridge) explainUncredited(ctx context.Context, d *deposit, settled bool) (escrowed bool, err error) {
	c := d.credit
	account, err := b.core.SpotState(ctx, c.to)
	if err != nil {
		return false, err
	}
	if slices.ContainsFunc(account.Escrows, func(e hypercore.Escrow) bool { return e.Token == c.token && e.Total.Cmp(c.amount) >= 0 }) {
		d.warn(journal.CodeNotActivated, "the %s %s is in escrow on Core until %s is activated: send it a token on Core, or deposit over 1 USDC", c.amount, c.name, c.to)
		return true, nil
	}
	system, err := b.core.SpotState(ctx, b.net.SystemAddress(c.token))
	switch reserve := system.Balance(c.token).Total; {
	case err != nil:
		return false, err
	case reserve.Cmp(c.amount) >= 0:
		d.Note = "Core's ledger has no credit for it, and Core's present state does not show why"
	case settled:
		d.lose(CodeReserveShort, "Core's ledger has no credit for it, and %s's reserve on Core is only %s", c.name, reserve)
	default:
		d.warn(CodeReserveShort, "Core's ledger has no credit for it yet, and %s's reserve on Core is only %s", c.name, reserve)
	}
	return false, nil
}

// noteBigBlock says why a transaction was slow.
func (t *Transfer) noteBigBlock(gasLimit uint64) {
	if gasLimit > network.SmallBlockGas {
		t.warn(journal.CodeBigBlocks, "the sender used big blocks, so the transaction waited for the minute block and paid its base fee")
	}
}

// within reports whether a record on the second side is close enough in time to
// belong to one on the first.
func within(first, second time.Time) bool {
	return !second.Before(first.Add(-skew)) && !second.After(first.Add(lag))
}
