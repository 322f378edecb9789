package chain

import (
	"bytes"
	"errors"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/ethdb"

	"github.com/hlevm/hlevm/indexer/block"
)

// disk is the store below the trie. It lists what is written to it, so that it can be saved.
type disk struct {
	ethdb.KeyValueStore `saved:"-"`
	// entries are trie nodes, code and the keys behind hashes. Each is stored by its hash, and never changes.
	entries []entry `saved:"log"`
}

type entry struct{ Key, Value []byte }

func (d *disk) Put(key, value []byte) error {
	if has, err := d.Has(key); has || err != nil {
		return err
	}
	d.entries = append(d.entries, entry{bytes.Clone(key), bytes.Clone(value)})
	return d.KeyValueStore.Put(key, value)
}

func (d *disk) NewBatch() ethdb.Batch { return diskBatch{d.KeyValueStore.NewBatch(), d} }

func (d *disk) NewBatchWithSize(int) ethdb.Batch { return d.NewBatch() }

type diskBatch struct {
	ethdb.Batch
	disk *disk
}

func (b diskBatch) Write() error { return b.Replay(b.disk) }

// Store puts all of the chain's state into the fields that are saved.
func (c *Chain) Store() error {
	if err := c.flush(); err != nil {
		return err
	}
	for _, root := range c.before[c.stored:] {
		if err := c.trie.Commit(root, false); err != nil {
			return err
		}
	}
	c.stored = len(c.before)
	return c.trie.Commit(c.root, false)
}

// Resume gives a new chain the saved fields of from, and rebuilds its other fields.
func (c *Chain) Resume(from *Chain) error {
	if from == nil || from.disk == nil || len(from.blocks) < 2 || len(from.blocks) != len(from.before) {
		return errors.New("it has no chain")
	}
	c.disk.entries = from.disk.entries
	for _, e := range c.disk.entries {
		if err := c.disk.KeyValueStore.Put(e.Key, e.Value); err != nil {
			return err
		}
	}
	from.disk, from.trie, from.db, from.reads, from.origin = c.disk, c.trie, c.db, c.reads, c.origin
	from.blockByHash, from.blockByTx, from.stored = map[common.Hash]*block.Block{}, map[common.Hash]*block.Block{}, len(from.before)
	*c = *from
	for i, b := range c.blocks {
		if i == 0 && c.origin != nil {
			b = c.genesis
		}
		c.index(b)
	}
	return c.open(c.root)
}

// Moment returns a chain's saved fields as a snapshot.
func (c *Chain) Moment() Snapshot {
	return Snapshot{c.root, c.Head().Number(), c.edited, append([]Pending(nil), c.pool...), c.BaseFee}
}
