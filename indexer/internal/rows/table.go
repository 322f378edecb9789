// Package rows describes the index's tables once, for every store. It derives a
// block's rows, and rebuilds a block from them.
package rows

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
)

// Version is the schema version that the descriptions in this package have.
const Version = 3

// Type is a column's type. Each store has its own name for it.
type Type uint8

// The types of column.
const (
	Int    Type = iota // 64 bits, signed; also a flag, as 0 or 1
	Blob               // hashes, addresses and data
	Text               // always valid UTF-8 without NUL
	Amount             // an integer of up to 256 bits, as decimal text
)

// Kind returns the kind that the type's values have, unless they are NULL.
func (t Type) Kind() Kind {
	return [...]Kind{Int: KindInt, Blob: KindBlob, Text: KindText, Amount: KindText}[t]
}

// Storable returns text as a column of the type Text takes it.
func Storable(s string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(s, "\uFFFD"), "\x00", "\uFFFD")
}

// Column is one column of a table.
type Column struct {
	Name     string
	Type     Type
	Nullable bool
	// Since is the schema version that added the column, if that was after its table.
	Since int
}

// Index is a lookup index. A store ends it with the table's key, so that the
// rows of one value come in execution order.
type Index struct {
	Column string
	// Where makes it a partial index.
	Where string
	// Within is a column that comes first, for an index of a table whose rows belong to no block.
	Within string
	// Ranks makes such an index keep positive amounts in their order as numbers.
	Ranks bool
}

// Table describes a table. If its rows each belong to one block, its first column is the
// block's number.
type Table struct {
	Name    string
	Columns []Column
	// Key is the primary key, in execution order. A part may end in " DESC".
	Key     []string
	Indexes []Index
	// Since is the schema version that added the table, if that was after the first.
	Since int
	// Revised is the last schema version that changed which rows a block gives.
	Revised int
}

// AsOf returns the table with the columns that a schema version has. New columns go
// last, so the others keep their positions.
func (t *Table) AsOf(version int) *Table {
	n := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Since > version })
	if n < 0 {
		return t
	}
	old := *t
	old.Columns = t.Columns[:n:n]
	return &old
}

// BlockColumn returns the name of the column that holds the block's number.
func (t *Table) BlockColumn() string { return t.Columns[0].Name }

// Position returns a column's place in a row, or -1.
func (t *Table) Position(column string) int {
	return slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == column })
}

// IndexName returns the name of one of the table's indexes, inside PostgreSQL's
// 63 characters.
func (t *Table) IndexName(index Index) string {
	name := t.Name + "_by_" + index.Column
	if len(name) > 63 {
		return fmt.Sprintf("%.54s_%08x", name, crc32.ChecksumIEEE([]byte(name)))
	}
	return name
}

// ColumnList returns the quoted names of the columns, for SQL.
func (t *Table) ColumnList() string {
	names := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		names[i] = Quote(c.Name)
	}
	return strings.Join(names, ", ")
}

// Quote returns a name as an SQL identifier.
func Quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func required(name string, t Type) Column { return Column{Name: name, Type: t} }
func optional(name string, t Type) Column { return Column{Name: name, Type: t, Nullable: true} }
func sparse(column string) Index          { return Index{Column: column, Where: column + " IS NOT NULL"} }

// added describes a column that came after its table. Older rows hold NULL in it.
func added(version int, name string, t Type) Column {
	return Column{Name: name, Type: t, Nullable: true, Since: version}
}

// The tables that a block can be rebuilt from. docs/schema.md explains each column.
var (
	Blocks = &Table{
		Name: "blocks",
		Columns: []Column{
			required("number", Int), required("hash", Blob), required("parent_hash", Blob), required("timestamp", Int),
			required("gas_limit", Int), required("gas_used", Int), required("base_fee", Amount), required("is_big", Int),
			required("tx_count", Int), required("system_data", Text), required("system_tx_count", Int),
			required("has_precompile_reads", Int), optional("system_digest", Blob),
			required("transactions_root", Blob), required("receipts_root", Blob), required("logs_bloom", Blob),
			required("state_root", Blob), required("miner", Blob), required("difficulty", Amount), required("extra_data", Blob),
			required("mix_hash", Blob), required("nonce", Blob), required("blob_gas_used", Int),
			required("excess_blob_gas", Int), required("parent_beacon_root", Blob),
			added(3, "precompile_addresses", Blob), added(3, "highest_precompile_address", Blob),
		},
		Key:     []string{"number"},
		Indexes: []Index{{Column: "hash"}, {Column: "timestamp"}},
	}
	Transactions = &Table{
		Name: "transactions",
		Columns: []Column{
			required("block_number", Int), required("is_system", Int), required("tx_index", Int), required("hash", Blob),
			optional("explorer_hash", Blob), required("type", Int), optional("from_address", Blob), optional("to_address", Blob),
			optional("contract_address", Blob), required("nonce", Int), required("value", Amount), required("gas", Int),
			optional("status", Int), optional("gas_used", Int), required("effective_gas_price", Amount),
			optional("gas_price", Amount), optional("max_fee_per_gas", Amount), optional("max_priority_fee_per_gas", Amount),
			optional("v", Int), optional("r", Blob), optional("s", Blob), optional("access_list", Blob), required("input", Blob),
		},
		Key: []string{"block_number", "is_system DESC", "tx_index"},
		Indexes: []Index{
			{Column: "hash"}, sparse("explorer_hash"), {Column: "from_address"}, sparse("to_address"), sparse("contract_address"),
		},
		Revised: 3,
	}
	Logs = &Table{
		Name: "logs",
		Columns: atLog(
			required("address", Blob), optional("topic0", Blob), optional("topic1", Blob), optional("topic2", Blob),
			optional("topic3", Blob), required("data", Blob)),
		Key:     logKey,
		Indexes: []Index{{Column: "address"}, {Column: "topic0"}},
	}
	PrecompileReads = &Table{
		Name: "precompile_reads",
		Columns: []Column{
			required("block_number", Int), required("read_index", Int), required("address", Blob), required("input", Blob),
			required("gas_limit", Int), required("outcome", Text), optional("gas_used", Int), optional("output", Blob),
		},
		Key:     []string{"block_number", "read_index"},
		Indexes: []Index{{Column: "address"}},
	}

	// Raw lists them.
	Raw = []*Table{Blocks, Transactions, Logs, PrecompileReads}
)
