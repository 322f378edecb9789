package project

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/hlevm/hlevm/internal/codec/tomlfile"
)

// node is a value of the file, with the line that it is on.
type node struct {
	// kind is InlineTable for every table, and Array for a list of tables too.
	kind  unstable.Kind
	text  string
	line  int
	items []*node
	// fields are a table's, and keys their names in the file's order.
	fields map[string]*node
	keys   []string
}

// field returns a table's field, which it first adds if it is not there.
func (n *node) field(key string, kind unstable.Kind, line int) *node {
	if n.fields == nil {
		n.fields = map[string]*node{}
	}
	if n.fields[key] == nil {
		n.fields[key], n.keys = &node{kind: kind, line: line}, append(n.keys, key)
	}
	return n.fields[key]
}

// list returns a list's items, or else the one value. The node may be nil.
func (n *node) list() []*node {
	switch {
	case n == nil:
		return nil
	case n.kind == unstable.Array:
		return n.items
	}
	return []*node{n}
}

// lineOf returns the line of a dotted key, or of an item in its list. For a key that is
// missing, it returns the line of the table that lacks it.
func (n *node) lineOf(key string, item int) int {
	for part := range strings.SplitSeq(key, ".") {
		if n.fields[part] == nil {
			return n.line
		}
		n = n.fields[part]
	}
	if item >= 0 && item < len(n.items) {
		return n.items[item].line
	}
	return n.line
}

// treeReader turns the parser's flat expressions into nodes.
type treeReader struct {
	newlines []int
}

func readTree(path, text string) (*node, error) {
	if err := tomlfile.Check(path, text); err != nil {
		return nil, err
	}
	var r treeReader
	for i := range len(text) {
		if text[i] == '\n' {
			r.newlines = append(r.newlines, i)
		}
	}
	var p unstable.Parser
	p.Reset([]byte(text))
	root := &node{kind: unstable.InlineTable, line: 1}
	for table := root; p.NextExpression(); {
		switch e := p.Expression(); e.Kind {
		case unstable.KeyValue:
			r.assign(table, e)
		case unstable.ArrayTable:
			list, line := r.descend(root, e, unstable.Array)
			table = &node{kind: unstable.InlineTable, line: line}
			list.items = append(list.items, table)
		default:
			table, _ = r.descend(root, e, unstable.InlineTable)
		}
	}
	if err := p.Error(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return root, nil
}

func (r *treeReader) line(at unstable.Range) int {
	before, _ := slices.BinarySearch(r.newlines, int(at.Offset))
	return before + 1
}

// descend returns the node that a dotted key names, and the key's line. Within a list of
// tables, a key goes on in the last one.
func (r *treeReader) descend(at *node, e *unstable.Node, kind unstable.Kind) (_ *node, line int) {
	for parts := e.Key(); parts.Next(); {
		if at.kind == unstable.Array && len(at.items) > 0 {
			at = at.items[len(at.items)-1]
		}
		partKind := unstable.InlineTable
		if line = r.line(parts.Node().Raw); parts.IsLast() {
			partKind = kind
		}
		at = at.field(string(parts.Node().Data), partKind, line)
	}
	return at, line
}

func (r *treeReader) assign(table *node, e *unstable.Node) {
	target, _ := r.descend(table, e, e.Value().Kind)
	r.fill(target, e.Value())
}

func (r *treeReader) fill(n *node, value *unstable.Node) {
	n.text = string(value.Data)
	for children := value.Children(); children.Next(); {
		child := children.Node()
		if value.Kind == unstable.InlineTable {
			r.assign(n, child)
			continue
		}
		item := &node{kind: child.Kind, line: max(n.line, r.line(child.Raw))}
		r.fill(item, child)
		n.items = append(n.items, item)
	}
}
