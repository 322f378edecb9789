package api

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"hash/crc32"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// maxCursor is the most bytes in a cursor or an event's id.
const maxCursor = 8 << 10

// A cursor is JSON in base64. It is neither secret nor signed: its values are read as any
// filter's are, so a forged one only names another place.

func encode[T any](v T) string { return base64.RawURLEncoding.EncodeToString(marshal(v)) }

func decode[T any](cursor string) (v T, ok bool) {
	if len(cursor) > maxCursor {
		return v, false
	}
	data, err := base64.RawURLEncoding.DecodeString(cursor)
	return v, err == nil && json.Unmarshal(data, &v) == nil
}

// place is a row's values in the terms of an order.
type place []*string

func (q *query) placeOf(r row) (p place) {
	for _, t := range q.order {
		if v := r[t.column]; v.Kind == rows.KindNull {
			p = append(p, nil)
		} else {
			p = append(p, new(v.String()))
		}
	}
	return p
}

// rowAt returns a row that has a place's values, or nil if they do not fit.
func (q *query) rowAt(p place) row {
	if len(p) != len(q.order) {
		return nil
	}
	r := make(row, len(q.columns))
	for i, t := range q.order {
		c := q.columns[t.column]
		if p[i] == nil && c.Nullable {
			continue
		} else if p[i] == nil {
			return nil
		}
		var err error
		if r[t.column], err = c.parse(*p[i]); err != nil {
			return nil
		}
	}
	return r
}

type pageCursor struct {
	// Of is a checksum of the table and the order.
	Of    uint32 `json:"o"`
	Place place  `json:"p"`
}

func (q *query) orderSum() uint32 { return crc32.ChecksumIEEE(fmt.Append(nil, q.name, q.order)) }

func (q *query) cursorAfter(r row) (string, error) {
	cursor := encode(pageCursor{q.orderSum(), q.placeOf(r)})
	if len(cursor) > maxCursor {
		return "", badRequest("%s has a value that is too long to page by: choose another order", q.columns[q.order[0].column].Name)
	}
	return cursor, nil
}

// readCursor returns the row that a page starts after, or nil for the first page.
func (q *query) readCursor(cursor string) (row, error) {
	if cursor == "" {
		return nil, nil
	}
	if c, ok := decode[pageCursor](cursor); ok && c.Of == q.orderSum() && q.rowAt(c.Place) != nil {
		return q.rowAt(c.Place), nil
	}
	return nil, badRequest("after is not from a page of this table in this order: follow next as it is given, or start again without after")
}
