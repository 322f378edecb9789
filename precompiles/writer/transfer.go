package writer

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

func (p *planner) spotSend(a precompiles.SpotSend) error {
	send, _ := check.AsSendAsset(a)
	return p.transfer(send, true)
}

// transfer has the checker check a spotSend or a sendAsset, as it does the bridge's,
// and watches both of its ends.
func (p *planner) transfer(a precompiles.SendAsset, spotSend bool) (err error) {
	pay := check.Payment{From: cmp.Or(a.SubAccount, p.actor.Account), To: a.Destination, SpotSend: spotSend}
	if pay.Token, err = p.listedToken(a.Token); err != nil {
		return err
	}
	if pay.Source, err = p.dex(a.SourceDex, pay.Token); err != nil {
		return err
	}
	if pay.Target, err = p.dex(a.DestinationDex, pay.Token); err != nil {
		return err
	}
	pay.Amount = hypercore.Amount{All: p.all, Value: pay.Token.CoreAmount(a.Amount)}
	outcome, err := p.state.Payment(p.ctx, p.actor, pay)
	if err != nil {
		return err
	}
	check.Merge(&p.findings, outcome.Findings)
	p.most, p.places, p.crossing = outcome.Leaves, pay.Token.WeiDecimals, outcome.Draw

	source := coreBalance(pay.From, pay.Source, pay.Token)
	if outcome.Leaves.IsZero() && !p.findings.Has(journal.CodeUnavailable) {
		p.refuseZero(funds{source, outcome.Has.Free})
	}
	p.watch(source.falls(outcome.Leaves, outcome.MostFees))
	p.watchArrival(pay, outcome)
	return nil
}

// watchArrival watches where a payment goes. Its source alone is no evidence, since
// that falls by as much for a payment to anyone else.
func (p *planner) watchArrival(pay check.Payment, outcome check.Outcome) {
	token := pay.Token
	switch _, isSystem := p.net.SystemToken(pay.To); {
	case outcome.OnEVM:
		arrival := watch{What: fmt.Sprintf("the %s of %s on the EVM", token.Name, pay.From), Quantity: evmHYPE, User: pay.From, Places: token.EVMDecimals()}
		if token.Link.Kind != hypercore.LinkNative {
			arrival.Quantity, arrival.Address = erc20Balance, token.Link.ERC20
		}
		crossed, _ := rules.Crossed(token, outcome.Leaves)
		p.watch(arrival.rises(crossed))
	case isSystem:
	case !pay.Target.IsSpot() && p.unified(pay.To): // such an account keeps no balance on a perp dex
	default:
		arrival := coreBalance(pay.To, pay.Target, token)
		arrival.Least = &outcome.Leaves // others may pay it too, so it may rise by more
		p.watch(arrival)
	}
}

// listedToken returns a token as the API lists it, with its link. The action will
// use the index on the RPC's chain, so the two must agree on what that is.
func (p *planner) listedToken(index network.TokenIndex) (hypercore.Token, error) {
	onChain, err := p.token(index)
	if err != nil {
		return onChain, err
	}
	meta, err := p.state.Tokens(p.ctx)
	if err != nil {
		return onChain, err
	}
	token, _ := meta.TokenByIndex(index)
	if token.Name != onChain.Name || token.WeiDecimals != onChain.WeiDecimals {
		return token, fmt.Errorf("token %d is %.40q on the RPC's chain, but not in the API's list: do --rpc and --api serve one network?", index, onChain.Name)
	}
	return token, nil
}

// dex looks up one end of a transfer, and checks that it can hold the token.
func (p *planner) dex(index precompiles.DexIndex, token hypercore.Token) (rules.Dex, error) {
	dex, err := p.state.Dex(p.ctx, fmt.Sprint(index))
	if errors.As(err, new(*rules.UnknownDexError)) {
		return dex, fmt.Errorf("perp dex %d would be %w: Core has no such dex", index, precompiles.ErrRejected)
	}
	if misfit := dex.Holds(token); err == nil && misfit != nil && !p.findings.Has(CodeInvalidAction) {
		p.refuse(CodeInvalidAction, "%v", misfit)
	}
	return dex, err
}

// coreBalance returns a watch of what an account holds of a token in a dex.
func coreBalance(user common.Address, dex rules.Dex, token hypercore.Token) watch {
	if dex.IsSpot() {
		return watch{What: fmt.Sprintf("the spot %s of %s", token.Name, user), Quantity: spotTotal, User: user, Index: uint64(token.Index), Places: token.WeiDecimals}
	}
	what := fmt.Sprintf("the perp balance of %s", user)
	if dex.Name != hypercore.Perps {
		what += fmt.Sprintf(" on dex %d", dex.Index)
	}
	return watch{What: what, Quantity: perpCash, User: user, Index: uint64(dex.Index), Places: rules.PerpPlaces}
}

func (p *planner) classTransfer(a precompiles.USDClassTransfer) error {
	p.state.Separate(p.ctx, &p.findings, p.actor.Account, "there is nothing to move between them")
	source := rules.PerpsDex
	if a.ToPerp {
		source = rules.SpotDex
	}
	from, err := p.funds(source, rules.USDC())
	if err != nil {
		return err
	}
	amount, spot := a.Ntl.Decimal(), coreBalance(p.actor.Account, rules.SpotDex, rules.USDC())
	p.draw(from, amount)
	if p.places = rules.PerpPlaces; a.ToPerp {
		p.watch(spot.falls(amount, noFees))
	} else {
		p.watch(spot.rises(amount))
	}
	return nil
}
