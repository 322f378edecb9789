package journal

import (
	"context"
	"errors"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
)

// SetBigBlocks is a step that sends the signer's EVM transactions to big or to
// small blocks. It returns once the RPC shows the change, since a transaction
// sent sooner goes to the other mempool. Where the RPC cannot tell, Core's word
// stands. Its errors are those of SendCore.
func (o *Operation) SetBigBlocks(ctx context.Context, name string, signer evm.Signer, on bool) (Step, error) {
	shown := func(ctx context.Context, step Step) (bool, error) {
		using, err := o.sender.EVM.UsingBigBlocks(ctx, step.Signer)
		return using == on, err
	}
	step, err := o.SendCore(ctx, name, signer, hypercore.EVMUserModify{UsingBigBlocks: on}, shown)
	// A later step may have switched it back.
	if err != nil || o.record.State != Unresolved || o.record.Steps[len(o.record.Steps)-1].id != step.id {
		return step, err
	}
	return step, o.Await(ctx, "the RPC to show the new block type", func(ctx context.Context) (bool, error) {
		seen, err := shown(ctx, step)
		if errors.Is(err, evm.ErrUnsupported) {
			return true, nil
		}
		return seen, err
	})
}
