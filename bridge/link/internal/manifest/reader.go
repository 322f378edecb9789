package manifest

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/hlevm/hlevm/bridge/internal/recipients"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/artifact"
	"github.com/hlevm/hlevm/internal/codec/tomlfile"
	"github.com/hlevm/hlevm/network"
)

// allKeys are all that a manifest may hold.
var allKeys = []string{
	"version",
	"core.token", "core.deployer", "core.reserve",
	"core.name", "core.full_name", "core.sz_decimals", "core.wei_decimals", "core.supply", "core.holders", "core.max_auction_hype", "core.start_price",
	"core.hyperliquidity.orders", "core.hyperliquidity.order_size",
	"evm.decimals", "evm.deployer", "evm.finalizer", "evm.reserve",
	"evm.address", "evm.supply", "evm.name", "evm.symbol", "evm.holder", "evm.artifact", "evm.args",
}

var (
	tables      = []string{"core", "core.hyperliquidity", "evm"}
	placeholder = regexp.MustCompile(`^\{[A-Za-z_ -]+\}$`)
)

// value keeps a number as it was written, so that none passes through a float.
type value struct {
	kind  unstable.Kind
	text  string
	items []value
}

// reader hands out a manifest's values by their dotted keys, and collects mistakes.
type reader struct {
	path     string
	values   map[string]value
	lines    map[string]int
	taken    map[string]bool
	unused   []exclusion
	mistakes []mistake
}

// exclusion says why the remaining keys with a prefix do not apply to this manifest.
// If reason is empty, those keys are ignored without an error.
type exclusion struct{ prefix, reason string }

type mistake struct {
	line int
	text string
}

type need bool

const (
	required need = true
	optional need = false
)

func newReader(path, text string) (*reader, error) {
	if err := tomlfile.Check(path, text); err != nil {
		return nil, err
	}
	r := &reader{path: path, values: map[string]value{}, lines: map[string]int{}, taken: map[string]bool{}}
	var p unstable.Parser
	p.Reset([]byte(text))
	for table := ""; p.NextExpression(); {
		if node := p.Expression(); node.Kind == unstable.KeyValue {
			r.add(&p, table, node)
		} else if table = r.key(&p, "", node); node.Kind == unstable.ArrayTable {
			return nil, fmt.Errorf("%s:%d: write [%.40s] with single brackets", path, r.lines[table], table)
		}
	}
	return r, p.Error()
}

// key returns a node's full key, and notes the line of each of its parts.
func (r *reader) key(p *unstable.Parser, prefix string, node *unstable.Node) string {
	for parts := node.Key(); parts.Next(); {
		part := string(parts.Node().Data)
		if strings.Contains(part, ".") {
			part = strconv.Quote(part)
		}
		prefix = strings.TrimPrefix(prefix+"."+part, ".")
		r.lines[prefix] = cmp.Or(r.lines[prefix], p.Shape(parts.Node().Raw).Start.Line)
	}
	return prefix
}

func (r *reader) add(p *unstable.Parser, table string, node *unstable.Node) {
	key := r.key(p, table, node)
	if node.Value().Kind != unstable.InlineTable {
		r.values[key] = newValue(node.Value())
		return
	}
	for children := node.Value().Children(); children.Next(); {
		r.add(p, key, children.Node())
	}
}

func newValue(node *unstable.Node) value {
	v := value{kind: node.Kind, text: string(node.Data)}
	for children := node.Children(); node.Kind == unstable.Array && children.Next(); {
		v.items = append(v.items, newValue(children.Node()))
	}
	return v
}

func (r *reader) has(key string) bool { return r.lines[key] > 0 }

// line returns a key's line. For a missing key, it returns the line of the table that
// should hold it.
func (r *reader) line(key string) int {
	for ; key != ""; key = parent(key) {
		if r.has(key) {
			return r.lines[key]
		}
	}
	return 1
}

func parent(key string) string { return key[:max(0, strings.LastIndex(key, "."))] }

func (r *reader) failf(key, format string, args ...any) {
	r.mistakes = append(r.mistakes, mistake{r.line(key), fmt.Sprintf(format, args...)})
}

func (r *reader) check(key string, err error) {
	if err != nil {
		r.failf(key, "%s: %v", key, err)
	}
}

// missing reports a missing key, unless the file has a misspelling of it, which finish
// reports.
func (r *reader) missing(key, advice string) {
	if !r.misspelt(key) {
		r.failf(key, "%s is missing%s", key, advice)
	}
}

func (r *reader) misspelt(key string) bool {
	for given := range r.lines {
		if meant := suggest(given); !known(given) && (meant == key || strings.HasPrefix(key, meant+".")) {
			return true
		}
	}
	return false
}

// take marks a key as used, and returns its value if it is there and has one of the kinds.
func (r *reader) take(key string, n need, want string, kinds ...unstable.Kind) (value, bool) {
	r.taken[key] = true
	v, found := r.values[key]
	switch {
	case !r.has(key) && n == required:
		r.missing(key, ": want "+want)
	case r.has(key) && (!found || !slices.Contains(kinds, v.kind)):
		r.failf(key, "%s must be %s, not %s", key, want, tomlfile.KindName(v.kind))
	case v.kind == unstable.String && strings.TrimSpace(v.text) == "":
		r.failf(key, "%s is empty: want %s", key, want)
	case found:
		v.text = strings.TrimSpace(v.text)
		return v, true
	}
	return value{}, false
}

// is reports whether a key's value is that word, and if so marks the key as used.
func (r *reader) is(key, word string) bool {
	r.taken[key] = r.values[key].kind == unstable.String && strings.EqualFold(strings.TrimSpace(r.values[key].text), word)
	return r.taken[key]
}

func (r *reader) text(key string, n need) string {
	v, _ := r.take(key, n, "text in quotes", unstable.String)
	return v.text
}

func (r *reader) token(key string) string {
	v, _ := r.take(key, required, "a token's name, index or id", unstable.String, unstable.Integer)
	return v.text
}

// file returns a path, which is relative to the manifest.
func (r *reader) file(key string) string {
	path := filepath.FromSlash(strings.ReplaceAll(r.text(key, optional), `\`, "/"))
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(r.path), path)
}

func (r *reader) integer(key string, n need, least, most int) int {
	v, ok := r.take(key, n, "a whole number without quotes", unstable.Integer)
	if !ok {
		return 0
	}
	i, err := strconv.ParseInt(v.text, 0, 32)
	if err != nil || int(i) < least || int(i) > most {
		r.failf(key, "%s must be from %d to %d, not %s", key, least, most, v.text)
		return 0
	}
	return int(i)
}

func (r *reader) amount(key string, n need) hypercore.Decimal {
	v, ok := r.take(key, n, `an amount such as "1_000.5"`, unstable.String, unstable.Integer, unstable.Float)
	if !ok {
		return hypercore.Decimal{}
	}
	d, err := hypercore.ParseDecimal(v.text)
	switch {
	case err != nil:
	case d.IsZero():
		err = errors.New("the amount must be above zero")
	case strings.HasSuffix(v.text, "0"):
		err = recipients.AmbiguousPoint(v.text, d)
	}
	r.check(key, err)
	return d
}

func (r *reader) address(key string, n need) common.Address {
	v, ok := r.take(key, n, "an address in quotes", unstable.String)
	if !ok {
		return common.Address{}
	}
	a, err := network.ParseAddress(v.text)
	if err == nil && a == (common.Address{}) {
		err = errors.New("the zero address is nobody's")
	}
	r.check(key, err)
	return a
}

func (r *reader) args(key string) []artifact.Arg {
	v, _ := r.take(key, optional, "a list of the constructor's arguments", unstable.Array)
	return r.argList(key, v.items)
}

func (r *reader) argList(key string, items []value) []artifact.Arg {
	args := make([]artifact.Arg, len(items))
	for i, item := range items {
		switch item.kind {
		case unstable.Array:
			args[i].List = r.argList(key, item.items)
		case unstable.String, unstable.Integer, unstable.Bool:
			args[i].Text = item.text
		default:
			r.failf(key, "%s cannot hold %s: write a struct as a list, and an amount in the contract's smallest unit", key, tomlfile.KindName(item.kind))
		}
	}
	return args
}

func known(key string) bool { return slices.Contains(allKeys, key) || slices.Contains(tables, key) }

// finish reports the keys that were never used, and returns all mistakes in the file's order.
func (r *reader) finish() error {
	for _, key := range slices.Sorted(maps.Keys(r.lines)) {
		_, isValue := r.values[key]
		switch {
		case r.taken[key], parent(key) != "" && !slices.Contains(tables, parent(key)):
		case slices.Contains(tables, key) && isValue:
			r.failf(key, "%s must be a table: write [%[1]s]", key)
		case slices.Contains(tables, key):
		case known(key):
			at := slices.IndexFunc(r.unused, func(e exclusion) bool { return strings.HasPrefix(key, e.prefix) })
			if reason := r.unused[at].reason; reason != "" {
				r.failf(key, "%s does not apply, since %s: remove it", key, reason)
			}
		case suggest(key) != "":
			r.failf(key, "unknown key %.60s: did you mean %s?", key, suggest(key))
		default:
			r.failf(key, "unknown key %.60s (docs/manifest.md lists the keys)", key)
		}
	}
	slices.SortStableFunc(r.mistakes, func(a, b mistake) int { return a.line - b.line })
	var errs []error
	for _, m := range r.mistakes {
		errs = append(errs, fmt.Errorf("%s:%d: %s", r.path, m.line, m.text))
	}
	return errors.Join(errs...)
}
