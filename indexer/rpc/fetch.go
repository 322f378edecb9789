package rpc

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/indexer/internal/wire"
	"github.com/hlevm/hlevm/internal/transport/fault"
)

// parts are the replies that make up one block.
type parts struct {
	number uint64
	err    error
	// skim is set if only the header is asked for.
	skim *sieve.Skim

	block  wire.RPCBlock
	users  []wire.RPCTx
	system []wire.RPCTx
	inline bool // the block itself had the system transactions
	detail block.Detail

	receiptCalls []*call
	receipts     []wire.RPCReceipt
	readsCall    *call
}

// Fetch implements indexer.Source. A batch asks for the blocks and their system
// transactions, and another for the receipts of those that are not empty.
func (s *Source) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	d, err := s.probed(ctx)
	if err != nil {
		return slices.Repeat([]indexer.Raw{indexer.Failed(err)}, len(numbers))
	}
	if d.served && d.systemTxs == officialSystemTxs {
		return s.fetchServed(ctx, numbers)
	}
	return s.fetchIn(ctx, d, numbers)
}

func (s *Source) fetchIn(ctx context.Context, d *dialect, numbers []uint64) []indexer.Raw {
	blocks, raws := newParts(numbers), make([]indexer.Raw, len(numbers))
	hidden := d.hidesSystemTxs()
	switch by := sieve.For(ctx, s); {
	case by != nil && !hidden: // only its receipts would show that a block has system transactions
		raws, blocks = s.sift(ctx, d, blocks, by)
	case d.inline:
		s.fetchInline(ctx, blocks)
	default:
		s.fetchListed(ctx, d, blocks)
	}
	s.fetchReceipts(ctx, d, pointers(blocks))
	s.refetchReceipts(ctx, d, pointers(blocks))
	if hidden {
		s.fetchHiddenTxs(ctx, blocks)
	}
	for i := range raws {
		if raws[i].Decode == nil {
			p := &blocks[0]
			blocks, raws[i].Decode = blocks[1:], func() (*block.Block, error) { return p.assemble(s.net, d) }
		}
	}
	return raws
}

func newParts(numbers []uint64) []parts {
	blocks := make([]parts, len(numbers))
	for i, n := range numbers {
		blocks[i].number = n
	}
	return blocks
}

func (s *Source) fetchBlocks(ctx context.Context, d *dialect, blocks []*parts) {
	listed := d.systemTxs != ""
	var calls []*call
	for i := range blocks {
		calls = append(calls, blockCall(blocks[i].number, blocks[i].skim == nil))
		if listed {
			calls = append(calls, &call{method: d.systemTxs, params: quantity(blocks[i].number)})
		}
	}
	s.client.do(ctx, calls...)
	for i, p := range blocks {
		*p = parts{number: p.number, skim: p.skim, detail: d.detail()}
		if !listed {
			p.err = p.readBlock(calls[i], s.net.ChainID)
		} else if p.err = p.readBlock(calls[2*i], s.net.ChainID); p.err == nil && len(p.system) == 0 {
			p.err = p.readSystemTxs(calls[2*i+1], s.net.ChainID)
		}
	}
}

func (p *parts) readBlock(c *call, chainID uint64) (err error) {
	if errors.Is(c.err, errNull) {
		return fmt.Errorf("%w: %s answered null", fault.ErrNoBlock, c.method)
	}
	if c.err != nil {
		return c.failure()
	}
	if p.skim == nil {
		p.block, err = wire.DecodeRPCBlock(c.result, chainID)
	} else if err = wire.SkimRPCBlock(c.result, p.skim); err == nil {
		p.block = wire.RPCBlock{Header: p.skim.Header, Hash: p.skim.Hash}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", c.method, err)
	}
	for _, tx := range p.block.Txs {
		if tx.System != nil {
			p.system, p.inline, p.detail = append(p.system, tx), true, max(p.detail, block.SystemReceipts)
		} else {
			p.users = append(p.users, tx)
		}
	}
	return nil
}

func (p *parts) readSystemTxs(c *call, chainID uint64) error {
	if c.err != nil {
		return c.failure()
	}
	txs, err := wire.DecodeRPCTxs(c.result, chainID)
	if err != nil {
		return fmt.Errorf("%s: %w", c.method, err)
	}
	for _, tx := range txs {
		switch {
		case tx.System == nil:
			return fmt.Errorf("%s: %s is not a system transaction", c.method, tx.Hash)
		case tx.BlockHash != p.block.Hash && tx.BlockHash != (common.Hash{}):
			return fmt.Errorf("%s: %s is of another block", c.method, tx.Hash)
		}
	}
	p.system = append(p.system, txs...)
	return nil
}

func (s *Source) fetchReceipts(ctx context.Context, d *dialect, blocks []*parts) {
	var calls []*call
	for _, p := range blocks {
		txs := p.users
		if p.detail >= block.SystemReceipts {
			txs = slices.Concat(p.system, p.users)
		}
		switch {
		case p.err != nil || len(txs) == 0 && !d.hidesSystemTxs():
		case d.receipts != "":
			p.receiptCalls = []*call{{method: d.receipts, params: quantity(p.number)}}
		default:
			for _, tx := range txs {
				p.receiptCalls = append(p.receiptCalls, &call{method: "eth_getTransactionReceipt", params: `"` + tx.Hash.Hex() + `"`})
			}
		}
		if calls = append(calls, p.receiptCalls...); p.err == nil && d.reads != "" {
			p.readsCall = &call{method: d.reads, params: quantity(p.number)}
			calls = append(calls, p.readsCall)
		}
	}
	s.client.do(ctx, calls...)
}

// readReceipts decodes the receipts, the first time that it is called.
func (p *parts) readReceipts() {
	for _, c := range p.receiptCalls {
		if p.err != nil {
			break
		}
		var receipts []wire.RPCReceipt
		if c.err == nil {
			receipts, c.err = wire.DecodeRPCReceipts(c.result)
		}
		p.receipts, p.err = append(p.receipts, receipts...), c.failure()
	}
	p.receiptCalls = nil
}

// fetchHiddenTxs asks by hash for system transactions that an endpoint shows
// only through their receipts.
func (s *Source) fetchHiddenTxs(ctx context.Context, blocks []parts) {
	var calls []*call
	var owners []*parts
	for i := range blocks {
		p := &blocks[i]
		if p.readReceipts(); p.err != nil || len(p.system) > 0 {
			continue
		}
		for _, receipt := range p.receipts {
			if receipt.IsSystem {
				calls = append(calls, &call{method: "eth_getTransactionByHash", params: `"` + receipt.TxHash.Hex() + `"`})
				owners = append(owners, p)
			}
		}
	}
	s.client.do(ctx, calls...)
	for i, p := range owners {
		p.err = errors.Join(p.err, p.readSystemTxs(calls[i], s.net.ChainID))
	}
}
