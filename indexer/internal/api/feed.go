package api

import (
	"context"
	"fmt"
	"hash/crc32"
	"net/http"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

const (
	// maxOwed is the most ranges of blocks that a stream can wait for, and maxWatched the most in
	// each set that it watches. An event's id has to list them.
	maxOwed    = 64
	maxWatched = 8
	// stepRows and stepBytes bound the rows that are read before the client is waited for.
	stepRows  = 256
	stepBytes = 32 << 10
)

// position is all that a stream knows, and is each event's id. Blocks are stored in any order,
// so it lists the blocks that are still owed rather than the last one that was sent.
type position struct {
	// of is a checksum of the table and the filters.
	of uint32
	// start is the stream's first block.
	start uint64
	owed  indexer.Ranges
	// within is the last row that was sent or passed over, if the rest of its block is still owed.
	within row
	// watched are blocks that were sent although they lacked something: their system
	// transactions, their system receipts, or the table's rows.
	watched [3]indexer.Ranges
}

type streamCursor struct {
	Of    uint32         `json:"o"`
	Start uint64         `json:"s"`
	Sets  [4][][2]uint64 `json:"b"`
	Place place          `json:"p,omitempty"`
}

func (p position) id(q *query) string {
	c := streamCursor{Of: p.of, Start: p.start}
	for i, set := range append(p.watched[:], p.owed) {
		c.Sets[i] = [][2]uint64{}
		for _, r := range set {
			c.Sets[i] = append(c.Sets[i], [2]uint64{r.First, r.Last % endless}) // 0 is shorter than endless
		}
	}
	if p.within != nil {
		c.Place = q.placeOf(p.within)
	}
	return encode(c)
}

func (q *query) filterSum() uint32 {
	return crc32.ChecksumIEEE(fmt.Append(nil, q.name, q.columns, q.addresses, q.filters))
}

func (q *query) readID(id string) (position, error) {
	c, ok := decode[streamCursor](id)
	var sets [4]indexer.Ranges
	for i, set := range c.Sets {
		list := make([]indexer.Range, len(set))
		for j, pair := range set {
			if list[j] = (indexer.Range{First: pair[0], Last: pair[1]}); pair[1] == 0 {
				list[j].Last = endless
			}
			ok = ok && list[j].First <= list[j].Last && list[j].Last <= endless
		}
		if ok {
			sets[i] = indexer.NewRanges(list...)
		}
	}
	p := position{of: c.Of, start: c.Start, owed: sets[3], watched: [3]indexer.Ranges(sets[:3])}
	if c.Place != nil {
		p.within = q.rowAt(c.Place)
		ok = ok && p.within != nil && p.owed.Contains(q.blockOf(p.within))
	}
	if !ok || p.start > endless {
		return p, badRequest("Last-Event-ID or after is not the id of an event of this stream")
	}
	return p, nil
}

func (q *query) blockOf(r row) uint64 { return uint64(r[q.block].Int) }

// passing returns the position once all rows from the block from up to the row r have been read.
func (p position) passing(q *query, from uint64, r row) position {
	p.owed, p.within = p.owed.Subtract(indexer.Between(from, q.blockOf(r)-1)), r
	return p
}

// feed makes one stream's events.
type feed struct {
	table, rawQuery string
	// resume is the id that the client came with, if any.
	resume string
	at     *position
	// told summarizes the last coverage event, and lastID is the last id that the client got.
	told, lastID string
	// behind is true if another step has work now, and ended if none ever will.
	behind, ended bool
}

func (f *feed) event(out []byte, q *query, at position, name string, data []byte) []byte {
	f.lastID = at.id(q)
	if name != "" {
		out = fmt.Appendf(out, "event: %s\n", name)
	}
	return fmt.Appendf(out, "id: %s\ndata: %s\n\n", f.lastID, data)
}

func (f *feed) begin(s *snapshot, q *query, asked scope) (position, error) {
	switch {
	case f.at != nil:
		return *f.at, nil
	case f.resume != "":
		return q.readID(f.resume)
	}
	p := position{of: q.filterSum(), start: s.head() + 1}
	if asked.hasStart && len(asked.blocks) > 0 {
		p.start = asked.blocks[0].First
	}
	p.owed = indexer.Between(p.start, endless)
	return p, nil
}

// step returns the events that are due in a snapshot, or the first of them.
func (f *feed) step(ctx context.Context, s *snapshot) (out []byte, _ error) {
	q, err := s.parse(f.table, f.rawQuery, streamSettings)
	if err != nil {
		return nil, err
	}
	if q.block < 0 {
		return nil, badRequest("%s has no stream, since its rows belong to no block and change in place: stream token_transfers or bridge_transfers, and read it again when they tell of a change", q.name)
	}
	asked, err := s.scopeOf(ctx, q)
	if err != nil {
		return nil, err
	}
	at, err := f.begin(s, q, asked)
	if err != nil {
		return nil, err
	}
	if at.of != q.filterSum() {
		return nil, refuse(http.StatusConflict, "changed", "the event's id is of other filters or another table, or the table's ABI or contracts have changed since: start a new stream with block_number.gte")
	}
	asked.blocks = asked.blocks.Intersect(indexer.Between(max(at.start, s.firstBlock(q)), endless))
	if at.owed = at.owed.Intersect(asked.blocks); at.within != nil && !at.owed.Contains(q.blockOf(at.within)) {
		at.within = nil
	}
	v, err := s.survey(ctx, q, asked)
	if err != nil {
		return nil, err
	}
	if gone := at.owed.Intersect(v.pruned); len(gone) > 0 {
		return nil, refuse(http.StatusGone, "pruned", "blocks %s were pruned before this stream sent them: start a new stream after them with block_number.gte", gone)
	}
	ready, err := v.ready(ctx)
	if err != nil {
		return nil, err
	}
	span, err := at.next(q, ready)
	if err != nil {
		return nil, err
	}
	if revised := at.watch(v, span); len(revised) > 0 {
		out = f.event(out, q, at, "revised", marshal(struct {
			Blocks indexer.Ranges `json:"blocks"`
		}{revised}))
	}
	out = f.tell(out, v, at)
	if len(span) > 0 {
		if out, at, err = f.send(ctx, s, q, out, at, span[0]); err != nil {
			return nil, err
		}
	}
	f.at, f.behind, f.ended = &at, len(span) > 0 && at.owed.Overlaps(ready.Span()[0]), len(at.owed) == 0
	if id := at.id(q); f.ended {
		out = f.event(out, q, at, "end", []byte("{}"))
	} else if id != f.lastID { // an id without data moves a client's Last-Event-ID, and is no event
		out, f.lastID = fmt.Appendf(out, "id: %s\n\n", id), id
	}
	return out, nil
}

// ready returns the blocks whose rows can be sent.
func (v *survey) ready(ctx context.Context) (indexer.Ranges, error) {
	if !v.query.wait {
		return v.asked, nil
	}
	ready := v.asked.Subtract(v.unfilled)
	if v.query.base != rows.BridgeTransfers {
		return ready, nil
	}
	unsettled, err := v.unsettled(ctx)
	v.lacks("unsettled", ready.Intersect(unsettled), "are held back until Core's ledger has been compared with them (wait=false sends them now)")
	v.Complete = len(v.Lacks) == 0
	return ready.Subtract(unsettled), err
}

// next returns the one range of blocks to send next, or none. A block that was begun comes first.
func (p position) next(q *query, ready indexer.Ranges) (indexer.Ranges, error) {
	due := p.owed.Intersect(ready)
	if p.within != nil {
		if due = due.Intersect(indexer.Between(q.blockOf(p.within), endless)); !due.Contains(q.blockOf(p.within)) {
			return nil, nil
		}
	}
	if len(due) == 0 {
		return nil, nil
	}
	if left := p.owed.Subtract(due[:1]); len(left) > max(maxOwed, len(p.owed)) {
		return nil, refuse(http.StatusConflict, "holes", "the stream would have to wait for more than %d ranges of blocks, %s: index those, or start a new stream after them with block_number.gte", maxOwed, left)
	}
	return due[:1], nil
}

// watch returns the sent blocks that have gained what they lacked, and notes what the sent blocks and the next ones lack now.
func (p *position) watch(v *survey, next indexer.Ranges) (revised indexer.Ranges) {
	sent := v.asked.Subtract(p.owed)
	if p.within != nil {
		sent = sent.Union(v.asked.Intersect(blocksOf(p.within[v.query.block:][:1])))
	}
	for i, lacking := range append(v.withoutSystem[:], v.unfilled) {
		revised = revised.Union(p.watched[i].Intersect(sent).Subtract(lacking))
		lacking = lacking.Intersect(sent.Union(next))
		p.watched[i] = lacking[max(0, len(lacking)-maxWatched):]
	}
	return revised
}

// tell adds the stream's coverage if that has changed, other than by growing with the chain.
func (f *feed) tell(out []byte, v *survey, at position) []byte {
	v.Lacks = slices.DeleteFunc(v.Lacks, func(l lack) bool { return l.Code == "ahead" })
	v.Complete = len(v.Lacks) == 0
	summary := "coverage"
	for _, l := range v.Lacks {
		summary += fmt.Sprint(" ", l.Code, len(l.Blocks))
	}
	if summary == f.told {
		return out
	}
	f.told = summary
	return f.event(out, v.query, at, "coverage", marshal(v.coverage))
}

// send adds the first rows of some blocks, and returns the position after them.
func (f *feed) send(ctx context.Context, s *snapshot, q *query, out []byte, at position, span indexer.Range) ([]byte, position, error) {
	narrow, err := s.within(ctx, q, indexer.Ranges{span})
	if err != nil {
		return nil, at, err
	}
	p, err := s.plan(ctx, narrow)
	if err != nil {
		return nil, at, err
	}
	narrow.limit = stepRows
	b, err := s.collect(ctx, narrow, p, at.within, stepBytes)
	for _, r := range b.rows {
		out = f.event(out, q, at.passing(q, span.First, r), "", q.appendJSON(nil, r))
	}
	if b.last != nil {
		return out, at.passing(q, span.First, b.last), err
	}
	at.owed, at.within = at.owed.Subtract(indexer.Ranges{span}), nil
	return out, at, err
}
