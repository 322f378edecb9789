package block

import (
	"encoding/binary"
	"sync"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/indexer/internal/keccak"
)

// bloomMemo caches the hashes of recent addresses and topics. A few contracts, events
// and holders make up most logs, so the cache saves most of the hashing. The other
// values wait until there are enough of them to hash side by side.
type bloomMemo struct {
	known   [4096]bloomEntry
	hasher  keccak.Hasher
	waiting []keccak.Job
	hashes  [keccak.Lanes]common.Hash
}

type bloomEntry struct {
	value common.Hash
	size  uint8 // 0 in an unused entry
	hash  [6]byte
}

var bloomMemos = sync.Pool{New: func() any { return new(bloomMemo) }}

func (m *bloomMemo) place(value []byte) *bloomEntry {
	return &m.known[binary.LittleEndian.Uint16(value[len(value)-2:])%uint16(len(m.known))]
}

func (m *bloomMemo) add(bloom *types.Bloom, value []byte) {
	if e := m.place(value); string(e.value[:e.size]) == string(value) {
		e.addTo(bloom)
		return
	}
	m.waiting = append(m.waiting, keccak.Job{Message: value, Hash: &m.hashes[len(m.waiting)]})
	if len(m.waiting) == len(m.hashes) {
		m.addWaiting(bloom)
	}
}

func (m *bloomMemo) addWaiting(bloom *types.Bloom) {
	m.hasher.SumAll(m.waiting)
	for _, job := range m.waiting {
		e := m.place(job.Message)
		e.size, e.hash = uint8(copy(e.value[:], job.Message)), [6]byte(job.Hash[:])
		e.addTo(bloom)
	}
	clear(m.waiting)
	m.waiting = m.waiting[:0]
}

func (e *bloomEntry) addTo(bloom *types.Bloom) {
	for i := 0; i < len(e.hash); i += 2 {
		bit := binary.BigEndian.Uint16(e.hash[i:]) % types.BloomBitLength
		bloom[types.BloomByteLength-1-bit/8] |= 1 << (bit % 8)
	}
}

// Bloom returns the bloom filter of the receipt's logs.
func (r *Receipt) Bloom() (bloom types.Bloom) {
	memo := bloomMemos.Get().(*bloomMemo)
	defer bloomMemos.Put(memo)
	for i := range r.Logs {
		log := &r.Logs[i]
		memo.add(&bloom, log.Address[:])
		for j := range log.Topics {
			memo.add(&bloom, log.Topics[j][:])
		}
	}
	memo.addWaiting(&bloom)
	return bloom
}
