package sqlquery

import (
	"cmp"
	"database/sql/driver"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sqlc-dev/meyer/ast"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// token matches what must be told apart before a parse, in either database's SQL:
// comments, strings, quoted names, words and numbers. Anything else is one character.
var token = regexp.MustCompile(`(?s)--[^\r\n]*|/\*.*?(?:\*/|$)|'(?:[^']|'')*'|"(?:[^"]|"")*"|` + "`[^`]*`" + `|[\pL\pN_$]+|->>?|<>|\|\||::|.`)

var hexLiteral = regexp.MustCompile(`^0[xX][0-9a-fA-F]*$`)

// hexPattern is a hexLiteral that may have the wildcards of LIKE.
var hexPattern = regexp.MustCompile(`^0[xX][0-9a-fA-F%_]*$`)

// SQLiteBytes spells bytes, given as hex digits, for SQLite.
func SQLiteBytes(digits string) string { return "x'" + digits + "'" }

// PostgresBytes spells bytes, given as hex digits, for PostgreSQL.
func PostgresBytes(digits string) string { return `'\x` + digits + `'::bytea` }

func quoted(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

// source is the text of one statement.
type source struct {
	// text has a space for each semicolon at its ends.
	text string
	// masked is text as the parser takes it, with the same offsets.
	masked string
	// starts are the offsets of the tokens that are not blank.
	starts []int
	// words are the 0x literals and parameters, in order.
	words []word
	// odd has the literals that are spelled as bytes but lack a digit, by offset.
	odd   map[int]string
	bytes func(digits string) string
	// untyped refuses the first string that is right only once a parse has given it a type.
	untyped error
}

// word is a token with another spelling.
type word struct {
	ast.Span
	sql string
	// kind is a literal's default type, and unknown for a parameter.
	kind kind
}

// newSource refuses anything but one statement, and gives each 0x literal the type
// that it has unless the parse finds what it is compared or combined with.
func newSource(query string, tables []*rows.Table, nativeHex bool, spellBytes func(string) string) (*source, error) {
	if strings.Contains(query, "\x00") {
		return nil, errors.New("the query has a NUL byte: save it as UTF-8 text")
	}
	s := &source{odd: map[int]string{}, bytes: spellBytes}
	text, masked := []byte(query), []byte(query)
	defaults, ended := newDefaults(tables, nativeHex), false
	for at := 0; at < len(query); {
		w := token.FindString(query[at:])
		switch {
		case w == "\r" && !strings.HasPrefix(query[at:], "\r\n"): // SQLite would not end a comment here
			text[at], masked[at] = '\n', '\n'
		case strings.TrimSpace(w) == "" || strings.HasPrefix(w, "--") || strings.HasPrefix(w, "/*"):
		case w == ";":
			ended, text[at], masked[at] = len(s.starts) > 0, ' ', ' '
		case ended:
			return nil, errors.New("give one statement at a time")
		default:
			s.starts = append(s.starts, at)
			s.untyped = cmp.Or(s.untyped, defaults.check(w))
			s.addLiteral(at, w, defaults.next(w))
			if strings.EqualFold(w, "0x") { // no bytes, which SQLite's grammar lacks
				masked[at+1] = '0'
			}
		}
		at += len(w)
	}
	if len(s.starts) == 0 {
		return nil, errors.New("the query is empty")
	}
	s.text, s.masked = string(text), string(masked)
	return s, nil
}

func (s *source) addLiteral(at int, token string, k kind) {
	w, hex := word{Span: ast.Span{Start: at, Stop: at + len(token)}, kind: k}, strings.Trim(token, "'")
	switch k {
	case integer: // PostgreSQL reads hex only from version 16 on
		n, _ := strconv.ParseUint(hex[2:], 16, 64) // it has 1 to 16 digits
		w.sql = fmt.Sprintf("(%d)", int64(n))
	case bytes:
		if w.sql = s.bytes(hex[2:]); len(hex)%2 != 0 {
			s.odd[at] = hex
		}
	default:
		return
	}
	s.words = append(s.words, w)
}

func (s *source) checkDigits() error {
	if len(s.odd) == 0 {
		return nil
	}
	return oddDigits(s.odd[slices.Min(slices.Collect(maps.Keys(s.odd)))])
}

func oddDigits(hex string) error {
	return fmt.Errorf("%.70s has an odd number of hex digits, so it is not bytes: is a digit missing?", hex)
}

// maskPostgres lets the parser read PostgreSQL's commonest additions, at the same
// offsets. A cast with :: then parses as a concatenation with its type's name.
func maskPostgres(text string) string {
	return token.ReplaceAllStringFunc(text, func(w string) string {
		switch strings.ToLower(w) {
		case "::":
			return "||"
		case "ilike":
			return " like"
		}
		return w
	})
}

// numberParameters spells every parameter as ?N, so that an expression can be
// repeated or left out. It returns the arguments in the order of those numbers.
func (s *source) numberParameters(statement ast.Node, args []driver.NamedValue) (numbered []driver.NamedValue, err error) {
	named := map[string]int{}
	for i, arg := range args {
		if arg.Name != "" {
			named[arg.Name] = i
		}
	}
	// The tree can be far deeper than is safe for recursion.
	for stack := []ast.Node{statement}; len(stack) > 0; {
		n := stack[len(stack)-1]
		stack = append(stack[:len(stack)-1], n.Children()...)
		p, ok := n.(*ast.BindParam)
		if !ok {
			continue
		}
		i, byName := named[p.Name]
		if !byName {
			i = p.Number - 1
		}
		if p.Number < 1 || p.Number > len(args) || !byName && args[i].Name != "" {
			return nil, fmt.Errorf("the parameter %.70s has no value", p.Raw)
		}
		for len(numbered) < p.Number {
			numbered = append(numbered, driver.NamedValue{Ordinal: len(numbered) + 1})
		}
		numbered[p.Number-1].Value = args[i].Value
		s.words = append(s.words, word{Span: p.Span, sql: fmt.Sprintf("?%d", p.Number)})
	}
	slices.SortFunc(s.words, func(a, b word) int { return cmp.Compare(a.Start, b.Start) })
	return numbered, nil
}

// wordsFrom returns the words that start at an offset or later.
func (s *source) wordsFrom(at int) []word {
	i, _ := slices.BinarySearchFunc(s.words, at, func(w word, at int) int { return cmp.Compare(w.Start, at) })
	return s.words[i:]
}

// render returns part of the text, with its words in their default spelling.
func (s *source) render(start, stop int) string { return s.spell(start, stop, true) }

func (s *source) spell(start, stop int, parameters bool) string {
	var out strings.Builder
	for _, w := range s.wordsFrom(start) {
		if w.Start >= stop {
			break
		}
		if w.kind != unknown || parameters {
			out.WriteString(s.text[start:w.Start])
			out.WriteString(w.sql)
			start = w.Stop
		}
	}
	return out.String() + s.text[start:stop]
}

func (s *source) of(n ast.Node) string { return s.render(n.Pos(), n.End()) }

// columnName returns the name that SQLite gives a result column without an alias:
// its text up to the next token.
func (s *source) columnName(e ast.Expr) string {
	stop := len(s.text)
	if i, _ := slices.BinarySearch(s.starts, e.End()); i < len(s.starts) {
		stop = s.starts[i]
	}
	return strings.TrimSpace(s.spell(e.Pos(), stop, false))
}

// edit gives a node a new text.
type edit struct {
	node ast.Node
	sql  string
}

// splice renders a span with some of the nodes in it replaced.
func (s *source) splice(span ast.Span, edits ...edit) string {
	slices.SortFunc(edits, func(a, b edit) int { return cmp.Compare(a.node.Pos(), b.node.Pos()) })
	var out strings.Builder
	at := span.Start
	for _, e := range edits {
		out.WriteString(s.render(at, e.node.Pos()))
		if at = e.node.End(); e.sql == s.of(e.node) {
			out.WriteString(e.sql)
		} else { // the spaces keep it apart from a keyword, as in WHERE(a)>1
			out.WriteString(" " + e.sql + " ")
		}
	}
	return out.String() + s.render(at, span.Stop)
}
