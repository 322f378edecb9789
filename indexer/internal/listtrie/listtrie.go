// Package listtrie computes the roots by which a header commits to its transactions and
// receipts. They equal those of geth's DeriveSha. The leaves hold nearly all the bytes,
// so they are encoded first and hashed side by side, which geth's trie cannot do.
package listtrie

import (
	"bytes"
	"math/bits"
	"slices"
	"sync"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/rlp"

	"github.com/hlevm/hlevm/indexer/internal/keccak"
)

// batchBytes is how many bytes of leaves may wait to be hashed.
const batchBytes = 256 << 10

// key is the RLP of an item's index, which no other key begins with. Its nibbles start
// at the top of digits.
type key struct {
	digits uint64
	length int
}

// keyOf takes an index below 2^56.
func keyOf(index int) (k key) {
	var room [9]byte
	for _, b := range rlp.AppendUint64(room[:0], uint64(index)) {
		k.digits |= uint64(b) << (56 - 4*k.length)
		k.length += 2
	}
	return k
}

func (k key) nibble(i int) byte { return byte(k.digits>>(60-4*i)) & 0xf }

// shared returns how many nibbles two different keys begin with alike.
func (k key) shared(other key) int { return bits.LeadingZeros64(k.digits^other.digits) / 4 }

// appendPath appends the nibbles from one place up to another, in the hex-prefix encoding.
func (k key) appendPath(dst []byte, from, to int, isLeaf bool) []byte {
	var first byte
	if isLeaf {
		first = 0x20
	}
	if (to-from)%2 == 1 {
		first |= 0x10 | k.nibble(from)
		from++
	}
	path := append(make([]byte, 0, 9), first)
	for ; from < to; from += 2 {
		path = append(path, k.nibble(from)<<4|k.nibble(from+1))
	}
	return appendString(dst, path)
}

// ref is how a parent names a node: by its hash, or by its encoding if that is shorter.
type ref struct {
	bytes common.Hash
	short int // the length of the encoding, or 0 for a hash
}

func (r *ref) appendTo(dst []byte) []byte {
	if r.short > 0 {
		return append(dst, r.bytes[:r.short]...)
	}
	return appendString(dst, r.bytes[:])
}

type leaf struct {
	key   key
	index int
	ref   ref
}

type builder struct {
	hasher keccak.Hasher
	leaves []leaf
	value  bytes.Buffer
	// encoded holds the messages of the jobs.
	jobs    []keccak.Job
	encoded []byte
	inner   ref
}

var builders = sync.Pool{New: func() any { return new(builder) }}

// Roots returns the root of each list's trie. It encodes each item once.
func Roots(first, second types.DerivableList) (common.Hash, common.Hash) {
	b := builders.Get().(*builder)
	n, all := first.Len(), first.Len()+second.Len()
	b.leaves = slices.Grow(b.leaves[:0], all)[:all]
	b.addLeaves(first, b.leaves[:n])
	b.addLeaves(second, b.leaves[n:])
	b.hashLeaves()
	firstRoot, secondRoot := b.root(b.leaves[:n]), b.root(b.leaves[n:])
	if cap(b.encoded) <= 4*batchBytes { // the buffers for a huge item are not kept
		builders.Put(b)
	}
	return firstRoot, secondRoot
}

// addLeaves fills in a list's leaves in the order of their keys, and queues them for hashing.
func (b *builder) addLeaves(list types.DerivableList, leaves []leaf) {
	for i := range leaves {
		// The key of index 0 is 0x80, which comes after those of 1 to 127.
		index := i
		if small := min(len(leaves), 0x80); i < small {
			index = (i + 1) % small
		}
		leaves[i] = leaf{key: keyOf(index), index: index}
	}
	for i := range leaves {
		// A leaf hangs from the branch at which it parts from the nearer of its neighbours.
		l, depth := &leaves[i], 0
		if i > 0 {
			depth = l.key.shared(leaves[i-1].key) + 1
		}
		if i+1 < len(leaves) {
			depth = max(depth, l.key.shared(leaves[i+1].key)+1)
		}
		b.value.Reset()
		list.EncodeIndex(l.index, &b.value)
		b.addLeaf(l, depth, b.value.Bytes())
	}
}

func (b *builder) addLeaf(l *leaf, depth int, value []byte) {
	path := l.key.appendPath(make([]byte, 0, 10), depth, l.key.length, true)
	start := len(b.encoded)
	b.encoded = appendHead(b.encoded, listTag, len(path)+int(rlp.BytesSize(value)))
	b.encoded = appendString(append(b.encoded, path...), value)
	if node := b.encoded[start:]; len(node) < common.HashLength {
		l.ref.short = copy(l.ref.bytes[:], node)
	} else {
		b.jobs = append(b.jobs, keccak.Job{Message: node, Hash: &l.ref.bytes})
	}
	if len(b.encoded) >= batchBytes {
		b.hashLeaves()
	}
}

func (b *builder) hashLeaves() {
	b.hasher.SumAll(b.jobs)
	clear(b.jobs)
	b.jobs, b.encoded = b.jobs[:0], b.encoded[:0]
}

func (b *builder) root(leaves []leaf) common.Hash {
	if len(leaves) == 0 {
		return types.EmptyRootHash
	}
	top := b.node(leaves, 0)
	if top.short > 0 { // a root is hashed however short it is
		b.hasher.Sum(&b.inner.bytes, slices.Clone(top.bytes[:top.short]))
		return b.inner.bytes
	}
	return top.bytes
}

// node returns the node above some hashed leaves, whose keys share depth nibbles.
func (b *builder) node(leaves []leaf, depth int) ref {
	if len(leaves) == 1 {
		return leaves[0].ref
	}
	items := make([]byte, 0, 17*(1+common.HashLength))
	first := leaves[0].key
	if shared := first.shared(leaves[len(leaves)-1].key); shared > depth {
		branch := b.node(leaves, shared)
		return b.seal(branch.appendTo(first.appendPath(items, depth, shared, false)))
	}
	// A branch has a child for each nibble, and then a value, which is always empty here.
	for nibble := range byte(17) {
		n := 0
		for n < len(leaves) && leaves[n].key.nibble(depth) == nibble {
			n++
		}
		if n == 0 {
			items = append(items, stringTag)
			continue
		}
		child := b.node(leaves[:n], depth+1)
		items, leaves = child.appendTo(items), leaves[n:]
	}
	return b.seal(items)
}

// seal returns the node that is a list of some encoded items.
func (b *builder) seal(items []byte) ref {
	node := append(appendHead(b.encoded[:0], listTag, len(items)), items...)
	if b.inner = (ref{}); len(node) < common.HashLength {
		b.inner.short = copy(b.inner.bytes[:], node)
	} else {
		b.hasher.Sum(&b.inner.bytes, node)
	}
	return b.inner
}

// The first bytes of RLP's empty string and empty list.
const (
	stringTag = 0x80
	listTag   = 0xc0
)

// appendHead appends what RLP puts before a string or list with size bytes in it.
func appendHead(dst []byte, tag byte, size int) []byte {
	if size < 56 {
		return append(dst, tag+byte(size))
	}
	n := (bits.Len(uint(size)) + 7) / 8
	for dst = append(dst, tag+55+byte(n)); n > 0; n-- {
		dst = append(dst, byte(size>>(8*(n-1))))
	}
	return dst
}

func appendString(dst, s []byte) []byte {
	if len(s) != 1 || s[0] >= stringTag {
		dst = appendHead(dst, stringTag, len(s))
	}
	return append(dst, s...)
}
