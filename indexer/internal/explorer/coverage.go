package explorer

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/term"
)

const maxRuns = 100

// stripRun is a range of indexed blocks, as drawn on a strip that runs from block 1 to
// the last block.
type stripRun struct {
	X, Width percent
	Title    string
}

// serveCoverage reads the status before it opens the page's snapshot. Each takes a
// connection, and requests that held one while they waited for another could exhaust
// the pool.
func (e *explorer) serveCoverage(w http.ResponseWriter, r *http.Request) {
	status, err := e.reader.Status(r.Context())
	e.serve(w, r, func(v *visit) error {
		if err != nil {
			return err
		}
		v.coverage(status)
		return v.coverageBeyondBlocks()
	})
}

// coverageBeyondBlocks says what the index has of traces and of Core's ledger.
func (v *visit) coverageBeyondBlocks() error {
	if len(v.covered) == 0 {
		return nil
	}
	untraced, err := v.untraced(v.covered)
	if err != nil {
		return err
	}
	v.page.fact("Traces", plain(cmp.Or(untraced, "Every indexed block has them.")))
	notes, err := v.ledgerNotes()
	if len(notes) > 0 {
		v.page.fact("Core's ledger", plain(strings.Join(notes, " ")))
	}
	return err
}

func (v *visit) coverage(s sqldb.Status) {
	p := &v.page
	p.Title, p.Lead = "Coverage", "What this index holds, and so what its pages can tell."
	if len(s.MissingIndexes) > 0 {
		p.Alerts = append(p.Alerts, "A backfill has yet to build the lookup indexes. Until it does, search by hash and the lists of an address or token are not available.")
	}
	p.fact("Network", plain(s.Network), muted(fmt.Sprintf("chain %d · schema %d · %s bytes", s.ChainID, s.SchemaVersion, term.Count(s.SizeBytes))))
	p.fact("Blocks", plain(term.Count(s.Coverage.Count())))
	if s.LastTime > 0 {
		p.fact("Time", plain(when(s.FirstTime).Text+" to "+fullTime(s.LastTime)))
	}
	p.fact("Filter", plain(v.layout.Describe()))
	if proved := s.Passed - s.Unproved; proved > 0 {
		p.fact("Blocks without rows", plain(term.Count(proved)), muted("their chained headers prove that they have no kept user log"))
	}
	if s.Unproved > 0 {
		p.fact("Blocks without rows or proof", plain(term.Count(s.Unproved)), muted("their headers were not tested for all of the project's contracts"))
	}
	if s.Skipped > 0 {
		why := "a scan of logs found nothing in them, on the provider's word"
		if s.SkippedMayHaveSystemTxs {
			why += "; it was not shown to search system transactions, so some may be missing"
		}
		p.fact("Blocks not fetched", plain(term.Count(s.Skipped)), muted(why))
	}
	p.fact("Core's tokens", count(s.Tokens))
	if s.Incomplete > 0 {
		p.fact("Rows that await their token", count(s.Incomplete), muted("hlevm refresh completes them"))
	}
	runs := section{Name: "runs", Title: "Runs of blocks", Columns: []column{{Title: "State"}, {"First", "right"}, {"Last", "right"}, {"Blocks", "right"}}}
	addRun := func(state span, r indexer.Range) {
		runs.Rows = append(runs.Rows, []cell{{state}, {plain(term.Count(r.First))}, {plain(term.Count(r.Last))}, {plain(term.Count(r.Count()))}})
	}
	for i, r := range s.Coverage {
		if i == maxRuns {
			runs.Notes = []string{fmt.Sprintf("These are the first %d of %s. hlevm status --json lists all.", maxRuns, plural(len(s.Coverage), "run"))}
			p.Strip = nil
			break
		}
		if i > 0 {
			addRun(badge("warn", "gap"), indexer.Range{First: s.Coverage[i-1].Last + 1, Last: r.First - 1})
		}
		addRun(badge("good", "indexed"), r)
		whole := max(s.Coverage[len(s.Coverage)-1].Last, 1)
		width := max(percent(r.Count()*fullScale/whole), 30)
		p.Strip = append(p.Strip, stripRun{min(percent((max(r.First, 1)-1)*fullScale/whole), fullScale-width), width, r.String()})
	}
	if len(runs.Rows) == 0 {
		runs.Empty = none
	}
	p.Sections = []section{runs, sourceSection(s.SystemData), v.tableSection(s.Tables)}
	if len(s.Project) > 0 {
		p.Sections = slices.Insert(p.Sections, 1, projectSection(s.Project))
	}
}

func projectSection(parts []sqldb.ProjectPart) section {
	s := section{Name: "project", Title: "The project", Columns: []column{{Title: "Contract or account"}, {"Addresses", "right"}, {"From", "right"}, {"Has all its rows in blocks", "wide"}}}
	for _, p := range parts {
		name, blocks := cell{code(p.Name)}, cell{plain(p.Coverage.String())}
		if p.Factory != "" {
			name = append(name, muted("announced by "+p.Factory))
		}
		if len(p.Lacking) > 0 {
			blocks = append(blocks, badge("warn", "incomplete"), muted("in "+p.Lacking.String()))
		}
		s.Rows = append(s.Rows, []cell{name, {count(p.Addresses)}, {plain(term.Count(p.From))}, blocks})
	}
	return s
}

func sourceSection(d sqldb.SystemData) section {
	s := section{Name: "sources", Title: "What the sources could tell", Columns: []column{{"Detail", "wide"}, {"Blocks", "right"}}}
	add := func(text string, blocks uint64) {
		s.Rows = append(s.Rows, []cell{{plain(text)}, {plain(term.Count(blocks))}})
	}
	add("System transactions, their receipts, and precompile reads", d.WithPrecompileReads)
	add("System transactions and their receipts", d.Full-d.WithPrecompileReads)
	add("System transactions without receipts: their transfers are inferred", d.NoReceipts)
	add("No system transactions: transfers from Core are missing", d.None)
	return s
}

func (v *visit) tableSection(counts []sqldb.TableCount) section {
	s := section{Name: "tables", Title: "Tables", Columns: []column{{Title: "Table"}, {"Rows", "right"}}}
	for _, t := range counts {
		s.Rows = append(s.Rows, []cell{{code(t.Name)}, {count(t.Rows)}})
	}
	for _, t := range slices.Concat(rows.Raw, rows.Decoded) {
		if !v.layout.Keeps(t) {
			s.Rows = append(s.Rows, []cell{{code(t.Name)}, {badge("warn", "not indexed")}})
		}
	}
	return s
}
