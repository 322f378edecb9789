package sqlstore

import (
	"bytes"
	"context"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// This file reads a database that an older release wrote, before or during its
// migration. A writer may migrate it at any moment, so each snapshot is asked anew.

// schemaVersion returns the schema's version in a snapshot.
func (d *Database) schemaVersion(ctx context.Context, q Querier) (int, error) {
	if d.Version == Version {
		return Version, nil
	}
	return checkVersion(ctx, q, d.Dialect)
}

// Describe returns a deriver's tables with the columns that they have in a snapshot.
func (d *Database) Describe(ctx context.Context, q Querier, deriver *rows.Deriver) (tables []*rows.Table, err error) {
	version, err := d.schemaVersion(ctx, q)
	for _, t := range deriver.Tables() {
		tables = append(tables, t.AsOf(version))
	}
	return tables, err
}

// countPending counts the blocks whose rows are those of an older schema version.
func (d *Database) countPending(ctx context.Context, q Querier) (uint64, error) {
	version, err := d.schemaVersion(ctx, q)
	switch {
	case err != nil || d.current:
		return 0, err
	case version < Version:
		return runs(0).count(ctx, q)
	}
	return countMarkedPending(ctx, q)
}

// Outdated is sqldb.Outdated.
type Outdated struct {
	Unmigrated, Unconfirmed, WithoutPrecompileAddresses uint64
}

// Outdated counts the blocks that are not up to date.
func (d *Database) Outdated(ctx context.Context, q Querier) (o Outdated, err error) {
	if o.Unmigrated, err = d.countPending(ctx, q); err != nil {
		return o, err
	}
	if o.Unconfirmed, err = unconfirmed.count(ctx, q); err != nil {
		return o, err
	}
	o.WithoutPrecompileAddresses, err = withoutPrecompiles.count(ctx, q)
	return o, err
}

// Unconfirmed returns the blocks in or around a span whose rows a migration could not check.
func Unconfirmed(ctx context.Context, q Querier, span indexer.Range) (indexer.Ranges, error) {
	return unconfirmed.touching(ctx, q, span)
}

// WithoutPrecompiles returns the Complete blocks whose precompile addresses are not known.
func (d *Database) WithoutPrecompiles(ctx context.Context, q Querier) (indexer.Ranges, error) {
	version, err := d.schemaVersion(ctx, q)
	if err != nil {
		return nil, err
	}
	if rows.Blocks.AsOf(version).Position("precompile_addresses") < 0 {
		return Coverage(ctx, q, block.Complete)
	}
	return withoutPrecompiles.touching(ctx, q, everyBlock)
}

// Caveat says why stored rows may be wrong and what mends them, or returns "".
func (d *Database) Caveat(ctx context.Context, q Querier) (string, error) {
	waiting, err := d.countPending(ctx, q)
	if err != nil {
		return "", err
	}
	lacking, err := ProjectCaveat(ctx, q)
	if err != nil {
		return "", err
	}
	outdated := "an older hlevm wrote this database, with mistakes in system transactions' gas, treasury moves and bridge outcomes; hlevm refresh corrects it in place"
	if waiting == 0 {
		if _, some, err := unconfirmed.first(ctx, q); err != nil || !some {
			return lacking, err
		}
		outdated = "an older hlevm wrote blocks whose system gas or bridge transfers cannot be checked against what this database keeps; hlevm index --refetch takes them again"
	}
	if lacking != "" {
		lacking += ". Also, "
	}
	return lacking + outdated, nil
}

// Blocks are the rows of a span of blocks, as this release has them.
type Blocks struct {
	// Rows[n - span.First][i] has block n's rows of the i-th table.
	Rows [][]rows.Rows
	// Changed are the blocks whose stored rows differ from those, until they are migrated.
	Changed indexer.Ranges
	// Unconfirmed are the unmigrated blocks whose rows could not be checked.
	Unconfirmed indexer.Ranges
}

// ReadBlocks returns the Rows of ReadCorrected.
func (d *Database) ReadBlocks(ctx context.Context, q Querier, tables []*rows.Table, span indexer.Range) ([][]rows.Rows, error) {
	blocks, err := d.ReadCorrected(ctx, q, tables, span)
	return blocks.Rows, err
}

// ReadCorrected returns the rows that each block of a span has in some tables. Those
// of a block that is not migrated yet are corrected in memory, as the migration will do.
func (d *Database) ReadCorrected(ctx context.Context, q Querier, tables []*rows.Table, span indexer.Range) (out Blocks, err error) {
	schema, err := d.schemaVersion(ctx, q)
	if err != nil {
		return out, err
	}
	var versions []int
	// No correction changes a block's own row.
	if !d.current && !slices.Equal(tables, []*rows.Table{rows.Blocks}) {
		if versions, err = rowVersions(ctx, q, schema, span); err != nil {
			return out, err
		}
	}
	if !slices.ContainsFunc(versions, func(v int) bool { return v < Version }) {
		out.Rows, err = readBlocks(ctx, q, schema, tables, span)
		return out, err
	}
	deriver, err := d.Deriver(ctx, q)
	if err != nil {
		return out, err
	}
	needed := slices.DeleteFunc(deriver.Correctable(), func(t *rows.Table) bool { return slices.Contains(tables, t) })
	all := slices.Concat(tables, needed)
	if out.Rows, err = readBlocks(ctx, q, schema, all, span); err != nil {
		return out, err
	}
	var changed, doubtful []indexer.Range
	for i, stored := range out.Rows {
		block := indexer.Range{First: span.First + uint64(i), Last: span.First + uint64(i)}
		correction, _ := deriver.Correct(all, stored, versions[i]) // a damaged block is Unconfirmed, and verify names the damage
		if !slices.EqualFunc(stored, correction.Rows, func(a, b rows.Rows) bool { return bytes.Equal(a.Data, b.Data) }) {
			changed = append(changed, block)
		}
		if out.Rows[i] = correction.Rows[:len(tables)]; correction.Unconfirmed {
			doubtful = append(doubtful, block)
		}
	}
	out.Changed, out.Unconfirmed = indexer.NewRanges(changed...), indexer.NewRanges(doubtful...)
	return out, nil
}

// rowVersions returns the schema version whose rows each block of a span has.
func rowVersions(ctx context.Context, q Querier, schema int, span indexer.Range) ([]int, error) {
	versions := slices.Repeat([]int{schema}, int(span.Count()))
	for version := 1; version < schema; version++ {
		marked, err := pending(version).touching(ctx, q, span)
		if err != nil {
			return nil, err
		}
		for i := range versions {
			if marked.Contains(span.First + uint64(i)) {
				versions[i] = version
			}
		}
	}
	return versions, nil
}
