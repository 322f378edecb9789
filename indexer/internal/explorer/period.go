package explorer

import (
	"database/sql"
	"fmt"
	"maps"
	"math/big"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/hlevm/hlevm/indexer/internal/balances"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

const (
	minute, hour, day = 60, 3600, 86400
	// inputTime is how a browser's field for a date and a time spells them.
	inputTime = "2006-01-02T15:04"
)

// timeSpan is whole minutes, in Unix seconds. to is the first second after it.
type timeSpan struct{ from, to int64 }

// lastSpans are the spans that end with the newest block.
var lastSpans = []struct {
	name, text string
	seconds    int64
}{{"1h", "Hour", hour}, {"1d", "Day", day}, {"7d", "Week", 7 * day}, {"30d", "30 days", 30 * day}, {"", "All", 0}}

// spanAsked narrows the span of all of a series' transfers to what the request asks for.
func (v *visit) spanAsked(all timeSpan) (s timeSpan, err error) {
	query := v.request.URL.Query()
	if name := query.Get("last"); name != "" {
		for _, last := range lastSpans {
			if last.name == name {
				newest, err := sqlstore.Newest(v.ctx, v.q)
				s.to = newest.Time + minute - newest.Time%minute
				return timeSpan{max(s.to-last.seconds, 0), s.to}, err
			}
		}
		return s, badRequest("A chart's last is 1h, 1d, 7d or 30d. For any other span, give from and to.")
	}
	from, to := query.Get("from"), query.Get("to")
	if s = all; from != "" {
		s.from, err = parseTime(from, 0)
	}
	if to != "" && err == nil {
		s.to, err = parseTime(to, day)
	}
	switch {
	case err != nil || s.from < s.to:
	case to == "":
		s.to = s.from + minute
	case from == "":
		s.from = max(s.to-minute, 0)
	default:
		err = badRequest("A chart's span must end after it begins.")
	}
	return s, err
}

// parseTime reads a minute or a date. It adds toDate seconds to a date, so that a span can include its last day.
func parseTime(text string, toDate int64) (int64, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil {
		t, err = time.Parse(inputTime, strings.Replace(text, " ", "T", 1))
		toDate = 0
	}
	if err != nil || t.Unix() < 0 {
		return 0, badRequest("A chart's from and to are dates or minutes in UTC from 1970 on, such as 2025-06-01 or 2025-06-01T14:30.")
	}
	return t.Unix() + toDate, nil
}

// chartHref returns the request's URL with some parameters changed. An empty value removes one.
func (v *visit) chartHref(changes url.Values) string {
	query := v.request.URL.Query()
	for name, values := range changes {
		if query.Del(name); values[0] != "" {
			query[name] = values
		}
	}
	return v.samePage(query, "chart")
}

// spanHref links to the chart over a span. kept has parameters that the request may lack.
func (v *visit) spanHref(kept url.Values, last, from, to string) string {
	changes := url.Values{"last": {last}, "from": {from}, "to": {to}}
	maps.Copy(changes, kept)
	return v.chartHref(changes)
}

func (v *visit) zoomHref(kept url.Values, s timeSpan) string {
	return v.spanHref(kept, "", utc(max(s.from, 0)).Format(inputTime), utc(s.to).Format(inputTime))
}

// spanForm takes any span. Hidden keeps the rest of the page as it is.
type spanForm struct {
	Action, From, To string
	Hidden           [][2]string
}

// offerSpans adds the ways to choose another span than s.
func (v *visit) offerSpans(c *chart, kept url.Values, s, all timeSpan) {
	query := v.request.URL.Query()
	custom := query.Get("last") == "" && query.Get("from")+query.Get("to") != ""
	for _, last := range lastSpans {
		c.Spans = append(c.Spans, link{last.text, v.spanHref(kept, last.name, "", ""), !custom && query.Get("last") == last.name})
	}
	length := s.to - s.from
	if s.from > all.from {
		c.Links = append(c.Links, link{Text: "← Earlier", Href: v.zoomHref(kept, timeSpan{s.from - length, s.from})})
	}
	if s.to < all.to {
		c.Links = append(c.Links, link{Text: "Later →", Href: v.zoomHref(kept, timeSpan{s.to, s.to + length})})
	}
	if v.request.URL.Path == "/" && !custom {
		return
	}
	c.Form = &spanForm{Action: v.request.URL.EscapedPath() + "#chart", From: utc(s.from).Format(inputTime), To: utc(s.to).Format(inputTime)}
	maps.Copy(query, kept)
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if name != "last" && name != "from" && name != "to" {
			c.Form.Hidden = append(c.Form.Hidden, [2]string{name, query.Get(name)})
		}
	}
}

// spanOfAll returns the minutes from a series' first transfer to its last, or an empty span.
func (v *visit) spanOfAll(series balances.Series) (timeSpan, error) {
	const end = `(SELECT period FROM period_totals WHERE series = $1 AND period < $2 ORDER BY period %s LIMIT 1)`
	var first, last []byte
	err := v.q.QueryRowContext(v.ctx, fmt.Sprintf(`SELECT `+end+`, `+end, "ASC", "DESC"), series[:], balances.PeriodKey(1, 0)).Scan(&first, &last)
	if first == nil {
		return timeSpan{}, err
	}
	return timeSpan{balances.PeriodStart(first), balances.PeriodStart(last) + minute}, err
}

// periodRow is a row of period_totals, or the sum of some.
type periodRow struct {
	start                                    int64
	transfers, uncounted, inferred, unproved int64
	inflow, outflow, moved                   amount
}

// readPeriods returns stored periods that cover a span exactly, none of which crosses a multiple
// of step. It takes the longest that fit, so their number depends only on the number of bars.
func (v *visit) readPeriods(series balances.Series, span timeSpan, step int64) ([]periodRow, error) {
	var s statement
	var parts []string
	own := s.param(series[:])
	var cover func(span timeSpan, level int)
	cover = func(span timeSpan, level int) {
		if span.from >= span.to {
			return
		}
		length := balances.PeriodLengths[level]
		inner := timeSpan{(span.from + length - 1) / length * length, span.to / length * length}
		if inner.from >= inner.to || step%length != 0 {
			cover(span, level-1)
			return
		}
		parts = append(parts, fmt.Sprintf(`SELECT period, transfers, uncounted, inferred, unproved, inflow, outflow, moved
			FROM period_totals WHERE series = %s AND period >= %s AND period < %s`,
			own, s.param(balances.PeriodKey(level, inner.from)), s.param(balances.PeriodKey(level, inner.to))))
		cover(timeSpan{span.from, inner.from}, level-1)
		cover(timeSpan{inner.to, span.to}, level-1)
	}
	if cover(span, len(balances.PeriodLengths)-1); len(parts) == 0 {
		return nil, nil
	}
	return sqlstore.Collect(v.ctx, v.q, func(r *sql.Rows, p *periodRow) error {
		var key []byte
		err := r.Scan(&key, &p.transfers, &p.uncounted, &p.inferred, &p.unproved, &p.inflow, &p.outflow, &p.moved)
		p.start = balances.PeriodStart(key)
		return err
	}, strings.Join(parts, " UNION ALL "), s.args...)
}

func emptyPeriod(start int64) periodRow {
	return periodRow{start: start, inflow: amount{new(big.Int)}, outflow: amount{new(big.Int)}, moved: amount{new(big.Int)}}
}

func (p *periodRow) add(o periodRow) {
	p.transfers += o.transfers
	p.uncounted += o.uncounted
	p.inferred += o.inferred
	p.unproved += o.unproved
	p.inflow.Add(p.inflow.Int, o.inflow.Int)
	p.outflow.Add(p.outflow.Int, o.outflow.Int)
	p.moved.Add(p.moved.Int, o.moved.Int)
}
