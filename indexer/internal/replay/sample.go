package replay

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/cockroachdb/pebble/v2"
	"github.com/ethereum/go-ethereum/common"
)

// SampledSlot is a word of a contract's storage.
type SampledSlot struct {
	Address common.Address
	Key     common.Hash
}

// Sample picks accounts and slots from those that exist at the state's latest block, or all
// of them if there are no more. A seed gives the same sample of the same state. Its cost
// does not grow with the state.
func (v *View) Sample(ctx context.Context, seed uint64, accounts, slots int) (addresses []common.Address, words []SampledSlot, err error) {
	var key [32]byte
	binary.BigEndian.PutUint64(key[:], seed)
	random := rand.NewChaCha8(key)
	randomKey := func(prefix []byte, size int) []byte {
		key := append(slices.Clone(prefix), make([]byte, size)...)
		_, _ = random.Read(key[len(prefix):]) // it cannot fail
		return key
	}
	keys, err := v.sample(ctx, accountPrefix, accounts, func(*pebble.Iterator) []byte {
		return randomKey([]byte{accountPrefix}, common.AddressLength)
	})
	if err != nil {
		return nil, nil, err
	}
	for _, key := range keys {
		addresses = append(addresses, common.Address(key[1:]))
	}
	// A slot is picked in two steps, a contract and then a place in it. A quarter start at
	// its first slot, since the plain variables lie there and a random key would miss them.
	keys, err = v.sample(ctx, slotPrefix, slots, func(it *pebble.Iterator) []byte {
		if !it.SeekGE(randomKey([]byte{slotPrefix}, common.AddressLength)) && (it.Error() != nil || !it.First()) {
			return []byte{slotPrefix}
		}
		contract := it.Key()[:1+common.AddressLength]
		if random.Uint64()%4 == 0 {
			return slices.Clone(contract)
		}
		return randomKey(contract, common.HashLength)
	})
	for _, key := range keys {
		words = append(words, SampledSlot{common.Address(key[1:]), common.Hash(key[1+common.AddressLength:])})
	}
	return addresses, words, err
}

// sample returns, in order, the first key not yet taken at or after each of count starts. It
// makes up for the starts that have none from the lowest keys.
func (v *View) sample(ctx context.Context, prefix byte, count int, start func(*pebble.Iterator) []byte) (keys [][]byte, err error) {
	it, err := v.iterate([]byte{prefix})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, context.Cause(ctx), it.Close()) }()
	starts := make([][]byte, count)
	for i := 0; i < count && it.Error() == nil && ctx.Err() == nil; i++ {
		starts[i] = start(it)
	}
	slices.SortFunc(starts, bytes.Compare)
	var next []byte
	taken := map[string]bool{}
	for _, from := range starts {
		if bytes.Compare(from, next) < 0 {
			from = next
		}
		if ctx.Err() != nil || it.Error() != nil || !it.SeekGE(from) {
			break
		}
		keys, next = append(keys, slices.Clone(it.Key())), append(slices.Clone(it.Key()), 0)
		taken[string(it.Key())] = true
	}
	for more := it.Error() == nil && it.First(); more && len(keys) < count && ctx.Err() == nil; more = it.Next() {
		if !taken[string(it.Key())] {
			keys = append(keys, slices.Clone(it.Key()))
		}
	}
	slices.SortFunc(keys, bytes.Compare)
	return keys, nil
}
