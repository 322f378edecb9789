package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/gorilla/websocket"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

const (
	// pollEvery is how often the index is asked for new blocks. Its writer is
	// another process, perhaps on another machine.
	pollEvery = 50 * time.Millisecond
	// pageBytes is the size at which a page of logs ends, even within a block.
	pageBytes = 64 << 10
	// busyWait is the pause after a page that the budget had no room for.
	busyWait = time.Second
)

// headCache lets all subscriptions share one poll.
type headCache struct {
	sync.Mutex
	number uint64
	asked  time.Time
}

func (s *Server) recentHead() (uint64, error) {
	s.head.Lock()
	defer s.head.Unlock()
	if time.Since(s.head.asked) >= pollEvery/2 {
		ctx, cancel := context.WithTimeout(s.closing, s.options.Timeout)
		defer cancel()
		number, err := s.readHead(ctx)
		if err != nil {
			return 0, err
		}
		s.head.number, s.head.asked = number, time.Now()
	}
	return s.head.number, nil
}

// feed serves all of a socket's subscriptions in turn, with one page in memory at
// a time. It reads the index at the client's pace, so a slow client misses
// nothing, holds up nobody, and has no queue to fill.
func (s *Server) feed(k *socket) {
	var err error
	for err == nil && retry.Sleep(k.ctx, pollEvery) == nil {
		var head uint64
		head, err = s.recentHead()
		for behind := true; behind && err == nil; {
			behind, err = k.feedRound(head)
		}
	}
	if k.ctx.Err() == nil && s.closing.Err() == nil {
		// JSON-RPC has no way to fail a subscription, and silence would pass for a quiet chain.
		k.end(websocket.CloseInternalServerErr, s.public(k.ctx, "eth_subscribe", err).Message)
	}
}

// feedRound sends a page to each subscription that is behind, and reports whether any was.
func (k *socket) feedRound(head uint64) (behind bool, err error) {
	k.mu.Lock()
	subscriptions := slices.Clone(k.subscriptions)
	k.mu.Unlock()
	for _, sub := range subscriptions {
		if !sub.active.Load() || sub.sent.block >= head {
			continue
		}
		behind = true
		err := sub.sendPage(k.ctx)
		if errors.Is(err, errBusy) {
			err = retry.Sleep(k.ctx, busyWait)
		}
		if err != nil {
			return false, err
		}
	}
	return behind, nil
}

// cursor is how far a subscription has come.
type cursor struct {
	// block is the last block that was sent whole, or 0 if the index was empty.
	block uint64
	// If partly is set, the next block was sent up to the log that system and log name, as
	// the index numbers it. A block's system logs come first.
	partly, system bool
	log            int64
}

func (sub *subscription) sendPage(ctx context.Context) error {
	// Only a page that ends with a very large log needs the budget. If that had no
	// room last time, the socket reads no page until it has.
	held := &hold{budget: sub.socket.budget, free: 2 * pageBytes}
	defer held.release()
	if err := held.add(sub.socket.wanted); err != nil {
		return err
	}
	if err := sub.pageReads.Acquire(ctx, 1); err != nil {
		return err
	}
	// The snapshot is closed before the client is waited for.
	var page []json.RawMessage
	var next cursor
	err := sub.read(ctx, func(s *snapshot) (err error) {
		page, next, err = sub.readPage(ctx, s, held)
		return err
	})
	sub.pageReads.Release(1)
	if err != nil {
		return err
	}
	start := fmt.Appendf(nil, `{"jsonrpc":"2.0","method":"eth_subscription","params":{"subscription":%q,"result":`, sub.id)
	for i := 0; i < len(page) && sub.active.Load() && ctx.Err() == nil; i++ {
		sub.socket.send(start, page[i], []byte("}}"))
	}
	sub.sent, sub.socket.wanted = next, 0
	return nil
}

func (sub *subscription) readPage(ctx context.Context, s *snapshot, held *hold) (page []json.RawMessage, next cursor, err error) {
	first := sub.sent.block + 1
	if sub.sent.block == 0 && !sub.sent.partly && len(s.coverage) > 0 {
		first = s.coverage[0].First
	}
	ready := indexer.Between(first, first+fewBlocks-1).Intersect(s.coverage)
	if !ready.Contains(first) {
		return nil, next, s.notIndexed(indexer.Between(first, first))
	}
	if sub.filter == nil {
		page, err = marshalEach(s.headers(ctx, ready[0]))
		return page, cursor{block: ready[0].Last}, err
	}
	logs, next, err := sub.readLogs(ctx, s, ready[0])
	if err != nil {
		return nil, next, err
	}
	sub.socket.wanted = 0
	for i := range logs {
		sub.socket.wanted += logBytes(&logs[i])
	}
	if held.charged(sub.socket.wanted) > held.budget.limit {
		return nil, next, sub.tooLarge() // no wait would make room for it
	}
	page, err = marshalEach(logs, held.add(max(0, sub.socket.wanted-held.bytes)))
	return page, next, err
}

var errPageFull = errors.New("the page is full")

// readLogs returns a page of the logs in span that come after the cursor.
func (sub *subscription) readLogs(ctx context.Context, now *snapshot, span indexer.Range) ([]ethjson.Log, cursor, error) {
	where, next := within(span), cursor{block: span.Last}
	if at := sub.sent; at.partly {
		// One kind of log in one block is a range of the table's key, so the
		// database goes straight to it.
		span.Last, next = span.First, cursor{block: span.First}
		kind := 0
		if at.system {
			kind, next = 1, cursor{block: at.block, partly: true, log: -1}
		}
		where = &statement{text: "l.block_number = $1 AND l.is_system = $2 AND l.log_index > $3", args: []any{int64(span.First), kind, at.log}}
	}
	if err := now.needBlocks(ctx, indexer.Ranges{span}, sub.dialect); err != nil {
		return nil, next, err
	}
	if err := now.needContracts(ctx, sub.filter, span); err != nil {
		return nil, next, err
	}
	s := &search{
		snapshot: now, filter: sub.filter, span: span, dialect: sub.dialect, room: pageBytes, full: errPageFull,
		// The page is full before the limit is reached, which only spares the database.
		order: fmt.Sprintf(" ORDER BY l.block_number, l.is_system DESC, l.log_index LIMIT %d", pageBytes/leastLogBytes+1),
	}
	switch err := s.collect(ctx, where, ""); {
	case errors.Is(err, errPageFull):
		last := s.found[len(s.found)-1]
		next = cursor{block: uint64(last.BlockNumber) - 1, partly: true, system: last.system, log: int64(last.LogIndex)}
	case err != nil:
		return nil, next, err
	}
	logs, err := s.results(ctx)
	return logs, next, err
}

func marshalEach[T any](list []T, err error) ([]json.RawMessage, error) {
	results := make([]json.RawMessage, len(list))
	for i := 0; i < len(list) && err == nil; i++ {
		results[i], err = json.Marshal(&list[i])
	}
	return results, err
}

func (s *snapshot) headers(ctx context.Context, span indexer.Range) ([]ethjson.Header, error) {
	stored, err := s.db.ReadBlocks(ctx, s.q, []*rows.Table{rows.Blocks}, span)
	if err != nil {
		return nil, err
	}
	headers := make([]ethjson.Header, len(stored))
	for i := range stored {
		if stored[i][0].Count == 0 {
			return nil, errorf(codeNotIndexed, "block not found: a scan passed over %d, so the index lacks its header", span.First+uint64(i))
		}
		b, err := rows.RebuildHeader(stored[i][0])
		if err != nil {
			return nil, err
		}
		headers[i] = ethjson.View{Block: b}.Header()
	}
	return headers, nil
}
