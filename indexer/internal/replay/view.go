package replay

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
)

// OutOfSpanError is a block whose state is not held: not yet, or no longer.
type OutOfSpanError struct {
	Block uint64
	Span  Span
}

func (e *OutOfSpanError) Error() string {
	return fmt.Sprintf("the state at block %d is not held: it has blocks %d to %d", e.Block, e.Span.Oldest, e.Span.Latest)
}

// View is the state after one block. Later blocks and pruning do not change it. It is
// not safe for concurrent use, but any number can be open. Close it soon, since it
// keeps Pebble from freeing space.
type View struct {
	stored   stored
	number   uint64
	snapshot *pebble.Snapshot
	// history is nil at the latest block.
	history *pebble.Iterator
}

// At opens the state after a block.
func (s *State) At(number uint64) (*View, error) {
	if err := s.enter(); err != nil {
		return nil, err
	}
	snapshot, unstored := s.snapshot(number)
	v := &View{number: number, snapshot: snapshot}
	v.stored = stored{s, v.snapshot, v.value}
	m, err := readMeta(v.snapshot)
	switch err = cmp.Or(unstored, err); {
	case err != nil:
	case m == nil:
		err = ErrNotStarted
	case number < m.Span.Oldest || number > m.Span.Latest:
		err = &OutOfSpanError{number, m.Span}
	case number < m.Span.Latest:
		v.history, err = v.iterate([]byte{historyPrefix})
	}
	if err != nil {
		return nil, errors.Join(err, v.Close())
	}
	return v, nil
}

// iterate returns an iterator over the keys that begin with a prefix, whose last byte is not 0xff.
func (v *View) iterate(prefix []byte) (*pebble.Iterator, error) {
	end := bytes.Clone(prefix)
	end[len(end)-1]++
	return v.snapshot.NewIter(&pebble.IterOptions{LowerBound: prefix, UpperBound: end})
}

// Close releases the view, which must not be used again.
func (v *View) Close() (err error) {
	if v.snapshot == nil {
		return nil
	}
	defer v.stored.state.users.Done()
	if v.history != nil {
		err = v.history.Close()
	}
	err, v.snapshot = errors.Join(err, v.snapshot.Close()), nil
	return err
}

// value takes one seek however long the history is. The first change after the view's
// block has the value that it replaced, and without one the latest value still stands.
func (v *View) value(key []byte) ([]byte, error) {
	if v.history != nil {
		if value, found, err := valueAt(v.history, key, v.number); found || err != nil {
			return value, err
		}
	}
	return get(v.snapshot, key)
}

// Account returns an account's nonce, balance and code hash.
func (v *View) Account(address common.Address) (Account, error) { return v.stored.account(address) }

// Storage returns a word of a contract's storage.
func (v *View) Storage(address common.Address, key common.Hash) (common.Hash, error) {
	return v.stored.word(slot{address, key})
}

// Code returns an account's code, which the caller must not change.
func (v *View) Code(address common.Address) ([]byte, error) {
	a, err := v.Account(address)
	if err != nil || a.CodeHash == (common.Hash{}) {
		return nil, err
	}
	return v.stored.code(a.CodeHash)
}

// Hash returns the block's hash, which is zero at a start whose hash is not known.
func (v *View) Hash() (common.Hash, error) {
	hash, err := get(v.snapshot, numberKey(hashPrefix, v.number))
	return common.BytesToHash(hash), err
}

// Trace runs a replayed block again on the state before it, and changes nothing. The
// block is checked as in Apply, so a trace is of what the chain did. tracer may be nil.
func (s *State) Trace(ctx context.Context, b *block.Block, tracer Tracer) (*Result, error) {
	if err := b.VerifyHeader(); err != nil {
		return nil, err
	}
	if span, started := s.Span(); started && b.Number() > span.Latest {
		return nil, &OutOfSpanError{b.Number(), span}
	}
	v, err := s.At(b.Number() - 1)
	if err != nil {
		return nil, fmt.Errorf("running block %d again: %w", b.Number(), err)
	}
	defer v.Close()
	hash, err := v.stored.blockHash(b.Number())
	if err != nil {
		return nil, err
	}
	if hash != b.Hash {
		return nil, fmt.Errorf("block %d is of another chain than the state: it is %s, and the state's is %s", b.Number(), b.Hash, hash)
	}
	return s.chain.run(ctx, b, newOverlay(v.stored), tracer)
}
