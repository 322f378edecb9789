package explorer

import (
	"fmt"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/term"
)

// maxCount is where counting stops, so that a busy address's page costs no more as the index grows.
const maxCount = 1000

func countText(n int) string {
	if n > maxCount {
		return "over " + term.Count(maxCount)
	}
	return term.Count(n)
}

// countRows counts the rows that satisfy any match, up to one more than maxCount.
func (v *visit) countRows(t *rows.Table, anyOf []match) (total int, _ error) {
	count := func(matches ...match) (n int, _ error) {
		var s statement
		var parts []string
		for _, m := range matches {
			s.where = nil
			if s.equal(m.column, m.value); m.and != "" {
				s.where = append(s.where, m.and)
			}
			// In the index's order, or PostgreSQL may gather every match before it takes the first.
			parts = append(parts, fmt.Sprintf("SELECT * FROM (SELECT %s FROM %s t %s) part",
				strings.ReplaceAll(strings.Join(t.Key, ", "), " DESC", ""), t.Name, orderOf(t, false).finish(&s, nil, maxCount+1)))
		}
		err := v.q.QueryRowContext(v.ctx, "SELECT count(*) FROM ("+strings.Join(parts, " UNION ")+") found", s.args...).Scan(&n)
		return n, err
	}
	var some []match
	for _, m := range anyOf {
		n, err := count(m)
		if err != nil || n > maxCount {
			return n, err
		}
		if total += n; n > 0 {
			some = append(some, m)
		}
	}
	if len(some) > 1 { // a transfer to oneself satisfies two matches
		return count(some...)
	}
	return total, nil
}
