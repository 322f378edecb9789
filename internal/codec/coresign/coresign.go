// Package coresign computes what is signed in an /exchange request, and recovers the
// signer. HyperCore has two schemes: a user-signed action is EIP-712 typed data, and
// an L1 action is hashed as MessagePack. The package works on the request's JSON, so
// that the signer and the verifier hash exactly what is sent.
package coresign

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/signer/core/apitypes"

	"github.com/hlevm/hlevm/network"
)

// Request is the body of an /exchange request.
type Request struct {
	// Action is raw JSON, because the hash of an L1 action depends on the order of its keys.
	Action       json.RawMessage `json:"action"`
	Signature    Signature       `json:"signature"`
	Nonce        uint64          `json:"nonce"`
	VaultAddress *common.Address `json:"vaultAddress,omitempty"`
	ExpiresAfter *uint64         `json:"expiresAfter,omitempty"`
}

// Signature is an ECDSA signature. Clients differ on whether R and S keep
// their leading zeros.
type Signature struct {
	R string `json:"r"`
	S string `json:"s"`
	V uint8  `json:"v"`
}

// Verified is a request together with its recovered signer.
type Verified struct {
	Request
	Type       string // the action's
	UserSigned bool   // false under the L1 scheme
	// Signer is the address that the signature recovers to. A signature over other content
	// is not an error: it recovers to an unrelated address.
	Signer common.Address
}

// Errors of Recover. The API answers ErrMalformed with HTTP 422, and the others
// with a status of "err".
var (
	ErrMalformed = errors.New("malformed request")
	ErrSignature = errors.New("unable to recover signer")
	ErrNetwork   = errors.New("the action is signed for another network")
	ErrNonce     = errors.New("the action's nonce differs from the request's")
)

// Recover reads a request body and recovers its signer as network n would.
func Recover(n network.Network, body []byte) (Verified, error) {
	var v Verified
	var present struct {
		Nonce *uint64 `json:"nonce"`
	}
	if err := errors.Join(json.Unmarshal(body, &v.Request), json.Unmarshal(body, &present)); err != nil {
		return v, fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	if present.Nonce == nil {
		return v, fmt.Errorf("%w: no nonce", ErrMalformed)
	}
	_, err := v.Signature.bytes()
	if err != nil {
		return v, err
	}
	if v.Type, err = v.actionType(); err != nil {
		return v, err
	}
	v.UserSigned = IsUserSigned(v.Type)
	data, err := v.TypedData(n)
	if err == nil {
		v.Signer, err = v.Signature.Signer(data)
	}
	return v, err
}

// TypedData returns the EIP-712 message that the request's signature must sign.
func (r Request) TypedData(n network.Network) (apitypes.TypedData, error) {
	actionType, err := r.actionType()
	if err != nil {
		return apitypes.TypedData{}, err
	}
	if actionType == MultiSigType {
		return r.outerTypedData(n)
	}
	if layout, ok := userSigned[actionType]; ok {
		return layout.typedData(n, r)
	}
	hash, err := r.ActionHash()
	if err != nil {
		return apitypes.TypedData{}, err
	}
	return agentData(n, hash), nil
}

// ActionHash returns the L1 scheme's hash of the action, its nonce, vault and expiry.
func (r Request) ActionHash() (common.Hash, error) {
	b, err := toMessagePack(r.Action)
	if err != nil {
		return common.Hash{}, fmt.Errorf("%w: action: %w", ErrMalformed, err)
	}
	b = binary.BigEndian.AppendUint64(b, r.Nonce)
	if r.VaultAddress == nil {
		b = append(b, 0)
	} else {
		b = append(append(b, 1), r.VaultAddress[:]...)
	}
	if r.ExpiresAfter != nil {
		b = binary.BigEndian.AppendUint64(append(b, 0), *r.ExpiresAfter)
	}
	return crypto.Keccak256Hash(b), nil
}

func (r Request) actionType() (string, error) {
	var action struct {
		Type string `json:"type"`
	}
	if json.Unmarshal(r.Action, &action) != nil || action.Type == "" {
		return "", fmt.Errorf("%w: no action with a type", ErrMalformed)
	}
	return action.Type, nil
}

// NewSignature converts geth's form: R, S, then a V of 0 or 1.
func NewSignature(sig [65]byte) Signature {
	return Signature{R: common.Hash(sig[:32]).Hex(), S: common.Hash(sig[32:64]).Hex(), V: sig[64] + 27}
}

// Signer returns the address that a signature of a message recovers to.
func (s Signature) Signer(data apitypes.TypedData) (common.Address, error) {
	sig, err := s.bytes()
	if err != nil {
		return common.Address{}, err
	}
	digest, err := hashTyped(data)
	if err != nil {
		return common.Address{}, err
	}
	key, err := crypto.SigToPub(digest[:], sig)
	if err != nil {
		return common.Address{}, ErrSignature
	}
	return crypto.PubkeyToAddress(*key), nil
}

func (s Signature) bytes() ([]byte, error) {
	sig := make([]byte, 65)
	for i, part := range []string{s.R, s.S} {
		digits, prefixed := strings.CutPrefix(part, "0x")
		n, ok := new(big.Int).SetString(digits, 16)
		if !prefixed || !ok || n.Sign() < 0 || n.BitLen() > 256 {
			return nil, fmt.Errorf("%w: the signature needs r and s as 0x hex", ErrMalformed)
		}
		n.FillBytes(sig[32*i : 32*i+32])
	}
	if s.V != 27 && s.V != 28 {
		return nil, ErrSignature
	}
	sig[64] = s.V - 27
	return sig, nil
}
