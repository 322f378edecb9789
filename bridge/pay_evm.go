package bridge

import (
	"context"
	"errors"
	"math/big"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/params"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// evmCall returns the transaction that pays a row on the EVM. Its token must be linked.
func (r PayRow) evmCall() evm.Call {
	units := rules.EVMUnits(r.Token, r.Amount).Big()
	if r.Token.Link.Kind == hypercore.LinkNative {
		return evm.Call{To: &r.To, Value: units}
	}
	return evm.Call{To: &r.Token.Link.ERC20, Data: check.Pack(abi.ERC20().Pack("transfer", r.To, units))}
}

func (p *payer) planOnEVM(ctx context.Context, due []*listed) (listCheck, error) {
	c, err := p.check(ctx, due)
	if c.partial = c.findings().Err() != nil; err != nil || c.partial {
		return c, err
	}
	// A tax shows only in a trial, which takes several requests. So each token gets one,
	// with its largest row, since a percentage of a small amount may round to nothing.
	var largest []*listed
	for i, r := range due {
		if i == 0 || r.Token.Index != due[i-1].Token.Index {
			largest = append(largest, r)
		} else if last := &largest[len(largest)-1]; r.Amount.Cmp((*last).Amount) > 0 {
			*last = r
		}
	}
	for _, r := range largest {
		p.state.Delivery(ctx, &c.own, r.Token, p.list.From, r.To, r.Amount)
	}
	c.allow(p.list.Allow)
	return c, nil
}

// rowReads are what the EVM is asked about a row.
type rowReads struct {
	code, output evm.Result[[]byte] // output is read only for an ERC-20
	gas          evm.Result[uint64]
}

// checkOnEVM simulates each row, and checks that the sender can afford them all.
func (p *payer) checkOnEVM(ctx context.Context, c *listCheck) error {
	from, reads := p.list.From, p.evm.Batch()
	draft := reads.Prepare(from, evm.Call{To: &from, Gas: params.TxGas, FeeCap: p.feeCap})
	p.state.AskCode(reads, from)
	balances, asked := map[network.TokenIndex]evm.Result[*big.Int]{}, make([]*rowReads, len(c.rows))
	var tokens []hypercore.Token
	for i := range c.rows {
		r := &c.rows[i]
		token := r.row.Token
		if token.Link == nil {
			var f journal.Findings
			f.Add(journal.Fatal, CodeNotLinked, "%s has no finalized link, so there is nothing on the EVM to pay it in", token.Name)
			check.Merge(&c.own, f)
			continue
		}
		if _, known := balances[token.Index]; !known {
			balances[token.Index], tokens = check.Balance(reads, token, from), append(tokens, token)
		}
		if _, err := token.EVMWei(r.row.Amount); check.Report(&r.findings, journal.Fatal, rules.Misfit(err)) || !p.checkEVMAddress(r) {
			continue
		}
		call := r.row.evmCall()
		msg := ethereum.CallMsg{From: from, To: call.To, Value: call.Value, Data: call.Data}
		asked[i] = &rowReads{code: reads.Code(r.row.To), gas: reads.EstimateGas(msg)}
		if call.Data != nil {
			asked[i].output = reads.Call(msg)
		}
	}
	if err := reads.Do(ctx); err != nil {
		return err
	}
	tx, err := draft.Get()
	if errors.As(err, new(*evm.FundsError)) { // the whole list's gas is checked below
		err = nil
	}
	paysGas := !p.state.IsContract(ctx, &c.own, from)
	if paysGas {
		if err := c.own.CheckTx(tx, err); err != nil {
			return err
		}
	}
	p.feeCap = tx.FeeCap

	has, hype := map[network.TokenIndex]hypercore.Decimal{}, hypercore.Decimal{}
	for _, token := range tokens {
		units, err := balances[token.Index].Get()
		if err != nil {
			check.Unreadable(&c.own, CodeBalanceShort, err)
			continue
		}
		has[token.Index] = token.EVMAmount(hypercore.NewEVMWei(units))
		if total := c.total(token); total.Cmp(has[token.Index]) > 0 {
			c.own.Add(journal.Fatal, CodeBalanceShort, "%s has %s %s on the EVM, and the rows come to %s", from, has[token.Index], token.Name, total)
		} else if token.Link.Kind == hypercore.LinkNative {
			hype = total
		}
	}
	var gas hypercore.Decimal
	for i, answers := range asked {
		// A row that is over the balance would only fail for that reason.
		if r := &c.rows[i]; answers != nil && r.row.Amount.Cmp(has[r.row.Token.Index]) <= 0 {
			if r.gas = answers.judge(r); paysGas {
				cost := rules.GasCost(tx.FeeCap, r.gas)
				r.fees, gas = []Fee{{For: "gas on the EVM, at most", Amount: cost, Token: "HYPE"}}, gas.Add(cost)
			}
			c.gather(r)
		}
	}
	if !paysGas {
		return nil
	}
	if balance := hypercore.NewDecimal(tx.Balance, rules.EVMHYPEPlaces); balance.Cmp(hype.Add(gas)) < 0 {
		c.own.Add(journal.Fatal, journal.CodeGasShort, "%s has %s HYPE on the EVM, but the rows need up to %s, of which %s is gas", from, balance, hype.Add(gas), gas)
	}
	return nil
}

// checkEVMAddress checks what a row's address shows by itself. It reports whether the
// row could be sent.
func (p *payer) checkEVMAddress(r *rowCheck) bool {
	to, token := r.row.To, r.row.Token
	const precompileBytes = 2 // precompiles lie below 0x10000
	switch _, isSystem := p.net.SystemToken(to); {
	case to == p.list.From:
		r.findings.Add(journal.Fatal, CodeSelfSend, "%s is the sender's own address", to)
	case isSystem:
		r.findings.Add(journal.Fatal, CodeWrongSystemAddress, "%s is a system address, so the %s would be lost, or go to the sender's own account on Core", to, token.Name)
	case rules.Keyless(p.net, token, to), to == token.Link.ERC20, to.Big().BitLen() <= 8*precompileBytes:
		r.findings.Add(journal.Refusal, CodeBadDestination, "nobody has a key for %s, so the %s would stay there on the EVM", to, token.Name)
		return true
	}
	return len(r.findings) == 0
}

// judge reports what a row's simulation shows, and returns the gas that it may take.
func (a *rowReads) judge(r *rowCheck) uint64 {
	token := r.row.Token
	if code, err := a.code.Get(); err != nil {
		r.findings.Unchecked(CodeBadDestination, err)
	} else if rules.IsContract(code) && !r.findings.Has(CodeBadDestination) {
		r.findings.Add(journal.Warning, CodeBadDestination, "%s is a contract, so check that it can move %s on", r.row.To, token.Name)
	}
	gas, err := a.gas.Get()
	var output []byte
	if err == nil && token.Link.Kind != hypercore.LinkNative {
		output, err = a.output.Get()
	}
	switch {
	case errors.As(err, new(*evm.RevertError)):
		r.findings.Add(journal.Fatal, journal.CodeReverts, "the transfer fails when simulated: %v", err)
	case err != nil:
		check.Unreadable(&r.findings, journal.CodeReverts, err)
	case rules.ReturnedFalse(output):
		r.findings.Add(journal.Fatal, journal.CodeReverts, "%s's transfer returns false when simulated", token.Name)
	}
	if gas > params.TxGas {
		gas += gas / 5 // the margin that evm's Prepare adds
	}
	return gas
}

// recheckOnEVM checks a stored payment again.
func (b *Bridge) recheckOnEVM(ctx context.Context, o order) (journal.Findings, error) {
	p := &payer{Bridge: b, list: PayList{From: o.From, Way: OnEVM, Allow: o.allowed()}, state: check.New(b.sender)}
	c, err := p.check(ctx, []*listed{{PayRow: PayRow{To: o.recipient(), Token: o.Token, Amount: o.Leaves}}})
	return c.findings(), err
}
