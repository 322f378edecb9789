package check

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// This file works out which token pays each fee, and checks that the payer has it.

// purses returns the payer's balances from which a fee in a token can come, in order.
func (c *checker) purses(token network.TokenIndex) []hypercore.Dex {
	if token == c.Token.Index {
		return []hypercore.Dex{c.Source.Name, hypercore.Spot}
	}
	return []hypercore.Dex{hypercore.Spot}
}

// spare returns the largest fee that the payer could still pay in a token.
func (c *checker) spare(token network.TokenIndex) (most hypercore.Decimal) {
	for _, dex := range c.purses(token) {
		if has, _ := c.left(dex, token); has.Free.Cmp(most) > 0 { // readFunds has reported any failure
			most = has.Free
		}
	}
	return most
}

// take sets a fee aside, and reports whether the payer has it.
func (c *checker) take(token network.TokenIndex, fee hypercore.Decimal) bool {
	for _, dex := range c.purses(token) {
		if has, _ := c.left(dex, token); has.Free.Cmp(fee) >= 0 {
			c.spend(dex, token, fee)
			return true
		}
	}
	return false
}

// gasFee is what Core takes for the payout from a payer who lacks the HYPE.
type gasFee struct {
	token  hypercore.Token
	amount hypercore.Decimal
	inUSDC hypercore.Decimal
}

// gasWithoutHYPE prices the payout in the token that is sent. If that is HYPE, or has
// no price, it does so in USDC.
func (c *checker) gasWithoutHYPE() (gasFee, error) {
	hypePrice, err := c.price(c.ctx, c.net.HYPE)
	if err == nil && hypePrice.IsZero() {
		err = errors.New("HYPE has no spot price in USDC")
	}
	inUSDC := rules.PayoutFeeInUSDC(c.gas, hypePrice)
	fee := gasFee{rules.USDC(), inUSDC, inUSDC}
	if err != nil || c.Token.Index == network.USDC || c.Token.Index == c.net.HYPE {
		return fee, err
	}
	price, err := c.price(c.ctx, c.Token.Index)
	if err == nil && price.Sign() > 0 {
		fee.token, fee.amount = c.Token, rules.PayoutFeeInToken(inUSDC, price, c.Token)
	}
	return fee, err
}

// feesInToken returns the most that the fees take in the token that is sent.
func (c *checker) feesInToken() (most hypercore.Decimal) {
	if c.Token.Index == network.USDC {
		most = c.owed
	}
	if c.NewAccount && c.activationTokens[0].Index == c.Token.Index {
		most = most.Add(c.activation)
	}
	switch gas := rules.FeeCeiling(c.gas); {
	case c.Token.Index == c.net.HYPE:
		return most.Add(gas)
	case c.spare(c.net.HYPE).Cmp(gas) >= 0:
		return most
	}
	if fee, _ := c.gasWithoutHYPE(); fee.token.Index == c.Token.Index { // payGas reports a failure
		most = most.Add(rules.FeeCeiling(fee.amount))
	}
	return most
}

// unsureDebt reports whether the payment may have to pay for the payer's own activation,
// although Core names no debt. See State.mayOwe.
func (c *checker) unsureDebt() bool {
	return c.firstSend && c.owed.IsZero() && c.mayOwe(c.ctx, &c.Findings, c.From)
}

// keptForUnsureDebt returns what "all" leaves behind in case of such a debt.
func (c *checker) keptForUnsureDebt() hypercore.Decimal {
	if c.Token.Index != network.USDC || !c.unsureDebt() {
		return hypercore.Decimal{}
	}
	c.Notes = append(c.Notes, fmt.Sprintf("%s USDC stays behind, since the sender's ledger begins with a deposit and it may still owe its activation", rules.ActivationFee()))
	return rules.ActivationFee()
}

// required returns how much must be left for a fee that rises with the base fee. A plan
// sets aside the fee's ceiling, and the second check needs only the fee itself.
func (c *checker) required(fee hypercore.Decimal) hypercore.Decimal {
	if c.again {
		return fee
	}
	return rules.FeeCeiling(fee)
}

// checkFees checks that what the amount leaves can pay each fee.
func (c *checker) checkFees() {
	// If the amount itself is too large, checkBalance has said so, and the fees are only listed.
	affordable := c.Leaves.Cmp(c.Has.Free) <= 0
	affordable = c.payDebt(affordable)
	if affordable = c.payActivation(affordable); !affordable {
		return
	}
	c.payGas()
	if !c.viaWriter && c.spare(network.USDC).Cmp(rules.ActivationFee()) < 0 && c.unsureDebt() {
		c.Findings.Add(journal.Warning, rules.FeeShort, "the ledger of %s begins with a deposit, so it may still owe %s USDC for its activation; if it does, Core rejects this, since only %s would be left",
			c.From, rules.ActivationFee(), c.spare(network.USDC))
	}
}

// payDebt reports whether the payment is still affordable after the payer's own activation.
func (c *checker) payDebt(affordable bool) bool {
	if c.owed.IsZero() {
		return affordable
	}
	c.Fees = append(c.Fees, Fee{For: "activating the sender, which a deposit made", Amount: c.owed, Token: "USDC"})
	if !affordable || c.take(network.USDC, c.owed) {
		return affordable
	}
	if !c.viaWriter { // Actor has refused any CoreWriter action of such an account
		c.refuse(rules.FeeShort, "%s was made by a deposit, so its first transfer costs %s USDC on top, but %s USDC would be left", c.From, c.owed, c.spare(network.USDC))
	}
	return false
}

// payActivation reports whether the payment is still affordable after the recipient's activation.
func (c *checker) payActivation(affordable bool) bool {
	if !c.NewAccount {
		return affordable
	}
	at := slices.IndexFunc(c.activationTokens, func(t hypercore.Token) bool { return c.spare(t.Index).Cmp(c.activation) >= 0 })
	token := c.activationTokens[max(at, 0)]
	c.Fees = append(c.Fees, Fee{For: "activating " + c.To.Hex(), Amount: c.activation, Token: token.Name})
	if !affordable || c.take(token.Index, c.activation) {
		return affordable
	}
	var left []string
	for _, t := range c.activationTokens {
		left = append(left, fmt.Sprint(c.spare(t.Index), " ", t.Name))
	}
	c.report(cannotActivate, "activating %s costs %s %s, but %s would be left", c.To, c.activation, c.activationCurrency(), strings.Join(left, " and "))
	return false
}

// activationCurrency names the tokens that can pay for the recipient.
func (c *checker) activationCurrency() string {
	if len(c.activationTokens) > 1 {
		return "USDC or another quote token"
	}
	return c.activationTokens[0].Name
}

// payGas checks that the payout's gas can be paid: in HYPE, or else in the token that is sent.
func (c *checker) payGas() {
	if c.gas.IsZero() {
		return
	}
	c.Fees = append(c.Fees, Fee{For: "the system transaction's gas, on Core", Amount: c.gas, Token: "HYPE"})
	if c.take(c.net.HYPE, c.required(c.gas)) {
		return
	}
	hype := c.spare(c.net.HYPE)
	other, err := c.gasWithoutHYPE()
	if err != nil {
		c.Findings.Unchecked(rules.FeeShort, err)
		return
	}
	if !c.take(other.token.Index, c.required(other.amount)) {
		c.refuse(rules.FeeShort, "the way to the EVM costs up to %s HYPE or %s %s on Core, but %s and %s would be left",
			c.required(c.gas), c.required(other.amount), other.token.Name, hype, c.spare(other.token.Index))
		return
	}
	if hype.Cmp(c.gas) >= 0 {
		return
	}
	fee := &c.Fees[len(c.Fees)-1]
	fee.Amount, fee.Token = other.amount, other.token.Name
	// No recorded transfer shows a fee in any other token than HYPE or USDC.
	if other.token.Index != network.USDC && c.spare(network.USDC).Cmp(other.inUSDC) < 0 {
		c.Findings.Add(journal.Warning, rules.FeeShort, "%s lacks the HYPE or USDC for the gas; Core is reported to take it in %s then, and if it does not, nothing moves", c.From, other.token.Name)
	}
}
