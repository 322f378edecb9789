package explorer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/coretext"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// tokenBook is Core's tokens, as far as the index knows them, with names that are safe to show.
type tokenBook struct {
	*rules.Links
	list   []hypercore.Token
	stored int
	names  *coretext.Names
	// originals has the names of the linked tokens and of WHYPE.
	originals originals
	// resembles has the linked token that another of Core's could be taken for.
	resembles map[network.TokenIndex]string
}

// newTokenBook builds the book from the stored tokens. It adds HYPE and USDC if they
// are missing, since their decimals are fixed.
func newTokenBook(net network.Network, stored []hypercore.Token) *tokenBook {
	b := &tokenBook{stored: len(stored), originals: originals{}, resembles: map[network.TokenIndex]string{}}
	b.Links = rules.NewLinks(net, b.distinguish(net, stored))
	b.list = b.Tokens()
	b.names = coretext.Known(net, b.list)
	return b
}

// distinguish returns tokens with names that are safe to show. A name belongs to HYPE, USDC or
// WHYPE, or else to the first linked token that has it. Any other token with a name like it has
// its index added.
func (b *tokenBook) distinguish(net network.Network, stored []hypercore.Token) []hypercore.Token {
	b.originals.add(whype, whype, whypeName)
	fixed := map[network.TokenIndex]bool{}
	for _, t := range rules.FixedTokens(net) {
		b.originals.add(t.Name, t.Name)
		fixed[t.Index] = true
	}
	b.originals.add("USDC", "USD Coin")
	rank := func(t hypercore.Token) int { return bit(!fixed[t.Index]) + bit(t.Link == nil) }
	stored = slices.SortedStableFunc(slices.Values(stored), func(a, b hypercore.Token) int { return rank(a) - rank(b) })
	for i, t := range stored {
		name, fullName := term.Text(t.Name), term.Text(t.FullName)
		byName, byFullName := b.originals.imitated(t.Name), b.originals.imitated(t.FullName)
		if !fixed[t.Index] && byName != "" {
			name = fmt.Sprintf("%s #%d", name, t.Index)
		}
		if !fixed[t.Index] && byFullName != "" {
			fullName += " (not " + byFullName + ")"
		}
		if !fixed[t.Index] {
			b.resembles[t.Index] = cmp.Or(byName, byFullName)
		}
		if t.Link != nil {
			b.originals.add(name, t.Name, t.FullName)
		}
		stored[i].Name, stored[i].FullName = name, fullName
	}
	slices.SortFunc(stored, func(a, b hypercore.Token) int { return cmp.Compare(a.Index, b.Index) })
	return stored
}

func (b *tokenBook) name(index network.TokenIndex) string {
	if t, ok := b.Token(index); ok {
		return t.Name
	}
	return fmt.Sprintf("Token %d", index)
}

func tokenHref(index network.TokenIndex) string { return fmt.Sprintf("/token/%d", index) }
