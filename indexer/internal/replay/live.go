package replay

import (
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
)

// About how many bytes geth's StateDB keeps for each of these.
const (
	accountCost = 800
	slotCost    = 350
	txCost      = 200
)

// live is one StateDB on which block after block runs, and the wrapper through which the
// EVM writes to it. It starts when the writer has stored everything. From then on the
// StateDB holds all that changes, so whatever else it reads is up to date in Pebble.
type live struct {
	*state.StateDB
	base *base
	// size is about the bytes that it holds.
	size int
	// hashes has those of recent blocks, each at its number modulo the length.
	hashes [machine.HashWindow]numberedHash

	// accounts and words are what the running block has written, with the values before it.
	accounts map[common.Address]Account
	words    map[slot]common.Hash
}

type numberedHash struct {
	number uint64
	hash   common.Hash
}

func (s *State) newLive() (*live, error) {
	if err := s.writer.flush(); err != nil {
		return nil, err
	}
	l := &live{accounts: map[common.Address]Account{}, words: map[slot]common.Hash{}}
	l.base = &base{source: stored{s, s.db, s.recent.get}, size: &l.size, unborn: map[common.Address]struct{}{}}
	var err error
	l.StateDB, err = state.NewWithReader(types.EmptyRootHash, noTrie{}, l.base)
	return l, err
}

func (l *live) open(b *block.Block, _ []machine.SystemContract) error {
	l.accounts, l.words, l.base.unborn = emptied(l.accounts), emptied(l.words), emptied(l.base.unborn)
	parent := b.Number() - 1
	l.hashes[parent%machine.HashWindow] = numberedHash{parent, b.Header.ParentHash}
	return nil
}

// emptied returns an empty map. One that a big block grew would be slow to walk and to clear.
func emptied[K comparable, V any](m map[K]V) map[K]V {
	if len(m) > 256 {
		return map[K]V{}
	}
	clear(m)
	return m
}

func (l *live) blockHash(number uint64) common.Hash {
	if known := l.hashes[number%machine.HashWindow]; known.number == number && known.hash != (common.Hash{}) {
		return known.hash
	}
	hash, err := l.base.source.blockHash(number)
	l.base.note(err)
	return hash
}

func (l *live) failure() error { return l.base.err }

func (l *live) use(e *execution, ref TxRef) {
	if first := len(e.result.Txs) == 1; first { // without a tracer, all transactions have the same hooks
		e.machine.Watch(l.StateDB, l, e.hooks(ref))
	}
}

func (l *live) settle(result machine.Result, _ *common.Address) {
	clear(result.Logs) // the StateDB would keep them for good
	l.size += txCost + 8*len(result.Logs)
}

func (l *live) addChanges(g *group) {
	for address, before := range l.accounts {
		after := accountIn(l.StateDB, address)
		if g.addAccount(address, before, after); after.CodeHash != before.CodeHash && after.CodeHash != (common.Hash{}) {
			g.addCode(after.CodeHash, l.GetCode(address))
		}
	}
	for at, before := range l.words {
		g.addWord(at, before, l.GetState(at.address, at.key))
	}
}

// willWrite notes an account as the block found it. A contract is only given code or
// destroyed in the transaction that made it, which first set its nonce.
func (l *live) willWrite(address common.Address) {
	if _, noted := l.accounts[address]; !noted {
		l.accounts[address] = accountIn(l.StateDB, address)
	}
}

// The methods below are those of the StateDB that live watches.

func (l *live) AddBalance(address common.Address, amount *uint256.Int, reason tracing.BalanceChangeReason) uint256.Int {
	if !amount.IsZero() {
		l.willWrite(address)
	}
	return l.StateDB.AddBalance(address, amount, reason)
}

func (l *live) SubBalance(address common.Address, amount *uint256.Int, reason tracing.BalanceChangeReason) uint256.Int {
	if !amount.IsZero() {
		l.willWrite(address)
	}
	return l.StateDB.SubBalance(address, amount, reason)
}

func (l *live) SetNonce(address common.Address, nonce uint64, reason tracing.NonceChangeReason) {
	l.willWrite(address)
	l.StateDB.SetNonce(address, nonce, reason)
}

func (l *live) CreateAccount(address common.Address) {
	l.base.unborn[address], l.size = struct{}{}, l.size+accountCost
	l.StateDB.CreateAccount(address)
}

func (l *live) SetCode(address common.Address, code []byte, reason tracing.CodeChangeReason) []byte {
	l.size += len(code)
	return l.StateDB.SetCode(address, code, reason)
}

func (l *live) SetState(address common.Address, key, value common.Hash) common.Hash {
	before := l.StateDB.SetState(address, key, value)
	if _, noted := l.words[slot{address, key}]; !noted {
		l.words[slot{address, key}] = before
	}
	return before
}

// base is the state.Reader under a live state.
type base struct {
	source stored
	size   *int
	// unborn has the accounts that the running block brought into being. Their slots need no look at the disk.
	unborn map[common.Address]struct{}
	// err is the first read that failed.
	err error
}

func (b *base) note(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *base) Account(address common.Address) (*types.StateAccount, error) {
	a, err := b.source.account(address)
	b.note(err)
	if a != (Account{}) {
		*b.size += accountCost
	}
	return a.forGeth(), nil
}

func (b *base) Storage(address common.Address, key common.Hash) (common.Hash, error) {
	*b.size += slotCost
	if _, unborn := b.unborn[address]; unborn {
		return common.Hash{}, nil
	}
	word, err := b.source.word(slot{address, key})
	b.note(err)
	return word, nil
}

func (b *base) Code(_ common.Address, hash common.Hash) []byte {
	code, err := b.source.code(hash)
	b.note(err)
	*b.size += len(code)
	return code
}

func (b *base) CodeSize(_ common.Address, hash common.Hash) int {
	code, err := b.source.code(hash)
	b.note(err)
	return len(code)
}

func (b *base) Has(address common.Address, hash common.Hash) bool {
	return b.CodeSize(address, hash) > 0
}
