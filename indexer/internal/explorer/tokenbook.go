package explorer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/hypercore"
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
	shown := make([]string, len(stored))
	// claim gives a token its name. The linked ones take theirs before any full name counts.
	claim := func(i int) {
		t := stored[i]
		shown[i] = legible(t.Name)
		if other := b.originals.imitated(t.Name); other != "" && !fixed[t.Index] {
			shown[i], b.resembles[t.Index] = fmt.Sprintf("%s #%d", shown[i], t.Index), other
		}
	}
	for i, t := range stored {
		if t.Link != nil {
			claim(i)
			b.originals.add(shown[i], t.Name)
		}
	}
	for i, t := range stored {
		if t.Link == nil {
			claim(i)
		}
		stored[i].Name, stored[i].FullName = shown[i], legible(t.FullName)
		if other := b.originals.imitated(t.FullName); other != "" && other != shown[i] && !fixed[t.Index] {
			stored[i].FullName += " (not " + other + ")"
			b.resembles[t.Index] = other
		}
		if t.Link != nil {
			b.originals.add(shown[i], t.FullName)
		}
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
