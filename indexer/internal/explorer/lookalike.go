package explorer

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mtibben/confusables"
	"golang.org/x/text/unicode/norm"
)

// outline is what is left of a name to a reader who does not look closely: its letters and
// digits, with one letter for all that Unicode lists as confusable, in either case. A letter's
// two cases may resemble different letters, so a name has an outline as written, one in upper
// case and one in lower.
type outline [3]string

func outlineOf(name string) (o outline) {
	if !strings.ContainsFunc(name, func(r rune) bool { return r >= utf8.RuneSelf }) {
		var b strings.Builder
		for i := range len(name) {
			b.WriteString(asciiShapes[name[i]])
		}
		return outline{b.String(), b.String(), b.String()}
	}
	plain := norm.NFKD.String(name)
	return outline{shapeOf(name), shapeOf(strings.ToUpper(plain)), shapeOf(strings.ToLower(plain))}
}

// asciiShapes spares most names the work of shapeOf.
var asciiShapes = func() (shapes [utf8.RuneSelf]string) {
	for r := range shapes {
		shapes[r] = shapeOf(string(rune(r)))
	}
	return shapes
}()

func shapeOf(text string) string {
	text = confusables.Skeleton(strings.ToLower(norm.NFKD.String(confusables.Skeleton(text))))
	return strings.Map(func(r rune) rune {
		switch r = unicode.ToLower(r); {
		case r == 'i': // its capital looks like an l
			return 'l'
		case !unicode.IsLetter(r) && !unicode.IsDigit(r), unicode.Is(unicode.Other_Default_Ignorable_Code_Point, r):
			return -1
		}
		return r
	}, text)
}

// originals maps the outlines of some names to the token that has each.
type originals map[string]string

// add keeps the first token that has a name.
func (o originals) add(token string, names ...string) {
	for _, name := range names {
		for _, shape := range outlineOf(name) {
			if shape != "" && o[shape] == "" {
				o[shape] = token
			}
		}
	}
}

// imitated returns the token that one of some names could be taken for, or "".
func (o originals) imitated(names ...string) (token string) {
	for _, name := range names {
		for _, shape := range outlineOf(name) {
			if o[shape] != "" {
				return o[shape]
			}
			if !strings.ContainsFunc(shape, isRareLatin) {
				continue
			}
			for original, owner := range o {
				if slices.EqualFunc([]rune(shape), []rune(original), func(a, b rune) bool { return a == b || isRareLatin(a) }) && (token == "" || owner < token) {
					token = owner
				}
			}
		}
	}
	return token
}

// isRareLatin reports a letter such as a small capital. Unicode's list lacks many of those, so
// one may stand for any letter.
func isRareLatin(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(unicode.Latin, r) }
