package replay

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"

	"github.com/cockroachdb/pebble/v2"

	"github.com/hlevm/hlevm/internal/machine"
)

// The history of an account or a slot is the value that each change replaced. Changes
// that are stored together share a chunk, whose key has the block of the last of them.
// A chunk lists them from the first: how many blocks before the last it came (a varint),
// the size of the value (a byte), and the value.
const maxChunk = 32

func historyKey(key []byte, number uint64) []byte {
	return appendHistoryKey(make([]byte, 0, len(key)+9), key, number)
}

func appendHistoryKey(to, key []byte, number uint64) []byte {
	return binary.BigEndian.AppendUint64(append(append(to, historyPrefix), key...), number)
}

func splitHistoryKey(history []byte) (key []byte, number uint64) {
	end := len(history) - 8
	return history[1:end], binary.BigEndian.Uint64(history[end:])
}

func appendToChunk(chunk []byte, back uint64, value []byte) []byte {
	return append(append(binary.AppendUvarint(chunk, back), byte(len(value))), value...)
}

func nextInChunk(chunk []byte) (back uint64, value, rest []byte, ok bool) {
	back, n := binary.Uvarint(chunk)
	if n <= 0 || n >= len(chunk) || len(chunk)-n-1 < int(chunk[n]) {
		return 0, nil, nil, false
	}
	end := n + 1 + int(chunk[n])
	return back, chunk[n+1 : end], chunk[end:], true
}

// valueAt returns the value that the first change after a block replaced, if there was one.
func valueAt(history *pebble.Iterator, key []byte, number uint64) (value []byte, found bool, err error) {
	if !history.SeekGE(historyKey(key, number+1)) || !bytes.HasPrefix(history.Key()[1:], key) {
		return nil, false, history.Error()
	}
	_, last := splitHistoryKey(history.Key())
	chunk, err := history.ValueAndErr()
	for err == nil {
		back, value, rest, ok := nextInChunk(chunk)
		if !ok {
			return nil, false, errors.New("the state is damaged: a record of its history is cut short")
		}
		if chunk = rest; last-back > number {
			return bytes.Clone(value), true, nil
		}
	}
	return nil, false, err
}

// History is sorted by account and slot, not by block. So old history is found by a sweep
// that goes round all of it, a little with each batch. It looks at sweepRate chunks for
// each one written, which holds what is left over to a fraction of what is kept.
const (
	sweepRate = 4
	sweepStep = 1024
)

// prune drops the records of the blocks from was up to m's oldest, and some of the
// history that is no longer needed.
func (w *writer) prune(b batch, m *meta, was uint64, written int) error {
	oldest := m.Span.Oldest
	err := errors.Join(
		b.dropNumbers(contextPrefix, was, oldest),
		b.dropNumbers(hashPrefix, below(was, machine.HashWindow), below(oldest, machine.HashWindow)))
	if w.unswept += sweepRate * (written + 1); err != nil || w.unswept < sweepStep {
		return err
	}
	it, err := w.db.NewIter(&pebble.IterOptions{LowerBound: []byte{historyPrefix}, UpperBound: []byte{historyPrefix + 1}})
	if err != nil {
		return err
	}
	for it.SeekGE(m.Swept); it.Valid() && w.unswept > 0; it.Next() {
		if _, number := splitHistoryKey(it.Key()); number <= oldest {
			b.put(it.Key(), nil)
		}
		w.unswept--
	}
	if m.Swept, w.unswept = nil, 0; it.Valid() {
		m.Swept = bytes.Clone(it.Key())
	}
	return it.Close()
}

// dropNumbers deletes the keys from one number up to another, which stays. Ranges slow
// Pebble's reads when there are many, so only a long run is deleted as one.
func (b batch) dropNumbers(prefix byte, from, to uint64) error {
	if to-from > math.MaxUint16 {
		return b.DeleteRange(numberKey(prefix, from), numberKey(prefix, to), nil)
	}
	for number := from; number < to; number++ {
		b.put(numberKey(prefix, number), nil)
	}
	return nil
}
