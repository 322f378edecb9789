package chain

import (
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/params"

	"github.com/hlevm/hlevm/indexer/block"
)

// Snapshot is the chain at one moment. The trie keeps every state that was committed, so
// its root is enough, and a snapshot's cost does not grow with the state or the chain.
type Snapshot struct {
	Root    common.Hash
	Head    uint64
	Edited  bool
	Pool    []Pending
	BaseFee [2]uint64
}

// Snapshot returns the chain as it is now.
func (c *Chain) Snapshot() (Snapshot, error) {
	err := c.flush()
	return c.Moment(), err
}

// Revert returns to a snapshot whose head is on the chain. It returns the blocks that it
// undid, oldest first, and the transactions that were waiting.
func (c *Chain) Revert(s Snapshot) (undone []*block.Block, waiting []Pending, err error) {
	if err := c.open(s.Root); err != nil {
		return nil, nil, err
	}
	kept := int(s.Head-c.base) + 1
	undone, waiting = slices.Clone(c.blocks[kept:]), c.pool
	for _, b := range undone {
		delete(c.blockByHash, b.Hash)
		for _, tx := range b.Txs {
			delete(c.blockByTx, tx.Hash())
		}
		for _, tx := range b.SystemTxs {
			delete(c.blockByTx, tx.Hash(c.chainID))
		}
	}
	c.blocks, c.before = slices.Delete(c.blocks, kept, len(c.blocks)), c.before[:kept]
	c.edited, c.pool, c.BaseFee = s.Edited, slices.Clone(s.Pool), s.BaseFee
	c.stored = min(c.stored, kept)
	c.reverts++
	return undone, waiting, nil
}

// Reverts returns how often the chain has been reverted.
func (c *Chain) Reverts() uint64 { return c.reverts }

// flush commits the changes that were made to State outside any block.
func (c *Chain) flush() error {
	// An account with nothing but storage stays, since its code may be set next.
	rules, was := c.rules().Rules, c.root
	rules.IsEIP158 = false
	err := c.commit(rules)
	c.edited = c.edited || c.root != was
	return err
}

// commit writes State to the trie, and opens it afresh.
func (c *Chain) commit(rules params.Rules) error {
	c.bury()
	root, err := c.State.Commit(rules, c.Head().Number()+1)
	if err != nil {
		return err
	}
	return c.open(root)
}

func (c *Chain) open(root common.Hash) error {
	s, err := c.stateAt(root)
	if err == nil {
		c.State, c.root = s, root
	}
	return err
}

// stateAt opens a state that was committed.
func (c *Chain) stateAt(root common.Hash) (*state.StateDB, error) { return state.New(root, c.db) }
