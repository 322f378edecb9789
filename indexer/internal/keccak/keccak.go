// Package keccak computes the Keccak-256 hashes of several messages at once. A
// processor with AVX2 works on four of them side by side.
package keccak

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/cloudflare/circl/simd/keccakf1600"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
)

const (
	// Lanes is how many messages are hashed side by side.
	Lanes = 4
	// rate is how many bytes of a message each permutation takes in.
	rate = 136
	// wideCost is about how many plain permutations take as long as one of all the lanes.
	wideCost = 2
)

// Job is a message, and the place for its hash.
type Job struct {
	Message []byte
	Hash    *common.Hash
}

func (j Job) permutations() int { return len(j.Message)/rate + 1 }

// Hasher is reused from one call to the next. Its zero value is ready.
type Hasher struct {
	plain crypto.KeccakState
	wide  keccakf1600.StateX4
}

// Sum returns the hash of one message in dst.
func (h *Hasher) Sum(dst *common.Hash, message []byte) {
	if h.plain == nil {
		h.plain = crypto.NewKeccakState()
	}
	h.plain.Reset()
	// Neither call can fail.
	_, _ = h.plain.Write(message)
	_, _ = h.plain.Read(dst[:])
}

// SumAll does the jobs. It may change their order.
func (h *Hasher) SumAll(jobs []Job) {
	// With the longest first, the lanes end at about the same time.
	slices.SortFunc(jobs, func(a, b Job) int { return cmp.Compare(b.permutations(), a.permutations()) })
	left := 0
	for _, job := range jobs {
		left += job.permutations()
	}
	// A message that would keep its lane busy long after the others is quicker alone.
	for len(jobs) > 0 && (!keccakf1600.IsEnabledX4() || wideCost*jobs[0].permutations() > left) {
		h.Sum(jobs[0].Hash, jobs[0].Message)
		left, jobs = left-jobs[0].permutations(), jobs[1:]
	}
	if len(jobs) > 0 {
		h.sumWide(jobs)
	}
}

// state has the lanes' states interleaved: word w of a lane is at w*Lanes + lane.
type state [25 * Lanes]uint64

// sumWide gives each lane the next job as soon as it has finished one.
func (h *Hasher) sumWide(jobs []Job) {
	s := (*state)(h.wide.Initialize(false))
	var lanes [Lanes]Job // what is left of each lane's job; Hash is nil in an idle lane
	for open := len(jobs); open > 0; {
		var ends [Lanes]bool
		for i := range lanes {
			job := &lanes[i]
			if job.Hash == nil && len(jobs) > 0 {
				*job, jobs = jobs[0], jobs[1:]
				s.reset(i)
			}
			switch {
			case job.Hash == nil:
			case len(job.Message) >= rate:
				s.absorb(i, (*[rate]byte)(job.Message))
				job.Message = job.Message[rate:]
			default:
				var padded [rate]byte
				padded[copy(padded[:], job.Message)] = 0x01
				padded[rate-1] |= 0x80
				s.absorb(i, &padded)
				ends[i] = true
			}
		}
		h.wide.Permute()
		for i := range lanes {
			if ends[i] {
				s.squeeze(i, lanes[i].Hash)
				lanes[i].Hash, open = nil, open-1
			}
		}
	}
}

func (s *state) reset(lane int) {
	for w := lane; w < len(s); w += Lanes {
		s[w] = 0
	}
}

func (s *state) absorb(lane int, piece *[rate]byte) {
	for w := range rate / 8 {
		s[w*Lanes+lane] ^= binary.LittleEndian.Uint64(piece[8*w : 8*w+8])
	}
}

func (s *state) squeeze(lane int, hash *common.Hash) {
	for w := range common.HashLength / 8 {
		binary.LittleEndian.PutUint64(hash[8*w:], s[w*Lanes+lane])
	}
}
