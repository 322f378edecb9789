package api

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// row has a value for each of a relation's columns.
type row []rows.Value

func (r row) size() (n int) {
	for _, v := range r {
		n += 8 + len(v.Bytes)
	}
	return n
}

func integer(n int64) rows.Value { return rows.Value{Kind: rows.KindInt, Int: n} }
func text(s string) rows.Value   { return rows.Value{Kind: rows.KindText, Bytes: []byte(s)} }

// cell scans a value from the database.
type cell struct{ value *rows.Value }

func (c cell) Scan(src any) error {
	switch src := src.(type) {
	case nil:
		*c.value = rows.Value{}
	case int64:
		*c.value = integer(src)
	case []byte:
		*c.value = rows.Value{Kind: rows.KindBlob, Bytes: bytes.Clone(src)}
	case string:
		*c.value = text(src)
	default:
		return fmt.Errorf("it holds a %T, which hlevm never stores (run hlevm verify)", src)
	}
	return nil
}

// argument returns a value as a statement's parameter.
func argument(v rows.Value) any {
	switch v.Kind {
	case rows.KindInt:
		return v.Int
	case rows.KindBlob:
		return append([]byte{}, v.Bytes...) // a nil slice would be NULL
	default:
		return string(v.Bytes)
	}
}

func (c column) typeName() string {
	if c.wide {
		return "amount"
	}
	return [...]string{rows.Int: "integer", rows.Blob: "bytes", rows.Text: "text", rows.Amount: "amount"}[c.Type]
}

var amountText = regexp.MustCompile(`^-?\d{1,100}$`)

// parse reads a value as a reply spells it.
func (c column) parse(s string) (rows.Value, error) {
	switch c.Type {
	case rows.Int:
		if flag := slices.Index([]string{"false", "true"}, s); flag >= 0 {
			return integer(int64(flag)), nil
		}
		n, err := strconv.ParseInt(s, 10, 64)
		if err != nil {
			return rows.Value{}, errors.New("a whole decimal number of at most 64 bits")
		}
		return integer(n), nil
	case rows.Amount:
		if !amountText.MatchString(s) {
			return rows.Value{}, errors.New("a whole number of the smallest unit, in at most 100 decimal digits")
		}
		n, _ := new(big.Int).SetString(s, 10)
		return text(n.String()), nil
	case rows.Blob:
		digits, prefixed := strings.CutPrefix(strings.ToLower(s), "0x")
		data, err := hex.DecodeString(digits)
		if err != nil || !prefixed {
			return rows.Value{}, errors.New("0x and an even number of hex digits")
		}
		return rows.Value{Kind: rows.KindBlob, Bytes: data}, nil
	default:
		if !utf8.ValidString(s) || strings.ContainsRune(s, 0) {
			return rows.Value{}, errors.New("UTF-8 text without NUL")
		}
		return text(s), nil
	}
}

// compare orders two values of a type as the databases' indexes do, with NULL first.
func compare(t rows.Type, a, b rows.Value) int {
	switch {
	case a.Kind != b.Kind:
		return cmp.Compare(a.Kind, b.Kind)
	case t == rows.Int:
		return cmp.Compare(a.Int, b.Int)
	case t != rows.Amount:
		return bytes.Compare(a.Bytes, b.Bytes)
	}
	// Amounts are decimal text without leading zeros.
	sign := func(v rows.Value) int {
		if len(v.Bytes) > 0 && v.Bytes[0] == '-' {
			return -1
		}
		return 1
	}
	return cmp.Or(cmp.Compare(sign(a), sign(b)), sign(a)*cmp.Or(cmp.Compare(len(a.Bytes), len(b.Bytes)), bytes.Compare(a.Bytes, b.Bytes)))
}

func distinct(t rows.Type, values []rows.Value) []rows.Value {
	slices.SortFunc(values, func(a, b rows.Value) int { return compare(t, a, b) })
	return slices.CompactFunc(values, func(a, b rows.Value) bool { return compare(t, a, b) == 0 })
}

func (r *relation) compare(order []term, a, b row) int {
	for _, t := range order {
		if c := compare(r.columns[t.column].Type, a[t.column], b[t.column]); c != 0 && t.descending {
			return -c
		} else if c != 0 {
			return c
		}
	}
	return 0
}

// appendJSON writes a row as an object on one line.
func (r *relation) appendJSON(out []byte, values row) []byte {
	separator := byte('{')
	for i, c := range r.columns {
		out = append(strconv.AppendQuote(append(out, separator), c.Name), ':')
		switch v := values[i]; {
		case v.Kind == rows.KindNull:
			out = append(out, "null"...)
		case v.Kind == rows.KindBlob:
			out = append(hex.AppendEncode(append(out, `"0x`...), v.Bytes), '"')
		case v.Kind == rows.KindInt && !c.wide:
			out = strconv.AppendInt(out, v.Int, 10)
		default:
			out = append(out, marshal(v.String())...)
		}
		separator = ','
	}
	return append(out, '}')
}
