package chain

import (
	"cmp"
	"context"
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/machine/debug"
)

// Trace runs a block again, on the state that it ran on and with the reads of Core that it
// recorded. It traces one user or system transaction, or all users' if only is nil.
func (c *Chain) Trace(ctx context.Context, b *block.Block, only *common.Hash, trace *debug.Trace) error {
	s, err := c.stateAt(c.before[b.Number()-c.base])
	if err != nil {
		return err
	}
	env := c.env(b.Header)
	if env.Reads, err = c.rules().Recorded(b, func(int, block.PrecompileCall, common.Address) {}); err != nil {
		return err
	}
	env.Reads.Addresses = c.reads.Addresses
	m := machine.New(env, s)
	defer m.Release()
	defer context.AfterFunc(ctx, m.Cancel)()

	// again runs a transaction, and reports whether the trace is over.
	again := func(hash common.Hash, traced bool, firstLog int, run func() (machine.Result, error)) (bool, error) {
		m.Use(s, nil)
		if traced {
			m.Use(s, trace.Hooks(hash, uint(firstLog)))
		}
		_, err := run()
		err = cmp.Or(context.Cause(ctx), s.Error(), err)
		return err != nil || traced && only != nil, err
	}
	logs := 0
	for i := range b.SystemTxs {
		tx := &b.SystemTxs[i]
		hash := tx.Hash(c.chainID)
		traced := only != nil && *only == hash
		if tx.Receipt == nil && traced {
			return fmt.Errorf("the EVM rejected the system transaction %s, so it has no trace", hash)
		} else if tx.Receipt == nil {
			continue
		}
		if over, err := again(hash, traced, logs, func() (machine.Result, error) { return m.System(tx) }); over {
			return err
		}
		logs += len(tx.Receipt.Logs)
	}
	logs, gasLeft := 0, b.Header.GasLimit
	for i := range b.Txs {
		tx := &b.Txs[i]
		if over, err := again(tx.Hash(), only == nil || *only == tx.Hash(), logs, func() (machine.Result, error) { return m.Transact(tx, gasLeft) }); over {
			return err
		}
		logs, gasLeft = logs+len(tx.Receipt.Logs), gasLeft-b.GasUsed(i)
	}
	return nil
}
