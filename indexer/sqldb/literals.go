package sqldb

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/hlevm/hlevm/internal/rows"
)

// token matches what must be told apart in a statement: comments, strings,
// quoted names, words and numbers. Anything else is one character.
var token = regexp.MustCompile(`(?s)--[^\n]*|/\*.*?(?:\*/|$)|'(?:[^']|'')*'|"(?:[^"]|"")*"|` + "`[^`]*`" + `|[\pL\pN_$]+|.`)

var hexLiteral = regexp.MustCompile(`^0[xX][0-9a-fA-F]*$`)

// rewrite turns 0x literals into the database's own spelling of bytes, and
// refuses anything but one statement.
//
// The column that was named last settles two slips which would otherwise match
// nothing in silence: after an integer column a short literal stays a number,
// and after a column of bytes a quoted '0x…' is bytes too.
func rewrite(query string, tables []*rows.Table, blob func(digits string) string) (string, error) {
	types := map[string]rows.Type{}
	for _, t := range tables {
		for _, c := range t.Columns {
			types[c.Name] = c.Type // nonce is bytes in blocks, but transactions come later
		}
	}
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
