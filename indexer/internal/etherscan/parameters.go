package etherscan

import (
	"cmp"
	"math"
	"net/url"
	"strconv"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// latest stands for the highest indexed block.
const latest = math.MaxInt64

// parameters are a request's, under their names in lower case. An empty one counts as absent.
type parameters struct {
	values map[string]string
	// err is the first mistake that the methods below have found.
	err error
}

func parse(rawQuery string) (*parameters, error) {
	given, err := url.ParseQuery(rawQuery)
	if err != nil {
		return nil, invalid("The parameters cannot be read: percent-encode each value, a %% or ; in it too")
	}
	p := &parameters{values: map[string]string{}}
	for name, values := range given {
		name = strings.ToLower(name)
		for _, value := range values {
			if before := p.values[name]; before != "" && value != "" && before != value {
				return nil, invalid("A parameter is given twice, with different values")
			}
			p.values[name] = cmp.Or(value, p.values[name])
		}
	}
	return p, nil
}

func (p *parameters) fail(format string, args ...any) {
	p.err = cmp.Or(p.err, invalid(format, args...))
}

func (p *parameters) text(name string) string { return p.values[strings.ToLower(name)] }

func (p *parameters) need(names ...string) {
	for _, name := range names {
		if p.text(name) == "" {
			p.fail("Missing %s", name)
		}
	}
}

// oneOf returns the first choice if the parameter is absent.
func (p *parameters) oneOf(name string, choices ...string) string {
	for _, choice := range choices {
		if text := p.text(name); text == "" || strings.EqualFold(text, choice) {
			return choice
		}
	}
	p.fail("Invalid %s: it takes %s", name, strings.Join(choices, " or "))
	return choices[0]
}

func (p *parameters) number(name string, absent uint64) uint64 {
	text, base := p.text(name), 10
	if text == "" {
		return absent
	}
	if digits, isHex := strings.CutPrefix(text, "0x"); isHex {
		text, base = digits, 16
	}
	n, err := strconv.ParseUint(text, base, 63)
	if err != nil {
		p.fail("Invalid %s: it takes a whole number from 0 to 2^63 - 1", name)
	}
	return n
}

func (p *parameters) block(name string, absent uint64) uint64 {
	switch strings.ToLower(p.text(name)) {
	case "latest", "pending", "safe", "finalized":
		return latest
	case "earliest":
		return 0
	}
	return p.number(name, absent)
}

func (p *parameters) decode(name, text string, size int) []byte {
	data, err := hexutil.Decode(text)
	if err != nil || len(data) != size {
		p.fail("Invalid %s format: it takes 0x and %d hex digits", name, 2*size)
		return make([]byte, size)
	}
	return data
}

// bytes returns nil if the parameter is absent.
func (p *parameters) bytes(name string, size int) []byte {
	if p.text(name) == "" {
		return nil
	}
	return p.decode(name, p.text(name), size)
}

func (p *parameters) address(name string) []byte { return p.bytes(name, common.AddressLength) }

func blob(data []byte) rows.Value { return rows.Value{Kind: rows.KindBlob, Bytes: data} }
func integer(n int64) rows.Value  { return rows.Value{Kind: rows.KindInt, Int: n} }
