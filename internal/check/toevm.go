package check

import (
	"fmt"
	"math/big"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// This file has the checks of a payment that crosses. Core debits first, and
// refunds nothing if the EVM then fails to pay.

// Payout returns the system transaction that pays out an amount of a payment that
// crosses. nonce is that of the action.
func (p Payment) Payout(amount hypercore.Decimal, nonce uint64) Payout {
	payout := Payout{Token: p.Token, To: p.From, Amount: rules.EVMUnits(p.Token, amount)}
	if d := p.Data; d != nil {
		payout.DataCall = Pack(abi.CoreReceiver().Pack("coreReceiveWithData", p.From, d.Recipient, d.Chain, payout.Amount.Big(), nonce, d.Payload))
		payout.DataGas = d.GasLimit
	}
	return payout
}

func (c *checker) checkDust() {
	if !c.Crosses() {
		return
	}
	var dust *rules.Breach
	c.Arrives, dust = rules.Crossed(c.Token, c.Leaves)
	if dust != nil && c.viaWriter {
		dust.Message = fmt.Sprintf("%v, and Core drops such an action whole", c.Token.Exact(c.Leaves))
	}
	if !c.Findings.Has(rules.Dust) {
		Report(&c.Findings, journal.Refusal, dust)
	}
}

// checkPayout simulates the system transaction and, in the same request, asks what
// CCTP would charge.
func (c *checker) checkPayout() {
	if !c.Crosses() {
		return
	}
	reads := c.evm.Batch()
	probe := c.Payout(c.Leaves, uint64(hypercore.NextNonce())).Ask(reads)
	viaCCTP := c.Data != nil && rules.ViaCCTP(c.Token)
	var cctpFee evm.Result[*big.Int]
	if viaCCTP {
		cctpFee = Wallet(reads, c.Token, "calculateCrossChainWithdrawalFee", c.Data.Forwarded(), c.Data.Chain)
	}
	_ = reads.Do(c.ctx) // a failure is in the results, and so in the findings

	units, err := probe.Reserve.Get()
	c.OnEVM = err == nil
	earlier := c.paidOut[c.Token.Index]
	code, cause, err := probe.Fault()
	if code == "" {
		reserve := c.Token.EVMAmount(hypercore.NewEVMWei(units))
		c.Draw = &Draw{Token: c.Token, Amount: c.Leaves, Reserve: reserve}
		if !rules.Shortfall(reserve.Sub(earlier), c.Leaves, c.Token.SharedDecimals()).IsZero() {
			code, cause = rules.ReserveShort, fmt.Sprintf("%s's reserve on the EVM is %s, of which earlier payments take %s", c.Token.Name, reserve, earlier)
		}
	}
	if err != nil {
		c.Findings.Unchecked(code, err)
	} else if code != "" {
		c.refuse(code, "%s, so %s would leave Core and never arrive", cause, c.Arrives)
		c.lost = true
	} else {
		c.paidOut[c.Token.Index] = earlier.Add(c.Arrives)
	}
	if viaCCTP {
		c.deductCCTP(cctpFee)
	}
}

func (c *checker) deductCCTP(fee evm.Result[*big.Int]) {
	if units, err := fee.Get(); err != nil {
		c.Findings.Unchecked(rules.NoDataReceiver, err)
	} else if amount := c.Token.EVMAmount(hypercore.NewEVMWei(units)); !amount.IsZero() {
		c.Fees, c.Arrives = append(c.Fees, Fee{For: "CCTP", Amount: amount, Token: c.Token.Name, Deducted: true}), c.Arrives.Sub(amount)
	}
}

func (c *checker) checkDelivery() {
	if c.Crosses() && c.Data == nil && !c.lost && !c.Findings.Has(rules.TransferReverts) {
		c.Arrives = c.Delivery(c.ctx, &c.Findings, c.Token, c.Token.SystemAddress, c.From, c.Leaves)
	}
}

func (c *checker) checkData() {
	if !c.Crosses() || c.Data == nil {
		return
	}
	if Report(&c.Findings, journal.Refusal, c.Data.Lost(c.Token)) {
		c.lost = true
	} else if !Report(&c.Findings, journal.Refusal, c.Data.Reachable(c.net, c.Token)) && rules.ViaCCTP(c.Token) {
		if to, ok := c.Data.EVMAddress(); ok {
			c.checkKeyAbroad(to, rules.DomainName(c.Data.Chain))
		}
	}
	if c.Data.GasLimit > network.SmallBlockGas {
		c.refuse(rules.NoDataReceiver, "a gas limit of %d does not fit a small block's %d", c.Data.GasLimit, network.SmallBlockGas)
		c.lost = true
	}
	if !rules.ViaCCTP(c.Token) {
		c.Notes = append(c.Notes, "the linked contract decides what becomes of the tokens and the data")
		return
	}
	c.Notes = append(c.Notes, fmt.Sprintf("the USDC leaves Hyperliquid for %s, and is followed only as far as the deposit wallet", rules.DomainName(c.Data.Chain)))
	if claim := c.Data.Claim(); claim != "" {
		c.Notes = append(c.Notes, claim)
	}
}

func (c *checker) checkReported() {
	if !c.Crosses() {
		return
	}
	for _, b := range rules.ReportedRejections(c.Token, c.Leaves, c.Data, c.byMultiSig()) {
		Report(&c.Findings, journal.Warning, b)
	}
}
