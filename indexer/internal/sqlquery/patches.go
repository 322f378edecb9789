package sqlquery

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sqlc-dev/meyer/ast"
)

// patches are the changes to a PostgreSQL query. The methods do nothing on nil.
type patches struct {
	literals map[ast.Span]string
	// wraps holds the text to put before and after an expression.
	wraps map[ast.Span][2]string
	// err is the first refusal that holds for PostgreSQL too.
	err error
}

// longHex matches a string that is surely meant as hex digits, and not as a word.
var longHex = regexp.MustCompile(`^[%_]*(0[xX][0-9a-fA-F]|[0-9a-fA-F]{8})[0-9a-fA-F%_]*$`)

// refuseDigits refuses hex digits in a string that is compared with bytes, among
// which PostgreSQL would look for the digits' characters.
func (p *patches) refuseDigits(l *literal) {
	if p != nil && p.err == nil && l != nil && longHex.MatchString(l.text) {
		p.err = fmt.Errorf("%.70s is text, and is compared with bytes: begin it with 0x, as in '0xab12' or LIKE '0x%%ab12%%'", quoted(l.text))
	}
}

func (p *patches) replace(literal ast.Span, sql string) {
	if p == nil {
		return
	}
	if p.literals == nil {
		p.literals = map[ast.Span]string{}
	}
	p.literals[literal] = sql
}

func (p *patches) wrap(span ast.Span, before, after string) {
	if p == nil || span.Stop == 0 { // a subquery's column has no span
		return
	}
	if p.wraps == nil {
		p.wraps = map[ast.Span][2]string{}
	}
	p.wraps[span] = [2]string{before, after}
}

func (p *patches) apply(s *source) string {
	// A change replaces the text from at to stop. At one offset, the ends of wraps come
	// first, from the inside out, then their beginnings, from the outside in.
	type change struct {
		at, stop, rank, order int
		sql                   string
	}
	var changes []change
	for span, sql := range p.literals {
		changes = append(changes, change{span.Start, span.Stop, 2, 0, sql})
	}
	for span, wrap := range p.wraps {
		changes = append(changes, change{span.Stop, span.Stop, 0, -span.Start, wrap[1] + " "}, change{span.Start, span.Start, 1, -span.Stop, " " + wrap[0]})
	}
	slices.SortFunc(changes, func(a, b change) int { return cmp.Or(a.at-b.at, a.rank-b.rank, a.order-b.order) })
	var out strings.Builder
	at := 0
	for _, c := range changes {
		out.WriteString(s.render(at, c.at) + c.sql)
		at = c.stop
	}
	return out.String() + s.render(at, len(s.text))
}
