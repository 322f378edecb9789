package rules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
)

// Chain is another chain, as a destination of USDC.
type Chain struct {
	Key    string // as a user types it
	Name   string
	Domain uint32 // CCTP's number for it
	Form   AddressForm
	// Forwarded is set if Circle lists the chain for its forwarding service, and
	// delivers there from Core.
	Forwarded bool
	// Closed says why USDC cannot be withdrawn to the chain. It is empty if it can.
	Closed string
	// USDC is the token's own address on the chain's mainnet, where we know it.
	USDC    string
	aliases []string
}

// AddressForm is how a chain writes the address that CCTP pays.
type AddressForm int

// The forms.
const (
	EVMAddress    AddressForm = iota // 20 bytes in hex
	SolanaAccount                    // 32 bytes in base58
	WideAddress                      // 32 bytes in hex
)

// The CCTP domains that have rules of their own.
const (
	arbitrumDomain = 3
	solanaDomain   = 5
	bnbDomain      = 17
	starknetDomain = 25
	stellarDomain  = 27
)

const oldCCTP = "Circle lists it for the first version of CCTP, and Core uses the second, so the USDC could leave Core and never arrive"

var chains = []Chain{
	{Key: "ethereum", Name: "Ethereum", Domain: 0, Forwarded: true, USDC: "0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48", aliases: []string{"eth"}},
	{Key: "avalanche", Name: "Avalanche", Domain: 1, Forwarded: true, USDC: "0xB97EF9Ef8734C71904D8002F8b6Bc66Dd9c48a6E", aliases: []string{"avax"}},
	{Key: "optimism", Name: "OP Mainnet", Domain: 2, Forwarded: true, USDC: "0x0b2C639c533813f4Aa9D7837CAf62653d097Ff85", aliases: []string{"op", "opmainnet"}},
	{Key: "arbitrum", Name: "Arbitrum", Domain: arbitrumDomain, Forwarded: true, USDC: "0xaf88d065e77c8cC2239327C5EDb3A432268e5831", aliases: []string{"arb", "arbitrumone"}},
	{Key: "noble", Name: "Noble", Domain: 4, Closed: oldCCTP},
	{Key: "solana", Name: "Solana", Domain: solanaDomain, Form: SolanaAccount, USDC: "EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v", aliases: []string{"sol"}},
	{Key: "base", Name: "Base", Domain: 6, Forwarded: true, USDC: "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913"},
	{Key: "polygon", Name: "Polygon", Domain: 7, Forwarded: true, USDC: "0x3c499c542cEF5E3811e1192ce70d8cC03d5c3359", aliases: []string{"polygonpos"}},
	{Key: "sui", Name: "Sui", Domain: 8, Form: WideAddress, Closed: oldCCTP},
	{Key: "aptos", Name: "Aptos", Domain: 9, Form: WideAddress, Closed: oldCCTP},
	{Key: "unichain", Name: "Unichain", Domain: 10, Forwarded: true},
	{Key: "linea", Name: "Linea", Domain: 11, Forwarded: true},
	{Key: "codex", Name: "Codex", Domain: 12},
	{Key: "sonic", Name: "Sonic", Domain: 13, Forwarded: true},
	{Key: "worldchain", Name: "World Chain", Domain: 14, Forwarded: true},
	{Key: "monad", Name: "Monad", Domain: 15, Forwarded: true},
	{Key: "sei", Name: "Sei", Domain: 16, Forwarded: true},
	{Key: "bnb", Name: "BNB Smart Chain", Domain: bnbDomain, aliases: []string{"bsc", "bnbsmartchain"},
		Closed: "CCTP mints no USDC there, so it would be burned and never arrive"},
	{Key: "xdc", Name: "XDC", Domain: 18},
	{Key: "hyperevm", Name: "HyperEVM", Domain: 19, Forwarded: true, aliases: []string{"evm"},
		Closed: `CCTP starts there, and carries nothing from a chain to itself: use "hlevm bridge to-evm"`},
	{Key: "ink", Name: "Ink", Domain: 21, Forwarded: true},
	{Key: "plume", Name: "Plume", Domain: 22},
	{Key: "starknet", Name: "Starknet", Domain: starknetDomain, Form: WideAddress},
	{Key: "stellar", Name: "Stellar", Domain: stellarDomain, Form: WideAddress,
		Closed: "CCTP takes every recipient there for a contract, so it would be lost for good: send it to the EVM, and on through Stellar's CctpForwarder"},
}

// OpenChains returns the keys of the chains that USDC can be withdrawn to, in alphabetical order.
func OpenChains() (keys []string) {
	for _, c := range chains {
		if c.Closed == "" {
			keys = append(keys, c.Key)
		}
	}
	slices.Sort(keys)
	return keys
}

// FindChain finds a chain by its name, in any letter case. It takes no number, since
// that could be a chain id or a CCTP domain.
func FindChain(spelling string) (Chain, error) {
	key := strings.NewReplacer(" ", "", "-", "", "_", "").Replace(strings.ToLower(spelling))
	at := slices.IndexFunc(chains, func(c Chain) bool { return c.Key == key || slices.Contains(c.aliases, key) })
	if at < 0 {
		return Chain{}, fmt.Errorf("%.20q is not the name of a chain: want one of %s", spelling, strings.Join(OpenChains(), ", "))
	}
	return chains[at], nil
}

// chainAt returns the chain of a CCTP domain. One that we do not know has no name, and
// counts as an EVM chain to which Circle does not deliver.
func chainAt(domain uint32) Chain {
	if at := slices.IndexFunc(chains, func(c Chain) bool { return c.Domain == domain }); at >= 0 {
		return chains[at]
	}
	return Chain{Domain: domain}
}

// DomainName names a CCTP domain together with its chain. A bare number would
// mislead, since the chain ids 1 and 10 are the domains of other chains.
func DomainName(domain uint32) string {
	if name := chainAt(domain).Name; name != "" {
		return fmt.Sprintf("%s (CCTP domain %d)", name, domain)
	}
	return fmt.Sprintf("CCTP domain %d", domain)
}

// isOwnUSDC reports whether a recipient is the chain's USDC token itself.
func (c Chain) isOwnUSDC(recipient common.Hash, text string) bool {
	if c.Form == EVMAddress {
		return c.USDC != "" && common.HexToHash(c.USDC) == recipient
	}
	return c.USDC != "" && c.USDC == text
}
