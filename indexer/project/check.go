package project

import (
	"maps"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/hlevm/hlevm/internal/codec/spelling"
	"github.com/hlevm/hlevm/internal/codec/tomlfile"
)

// shape is what a key may hold.
type shape struct {
	want  string
	kinds []unstable.Kind
	// item is the shape of a list's items, and fields those of a table's.
	item     *shape
	fields   map[string]shape
	required bool
}

func must(s shape) shape {
	s.required = true
	return s
}

func text(want string) shape { return shape{want: want, kinds: []unstable.Kind{unstable.String}} }

// texts is one text or a list of them.
func texts(want string, others ...unstable.Kind) shape {
	return shape{want: want, kinds: append(others, unstable.String, unstable.Array), item: new(text("text in quotes"))}
}

func table(want string, fields map[string]shape) shape {
	return shape{want: want, kinds: []unstable.Kind{unstable.InlineTable}, fields: fields}
}

func tables(name string, fields map[string]shape) shape {
	want := "written as [[" + name + "]], with double brackets"
	return shape{want: want, kinds: []unstable.Kind{unstable.Array}, item: new(table(want, fields))}
}

var (
	blockShape = shape{want: "a block's number", kinds: []unstable.Kind{unstable.Integer, unstable.String}}

	fileShape = table("", map[string]shape{
		"version":       must(shape{want: "the number 1", kinds: []unstable.Kind{unstable.Integer}}),
		"network":       text(`"mainnet", "testnet", "devnet" or "mainnet-fork"`),
		"db":            text("a path or a postgres:// URL in quotes"),
		"sources":       texts(`a list such as ["s3", "rpc"]`),
		"rpc":           text("a URL in quotes"),
		"api":           text("a URL in quotes"),
		"tables":        texts(`a list such as ["logs", "token_transfers"]`),
		"keep":          text(`"project" or "all"`),
		"retain":        {want: `a number of blocks, or an age such as "30d"`, kinds: []unstable.Kind{unstable.Integer, unstable.String}},
		"state":         text("a folder's path in quotes"),
		"traces":        {want: "true or false", kinds: []unstable.Kind{unstable.Bool}},
		"genesis":       text("a file's path in quotes"),
		"dump":          text("a file's path in quotes"),
		"dump-block":    blockShape,
		"state-history": {want: "a number of blocks", kinds: blockShape.kinds},
		"state-memory":  text(`a size such as "4GB"`),
		"contract": tables("contract", map[string]shape{
			"name":    must(text("a name in quotes")),
			"abi":     must(texts("a file's path, or a list of signatures")),
			"address": texts("an address in quotes, or a list of them"),
			"from":    blockShape,
			"events":  texts(`a list such as ["Swap", "Sync"]`),
			"calls":   texts(`true, or a list such as ["swap"]`, unstable.Bool),
			"factory": table(`{ contract = "…", event = "…", parameter = "…" }`, map[string]shape{
				"contract":  must(text("the name of another contract in this file")),
				"event":     must(text("the name of the event that announces a child")),
				"parameter": must(text("the name of the parameter that has the child's address")),
				"creates":   {want: "true or false", kinds: []unstable.Kind{unstable.Bool}},
			}),
		}),
		"account": tables("account", map[string]shape{
			"address": must(texts("an address in quotes, or a list of them")),
			"from":    blockShape,
		}),
	})

	// synonyms are other tools' words for our keys, without case or marks between words.
	synonyms = map[string]string{
		"startblock": "from", "fromblock": "from", "start": "from", "addresses": "address", "database": "db", "chain": "network",
		"includeevents": "events", "functions": "calls", "param": "parameter", "wallet": "account", "wallets": "account",
		"retention": "retain", "prune": "retain",
	}
)

// check compares a value with its shape. It never quotes a value, which may hold a password.
func (m *mistakes) check(key string, n *node, s shape) {
	switch {
	case !slices.Contains(s.kinds, n.kind) && s.item != nil && s.item.fields != nil:
		m.add(n.line, "%s must be %s", key, s.want)
	case !slices.Contains(s.kinds, n.kind):
		m.add(n.line, "%s must be %s, not %s", key, s.want, tomlfile.KindName(n.kind))
	case n.kind == unstable.String && strings.TrimSpace(n.text) == "":
		m.add(n.line, "%s is empty: want %s", key, s.want)
	case n.kind == unstable.Array:
		for _, item := range n.items {
			if s.item.fields == nil {
				m.check("an item of "+key, item, *s.item)
			} else {
				m.check(key, item, *s.item)
			}
		}
	case n.kind == unstable.InlineTable:
		m.checkFields(key, n, s)
	}
}

func (m *mistakes) checkFields(name string, n *node, s shape) {
	known := slices.Sorted(maps.Keys(s.fields))
	var meant []string
	for _, key := range n.keys {
		value := n.fields[key]
		if own, ok := s.fields[key]; ok {
			m.check(key, value, own)
			continue
		}
		near := synonyms[strings.NewReplacer("_", "", "-", "").Replace(strings.ToLower(key))]
		if !slices.Contains(known, near) {
			near = spelling.Nearest(key, known)
		}
		switch _, belongsAbove := fileShape.fields[key]; {
		case belongsAbove:
			m.add(value.line, "%s is not a key of %s: move it above the first [[contract]] or [[account]]", key, name)
		case near != "":
			m.add(value.line, "unknown key %.60q: did you mean %s?", key, near)
			key = near
		default:
			m.add(value.line, "unknown key %.60q: %s has %s", key, name, strings.Join(known, ", "))
		}
		meant = append(meant, key)
	}
	for _, key := range known {
		if s.fields[key].required && n.fields[key] == nil && !slices.Contains(meant, key) {
			m.add(n.line, "%s lacks the key %s: want %s", name, key, s.fields[key].want)
		}
	}
}
