package explorer

import (
	"cmp"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// tokenPage takes a token's index on Core, or its contract.
func (v *visit) tokenPage() error {
	text := v.request.PathValue("token")
	if index, ok := parseNumber(text); ok {
		return v.showCoreToken(network.TokenIndex(index))
	}
	a, err := parseAddress(text)
	if err != nil {
		return err
	}
	if t, ok := v.tokens.TokenAt(a); ok {
		return v.showCoreToken(t.Index)
	}
	p := &v.page
	p.Kind, p.Title = "Token", shorten(a.Hex())
	p.fact("Contract", v.fullAddress(a[:])...)
	if err := v.showOwnNames(a); err != nil {
		return err
	}
	return v.show(transferList, scope{anyOf: []match{{column: "token", value: a[:]}}})
}

// showOwnNames adds what a contract that is not linked says of itself. Anyone can give a
// token any name, so lists and titles go on naming it by its address.
func (v *visit) showOwnNames(token common.Address) error {
	var name, symbol, decimals sql.NullString
	if v.layout.Keeps(rows.TokenMetadata) {
		err := v.q.QueryRowContext(v.ctx, `SELECT name, symbol, decimals FROM token_metadata WHERE token = $1`, token[:]).Scan(&name, &symbol, &decimals)
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return err
		}
	}
	if !name.Valid && !symbol.Valid && !decimals.Valid {
		v.page.fact("Name and decimals", muted("Not known: no token in the index's list is linked to this contract, so amounts are in raw units."))
		return nil
	}
	v.page.Lead = "The name, symbol and decimals are the contract's own word. Amounts are in raw units."
	v.page.fact("Name", plain(cmp.Or(term.Text(name.String), "none")))
	v.page.fact("Symbol", plain(cmp.Or(term.Text(symbol.String), "none")))
	v.page.fact("Decimals", plain(cmp.Or(decimals.String, "none")))
	return nil
}

func (v *visit) showCoreToken(index network.TokenIndex) error {
	p := &v.page
	t, known := v.tokens.Token(index)
	p.Kind, p.Title = "Token", v.tokens.name(index)
	p.fact("Index on Core", plain(fmt.Sprint(index)))
	p.fact("System address", v.fullAddress(v.net.SystemAddress(index).Bytes())[0])
	tabs := []tab{{bridgeList, []match{{column: "token_index", value: int64(index)}}}}
	if !known {
		p.fact("Name and decimals", muted("Not known: this token is not in the index's list, so amounts are in raw units."))
	} else {
		p.Lead = t.FullName
		p.fact("Decimals", decimalsOf(&t)...)
		p.fact("On the EVM", v.linkOf(&t))
	}
	if rules.HasContract(t) {
		tabs = slices.Insert(tabs, 0, tab{transferList, []match{{column: "token", value: t.Link.ERC20[:]}}})
		if t.Link.Contract != t.Link.ERC20 {
			p.fact("Deposit wallet", v.fullAddress(t.Link.Contract[:])[0])
		}
	}
	if err := v.showChart(index); err != nil {
		return err
	}
	return v.showTabs(tabs...)
}

func decimalsOf(t *hypercore.Token) cell {
	c := cell{count(t.WeiDecimals), muted("on Core")}
	if t.Link != nil {
		c = append(c, muted("·"), count(t.EVMDecimals()), muted("on the EVM"))
	}
	return c
}

func (v *visit) linkOf(t *hypercore.Token) span {
	switch {
	case t.Link == nil:
		return muted("not linked")
	case !rules.HasContract(*t):
		return plain("the native coin")
	}
	return v.fullAddress(t.Link.ERC20[:])[0]
}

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
