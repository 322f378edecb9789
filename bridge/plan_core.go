package bridge

import (
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
)

// destination returns where a transfer that leaves Core is sent.
func (o order) destination() common.Address {
	if o.Way == OnCore || o.byBridge() {
		return o.recipient()
	}
	return o.Token.SystemAddress
}

// crosses reports whether a transfer that leaves Core goes on to the EVM.
func (o order) crosses() bool { return o.Way != ToCore && o.payment().Crosses() }

// payment describes a transfer that leaves Core, for the checker.
func (o order) payment() check.Payment {
	p := check.Payment{
		From: o.payer(), To: o.destination(), Source: rules.Dex{Name: o.DexName, Index: o.DexIndex}, Target: o.target(),
		Token: o.Token, Amount: o.Amount, SpotSend: o.SpotSend, Withdraw3: o.byBridge(),
	}
	if d := o.data(); d != nil {
		recipient, encoding, _ := rules.ParseRecipient(d.Recipient) // the request is valid
		p.Data = &rules.Data{Recipient: recipient, Text: d.Recipient, Encoding: encoding, Chain: *d.Chain, GasLimit: d.GasLimit, Payload: d.Payload}
	}
	return p
}

// action returns the action that makes the payment.
func (o order) action() hypercore.Action {
	switch p := o.payment(); {
	case p.Data != nil:
		return hypercore.SendToEVMWithData{
			Token: p.Token.Ref(), Amount: o.Leaves, SourceDex: p.Source.Name, DestinationRecipient: p.Data.Text,
			AddressEncoding: p.Data.Encoding, DestinationChainID: p.Data.Chain, GasLimit: p.Data.GasLimit, Data: p.Data.Payload,
		}
	case p.Withdraw3:
		return hypercore.Withdraw3{Destination: p.To, Amount: o.Leaves}
	case p.SpotSend:
		return hypercore.SpotSend{Destination: p.To, Token: p.Token.Ref(), Amount: o.Leaves}
	default:
		send := hypercore.SendAsset{Destination: p.To, SourceDex: p.Source.Name, DestinationDex: p.Target.Name, Token: p.Token.Ref(), Amount: o.Leaves}
		if o.SubAccount != nil {
			send.FromSubAccount = hypercore.SubAccount(*o.SubAccount)
		}
		if o.APIWallet != nil {
			return hypercore.AgentSendAsset(send)
		}
		return send
	}
}

// payout returns the system transaction of a transfer that crosses.
func (o order) payout(nonce uint64) check.Payout { return o.payment().Payout(o.Leaves, nonce) }

// fromCore plans a transfer that leaves Core.
func (p *planner) fromCore() error {
	p.via, p.method = p.destination(), "sendAsset"
	switch {
	case p.SpotSend:
		p.method = "spotSend"
	case p.data() != nil:
		p.method = "sendToEvmWithData"
	case p.byBridge():
		p.via, p.method = common.Address{}, "withdraw3"
	case p.APIWallet != nil:
		p.method = "agentSendAsset"
	}
	outcome, err := p.state.Payment(p.ctx, check.Actor{Account: p.From, By: check.OwnKey, Wallet: p.APIWallet}, p.payment())
	if err != nil {
		return err
	}
	p.Leaves, p.Arrives, p.NewAccount, p.Findings, p.notes = outcome.Leaves, outcome.Arrives, outcome.NewAccount, outcome.Findings, outcome.Notes
	p.draw = outcome.Draw
	if p.byContract = p.APIWallet == nil && p.state.IsContract(p.ctx, &p.Findings, p.From); p.byContract {
		p.method = "CoreWriter's " + p.method
	}
	for _, fee := range outcome.Fees {
		p.fees = append(p.fees, Fee(fee))
	}
	p.checkTarget()
	if p.Way == OnCore && p.crosses() {
		p.refuse(CodeBadDestination, `%s is %s's system address, so the tokens would go to the sender's own address on the EVM: if you mean that, use "hlevm bridge to-evm"`, p.via, p.Token.Name)
	}
	return nil
}
