package node

import (
	"context"
	"time"

	"github.com/hlevm/hlevm/internal/machine/debug"
)

// EstimateGas returns a gas limit under which a call succeeds in its sender's next block.
func (n *Node) EstimateGas(ctx context.Context, call debug.Call) (uint64, error) {
	size, now, head := n.SizeFor(call.Args.From), n.Now(), time.Unix(int64(n.EVM.Head().Header.Time), 0)
	gas, err := n.EVM.Next(size, now).EstimateGas(ctx, call)
	if second := head.Add(time.Second); err == nil && !n.clockStopped() && now.Before(second) {
		// The block may have its parent's time or a later one. Contracts that accrue by the
		// second, as a Uniswap pair does, need more gas once time has passed.
		if later, err := n.EVM.Next(size, second).EstimateGas(ctx, call); err == nil {
			gas = max(gas, later)
		}
	}
	return gas, err
}
