package explorer

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/hlevm/hlevm/internal/codec/term"
)

// maxText is the most that a page shows of a value whose length a contract can choose.
const maxText = 1024

func clip(text string) string {
	if len(text) > maxText {
		text = strings.ToValidUTF8(text[:maxText], "") + "…"
	}
	return legible(text)
}

// maxMarks is the most combining marks that one letter keeps. Living scripts need no more.
const maxMarks = 4

// legible escapes what term.Text does, and also the combining marks beyond maxMarks, which would cover other lines.
func legible(text string) string {
	var b strings.Builder
	marks := 0
	for _, r := range term.Text(text) {
		if marks++; !unicode.In(r, unicode.Mn, unicode.Me) {
			marks = 0
		}
		if marks > maxMarks {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
