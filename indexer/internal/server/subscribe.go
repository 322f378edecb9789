package server

import (
	"context"
	"encoding/json"
	"slices"
	"sync/atomic"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
)

const (
	maxSubscriptions = 32
	// freeFilterBytes of a subscription's filter are outside the budget.
	freeFilterBytes = 1 << 10
)

// subscription is a client's request for new headers or logs.
type subscription struct {
	*Server
	socket  *socket
	dialect ethjson.Dialect
	id      string
	filter  *filter // nil for newHeads
	held    hold    // the filter
	// active is true from when the client has the id until it unsubscribes.
	active atomic.Bool
	sent   cursor
}

func subscribe(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	if r.socket == nil {
		return nil, errorf(codeNoMethod, "this method needs a WebSocket: connect to ws:// at the same path")
	}
	var kind string
	var f filter
	if err := parseParams(params, 1, &kind, &f); err != nil {
		return nil, err
	}
	k := r.socket
	sub := &subscription{Server: r.Server, socket: k, dialect: r.dialect, id: string(rpc.NewID()), held: hold{budget: k.budget, free: freeFilterBytes}}
	switch kind {
	case "newHeads":
	case "logs":
		sub.filter = &f
	default:
		return nil, errorf(codeBadParams, "there is no subscription %.40q: choose newHeads or logs", kind)
	}
	if err := r.read(ctx, func(s *snapshot) error { return sub.begin(ctx, s) }); err != nil {
		return nil, err
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if len(k.subscriptions) == maxSubscriptions {
		return nil, errorf(codeBadRequest, "a WebSocket can have %d subscriptions: end one, or open another", maxSubscriptions)
	}
	values := cap(f.Address)
	for _, topic := range f.Topics {
		values += cap(topic)
	}
	if err := sub.held.add(values * common.HashLength); err != nil {
		return nil, err
	}
	k.subscriptions = append(k.subscriptions, sub)
	r.afterReply = append(r.afterReply, func() {
		k.mu.Lock()
		defer k.mu.Unlock()
		sub.active.Store(slices.Contains(k.subscriptions, sub))
		k.startFeed()
	})
	return json.Marshal(sub.id)
}

// begin starts a subscription at the head, or refuses one that this index cannot serve.
func (sub *subscription) begin(ctx context.Context, s *snapshot) error {
	sub.sent = cursor{block: s.head()}
	f := sub.filter
	if f == nil {
		skipped, err := sqlstore.Skipped(ctx, s.q)
		if err != nil {
			return err
		} else if len(skipped) > 0 {
			return errorf(codeNotIndexed, "this index was made with --scan logs, so it lacks the headers of most blocks")
		}
		passes, err := sqlstore.PassesNewBlocks(ctx, s.q)
		if passes {
			return errorf(codeNotIndexed, "this index is made with --scan bloom, so it lacks the headers of most blocks: follow with --scan blocks")
		}
		return err
	}
	// go-ethereum's client sends fromBlock 0 when it is given none, and nodes ignore it.
	if f.BlockHash != nil || f.FromBlock != nil && *f.FromBlock > 0 || f.ToBlock != nil && *f.ToBlock >= 0 {
		return errorf(codeBadParams, "a subscription is to all new blocks: ask eth_getLogs for chosen ones")
	}
	if err := f.check(s, sub.dialect); err != nil {
		return err
	}
	if err := s.needContracts(ctx, f, indexer.Range{First: s.head(), Last: s.head()}); err != nil {
		return err
	}
	return s.needBlocks(ctx, indexer.Between(max(s.head(), 1), s.head()), sub.dialect)
}

func unsubscribe(_ context.Context, r *request, params json.RawMessage) ([]byte, error) {
	var id string
	if err := parseParams(params, 1, &id); err != nil || r.socket == nil {
		return []byte("false"), err
	}
	return json.Marshal(r.socket.unsubscribe(func(sub *subscription) bool { return sub.id == id }))
}

// unsubscribe ends the chosen subscriptions, and reports whether there were any.
func (k *socket) unsubscribe(chosen func(*subscription) bool) (found bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	for _, sub := range k.subscriptions {
		if chosen(sub) {
			found = true
			sub.active.Store(false)
			sub.held.release()
		}
	}
	k.subscriptions = slices.DeleteFunc(k.subscriptions, chosen)
	return found
}
