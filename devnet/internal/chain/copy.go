package chain

import (
	"maps"
	"slices"

	"github.com/hlevm/hlevm/internal/machine"
)

// ReadCopy returns a copy that answers every question as the chain does now,
// whatever the chain does later. read answers the copy's read precompiles.
func (c *Chain) ReadCopy(read machine.Reader) *Chain {
	frozen := *c
	frozen.State, frozen.pool = c.State.Copy(), slices.Clone(c.pool)
	frozen.blocks, frozen.before = slices.Clone(c.blocks), slices.Clone(c.before)
	frozen.blockByHash, frozen.blockByTx = maps.Clone(c.blockByHash), maps.Clone(c.blockByTx)
	frozen.reads = machine.AllReads(read)
	return &frozen
}
