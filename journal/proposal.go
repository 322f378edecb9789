package journal

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/coresign"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// The codes of a proposal.
const (
	CodeBadProposal      Code = "bad-proposal"       // the file is damaged or edited, or is for something else
	CodeTooFewSignatures Code = "too-few-signatures" // the proposal lacks signatures
	CodeExpired          Code = "expired"            // what was signed can no longer be sent
	CodeSubmitted        Code = "submitted"          // the proposal has been sent already
	CodeOriginalKey      Code = rules.OriginalKey    // a warning: the tokens leave the signers' control
)

// Proposal is an operation that is paused before it is signed, so that it can travel
// as a file to keys that are elsewhere: to the signers of a multi-sig account, or to an
// account's own cold key. It holds one Core action, or one or two transactions.
//
// Each package that sends has a Propose, which makes one, and a Submit, which checks
// it again and sends it. No method of a Proposal makes a request to a chain, and every
// signature in it has been verified. A Proposal belongs to one goroutine.
type Proposal struct {
	content    proposalContent
	net        network.Network
	signatures []proposalSignature
}

// Signers are those who sign a proposal for a multi-sig account. The list and the
// threshold are the account's when it was proposed, and Submit reads them again.
type Signers struct {
	// Leader submits the proposal. It is one of the signers, or an API wallet of one.
	Leader    common.Address   `json:"leader"`
	Accounts  []common.Address `json:"signers"`
	Threshold int              `json:"threshold"`
}

// TokenHint is the token that the proposer says a proposal is about. It is not signed.
type TokenHint struct {
	Name string `json:"name"`
	// Decimals are those of the side on which the signed amount is a plain integer.
	Decimals int `json:"decimals"`
}

// ID is a hash of what is signed. Copies of a proposal share it, so signers can read it
// to each other to be sure that they have the same one.
func (p *Proposal) ID() string {
	return fmt.Sprintf("%x", hashJSON(p.content.signedFields).Bytes()[:16])
}

// Network returns the network that the proposal is for, with its default endpoints.
func (p *Proposal) Network() network.Network { return p.net }

// Account returns the account that acts.
func (p *Proposal) Account() common.Address { return p.content.Account }

// Kind returns the kind of the operation, which says whose Submit takes the proposal.
func (p *Proposal) Kind() string { return p.content.Kind }

// Key returns the idempotency key that the proposal was made with, if any.
func (p *Proposal) Key() string { return p.content.Key }

// Allowed returns the codes of the refusals that the proposer overrode.
func (p *Proposal) Allowed() []Code { return slices.Clone(p.content.Allowed) }

// Token returns the token that the proposer named, or a zero hint. It is not signed.
func (p *Proposal) Token() TokenHint { return p.content.Token }

// MultiSig returns the account's signers, or nil if its own key signs.
func (p *Proposal) MultiSig() *Signers {
	c := p.content
	if c.Leader == (common.Address{}) {
		return nil
	}
	return &Signers{c.Leader, slices.Clone(c.Signers), c.Threshold}
}

// Action returns the Core action and its envelope. It returns false for a proposal of transactions.
func (p *Proposal) Action() (hypercore.RawAction, hypercore.Envelope, bool) {
	c := p.content
	return c.Action, hypercore.Envelope{Nonce: c.Nonce, Vault: c.Vault, SignatureChainID: c.SignatureChainID}, len(c.Transactions) == 0
}

// Transactions returns the unsigned transactions, in their order.
func (p *Proposal) Transactions() (all []*types.Transaction) {
	for _, t := range p.content.Transactions {
		all = append(all, types.NewTx(&types.DynamicFeeTx{
			ChainID: new(big.Int).SetUint64(p.net.ChainID), Nonce: t.Nonce, GasFeeCap: t.FeeCap.Big(), Gas: t.Gas, To: t.To, Value: t.Value.Big(), Data: t.Data,
		}))
	}
	return all
}

// Expires returns the time until which a Core action can be submitted. It is zero for
// transactions, which hold until the account uses their nonce.
func (p *Proposal) Expires() time.Time {
	if len(p.content.Transactions) > 0 {
		return time.Time{}
	}
	return p.content.Nonce.Time().Add(oldestNonce).UTC()
}

// SignedBy returns those who have signed, in the order in which they did.
func (p *Proposal) SignedBy() []common.Address {
	signers := []common.Address{}
	for _, s := range p.signatures {
		if !slices.Contains(signers, s.Signer) {
			signers = append(signers, s.Signer)
		}
	}
	return signers
}

// Missing returns how many more must sign, by the threshold that the proposal was made with.
func (p *Proposal) Missing() int { return max(0, max(1, p.content.Threshold)-len(p.SignedBy())) }

// CanSign returns a *RefusedError unless the proposal takes a signature from an address
// now, by this machine's clock.
func (p *Proposal) CanSign(signer common.Address) error {
	if slices.Contains(p.SignedBy(), signer) {
		return refuse(Fatal, CodeWrongSigner, "%s has signed this proposal already, and counts once", signer)
	}
	if err := p.authorizes(signer); err != nil {
		return refuse(Fatal, CodeWrongSigner, "%v", err)
	}
	return p.checkWindow(time.Now(), "this machine's clock")
}

func (p *Proposal) authorizes(signer common.Address) error {
	switch m := p.MultiSig(); {
	case m == nil && signer != p.Account():
		return fmt.Errorf("only the key of %s can sign this proposal, and not that of %s", p.Account(), signer)
	case m != nil && !slices.Contains(m.Accounts, signer):
		return fmt.Errorf("%s is not an authorised signer of %s, whose signers are %s", signer, p.Account(), listed(m.Accounts))
	}
	return nil
}

// Core takes a nonce from 1 day before the time that it stands for until 2 days after.
const (
	nonceAhead = 24 * time.Hour
	nonceLife  = 48 * time.Hour
)

// checkWindow refuses a Core action whose nonce Core would not take at a time.
func (p *Proposal) checkWindow(now time.Time, clock string) error {
	made, stamp := p.content.Nonce.Time(), func(t time.Time) string { return t.UTC().Format(time.DateTime) + " UTC" }
	switch {
	case p.Expires().IsZero():
	case now.After(p.Expires()):
		return refuse(Fatal, CodeExpired, "the proposal expired at %s, and by %s it is %s: Core refuses every copy of it from %s on, so propose again after that",
			stamp(p.Expires()), clock, stamp(now), stamp(made.Add(nonceLife)))
	case made.After(now.Add(nonceAhead)):
		return refuse(Fatal, CodeBadProposal, "the proposal's nonce stands for %s, which is over a day ahead of %s (%s): check the clocks, and propose again", stamp(made), clock, stamp(now))
	}
	return nil
}

// Sign adds a signer's signature, or one for each transaction. If CanSign refuses, or
// the signer fails, the error is a *RefusedError and the proposal is as it was.
func (p *Proposal) Sign(ctx context.Context, signer evm.Signer) error {
	if missing(signer) {
		return ErrNeedsKey
	}
	if err := p.CanSign(signer.Address()); err != nil {
		return err
	}
	var added []proposalSignature
	for i, nonce := range p.nonces() {
		signature, _, err := p.signPart(ctx, i, signer)
		if err != nil {
			return asRefusal(err)
		}
		added = append(added, proposalSignature{signer.Address(), nonce, signature})
	}
	p.signatures = append(p.signatures, added...)
	return nil
}

// Merge adds the signatures of another copy of the proposal. A signer who is in both counts once.
func (p *Proposal) Merge(other *Proposal) error {
	switch {
	case other.ID() != p.ID():
		return refuse(Fatal, CodeBadProposal, "proposals %s and %s are not copies of one another, so their signatures do not add up", p.ID(), other.ID())
	case hashJSON(other.content) != hashJSON(p.content):
		return refuse(Fatal, CodeBadProposal, "the copies of proposal %s differ in more than their signatures, so one of them was edited", p.ID())
	}
	signed := p.SignedBy()
	for _, s := range other.signatures {
		if !slices.Contains(signed, s.Signer) {
			p.signatures = append(p.signatures, s)
		}
	}
	return nil
}

// nonces returns the nonce of each part that is signed: the action, or each transaction.
func (p *Proposal) nonces() (nonces []uint64) {
	if len(p.content.Transactions) == 0 {
		return []uint64{uint64(p.content.Nonce)}
	}
	for _, t := range p.content.Transactions {
		nonces = append(nonces, t.Nonce)
	}
	return nonces
}

func (p *Proposal) multiSigRequest() hypercore.MultiSigRequest {
	action, envelope, _ := p.Action()
	return hypercore.MultiSigRequest{Account: p.Account(), Leader: p.content.Leader, Action: action, Envelope: envelope}
}

// signPart has a signer sign one part. For an account's own key, it also returns the
// bytes to send.
func (p *Proposal) signPart(ctx context.Context, part int, signer evm.Signer) (signature hypercore.Signature, payload []byte, err error) {
	action, envelope, isAction := p.Action()
	switch {
	case p.MultiSig() != nil:
		signature, err = p.multiSigRequest().Sign(ctx, p.net, signer)
		return signature, nil, err
	case isAction:
		var request coresign.Request
		if payload, err = hypercore.Sign(ctx, p.net, signer, action, envelope); err == nil {
			err = json.Unmarshal(payload, &request)
		}
		s := request.Signature
		return joinSignature(common.HexToHash(s.R), common.HexToHash(s.S), s.V), payload, err
	}
	tx, err := evm.SignTx(ctx, signer, p.Transactions()[part])
	if err != nil {
		return signature, nil, err
	}
	v, r, s := tx.RawSignatureValues()
	payload, err = tx.MarshalBinary()
	return joinSignature(common.BigToHash(r), common.BigToHash(s), byte(v.Uint64())+27), payload, err
}

func joinSignature(r, s common.Hash, v byte) hypercore.Signature {
	return hypercore.Signature(slices.Concat(r[:], s[:], []byte{v}))
}

// ownKeyPayload returns the bytes of one part, with the signature of the account's own key.
func (p *Proposal) ownKeyPayload(ctx context.Context, part int) ([]byte, error) {
	at := slices.IndexFunc(p.signatures, func(s proposalSignature) bool { return s.Nonce == p.nonces()[part] })
	if at < 0 {
		return nil, errors.New("the proposal is not signed")
	}
	_, payload, err := p.signPart(ctx, part, p.signatures[at])
	return payload, err
}

// proposalSignature is one signer's signature of one part. It is also an evm.Signer that
// gives that signature for any hash, so that signing with it verifies it.
type proposalSignature struct {
	Signer    common.Address      `json:"signer"`
	Nonce     uint64              `json:"nonce"`
	Signature hypercore.Signature `json:"signature"`
}

func (s proposalSignature) Address() common.Address { return s.Signer }

func (s proposalSignature) SignHash(context.Context, common.Hash) ([65]byte, error) {
	return s.Signature, nil
}

func listed(addresses []common.Address) string {
	texts := make([]string, len(addresses))
	for i, a := range addresses {
		texts[i] = a.Hex()
	}
	return strings.Join(texts, ", ")
}
