package sqldb

import (
	"context"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlquery"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// Kind is the form of a value in a query's result.
type Kind uint8

// The kinds of value.
const (
	Null   Kind = iota
	Number      // an integer column's value, or a number that the query computed, of any size
	Bytes       // shown as lower-case 0x hex
	Text        // amounts too, which stay exact that way
)

// Value is one cell of a query's result.
type Value struct {
	Kind Kind
	// Text spells the value, and is empty for Null.
	Text string
}

// Scan implements sql.Scanner.
func (v *Value) Scan(src any) error {
	switch src := src.(type) {
	case nil:
		*v = Value{}
	case bool: // as SQLite has it
		if *v = (Value{Number, "0"}); src {
			v.Text = "1"
		}
	case int64:
		*v = Value{Number, strconv.FormatInt(src, 10)}
	case float64:
		if *v = (Value{Number, strconv.FormatFloat(src, 'g', -1, 64)}); math.IsInf(src, 0) || math.IsNaN(src) {
			v.Kind = Text
		} else if math.Abs(src) < 1e21 && math.Abs(src) >= 1e-6 {
			v.Text = strconv.FormatFloat(src, 'f', -1, 64)
		}
	case []byte:
		*v = Value{Bytes, "0x" + hex.EncodeToString(src)}
	case string:
		*v = Value{Text, src}
	case time.Time:
		*v = Value{Text, src.UTC().Format(time.RFC3339)}
	default:
		*v = Value{Text, fmt.Sprint(src)}
	}
	return nil
}

// Sink takes a query's result as it is read.
type Sink interface {
	// Columns is called once, before any row.
	Columns(names []string) error
	// Row takes a row. The slice is reused for the next.
	Row(values []Value) error
}

// Query runs one read-only statement, in which 0x… literals stand for bytes. Amounts
// are compared, ordered and computed with exactly, in SQLite as in PostgreSQL. A query
// that cannot be answered so is an error that names the form to use. It reads
// the rows as they are stored, so see Caveat for a database that an older release wrote.
func (r *Reader) Query(ctx context.Context, query string, sink Sink) error {
	return r.db.Read(ctx, func(q sqlstore.Querier) error {
		deriver, err := r.db.Deriver(ctx, q)
		if err != nil {
			return err
		}
		tables, err := r.db.Describe(ctx, q, deriver)
		if err != nil {
			return err
		}
		statement, err := r.db.Dialect.Translate(ctx, q, tables, query)
		if err == nil {
			err = stream(ctx, q, statement, sink)
		}
		for _, t := range slices.Concat(rows.Raw, rows.Decoded, rows.Lasting, []*rows.Table{rows.TokenWraps}, rows.Traces) {
			switch {
			case err == nil || deriver.Layout.Keeps(t) || !strings.Contains(err.Error(), t.Name):
			case rows.IsTraceTable(t.Name) && !deriver.Layout.HasTraces():
				return fmt.Errorf("%w: the database has no traces, which %s", err, traceAdvice)
			case rows.IsTraceTable(t.Name):
				return fmt.Errorf("%w: --tables left it out of the database", err)
			case r.db.Version < t.Since:
				return fmt.Errorf("%w: the database is older than that table, and hlevm refresh adds it", err)
			case rows.ComesWithBalances(t.Name):
				return fmt.Errorf("%w: the database was indexed with %s; %s", err, deriver.Layout.Describe(), rows.BalancesAdvice)
			default:
				return fmt.Errorf("%w: the database was indexed with %s", err, deriver.Layout.Describe())
			}
		}
		return err
	})
}

// Caveat returns a warning if stored rows may be wrong, so that any query of them may
// be too. That is so in a database that an older release wrote, until it is migrated,
// and while stored blocks lack the rows of a project's contract.
// It is empty otherwise, and for a database that cannot be read, which Query reports.
func (r *Reader) Caveat(ctx context.Context, _ string) (caveat string) {
	_ = r.db.Read(ctx, func(q sqlstore.Querier) (err error) {
		caveat, err = r.db.Caveat(ctx, q)
		return err
	})
	return caveat
}

func stream(ctx context.Context, q sqlstore.Querier, statement sqlquery.Statement, sink Sink) error {
	result, err := q.QueryContext(ctx, statement.SQL)
	if err != nil {
		return err
	}
	defer result.Close()
	names, err := result.Columns()
	if err != nil {
		return err
	}
	// A statement runs with its first row, and one that fails should print nothing.
	more := result.Next()
	if err := result.Err(); err != nil {
		return err
	}
	if err := sink.Columns(names); err != nil {
		return err
	}
	values, targets := make([]Value, len(names)), make([]any, len(names))
	for i := range values {
		targets[i] = &values[i]
	}
	for ; more; more = result.Next() {
		if err := result.Scan(targets...); err != nil {
			return err
		}
		for i, v := range values {
			if v.Kind != Text {
				continue
			}
			text, isNumber := statement.Cell(i, v.Text)
			if values[i].Text = text; isNumber {
				values[i].Kind = Number
			}
		}
		if err := sink.Row(values); err != nil {
			return err
		}
	}
	return result.Err()
}

// TableQuery returns the query for all rows of a table or view: in execution
// order, for the tables whose rows belong to blocks.
func TableQuery(name string) string {
	name = strings.ToLower(name)
	tables := slices.Concat(rows.Raw, rows.Decoded, rows.Lasting, rows.Traces, []*rows.Table{rows.TokenWraps, rows.TransactionHashes, rows.UndecodedLogs, rows.UndecodedCalls, rows.FactoryChildren, rows.Tokens, rows.CoreLedger, rows.LedgerCoverage})
	query := `SELECT * FROM ` + rows.Quote(name)
	name = strings.TrimPrefix(name, "v_") // a table's view has the same key
	if strings.HasPrefix(name, "call_") {
		name = rows.Transactions.Name
	}
	if i := slices.IndexFunc(tables, func(t *rows.Table) bool { return t.Name == name }); i >= 0 {
		return query + ` ORDER BY ` + strings.Join(tables[i].Key, ", ")
	}
	if strings.HasPrefix(name, "event_") {
		return query + ` ORDER BY ` + strings.Join(rows.Logs.Key, ", ")
	}
	return query
}
