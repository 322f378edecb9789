package sqlquery

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// defaults gives 0x literals their default types, by the column that was named last.
// A short literal is a number after an integer column, and any other is bytes. In
// quotes it is bytes after a column of bytes, and so is an address or a hash after
// anything but text.
type defaults struct {
	// types has a bit for each rows.Type that the columns of a name have.
	types     map[string]int
	last      int
	nativeHex bool
	// inJSON is set from ->> to the next name. afterBytes is set right after a column of
	// bytes, and inPattern after a LIKE that follows one.
	inJSON, afterBytes, inPattern bool
}

func newDefaults(tables []*rows.Table, nativeHex bool) *defaults {
	d := &defaults{types: map[string]int{}, nativeHex: nativeHex}
	for _, t := range append(slices.Concat(tables, rows.Lasting), rows.Tokens) {
		for _, c := range t.Columns {
			d.types[c.Name] |= 1 << c.Type
		}
	}
	// The ledger's token and type are text that no 0x literal is compared with, so those
	// names keep the types that they have in the other tables.
	for _, c := range slices.Concat(rows.CoreLedger.Columns, rows.LedgerCoverage.Columns) {
		if d.types[c.Name] == 0 {
			d.types[c.Name] = 1 << c.Type
		}
	}
	return d
}

// check takes the next token before next does. It returns an error for a 0x string that
// PostgreSQL would compare as it is written, and so match with nothing.
func (d *defaults) check(token string) (err error) {
	name, hex := strings.ToLower(token), strings.Trim(token, "'")
	switch {
	case d.inPattern && strings.HasPrefix(name, "'0x"):
		err = fmt.Errorf("%.70s cannot be matched with bytes in a query that has PostgreSQL's own syntax: write '0x' || encode(x, 'hex') before LIKE, and the pattern in lower case", token)
	case d.inJSON && hex != token && hexPattern.MatchString(hex) && name != token:
		err = fmt.Errorf("%.70s cannot be compared with JSON in a query that has PostgreSQL's own syntax: write it in lower case, as the index's JSON has it", token)
	}
	d.inPattern = name == "like" && d.afterBytes
	d.afterBytes = d.types[strings.Trim(name, `"`)] == 1<<rows.Blob || d.afterBytes && name == "not"
	d.inJSON = name == "->>" || d.inJSON && (!isName(name) || slices.Contains([]string{"in", "not", "like", "any", "array"}, name))
	return err
}

func isName(token string) bool {
	return token != "" && (token[0] == '_' || token[0] >= 'a' && token[0] <= 'z')
}

// next takes the next token, and returns integer or bytes for a literal of that type.
func (d *defaults) next(token string) kind {
	name, hex := strings.ToLower(strings.Trim(token, `"`)), strings.Trim(token, "'")
	switch {
	case hexLiteral.MatchString(token):
		if len(token) > 2 && len(token) <= 2+16 && (d.nativeHex || d.last == 1<<rows.Int) {
			return integer
		}
		return bytes
	case hexLiteral.MatchString(hex):
		if !d.nativeHex && (d.last&(1<<rows.Blob) != 0 || d.last != 1<<rows.Text && (len(hex) == 2+40 || len(hex) == 2+64)) {
			return bytes
		}
	case slices.Contains([]string{"->", "->>", "||", "like", "glob"}, name):
		d.last = 1 << rows.Text
	case name == "in" || name == "not" || name == "is":
	case isName(name):
		d.last = d.types[name]
	}
	return unknown
}
