package rpc

import (
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/wire"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/network"
)

// assemble joins the replies into a block. Receipts are matched by hash, since
// each dialect numbers them its own way.
func (p *parts) assemble(net network.Network, d *dialect) (*block.Block, error) {
	if p.readReceipts(); p.err != nil {
		return nil, p.err
	}
	receipts := make(map[common.Hash]*wire.RPCReceipt, len(p.receipts))
	for i := range p.receipts {
		receipts[p.receipts[i].TxHash] = &p.receipts[i]
	}
	take := func(tx wire.RPCTx) *wire.RPCReceipt {
		defer delete(receipts, tx.Hash)
		return receipts[tx.Hash]
	}

	b := &block.Block{Header: p.block.Header, Hash: p.block.Hash, Detail: p.detail}
	for _, tx := range p.users {
		receipt := take(tx)
		if receipt == nil {
			return nil, fmt.Errorf("transaction %s has no receipt", tx.Hash)
		}
		b.Txs = append(b.Txs, block.Tx{Transaction: tx.User, Receipt: receipt.Receipt})
	}
	for _, tx := range p.system {
		system, receipt := systemTx(net, tx), take(tx)
		switch {
		case b.Detail < block.SystemReceipts || receipt == nil && d.systemTxs == officialSystemTxs && !p.inline:
		case receipt == nil:
			// nanoreth leaves out a transaction that the EVM rejected, so the reply has lost this receipt.
			return nil, fmt.Errorf("system transaction %s has no receipt", tx.Hash)
		case receipt.ClaimedBloom != nil && *receipt.ClaimedBloom != receipt.Bloom():
			return nil, fmt.Errorf("the logs of system transaction %s do not match its receipt's bloom", tx.Hash)
		default:
			system.Receipt = &receipt.Receipt
		}
		b.SystemTxs = append(b.SystemTxs, system)
	}
	for hash := range receipts {
		if b.Detail >= block.SystemReceipts {
			return nil, fmt.Errorf("there is a receipt for %s, which is not in the block", hash)
		}
	}
	return b, p.readPrecompileCalls(b)
}

// systemTx returns a system transaction without its receipt.
func systemTx(net network.Network, tx wire.RPCTx) block.SystemTx {
	system := *tx.System
	if system.From == nil {
		system.From = rules.ClaimedSender(net, &system, tx.ClaimedFrom)
	}
	return system
}

// readPrecompileCalls adds the block's precompile calls to b. An index that serves
// them may have taken some blocks from a source without any, and refuses the method
// for those. Such a block gets a lower detail.
func (p *parts) readPrecompileCalls(b *block.Block) error {
	c := p.readsCall
	if c == nil {
		return nil
	}
	if fault.Of(c.err) == fault.Unsupported {
		b.Detail = block.SystemReceipts
		return nil
	}
	if c.err == nil {
		c.err = wire.DecodeRPCPrecompileCalls(c.result, b)
	}
	return c.failure()
}
