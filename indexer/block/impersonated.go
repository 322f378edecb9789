package block

import (
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
)

// impersonatedR is the R of a transaction that a devnet took without a signature. No
// point of the curve has it as its x, so no key can give it, and a real chain refuses it.
var impersonatedR = new(big.Int).SetBytes([]byte("impersonated"))

// Impersonate returns a transaction that names its sender in place of a signature, so
// that its hash and its block commit to the sender. Only a devnet's blocks may hold one.
func Impersonate(tx *types.Transaction, from common.Address, chainID uint64) (*types.Transaction, error) {
	signature := make([]byte, crypto.SignatureLength)
	impersonatedR.FillBytes(signature[:32])
	copy(signature[64-common.AddressLength:64], from[:])
	return tx.WithSignature(signerFor(chainID), signature)
}

// Impersonated returns the sender of a transaction that Impersonate made, and false for any other.
func (tx *Tx) Impersonated() (common.Address, bool) {
	_, r, s := tx.RawSignatureValues()
	if r == nil || r.Cmp(impersonatedR) != 0 || s.BitLen() > 8*common.AddressLength {
		return common.Address{}, false
	}
	return common.BigToAddress(s), true
}
