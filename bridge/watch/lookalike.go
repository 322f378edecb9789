package watch

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/hlevm/hlevm/internal/rules"
)

// markLookAlike marks a token whose name reads like that of an older one on Core.
func (k *knownTokens) markLookAlike(t *Token) {
	looks := look(t.Name)
	alike := k.byLook[looks]
	if looks == "" || len(alike) == 0 {
		return
	}
	original := alike[0]
	isOriginal := t.Index != nil && *t.Index == original.Index ||
		t.Index == nil && t.Contract != nil && rules.HasContract(original) && *t.Contract == original.Link.ERC20
	if !isOriginal {
		t.LookAlike, t.Resembles = true, new(original.Index)
	}
}

// confusable maps characters to the Latin capitals that they pass for. A small L passes for an I.
var confusable = strings.NewReplacer(
	"0", "O", "1", "I", "L", "I", "5", "S", "₮", "T",
	"А", "A", "В", "B", "С", "C", "Ԁ", "D", "Е", "E", "Н", "H", "І", "I", "Ј", "J", "К", "K", "М", "M",
	"О", "O", "Р", "P", "Ѕ", "S", "Т", "T", "Х", "X", "У", "Y", "Ү", "Y", "Ս", "U", "Ꭰ", "D",
	"Α", "A", "Β", "B", "Ε", "E", "Η", "H", "Ι", "I", "Κ", "K", "Μ", "M", "Ν", "N", "Ο", "O", "Ρ", "P",
	"Τ", "T", "Χ", "X", "Υ", "Y", "Ζ", "Z",
)

// look reduces a name to how it reads: without case, accents, spaces, punctuation and
// invisible characters, and with Latin letters for those that pass for them.
func look(name string) string {
	name = confusable.Replace(strings.ToUpper(norm.NFKD.String(name)))
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, name)
}
