package sqldb

import (
	"cmp"
	"context"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// SchemaVersion returns the version of the schema that this release writes.
func SchemaVersion() int { return sqlstore.Version }

// Status describes an index at one moment.
type Status struct {
	Network       string `json:"network"`
	ChainID       uint64 `json:"chainId"`
	SchemaVersion int    `json:"schemaVersion"`
	SizeBytes     int64  `json:"sizeBytes"`

	Coverage indexer.Ranges `json:"coverage"`
	Gaps     indexer.Ranges `json:"gaps"`
	// Pruned are the blocks that a prune has taken out of the coverage.
	Pruned indexer.Ranges `json:"pruned,omitempty"`
	// Filter is what the index keeps.
	Filter indexer.Filter `json:"filter"`
	// Project has the coverage of each contract and account, if the index has a project.
	// OnlyProject is true if the index keeps nothing else, but for Filter's addresses.
	Project     []ProjectPart `json:"project,omitempty"`
	OnlyProject bool          `json:"onlyProject,omitempty"`
	// Skipped counts the covered blocks that were never fetched, because a scan of
	// logs found nothing in them. Only the provider's word says that they are empty.
	Skipped uint64 `json:"skipped"`
	// SkippedMayHaveSystemTxs is true unless that provider was shown to search system logs.
	SkippedMayHaveSystemTxs bool `json:"skippedMayHaveSystemTxs"`
	// Passed counts the covered blocks that have no row, because a scan by bloom found nothing in
	// them. Their chained headers prove that of users' logs, with no provider trusted.
	Passed uint64 `json:"passed,omitempty"`
	// Unproved counts those of them in which that proof does not cover all of the project.
	Unproved uint64 `json:"unproved,omitempty"`
	// FirstTime and LastTime are the Unix times of the first and last stored block.
	FirstTime int64 `json:"firstTime"`
	LastTime  int64 `json:"lastTime"`

	Tables             []TableCount `json:"tables"`
	SystemTransactions int64        `json:"systemTransactions"`
	SystemData         SystemData   `json:"systemData"`
	// Tokens counts Core's tokens in the tokens table, and Incomplete counts the rows
	// that need a token which is not in that table yet.
	Tokens     int `json:"tokens"`
	Incomplete int `json:"incomplete"`
	// MissingIndexes are the lookup indexes that a backfill has yet to build.
	MissingIndexes []string `json:"missingIndexes"`
	// Balances is nil for an index that has none.
	Balances *BalanceCounts `json:"balances,omitempty"`
	// Outdated counts the blocks that an older release wrote and that are not up to date.
	Outdated Outdated `json:"outdated"`
	// CoreLedger is nil unless some account's ledger has been followed.
	CoreLedger *LedgerStatus `json:"coreLedger,omitempty"`
	// Traces is nil for an index that has no trace tables.
	Traces *TraceStatus `json:"traces,omitempty"`
}

// Outdated counts blocks that an older release wrote, by what they still need.
type Outdated struct {
	// Unmigrated blocks may have wrong rows, which opening the database for writing corrects.
	Unmigrated uint64 `json:"unmigrated"`
	// Unconfirmed blocks may have wrong rows, and the filter left out what would tell.
	// They need indexer.StoreOptions.Refetch.
	Unconfirmed uint64 `json:"unconfirmed"`
	// WithoutPrecompileAddresses have right rows, and NULL in blocks.precompile_addresses
	// although their precompile calls are recorded. They need Refetch too.
	WithoutPrecompileAddresses uint64 `json:"withoutPrecompileAddresses"`
}

// TableCount is the number of rows in a table.
type TableCount struct {
	Name string `json:"name"`
	Rows int64  `json:"rows"`
}

// SystemData counts blocks by what their source could tell.
type SystemData struct {
	Full       uint64 `json:"full"`
	NoReceipts uint64 `json:"noReceipts"`
	None       uint64 `json:"none"`
	// WithPrecompileReads are those of Full whose precompile calls are recorded.
	WithPrecompileReads uint64 `json:"withPrecompileReads"`
}

// Status describes the index. It reads stored counts and scans no table, so it is
// quick on an index of any size.
func (r *Reader) Status(ctx context.Context) (Status, error) {
	s := Status{Network: r.db.Network.Name, ChainID: r.db.Network.ChainID, SchemaVersion: r.db.Version}
	err := r.db.Read(ctx, func(q sqlstore.Querier) (err error) {
		if err := s.readCoverage(ctx, q); err != nil {
			return err
		}
		if err := s.readTables(ctx, q, r.db); err != nil {
			return err
		}
		outdated, err := r.db.Outdated(ctx, q)
		if err != nil {
			return err
		}
		s.Outdated = Outdated(outdated)
		if s.CoreLedger, err = r.ledgerStatus(ctx, q); err != nil {
			return err
		}
		s.SizeBytes, err = r.db.Dialect.Size(ctx, q)
		return err
	})
	return s, err
}

func (s *Status) readCoverage(ctx context.Context, q sqlstore.Querier) (err error) {
	var known [block.Complete + 1]indexer.Ranges
	for detail := range known {
		if known[detail], err = sqlstore.Coverage(ctx, q, block.Detail(detail)); err != nil {
			return err
		}
	}
	skipped, err := sqlstore.Skipped(ctx, q)
	if s.Skipped = skipped.Count(); err == nil && s.Skipped > 0 {
		s.SkippedMayHaveSystemTxs, err = sqlstore.ScanMissedSystemLogs(ctx, q)
	}
	if err != nil {
		return err
	}
	if s.Pruned, err = sqlstore.Pruned(ctx, q); err != nil {
		return err
	}
	all, listed, full := known[block.NoSystemTxs], known[block.SystemTxsOnly].Count(), known[block.SystemReceipts].Count()
	s.Coverage, s.Gaps = append(indexer.Ranges{}, all...), append(indexer.Ranges{}, all.Gaps()...)
	s.SystemData = SystemData{Full: full, NoReceipts: listed - full, None: all.Count() - s.Skipped - listed, WithPrecompileReads: known[block.Complete].Count()}
	if len(all) == 0 {
		return nil
	}
	first, _, err := sqlstore.Ends(ctx, q, all.Span()[0])
	if err != nil {
		return err
	}
	last, err := sqlstore.Newest(ctx, q)
	s.FirstTime, s.LastTime = cmp.Or(first.Time, last.Time), last.Time
	return err
}

func (s *Status) readTables(ctx context.Context, q sqlstore.Querier, db *sqlstore.Database) error {
	deriver, err := db.Deriver(ctx, q)
	if err != nil {
		return err
	}
	counts, systemTxs, err := sqlstore.Counts(ctx, q)
	if err != nil {
		return err
	}
	if has, err := sqlstore.HasLinks(ctx, q); err != nil {
		return err
	} else if fetched := s.Coverage.Count() - s.Skipped; has {
		s.Passed = fetched - min(fetched, uint64(counts[rows.Blocks.Name]))
	}
	unproved, err := sqlstore.Unproved(ctx, q, deriver.Layout)
	if s.Unproved = min(unproved.Count(), s.Passed); err != nil {
		return err
	}
	indexes, err := db.Dialect.Indexes(ctx, q)
	if err != nil {
		return err
	}
	s.SystemTransactions, s.MissingIndexes = systemTxs, []string{}
	for _, t := range deriver.Tables() {
		if !rows.ComesWithBalances(t.Name) && t != rows.TracedBlocks { // Balances and Traces count those
			s.Tables = append(s.Tables, TableCount{t.Name, counts[t.Name]})
		}
	}
	if s.Traces, err = traceStatus(ctx, q, deriver.Layout); err != nil {
		return err
	}
	if s.Balances, err = countBalances(ctx, q, deriver.Layout, counts); err != nil {
		return err
	}
	for _, t := range slices.Concat(deriver.Tables(), deriver.Layout.LastingTables()) {
		for _, index := range t.Indexes {
			if name := t.IndexName(index); !slices.Contains(indexes, name) {
				s.MissingIndexes = append(s.MissingIndexes, name)
			}
		}
	}
	if s.Incomplete, err = sqlstore.Incomplete(ctx, q, deriver.Layout); err != nil || db.Version == 1 {
		return err
	}
	s.Filter, s.OnlyProject = deriver.Layout.Filter, deriver.Layout.OnlyProject
	if s.Project, err = projectParts(ctx, q, deriver.Layout); err != nil {
		return err
	}
	return q.QueryRowContext(ctx, `SELECT count(*) FROM tokens`).Scan(&s.Tokens)
}
