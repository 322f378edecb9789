package writer

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// systemGas is the gas of a transfer's system transaction, and what Core charges for.
const systemGas = 200_000

// transfer is a send of a token, with the state that its checks share.
type transfer struct {
	precompiles.SendAsset
	owner  common.Address // of the tokens: the sender or its sub-account
	amount hypercore.Decimal
	// What is left for fees, in spot or the source balance, once the amount has gone.
	usdcLeft, hypeLeft hypercore.Decimal
}

func (p *planner) transfer(a precompiles.SendAsset) error {
	t := transfer{SendAsset: a, owner: cmp.Or(a.SubAccount, p.From)}
	if t.owner != p.From {
		p.requireSubAccount(t.owner)
	}
	fromSpot, toSpot := a.SourceDex == precompiles.SpotDex, a.DestinationDex == precompiles.SpotDex
	if !fromSpot {
		p.refuseIfUnified(t.owner, "it can send only from spot")
	}

	var r reads
	info := ask(&r, precompiles.TokenInfoQuery{Token: a.Token})
	balance := ask(&r, precompiles.SpotBalanceQuery{User: t.owner, Token: a.Token})
	usdc := ask(&r, precompiles.SpotBalanceQuery{User: t.owner, Token: network.USDC})
	hype := ask(&r, precompiles.SpotBalanceQuery{User: t.owner, Token: p.net.HYPE})
	destination := ask(&r, precompiles.CoreUserExistsQuery{User: a.Destination})
	if _, err := p.run(&r); err != nil {
		return err
	}
	t.amount = info.Amount(a.Amount)

	source := spotFunds(t.owner, a.Token, *info, *balance)
	if !fromSpot || !toSpot {
		free, err := p.perpSides(t, info.Name)
		if err != nil {
			return err
		}
		if !fromSpot {
			source = perpFunds(t.owner, a.SourceDex, free)
		}
	}
	p.draw(source, t.amount)
	t.usdcLeft, t.hypeLeft = usdcInfo.Amount(usdc.Free()), hypeInfo.Amount(hype.Free())
	switch left := source.free.Sub(t.amount); {
	case a.Token == p.net.HYPE && fromSpot:
		t.hypeLeft = left
	case a.Token == network.USDC && (fromSpot || left.Cmp(t.usdcLeft) > 0):
		t.usdcLeft = left
	}

	// Fees can come out of the balance that is watched.
	var fees hypercore.Decimal
	_, isSystem := p.net.SystemToken(a.Destination)
	unspendable := []common.Address{{}, info.EVMContract, p.net.USDCToken, p.net.USDCWallet, network.CoreWriterAddress}
	switch {
	case a.Destination == t.owner && a.SourceDex == a.DestinationDex:
		p.refuse(CodeSelfSend, "the destination is the source itself, and Core drops such a transfer")
	case isSystem:
		var err error
		if fees, err = p.toEVM(t); err != nil {
			return err
		}
	case slices.Contains(unspendable, a.Destination):
		p.refuse(CodeBadDestination, "nobody has a key for %s, so the %s %s would stay there on Core", a.Destination, t.amount, info.Name)
	case !destination.Exists && t.usdcLeft.Cmp(whole(1)) < 0 && !p.Findings.Has(CodeBalanceShort):
		p.refuse(journal.CodeNotActivated, "%s is not on Core, and its activation costs 1 USDC or another quote token, but %s USDC would be left", a.Destination, t.usdcLeft)
	case !destination.Exists:
		p.warn(journal.CodeNotActivated, "%s is not on Core, so the sender also pays 1 USDC to activate it: check the address", a.Destination)
	}
	if !destination.Exists {
		fees = fees.Add(whole(1))
	}
	p.watch(source.falls(t.amount, fees))
	return nil
}

// perpSides checks the perp dexes of a transfer, and returns what is free on the source.
func (p *planner) perpSides(t transfer, tokenName string) (free hypercore.Decimal, err error) {
	api := p.w.sender.Core
	dexs, err := api.PerpDexs(p.ctx)
	if err != nil {
		return free, err
	}
	for _, index := range slices.Compact([]precompiles.DexIndex{t.SourceDex, t.DestinationDex}) {
		if index == precompiles.SpotDex {
			continue
		}
		at := slices.IndexFunc(dexs, func(d hypercore.PerpDex) bool { return d.Index == uint32(index) })
		if at < 0 {
			return free, fmt.Errorf("perp dex %d would be %w: Core has %d", index, precompiles.ErrRejected, len(dexs))
		}
		meta, err := api.PerpMeta(p.ctx, dexs[at])
		if err != nil {
			return free, err
		}
		if meta.Collateral != t.Token {
			p.refuse(CodeInvalidAction, "perp dex %d holds only its collateral, token %d, and no %s", index, meta.Collateral, tokenName)
		}
		if index == t.SourceDex {
			// The withdrawable precompile knows only the first dex.
			state, err := api.PerpState(p.ctx, t.owner, dexs[at].Name)
			if err != nil {
				return free, err
			}
			free = state.Withdrawable
		}
	}
	if t.amount.Places() > usdPlaces {
		p.refuse(CodeDust, "a perp dex holds %d decimal places, so send %s and not %s", usdPlaces, t.amount.Truncate(usdPlaces), t.amount)
	}
	return free, nil
}

// toEVM checks a transfer to a system address, and returns the most that its fee
// could take of the token itself.
func (p *planner) toEVM(t transfer) (fee hypercore.Decimal, err error) {
	meta, err := p.w.sender.Core.SpotMeta(p.ctx)
	if err != nil {
		return fee, err
	}
	token, ok := meta.TokenByIndex(t.Token)
	switch {
	case !ok:
		return fee, fmt.Errorf("the precompiles know token %d, but the API does not: do --rpc and --api serve one network?", t.Token)
	case t.Destination != token.SystemAddress || t.DestinationDex != precompiles.SpotDex:
		p.refuse(CodeWrongSystemAddress, "%s reaches the EVM only through the spot balance of %s, so %s sent as asked would be lost", token.Name, token.SystemAddress, t.amount)
		return fee, nil
	case token.Link == nil:
		p.refuse(CodeNotLinked, "%s is not linked to the EVM, so %s would stay at its system address", token.Name, t.amount)
		return fee, nil
	}
	if err := token.Exact(t.amount); err != nil {
		p.refuse(CodeDust, "%v", err)
	}
	arrives, _, err := token.ToEVM(t.Amount)
	if err != nil {
		return fee, err
	}
	arrival := watch{What: fmt.Sprintf("the %s of %s on the EVM", token.Name, t.owner), Quantity: evmHYPE, User: t.owner, Places: token.EVMDecimals()}
	if token.Link.Kind != hypercore.LinkNative {
		arrival.Quantity, arrival.Address = erc20Balance, token.Link.ERC20
	}
	if readable, err := p.checkPayout(token, t.owner, arrives); err != nil {
		return fee, err
	} else if readable {
		p.watch(arrival.rises(token.EVMAmount(arrives)))
	}
	return p.checkBridgeFee(t, meta)
}

// checkPayout checks that the EVM side can pay, and reports whether its balances can be read.
func (p *planner) checkPayout(token hypercore.Token, to common.Address, amount hypercore.EVMWei) (readable bool, err error) {
	var b precompiles.Batch
	var reserve *precompiles.Result[*big.Int]
	switch token.Link.Kind {
	case hypercore.LinkNative:
		reserve = b.NativeBalance(token.SystemAddress)
	case hypercore.LinkDepositWallet:
		reserve = b.BalanceOf(token.Link.ERC20, token.Link.Contract)
	default:
		reserve = b.BalanceOf(token.Link.ERC20, token.SystemAddress)
	}
	if _, err := p.w.core.Run(p.ctx, &b); err != nil {
		return false, err
	}
	if reserve.Err != nil {
		p.Findings.Unchecked(CodeReserveShort, reserve.Err)
		return false, nil //nolint:nilerr // it is a finding now
	}
	if held := hypercore.NewEVMWei(reserve.Value); held.Cmp(amount) < 0 {
		p.refuse(CodeReserveShort, "%s's reserve on the EVM is %s, so %s would leave Core and never arrive", token.Name, token.EVMAmount(held), token.EVMAmount(amount))
		return true, nil
	}
	if token.Link.Kind == hypercore.LinkNative {
		return true, nil
	}

	data, err := abi.ERC20().Pack("transfer", to, amount.Big())
	if err != nil {
		return false, err
	}
	output, err := p.w.sender.EVM.CallContract(p.ctx, ethereum.CallMsg{From: token.SystemAddress, To: &token.Link.Contract, Gas: systemGas, Data: data}, nil)
	switch {
	case errors.As(err, new(*evm.RevertError)), errors.As(err, new(*evm.RPCError)):
		p.refuse(CodeTransferReverts, "%s's contract would not pay out after Core has debited: %v", token.Name, err)
	case err != nil:
		return false, err
	case len(output) > 0 && new(big.Int).SetBytes(output).Sign() == 0:
		p.refuse(CodeTransferReverts, "%s's contract would not pay out after Core has debited: its transfer returns false", token.Name)
	}
	return true, nil
}

// checkBridgeFee checks that the system transaction's gas can be paid: in HYPE,
// or else in USDC. It allows for the base fee to double.
func (p *planner) checkBridgeFee(t transfer, meta *hypercore.SpotMeta) (ofToken hypercore.Decimal, err error) {
	baseFee, err := p.w.sender.EVM.SuggestGasPrice(p.ctx)
	if err != nil {
		return ofToken, err
	}
	inHYPE := hypercore.NewDecimal(baseFee, 18).Mul(whole(2 * systemGas))
	if t.Token == p.net.HYPE {
		ofToken = inHYPE
	}
	if t.hypeLeft.Cmp(inHYPE) >= 0 || p.Findings.Has(CodeBalanceShort) {
		return ofToken, nil
	}
	price, err := p.hypePrice(meta)
	if err != nil {
		p.Findings.Unchecked(CodeFeeShort, err)
		return ofToken, nil
	}
	inUSDC := inHYPE.Mul(price)
	if t.Token == network.USDC {
		ofToken = inUSDC
	}
	if t.usdcLeft.Cmp(inUSDC) < 0 {
		p.refuse(CodeFeeShort, "the way to the EVM costs up to %s HYPE or %s USDC on Core, but %s and %s would be left", inHYPE, inUSDC, t.hypeLeft, t.usdcLeft)
	}
	return ofToken, nil
}

func (p *planner) hypePrice(meta *hypercore.SpotMeta) (hypercore.Decimal, error) {
	pair, err := meta.Pair(fmt.Sprintf("%d/%d", p.net.HYPE, network.USDC))
	if err != nil {
		return hypercore.Decimal{}, err
	}
	hype, _ := meta.TokenByIndex(pair.Base)
	px, err := p.w.core.SpotPx(p.ctx, pair.Index)
	return precompiles.Market{Asset: pair.Index.Asset(), SzDecimals: hype.SzDecimals}.Price(px), err
}

func (p *planner) classTransfer(a precompiles.USDClassTransfer) error {
	p.refuseIfUnified(p.From, "there is nothing to move between them")
	var r reads
	balances := p.askDollars(&r)
	if _, err := p.run(&r); err != nil {
		return err
	}
	spot, perp := balances()
	amount := a.Ntl.Decimal()
	if a.ToPerp {
		p.draw(spot, amount)
		p.watch(spot.falls(amount, whole(0)))
	} else {
		p.draw(perp, amount)
		p.watch(spot.rises(amount))
	}
	return nil
}

// askDollars asks for the sender's USDC, and returns how to get it once read.
func (p *planner) askDollars(r *reads) func() (spot, perp funds) {
	balance := ask(r, precompiles.SpotBalanceQuery{User: p.From, Token: network.USDC})
	free := ask(r, precompiles.WithdrawableQuery{User: p.From})
	return func() (spot, perp funds) {
		return spotFunds(p.From, network.USDC, usdcInfo, *balance), perpFunds(p.From, precompiles.PerpsDex, free.Withdrawable.Decimal())
	}
}
