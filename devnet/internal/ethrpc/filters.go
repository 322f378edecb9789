package ethrpc

import (
	"context"
	"errors"
	"time"

	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/internal/codec/ethjson"
)

var errNoFilter = errors.New("filter not found")

func logsWatch(f ethjson.Filter) (*watch, error) {
	if err := f.Check(); err != nil {
		return nil, invalidParams("%v", err)
	}
	if f.BlockHash != nil {
		return nil, invalidParams("no new log can have a known blockHash: use eth_getLogs")
	}
	return &watch{kind: watchLogs, filter: f}, nil
}

func (e *eth) install(w *watch) (rpc.ID, error) {
	defer e.lock()()
	id := rpc.NewID()
	return id, e.watches.add(id, w)
}

func (e *eth) NewFilter(f ethjson.Filter) (rpc.ID, error) {
	w, err := logsWatch(f)
	if err != nil {
		return "", err
	}
	return e.install(w)
}

func (e *eth) NewBlockFilter() (rpc.ID, error) { return e.install(&watch{kind: watchBlocks}) }

func (e *eth) NewPendingTransactionFilter() (rpc.ID, error) {
	return e.install(&watch{kind: watchPending})
}

// filter returns an installed filter, or nil, and notes that it was asked.
func (e *eth) filter(id rpc.ID) *watch {
	w := e.watches.byID[id]
	if w == nil || w.wake != nil || w.expired() {
		return nil
	}
	w.asked = time.Now()
	return w
}

func (e *eth) UninstallFilter(id rpc.ID) bool {
	defer e.lock()()
	found := e.filter(id) != nil
	if found {
		delete(e.watches.byID, id)
	}
	return found
}

// GetFilterChanges returns logs, or the hashes of blocks or of transactions.
func (e *eth) GetFilterChanges(id rpc.ID) ([]any, error) {
	defer e.lock()()
	w := e.filter(id)
	if w == nil {
		return nil, errNoFilter
	}
	return e.items(e.watches.take(w), false, false), nil
}

func (e *eth) GetFilterLogs(id rpc.ID) ([]ethjson.Log, error) {
	defer e.lock()()
	w := e.filter(id)
	if w == nil || w.kind != watchLogs {
		return nil, errNoFilter
	}
	return e.logs(w.filter, true)
}

// items renders news. A block or a transaction is its hash, unless headers or full is set.
func (e *eth) items(n news, headers, full bool) []any {
	items := []any{}
	for _, b := range n.blocks {
		if headers {
			items = append(items, e.view(b).Header())
		} else {
			items = append(items, b.Hash)
		}
	}
	for _, log := range n.logs {
		items = append(items, log)
	}
	for _, tx := range n.pending {
		if full {
			items = append(items, ethjson.Pending(tx.Transaction, tx.From))
		} else {
			items = append(items, tx.Hash())
		}
	}
	return items
}

// NewHeads is a subscription, as are the next two methods: geth serves them through eth_subscribe.
func (e *eth) NewHeads(ctx context.Context) (*rpc.Subscription, error) {
	return e.subscribe(ctx, &watch{kind: watchBlocks}, false)
}

func (e *eth) Logs(ctx context.Context, f *ethjson.Filter) (*rpc.Subscription, error) {
	w, err := logsWatch(orZero(f))
	if err != nil {
		return nil, err
	}
	return e.subscribe(ctx, w, false)
}

func (e *eth) NewPendingTransactions(ctx context.Context, full *bool) (*rpc.Subscription, error) {
	return e.subscribe(ctx, &watch{kind: watchPending}, orZero(full))
}

func (e *eth) subscribe(ctx context.Context, w *watch, full bool) (*rpc.Subscription, error) {
	notifier, ok := rpc.NotifierFromContext(ctx)
	if !ok {
		return nil, rpc.ErrNotificationsUnsupported
	}
	id := rpc.NewID()
	w.wake = make(chan struct{}, 1)
	unlock := e.lock()
	err := e.watches.add(id, w)
	unlock()
	if err != nil {
		return nil, err
	}
	sub := notifier.CreateSubscription()
	take := func() (n news, alive bool) {
		defer e.lock()()
		return e.watches.take(w), e.watches.byID[id] != nil
	}
	go func() {
		defer func() {
			defer e.lock()()
			delete(e.watches.byID, id)
		}()
		for alive := true; alive; {
			var n news
			select {
			case <-sub.Err():
				return
			case <-w.wake:
				n, alive = take()
			}
			for _, item := range e.items(n, true, full) {
				if notifier.Notify(sub.ID, item) != nil {
					return
				}
			}
		}
	}()
	return sub, nil
}
