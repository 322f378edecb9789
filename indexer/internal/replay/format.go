package replay

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/big"

	"github.com/cockroachdb/pebble/v2"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/rlp"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/indexer/block"
)

// formatVersion is the first byte of the meta record.
const formatVersion = 1

// The first byte of each key. Numbers are 8 bytes, big-endian. An empty account and a
// zero slot have no record of their own, and an empty value in the history.
const (
	metaPrefix    = 'm' // → the version, then meta in RLP
	accountPrefix = 'a' // address → nonce, size of the balance, balance, and the code's hash if there is code
	slotPrefix    = 's' // address, slot → the value without its leading zeros
	codePrefix    = 'c' // hash → code
	hashPrefix    = 'h' // number → the block's hash
	contextPrefix = 'b' // number → blockContext in RLP
	historyPrefix = 'H' // an account's or a slot's key, number → a chunk of its past values, up to that block's change
)

func accountKey(address common.Address) []byte { return append([]byte{accountPrefix}, address[:]...) }
func codeKey(hash common.Hash) []byte          { return append([]byte{codePrefix}, hash[:]...) }

func numberKey(prefix byte, number uint64) []byte {
	return binary.BigEndian.AppendUint64([]byte{prefix}, number)
}

// slot is a word of a contract's storage.
type slot struct {
	address common.Address
	key     common.Hash
}

// maxKey is the size of a slot's key, which is longer than an account's.
const maxKey = 1 + common.AddressLength + common.HashLength

func slotKey(s slot) []byte {
	key := make([]byte, 0, maxKey)
	return append(append(append(key, slotPrefix), s.address[:]...), s.key[:]...)
}

// Account is an account without its code and storage. The zero value is one that does not exist.
type Account struct {
	Nonce   uint64
	Balance uint256.Int
	// CodeHash is zero if there is no code.
	CodeHash common.Hash
}

func (a Account) encode() []byte { return a.appendTo(nil) }

func (a Account) appendTo(value []byte) []byte {
	if a == (Account{}) {
		return value
	}
	balance, size := a.Balance.Bytes32(), a.Balance.ByteLen()
	value = append(binary.BigEndian.AppendUint64(value, a.Nonce), byte(size))
	value = append(value, balance[len(balance)-size:]...)
	if a.CodeHash != (common.Hash{}) {
		value = append(value, a.CodeHash[:]...)
	}
	return value
}

func decodeAccount(value []byte) (a Account, err error) {
	if len(value) == 0 {
		return a, nil
	}
	if len(value) < 9 || len(value) < 9+int(value[8]) {
		return a, errors.New("the state is damaged: an account's record is cut short")
	}
	end := 9 + int(value[8])
	a.Nonce, a.CodeHash = binary.BigEndian.Uint64(value), common.BytesToHash(value[end:])
	a.Balance.SetBytes(value[9:end])
	return a, nil
}

// forGeth returns the account as a state.Reader gives it.
func (a Account) forGeth() *types.StateAccount {
	if a == (Account{}) {
		return nil
	}
	hash := types.EmptyCodeHash[:]
	if a.CodeHash != (common.Hash{}) {
		hash = a.CodeHash[:]
	}
	return &types.StateAccount{Nonce: a.Nonce, Balance: &a.Balance, Root: types.EmptyRootHash, CodeHash: hash}
}

func encodeWord(word common.Hash) []byte { return common.TrimLeftZeroes(word[:]) }

// meta says what a state holds. It is written with each block, and last in an import.
type meta struct {
	Network string
	ChainID uint64
	Span    Span
	// Swept is the key at which the search for history to drop goes on.
	Swept []byte
}

func readMeta(r pebble.Reader) (*meta, error) {
	value, err := get(r, []byte{metaPrefix})
	switch {
	case len(value) == 0:
		return nil, err
	case value[0] != formatVersion:
		return nil, fmt.Errorf("it has format %d, and this hlevm reads format %d: upgrade hlevm", value[0], formatVersion)
	}
	m := new(meta)
	return m, rlp.DecodeBytes(value[1:], m)
}

func (m *meta) encode() ([]byte, error) {
	value, err := rlp.EncodeToBytes(m)
	return append([]byte{formatVersion}, value...), err
}

// blockContext is what a call at a block needs of it.
type blockContext struct {
	Time, GasLimit uint64
	BaseFee        *big.Int
	Listed         []common.Address
	Highest        *common.Address `rlp:"nil"`
	Reads          []block.PrecompileCall
}

func encodeContext(b *block.Block) ([]byte, error) {
	c := blockContext{Time: b.Header.Time, GasLimit: b.Header.GasLimit, BaseFee: b.Header.BaseFee, Reads: b.PrecompileCalls}
	if p := b.Precompiles; p != nil {
		c.Listed, c.Highest = p.Listed, p.Highest
	}
	return rlp.EncodeToBytes(&c)
}

// decodeContext returns a block that has only what a call needs.
func decodeContext(value []byte, number uint64) (*block.Block, error) {
	var c blockContext
	if err := rlp.DecodeBytes(value, &c); err != nil {
		return nil, fmt.Errorf("the state is damaged: block %d's record: %w", number, err)
	}
	return &block.Block{
		Header:          block.NewHeader(number, common.Hash{}, c.Time, c.GasLimit, c.BaseFee),
		Precompiles:     &block.Precompiles{Listed: c.Listed, Highest: c.Highest},
		PrecompileCalls: c.Reads,
	}, nil
}

// get returns a copy of a key's value, or nil if it has none.
func get(r pebble.Reader, key []byte) ([]byte, error) {
	value, closer, err := r.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("reading the state: %w", err)
	}
	return bytes.Clone(value), closer.Close()
}

// batch is changes that are stored together. Pebble's Set and Delete fail only on an indexed batch.
type batch struct{ *pebble.Batch }

// put stores a value, or deletes the key if the value is empty.
func (b batch) put(key, value []byte) {
	if len(value) == 0 {
		_ = b.Delete(key, nil)
	} else {
		_ = b.Set(key, value, nil)
	}
}
