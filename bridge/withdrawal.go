package bridge

import (
	"errors"
	"fmt"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// The codes that only a withdrawal can have. Each has a page in docs/findings.
const (
	CodeNoRoute    journal.Code = rules.NoRoute    // the route does not lead from that balance to that chain
	CodeNeedsClaim journal.Code = rules.NeedsClaim // Circle does not deliver on that chain
)

// Exit is where a withdrawal takes USDC.
type Exit struct {
	// Chain is one of Chains, in any letter case.
	Chain string `json:"chain"`
	// Recipient is an address in that chain's form: on Solana a USDC token account in
	// base58, and on Starknet 32 bytes in 0x hex. On an EVM chain the default is the sender.
	Recipient string `json:"recipient"`
	// Route is empty for the one that Hyperliquid uses at present.
	Route hypercore.USDCRoute `json:"route,omitempty"`
}

// Withdrawal is what Hyperliquid's records show of USDC that leaves for another chain.
type Withdrawal struct {
	// Recipient is empty for a withdraw3 that is not in the journal, since Core's ledger does not name it.
	Exit
	// Due is the amount less the route's fee. It is what the other chain should pay,
	// and no proof that it has.
	Due hypercore.Decimal `json:"due"`
	// NeedsClaim is set if Circle is not known to deliver it.
	NeedsClaim bool `json:"needsClaim,omitempty"`
}

// Chains returns the names of the chains that USDC can be withdrawn to.
func Chains() []string { return rules.OpenChains() }

// chain returns the chain of a valid exit.
func (e Exit) chain() rules.Chain {
	chain, _ := rules.FindChain(e.Chain)
	return chain
}

// canonical gives the chain and the recipient one spelling. What is invalid stays as it is.
func (e Exit) canonical(sender common.Address) Exit {
	chain, err := rules.FindChain(e.Chain)
	if err != nil {
		return e
	}
	if e.Chain = chain.Key; e.Recipient == "" && chain.Form == rules.EVMAddress {
		e.Recipient = sender.Hex()
	}
	if _, encoding, err := rules.ParseRecipient(e.Recipient); err == nil && encoding == hypercore.Hex {
		e.Recipient = strings.ToLower(e.Recipient)
	}
	return e
}

// validateExit is the part of Validate that concerns a withdrawal. r is canonical.
func (r Request) validateExit() error {
	switch {
	case r.Way != Withdraw && r.Exit == nil:
		return nil
	case r.Way != Withdraw:
		return errors.New("only a withdrawal goes to another chain")
	case r.Exit == nil:
		return errors.New("a withdrawal needs an Exit, which names the chain")
	case !rules.ViaCCTP(r.Token):
		return fmt.Errorf("only USDC can be withdrawn to another chain, and not %s", r.Token.Name)
	case r.To != nil || r.SpotSend:
		return errors.New("a withdrawal has its recipient in its Exit, and does not go by spotSend")
	case r.Exit.Route != "" && r.Exit.Route != hypercore.RouteCCTP && r.Exit.Route != hypercore.RouteBridge:
		return fmt.Errorf("%.20q is no route: want cctp or bridge", r.Exit.Route)
	}
	chain, err := rules.FindChain(r.Exit.Chain)
	if err != nil || chain.Closed != "" { // the plan says why the chain is closed, whoever the recipient is
		return err
	}
	text := r.Exit.Recipient
	if chain.Form == rules.EVMAddress {
		if _, err := network.ParseAddress(text); err != nil {
			return fmt.Errorf("the recipient on %s: %w", chain.Name, err)
		}
		return nil
	}
	switch _, encoding, err := rules.ParseRecipient(text); {
	case chain.Form == rules.SolanaAccount && (err != nil || encoding != hypercore.Base58):
		return errors.New(`the recipient on Solana must be a USDC token account, 32 bytes in base58 ("spl-token address" prints a wallet's)`)
	case chain.Form == rules.WideAddress && (err != nil || len(text) != 2+2*common.HashLength):
		return fmt.Errorf("the recipient on %s must be 0x and 64 hex digits, with any leading zeros", chain.Name)
	}
	return nil
}

// summary describes a withdrawal in one line.
func (e Exit) summary(amount hypercore.Amount) string {
	if e.Recipient == "" {
		return fmt.Sprintf("Withdraw %s USDC to %s", amount, e.chain().Name)
	}
	return fmt.Sprintf("Withdraw %s USDC to %.66s on %s", amount, e.shownRecipient(), e.chain().Name)
}

// shownRecipient returns the recipient, with its checksum if it has one.
func (e Exit) shownRecipient() string {
	if common.IsHexAddress(e.Recipient) {
		return common.HexToAddress(e.Recipient).Hex()
	}
	return e.Recipient
}

// byBridge reports whether the order is a withdraw3.
func (o order) byBridge() bool { return o.Route == hypercore.RouteBridge }

// data returns what goes to the linked contract with the tokens, or nil. The deposit
// wallet takes an empty payload as a request that Circle deliver them.
func (o order) data() *Data {
	if o.Route != hypercore.RouteCCTP {
		return o.Data
	}
	return &Data{Recipient: o.Exit.Recipient, Chain: new(o.Exit.chain().Domain), GasLimit: rules.PayoutGas}
}

// withdrawal returns what the order is to pay on the other chain, or nil if it is no withdrawal.
func (o order) withdrawal() *Withdrawal {
	if o.Way != Withdraw {
		return nil
	}
	return &Withdrawal{
		Exit: Exit{Chain: o.Exit.Chain, Recipient: o.Exit.shownRecipient(), Route: o.Route}, Due: o.Arrives,
		NeedsClaim: o.Route == hypercore.RouteCCTP && !o.Exit.chain().Forwarded,
	}
}
