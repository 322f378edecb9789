package replay

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/internal/machine"
)

// source is the state that a block or a call starts from.
type source interface {
	account(common.Address) (Account, error)
	word(slot) (common.Hash, error)
	code(hash common.Hash) ([]byte, error)
	blockHash(number uint64) (common.Hash, error)
}

// stored is a source in Pebble. value gives an account's or a slot's record at its block.
type stored struct {
	state  *State
	reader pebble.Reader
	value  func(key []byte) ([]byte, error)
}

func (s stored) account(address common.Address) (Account, error) {
	value, err := s.value(accountKey(address))
	if err != nil {
		return Account{}, err
	}
	return decodeAccount(value)
}

func (s stored) word(at slot) (common.Hash, error) {
	value, err := s.value(slotKey(at))
	return common.BytesToHash(value), err
}

var errNoCode = errors.New("the state does not have the code")

func (s stored) code(hash common.Hash) ([]byte, error) {
	if code, ok := s.state.code.Get(hash); ok {
		return code, nil
	}
	code, err := get(s.reader, codeKey(hash))
	if len(code) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("%w with the hash %s", errNoCode, hash))
	}
	s.state.code.Add(hash, code)
	return code, nil
}

func (s stored) blockHash(number uint64) (common.Hash, error) {
	hash, err := get(s.reader, numberKey(hashPrefix, number))
	if len(hash) == 0 {
		return common.Hash{}, cmp.Or(err, fmt.Errorf(
			"a contract asks for the hash of block %d, from before the state's start: start it again with the hashes of the %d blocks up to the dump's",
			number, machine.HashWindow))
	}
	return common.BytesToHash(hash), nil
}
