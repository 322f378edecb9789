package parquet

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/holiman/uint256"
	pq "github.com/parquet-go/parquet-go"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// An amount is a struct of three decimals and its text. No plain type will do:
// decimals end at 38 digits, and an engine may sum text as floats. DuckDB and
// Spark refuse to sum a struct, and order it by its fields, which is by value.
//
// The amount is e52×10^52 + e26×10^26 + e0, and each part has the amount's sign.
// 26 digits a part hold the 78 of 2^256, and leave room to sum 10^12 rows.
const (
	partDigits  = 26
	partBytes   = 16
	amountParts = 3
)

var amountFields = []string{"e52", "e26", "e0", "text"}

// repetitive are the columns with few distinct values, which get a dictionary.
var repetitive = []string{"address", "token", "topic0", "standard", "system_data", "outcome", "direction", "kind", "execution", "basis", "error"}

// ordered is a group whose fields keep their order. The library's own Group sorts them
// by name.
type ordered struct {
	pq.Group
	fields []pq.Field
}

func (o ordered) Fields() []pq.Field { return o.fields }

func inOrder(group pq.Group, names []string) pq.Node {
	fields := group.Fields()
	slices.SortFunc(fields, func(a, b pq.Field) int { return slices.Index(names, a.Name()) - slices.Index(names, b.Name()) })
	return ordered{group, fields}
}

func schemaOf(t *rows.Table) *pq.Schema {
	part := pq.Decimal(0, 38, pq.FixedLenByteArrayType(partBytes))
	nodes := [...]pq.Node{
		rows.Int: pq.Int(64), rows.Blob: blobNode(), rows.Text: textNode(),
		rows.Amount: inOrder(pq.Group{"e52": part, "e26": part, "e0": part, "text": pq.String()}, amountFields),
	}
	group, names := pq.Group{}, []string{}
	for _, c := range t.Columns {
		node := nodes[c.Type]
		if c.Type != rows.Amount && slices.Contains(repetitive, c.Name) {
			node = pq.Encoded(node, &pq.RLEDictionary)
		}
		if c.Nullable {
			node = pq.Optional(node)
		}
		group[c.Name], names = node, append(names, c.Name)
	}
	return pq.NewSchema(t.Name, inOrder(group, names))
}

// encoder turns rows into Parquet's, which stay valid until reset.
type encoder struct {
	rows   []pq.Row
	values []pq.Value
	parts  []byte
}

func (e *encoder) reset() {
	// Values point into a block's rows, and would keep all of those in memory.
	clear(e.rows)
	clear(e.values)
	e.rows, e.values, e.parts = e.rows[:0], e.values[:0], e.parts[:0]
}

func (e *encoder) add(t *rows.Table, row []rows.Value) error {
	start := len(e.values)
	for i, c := range t.Columns {
		v, defined := row[i], 0
		if c.Nullable && v.Kind != rows.KindNull {
			defined = 1
		}
		put := func(value pq.Value) { e.values = append(e.values, value.Level(0, defined, len(e.values)-start)) }
		switch {
		case v.Kind == rows.KindNull && c.Nullable:
			put(pq.NullValue())
			for j := 0; c.Type == rows.Amount && j < amountParts; j++ {
				put(pq.NullValue())
			}
		case v.Kind != c.Type.Kind():
			return fmt.Errorf("%s.%s at %s %s has a value of the wrong type (hlevm verify tells more)", t.Name, c.Name, t.BlockColumn(), row[0])
		case c.Type == rows.Int:
			put(pq.Int64Value(v.Int))
		case c.Type == rows.Amount:
			var err error
			if e.parts, err = appendParts(e.parts, v.Bytes); err != nil {
				return fmt.Errorf("%s.%s at %s %s: %w (hlevm verify tells more)", t.Name, c.Name, t.BlockColumn(), row[0], err)
			}
			for part := range slices.Chunk(e.parts[len(e.parts)-amountParts*partBytes:], partBytes) {
				put(pq.FixedLenByteArrayValue(part))
			}
			fallthrough
		default:
			put(pq.ByteArrayValue(v.Bytes))
		}
	}
	e.rows = append(e.rows, e.values[start:])
	return nil
}

var errNotAnAmount = errors.New("it is not an integer of up to 78 digits")

// appendParts appends a decimal's parts, the highest first, in big-endian two's complement.
func appendParts(out, text []byte) ([]byte, error) {
	digits, negative := bytes.CutPrefix(text, []byte("-"))
	if len(digits) == 0 || len(digits) > amountParts*partDigits || slices.ContainsFunc(digits, func(c byte) bool { return c < '0' || c > '9' }) {
		return out, errNotAnAmount
	}
	for below := (amountParts - 1) * partDigits; below >= 0; below -= partDigits {
		var part uint256.Int
		if n := len(digits) - below; n > 0 {
			if err := part.SetFromDecimal(string(digits[:n])); err != nil {
				return out, err
			}
			digits = digits[n:]
		}
		if negative {
			part.Neg(&part)
		}
		word := part.Bytes32()
		out = append(out, word[len(word)-partBytes:]...)
	}
	return out, nil
}
