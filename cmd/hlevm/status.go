package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func statusCommand() *cli.Command {
	return &cli.Command{
		Name:  "status",
		Usage: "show what a database holds: coverage, gaps, counts and size",
		Flags: []cli.Flag{databaseFlag()},
		Action: func(c *cli.Context) error {
			if err := wantArgs(c, 0, 0); err != nil {
				return err
			}
			index, err := openIndex(c)
			if err != nil {
				return err
			}
			defer index.Close()
			status, err := index.Status(c.Context)
			if err != nil {
				return err
			}
			if c.Bool("json") {
				return term.JSON(c.App.Writer, status)
			}
			return term.Table(c.App.Writer, statusRows(status))
		},
	}
}

func statusRows(s sqldb.Status) [][]string {
	lines := [][]string{
		{"Network", fmt.Sprintf("%s (chain %d)", s.Network, s.ChainID)},
		{"Size", fmt.Sprintf("%s, schema version %d", byteSize(s.SizeBytes), s.SchemaVersion)},
		{"Coverage", fmt.Sprintf("%s (%s)", s.Coverage, countBlocks(s.Coverage.Count()))},
		{"Gaps", s.Gaps.String()},
	}
	add := func(label, format string, args ...any) {
		lines = append(lines, []string{label, fmt.Sprintf(format, args...)})
	}
	if len(s.Gaps) > 0 {
		lines[len(lines)-1][1] += fmt.Sprintf(" (%s)", countBlocks(s.Gaps.Count()))
	}
	if len(s.Pruned) > 0 {
		add("Pruned", "%s (%s)", s.Pruned, countBlocks(s.Pruned.Count()))
	}
	if s.LastTime != 0 {
		add("Time", "%s to %s UTC", time.Unix(s.FirstTime, 0).UTC().Format(time.DateTime), time.Unix(s.LastTime, 0).UTC().Format(time.DateTime))
	}
	if !s.Filter.IsZero() {
		add("Filter", "%s", s.Filter.Describe())
	}
	for _, p := range s.Project {
		add(map[string]string{"contract": "Contract", "account": "Account"}[p.Kind], "%s", describePart(p))
	}
	d := s.SystemData
	add("System data", "%s full, %s no_receipts, %s none", term.Count(d.Full), term.Count(d.NoReceipts), term.Count(d.None))
	for i, t := range s.Tables {
		add([]string{"Rows", ""}[min(i, 1)], "%s %s", term.Count(t.Rows), t.Name)
	}
	add("", "%s tokens", term.Count(s.Tokens))
	add("", "%s system transactions in those blocks", term.Count(s.SystemTransactions))
	lines = append(lines, traceRows(s.Traces)...)
	lines = append(lines, ledgerRows(s.CoreLedger)...)
	if b := s.Balances; b != nil {
		add("Balances", "%s, of %s tokens, with %s token_wraps", term.Count(b.Rows), term.Count(b.Tokens), term.Count(b.Wraps))
		if b.Described < b.Tokens {
			add("", "%s tokens are not in token_metadata yet: hlevm refresh reads their names from the RPC", term.Count(b.Tokens-b.Described))
		}
		if b.WithoutWraps > 0 {
			add("", "an older hlevm did not keep WHYPE's deposits and withdrawals in up to %s: hlevm index --refetch takes them again", countBlocks(b.WithoutWraps))
		}
	} else if slices.Contains(s.Filter.Tables, "token_transfers") && s.SchemaVersion > 2 {
		add("Balances", "not kept, nor tokens' names: for those, index into a new --db with token_balances in --tables")
	}
	for _, p := range s.Project {
		if shortfall := p.Shortfall(); shortfall != "" {
			add("Note", "%s", shortfall)
		}
	}
	if d.None > 0 {
		add("Note", "%s may lack transfers from Core: index them again from a source that has system transactions", countBlocks(d.None))
	}
	if proved := s.Passed - s.Unproved; proved > 0 {
		add("Proved", "%s without a row: the chained headers prove that users' transactions logged nothing there that the index keeps", countBlocks(proved))
		add("", "the last header of each range of the coverage is on the source's word until its child is indexed")
		add("", "system transactions were looked at too, on the source's word, since no header covers those")
	}
	if s.Unproved > 0 {
		add("Note", "%s", describeUnproved(s.Unproved))
	}
	if s.Skipped > 0 {
		add("Note", "%s had no matching log by eth_getLogs and were not fetched: completeness there rests on the provider", countBlocks(s.Skipped))
		add("", "%s", map[bool]string{
			true:  "it was not shown to search system transactions, so transfers from Core could be missed",
			false: "each request also found a known log of a system transaction; one without a log, such as HYPE's, could be missed",
		}[s.SkippedMayHaveSystemTxs])
	}
	if s.Incomplete > 0 {
		add("Note", "%s rows wait for Core's list of tokens: hlevm refresh fills them in", term.Count(s.Incomplete))
	}
	switch old := s.Outdated; {
	case old.Unmigrated > 0:
		add("Note", "%s may have rows that an older hlevm got wrong: hlevm refresh or index corrects them in place", countBlocks(old.Unmigrated))
	case s.SchemaVersion < sqldb.SchemaVersion():
		add("Note", "the schema is older than this hlevm's: hlevm refresh or index migrates it")
	case old.Unconfirmed > 0:
		add("Note", "%s may have rows that an older hlevm got wrong, and the filter left out what would tell: hlevm index --refetch takes them again", countBlocks(old.Unconfirmed))
	}
	if n := s.Outdated.WithoutPrecompileAddresses; n > 0 {
		add("Note", "the precompile addresses of %s are not known: if you need them, hlevm index --refetch takes those blocks again", countBlocks(n))
	}
	if n := len(s.MissingIndexes); n > 0 {
		add("Note", "%d lookup indexes are not built yet: hlevm index builds them when its backfill ends", n)
	}
	return lines
}

// describeUnproved is the note on blocks that a scan by bloom passed over for a smaller project.
func describeUnproved(blocks uint64) string {
	return fmt.Sprintf("the headers of %s without a row prove nothing of the contracts that the project has gained or may yet gain there: "+
		"hlevm index reads them again, and needs --refetch if --scan logs has filled them in", countBlocks(blocks))
}

func describePart(p sqldb.ProjectPart) string {
	text := fmt.Sprintf("%s: %s", p.Name, p.Coverage)
	switch {
	case p.Factory != "":
		text += fmt.Sprintf(" (%s announced by %s)", term.Count(p.Addresses), p.Factory)
	case p.Addresses > 1:
		text += fmt.Sprintf(" (%s addresses)", term.Count(p.Addresses))
	}
	if len(p.Coverage)+len(p.Lacking) == 0 {
		text += fmt.Sprintf(", since it starts at block %d", p.From)
	}
	return text
}

// traceRows returns the lines of "hlevm status" on traces.
func traceRows(s *sqldb.TraceStatus) (lines [][]string) {
	if s == nil {
		return nil
	}
	add := func(blocks indexer.Ranges, what string) {
		if len(blocks) > 0 {
			lines = append(lines, []string{"", fmt.Sprintf("%s (%s) %s", blocks, countBlocks(blocks.Count()), what)})
		}
	}
	add(s.Replayed, "by replay")
	add(s.FromProvider, "on a provider's word")
	add(s.Lacking, "have none, so the trace tables lack their rows")
	if len(lines) > 0 {
		lines[0][0] = "Traces"
	}
	if stop := s.Stopped; stop != nil {
		lines = append(lines, []string{"Stopped", fmt.Sprintf("at block %d, in %s: %s", stop.Block, map[string]string{"replay": "replay", "provider": "a provider's traces"}[stop.Basis], stop.Cause)})
	}
	return lines
}

// ledgerRows returns the lines of "hlevm status" on Core's ledger.
func ledgerRows(s *sqldb.LedgerStatus) (lines [][]string) {
	if s == nil {
		return nil
	}
	spell := func(ms int64) string { return time.UnixMilli(ms).UTC().Format(time.DateTime) }
	lines = append(lines, []string{"Core's ledger", term.Count(s.Entries) + " entries"})
	for _, span := range s.Coverage {
		lines = append(lines, []string{"", fmt.Sprintf("%#x is complete from %s to %s UTC", span.Account, spell(span.FirstTime), spell(span.LastTime))})
	}
	if s.UnpairedBlocks > 0 {
		lines = append(lines, []string{"Note", fmt.Sprintf("the ledger has yet to be paired with %s: hlevm index --core-ledger does that", countBlocks(s.UnpairedBlocks))})
	}
	if s.Uncredited > 0 {
		lines = append(lines, []string{"Note", fmt.Sprintf("%s deposits have no credit and are not known to be lost: hlevm index --core-ledger asks about them again", term.Count(s.Uncredited))})
	}
	return lines
}
