package calltree

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/shopspring/decimal"

	"github.com/hlevm/hlevm/internal/codec/abistruct"
	"github.com/hlevm/hlevm/internal/codec/term"
)

const (
	// maxIndent is the depth from which lines move no further right, and name their depth instead.
	maxIndent = 40
	// maxValue is the characters of one value, and maxItems the items of a list, that a line shows.
	maxValue, maxItems = 200, 16
)

// Print writes the tree for a terminal. Text from the chain is escaped, and long values are
// cut short with a mark; the JSON has them whole.
func (t *Tree) Print(w io.Writer) error {
	p := printer{bufio.NewWriter(w)} // it keeps its first error for Flush
	outcome := "succeeded"
	if t.top.Error != "" {
		outcome = "failed, with " + t.top.failure()
	}
	p.line("", fmt.Sprintf("Transaction %s %s", t.hash, outcome))
	p.line("", fmt.Sprintf("From %#x, using %s of %s gas", t.top.From, term.Count(t.top.GasUsed), term.Count(t.top.Gas)))
	p.line("", "")
	p.line("", t.top.heading())
	p.body(&t.top, "", 1)
	return p.Flush()
}

type printer struct{ *bufio.Writer }

func (p printer) line(indent, text string) { fmt.Fprintln(p, indent+term.Text(text)) }

// body prints a call's own calls and logs in the order in which they happened, and then how it ended.
func (p printer) body(c *call, indent string, depth int) {
	ending := c.ending()
	left := len(c.Calls) + len(c.Logs)
	if ending != "" {
		left++
	}
	item := func(text string) (below string) {
		branch, trunk := "├─ ", "│  "
		if left--; left == 0 {
			branch, trunk = "└─ ", "   "
		}
		if depth > maxIndent {
			branch, trunk = fmt.Sprintf("%s(depth %d) ", branch, depth), ""
		}
		p.line(indent+branch, text)
		return indent + trunk
	}
	logs := slices.SortedStableFunc(slices.Values(c.Logs), func(a, b event) int { return cmp.Compare(a.Position, b.Position) })
	for i := 0; i <= len(c.Calls); i++ {
		for ; len(logs) > 0 && logs[0].Position == i; logs = logs[1:] {
			item(logs[0].String())
		}
		if i < len(c.Calls) {
			p.body(&c.Calls[i], item(c.Calls[i].heading()), depth+1)
		}
	}
	if ending != "" {
		item(ending)
	}
}

func (c *call) heading() string {
	words := []string{cut(c.Type)}
	if c.To != nil {
		words = append(words, hexutil.Encode(c.To[:]))
	}
	if c.Name != "" {
		words = append(words, "("+c.Name+")")
	}
	switch what := cmp.Or(c.inUnits, c.Function, c.Read, c.Action); {
	case c.Action != nil:
		words = append(words, "action", what.String())
	case what != nil:
		words = append(words, what.String())
	case c.creates():
		words = append(words, "from "+size(len(c.Input)))
	case len(c.Input) > 0:
		words = append(words, cut(c.Input.String()))
	}
	if c.wei.Sign() != 0 {
		words = append(words, "with", decimal.NewFromBigInt(c.wei, -18).String(), "HYPE")
	}
	words = append(words, fmt.Sprintf("[%s gas]", term.Count(c.GasUsed)))
	if c.Undone && c.Error == "" && c.Type != "STATICCALL" {
		words = append(words, "[undone]")
	}
	if c.Doubtful {
		words = append(words, "[doubtful: the node may be repeating the payment before]")
	}
	return strings.Join(words, " ")
}

// ending says how a call ended, unless it just succeeded.
func (c *call) ending() string {
	switch what := cmp.Or(c.inUnits, c.Function, c.Read); {
	case c.Error != "":
		return "fails with " + c.failure()
	case c.creates():
		return "leaves " + size(len(c.Output)) + " of code"
	case what != nil && what.Result != nil:
		return "returns " + brief(*what.Result).String()
	case len(c.Output) > 0:
		return "returns " + cut(c.Output.String())
	}
	return ""
}

func (c *call) failure() string {
	switch {
	case c.Revert != nil:
		return cut(c.Error) + ": " + c.Revert.String()
	case c.Reason != "":
		return cut(c.Error) + ": " + strconv.Quote(cut(c.Reason))
	case len(c.Output) > 0:
		return cut(c.Error) + ": " + cut(c.Output.String())
	}
	return cut(c.Error)
}

func (e event) String() string {
	if e.Event != nil {
		return "emits " + e.Event.String()
	}
	return fmt.Sprintf("emits topics %v, data %s", e.Topics[:min(len(e.Topics), maxItems)], cut(e.Data.String()))
}

func (d *decoded) String() string { return d.Name + brief(d.Args).String() }

func size(bytes int) string {
	if bytes == 1 {
		return "1 byte"
	}
	return term.Count(bytes) + " bytes"
}

func cut(text string) string {
	if len(text) <= maxValue {
		return text
	}
	if strings.HasPrefix(text, "0x") {
		return fmt.Sprintf("%.138s… (%s)", text, size(len(text)/2-1))
	}
	return fmt.Sprintf("%s… (%s)", strings.ToValidUTF8(text[:maxValue], ""), size(len(text)))
}

// brief returns a value with its long parts cut short.
func brief(n abistruct.Node) abistruct.Node {
	items, more := n.Items, 0
	if n.Kind == abistruct.List && len(items) > maxItems {
		items, more = items[:maxItems], len(items)-maxItems
	}
	n.Text, n.Items = cut(n.Text), nil
	for _, item := range items {
		n.Items = append(n.Items, brief(item))
	}
	if more > 0 {
		n.Items = append(n.Items, abistruct.Node{Kind: abistruct.Word, Text: fmt.Sprintf("… %s more", term.Count(more))})
	}
	return n
}
