package evm

import (
	"context"
	"crypto/ecdsa"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strings"

	"github.com/ethereum/go-ethereum/accounts/keystore"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
)

// Signer signs for one account, on the EVM and on HyperCore alike. Implement it
// to keep a key in a KMS or an HSM.
type Signer interface {
	Address() common.Address
	// SignHash returns a secp256k1 signature as geth's crypto.Sign does: R, a
	// low S, and a V of 0 or 1.
	SignHash(ctx context.Context, hash common.Hash) ([65]byte, error)
}

// SignHash has s sign a hash, and checks that the signature is s's own. Both
// chains would take a faulty one for a stranger's.
func SignHash(ctx context.Context, s Signer, hash common.Hash) ([65]byte, error) {
	sig, err := s.SignHash(ctx, hash)
	if err != nil {
		return sig, fmt.Errorf("signing as %s: %w", s.Address(), err)
	}
	lowS := crypto.ValidateSignatureValues(sig[64], new(big.Int).SetBytes(sig[:32]), new(big.Int).SetBytes(sig[32:64]), true)
	key, err := crypto.SigToPub(hash[:], sig[:])
	if !lowS || err != nil || crypto.PubkeyToAddress(*key) != s.Address() {
		return sig, fmt.Errorf("the signer's signature is not %s's (want R, a low S, and a V of 0 or 1)", s.Address())
	}
	return sig, nil
}

// Key is a Signer that holds its private key in memory. It prints as its address.
type Key struct{ private *ecdsa.PrivateKey }

// NewKey returns a signer for a private key.
func NewKey(private *ecdsa.PrivateKey) *Key { return &Key{private} }

// ParseKey reads a private key of 64 hex digits, with or without 0x. Its errors
// never hold the text.
func ParseKey(s string) (*Key, error) {
	s = strings.Trim(s, " \t\r\n\ufeff\"'")
	digits := strings.TrimPrefix(strings.ToLower(s), "0x")
	raw, err := hex.DecodeString(digits)
	switch {
	case len(strings.Fields(s)) >= 12:
		return nil, errors.New("this is a seed phrase, not a private key: derive the key first (cast wallet private-key)")
	case err == nil && len(raw) == common.AddressLength:
		return nil, errors.New("this is an address, not a private key: want 64 hex digits")
	case len(digits) != 64:
		return nil, fmt.Errorf("a private key is 64 hex digits, but this has %d characters", len(digits))
	case err != nil:
		return nil, errors.New("the private key holds a character that is not a hex digit")
	}
	private, err := crypto.ToECDSA(raw)
	if err != nil {
		return nil, errors.New("the private key is outside secp256k1's range")
	}
	return NewKey(private), nil
}

// ErrPassword reports a keystore that its password does not open.
var ErrPassword = errors.New("wrong password")

// Keystore is an encrypted key in the Web3 Secret Storage format, as geth and
// Foundry write it.
type Keystore struct{ data []byte }

// ParseKeystore checks a keystore's form, so that nobody is asked for the
// password of a file that is not one.
func ParseKeystore(data []byte) (Keystore, error) {
	data = []byte(strings.TrimPrefix(string(data), "\ufeff"))
	var file struct {
		Crypto *keystore.CryptoJSON `json:"crypto"`
	}
	// The parser's own error could quote the file, which may be a bare key.
	if json.Unmarshal(data, &file) != nil || file.Crypto == nil {
		return Keystore{}, errors.New(`not a keystore: want the JSON file, with a "crypto" field, that geth or "cast wallet" writes`)
	}
	c := file.Crypto
	for _, f := range []struct{ name, value string }{
		{"cipher", c.Cipher}, {"ciphertext", c.CipherText}, {"cipherparams.iv", c.CipherParams.IV}, {"kdf", c.KDF}, {"mac", c.MAC},
	} {
		if f.value == "" {
			return Keystore{}, fmt.Errorf("the keystore lacks crypto.%s", f.name)
		}
	}
	// A failed allocation cannot be recovered from. geth's strongest setting takes 256 MiB.
	n, _ := c.KDFParams["n"].(float64)
	r, _ := c.KDFParams["r"].(float64)
	p, _ := c.KDFParams["p"].(float64)
	length, _ := c.KDFParams["dklen"].(float64)
	if 128*r*max(n, p) > 2<<30 || length > 1024 {
		return Keystore{}, errors.New("the keystore's crypto.kdfparams ask for over 2 GiB of memory")
	}
	return Keystore{data}, nil
}

// Unlock decrypts the key. A wrong password gives ErrPassword.
func (k Keystore) Unlock(password string) (key *Key, err error) {
	defer func() {
		if recover() != nil { // geth asserts the parameters' types and sizes unchecked
			key, err = nil, errors.New("the keystore's crypto.kdfparams or crypto.cipherparams are malformed")
		}
	}()
	plain, err := keystore.DecryptKey(k.data, password)
	if errors.Is(err, keystore.ErrDecrypt) {
		return nil, ErrPassword
	}
	if err != nil {
		return nil, fmt.Errorf("malformed keystore: %w", err)
	}
	return NewKey(plain.PrivateKey), nil
}

// Address returns the key's account.
func (k Key) Address() common.Address { return crypto.PubkeyToAddress(k.private.PublicKey) }

// SignHash implements Signer.
func (k Key) SignHash(_ context.Context, hash common.Hash) ([65]byte, error) {
	sig, err := crypto.Sign(hash[:], k.private)
	if err != nil {
		return [65]byte{}, err
	}
	return [65]byte(sig), nil
}

// Format prints the address under every verb, so that no log line can hold the key.
func (k Key) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, k.Address().Hex()) }
