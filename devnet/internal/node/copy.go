package node

import "errors"

// ReadCopy returns a node that stays at this moment, clock included, and makes no blocks.
func (n *Node) ReadCopy() *Node {
	c := &Node{Network: n.Network, schedule: n.schedule, log: n.log, clock: clock{Stopped: n.Now()}, err: errors.New("a replica makes no blocks")}
	c.EVM = n.EVM.ReadCopy(c.read)
	c.Core = n.Core.ReadCopy(c.EVM, c.Now)
	return c
}
