package keccak

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"
)

func TestHashesAreGeths(t *testing.T) {
	source := rand.NewChaCha8([32]byte{})
	random := rand.New(source)
	var h Hasher
	// sumWide is also run alone, so that it is tested on a processor without AVX2.
	for _, sum := range []func([]Job){h.SumAll, h.sumWide} {
		for length := range 3*rate + 2 {
			jobs := make([]Job, 1+length%11)
			got, want := make([]common.Hash, len(jobs)), make([]common.Hash, len(jobs))
			for i := range jobs {
				message := make([]byte, length)
				if i > 0 {
					message = make([]byte, random.IntN(1<<random.IntN(13)))
				}
				_, _ = source.Read(message)
				jobs[i], want[i] = Job{message, &got[i]}, crypto.Keccak256Hash(message)
			}
			sum(jobs)
			require.Equal(t, want, got, "with a first message of %d bytes", length)
		}
	}
}

// BenchmarkSumAll gives wideCost: the time for four messages over the time for one.
func BenchmarkSumAll(b *testing.B) {
	var h Hasher
	for _, n := range []int{1, Lanes} {
		jobs := make([]Job, n)
		for i := range jobs {
			jobs[i] = Job{make([]byte, 10*rate-1), new(common.Hash)}
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				h.SumAll(jobs)
			}
		})
	}
}
