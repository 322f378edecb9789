package writer

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// systemGas is the gas of a transfer's system transaction, and what Core charges for.
const systemGas = 200_000

// toEVM checks a transfer to a system address, and returns the most that its fee
// could take of the token itself.
func (p *planner) toEVM(t *transfer) (fee hypercore.Decimal, err error) {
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
	t.places = min(t.places, token.SharedDecimals())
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
	return p.checkBridgeFee(*t, meta)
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
