package replay

import (
	"bytes"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
)

// changeSet is what a block did to the state.
type changeSet interface{ addChanges(*group) }

// group is consecutive blocks that are stored in one batch. A value that changes in many
// of them is then written once, and its history in a few chunks.
type group struct {
	// span is the state's after the last of the blocks.
	span    Span
	parent  common.Hash
	blocks  []groupBlock
	changes []change
	// data holds the bytes of the changes.
	data []byte
	code map[common.Hash][]byte
	// size is about the bytes that the group takes.
	size int
}

type groupBlock struct {
	hash    common.Hash
	context []byte
}

// change is a block's change to a record. Its key, its value before and its value after
// follow each other in the group's data.
type change struct {
	at                 int
	number             uint64
	key, before, after uint8
}

func (g *group) key(c change) []byte    { return g.data[c.at:][:c.key] }
func (g *group) before(c change) []byte { return g.data[c.at+int(c.key):][:c.before] }
func (g *group) after(c change) []byte  { return g.data[c.at+int(c.key)+int(c.before):][:c.after] }

func (g *group) add(b *block.Block, context []byte, changes changeSet, span Span) {
	if len(g.blocks) == 0 {
		g.parent = b.Header.ParentHash
	}
	g.span, g.blocks = span, append(g.blocks, groupBlock{b.Hash, context})
	g.size += 100 + len(context)
	changes.addChanges(g)
}

func (g *group) addCode(hash common.Hash, code []byte) {
	if _, ok := g.code[hash]; !ok {
		g.code[hash], g.size = code, g.size+len(code)
	}
}

func (g *group) addAccount(address common.Address, before, after Account) {
	if before != after {
		var old, now [9 + 2*common.HashLength]byte
		g.addChange(accountPrefix, address, nil, before.appendTo(old[:0]), after.appendTo(now[:0]))
	}
}

func (g *group) addWord(at slot, before, after common.Hash) {
	if before != after {
		g.addChange(slotPrefix, at.address, at.key[:], common.TrimLeftZeroes(before[:]), common.TrimLeftZeroes(after[:]))
	}
}

func (g *group) addChange(prefix byte, address common.Address, key, before, after []byte) {
	c := change{len(g.data), g.span.Latest, uint8(1 + len(address) + len(key)), uint8(len(before)), uint8(len(after))}
	g.data = append(append(append(g.data, prefix), address[:]...), key...)
	g.data = append(append(g.data, before...), after...)
	g.changes, g.size = append(g.changes, c), g.size+24+len(g.data)-c.at
}

// reset empties the group, and keeps its memory.
func (g *group) reset() {
	clear(g.blocks)
	clear(g.code)
	*g = group{blocks: g.blocks[:0], changes: g.changes[:0], data: g.data[:0], code: g.code}
}

// keyChanges is a key with its changes, from the first.
type keyChanges struct {
	key     []byte
	count   int
	changes []change
}

// byKey returns the changes in order of key, in which Pebble takes them fastest. Most are
// to a few busy keys, so they are gathered first, and only the keys are sorted.
func (g *group) byKey() []keyChanges {
	var keys []keyChanges
	positions, keyOf := make(map[[maxKey]byte]int32, len(g.changes)/4), make([]int32, len(g.changes))
	for i, c := range g.changes {
		var padded [maxKey]byte // its first byte tells its length
		copy(padded[:], g.key(c))
		position, ok := positions[padded]
		if !ok {
			position = int32(len(keys))
			positions[padded], keys = position, append(keys, keyChanges{key: g.key(c)})
		}
		keyOf[i] = position
		keys[position].count++
	}
	room := make([]change, len(g.changes))
	for i := range keys {
		keys[i].changes, room = room[:0], room[keys[i].count:]
	}
	for i, c := range g.changes {
		keys[keyOf[i]].changes = append(keys[keyOf[i]].changes, c)
	}
	slices.SortFunc(keys, func(a, b keyChanges) int { return bytes.Compare(a.key, b.key) })
	return keys
}

// latest returns the value that the group leaves a key with.
func (g *group) latest(k keyChanges) []byte { return g.after(k.changes[len(k.changes)-1]) }

// putHistory adds the keys' history to a batch, and counts the chunks.
func (g *group) putHistory(b batch, keys []keyChanges) (chunks int) {
	var chunkKey, chunk []byte
	for _, k := range keys {
		for part := range slices.Chunk(k.changes, maxChunk) {
			last := part[len(part)-1].number
			if last <= g.span.Oldest {
				continue
			}
			chunkKey, chunk = appendHistoryKey(chunkKey[:0], k.key, last), chunk[:0]
			for _, c := range part {
				chunk = appendToChunk(chunk, last-c.number, g.before(c))
			}
			b.put(chunkKey, chunk)
			chunks++
		}
	}
	return chunks
}

// putBlocks adds the blocks' own records and their new code to a batch.
func (g *group) putBlocks(b batch) {
	first := g.span.Latest + 1 - uint64(len(g.blocks))
	for i := range g.blocks {
		b.put(numberKey(contextPrefix, first+uint64(i)), g.blocks[i].context)
	}
	for hash, code := range g.code {
		b.put(codeKey(hash), code)
	}
	b.put(numberKey(hashPrefix, first-1), g.parent[:]) // a genesis file does not give it
	for i := range g.blocks {
		b.put(numberKey(hashPrefix, first+uint64(i)), g.blocks[i].hash[:])
	}
}
