package replay

import (
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
)

// version is a value as the block found it, and as the transactions so far have left it.
type version[T comparable] struct{ before, now T }

// overlay is a block's changes on top of a source. It remembers all that was read from
// the source, which is both the block's history and all that its case needs.
//
// Each transaction runs on a StateDB of its own, which reads through the overlay. geth
// reads every account and slot before it writes one, so the values that the
// transaction read are the only ones that can have changed.
type overlay struct {
	source   source
	accounts map[common.Address]version[Account]
	words    map[slot]version[common.Hash]
	// oldCode came from the source, and newCode from this block.
	oldCode, newCode map[common.Hash][]byte
	hashes           map[uint64]common.Hash
	// running is the state of the running transaction, and readAccounts and readSlots what it has read.
	running      *state.StateDB
	readAccounts []common.Address
	readSlots    []slot
	// err is the first read that failed. What ran after it means nothing.
	err error
}

func newOverlay(s source) *overlay {
	return &overlay{
		source: s, accounts: map[common.Address]version[Account]{}, words: map[slot]version[common.Hash]{},
		oldCode: map[common.Hash][]byte{}, newCode: map[common.Hash][]byte{}, hashes: map[uint64]common.Hash{},
	}
}

// failed keeps the first error, and reports whether err is one.
func (o *overlay) failed(err error) bool {
	if o.err == nil {
		o.err = err
	}
	return err != nil
}

func (o *overlay) account(address common.Address) version[Account] {
	v, ok := o.accounts[address]
	if !ok {
		a, err := o.source.account(address)
		if v = (version[Account]{a, a}); !o.failed(err) {
			o.accounts[address] = v
		}
	}
	return v
}

func (o *overlay) word(at slot) version[common.Hash] {
	v, ok := o.words[at]
	if !ok {
		word, err := o.source.word(at)
		if v = (version[common.Hash]{word, word}); !o.failed(err) {
			o.words[at] = v
		}
	}
	return v
}

func (o *overlay) blockHash(number uint64) common.Hash {
	hash, ok := o.hashes[number]
	if !ok {
		var err error
		if hash, err = o.source.blockHash(number); !o.failed(err) {
			o.hashes[number] = hash
		}
	}
	return hash
}

// Account, Storage, Code, CodeSize and Has make the overlay a state.Reader.

func (o *overlay) Account(address common.Address) (*types.StateAccount, error) {
	o.readAccounts = append(o.readAccounts, address)
	return o.account(address).now.forGeth(), nil
}

func (o *overlay) Storage(address common.Address, key common.Hash) (common.Hash, error) {
	o.readSlots = append(o.readSlots, slot{address, key})
	return o.word(slot{address, key}).now, nil
}

func (o *overlay) Code(_ common.Address, hash common.Hash) []byte {
	if code, ok := o.oldCode[hash]; ok {
		return code
	}
	if code, ok := o.newCode[hash]; ok {
		return code
	}
	code, err := o.source.code(hash)
	if !o.failed(err) {
		o.oldCode[hash] = code
	}
	return code
}

func (o *overlay) CodeSize(address common.Address, hash common.Hash) int {
	return len(o.Code(address, hash))
}

func (o *overlay) Has(address common.Address, hash common.Hash) bool {
	return o.CodeSize(address, hash) > 0
}

// noTrie is a state.Database for a StateDB that is never committed, which asks only for its type.
type noTrie struct{ state.Database }

func (noTrie) Type() state.DatabaseType { return state.TypeMPT }

// begin returns the state for the next transaction.
func (o *overlay) begin() *state.StateDB {
	o.readAccounts, o.readSlots = o.readAccounts[:0], o.readSlots[:0]
	s, err := state.NewWithReader(types.EmptyRootHash, noTrie{}, o)
	o.failed(err)
	return s
}

func (o *overlay) failure() error { return o.err }

func (o *overlay) open(b *block.Block, installs []machine.SystemContract) error {
	o.hashes[b.Number()-1] = b.Header.ParentHash
	for _, contract := range installs {
		if err := o.install(contract); err != nil {
			return err
		}
	}
	return nil
}

func (o *overlay) use(e *execution, ref TxRef) {
	o.running = o.begin()
	e.machine.Use(o.running, e.hooks(ref))
}

// accountIn returns an account as a StateDB has it.
func accountIn(s *state.StateDB, address common.Address) Account {
	hash := s.GetCodeHash(address)
	if hash == (common.Hash{}) { // it does not exist
		return Account{}
	}
	a := Account{Nonce: s.GetNonce(address), Balance: *s.GetBalance(address)}
	if hash != types.EmptyCodeHash {
		a.CodeHash = hash
	}
	return a
}

// settle takes over what a finished transaction did, except to the dropped account, if any.
func (o *overlay) settle(_ machine.Result, dropped *common.Address) {
	s := o.running
	for _, address := range o.readAccounts {
		if dropped != nil && address == *dropped {
			continue
		}
		v, now := o.accounts[address], accountIn(s, address)
		if now.CodeHash != v.now.CodeHash && now.CodeHash != (common.Hash{}) {
			o.newCode[now.CodeHash] = s.GetCode(address)
		}
		if now != v.now {
			o.accounts[address] = version[Account]{v.before, now}
		}
	}
	for _, at := range o.readSlots {
		if dropped == nil || at.address != *dropped {
			o.words[at] = version[common.Hash]{o.words[at].before, s.GetState(at.address, at.key)}
		}
	}
}

// install puts a system contract's code and storage at its address.
func (o *overlay) install(c machine.SystemContract) error {
	code, err := o.source.code(c.CodeHash)
	if errors.Is(err, errNoCode) {
		return fmt.Errorf("the chain puts %s at %#x here, and the state lacks its code: fetch it from an RPC, or give it in a genesis file", c.Name, c.Address)
	} else if err != nil {
		return err
	}
	v := o.account(c.Address)
	v.now.CodeHash = c.CodeHash
	o.accounts[c.Address], o.oldCode[c.CodeHash] = v, code
	for key, value := range c.Storage {
		at := slot{c.Address, key}
		o.words[at] = version[common.Hash]{o.word(at).before, value}
	}
	return o.err
}

func (o *overlay) addChanges(g *group) {
	for address, v := range o.accounts {
		g.addAccount(address, v.before, v.now)
	}
	for at, v := range o.words {
		g.addWord(at, v.before, v.now)
	}
	for hash, code := range o.newCode {
		g.addCode(hash, code)
	}
}
