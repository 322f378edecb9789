// Package tomlfile words the mistakes in a TOML file that a person wrote.
package tomlfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

var bareHex = regexp.MustCompile(`[=,\[]\s*0[xX][0-9a-fA-F]{17}`)

// maxKeys is far more than any of our files can have. Decoding compares each key with all
// the earlier ones of its table.
const maxKeys = 10_000

// Check returns an error with the path and the line, unless text is valid TOML.
func Check(path, text string) error {
	var p unstable.Parser
	p.Reset([]byte(text))
	for keys := 0; p.NextExpression(); { // decoding reports what stops the parser
		if keys += countKeys(p.Expression()); keys > maxKeys {
			return fmt.Errorf("%s: it has over %d keys, which is more than hlevm reads", path, maxKeys)
		}
	}
	var whole map[string]any // decoding finds what parsing does not, such as a repeated key
	if err := toml.Unmarshal([]byte(text), &whole); err != nil {
		return syntaxError(path, text, err)
	}
	return nil
}

// countKeys counts each part of a dotted key.
func countKeys(n *unstable.Node) (keys int) {
	if n.Kind == unstable.Key {
		return 1
	}
	for children := n.Children(); children.Next(); {
		keys += countKeys(children.Node())
	}
	return keys
}

func syntaxError(path, text string, err error) error {
	decode, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return fmt.Errorf("%s: %w", path, err)
	}
	line, _ := decode.Position()
	lines := strings.Split(text, "\n")
	why := strings.TrimPrefix(err.Error(), "toml: ")
	switch source := lines[min(max(line, 1), len(lines))-1]; {
	case bareHex.MatchString(source):
		why = "put an address in double quotes"
	case strings.ContainsAny(source, "“”‘’"):
		why = `use straight quotes (") in place of curly ones`
	case strings.Contains(why, "64-bit"), strings.Contains(why, "out of range"):
		why = "put so large a number in double quotes"
	case strings.Contains(source, `\`):
		why += " (write a path with / or in single quotes)"
	}
	return fmt.Errorf("%s:%d: this is not valid TOML: %s", path, line, why)
}

// KindName names a kind of value as a person would.
func KindName(k unstable.Kind) string {
	names := map[unstable.Kind]string{
		unstable.Invalid: "a table", unstable.InlineTable: "a table", unstable.String: "text in quotes", unstable.Bool: "true or false",
		unstable.Integer: "a whole number", unstable.Float: "a number with a point", unstable.Array: "a list",
	}
	return cmp.Or(names[k], "a date")
}
