package bridge

import (
	"errors"
	"math/big"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/params"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// ampleGas stands in for the gas of a transaction that cannot be simulated: a
// deposit that awaits its approval, or one that is sent though it reverts.
const ampleGas = 300_000

// deposits reports whether a transfer ToCore goes through USDC's deposit wallet.
func (o order) deposits() bool {
	return o.Contract == nil && o.Token.Link.Kind == hypercore.LinkDepositWallet
}

// held returns the token as the sender holds it. If the request names another
// contract than the linked one, that contract is taken to have the same decimals.
func (o order) held() hypercore.Token {
	t := o.Token
	if o.Contract != nil {
		t.Link = &hypercore.Link{Kind: hypercore.LinkERC20, Contract: *o.Contract, ERC20: *o.Contract, ExtraDecimals: t.EVMDecimals() - t.WeiDecimals}
	}
	return t
}

func (o order) approveCall() evm.Call {
	link := o.Token.Link
	return evm.Call{To: &link.ERC20, Data: check.Pack(abi.ERC20().Pack("approve", link.Contract, rules.EVMUnits(o.Token, o.Leaves).Big()))}
}

// transferCall returns the transaction that moves the tokens ToCore.
func (o order) transferCall() evm.Call {
	t := o.held()
	units := rules.EVMUnits(t, o.Leaves).Big()
	switch {
	case t.Link.Kind == hypercore.LinkNative:
		return evm.Call{To: &t.SystemAddress, Value: units}
	case !o.deposits():
		return evm.Call{To: &t.Link.ERC20, Data: check.Pack(abi.ERC20().Pack("transfer", t.SystemAddress, units))}
	case o.To != nil:
		return evm.Call{To: &t.Link.Contract, Data: check.Pack(abi.DepositWallet().Pack("depositFor", *o.To, units, o.DexIndex))}
	}
	return evm.Call{To: &t.Link.Contract, Data: check.Pack(abi.DepositWallet().Pack("deposit", units, o.DexIndex))}
}

// fromEVM plans a transfer ToCore.
func (p *planner) fromEVM() error {
	t := p.Token
	// The route is set before any check can end the plan, so that a refused plan of
	// USDC never shows the plain transfer, which would lose it.
	if p.via, p.method = t.SystemAddress, "transfer"; t.Link != nil && p.deposits() {
		p.via, p.method = t.Link.Contract, "approve, then deposit"
	}
	switch {
	case t.Link == nil && p.Contract == nil:
		p.stop(CodeNotLinked, "%s has no finalized link, so there is nothing on the EVM that Core would credit", t.Name)
		return nil
	case t.Link == nil:
		p.lose(CodeNotLinked, "%s has no finalized link, so what is sent would stay at its system address", t.Name)
	case p.Contract != nil && t.Link.Kind == hypercore.LinkNative:
		p.lose(CodeWrongSystemAddress, "%s takes only native HYPE, so the tokens of %s would stay there, even wrapped HYPE", t.SystemAddress, p.Contract)
	case p.Contract != nil:
		p.lose(CodeNotTheLinkedContract, "%s on the EVM is %s, so Core would credit nothing for the tokens of %s", t.Name, t.Link.ERC20, p.Contract)
	}
	state, err := p.readEVM(!p.Amount.All)
	if err != nil || state == nil {
		return err
	}
	held := p.held()
	p.byContract = p.state.IsContract(p.ctx, &p.Findings, p.From)
	if p.Amount.All {
		if err := p.takeAll(state.balance); err != nil || p.Leaves.IsZero() {
			return err
		}
	}
	units, err := held.EVMWei(p.Leaves)
	if check.Report(&p.Findings, journal.Fatal, rules.Misfit(err)) {
		return nil
	}
	if p.deposits() {
		allowance, unknown := state.allowance.Get()
		// A contract's calls and a proposal's are made later, when today's allowance may be used up.
		if p.Approve = p.byContract || p.sender.Proposes(p.From) || unknown != nil || allowance.Cmp(units.Big()) < 0; !p.Approve {
			p.method = "deposit"
		}
	}
	if p.Contract == nil {
		var dust *rules.Breach
		p.Arrives, dust = rules.Crossed(t, p.Leaves)
		check.Report(&p.Findings, journal.Refusal, dust)
		p.checkCredit(units, state)
	}
	if p.Leaves.Cmp(state.balance) > 0 {
		p.stop(CodeBalanceShort, "%s has %s %s on the EVM, and not %s", p.From, state.balance, t.Name, p.Leaves)
		return nil
	}
	if p.byContract {
		p.checkContractCalls(state)
	} else if err := p.checkCalls(state); err != nil {
		return err
	}
	if t.Link != nil && t.Link.Kind == hypercore.LinkERC20 && !p.doomed && !p.Findings.Has(journal.CodeReverts) && !p.Findings.Has(journal.CodeUnavailable) {
		p.Arrives = p.state.Delivery(p.ctx, &p.Findings, t, p.From, t.SystemAddress, p.Leaves)
	}
	return nil
}

// evmState is what a plan reads in its first request.
type evmState struct {
	balance hypercore.Decimal
	// These are read only for USDC.
	allowance, paused, dexEnabled, forwardingOff, newAccountFee evm.Result[*big.Int]
	recipientCode                                               evm.Result[[]byte]
	// calls is set if the first transaction was asked about in the same request.
	calls *firstCall
}

// readEVM returns nil if the sender's balance cannot be read. withCall saves a request
// by asking about the first transaction too, which needs the amount.
func (p *planner) readEVM(withCall bool) (*evmState, error) {
	held, reads, s := p.held(), p.evm.Batch(), new(evmState)
	balance := check.Balance(reads, held, p.From)
	p.state.AskCode(reads, p.From)
	if p.deposits() {
		s.allowance = check.Allowance(reads, held, p.From)
		s.paused, s.recipientCode = check.Wallet(reads, p.Token, "paused"), reads.Code(p.recipient())
		s.dexEnabled, s.forwardingOff = check.Wallet(reads, p.Token, "enabledDestinationDexes", p.DexIndex), check.Wallet(reads, p.Token, "isDexForwardingDisabled")
		if p.Dex != Spot {
			s.newAccountFee = check.Wallet(reads, p.Token, "newCoreAccountFee")
		}
	}
	if _, err := held.EVMWei(p.Leaves); err == nil && withCall {
		// The allowance is not known yet. Each deposit uses its approval up, so assume
		// that this one needs its own. If it does not, checkCalls asks again.
		s.calls = p.askFirstCall(reads, p.deposits())
	}
	if err := reads.Do(p.ctx); errors.As(err, new(*network.ChainIDError)) {
		return nil, err
	} else if err != nil && s.calls != nil && !endpoint.Passing(err) {
		return p.readEVM(false) // the endpoint may refuse only the transaction's reads
	}
	units, err := balance.Get()
	if err != nil {
		check.Unreadable(&p.Findings, CodeBalanceShort, err)
		return nil, nil
	}
	s.balance = held.EVMAmount(hypercore.NewEVMWei(units))
	return s, nil
}

// takeAll works out "all". It leaves the dust behind and, if the token is HYPE and the
// sender pays for its gas, the most that the gas can cost.
func (p *planner) takeAll(balance hypercore.Decimal) error {
	var gas hypercore.Decimal
	if p.held().Link.Kind == hypercore.LinkNative && !balance.IsZero() && !p.byContract {
		tx, err := p.evm.Prepare(p.ctx, p.From, evm.Call{To: &p.Token.SystemAddress, Value: big.NewInt(1)})
		if tx.FeeCap == nil {
			return err
		}
		// The transaction keeps this gas and fee. A later estimate could be a little
		// higher, and the amount would then leave too little to pay for it.
		p.call.Gas, p.call.FeeCap = max(tx.Gas, params.TxGas), tx.FeeCap
		gas = rules.GasCost(p.call.FeeCap, p.call.Gas)
	}
	if p.Leaves = rules.All(balance, gas, p.Token.SharedDecimals()); p.Leaves.IsZero() {
		p.stop(CodeBalanceShort, "%s has %s %s on the EVM, which leaves nothing to send after fees and dust", p.From, balance, p.Token.Name)
	}
	return nil
}

// firstCall is the first transaction of a transfer ToCore, with its reads in a batch.
type firstCall struct {
	evm.Call
	approves  bool
	draft     evm.Draft
	simulated evm.Result[[]byte]
}

func (p *planner) askFirstCall(reads *evm.Batch, approves bool) *firstCall {
	call := p.transferCall()
	simulated := call
	if approves {
		// The deposit cannot be simulated before its approval, and an approval works
		// even under a pause or a blocklist. So simulate the transfer to the wallet
		// that the deposit will make.
		call = p.approveCall()
		simulated = evm.Call{To: call.To, Data: check.Pack(abi.ERC20().Pack("transfer", p.via, rules.EVMUnits(p.Token, p.Leaves).Big()))}
	}
	call.Gas, call.FeeCap = p.call.Gas, p.call.FeeCap
	msg := ethereum.CallMsg{From: p.From, To: simulated.To, Value: simulated.Value, Data: simulated.Data}
	return &firstCall{call, approves, reads.Prepare(p.From, call), reads.Call(msg)}
}

// checkCalls simulates the first transaction, and prices all of them.
func (p *planner) checkCalls(s *evmState) error {
	if s.calls == nil || s.calls.approves != p.Approve {
		reads := p.evm.Batch()
		s.calls = p.askFirstCall(reads, p.Approve)
		_ = reads.Do(p.ctx) // a failure is in the results
	}
	call, result := s.calls.Call, s.calls.simulated
	tx, err := s.calls.draft.Get()
	if _, simulationErr := result.Get(); p.deposits() && !p.Approve && (lacksAllowance(err) || lacksAllowance(simulationErr)) {
		// The allowance that was read was another deposit's, which has since used it.
		p.Approve, p.method = true, "approve, then deposit"
		return p.checkCalls(s)
	}
	if err := p.Findings.CheckTx(tx, err); err != nil && call.FeeCap != nil {
		return err // no revert, since a call whose gas is set is not estimated
	} else if err != nil {
		p.call = call
		p.Findings.Unchecked(journal.CodeReverts, err)
		return nil
	}
	p.checkSimulation(result, s)
	if p.Findings.Has(journal.CodeReverts) {
		if _, err := p.reader.L1BlockNumber(p.ctx); errors.Is(err, precompiles.ErrNoCoreState) {
			p.Findings.Add(journal.Warning, journal.CodeReverts, "%v", check.ErrMayReadCore)
		}
	}
	if p.call = tx.Call; tx.Gas == 0 {
		p.call.Gas = ampleGas
	}
	gas := p.call.Gas
	if p.Approve {
		gas += ampleGas
		if has, needs := hypercore.NewDecimal(tx.Balance, rules.EVMHYPEPlaces), rules.GasCost(tx.FeeCap, gas); has.Cmp(needs) < 0 && !p.Findings.Has(journal.CodeGasShort) {
			p.stop(journal.CodeGasShort, "%s has %s HYPE on the EVM, but the two transactions need up to %s", p.From, has, needs)
		}
	}
	p.fees = append(p.fees, Fee{For: "gas on the EVM, at most", Amount: rules.GasCost(tx.FeeCap, gas), Token: "HYPE"})
	return nil
}

func (p *planner) checkSimulation(result evm.Result[[]byte], s *evmState) {
	if p.Findings.Has(journal.CodeReverts) || p.Findings.Has(journal.CodeGasShort) {
		return
	}
	switch output, err := result.Get(); {
	case errors.As(err, new(*evm.RevertError)):
		p.lose(journal.CodeReverts, "the transfer fails when simulated: %v", err)
	case err != nil:
		p.Findings.Unchecked(journal.CodeReverts, err)
	case rules.ReturnedFalse(output):
		p.lose(journal.CodeReverts, "%s's transfer returns false when simulated", p.Token.Name)
	case p.deposits():
		if paused, err := s.paused.Get(); err != nil {
			p.Findings.Unchecked(journal.CodeReverts, err)
		} else if paused.Sign() != 0 {
			p.lose(journal.CodeReverts, "USDC's deposit wallet is paused")
		}
	}
}
