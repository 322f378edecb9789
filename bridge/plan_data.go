package bridge

import (
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
)

const solanaDomain = 5

// wideDomains are the CCTP domains whose addresses fill 32 bytes.
var wideDomains = map[uint32]string{solanaDomain: "Solana", 8: "Sui", 9: "Aptos", 25: "Starknet", 27: "Stellar"}

// checkDataRecipient checks that somebody could move the tokens on from where a
// sendToEvmWithData asks for them to go.
func (p *planner) checkDataRecipient(viaCCTP bool) {
	text, domain := p.Data.Recipient, *p.Data.Chain
	recipient, encoding, _ := p.Data.recipient() // the request is valid
	address := common.BytesToAddress(recipient[:])
	isAddress := common.BytesToHash(address[:]) == recipient
	_, isSystem := p.net.SystemToken(address)
	switch chain, wide := wideDomains[domain]; {
	case isAddress && (isSystem || p.keyless(address)):
		p.refuse(CodeBadDestination, "nobody has a key for the recipient %s", text)
	case !viaCCTP:
	case wide && isAddress:
		p.refuse(CodeBadDestination, "CCTP domain %d is %s, where nobody has a key for the EVM address %s", domain, chain, text)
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
