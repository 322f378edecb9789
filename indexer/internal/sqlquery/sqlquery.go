// Package sqlquery translates a user's query into one that the database answers
// rightly, or refuses it and names the form to use.
//
// SQLite holds amounts as decimal text and addresses as bytes, and converts
// between types without a word: to it, '9' is above '10' and any text is above
// any number. So the query is parsed, the type of every expression is worked out,
// and each operation that SQLite would get wrong is replaced with a call of one of
// the hlevm_ functions, which package sqlite registers. The rest of the text stays
// as it was written.
//
// PostgreSQL checks types itself, so there only 0x literals and JSON are touched.
package sqlquery

import (
	"cmp"
	"database/sql/driver"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sqlc-dev/meyer/ast"
	"github.com/sqlc-dev/meyer/parser"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// Statement is a translated query.
type Statement struct {
	SQL  string
	Args []driver.NamedValue
	// columns are the result's types, or nil for a statement that is not a SELECT.
	columns []typ
}

// Cell returns the text to show for a text value in a column of the result, and
// whether it is a number. What SQL's own operators and functions make of amounts
// is a number, although SQLite hands it over as text in order to keep every digit.
func (s Statement) Cell(column int, text string) (shown string, isNumber bool) {
	if column >= len(s.columns) || s.columns[column].kind != amount {
		return text, false
	}
	if digits, marked := strings.CutSuffix(text, " "); marked { // by hlevm_marked
		return digits, true
	}
	t := s.columns[column]
	if t.loose && plainNumber.MatchString(text) {
		text = withoutTrailingZeros(text)
	}
	return text, t.number && plainNumber.MatchString(text)
}

// Relation is a table or a view, as the database describes it.
type Relation struct {
	// Columns is empty if there is no such table.
	Columns []Column `json:"columns"`
	// View is a view's CREATE statement, and empty for a table.
	View string `json:"view"`
}

// Column is a column of a Relation.
type Column struct {
	Name string `json:"name"`
	// Type is the declared type.
	Type string `json:"type"`
	// Hidden is true for a virtual table's column that * leaves out.
	Hidden bool `json:"hidden"`
}

// SQLite translates queries for one connection.
type SQLite struct {
	// Tables are the index's tables, which say where the amounts are.
	Tables []*rows.Table
	// Describe looks up a table or view. The schema is empty unless the query names one.
	Describe func(schema, name string) (Relation, error)
	// NativeHex makes a short 0x literal a number where nothing gives it another
	// type, as SQLite itself does.
	NativeHex bool
}

// Translate returns the statement to run for a query and its parameters. A query
// that cannot be parsed is refused, since nothing is known of its types.
func (s SQLite) Translate(query string, args []driver.NamedValue) (Statement, error) {
	src, err := newSource(query, s.Tables, s.NativeHex, SQLiteBytes)
	if err != nil {
		return Statement{}, err
	}
	parsed, err := parser.Options{UpdateDeleteLimit: true}.ParseStatement(src.masked)
	if err != nil {
		return Statement{}, syntaxError(err)
	}
	node, explained := selectOf(parsed)
	if node == nil { // a PRAGMA, or a statement that the read-only connection refuses
		return Statement{SQL: src.render(0, len(query)), Args: args}, src.checkDigits()
	}
	a := &analysis{source: src, shared: newShared(query, s.Tables, s.Describe)}
	if a.args, err = src.numberParameters(node, args); err != nil {
		return Statement{}, err
	}
	result := a.statement(node)
	if a.err != nil {
		return Statement{}, a.err
	}
	statement := Statement{SQL: a.splice(ast.Span{Stop: len(query)}, edit{node, result.sql}), Args: a.args}
	for _, c := range result.columns {
		if !explained {
			statement.columns = append(statement.columns, c.typ)
		}
	}
	return statement, src.checkDigits()
}

// Postgres returns the statement to run for a query. PostgreSQL's grammar is larger
// than the parser's. In a query that cannot be parsed, each 0x literal keeps its
// default type, and one that would then match nothing is refused.
func Postgres(query string, tables []*rows.Table) (Statement, error) {
	src, err := newSource(query, tables, false, PostgresBytes)
	if err != nil {
		return Statement{}, err
	}
	a := &analysis{source: src, shared: newShared(query, tables, nil), patches: &patches{}}
	if parsed, err := parser.ParseStatement(maskPostgres(src.masked)); err != nil {
		a.patches.err = src.untyped
	} else if node, _ := selectOf(parsed); node != nil {
		a.statement(node) // the refusals in a.err concern SQLite only
	}
	return Statement{SQL: a.patches.apply(src)}, cmp.Or(a.patches.err, src.checkDigits())
}

func selectOf(statement ast.Stmt) (node *ast.SelectStmt, explained bool) {
	if explain, ok := statement.(*ast.ExplainStmt); ok {
		statement, explained = explain.Stmt, true
	}
	node, _ = statement.(*ast.SelectStmt)
	return node, explained
}

func syntaxError(err error) error {
	e, ok := errors.AsType[*parser.Error](err)
	if !ok {
		return err
	}
	if strings.Contains(e.Message, `"::`) || strings.Contains(e.Message, `":"`) {
		return fmt.Errorf("%.200s: SQLite has no ::, so write CAST(x AS type)", e.Message)
	}
	return fmt.Errorf("%.200s", e.Message)
}

// These limits keep the cost of a translation linear. The first two are SQLite's own.
const (
	maxDepth   = 1000
	maxColumns = 2000
	// Work is the bytes that are spelled and the names that are searched. A query is
	// allowed baseWork, and workPerByte for each byte of its text.
	baseWork    = 1 << 26
	workPerByte = 16
)

// analysis is the work on one text: the query, or a view that it uses.
type analysis struct {
	*source
	*shared
	// args has the value of parameter number i+1 at i.
	args []driver.NamedValue
	// patches is nil for SQLite. For PostgreSQL, it collects the only changes that are kept.
	patches *patches
	// reads lists the tables and views that the text names, in lower case.
	reads []string
}

// shared is what the analyses of a query and of its views have in common.
type shared struct {
	tables    map[string]*rows.Table
	describe  func(schema, name string) (Relation, error)
	relations map[string]*relation
	// err is the first refusal. The analysis goes on after it, with unknown types.
	err error
	// work is what is left of the allowance.
	depth, work int
}

func newShared(query string, tables []*rows.Table, describe func(schema, name string) (Relation, error)) *shared {
	s := &shared{tables: map[string]*rows.Table{}, describe: describe, relations: map[string]*relation{}, work: baseWork + workPerByte*len(query)}
	for _, t := range append(slices.Concat(tables, rows.Lasting), rows.Tokens, rows.FactoryChildren, rows.BlockLinks, rows.TransactionHashes, rows.CoreLedger, rows.LedgerCoverage) {
		s.tables[t.Name] = t
	}
	return s
}

func (s *shared) refuse(format string, args ...any) {
	if s.err == nil {
		s.err = fmt.Errorf(format, args...)
	}
}

// spend counts work, and reports whether the analysis may go on.
func (s *shared) spend(work int) bool {
	if s.work -= work; s.work < 0 || s.depth > maxDepth {
		s.work = -1
		s.refuse("the query is too large or too deeply nested: split it, or use IN in place of a long chain of OR")
	}
	return s.work >= 0
}
