package bridge

import (
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// credit is what Core owes an account for one log on the EVM.
type credit struct {
	rules.Credit
	token network.TokenIndex
}

// paidBy reports whether a ledger entry is this credit, or one just like it.
func (c credit) paidBy(u hypercore.LedgerUpdate) bool {
	return c.PaidBy(u.Transfer)
}

// deposit is a log that sends tokens toward Core. Unless it is Lost, Core owes its credit.
type deposit struct {
	Transfer
	credit   credit
	logIndex uint
}

// readDeposits returns the deposits in the logs of one transaction, the lost ones
// included. tokens must hold every token that the logs could be about.
func (b *Bridge) readDeposits(logs []*types.Log, tokens []hypercore.Token) []deposit {
	links := rules.NewLinks(b.net, tokens)
	var deposits []deposit
	for _, logged := range rules.Deposits(b.net, rules.Logs(logs)) {
		d := b.judgeDeposit(links, logged)
		d.logIndex = logs[logged.Log].Index
		deposits = append(deposits, d)
	}
	return deposits
}

// judgeDeposit puts the rules' judgement of a deposit in words, and works out its credit.
func (b *Bridge) judgeDeposit(links *rules.Links, logged rules.Deposit) (d deposit) {
	j, to := links.Judge(logged.Crossing), *logged.SystemAddress
	index, isSystem := b.net.SystemToken(to)
	meant, listed := links.Token(index)
	sent, known := links.Linked(index, logged.Contract)
	if !known && logged.Contract != nil {
		sent, known = links.TokenAt(*logged.Contract)
	}
	d.Transfer = Transfer{Way: ToCore, Status: Waiting, From: *logged.Account, To: to}
	if known {
		d.Token, d.Sent = sent.Name, sent.EVMAmount(hypercore.NewEVMWei(logged.Amount))
	} else {
		d.Token, d.Sent = "units of "+logged.Contract.Hex(), hypercore.NewDecimal(logged.Amount, 0)
	}
	code := journal.Code(j.Reason)
	switch {
	case j.CoreAmount != nil:
		d.owe(sent, logged)
	case j.Reason == rules.ReasonTokenUnknown && j.Token != nil:
		d.Status, d.Proof = Included, ByBlock
		d.warn(CodeNotTheLinkedContract, "%s was token %d's contract once and is not today, so Core credited this only if it was at the time", logged.Contract, index)
	case j.Reason == rules.ReasonNotLinked, j.Reason == rules.ReasonTokenUnknown && !listed: // Core's own list is current
		d.lose(CodeNotLinked, "token %d has no finalized link, so the tokens stay at its system address on the EVM", index)
	case j.Reason == rules.ReasonWrongSystemAddress && known:
		d.lose(code, "%s's system address is %s, so the tokens stay at %s on the EVM", sent.Name, sent.SystemAddress, to)
	case j.Reason == rules.ReasonWrongSystemAddress && to == network.HYPESystemAddress:
		d.lose(code, "%s takes only native HYPE, so the tokens stay there", to)
	case j.Reason == rules.ReasonWrongSystemAddress:
		d.lose(code, "%s is not the system address of the token at %s, so the tokens stay there", to, logged.Contract)
	case !isSystem:
		d.lose(code, "a plain transfer to the deposit wallet credits nobody: USDC crosses by the wallet's deposit function")
	case *logged.Contract == b.net.USDCToken:
		d.lose(code, "Core's USDC is linked to the deposit wallet %s, and not to the ERC-20, so a plain transfer credits nobody", b.net.USDCWallet)
	default:
		d.lose(CodeNotTheLinkedContract, "%s is linked to %s, so Core ignores the logs of %s", meant.Name, meant.Link.Contract, logged.Contract)
	}
	return d
}

// owe works out the credit for a log of the token's own contract.
func (d *deposit) owe(token hypercore.Token, logged rules.Deposit) {
	d.To = *logged.Account
	if _, _, err := token.ToCore(hypercore.NewEVMWei(logged.Amount)); err != nil {
		d.lose(CodeOverflow, "%v", err)
		return
	}
	d.dropDust(token)
	d.credit = credit{logged.Credit(token), token.Index}
	if logged.Forwarded == nil {
		return
	}
	d.From = token.Link.Contract
	if d.credit.Amount != d.Sent {
		d.warn(journal.CodeNotActivated, "%s was not on Core, so %s USDC went to activate it", d.To, d.Sent.Sub(d.credit.Amount))
	}
}

// readFoundLog reads a log that a search found, without the rest of its
// transaction. It returns an empty deposit if the log is not one.
func (b *Bridge) readFoundLog(log *types.Log, token hypercore.Token) (d deposit) {
	logs := []*types.Log{log}
	if owed, ok := rules.Forward(b.net, token, &rules.Logs(logs)[0]); ok {
		d.credit, d.Sent = credit{owed, token.Index}, owed.Amount
	} else if found := b.readDeposits(logs, []hypercore.Token{token}); len(found) > 0 {
		d = found[0]
	}
	return d
}

// credited completes a deposit with its entry in the ledger.
func (b *Bridge) credited(d *deposit, u hypercore.LedgerUpdate) {
	d.Status, d.Proof, d.Arrived, d.Core = Arrived, ByLedger, u.Transfer.Amount, b.coreRecord(u)
	if fee := d.credit.Amount.Sub(d.Arrived); !fee.IsZero() {
		d.warn(journal.CodeNotActivated, "%s was not on Core, so %s %s went to activate it", d.To, fee, d.Token)
	}
}
