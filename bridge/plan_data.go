package bridge

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
)

const (
	solanaDomain = 5
	// lastDomain leaves room for new CCTP domains, which count up from 0.
	lastDomain = 55
)

var (
	// wideDomains are the CCTP domains whose addresses fill 32 bytes.
	wideDomains = []uint32{solanaDomain, 8, 9, 25, 27}
	domainNames = map[uint32]string{
		0: "Ethereum", 1: "Avalanche", 2: "OP Mainnet", 3: "Arbitrum", 4: "Noble", 5: "Solana", 6: "Base", 7: "Polygon", 8: "Sui",
		9: "Aptos", 10: "Unichain", 11: "Linea", 13: "Sonic", 14: "World Chain", 15: "Monad", 16: "Sei", 25: "Starknet", 27: "Stellar",
	}
)

// domainName names the chain too, since the chain ids 1 and 10 are the domains of others.
func domainName(domain uint32) string {
	if name, ok := domainNames[domain]; ok {
		return fmt.Sprintf("%s (CCTP domain %d)", name, domain)
	}
	return fmt.Sprintf("CCTP domain %d", domain)
}

// checkDataRecipient checks that somebody could move the tokens on from where a
// sendToEvmWithData asks for them to go.
func (p *planner) checkDataRecipient(viaCCTP bool) {
	text, domain := p.Data.Recipient, *p.Data.Chain
	recipient, encoding, _ := p.Data.recipient() // the request is valid
	address := common.BytesToAddress(recipient[:])
	isAddress := common.BytesToHash(address[:]) == recipient
	_, isSystem := p.net.SystemToken(address)
	switch wide := slices.Contains(wideDomains, domain); {
	case isAddress && (isSystem || p.keyless(address)):
		p.refuse(CodeBadDestination, "nobody has a key for the recipient %s", text)
	case !viaCCTP:
	case domain > lastDomain:
		p.refuse(CodeBadDestination, "%d looks like a chain id, but USDC takes a CCTP domain, such as 0 for Ethereum, 3 for Arbitrum or 6 for Base", domain)
	case wide && isAddress:
		p.refuse(CodeBadDestination, "on %s, nobody has a key for the EVM address %s", domainName(domain), text)
	case domain != solanaDomain && encoding == hypercore.Base58:
		p.refuse(CodeBadDestination, "%s is a base58 address, but CCTP domain %d is not Solana's, %d", text, domain, solanaDomain)
	case !wide && !isAddress:
		p.refuse(CodeBadDestination, "%s is no EVM address, and on an EVM chain CCTP would pay its last 20 bytes, %s", text, address)
	case domain == solanaDomain && isEd25519Key(recipient):
		p.refuse(CodeBadDestination, `%s looks like a Solana wallet, but CCTP can pay only a USDC token account: give the wallet's ("spl-token address" prints it)`, text)
	}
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
