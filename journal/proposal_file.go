package journal

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/coresign"
	"github.com/hlevm/hlevm/internal/codec/userfile"
	"github.com/hlevm/hlevm/network"
)

// MaxProposalSize is the most bytes that a proposal's file may have.
const MaxProposalSize = 8 << 20

const (
	proposalFormat  = "hlevm-proposal"
	proposalVersion = 1

	maxProposalSigners = 10
	// A deposit of USDC takes two transactions, and nothing else takes more than one.
	maxProposalTransactions = 2
)

// proposalFile is the file, as docs/multisig.md describes it. The checksum is made from
// these structs, so any change to their fields or their order needs a new version.
type proposalFile struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	proposalContent
	Checksum   common.Hash         `json:"checksum"`
	Signatures []proposalSignature `json:"signatures"`
}

// proposalContent is all that the checksum covers.
type proposalContent struct {
	Description string `json:"description"`
	signedFields
	Chain     string           `json:"devnetRun,omitempty"` // Sender.Chain
	Signers   []common.Address `json:"signers,omitempty"`
	Threshold int              `json:"threshold,omitempty"`
	Kind      string           `json:"kind"`
	Request   json.RawMessage  `json:"request,omitempty"`
	Key       string           `json:"id,omitempty"`
	Allowed   []Code           `json:"allowed,omitempty"`
	Token     TokenHint        `json:"token,omitzero"`
}

// signedFields are the fields that go into a signature.
type signedFields struct {
	Network string         `json:"network"`
	Account common.Address `json:"account"`
	Leader  common.Address `json:"leader,omitzero"`

	Action           hypercore.RawAction `json:"action,omitzero"`
	Nonce            hypercore.Nonce     `json:"nonce,omitzero"`
	Vault            common.Address      `json:"vaultAddress,omitzero"`
	SignatureChainID uint64              `json:"signatureChainId,omitzero"`

	Transactions []proposedTx `json:"transactions,omitempty"`
}

// proposedTx is an EIP-1559 transaction with no tip.
type proposedTx struct {
	Nonce  uint64           `json:"nonce"`
	To     *common.Address  `json:"to"`
	Value  hypercore.EVMWei `json:"value"`
	Gas    uint64           `json:"gas"`
	FeeCap hypercore.EVMWei `json:"maxFeePerGas"`
	Data   hexutil.Bytes    `json:"data"`
}

func hashJSON[T proposalContent | signedFields](fields T) common.Hash {
	data, _ := json.Marshal(fields) // every field has been encoded or decoded before
	return crypto.Keccak256Hash(data)
}

// sortedJSON encodes a value with the keys of its objects sorted, so that the checksum
// does not depend on their order.
func sortedJSON(value any) (json.RawMessage, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	var generic any
	if err := decoder.Decode(&generic); err != nil {
		return nil, err
	}
	return json.Marshal(generic)
}

// Encode returns the proposal's file.
func (p *Proposal) Encode() []byte {
	file := proposalFile{proposalFormat, proposalVersion, p.content, hashJSON(p.content), append([]proposalSignature{}, p.signatures...)}
	data, _ := json.MarshalIndent(file, "", "  ") // as in hashJSON
	return append(data, '\n')
}

// ParseProposal reads a proposal's file, and verifies its checksum and its signatures.
// The file's encoding, line endings and white space may have changed. Any error is a
// *RefusedError.
func ParseProposal(data []byte) (*Proposal, error) {
	file, err := decodeProposal(data)
	var p *Proposal
	if err == nil {
		p, err = newProposal(file.proposalContent)
	}
	if err != nil {
		return nil, refuse(Fatal, CodeBadProposal, "%v", err)
	}
	if err := p.takeSignatures(file.Signatures); err != nil {
		return nil, err
	}
	return p, nil
}

func decodeProposal(data []byte) (file proposalFile, err error) {
	const remedy = "get a new copy from whoever proposed it"
	if len(data) > MaxProposalSize {
		return file, fmt.Errorf("a proposal may have %d bytes, and this has %d", MaxProposalSize, len(data))
	}
	data = userfile.Text(data)
	// The head is read first, so that a newer file is not taken for a damaged one.
	var head struct {
		Format  string `json:"format"`
		Version int    `json:"version"`
	}
	switch err := json.Unmarshal(data, &head); {
	case len(bytes.TrimSpace(data)) == 0:
		return file, errors.New("the proposal is empty: " + remedy)
	case !errors.As(err, new(*json.SyntaxError)) && head.Format != proposalFormat:
		return file, fmt.Errorf(`this is not a proposal: it lacks "format": %q`, proposalFormat)
	case head.Version > proposalVersion:
		return file, fmt.Errorf("the proposal's format is version %d, and this hlevm reads up to %d: upgrade hlevm", head.Version, proposalVersion)
	}
	// This refuses a repeated key, of which a person would read one value and we the other.
	if _, err := coresign.ParseObject(data); err != nil {
		return file, fmt.Errorf("the proposal is cut short or damaged (%w): %s", err, remedy)
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err = decoder.Decode(&file); err == nil && file.Request != nil {
		file.Request, err = sortedJSON(file.Request)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fmt.Errorf("%s has the wrong type or size", wrong.Field[strings.LastIndex(wrong.Field, ".")+1:])
	}
	switch {
	case err != nil:
		return file, fmt.Errorf("the proposal was edited or damaged (%.200s): %s", strings.TrimPrefix(err.Error(), "json: "), remedy)
	case file.Version != proposalVersion || file.Checksum != hashJSON(file.proposalContent):
		return file, errors.New("the proposal does not match its checksum, so it was edited, or a tool has reordered its action's keys: " + remedy + ". To change it, propose again")
	}
	return file, nil
}

// newProposal returns a proposal with no signatures, if its content makes sense.
func newProposal(c proposalContent) (*Proposal, error) {
	net, err := network.ByName(c.Network)
	if err != nil {
		return nil, fmt.Errorf("the proposal is for the unknown network %.40q", c.Network)
	}
	p := &Proposal{content: c, net: net}
	if err := p.validate(); err != nil {
		return nil, fmt.Errorf("the proposal makes no sense: %w", err)
	}
	return p, nil
}

func (p *Proposal) validate() error {
	c, none := p.content, common.Address{}
	const longestToken, mostDecimals = 32, 77
	switch hasAction := c.Action != (hypercore.RawAction{}); {
	case c.Account == none || c.Kind == "":
		return errors.New("it needs an account and a kind")
	case hasAction == (len(c.Transactions) > 0) || len(c.Transactions) > maxProposalTransactions:
		return errors.New("it needs either an action, or one or two transactions")
	case hasAction && (c.Nonce == 0 || c.Nonce >= 1<<53 || c.SignatureChainID >= 1<<53):
		return errors.New("its nonce or its chain id is out of range")
	case !hasAction && (c.Leader != none || c.Nonce != 0 || c.Vault != none || c.SignatureChainID != 0):
		return errors.New("transactions take none of an action's fields")
	case c.Leader == none && (len(c.Signers) > 0 || c.Threshold != 0):
		return errors.New("it has signers, and no leader")
	case c.Leader != none && (c.Threshold < 1 || c.Threshold > len(c.Signers) || len(c.Signers) > maxProposalSigners):
		return fmt.Errorf("it has %d signers and a threshold of %d", len(c.Signers), c.Threshold)
	case len(c.Token.Name) > longestToken || c.Token.Decimals < 0 || c.Token.Decimals > mostDecimals:
		return errors.New("its token's name or decimals are out of range")
	}
	for i, t := range c.Transactions {
		if t.Nonce != c.Transactions[0].Nonce+uint64(i) || t.Nonce > math.MaxInt64 || t.Gas == 0 || t.Gas > network.BigBlockGas {
			return fmt.Errorf("the nonce or the gas of transaction %d is out of range", i+1)
		}
	}
	// Signing with no signature shows a field of the wrong type before anybody is asked.
	if _, _, err := p.signPart(context.Background(), 0, proposalSignature{}); !isSignerError(err) {
		return err
	}
	return nil
}

// takeSignatures verifies a file's signatures, and gives them to the proposal.
func (p *Proposal) takeSignatures(signatures []proposalSignature) error {
	nonces := p.nonces()
	if len(signatures) > maxProposalSigners+1 { // one more lets a signer who is there twice be named
		return refuse(Fatal, CodeBadProposal, "the proposal has %d signatures, and an account has at most %d signers", len(signatures), maxProposalSigners)
	}
	for i, s := range signatures {
		part := slices.Index(nonces, s.Nonce)
		var verified hypercore.Signature
		if part >= 0 {
			verified, _, _ = p.signPart(context.Background(), part, s) // a failure leaves another signature than s
		}
		if verified != s.Signature || s.Signature[64] < 27 {
			return refuse(Fatal, CodeBadProposal, "signature %d is not that of %s for this proposal, so one of the two was edited: get a new copy", i+1, s.Signer)
		}
		if err := p.authorizes(s.Signer); err != nil {
			return refuse(Fatal, CodeWrongSigner, "%v: remove signature %d from the file", err, i+1)
		}
		if slices.ContainsFunc(signatures[:i], func(e proposalSignature) bool { return e.Signer == s.Signer && e.Nonce == s.Nonce }) {
			return refuse(Fatal, CodeWrongSigner, "%s has signed twice, and counts once: remove signature %d from the file", s.Signer, i+1)
		}
	}
	if len(signatures)%len(nonces) != 0 {
		return refuse(Fatal, CodeBadProposal, "only one of the proposal's two transactions is signed, so it was edited: get a new copy")
	}
	p.signatures = signatures
	return nil
}
