package sqlstore

import "testing"

// CreateTable spells a table from its description.
var CreateTable = createTable

// KeptStatements returns a migration's script without its parts for tables that are not kept.
var KeptStatements = keptStatements

// MigrateInSteps has migrations commit and report after every few blocks, until the test
// ends. The test must not be parallel.
func MigrateInSteps(t *testing.T, blocks uint64) {
	oldBlocks, oldInterval := migrationBlocks, progressInterval
	t.Cleanup(func() { migrationBlocks, progressInterval = oldBlocks, oldInterval })
	migrationBlocks, progressInterval = blocks, 0
}

// ScanChildren sets how many children a scan names, until the test ends. The test must not be parallel.
func ScanChildren(t *testing.T, n int64) {
	old := scanChildren
	t.Cleanup(func() { scanChildren = old })
	scanChildren = n
}
