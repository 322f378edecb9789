package explorer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/hypercore"
)

func (v *visit) tokensPage() error {
	v.page.Title, v.page.Lead = "Tokens", "Core's tokens as the index last saw them, the linked ones first."
	v.showTokens(v.tokens.list)
	return nil
}

func (v *visit) showTokens(tokens []hypercore.Token) {
	s := section{Name: "tokens", Title: "Tokens", Columns: []column{{Title: "Token"}, {Title: "Index"}, {Title: "Decimals"}, {"On the EVM", "wide"}}}
	if v.tokens.stored == 0 {
		s.Notes = []string{noTokens}
	}
	for _, t := range slices.SortedFunc(slices.Values(tokens), func(a, b hypercore.Token) int {
		return cmp.Or(bit(a.Link == nil)-bit(b.Link == nil), cmp.Compare(a.Index, b.Index))
	}) {
		name := cell{{Text: t.Name, Href: tokenHref(t.Index)}, muted(t.FullName)}
		s.Rows = append(s.Rows, []cell{name, {plain(fmt.Sprint(t.Index))}, decimalsOf(&t), {v.linkOf(&t)}})
	}
	v.page.Sections = append(v.page.Sections, s)
}
