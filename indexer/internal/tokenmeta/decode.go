package tokenmeta

import (
	"bytes"
	"strings"
	"unicode"

	"github.com/holiman/uint256"
)

// mostCharacters is the length at which a name or a symbol is cut.
const mostCharacters = 256

// readText reads what name() or symbol() returned: a string, or the bytes32 of early tokens.
func readText(data []byte) *string {
	if len(data) == 32 {
		return new(clean(bytes.TrimRight(data, "\x00")))
	}
	offset, ok := small(data, 0)
	if !ok {
		return nil
	}
	length, ok := small(data, offset)
	if !ok || offset < 32 || length > len(data)-offset-32 {
		return nil
	}
	return new(clean(bytes.TrimRight(data[offset+32:][:length], "\x00")))
}

// readDecimals reads what decimals() returned.
func readDecimals(data []byte) *uint8 {
	if n, ok := small(data, 0); ok && n <= 255 {
		return new(uint8(n))
	}
	return nil
}

// small reads the word at an offset, if it is there and fits an int on any machine.
func small(data []byte, at int) (int, bool) {
	if at+32 > len(data) {
		return 0, false
	}
	n := new(uint256.Int).SetBytes32(data[at:])
	return int(n.Uint64()), n.BitLen() <= 30
}

// clean makes a token's own text safe to store and to print. What is not UTF-8, or would
// steer a terminal or the direction of the text around it, becomes U+FFFD.
func clean(raw []byte) string {
	var out strings.Builder
	count := 0
	for _, r := range string(raw[:min(len(raw), 4*(mostCharacters+1))]) {
		if count++; count > mostCharacters {
			return out.String() + "…"
		}
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			r = unicode.ReplacementChar
		}
		out.WriteRune(r)
	}
	return out.String()
}
