package traces

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/fault"
)

// entry is an element of the reply to debug_traceBlockByNumber. Result is nil if the node
// gave an error for this transaction.
type entry struct {
	TxHash *common.Hash
	Result *frame
}

// fetch finds the call tree of each transaction that ran code. It asks for the block, and
// then for each transaction whose tree that reply did not give.
func (p *Provider) fetch(ctx context.Context, b *block.Block, txs []transaction) error {
	if !slices.ContainsFunc(txs, transaction.mayRunCode) {
		return nil
	}
	reply, err := p.source.CallTraces(ctx, b.Number())
	if err == nil {
		err = match(reply, b, txs)
	} else if isTooMuch(err) {
		err = nil
	}
	if err != nil {
		return err
	}
	for i := range txs {
		if tx := &txs[i]; tx.top == nil && tx.mayRunCode() {
			if err := p.fetchAlone(ctx, tx); err != nil {
				return err
			}
		}
	}
	return nil
}

// isTooMuch reports whether a block that failed might succeed one transaction at a time.
func isTooMuch(err error) bool {
	kind := fault.Of(err)
	return kind == fault.TimedOut || !kind.MayPass() && fault.MayBeSize(err)
}

// match gives the transactions their trees. The reply must have every user's transaction,
// in order. Before those, nanoreth has the system transactions that ran, even in the mode
// in which it hides them from blocks. A node that hides them everywhere has none.
func match(reply []byte, b *block.Block, txs []transaction) error {
	var entries []entry
	if err := json.Unmarshal(reply, &entries); err != nil {
		return fmt.Errorf("its reply is not a list of the call tracer's results: %w", err)
	}
	if entries == nil || len(entries) == 0 && len(b.Txs) > 0 {
		return fmt.Errorf("the block's traces are %w", fault.ErrNoBlock)
	}
	if slices.ContainsFunc(entries, func(e entry) bool { return e.TxHash == nil }) {
		return errors.New("its traces have no txHash, so they may be another block's")
	}
	extra := len(entries) - len(b.Txs)
	if extra < 0 {
		return fmt.Errorf("it gives %d traces for the block's %d transactions", len(entries), len(b.Txs))
	}
	system, users := txs[:len(txs)-len(b.Txs)], txs[len(txs)-len(b.Txs):]
	for i, e := range entries[extra:] {
		if *e.TxHash != users[i].Hash {
			return fmt.Errorf("it gives a trace of %s in the place of %s", e.TxHash, users[i].TxRef)
		}
		users[i].top = e.Result
	}
	if b.Detail == block.NoSystemTxs && len(system) == 0 {
		return nil // the index has no system transactions of this block, so it keeps no traces of any
	}
	for _, e := range entries[:extra] {
		for len(system) > 0 && !slices.Contains(system[0].hashes(e.Result), *e.TxHash) {
			system = system[1:]
		}
		if len(system) == 0 {
			return fmt.Errorf("it gives a trace of %s, which the block does not have in that place", e.TxHash)
		}
		system[0].top, system[0].listed, system = e.Result, true, system[1:]
	}
	return nil
}

var saysNotFound = regexp.MustCompile(`(?i)transaction.* not found`).MatchString

// fetchAlone asks for one transaction, under each hash that it may have.
func (p *Provider) fetchAlone(ctx context.Context, tx *transaction) error {
	var cause error
	for _, hash := range tx.hashes(nil) {
		reply, err := p.source.CallTrace(ctx, hash)
		if err == nil {
			err = json.Unmarshal(reply, &tx.top)
		}
		switch {
		case endpoint.Passing(err), ctx.Err() != nil:
			return fmt.Errorf("%s: %w", tx.TxRef, errors.Join(err, ctx.Err()))
		case err == nil && tx.top != nil:
			return nil
		case err != nil:
			tx.top, cause = nil, err
		}
	}
	if tx.receipt == nil && p.nanoreth && !tx.listed && (cause == nil || saysNotFound(cause.Error())) {
		return nil // the chain's EVM refused it, and nanoreth does not keep those
	}
	if cause == nil {
		return fmt.Errorf("it has no trace of %s", tx.TxRef)
	}
	return fmt.Errorf("it has no trace of %s: %w", tx.TxRef, cause)
}

// stateChanges asks the prestate tracer what a transaction changed.
func (p *Provider) stateChanges(ctx context.Context, tx *transaction) (json.RawMessage, error) {
	hash, hashes := tx.Hash, tx.hashes(tx.top)
	if p.nanoreth {
		hash = hashes[len(hashes)-1]
	}
	return p.source.StateChanges(ctx, hash)
}
