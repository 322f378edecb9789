package rpc

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/wire"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/network"
)

// A gateway may spread its calls over nanoreth, which has system transactions in its
// blocks, and hl-node, which has not. No header commits to them, so both replies verify.
// Each request for blocks therefore also asks for a control: a block that is known to
// have a system transaction. Its reply shows which kind of node has answered.

// gatewayRounds is how often a call is made in search of a node that shows system
// transactions. If every second node does, one search in 4,096 fails.
const gatewayRounds = 12

// gateway is what is known of the nodes behind an endpoint of the inline dialect.
type gateway struct {
	control atomic.Pointer[control]
	// splits is set once the calls of one request have gone to both kinds of node. A
	// control then says nothing about the calls beside it.
	splits atomic.Bool
}

// control is a block with a system transaction, and its count of all transactions.
type control struct {
	number uint64
	txs    int
}

// note makes a block with a system transaction the control, if it is newer. Nodes that
// drop old blocks then never lack it.
func (g *gateway) note(number uint64, b *wire.RPCBlock) {
	if old := g.control.Load(); old == nil || old.number < number {
		g.control.Store(&control{number, len(b.Txs)})
	}
}

func (c *control) call() *call { return blockCall(c.number, false) }

// isShownBy reports whether a reply to the control's call has its system transactions.
func (c *control) isShownBy(reply *call) (bool, error) {
	var b struct{ Transactions []json.RawMessage }
	err := reply.failure()
	if err == nil {
		err = json.Unmarshal(reply.result, &b)
	}
	if err != nil {
		return false, fmt.Errorf("asking for block %d, which shows whether the node has system transactions: %w", c.number, err)
	}
	return len(b.Transactions) >= c.txs, nil
}

// findSplitting fills two requests with the control, to see whether their calls stay
// together. That also finds out whether a batch has room for a control beside 20 blocks.
func (s *Source) findSplitting(ctx context.Context) {
	s.client.batch.CompareAndSwap(network.RPCBatchCalls, network.RPCBatchCalls+1)
	c := s.gateway.control.Load()
	for range 2 {
		calls := make([]*call, network.RPCBatchCalls+1)
		for i := range calls {
			calls[i] = c.call()
		}
		s.client.do(ctx, calls...)
		if slices.ContainsFunc(calls, func(c *call) bool { return c.err != nil && !c.lacksBlock() }) {
			// The longer batch may have been refused in words that fault does not know.
			if s.client.batch.CompareAndSwap(network.RPCBatchCalls+1, network.RPCBatchCalls) {
				s.client.do(ctx, calls...)
			}
		}
		size := int(s.client.batch.Load())
		if size == 1 { // without batches, no two calls stay together
			size = len(calls)
		}
		for together := range slices.Chunk(calls, size) {
			answers := map[bool]bool{}
			for _, reply := range together {
				if shown, err := c.isShownBy(reply); err == nil {
					answers[shown] = true
				}
			}
			if len(answers) > 1 {
				s.gateway.splits.Store(true)
			}
		}
	}
}

// doBeside makes the calls with a control in each request, and returns the control of
// each call. It returns nil if the batch size has changed, which moves calls to other requests.
func (c *client) doBeside(ctx context.Context, calls []*call, newControl func() *call) []*call {
	batch := c.batch.Load()
	size := int(batch) - 1
	if size == 0 {
		size = max(len(calls), 1)
	}
	var all, controls []*call
	for together := range slices.Chunk(calls, size) {
		control := newControl()
		all = append(append(all, control), together...)
		controls = append(controls, slices.Repeat([]*call{control}, len(together))...)
	}
	if c.do(ctx, all...); c.batch.Load() != batch {
		return nil
	}
	return controls
}

// fetchListed asks for each block until a node answers that has the method which lists
// system transactions. The probe has found one.
func (s *Source) fetchListed(ctx context.Context, d *dialect, blocks []parts) {
	open := pointers(blocks)
	for round := 0; round < gatewayRounds && len(open) > 0; round++ {
		s.fetchBlocks(ctx, d, open)
		open = slices.DeleteFunc(open, func(p *parts) bool { return fault.Of(p.err) != fault.Unsupported })
		shuffle(open)
	}
}

// shuffle keeps a gateway that takes its nodes in turn from giving a block the same one each time.
func shuffle(blocks []*parts) {
	rand.Shuffle(len(blocks), func(i, j int) { blocks[i], blocks[j] = blocks[j], blocks[i] })
}

// fetchInline asks for each block until it comes with a system transaction, or from a
// node that would have shown one. A block that never does gets the lowest detail.
func (s *Source) fetchInline(ctx context.Context, blocks []parts) {
	open := pointers(blocks)
	for round := 0; round < gatewayRounds && len(open) > 0; round++ {
		open = s.askInline(ctx, open)
		shuffle(open)
	}
	for _, p := range open {
		p.detail = block.NoSystemTxs
	}
}

// askInline asks for blocks once, and returns those that may lack system transactions.
func (s *Source) askInline(ctx context.Context, blocks []*parts) (open []*parts) {
	c := s.gateway.control.Load()
	calls := make([]*call, len(blocks))
	for i, p := range blocks {
		calls[i] = blockCall(p.number, true)
	}
	controls := s.client.doBeside(ctx, calls, c.call)
	for i, p := range blocks {
		*p = parts{number: p.number, detail: block.SystemReceipts}
		if p.err = p.readBlock(calls[i], s.net.ChainID); p.inline {
			s.gateway.note(p.number, &p.block)
		}
	}
	if controls == nil {
		return slices.DeleteFunc(blocks, func(p *parts) bool { return p.err != nil || p.inline })
	}
	var shown bool
	var err error
	vouched := make([]bool, len(blocks))
	for i, p := range blocks {
		if i == 0 || controls[i] != controls[i-1] {
			shown, err = c.isShownBy(controls[i])
		}
		switch vouched[i] = shown; {
		case err == nil && !shown && (p.inline || s.client.batch.Load() == 1):
			s.gateway.splits.Store(true)
		case p.err == nil && !p.inline:
			p.err = err
		}
	}
	for i, p := range blocks {
		if p.err == nil && !p.inline && (!vouched[i] || s.gateway.splits.Load()) {
			open = append(open, p)
		}
	}
	return open
}

// refetchReceipts asks again for the receipts of blocks that came from nanoreth, for as
// long as they come from a node that has none for system transactions.
func (s *Source) refetchReceipts(ctx context.Context, d *dialect, blocks []*parts) {
	for range gatewayRounds - 1 {
		blocks = slices.DeleteFunc(blocks, func(p *parts) bool { return !p.lacksSystemReceipts() })
		for _, p := range blocks {
			p.receipts, p.err = nil, nil
		}
		shuffle(blocks)
		s.fetchReceipts(ctx, d, blocks)
	}
}

func (p *parts) lacksSystemReceipts() bool {
	if !p.inline {
		return false
	}
	if p.readReceipts(); p.err != nil {
		return errors.Is(p.err, errNull)
	}
	return !slices.ContainsFunc(p.receipts, func(r wire.RPCReceipt) bool { return r.TxHash == p.system[0].Hash })
}

func pointers(blocks []parts) []*parts {
	list := make([]*parts, len(blocks))
	for i := range blocks {
		list[i] = &blocks[i]
	}
	return list
}
