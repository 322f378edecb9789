package fork

import (
	"context"
	"errors"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/evm"
)

// reader adapts a Chain to geth's state.Reader. After its first failure it makes
// no more reads.
type reader struct {
	ctx     context.Context
	chain   *Chain
	hidden  []common.Address
	reads   int
	err     error
	guesses *guesses // nil outside Rehearse
}

// mostReads keeps a contract that loops over storage from holding a command
// for hours at the public RPC's rate.
const mostReads = 500

var errTooMuchState = errors.New("the contract reads too much state to be simulated")

// mayRead counts a read, and reports whether it may be made.
func (r *reader) mayRead() bool {
	if r.reads++; r.reads > mostReads && r.err == nil {
		r.err = errTooMuchState
	}
	return r.err == nil
}

// read makes a read at once or, within Rehearse, leaves it for the next round.
func (r *reader) read(ask func(*evm.Batch) (take func() error)) {
	if g := r.guesses; g != nil {
		g.takes = append(g.takes, ask(g.batch))
		return
	}
	b := r.chain.client.Batch()
	r.err = fetch(r.ctx, b, ask(b))
}

func (r *reader) Account(address common.Address) (*types.StateAccount, error) {
	if slices.Contains(r.hidden, address) || !r.mayRead() {
		return nil, r.err
	}
	if _, known := r.chain.accounts[address]; !known {
		r.read(func(b *evm.Batch) func() error { return r.chain.askAccount(b, address) })
	}
	a, known := r.chain.accounts[address]
	if !known || a.Nonce == 0 && a.Balance.Sign() == 0 && len(a.Code) == 0 {
		return nil, r.err
	}
	balance, _ := uint256.FromBig(a.Balance)
	return &types.StateAccount{Nonce: a.Nonce, Balance: balance, Root: types.EmptyRootHash, CodeHash: crypto.Keccak256(a.Code)}, nil
}

func (r *reader) Storage(contract common.Address, key common.Hash) (common.Hash, error) {
	if len(r.Code(contract, common.Hash{})) == 0 || !r.mayRead() {
		return common.Hash{}, r.err
	}
	s := Slot{contract, key}
	if _, known := r.chain.slots[s]; !known {
		r.read(func(b *evm.Batch) func() error { return r.chain.askSlot(b, s) })
	}
	return r.chain.slots[s], r.err
}

func (r *reader) Code(address common.Address, _ common.Hash) []byte {
	if slices.Contains(r.hidden, address) {
		return nil
	}
	return r.chain.accounts[address].Code
}

func (r *reader) CodeSize(address common.Address, hash common.Hash) int {
	return len(r.Code(address, hash))
}

func (r *reader) Has(address common.Address, hash common.Hash) bool {
	return r.CodeSize(address, hash) > 0
}
