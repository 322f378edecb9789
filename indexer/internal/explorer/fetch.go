package explorer

import (
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// match picks rows by the value of a column that has a lookup index.
type match struct {
	column string
	value  any
	// and is a further condition, which a partial index serves since schema version 3.
	and string
}

// by returns a match for each column that may hold an address.
func by(a common.Address, columns ...string) (matches []match) {
	for _, column := range columns {
		matches = append(matches, match{column: column, value: a[:]})
	}
	return matches
}

// filter returns a statement that selects the rows of a match within a scope.
func (m match) filter(t *rows.Table, in scope) (s statement) {
	if m.column != "" {
		s.equal(m.column, m.value)
	}
	if m.and != "" {
		s.where = append(s.where, m.and)
	}
	if in.block != nil {
		s.equal(t.BlockColumn(), *in.block)
	}
	if in.within != nil {
		s.where = append(s.where, "t."+t.BlockColumn()+" BETWEEN "+s.param(in.within.First)+" AND "+s.param(in.within.Last))
	}
	if in.tx != nil {
		s.equal("is_system", bit(in.tx.system))
		s.equal("tx_index", in.tx.tx)
	}
	return s
}

// scope selects the rows of a listing to show.
type scope struct {
	// anyOf selects the rows that satisfy any of these matches, or all rows if it is empty.
	anyOf []match
	// block or tx, if set, limits the list to that block or transaction, in execution
	// order. Every other list is newest first.
	block  *int64
	tx     *place
	within *indexer.Range
	size   int // pageSize if zero
	// aside is set for a list that stands beside tabs, and so keeps its position apart from theirs.
	aside bool
}

const blockTime = `(SELECT b.timestamp FROM blocks b WHERE b.number = t.block_number)`

type listRow struct {
	key   key
	at    *place
	cells func() []cell
}

// fetch reads the first rows of one match.
func (v *visit) fetch(l *listing, in scope, m match, order ordering, after key) ([]listRow, error) {
	s, own := m.filter(l.table, in), l.selects
	if l.selectsIn != nil {
		own = l.selectsIn(v)
	}
	var selects []string
	for _, part := range order {
		selects = append(selects, part.column)
	}
	hasTx := l.table.Position("tx_index") >= 0
	if selects = append(selects, blockTime); l.table == rows.Blocks {
		selects[len(order)] = "t.timestamp"
	} else if hasTx {
		selects = append(selects, "t.is_system, t.tx_index, (SELECT h.hash FROM "+v.layout.HashTable().Name+
			" h WHERE h.block_number = t.block_number AND h.is_system = t.is_system AND h.tx_index = t.tx_index)")
	}
	query := fmt.Sprintf("SELECT %s, %s FROM %s t %s", strings.Join(selects, ", "), own, l.table.Name, order.finish(&s, after, in.size+1))
	return sqlstore.Collect(v.ctx, v.q, func(result *sql.Rows, row *listRow) error {
		at := place{alone: in.tx != nil}
		var targets, own []any
		row.key = make(key, len(order))
		for i := range row.key {
			targets = append(targets, &row.key[i])
		}
		if targets = append(targets, &at.time); hasTx {
			targets = append(targets, &at.system, &at.tx, &at.hash)
		}
		own, row.cells = l.row(v, &at)
		err := result.Scan(append(targets, own...)...)
		at.block, row.at = row.key[0], &at
		return err
	}, query, s.args...)
}

// fetchAll merges the first rows of each match.
func (v *visit) fetchAll(l *listing, in scope, order ordering, after key) (found []listRow, err error) {
	if len(in.anyOf) == 0 {
		in.anyOf = []match{{}}
	}
	for _, m := range in.anyOf {
		some, err := v.fetch(l, in, m, order, after)
		if err != nil {
			return nil, err
		}
		found = append(found, some...)
	}
	slices.SortFunc(found, func(a, b listRow) int { return order.compare(a.key, b.key) })
	return slices.CompactFunc(found, func(a, b listRow) bool { return slices.Equal(a.key, b.key) }), nil
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
