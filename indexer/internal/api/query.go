package api

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/apikeys"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/spelling"
)

const (
	defaultLimit = 100
	maxLimit     = 1000
	// maxValues is the most values in a list, and maxFilters the most filters in a query.
	maxValues  = 100
	maxFilters = 32
	// either joins the columns of a filter that any of them may meet.
	either = ".or."
)

// operator is what follows a column's name and a dot.
type operator string

const (
	equal    operator = "eq"
	among    operator = "in" // equal, with commas between the values
	notEqual operator = "ne"
	above    operator = "gt"
	atLeast  operator = "gte"
	below    operator = "lt"
	atMost   operator = "lte"
	isNull   operator = "null"
)

var operators = []operator{equal, among, notEqual, above, atLeast, below, atMost, isNull}

// These parameters are not filters. A column of such a name is reached as NAME.eq.
var (
	pageSettings   = []string{"limit", "order", "after", "scan", "strict"}
	streamSettings = []string{"after", "wait"}
	settings       = slices.Concat(pageSettings, streamSettings, []string{apikeys.Parameter})
)

// filter admits a row if any of its columns meets it.
type filter struct {
	columns []int
	op      operator
	// values are sorted. For isNull, the one value is 1 or 0.
	values []rows.Value
}

func (f filter) admits(t rows.Type, v rows.Value) bool {
	switch {
	case f.op == isNull:
		return (v.Kind == rows.KindNull) == (f.values[0].Int == 1)
	case f.op == equal || f.op == notEqual:
		_, found := slices.BinarySearchFunc(f.values, v, func(a, b rows.Value) int { return compare(t, a, b) })
		return found == (f.op == equal)
	case v.Kind == rows.KindNull:
		return false
	}
	c := compare(t, v, f.values[0])
	return c == 0 && (f.op == atLeast || f.op == atMost) || c > 0 && (f.op == above || f.op == atLeast) || c < 0 && (f.op == below || f.op == atMost)
}

// query is a request for a relation's rows.
type query struct {
	*relation
	parameters url.Values
	filters    []filter
	// order ends in the key, so no two rows are equal in it.
	order              []term
	limit              int
	scan, strict, wait bool
}

func (q *query) admits(r row) bool {
	for _, f := range q.filters {
		if !slices.ContainsFunc(f.columns, func(c int) bool { return f.admits(q.columns[c].Type, r[c]) }) {
			return false
		}
	}
	return true
}

// equals returns the values that a column must be among, or nil if no filter lists them.
func (q *query) equals(column int) []rows.Value {
	for _, f := range q.filters {
		if f.op == equal && slices.Equal(f.columns, []int{column}) {
			return f.values
		}
	}
	return nil
}

// bounds returns inclusive limits on a column's values. Either is nil if the filters set none.
func (q *query) bounds(column int) (low, high *rows.Value) {
	for _, f := range q.filters {
		if !slices.Equal(f.columns, []int{column}) || len(f.values) == 0 {
			continue
		}
		t, first, last := q.columns[column].Type, f.values[0], f.values[len(f.values)-1]
		if t == rows.Int && f.op == above && first.Int < endless {
			first.Int++
		} else if t == rows.Int && f.op == below && last.Int > -endless {
			last.Int--
		}
		if (f.op == equal || f.op == above || f.op == atLeast) && (low == nil || compare(t, first, *low) > 0) {
			low = &first
		}
		if (f.op == equal || f.op == below || f.op == atMost) && (high == nil || compare(t, last, *high) < 0) {
			high = &last
		}
	}
	return low, high
}

// refuses reports whether a filter on that column alone excludes a value.
func (q *query) refuses(column int, v rows.Value) bool {
	return slices.ContainsFunc(q.filters, func(f filter) bool {
		return slices.Equal(f.columns, []int{column}) && !f.admits(q.columns[column].Type, v)
	})
}

// parse reads a query of a table. allowed are the settings that the route has.
func (s *snapshot) parse(table, rawQuery string, allowed []string) (*query, error) {
	r, err := s.find(table)
	if err != nil {
		return nil, err
	}
	q := &query{relation: r, order: r.key, limit: defaultLimit, wait: true}
	if q.parameters, err = url.ParseQuery(rawQuery); err != nil {
		return nil, badRequest("the URL's parameters cannot be read: percent-encode each value, a %% or ; in it too")
	}
	for _, name := range slices.Sorted(maps.Keys(q.parameters)) {
		switch values := q.parameters[name]; {
		case !slices.Contains(settings, name):
			err = q.addFilter(name, values)
		case !slices.Contains(allowed, name):
			err = badRequest("%s has no meaning at this path, which takes filters and %s", name, strings.Join(allowed, ", "))
		case len(values) > 1:
			err = badRequest("%s is given more than once", name)
		default:
			err = q.set(name, values[0])
		}
		if err != nil {
			return nil, err
		}
	}
	return q, nil
}

func (q *query) set(name, value string) (err error) {
	switch name {
	case "limit":
		if q.limit, err = strconv.Atoi(value); err != nil || q.limit < 1 || q.limit > maxLimit {
			return badRequest("limit must be from 1 to %d: follow next for more rows", maxLimit)
		}
	case "order":
		return q.setOrder(value)
	case "scan":
		q.scan, err = parseFlag(name, value)
	case "strict":
		q.strict, err = parseFlag(name, value)
	case "wait":
		q.wait, err = parseFlag(name, value)
	}
	return err
}

func parseFlag(name, value string) (bool, error) {
	flag, err := strconv.ParseBool(value)
	if err != nil {
		return false, badRequest("%s takes true or false", name)
	}
	return flag, nil
}

func (q *query) setOrder(value string) error {
	name, direction, dotted := strings.Cut(value, ".")
	switch {
	case value == "asc" || value == "desc":
		direction = value
	case dotted && direction != "asc" && direction != "desc":
		return badRequest("order takes asc, desc, COLUMN.asc or COLUMN.desc")
	default:
		c, err := q.column(name)
		if err != nil {
			return badRequest("order takes asc, desc, COLUMN.asc or COLUMN.desc, and %s", err)
		}
		if c != q.time { // no block is older than its parent
			q.order = q.keyAfter(c)
		}
	}
	if direction == "desc" {
		q.order = reversed(q.order)
	}
	return nil
}

func reversed(order []term) (out []term) {
	for _, t := range order {
		out = append(out, term{t.column, !t.descending})
	}
	return out
}

func (q *query) column(name string) (int, error) {
	if c := q.position(name); c >= 0 {
		return c, nil
	}
	names := make([]string, len(q.columns))
	for i, c := range q.columns {
		names[i] = c.Name
	}
	if near := spelling.Nearest(name, slices.Concat(names, settings)); near != "" {
		return 0, badRequest("%s has no column %.80q: did you mean %s?", q.name, name, near)
	}
	return 0, badRequest("%s has no column %.80q: it has %.1000s", q.name, name, strings.Join(names, ", "))
}

func (q *query) addFilter(parameter string, texts []string) error {
	if len(q.filters) == maxFilters {
		return badRequest("a request has at most %d filters", maxFilters)
	}
	f, err := q.parseName(parameter)
	if err != nil {
		return err
	}
	if f.op == among {
		f.op, texts = equal, strings.Split(strings.Join(texts, ","), ",")
	}
	switch {
	case len(texts) > maxValues:
		return badRequest("%s has more than %d values: ask for them in several requests", parameter, maxValues)
	case len(texts) > 1 && f.op != equal && f.op != notEqual:
		return badRequest("%s is given more than once", parameter)
	case f.op == isNull:
		flag, err := parseFlag(parameter, texts[0])
		if f.values = []rows.Value{integer(0)}; flag {
			f.values[0].Int = 1
		}
		q.filters = append(q.filters, f)
		return err
	}
	c := q.columns[f.columns[0]]
	for _, s := range texts {
		v, err := c.parse(s)
		if err == nil && c.width > 0 && len(v.Bytes) != c.width && (f.op == equal || f.op == notEqual) {
			err = fmt.Errorf("%d bytes, which are %d hex digits", c.width, 2*c.width)
		}
		if err != nil && strings.Contains(s, ",") {
			return badRequest("%s takes %s: for a list, write %s.in=A,B", parameter, err, c.Name)
		} else if err != nil {
			return badRequest("%s takes %s, and not %.80q", parameter, err, s)
		}
		f.values = append(f.values, v)
	}
	f.values = distinct(c.Type, f.values)
	q.filters = append(q.filters, f)
	return nil
}

// parseName reads COLUMN[.or.COLUMN]...[.OPERATOR].
func (q *query) parseName(parameter string) (filter, error) {
	f, names := filter{op: equal}, strings.Split(parameter, either)
	if name, op, dotted := strings.Cut(names[len(names)-1], "."); dotted {
		if names[len(names)-1], f.op = name, operator(op); !slices.Contains(operators, f.op) {
			return f, badRequest("%.80q is no filter: after a column's name and a dot comes one of %s", parameter, operators)
		}
	}
	for _, name := range names {
		c, err := q.column(name)
		switch {
		case err != nil:
			return f, err
		case slices.Contains(f.columns, c) || len(f.columns) == 4 || len(f.columns) > 0 && q.columns[c].Type != q.columns[f.columns[0]].Type:
			return f, badRequest("%s joins up to four different columns of one type", either)
		}
		f.columns = append(f.columns, c)
	}
	return f, nil
}
