// Package traces fills an index's trace tables from a provider's call tracer, for those who
// want some blocks and not the whole chain that package replay needs.
//
// Give a Provider to indexer.Run as Config.Tracer, with a store that was opened with
// StoreOptions.Traces. docs/replay.md says what is checked, and what rests on the provider.
package traces

import (
	"context"
	"encoding/json"
	"fmt"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/heirs"
	"github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/internal/transport/retry"
	"github.com/hlevm/hlevm/network"
)

// These are the attempts at one block. Even a wrong trace is asked for again, since the
// next node behind a load balancer may give the right one.
const (
	attemptsIfWrong   = 3
	attemptsIfPassing = 7
)

// Provider is an indexer.Tracer that asks an endpoint. It is safe for concurrent use.
type Provider struct {
	source   *rpc.Source
	chainID  uint64
	nanoreth bool
	// delay is the wait after a failed attempt.
	delay func(err error, attempt int) time.Duration
}

// Open returns the tracer of an endpoint on a network. Its requests count towards the
// source's rate, so pass the same source that gives the blocks, if it does. The error
// includes rpc.ErrNoTraces if the endpoint does not trace.
func Open(ctx context.Context, net network.Network, source *rpc.Source) (*Provider, error) {
	nanoreth, err := source.ProbeTraces(ctx)
	if err != nil {
		return nil, &indexer.SourceError{Source: source.String(), Err: err}
	}
	return &Provider{source, net.ChainID, nanoreth, endpoint.Delay}, nil
}

// Basis implements indexer.Tracer.
func (*Provider) Basis() block.Basis { return block.ByProvider }

// Trace implements indexer.Tracer. Its error is that of the first block without a trace.
// That is Permanent unless the endpoint is down, is over a limit or lacks the block.
func (p *Provider) Trace(ctx context.Context, blocks []*block.Block) error {
	var workers errgroup.Group
	workers.SetLimit(p.source.Traits().Parallel)
	var failed atomic.Bool
	errs := make([]error, len(blocks))
	for i := 0; i < len(blocks) && !failed.Load(); i++ {
		workers.Go(func() error {
			if errs[i] = p.persist(ctx, blocks[i]); errs[i] != nil {
				failed.Store(true)
			}
			return nil
		})
	}
	_ = workers.Wait() // errs has the errors, in the blocks' order
	for _, err := range errs {
		if err == nil {
			continue
		}
		if err = (&indexer.SourceError{Source: p.source.String(), Err: err}); !endpoint.Passing(err) && ctx.Err() == nil {
			return indexer.Permanent(err)
		}
		return err
	}
	return nil
}

func (p *Provider) persist(ctx context.Context, b *block.Block) error {
	return retry.Do(ctx, func() error { return p.trace(ctx, b) }, func(err error, attempt int) (time.Duration, bool) {
		attempts := attemptsIfWrong
		if kind := fault.Of(err); kind == fault.Exhausted {
			attempts = 1
		} else if kind.MayPass() {
			attempts = attemptsIfPassing
		}
		return p.delay(err, attempt), attempt+1 < attempts
	})
}

// trace sets a block's Trace, if the provider's call trees agree with the block.
func (p *Provider) trace(ctx context.Context, b *block.Block) error {
	txs := transactionsOf(b, p.chainID)
	if err := p.fetch(ctx, b, txs); err != nil {
		return err
	}
	rules := machine.RulesAt(p.chainID, b.Number())
	reads, err := newReadFinder(b, rules)
	if err != nil {
		return err
	}
	hasLogs := false
	for i := range txs {
		hasLogs = hasLogs || txs[i].top != nil && txs[i].top.hasLogs()
	}
	result := replay.Result{Number: b.Number()}
	for i := range txs {
		tx := &txs[i]
		if tx.top == nil {
			continue
		}
		w, err := tx.check(reads, hasLogs)
		if err != nil {
			return fmt.Errorf("its trace of %s does not fit the block: %w", tx.TxRef, err)
		}
		if _, err := heirs.Correct(w.frames, func() (json.RawMessage, error) { return p.stateChanges(ctx, tx) }); err != nil {
			return fmt.Errorf("%s: %w", tx.TxRef, err)
		}
		done := tx.result(w)
		if drop := rules.Drop; drop != nil && !tx.System && drop.Tx == tx.Index {
			done.Dropped = new(drop.Account)
		}
		result.Txs = append(result.Txs, done)
	}
	b.Trace = result.BlockTrace(b, block.ByProvider)
	return nil
}
