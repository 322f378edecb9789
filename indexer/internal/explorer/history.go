package explorer

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"net/http"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/term"
)

const (
	// maxHistory is the most rows in one file, unless they are all of one block.
	maxHistory = 50_000
	// historyChunk is about how many rows are read from one snapshot, and held at once.
	historyChunk = 1000
)

// history is the plan for a CSV of what an address sent and received.
type history struct {
	address common.Address
	sources []tab
	span    indexer.Range
	// covered is what the index had of span when the plan was made.
	covered indexer.Ranges
	// blocks has the block of each row, in order. A transfer to oneself is there twice.
	blocks []uint64
	notes  []string
}

func historyHref(a common.Address) string { return "/address/" + a.Hex() + "/history.csv" }

// historySources returns the lists that a history is made of, and says which the index lacks.
func (v *visit) historySources(a common.Address) (sources []tab, lacking []string, ready bool) {
	both := by(a, "from_address", "to_address")
	for _, t := range []tab{
		{txHistory, by(a, "from_address", "to_address", "contract_address")}, {internalHistory, both},
		{transferHistory, both}, {wrapHistory, both}, {bridgeHistory, v.crossingsOf(a)},
	} {
		switch why := v.unavailable(t.table, t.anyOf...); {
		case why == backfilling:
			return nil, nil, false
		case why == "":
			sources = append(sources, t)
		case t.table != rows.InternalTransfers: // untraced tells of those
			lacking = append(lacking, why)
		}
	}
	return sources, lacking, len(v.covered) > 0
}

// planHistory checks a request for a history. It sets v.download, which sends the file once the
// request's snapshot is released.
func (v *visit) planHistory() (err error) {
	h := new(history)
	if h.address, err = parseAddress(v.request.PathValue("address")); err != nil {
		return err
	}
	var ready bool
	if h.sources, h.notes, ready = v.historySources(h.address); !ready {
		return &refusal{http.StatusServiceUnavailable, "The history is not ready", backfilling}
	}
	if h.span, err = v.askedBlocks(); err != nil {
		return err
	}
	if h.covered = v.covered.Intersect(indexer.Ranges{h.span}); len(h.covered) == 0 {
		return notFound("The index has none of these blocks. It has %s.", v.covered)
	}
	for _, source := range h.sources {
		for _, m := range source.anyOf {
			s := m.filter(source.table, scope{within: &h.span})
			rest := orderOf(source.table, false).finish(&s, nil, v.site.maxHistory+1)
			some, err := sqlstore.Column[uint64](v.ctx, v.q, "SELECT t.block_number FROM "+source.table.Name+" t "+rest, s.args...)
			if err != nil {
				return err
			}
			h.blocks = append(h.blocks, some...)
		}
	}
	if slices.Sort(h.blocks); len(h.blocks) > v.site.maxHistory && h.span.First < h.span.Last {
		return v.tooLong(h)
	}
	v.download = func(w http.ResponseWriter) error { return v.sendHistory(w, h) }
	return v.noteLacks(h)
}

// askedBlocks returns the request's range of blocks, which ends at the index's last block or before.
func (v *visit) askedBlocks() (indexer.Range, error) {
	span := indexer.Range{First: 1, Last: v.head()}
	for name, bound := range map[string]*uint64{"from": &span.First, "to": &span.Last} {
		if text := v.request.URL.Query().Get(name); text != "" {
			n, ok := parseNumber(text)
			if *bound = uint64(n); !ok {
				return span, badRequest("A history's from and to are the numbers of its first and last block, such as 50000.")
			}
		}
	}
	if span.First, span.Last = max(span.First, 1), min(span.Last, v.head()); span.First > span.Last {
		return span, badRequest("A history's from must not lie after its to, nor after the index's last block, %s.", term.Count(v.head()))
	}
	return span, nil
}

// tooLong offers the longest first part that fits, and the rest.
func (v *visit) tooLong(h *history) error {
	part := func(label string, first, last uint64) link {
		return link{Text: fmt.Sprintf("%s: blocks %s to %s", label, term.Count(first), term.Count(last)), Href: fmt.Sprintf("%s?from=%d&to=%d", historyHref(h.address), first, last)}
	}
	cut := max(h.blocks[v.site.maxHistory]-1, h.span.First)
	why := fmt.Sprintf("A file holds up to %s rows, so download it in parts. The rest may have to be divided again.", term.Count(v.site.maxHistory))
	return advised{&refusal{http.StatusUnprocessableEntity, "This history is too long for one file", why},
		wayOut{Links: []link{part("The first part", h.span.First, cut), part("The rest", cut+1, h.span.Last)}}}
}

// noteLacks gives a history every caveat that the address's page has.
func (v *visit) noteLacks(h *history) error {
	untraced, err := v.untraced(h.covered)
	if err != nil {
		return err
	}
	ledger, err := v.ledgerNotes()
	notes := slices.Concat(v.page.Limits, v.page.Alerts, h.notes, []string{untraced, v.shortfall(rows.TokenTransfers), v.shortfall(rows.BridgeTransfers)}, ledger)
	h.notes = slices.Compact(slices.DeleteFunc(notes, func(note string) bool { return note == "" }))
	return err
}

// sendHistory reads each chunk from a snapshot of its own, so that a slow client holds no
// connection to the database.
func (v *visit) sendHistory(w http.ResponseWriter, h *history) error {
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="%s-blocks-%d-%d.csv"`, h.address.Hex(), h.span.First, h.span.Last))
	w.Header().Set("Cache-Control", "no-store")
	out, records, total := csv.NewWriter(w), [][]string{historyHeader}, 0
	for _, note := range h.notes {
		records = append(records, remark("note", note))
	}
	for next := h.span.First; next <= h.span.Last; {
		chunk := indexer.Range{First: next, Last: h.span.Last}
		if at, _ := slices.BinarySearch(h.blocks, next); at+historyChunk < len(h.blocks) {
			chunk.Last = h.blocks[at+historyChunk]
		}
		some, err := v.readHistory(h, chunk)
		if err != nil {
			return err
		}
		if err := out.WriteAll(append(records, some...)); err != nil {
			return nil //nolint:nilerr // the visitor has left
		}
		records, total, next = nil, total+len(some), chunk.Last+1
	}
	_ = out.WriteAll([][]string{remark("end", fmt.Sprintf("Rows: %d. Blocks: %d to %d. Address: %s.", total, h.span.First, h.span.Last, h.address))}) // as above
	return nil
}

var errHistoryChanged = errors.New("blocks were pruned or added during the download")

func (v *visit) readHistory(h *history, chunk indexer.Range) (records [][]string, _ error) {
	err := v.db.Read(v.ctx, func(q sqlstore.Querier) error {
		var found []listRow
		v.q = q
		covered, err := sqlstore.Coverage(v.ctx, q, block.NoSystemTxs)
		if err != nil {
			return err
		}
		if within := (indexer.Ranges{chunk}); !slices.Equal(covered.Intersect(within), h.covered.Intersect(within)) {
			return errHistoryChanged
		}
		for _, source := range h.sources {
			some, err := v.fetchAll(source.listing, scope{anyOf: source.anyOf, within: &chunk, size: math.MaxInt32 - 1}, orderOf(source.table, false), nil)
			if err != nil {
				return err
			}
			found = append(found, some...)
		}
		slices.SortStableFunc(found, func(a, b listRow) int {
			return cmp.Or(cmp.Compare(a.at.block, b.at.block), bit(b.at.system)-bit(a.at.system), cmp.Compare(a.at.tx, b.at.tx))
		})
		for _, row := range found {
			var record []string
			for _, c := range row.cells() {
				record = append(record, c[0].Text)
			}
			records = append(records, record)
		}
		return v.failed
	})
	return records, err
}

// remark returns a record that is about the file, and no transfer.
func remark(kind, text string) []string {
	record := make([]string, len(historyHeader))
	record[0], record[len(record)-1] = kind, term.TextCell(text)
	return record
}
