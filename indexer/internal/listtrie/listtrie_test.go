package listtrie_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/trie"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/internal/listtrie"
)

type list [][]byte

func (l list) Len() int                             { return len(l) }
func (l list) EncodeIndex(i int, out *bytes.Buffer) { out.Write(l[i]) }

func TestRootsAreGeths(t *testing.T) {
	source := rand.NewChaCha8([32]byte{})
	random := rand.New(source)
	newList := func(items, longest int) list {
		l := make(list, items)
		for i := range l {
			l[i] = make([]byte, 1+random.IntN(longest))
			_, _ = source.Read(l[i])
		}
		return l
	}
	check := func(first, second list) {
		firstRoot, secondRoot := listtrie.Roots(first, second)
		require.Equal(t, types.DeriveSha(first, trie.NewStackTrie(nil)), firstRoot, "%d items", len(first))
		require.Equal(t, types.DeriveSha(second, trie.NewStackTrie(nil)), secondRoot, "%d items", len(second))
	}
	// Short items give nodes that are held in their parents. Keys grow at 128, 256 and 65,536 items.
	for items := range 300 {
		check(newList(items, 2), newList(items, 70))
		check(newList(items%5, 30), newList(items%20, 2000))
	}
	check(newList(4097, 300), newList(65_538, 2))
	check(newList(3, 2<<20), newList(40, 70_000))
}
