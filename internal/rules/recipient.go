package rules

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// This file reads, writes and checks a recipient on another chain.

// base58Digits are the digits of a Solana address.
const base58Digits = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"

// ParseRecipient reads a recipient on any chain: 20 or 32 bytes in 0x hex, or 32 in base58.
func ParseRecipient(text string) (common.Hash, hypercore.AddressEncoding, error) {
	switch isHex := strings.HasPrefix(strings.ToLower(text), "0x"); {
	case isHex && len(text) == 2+2*common.HashLength:
		var word common.Hash
		err := word.UnmarshalText([]byte(text))
		if err != nil {
			err = fmt.Errorf("the recipient: %w", err)
		}
		return word, hypercore.Hex, err
	case isHex:
		address, err := network.ParseAddress(text)
		if err != nil {
			err = fmt.Errorf("the recipient: %w", err)
		}
		return common.BytesToHash(address[:]), hypercore.Hex, err
	}
	n, valid := new(big.Int), len(text) <= 44
	for i := 0; valid && i < len(text); i++ {
		digit := strings.IndexByte(base58Digits, text[i])
		valid = digit >= 0
		n.Add(n.Mul(n, big.NewInt(int64(len(base58Digits)))), big.NewInt(int64(digit)))
	}
	// Base58 has no checksum, so its length is all that shows a lost letter.
	if zeros := len(text) - len(strings.TrimLeft(text, "1")); !valid || zeros+len(n.Bytes()) != common.HashLength {
		return common.Hash{}, "", errors.New("the recipient is neither 0x hex of 20 or 32 bytes, nor base58 of 32")
	}
	return common.BigToHash(n), hypercore.Base58, nil
}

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
		n.DivMod(n, big.NewInt(int64(len(base58Digits))), digit)
		recipient = string(base58Digits[digit.Int64()]) + recipient
	}
	return chain, strings.Repeat("1", common.HashLength-len(common.TrimLeftZeroes(d.Recipient[:]))) + recipient
}

// EVMAddress returns the recipient as an address, and whether it has that form.
func (d Data) EVMAddress() (common.Address, bool) {
	address := common.BytesToAddress(d.Recipient[:])
	return address, common.BytesToHash(address[:]) == d.Recipient
}

// lastDomain leaves room for new CCTP domains, which count up from 0.
const lastDomain = 55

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
