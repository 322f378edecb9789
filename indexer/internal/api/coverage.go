package api

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// maxRanges is the most ranges that a reply lists in one place.
const maxRanges = 100

// coverage says what an answer rests on.
type coverage struct {
	// Complete is true if nothing that was asked for is missing, up to Head.
	Complete bool   `json:"complete"`
	Head     uint64 `json:"head"`
	// Blocks are the stored blocks that were asked about, for a table whose rows belong to blocks.
	Blocks indexer.Ranges `json:"blocks,omitzero"`
	Lacks  []lack         `json:"lacks"`
}

// lack is one reason why an answer may be short.
type lack struct {
	Code    string `json:"code"`
	Message string `json:"message"`
	// Blocks are those that it concerns, if it is not all, and Count is how many those are.
	Blocks indexer.Ranges `json:"blocks,omitempty"`
	Count  uint64         `json:"count,omitempty"`
}

func (c *coverage) String() string {
	messages := make([]string, len(c.Lacks))
	for i, l := range c.Lacks {
		messages[i] = l.Message
	}
	return strings.Join(messages, "; ")
}

func firstRanges(blocks indexer.Ranges) indexer.Ranges {
	return append(indexer.Ranges{}, blocks[:min(len(blocks), maxRanges)]...)
}

// survey is the work of finding one answer's coverage.
type survey struct {
	*snapshot
	query *query
	coverage
	// asked are the stored blocks that the query asks about.
	asked indexer.Ranges
	// unfilled are those of them whose rows of the table have yet to come. withoutSystem are those
	// that lack their system transactions, and those that lack their system receipts.
	unfilled      indexer.Ranges
	withoutSystem [2]indexer.Ranges
	pruned        indexer.Ranges
}

func (v *survey) note(code, format string, args ...any) {
	v.Lacks = append(v.Lacks, lack{Code: code, Message: fmt.Sprintf(format, args...)})
}

// lacks notes some blocks, if there are any. The message follows the words "blocks 1-9".
func (v *survey) lacks(code string, blocks indexer.Ranges, message string) {
	if len(blocks) > 0 {
		v.Lacks = append(v.Lacks, lack{code, fmt.Sprintf("blocks %s %s", blocks, message), firstRanges(blocks), blocks.Count()})
	}
}

// awaits notes blocks whose rows an indexer adds later. A stream waits for those.
func (v *survey) awaits(code string, blocks indexer.Ranges, message string) {
	blocks = blocks.Intersect(v.asked)
	v.unfilled = v.unfilled.Union(blocks)
	v.lacks(code, blocks, message)
}

func (s *snapshot) coverageOf(ctx context.Context, q *query, asked scope) (*coverage, error) {
	v, err := s.survey(ctx, q, asked)
	return &v.coverage, err
}

func (s *snapshot) survey(ctx context.Context, q *query, asked scope) (*survey, error) {
	v := &survey{snapshot: s, query: q, coverage: coverage{Head: s.head(), Lacks: []lack{}}}
	checks := []func(context.Context) error{v.checkLasting}
	if q.block >= 0 {
		if err := v.checkBlocks(ctx, asked); err != nil {
			return v, err
		}
		checks = []func(context.Context) error{v.checkSources, v.checkKept, v.checkProject, v.checkTraces, v.checkMisfits, v.checkPairing, v.checkRows}
	}
	for _, check := range checks {
		if q.block >= 0 && len(v.asked) == 0 {
			break
		}
		if err := check(ctx); err != nil {
			return v, err
		}
	}
	v.Complete = len(v.Lacks) == 0
	return v, nil
}

// firstBlock returns the first block that counts for a table.
func (s *snapshot) firstBlock(q *query) uint64 {
	if q.contract == "" {
		return 1
	}
	return s.layout.Project.First(s.layout.Project.Contract(q.contract))
}

func (v *survey) checkBlocks(ctx context.Context, asked scope) (err error) {
	wanted := asked.blocks.Intersect(indexer.Between(v.firstBlock(v.query), endless))
	past := wanted.Intersect(indexer.Between(1, v.Head))
	v.asked = wanted.Intersect(v.stored)
	v.Blocks = firstRanges(v.asked)
	if missing := wanted.Subtract(v.stored); len(missing) > 0 {
		if v.pruned, err = sqlstore.Pruned(ctx, v.q); err != nil {
			return err
		}
	}
	v.lacks("not-indexed", past.Subtract(v.stored).Subtract(v.pruned), "are not indexed")
	v.lacks("pruned", wanted.Intersect(v.pruned), "were pruned")
	if v.Head == 0 || len(wanted.Subtract(past)) > 0 && (asked.hasEnd || len(past) == 0) {
		v.note("ahead", "the index ends at block %d, so later rows are yet to come", v.Head)
	}
	return nil
}

// checkSources notes what the blocks' sources could not tell.
func (v *survey) checkSources(ctx context.Context) error {
	q := v.query
	skipped, err := sqlstore.Skipped(ctx, v.q)
	if err != nil {
		return err
	}
	v.lacks("scanned", v.asked.Intersect(skipped), "were never fetched: a scan of logs found nothing in them, on its provider's word")
	if q.base == rows.Blocks {
		passed, err := sqlstore.AnyPassed(ctx, v.q, v.asked.Span()[0])
		if passed {
			v.note("no-header", "a scan by bloom keeps no row in blocks for a block that has nothing else; hlevm index --refetch stores them")
		}
		return err
	}
	without := func(detail block.Detail) (indexer.Ranges, error) {
		known, err := sqlstore.Coverage(ctx, v.q, detail)
		return v.asked.Subtract(skipped).Subtract(known), err
	}
	if q.base == rows.PrecompileReads {
		blocks, err := without(block.Complete)
		v.awaits("no-precompile-reads", blocks, "came from a source that does not record precompile reads")
		return err
	}
	system := q.position("is_system")
	if system < 0 || q.refuses(system, integer(1)) || strings.HasPrefix(q.base.Name, "call_") || q.base == rows.UndecodedCalls {
		return nil
	}
	for i, detail := range []block.Detail{block.SystemTxsOnly, block.SystemReceipts} {
		if v.withoutSystem[i], err = without(detail); err != nil {
			return err
		}
	}
	const advice = " (is_system=0 asks for users' rows alone)"
	v.lacks("no-system-transactions", v.withoutSystem[0], "came from a source without system transactions"+advice)
	v.lacks("no-system-receipts", v.withoutSystem[1].Subtract(v.withoutSystem[0]),
		"came from a source without system receipts, so system logs are missing and transfers from Core may have failed"+advice)
	return nil
}

// addressesIn returns the addresses of the first equality filter that uses only the named columns, or nil.
func (q *query) addressesIn(names ...string) (addresses []common.Address) {
	for _, f := range q.filters {
		if f.op == equal && !slices.ContainsFunc(f.columns, func(c int) bool { return !slices.Contains(names, q.columns[c].Name) }) {
			for _, v := range f.values {
				addresses = append(addresses, common.BytesToAddress(v.Bytes))
			}
			break
		}
	}
	return addresses
}

// keptBy returns the columns that decide whether a filtered index keeps a row. It keeps every
// row that has a kept contract in one of the first, or a project's account in one of the second.
func keptBy(t *rows.Table) (contract, account []string) {
	parties := []string{"from_address", "to_address"}
	switch {
	case t == rows.TokenTransfers || t == rows.TokenWraps:
		return []string{"token"}, parties
	case t == rows.Transactions:
		return []string{"to_address"}, parties
	case t == rows.InternalTransfers:
		return parties, parties
	case t == rows.ContractCreations:
		return []string{"address", "creator"}, []string{"creator"}
	case t == rows.BridgeTransfers:
		return []string{"contract"}, []string{"account", "payer"}
	case t == rows.CoreWriterActions:
		return nil, []string{"sender"}
	case t == rows.Logs || strings.HasPrefix(t.Name, "event_"):
		return []string{"address"}, nil
	}
	return nil, nil
}

// checkKept notes a filtered index, unless the query asks only for what that keeps.
func (v *survey) checkKept(ctx context.Context) error {
	q := v.query
	if !v.layout.IsNarrow() || q.base == rows.Blocks || q.base == rows.TracedBlocks || q.contract != "" || len(q.addresses) > 0 {
		return nil
	}
	byContract, byAccount := keptBy(q.base)
	contracts, accounts := q.addressesIn(byContract...), q.addressesIn(byAccount...)
	kept, err := sqlstore.ReadKept(ctx, v.q, v.layout)
	if err != nil {
		return err
	}
	ofContracts, err := kept.Blocks(ctx, v.q, contracts...)
	if err != nil {
		return err
	}
	parts, err := sqlstore.Parts(ctx, v.q, v.layout)
	ofAccounts := map[common.Address]indexer.Ranges{}
	for _, p := range parts {
		if p.Kind == "account" {
			ofAccounts[common.HexToAddress(p.Name)] = p.Coverage
		}
	}
	whole := inAll(contracts, ofContracts).Union(inAll(accounts, ofAccounts))
	message := "were indexed with " + v.layout.Describe() + ", which leaves out other addresses' rows"
	if len(byContract) > 0 {
		message += " (ask for a kept " + byContract[0] + ")"
	}
	v.lacks("filtered", v.asked.Subtract(whole), message)
	return err
}

// inAll returns the blocks that every one of some addresses has, and none if there is no address.
func inAll(addresses []common.Address, blocks map[common.Address]indexer.Ranges) (all indexer.Ranges) {
	for i, address := range addresses {
		if i == 0 {
			all = blocks[address]
		}
		all = all.Intersect(blocks[address])
	}
	return all
}

// checkProject notes the blocks that wait for the rows of the table's own contract.
func (v *survey) checkProject(ctx context.Context) error {
	q := v.query
	if len(q.addresses) > 0 {
		if asked := q.addressesIn("address"); slices.ContainsFunc(asked, func(a common.Address) bool { return !slices.Contains(q.addresses, a) }) {
			v.note("filtered", "%s has only the logs of the contracts that --abi named", q.base.Name)
		}
	}
	if q.contract == "" && q.base != rows.UndecodedLogs && q.base != rows.UndecodedCalls {
		return nil
	}
	parts, err := sqlstore.Parts(ctx, v.q, v.layout)
	for _, p := range parts {
		if p.Kind == "contract" && (p.Name == q.contract || q.contract == "") {
			v.awaits("backlog", p.Lacking, "wait for a contract: "+p.Shortfall())
		}
	}
	return err
}

func (v *survey) checkTraces(ctx context.Context) error {
	if !rows.IsTraceTable(v.query.base.Name) {
		return nil
	}
	traced, err := sqlstore.Traced(ctx, v.q, block.ByProvider)
	v.awaits("no-traces", v.asked.Subtract(traced), "have no traces, which hlevm index --state DIR or --traces adds")
	return err
}

// misfitNotes caches what sqlstore.Misfits says of a table, until the count of undecoded rows changes.
type misfitNotes struct {
	undecoded int64
	notes     []string
}

// checkMisfits remembers its answer, since finding none reads every undecoded row.
func (v *survey) checkMisfits(ctx context.Context) error {
	q := v.query
	if q.contract == "" && len(q.addresses) == 0 {
		return nil
	}
	counts, _, err := sqlstore.Counts(ctx, v.q)
	if err != nil {
		return err
	}
	undecoded := counts[rows.UndecodedLogs.Name] + counts[rows.UndecodedCalls.Name]
	cached, _ := v.misfits.Load(q.base.Name)
	known, _ := cached.(misfitNotes)
	if known.undecoded != undecoded {
		if known.notes, err = sqlstore.Misfits(ctx, v.q, v.deriver, func(table string) bool { return table == q.base.Name }); err != nil {
			return err
		}
		v.misfits.Store(q.base.Name, misfitNotes{undecoded, known.notes})
	}
	for _, note := range known.notes {
		v.note("undecoded", "%s", note)
	}
	return nil
}

// checkRows notes stored rows that may be wrong or unfinished.
func (v *survey) checkRows(ctx context.Context) error {
	t, span := v.query.base, v.asked.Span()[0]
	if t == rows.TokenWraps {
		blocks, err := sqlstore.WithoutWraps(ctx, v.q)
		if err != nil {
			return err
		}
		v.awaits("outdated", blocks, "may have wraps that an older hlevm did not keep; hlevm index --refetch takes them again")
	}
	if !slices.Contains([]*rows.Table{rows.Transactions, rows.TokenTransfers, rows.TokenWraps, rows.BridgeTransfers, rows.CoreWriterActions}, t) {
		return nil
	}
	outdated, err := v.db.Outdated(ctx, v.q)
	if err != nil {
		return err
	}
	if outdated.Unmigrated > 0 {
		v.note("outdated", "an older hlevm wrote this database, with mistakes in some rows; hlevm refresh corrects it in place")
		return nil
	}
	if outdated.Unconfirmed > 0 {
		blocks, err := sqlstore.Unconfirmed(ctx, v.q, span)
		if err != nil {
			return err
		}
		v.lacks("outdated", blocks.Intersect(v.asked), "have rows of an older hlevm that cannot be checked; hlevm index --refetch takes them again")
	}
	if t == rows.TokenTransfers { // a payout's sender is its transaction's
		t = rows.Transactions
	}
	if t != rows.Transactions && t != rows.BridgeTransfers || !v.layout.Keeps(t) || t == rows.Transactions && v.query.refuses(v.query.position("is_system"), integer(1)) {
		return nil
	}
	waits, err := sqlstore.AwaitsToken(ctx, v.q, t, span)
	if waits {
		v.note("unknown-token", "some rows lack a sender or an amount until the index knows their token; hlevm refresh fetches Core's list")
	}
	return err
}
