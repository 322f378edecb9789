package explorer

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// statement builds SQL with numbered parameters.
type statement struct {
	where []string
	args  []any
}

func (s *statement) param(value any) string {
	s.args = append(s.args, value)
	return "$" + strconv.Itoa(len(s.args))
}

func (s *statement) equal(column string, value any) {
	s.where = append(s.where, "t."+column+" = "+s.param(value))
}

// key holds one row's values in the columns of its table's key.
type key []int64

func (k key) String() string {
	parts := make([]string, len(k))
	for i, n := range k {
		parts[i] = strconv.FormatInt(n, 10)
	}
	return strings.Join(parts, ".")
}

// ordering lists the columns of a table's key, each with the direction in which a list
// sorts it.
type ordering []struct {
	column     string
	descending bool
}

func orderOf(t *rows.Table, newestFirst bool) ordering {
	o := make(ordering, len(t.Key))
	for i, part := range t.Key {
		column, descending := strings.CutSuffix(part, " DESC")
		o[i].column, o[i].descending = "t."+column, descending != newestFirst
	}
	return o
}

var errBrokenPosition = badRequest("The link's position in the list is broken: start again from the list's first page.")

func (o ordering) parse(text string) (k key, err error) {
	if text == "" {
		return nil, nil
	}
	parts := strings.Split(text, ".")
	for _, part := range parts {
		if n, ok := parseNumber(part); ok {
			k = append(k, n)
		}
	}
	if len(parts) != len(o) || len(k) != len(o) {
		return nil, errBrokenPosition
	}
	return k, nil
}

func (o ordering) compare(a, b key) int {
	for i, part := range o {
		if c := cmp.Compare(a[i], b[i]); c != 0 && part.descending {
			return -c
		} else if c != 0 {
			return c
		}
	}
	return 0
}

// finish returns the clauses that select the first limit rows after a key. It compares
// the columns one by one, because SQL's row values cannot compare columns that sort in
// different directions.
func (o ordering) finish(s *statement, after key, limit int) string {
	var terms []string
	var beyond string
	for i, part := range o {
		sign, direction := ">", ""
		if part.descending {
			sign, direction = "<", " DESC"
		}
		if terms = append(terms, part.column+direction); after == nil {
			continue
		}
		value := s.param(after[i])
		if i == len(o)-1 {
			s.where = append(s.where, fmt.Sprintf("%s%s %s %s%s", beyond, part.column, sign, value, strings.Repeat(")", i)))
		} else {
			beyond += fmt.Sprintf("%[1]s %[2]s= %[3]s AND (%[1]s %[2]s %[3]s OR ", part.column, sign, value)
		}
	}
	return fmt.Sprintf("WHERE %s ORDER BY %s LIMIT %d", cmp.Or(strings.Join(s.where, " AND "), "1 = 1"), strings.Join(terms, ", "), limit)
}

func parseNumber(text string) (int64, bool) {
	n, err := strconv.ParseUint(text, 10, 63)
	return int64(n), err == nil
}
