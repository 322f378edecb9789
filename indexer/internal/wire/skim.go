package wire

import (
	"bytes"
	"errors"
	"sync"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
)

// SkimMsgpack is DecodeMsgpack for a block's header and system transactions alone. The skim
// does not point into data. It returns false for whatever is out of the ordinary, of which
// DecodeMsgpack can tell more. It allocates only for system transactions.
func SkimMsgpack(data []byte, n uint64, into *sieve.Skim) bool {
	r := msgpackReaders.Get().(*msgpackReader)
	defer msgpackReaders.Put(r)
	r.rest = data
	s := newSkimmer(reader{r}, into)
	err := s.r.list(s.record)
	return err == nil && len(r.rest) == 0 && s.isOf(n)
}

// SkimLine is SkimMsgpack for a line of a node's hourly file.
func SkimLine(line []byte, n uint64, into *sieve.Skim) bool {
	s := newSkimmer(newJSONReader(line), into)
	return readTuple(s.r, s.r.skip, s.record) == nil && s.isOf(n)
}

// SkimRPCBlock reads the reply to eth_getBlockByNumber without whole transactions.
func SkimRPCBlock(data []byte, into *sieve.Skim) error {
	s := newSkimmer(newJSONReader(data), into)
	err := s.r.object(func(key []byte) error {
		switch string(key) {
		case "hash":
			return readHash(s.r, &into.Hash)
		case "transactions":
			return s.body(key)
		default:
			return s.headerField(key)
		}
	})
	if err == nil && into.Header.Number == nil {
		return missing("number")
	}
	return err
}

// skimmer reads a record as readRecord does.
type skimmer struct {
	r       reader
	into    *sieve.Skim
	records int
}

var msgpackReaders = sync.Pool{New: func() any { return new(msgpackReader) }}

var errUnusual = errors.New("it cannot be skimmed")

func newSkimmer(r reader, into *sieve.Skim) skimmer {
	into.Reset()
	return skimmer{r: r, into: into}
}

func (s *skimmer) isOf(n uint64) bool {
	number := s.into.Header.Number
	return s.records == 1 && number != nil && number.IsUint64() && number.Uint64() == n
}

func (s *skimmer) record() error {
	s.records++
	return s.r.object(s.recordField)
}

func (s *skimmer) recordField(key []byte) error {
	switch string(key) {
	case "block":
		return s.r.object(s.variant)
	case "system_txs":
		s.into.Detail = block.Complete
		return s.systemTxs()
	default:
		return s.skip()
	}
}

func (s *skimmer) systemTxs() error {
	if _, isJSON := s.r.format.(*jsonReader); isJSON {
		return readList(s.r, &s.into.SystemTxs, readSystemTx)
	}
	// What MessagePack gives points into its data, so the list is read from a copy.
	const emptyList = 0x90
	list, err := s.r.raw()
	if err != nil || list[0] == emptyList {
		return err
	}
	return readList(reader{&msgpackReader{rest: bytes.Clone(list)}}, &s.into.SystemTxs, readSystemTx)
}

func (s *skimmer) variant(name []byte) error {
	if string(name) != "Reth115" {
		return errUnusual
	}
	return s.r.object(s.sealed)
}

func (s *skimmer) sealed(key []byte) error {
	switch string(key) {
	case "header":
		return s.r.object(s.seal)
	case "body":
		return s.r.object(s.body)
	default:
		return s.r.skip()
	}
}

func (s *skimmer) seal(key []byte) error {
	switch string(key) {
	case "hash":
		return readHash(s.r, &s.into.Hash)
	case "header":
		return s.r.object(s.headerField)
	default:
		return s.r.skip()
	}
}

// headerField is readHeaderField without its allocations.
func (s *skimmer) headerField(key []byte) error {
	h, room := s.into.Header, &s.into.Room
	switch string(key) {
	case "difficulty":
		h.Difficulty = &room.Difficulty
		return readBig(s.r, h.Difficulty)
	case "number":
		h.Number = &room.Number
		return readBig(s.r, h.Number)
	case "baseFeePerGas":
		h.BaseFee = &room.BaseFee
		return readBig(s.r, h.BaseFee)
	case "withdrawalsRoot":
		h.WithdrawalsHash = &room.Withdrawals
		return readHash(s.r, h.WithdrawalsHash)
	case "blobGasUsed":
		h.BlobGasUsed = &room.BlobGasUsed
		return readUint64(s.r, h.BlobGasUsed)
	case "excessBlobGas":
		h.ExcessBlobGas = &room.ExcessBlobGas
		return readUint64(s.r, h.ExcessBlobGas)
	case "parentBeaconBlockRoot":
		h.ParentBeaconRoot = &room.BeaconRoot
		return readHash(s.r, h.ParentBeaconRoot)
	case "extraData":
		err := readBytes(s.r, &h.Extra)
		h.Extra = append([]byte(nil), h.Extra...)
		return err
	default:
		return readHeaderField(s.r, key, h)
	}
}

func (s *skimmer) body(key []byte) error {
	if string(key) != "transactions" || s.r.peek() == kindNull {
		return s.r.skip()
	}
	return s.r.list(s.tx)
}

func (s *skimmer) tx() error {
	s.into.UserTxs++
	return s.skip()
}
