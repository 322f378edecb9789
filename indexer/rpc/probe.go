package rpc

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/wire"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

const (
	getBlock           = "eth_getBlockByNumber"
	officialSystemTxs  = "eth_getSystemTxsByBlockNumber"
	nanorethSystemTxs  = "eth_getEvmSystemTxsByBlockNumber"
	blockReceipts      = "eth_getBlockReceipts"
	receiptsWithSystem = "eth_getBlockReceiptsWithSystemTx"
	// precompileCalls is a method of hlevm serve. nanoreth's eth_blockPrecompileData is not
	// used: its blocks lack rejected system transactions, so they are not complete.
	precompileCalls = "hlevm_getPrecompileCalls"
	// precompileData also tells which addresses were precompiles. An older server lacks it.
	precompileData = "hlevm_getPrecompileData"

	// sampleBlocks is how far back to look for a system transaction in a block,
	// where no method tells the dialect. About one block in six has one.
	sampleBlocks = 100
)

// dialect is what an endpoint offers.
type dialect struct {
	systemTxs string // the method that lists system transactions, if any
	receipts  string // the method for a block's receipts, if any
	reads     string // the method for a block's precompile calls, if any
	inline    bool   // system transactions come first in blocks and receipts
	served    bool   // the endpoint is hlevm serve
}

func (d *dialect) detail() block.Detail {
	switch {
	case d.reads != "":
		return block.Complete
	case d.inline || d.receipts == receiptsWithSystem:
		return block.SystemReceipts
	case d.systemTxs != "":
		return block.SystemTxsOnly
	}
	return block.NoSystemTxs
}

// hidesSystemTxs reports whether only a block's receipts show its system transactions.
func (d *dialect) hidesSystemTxs() bool { return d.systemTxs == "" && d.receipts == receiptsWithSystem }

// belowHead returns a block to probe with. It is slightly older than the head, since not every
// node behind a load balancer has the newest.
func belowHead(head uint64) uint64 { return max(head, 6) - 5 }

// Probe implements indexer.Source. It checks the chain id.
func (s *Source) Probe(ctx context.Context) (block.Detail, error) {
	d, err := s.probed(ctx)
	if e, ok := errors.AsType[*web.StatusError](err); ok && !e.Temporary() {
		return 0, indexer.Permanent(fmt.Errorf("%w; check the URL and its API key", err))
	}
	if err != nil {
		return 0, err
	}
	return d.detail(), nil
}

func (s *Source) probed(ctx context.Context) (d *dialect, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.dialect == nil {
		s.dialect, err = s.probe(ctx)
	}
	return s.dialect, err
}

func (s *Source) probe(ctx context.Context) (*dialect, error) {
	id, err := s.client.number(ctx, "eth_chainId")
	if err == nil {
		err = s.net.CheckChainID(id)
	}
	if err != nil {
		return nil, err
	}
	d, err := s.probeMethods(ctx)
	if s.mayBeServed {
		if served, err := s.probeServed(ctx); served != nil || err != nil {
			return served, err
		}
	}
	return d, err
}

func (s *Source) probeMethods(ctx context.Context) (*dialect, error) {
	head, err := s.client.number(ctx, "eth_blockNumber")
	if err != nil {
		return nil, err
	}
	var d dialect
	if d.systemTxs, err = s.firstOffered(ctx, head, officialSystemTxs, nanorethSystemTxs); err != nil {
		return nil, err
	}
	if d.receipts, err = s.firstOffered(ctx, head, receiptsWithSystem, blockReceipts); err != nil {
		return nil, err
	}
	if d.systemTxs == officialSystemTxs && d.receipts == receiptsWithSystem {
		if d.reads, err = s.firstOffered(ctx, head, precompileData, precompileCalls); err != nil {
			return nil, err
		}
	}
	if d.systemTxs != officialSystemTxs && d.receipts != receiptsWithSystem {
		if d.inline, err = s.seesInline(ctx, head); err != nil {
			return nil, err
		}
	}
	return &d, nil
}

// firstOffered returns the first of the methods that the endpoint has. Only a
// clear refusal counts as not having one: a passing fault must not cost every
// block its system transactions.
func (s *Source) firstOffered(ctx context.Context, head uint64, methods ...string) (string, error) {
	for _, method := range methods {
		c := &call{method: method, params: quantity(belowHead(head))}
		s.client.do(ctx, c)
		if fault.Of(c.err) == fault.NoBlock { // an index with gaps may have only the newest
			c.params = quantity(head)
			s.client.do(ctx, c)
		}
		if errors.As(c.err, new(*web.StatusError)) {
			s.client.do(ctx, c) // a status may be a passing fault, so it counts as a refusal only the second time
		}
		s.mayBeServed = s.mayBeServed || soundsServed(c)
		status, isStatus := errors.AsType[*web.StatusError](c.err)
		switch kind := fault.Of(c.err); {
		case kind == fault.Unsupported:
		case isStatus && status.Code >= http.StatusBadRequest && (kind == fault.Other || status.Code == http.StatusPaymentRequired):
		case c.err == nil || errors.Is(c.err, errNull) || kind == fault.NoBlock:
			return method, nil
		default:
			return "", c.failure()
		}
	}
	return "", nil
}

// seesInline looks for a system transaction in the newest blocks.
func (s *Source) seesInline(ctx context.Context, head uint64) (seen bool, err error) {
	err = s.sample(ctx, head, func(b *wire.RPCBlock) bool {
		if seen = slices.ContainsFunc(b.Txs, func(tx wire.RPCTx) bool { return tx.System != nil }); seen {
			s.gateway.note(b.Header.Number.Uint64(), b)
		}
		return !seen
	})
	if seen {
		s.findSplitting(ctx)
	}
	return seen, err
}

// sample visits the blocks up to last, the newest first, while visit returns true.
func (s *Source) sample(ctx context.Context, last uint64, visit func(*wire.RPCBlock) bool) error {
	for n, left := last, min(last, sampleBlocks); left > 0; {
		var calls []*call
		for ; left > 0 && len(calls) < network.RPCBatchCalls; n, left = n-1, left-1 {
			calls = append(calls, blockCall(n, true))
		}
		s.client.do(ctx, calls...)
		for _, c := range calls {
			if c.err != nil && !c.lacksBlock() {
				return c.failure()
			}
			// A block that does not decode is judged when it is fetched.
			if b, err := wire.DecodeRPCBlock(c.result, s.net.ChainID); err == nil && !visit(&b) {
				return nil
			}
		}
	}
	return nil
}
