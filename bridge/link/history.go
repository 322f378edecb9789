package link

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// Kind is the journal's name for a link's operations. Each holds one step, so
// that none stays open while another signer takes a turn.
const Kind = "link"

// terms describe a step in the journal, in enough detail to look for its effect
// without the manifest. They are stored, so fields may be added but never changed.
type terms struct {
	Token    string         `json:"token"`
	Deployer common.Address `json:"deployer"` // on Core
	Step     StepName       `json:"step"`
	// Index is zero for Register.
	Index network.TokenIndex `json:"index,omitzero"`

	Holder   common.Address    `json:"holder,omitzero"` // the first holder of an Allocate step
	Code     common.Hash       `json:"code,omitzero"`   // the hash of a Deploy step's code and arguments
	Contract common.Address    `json:"contract,omitzero"`
	Decimals int               `json:"decimals,omitzero"` // the contract's
	Reserve  hypercore.Decimal `json:"reserve,omitzero"`  // the reserve after a funding step
}

// entry is an operation of the journal.
type entry struct {
	journal.Record
	terms terms
}

// created returns the address of the contract that a Deploy makes.
func (e entry) created() common.Address {
	return crypto.CreateAddress(e.Steps[0].Signer, e.Steps[0].Nonce)
}

// history lists the journal's link operations, oldest first.
type history []entry

func (l *Linker) history(ctx context.Context) (history, error) {
	if l.sender.Journal == nil {
		return nil, nil
	}
	if err := l.sender.SetAsideUndone(ctx); err != nil {
		return nil, err
	}
	records, err := l.sender.Journal.List(ctx, journal.Filter{Network: l.sender.Network(), KindPrefix: Kind})
	if err != nil {
		return nil, err
	}
	var h history
	for _, r := range records {
		if r.Kind != Kind {
			continue
		}
		e, err := newEntry(r)
		if err != nil {
			return nil, err
		}
		h = append(h, e)
	}
	return h, nil
}

func newEntry(r journal.Record) (entry, error) {
	e := entry{Record: r}
	if err := json.Unmarshal(r.Terms, &e.terms); err != nil || len(r.Steps) == 0 {
		return e, fmt.Errorf("operation %d of the journal is damaged", r.ID)
	}
	return e, nil
}

func (h history) where(keep func(entry) bool) history {
	return slices.DeleteFunc(slices.Clone(h), func(e entry) bool { return !keep(e) })
}

// of returns the operations on one token.
func (h history) of(token hypercore.Token, deployer common.Address) history {
	return h.where(func(e entry) bool {
		return e.terms.Token == token.Name && e.terms.Deployer == deployer && (e.terms.Step == Register || e.terms.Index == token.Index)
	})
}

func (h history) unresolved() history {
	return h.where(func(e entry) bool { return e.State == journal.Unresolved })
}

// last returns the newest attempt at a step that has not failed, or an entry with ID 0.
func (h history) last(step StepName) entry {
	for _, e := range slices.Backward(h) {
		if e.terms.Step == step && e.State != journal.Failed {
			return e
		}
	}
	return entry{}
}

// owesSmallBlocks reports whether a link turned big blocks on and has not turned them
// off again. Only the journal knows that the account used small blocks before.
func (h history) owesSmallBlocks() bool { return h.last(BigBlocksOn).ID > h.last(BigBlocksOff).ID }

// key returns the journal's id for the next attempt at a step. Two processes that plan
// at the same time compute the same id, so they share one operation.
func (h history) key(t terms) string {
	attempts := h.where(func(e entry) bool { return e.terms.Step == t.Step })
	link := crypto.Keccak256(fmt.Append(nil, t.Token, t.Deployer, t.Index))
	return fmt.Sprintf("link-%x-%s-%d", link[:6], t.Step, len(attempts)+1)
}

// request returns the request that Core holds according to the journal, since Core
// does not show it. The result is false if a later finalization or request failed.
// Core may have accepted such a request, with only its reply lost.
func (h history) request() (terms, bool) {
	last := h.last(Request)
	doubts := h.where(func(e entry) bool {
		return e.ID > last.ID && (e.terms.Step == Finalize || e.terms.Step == Request) && e.State == journal.Failed
	})
	return last.terms, last.State == journal.Done && len(doubts) == 0
}

// settled refuses a link that has a step whose outcome is not known.
func (h history) settled() error {
	var f journal.Findings
	for _, e := range h.unresolved() {
		f.Add(journal.Fatal, journal.CodeUnresolved, `the outcome of step %s is not known yet, so the plan may change: first run "hlevm journal resume %d"`, e.terms.Step, e.ID)
	}
	return f.Err()
}
