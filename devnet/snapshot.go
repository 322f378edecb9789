package devnet

import "github.com/hlevm/hlevm/devnet/internal/node"

// ErrNoSnapshot is the error of Revert for an id that was never given, or is used up.
var ErrNoSnapshot = node.ErrNoSnapshot

// Snapshot remembers the EVM, Core and the clock as they are now, and returns an id for Revert.
func (c *Controls) Snapshot() (_ uint64, failure error) {
	defer c.lockOr(&failure)()
	return c.node.Snapshot()
}

// Revert returns to a snapshot, and uses up that one and all later ones. It takes the
// undone blocks out of the archive, and cuts the connections to /ws.
func (c *Controls) Revert(snapshot uint64) (failure error) {
	defer c.lockOr(&failure)()
	return c.node.Revert(snapshot)
}
