package explorer

import (
	"fmt"
	"math/big"
	"net/url"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/balances"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/decimal"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/network"
)

const (
	maxBars, minBars = 48, 12
	// fullScale is 100% of the plot, in the unit of its coordinates.
	fullScale = 10_000
)

// chart shows a token's transfers over a span. Bridge flows go up to the EVM, and down to Core.
type chart struct {
	Title, Empty, Caption string
	Choices, Spans, Links []link
	Form                  *spanForm
	Notes                 []string
	Totals                []total
	Levels, Times         []tick
	Bars                  []bar
	Axis                  percent
}

type total struct {
	ID, Label, Class string
	Value            span
}

type tick struct {
	At   percent
	Text string
}

type bar struct {
	X, Width, Top, Up, Down percent
	Title, Href             string
}

type percent int64

func (p percent) String() string { return decimal.Format(big.NewInt(int64(p)), 2) + "%" }

// subject is what a chart sums.
type subject struct {
	title  string
	table  *rows.Table
	series balances.Series
	scale
	// kept has the parameters that the chart's own links must name.
	kept url.Values
}

func (s *subject) bridged() bool { return s.table == rows.BridgeTransfers }

// showBusyChart charts the token that the request names. If it names none, it charts
// the token that occurs most often among the latest transfers.
func (v *visit) showBusyChart() error {
	if why := v.absent(rows.BridgeTransfers); why != "" {
		v.page.Chart = &chart{Title: "Bridge flows", Empty: why}
		return nil
	}
	busy, err := sqlstore.Column[int64](v.ctx, v.q,
		`SELECT token_index FROM (SELECT token_index FROM bridge_transfers ORDER BY block_number DESC, transfer_index DESC LIMIT 200) latest
		WHERE token_index IS NOT NULL GROUP BY token_index ORDER BY count(*) DESC, token_index LIMIT 6`)
	if err != nil {
		return err
	}
	chosen := int64(v.net.HYPE)
	if text := v.request.URL.Query().Get("token"); text != "" {
		var ok bool
		if chosen, ok = parseNumber(text); !ok {
			return badRequest("A chart's token is its index on Core, such as %d.", v.net.HYPE)
		}
	} else if len(busy) > 0 {
		chosen = busy[0]
	}
	// The busiest token may change between requests, so the chart's links name this one.
	if err := v.showFlows(network.TokenIndex(chosen), url.Values{"token": {fmt.Sprint(chosen)}}); err != nil {
		return err
	}
	for _, index := range busy {
		href := v.chartHref(url.Values{"token": {fmt.Sprint(index)}})
		v.page.Chart.Choices = append(v.page.Chart.Choices, link{v.tokens.name(network.TokenIndex(index)), href, index == chosen})
	}
	return nil
}

// showFlows charts a token's bridge transfers.
func (v *visit) showFlows(index network.TokenIndex, kept url.Values) error {
	t, _ := v.tokens.Token(index)
	err := v.showChart(subject{v.tokens.name(index) + " bridge flows", rows.BridgeTransfers, balances.BridgeSeries(index), scale{t.WeiDecimals, t.Name}, kept})
	if c := v.page.Chart; t.Link == nil && c.Empty == "" {
		*c = chart{Title: c.Title, Empty: "The index knows no link for this token, so it cannot tell what arrived. If the token has one, hlevm refresh fetches it."}
	} else if index == network.USDC && c.Empty == "" {
		c.Notes = append(c.Notes, "USDC that left Core for another chain passes through the EVM, and counts as Core → EVM.")
	}
	return err
}

// showVolume charts a contract's own transfers.
func (v *visit) showVolume(title string, token common.Address, standard decode.Standard) error {
	return v.showChart(subject{title: title, table: rows.TokenTransfers, series: balances.TokenSeries(token, standard), scale: v.scaleFor(token, standard)})
}

func (v *visit) showChart(of subject) error {
	c := &chart{Title: of.title, Empty: v.absent(of.table)}
	if v.page.Chart = c; c.Empty != "" {
		return nil
	}
	if ready, err := v.db.HasPeriodTotals(v.ctx, v.q); err != nil || !ready {
		c.Empty = "Not available yet: an older hlevm wrote this database, and hlevm refresh sums its transfers."
		return err
	}
	if v.least == block.NoSystemTxs {
		c.Notes = append(c.Notes, v.shortfall(of.table))
	}
	all, err := v.spanOfAll(of.series)
	if err != nil {
		return err
	}
	if all.to == 0 {
		c.Empty = "No transfer of this token is in the index."
		return nil
	}
	span, err := v.spanAsked(all)
	if err != nil {
		return err
	}
	step := stepFor(span.from, span.to-1)
	periods, err := v.readPeriods(of.series, span, step.seconds)
	if err != nil {
		return err
	}
	first := span.from / step.seconds
	bars, whole := make([]periodRow, (span.to-1)/step.seconds-first+1), emptyPeriod(span.from)
	for i := range bars {
		bars[i] = emptyPeriod((first + int64(i)) * step.seconds)
	}
	for _, p := range periods {
		whole.add(p)
		bars[p.start/step.seconds-first].add(p)
	}
	const layout = "2006-01-02 15:04"
	c.Caption = fmt.Sprintf("%s from %s to %s UTC, a bar for each %s.", plural(int(whole.transfers), "transfer"), utc(span.from).Format(layout), utc(span.to).Format(layout), step.name)
	if len(v.page.Limits) > 0 {
		c.Notes = append(c.Notes, "The sums have only what the index keeps.")
	}
	c.sumUp(&of, whole)
	c.draw(&of, bars, step)
	for i, b := range bars {
		within := timeSpan{max(b.start, span.from), min(b.start+step.seconds, span.to)}
		c.Bars[i].Title = fmt.Sprintf("%s to %s UTC\n", utc(within.from).Format(layout), utc(within.to).Format(layout)) + c.Bars[i].Title
		if b.transfers > 0 && step.seconds > minute {
			c.Bars[i].Href = v.zoomHref(of.kept, within)
		}
	}
	v.offerSpans(c, of.kept, span, all)
	return nil
}

type barStep struct {
	seconds      int64
	name, layout string
}

var barSteps = []barStep{
	{minute, "minute", "15:04"}, {2 * minute, "2 minutes", "15:04"}, {5 * minute, "5 minutes", "15:04"}, {10 * minute, "10 minutes", "15:04"},
	{20 * minute, "20 minutes", "15:04"}, {30 * minute, "30 minutes", "15:04"}, {hour, "hour", "Jan 2 15:04"}, {2 * hour, "2 hours", "Jan 2 15:04"},
	{4 * hour, "4 hours", "Jan 2 15:04"}, {8 * hour, "8 hours", "Jan 2"}, {day, "day", "Jan 2"}, {2 * day, "2 days", "Jan 2"}, {7 * day, "7 days", "Jan 2"},
}

// stepFor returns the shortest bar that covers the time from first to last in at most
// maxBars bars.
func stepFor(first, last int64) barStep {
	for _, step := range barSteps {
		if last/step.seconds-first/step.seconds < maxBars {
			return step
		}
	}
	days := (last-first)/day/(maxBars-2) + 1
	return barStep{days * day, fmt.Sprintf("%d days", days), "2006-01-02"}
}

func (c *chart) sumUp(of *subject, whole periodRow) {
	c.Totals = []total{{"moved", "Moved", "flow in", of.of(whole.moved)}, {"minted", "Of that, minted", "", of.of(whole.inflow)}, {"burned", "Of that, burned", "", of.of(whole.outflow)}}
	if of.bridged() {
		net := amount{new(big.Int).Sub(whole.inflow.Int, whole.outflow.Int)}
		c.Totals = []total{{"to-evm", "Core → EVM", "flow in", of.of(whole.inflow)}, {"to-core", "EVM → Core", "flow out", of.of(whole.outflow)}, {"net", "Net to the EVM", "", of.of(net)}}
	}
	if whole.uncounted > 0 {
		c.Caption += " Not counted: " + term.Count(whole.uncounted) + " lost, failed or unknown."
	}
	if whole.inferred > 0 {
		c.Notes = append(c.Notes, "The sums include "+plural(int(whole.inferred), "inferred transfer")+", for which the source had no receipt.")
	}
	if whole.unproved > 0 {
		c.Notes = append(c.Notes, "The sum to Core includes "+plural(int(whole.unproved), "transfer")+" that Core's ledger has not confirmed.")
	}
}
