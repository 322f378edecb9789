package rules

import (
	"bytes"
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// lastDomain leaves room for new CCTP domains, which count up from 0.
const lastDomain = 55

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

// Base58Digits are the digits of a Solana address.
const Base58Digits = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"

// Abroad returns the name of the CCTP domain's chain, and the recipient as that chain writes it.
func (d Data) Abroad() (chain, recipient string) {
	c := chainAt(d.Chain)
	chain = cmp.Or(c.Name, DomainName(d.Chain))
	if address, isAddress := d.EVMAddress(); isAddress && c.Form == EVMAddress {
		return chain, address.Hex()
	}
	if c.Form != SolanaAccount {
		return chain, d.Recipient.Hex()
	}
	for n, digit := d.Recipient.Big(), new(big.Int); n.Sign() > 0; {
		n.DivMod(n, big.NewInt(int64(len(Base58Digits))), digit)
		recipient = string(Base58Digits[digit.Int64()]) + recipient
	}
	return chain, strings.Repeat("1", common.HashLength-len(common.TrimLeftZeroes(d.Recipient[:]))) + recipient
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

// EVMAddress returns the recipient as an address, and whether it has that form.
func (d Data) EVMAddress() (common.Address, bool) {
	address := common.BytesToAddress(d.Recipient[:])
	return address, common.BytesToHash(address[:]) == d.Recipient
}

// Reachable checks that somebody could move the tokens on from the data's recipient.
func (d Data) Reachable(net network.Network, token hypercore.Token) *Breach {
	address, isAddress := d.EVMAddress()
	_, isSystem := net.SystemToken(address)
	chain := chainAt(d.Chain)
	switch wide := chain.Form != EVMAddress; {
	case isAddress && (isSystem || Keyless(net, token, address)):
		return breach(BadDestination, "nobody has a key for the recipient %s", d.Text)
	case !ViaCCTP(token):
	case d.Chain > lastDomain:
		return breach(BadDestination, "%d looks like a chain id, but USDC takes a CCTP domain, such as 0 for Ethereum, 3 for Arbitrum or 6 for Base", d.Chain)
	case chain.isOwnUSDC(d.Recipient, d.Text):
		return breach(BadDestination, "%s is the USDC token itself on %s, and no account", d.Text, chain.Name)
	case d.Chain == starknetDomain && d.Recipient.Big().BitLen() > 251:
		return breach(BadDestination, "%s is no address on Starknet, where all are below 2^251", d.Text)
	case wide && isAddress:
		return breach(BadDestination, "on %s, nobody has a key for the EVM address %s", DomainName(d.Chain), d.Text)
	case d.Chain != solanaDomain && d.Encoding == hypercore.Base58:
		return breach(BadDestination, "%s is a base58 address, but CCTP domain %d is not Solana's, %d", d.Text, d.Chain, solanaDomain)
	case !wide && !isAddress:
		return breach(BadDestination, "%s is no EVM address, and on an EVM chain CCTP would pay its last 20 bytes, %s", d.Text, address)
	case d.Chain == solanaDomain && isEd25519Key(d.Recipient):
		return breach(BadDestination, `%s looks like a Solana wallet, but CCTP can pay only a USDC token account: give the wallet's ("spl-token address" prints it)`, d.Text)
	}
	return nil
}

// isEd25519Key reports whether the bytes are a point on the curve. A Solana
// wallet's address is one, and an associated token account's never is.
func isEd25519Key(key common.Hash) bool {
	slices.Reverse(key[:])
	key[0] &= 0x7f // the sign of x
	prime := new(big.Int).Sub(new(big.Int).Lsh(common.Big1, 255), big.NewInt(19))
	yy := new(big.Int).Mul(key.Big(), key.Big())
	// x² = 121666(y²−1) / (121666−121665y²) must be a square, and so must their product.
	u := new(big.Int).Mul(big.NewInt(121666), new(big.Int).Sub(yy, common.Big1))
	v := new(big.Int).Sub(big.NewInt(121666), new(big.Int).Mul(big.NewInt(121665), yy))
	return big.Jacobi(u.Mod(u.Mul(u, v), prime), prime) >= 0
}
