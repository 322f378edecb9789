package sqldb

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hlevm/hlevm/internal/rows"
)

// token matches what must be told apart in a statement: comments, strings,
// quoted names, words and numbers. Anything else is one character.
var token = regexp.MustCompile(`(?s)--[^\n]*|/\*.*?(?:\*/|$)|'(?:[^']|'')*'|"(?:[^"]|"")*"|` + "`[^`]*`" + `|[\pL\pN_$]+|.`)

var hexLiteral = regexp.MustCompile(`^0[xX][0-9a-fA-F]*$`)

// columnTypes returns the type that a column of each name has, where all agree.
func columnTypes(tables []*rows.Table) map[string]rows.Type {
	types := map[string]rows.Type{}
	for _, t := range append(slices.Clone(tables), rows.Tokens) {
		for _, c := range t.Columns {
			if other, ok := types[c.Name]; ok && other != c.Type {
				c.Type = rows.Text
			}
			types[c.Name] = c.Type
		}
	}
	return types
}

// inexact finds a column that is summed, compared or ordered as it is.
var inexact = regexp.MustCompile(`(?i)\b(?:sum|total|avg|min|max)\s*\(\s*(?:\w+\.)?"?(\w+)"?\s*\)|\border\s+by\s+(?:\w+\.)?"?(\w+)|(\w+)"?\s*(?:<=?|>=?|between\b)\s*[\d']`)

// Caveat returns a warning if a query treats an amount as a number where the
// database holds it as text, which gives floats or the wrong order. It is empty
// otherwise.
func (r *Reader) Caveat(query string) string {
	types := columnTypes(slices.Concat(rows.Raw, rows.Decoded))
	for _, match := range inexact.FindAllStringSubmatch(query, -1) {
		column := strings.ToLower(strings.Join(match[1:], ""))
		if types[column] == rows.Amount && r.db.Dialect.ColumnType(rows.Amount) == r.db.Dialect.ColumnType(rows.Text) {
			return fmt.Sprintf("%[1]s is exact decimal text, which SQLite sums as floats and orders as text: use sum256(%[1]s), max256(%[1]s) or sort256(%[1]s)", column)
		}
	}
	return ""
}

// rewrite turns 0x literals into the database's own spelling of bytes, and
// refuses anything but one statement.
//
// The column that was named last settles two slips which would otherwise match
// nothing in silence: after an integer column a short literal stays a number,
// and after a column of bytes a quoted '0x…' is bytes too.
func rewrite(query string, types map[string]rows.Type, blob func(digits string) string) (string, error) {
	var out strings.Builder
	column, begun, ended := rows.Text, false, false
	for _, word := range token.FindAllString(query, -1) {
		unquoted := strings.Trim(word, `'`)
		switch name := strings.ToLower(strings.Trim(word, `"`)); {
		case strings.TrimSpace(word) == "" || strings.HasPrefix(word, "--") || strings.HasPrefix(word, "/*"):
		case word == ";":
			ended, word = begun, ""
		case ended:
			return "", errors.New("give one statement at a time")
		case hexLiteral.MatchString(word) && column == rows.Int && len(word) <= 2+16:
			if n, err := strconv.ParseUint(word[2:], 16, 64); err == nil { // PostgreSQL reads hex only from 16 on
				word = fmt.Sprintf("(%d)", int64(n))
			}
		case hexLiteral.MatchString(word) || hexLiteral.MatchString(unquoted) && column == rows.Blob:
			if len(unquoted)%2 != 0 {
				return "", fmt.Errorf("%.70s has an odd number of hex digits, so it is not bytes: is a digit missing?", unquoted)
			}
			word = blob(unquoted[2:])
		case name == "in" || name == "not" || name == "is" || !isName(name):
			begun = true
		default:
			var known bool
			if column, known = types[name]; !known {
				column = rows.Text
			}
			begun = true
		}
		out.WriteString(word)
	}
	if !begun {
		return "", errors.New("the query is empty")
	}
	return out.String(), nil
}

func isName(word string) bool {
	return word != "" && (word[0] == '_' || word[0] >= 'a' && word[0] <= 'z')
}
