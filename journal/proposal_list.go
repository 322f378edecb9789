package journal

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/coresign"
	"github.com/hlevm/hlevm/internal/codec/userfile"
)

// MaxProposals is the most proposals that one file may hold.
const MaxProposals = 1000

const listFormat = "hlevm-proposal-list"

// Proposals is what one file holds: a proposal, or several of one account that are signed
// and submitted together, in their order. Neither chain has one signature for several
// payments, so each has its own. All have the same signers, and a signer signs all of them
// or none.
type Proposals []*Proposal

// listFile is the file of two or more proposals.
type listFile struct {
	Format    string            `json:"format"`
	Version   int               `json:"version"`
	ID        string            `json:"list"`
	Proposals []json.RawMessage `json:"proposals"`
}

// ID is a hash of the proposals' IDs in their order. For a single proposal it is that one's
// own ID.
func (ps Proposals) ID() string {
	if len(ps) == 1 {
		return ps[0].ID()
	}
	var ids []byte
	for _, p := range ps {
		ids = append(ids, p.ID()...)
	}
	return fmt.Sprintf("%x", crypto.Keccak256(ids)[:16])
}

// Encode returns their file. That of a single proposal is its own.
func (ps Proposals) Encode() []byte {
	if len(ps) == 1 {
		return ps[0].Encode()
	}
	file := listFile{Format: listFormat, Version: proposalVersion, ID: ps.ID()}
	for _, p := range ps {
		file.Proposals = append(file.Proposals, p.Encode())
	}
	data, _ := json.MarshalIndent(file, "", " ") // each proposal is valid JSON
	return append(data, '\n')
}

// ParseProposals is ParseProposal for a file that may hold several.
func ParseProposals(data []byte) (Proposals, error) {
	var file listFile
	if len(data) > MaxProposalSize || json.Unmarshal(userfile.Text(data), &file) != nil || file.Format != listFormat {
		p, err := ParseProposal(data) // which also says what is wrong with a file that is neither
		if err != nil {
			return nil, err
		}
		return Proposals{p}, nil
	}
	if file.Version > proposalVersion {
		return nil, refuse(Fatal, CodeBadProposal, "the list's format is version %d, and this hlevm reads up to %d: upgrade hlevm", file.Version, proposalVersion)
	}
	edited := refuse(Fatal, CodeBadProposal, "the list of proposals was edited or damaged: get a new copy from whoever proposed it. To change it, propose again")
	if keys, err := coresign.ParseObject(userfile.Text(data)); err != nil || len(keys) != 4 || file.Version != proposalVersion || len(file.Proposals) > MaxProposals {
		return nil, edited
	}
	var ps Proposals
	for i, text := range file.Proposals {
		p, err := ParseProposal(text)
		if err != nil {
			return nil, fmt.Errorf("proposal %d of %d: %w", i+1, len(file.Proposals), err)
		}
		ps = append(ps, p)
	}
	if len(ps) < 2 || ps.ID() != file.ID || !ps.belongTogether() {
		return nil, edited
	}
	return ps, nil
}

// belongTogether reports whether the proposals differ only in what each sends, and have
// nonces that follow one another. So what holds for the first holds for all.
func (ps Proposals) belongTogether() bool {
	shared := func(p *Proposal) proposalContent {
		c := p.content
		c.Description, c.Request, c.Token, c.Action, c.Nonce, c.Transactions = "", nil, TokenHint{}, hypercore.RawAction{}, 0, nil
		return c
	}
	const spread = time.Minute
	first, want := ps[0], hashJSON(shared(ps[0]))
	for i, p := range ps[1:] {
		nonce, before := p.nonces()[0], ps[i].nonces()[0]
		follows := len(p.content.Transactions) == 1 && nonce == before+1
		if len(p.content.Transactions) == 0 {
			follows = nonce > before && p.content.Nonce.Time().Sub(first.content.Nonce.Time()) < spread
		}
		if !follows || len(p.content.Transactions) != len(first.content.Transactions) || hashJSON(shared(p)) != want || !slices.Equal(p.SignedBy(), first.SignedBy()) {
			return false
		}
	}
	return true
}

// Sign has a signer sign them all. After an error, they are as they were.
func (ps Proposals) Sign(ctx context.Context, signer evm.Signer) error {
	return ps.change(func(_ int, p *Proposal) error { return p.Sign(ctx, signer) })
}

// Merge adds the signatures of another copy. After an error, they are as they were.
func (ps Proposals) Merge(other Proposals) error {
	if other.ID() != ps.ID() {
		return refuse(Fatal, CodeBadProposal, "proposals %s and %s are not copies of one another, so their signatures do not add up", ps.ID(), other.ID())
	}
	return ps.change(func(i int, p *Proposal) error { return p.Merge(other[i]) })
}

// change adds signatures to every proposal, or to none.
func (ps Proposals) change(add func(int, *Proposal) error) error {
	changed := make([]Proposal, len(ps))
	for i, p := range ps {
		changed[i] = *p
		if err := add(i, &changed[i]); err != nil {
			return err
		}
	}
	for i, p := range ps {
		*p = changed[i]
	}
	return nil
}

// Request decodes the Planned.Request of the first plan that ProposeAll was given. Like
// Submission.Request, it is not signed.
func (ps Proposals) Request(into any) error { return ps[0].request(into) }

// ProposeAll is Propose for several plans of one account, each of which has an Action, or
// each one Call with its Gas set. The first plan's kind, findings and request stand for all.
// It makes no request for each.
func (s *Sender) ProposeAll(ctx context.Context, plans []Planned, leader common.Address) (Proposals, error) {
	if len(plans) == 0 || len(plans) > MaxProposals {
		return nil, fmt.Errorf("a file holds 1 to %d proposals, and not %d", MaxProposals, len(plans))
	}
	first, err := s.Propose(ctx, plans[0], leader)
	if err != nil {
		return nil, err
	}
	var calls []evm.Call
	for _, planned := range plans {
		calls = append(calls, planned.Calls...)
	}
	var txs []proposedTx
	switch {
	case len(calls) == 0:
	case len(calls) != len(plans):
		return nil, errors.New("each of the plans needs an action, or each one call")
	default: // they share a fee cap that the account can cover for all
		if txs, err = s.proposeCalls(ctx, nil, first.Account(), calls); err != nil {
			return nil, unavailable(ctx, err)
		}
	}
	ps := make(Proposals, len(plans))
	for i, planned := range plans {
		c := first.content
		if c.Description, c.Token = planned.Intent.Summary, planned.Token; i > 0 {
			c.Request = nil
		}
		if txs != nil {
			txs[i].Nonce, c.Transactions = first.nonces()[0]+uint64(i), txs[i:i+1]
		} else if c.Action, err = hypercore.Raw(planned.Action); err != nil {
			return nil, err
		} else {
			c.Nonce = hypercore.NextNonce()
		}
		ps[i] = &Proposal{content: c, net: first.net}
	}
	file := ps.Encode()
	const signatureSize = 270 // in the file, at most
	if size := len(file) + len(ps)*max(1, len(first.content.Signers))*signatureSize; size > MaxProposalSize {
		return nil, fmt.Errorf("with its signatures the file would have %d bytes, and may have %d: propose fewer payments at a time", size, MaxProposalSize)
	}
	return ParseProposals(file) // so that no file is written that could not be read back
}

// For returns a submission for a later proposal of the same Proposals. What BeginSubmit
// checked holds for those too, so For makes no request.
func (s *Submission) For(p *Proposal) *Submission {
	next, signer := *s, *s.Signer.(*standIn)
	signer.proposal = p
	next.Signer, next.Stored, next.proposal = &signer, nil, p
	return &next
}
