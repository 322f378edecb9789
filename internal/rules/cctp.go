package rules

import (
	"bytes"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/hypercore"
)

// Data is what a sendToEvmWithData passes to the linked contract.
type Data struct {
	Recipient common.Hash
	// Text is the recipient as the action spells it, in Encoding.
	Text     string
	Encoding hypercore.AddressEncoding
	Chain    uint32 // for USDC, a CCTP domain
	GasLimit uint64
	Payload  []byte
}

// ViaCCTP reports whether a token leaves Hyperliquid when it is sent with data.
func ViaCCTP(token hypercore.Token) bool {
	return token.Link != nil && token.Link.Kind == hypercore.LinkDepositWallet
}

// CCTPRoute returns the chain and the payload of a payout that takes USDC on through CCTP.
// input is that of the payout's system transaction.
func CCTPRoute(token hypercore.Token, input []byte) (route Data, ok bool) {
	if !ViaCCTP(token) {
		return route, false
	}
	return ReadData(input)
}

// ReadData returns the recipient, the chain and the payload in the input of a payout with data.
func ReadData(input []byte) (d Data, ok bool) {
	packed, withData := bytes.CutPrefix(input, withDataCall)
	if !withData {
		return d, false
	}
	args, err := abi.CoreReceiver().Methods["coreReceiveWithData"].Inputs.Unpack(packed)
	if err != nil {
		return d, false
	}
	d.Recipient, _ = args[1].([common.HashLength]byte)
	d.Chain, ok = args[2].(uint32)
	d.Payload, _ = args[5].([]byte)
	return d, ok
}

// Forwarded reports whether the deposit wallet asks Circle to deliver USDC on the
// other chain, for a fee. It does unless the payload asks for something else.
func (d Data) Forwarded() bool {
	return len(d.Payload) == 0 || bytes.HasPrefix(d.Payload, common.RightPadBytes([]byte("cctp-forward"), 24))
}

// Claim says why somebody must, or may have to, claim USDC on the other chain. It
// returns "" if Circle delivers it, or if it is lost.
func (d Data) Claim() string {
	const how = "fetch Circle's attestation and submit it there"
	switch {
	case d.Chain == stellarDomain, d.Chain == bnbDomain:
	case d.Chain == solanaDomain:
		return "Circle does not deliver from Core to Solana, so somebody must claim it: " + how
	case !d.Forwarded():
		return "with this data Circle does not deliver it, so somebody must claim it on that chain: " + how
	case !chainAt(d.Chain).Forwarded:
		return "Circle is not known to deliver on that chain, so somebody may have to claim it: " + how
	}
	return ""
}

// Lost checks for a chain on which USDC from Core is lost, whoever the recipient is.
// Stellar needs a destination caller and a layout of data that the deposit wallet never gives.
func (d Data) Lost(token hypercore.Token) *Breach {
	if ViaCCTP(token) && d.Chain == bnbDomain {
		return breach(BadDestination, "USDC cannot go to %s, since %s", DomainName(d.Chain), chainAt(d.Chain).Closed)
	}
	if !ViaCCTP(token) || d.Chain != stellarDomain {
		return nil
	}
	return breach(BadDestination, "USDC that goes from Core to %s is lost for good, since CCTP takes every recipient there for a contract; the only safe way is to the EVM, and on through Stellar's CctpForwarder", DomainName(d.Chain))
}
