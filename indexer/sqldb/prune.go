package sqldb

import (
	"log/slog"
	"time"

	"github.com/hlevm/hlevm/indexer"
)

// PruneOptions say what a store's Prune removes. Set Before or BeforeTime.
type PruneOptions struct {
	// Before is the first block to keep.
	Before uint64
	// BeforeTime keeps the blocks from that time on.
	BeforeTime time.Time
	// DryRun only reports what would be removed.
	DryRun bool
	// KeepSpace leaves the freed space in the database, for new blocks to fill.
	KeepSpace bool
	// LockTables lets PostgreSQL give the space back, which it can only by writing each table
	// anew. Every reader and writer of that table waits meanwhile.
	LockTables bool
	// Log takes notices. Nil discards them.
	Log *slog.Logger
	// OnProgress, if set, is called after each transaction.
	OnProgress func(done, total uint64)
}

// PruneResult is what a prune did. Removed is valid after an error too.
type PruneResult struct {
	Removed  indexer.Ranges `json:"removed"`
	Coverage indexer.Ranges `json:"coverage"`
	// BytesBefore and BytesAfter are the database's sizes.
	BytesBefore int64 `json:"bytesBefore"`
	BytesAfter  int64 `json:"bytesAfter"`
	// Shrunk is false if freed space is still in the database. Without KeepSpace, that is so
	// for PostgreSQL without LockTables, and for a SQLite file that an older release made and
	// an indexer is writing to.
	Shrunk bool `json:"shrunk"`
}
