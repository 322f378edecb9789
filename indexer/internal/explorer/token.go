package explorer

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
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
	return v.showOwnToken(v.ownToken(a))
}

func standardBadge(s decode.Standard) span {
	return badge("", strings.Replace(string(s), "erc", "ERC-", 1))
}

// refuseUnknown returns a 404 for a contract of which the index has no transfer. An index that
// cannot tell gives the page, which then says why it is empty.
func (v *visit) refuseUnknown(t *ownToken) error {
	found, err := v.isToken(t.address)
	if err != nil || found || t.standard != "" || !v.layout.Keeps(rows.TokenTotals) && v.unavailable(rows.TokenTransfers, match{column: "token"}) != "" {
		return err
	}
	text := "The index has no transfer of a token at this address."
	if len(v.page.Limits) > 0 {
		text += " It does not have the whole chain, so there may be such a token."
	}
	return advised{notFound("%s", text), wayOut{Links: []link{{Text: "See the address", Href: "/address/" + t.address.Hex()}}}}
}

// findStandard takes a token's standard from one of its transfers, in an index that has no totals.
func (v *visit) findStandard(t *ownToken) error {
	if t.standard != "" || v.unavailable(rows.TokenTransfers, match{column: "token"}) != "" {
		return nil
	}
	return v.q.QueryRowContext(v.ctx, `SELECT coalesce((SELECT standard FROM token_transfers WHERE token = $1 ORDER BY block_number LIMIT 1), '')`, t.address[:]).Scan(&t.standard)
}

// showOwnToken shows a contract that is not linked.
func (v *visit) showOwnToken(t *ownToken) error {
	if err := v.refuseUnknown(t); err != nil {
		return err
	}
	if err := v.findStandard(t); err != nil {
		return err
	}
	p := &v.page
	p.Kind, p.Title = "Token", shorten(t.address.Hex())
	if t.standard != "" {
		p.Badges = cell{standardBadge(t.standard)}
	}
	p.fact("Contract", v.fullAddress(t.address[:])[0])
	tabs := []tab{{transferList, by(t.address, "token")}}
	if t.isWHYPE() {
		if p.Title, p.Lead = whype, whypeName+"."; v.layout.Keeps(rows.TokenWraps) {
			p.Lead += " A wrap counts as a mint, and an unwrap as a burn."
		} else {
			p.Lead += " Its wraps and unwraps are not indexed, so the sums leave them out."
		}
		tabs = append(tabs, tab{listing: wrapList})
	} else {
		v.showOwnNames(t)
	}
	if err := v.showSupply(t.address); err != nil {
		return err
	}
	const title = "Transfers over time"
	if t.standard == "" { // refuseUnknown has let it pass, so its transfers cannot be looked up
		p.Chart = &chart{Title: title, Empty: v.unavailable(rows.TokenTransfers, tabs[0].anyOf...)}
	} else if err := v.showVolume(title, t.address, t.standard); err != nil {
		return err
	}
	if t.isWHYPE() && v.layout.Keeps(rows.TokenWraps) && v.unavailable(rows.TokenTransfers, tabs[0].anyOf...) == "" {
		first, err := v.fetch(transferList, scope{}, tabs[0].anyOf[0], orderOf(rows.TokenTransfers, true), nil)
		if err != nil || len(first) == 0 { // it has only been wrapped
			return cmp.Or(err, v.showTabsFrom(1, tabs))
		}
	}
	return v.showTabs(tabs...)
}

const notTheOriginal = "This is not %s, although it has a name like that token's."

// showOwnNames adds what a contract says of itself. Anyone can give a token any name, so its
// title has its address too.
func (v *visit) showOwnNames(t *ownToken) {
	p := &v.page
	if v.tokens.stored > 0 {
		p.Badges = append(p.Badges, badge("", "not linked to Core"))
	}
	if why := v.absent(rows.TokenMetadata); why != "" {
		p.fact("Name and decimals", muted("Amounts are in raw units. "+why))
		return
	}
	if !t.name.Valid && !t.symbol.Valid && !t.decimals.Valid {
		p.fact("Name and decimals", muted("Not known, so amounts are in raw units. hlevm refresh asks the contract, which may not tell."))
		return
	}
	p.Lead = "The name, symbol and decimals are the contract's own word."
	own := func(text string) cell {
		c := cell{plain(cmp.Or(clip(text), "none"))}
		if other := v.linkedNames().imitated(text); other != "" {
			c = append(c, badge("bad", "imitates "+other))
		}
		return c
	}
	if t.imitates != "" {
		p.Badges = append(p.Badges, badge("bad", "imitates "+t.imitates))
		p.Alerts = append(p.Alerts, fmt.Sprintf(notTheOriginal, t.imitates))
	} else if t.short() != "" {
		p.Title = t.short() + " · " + p.Title
	}
	p.fact("Name", own(t.name.String)...)
	p.fact("Symbol", own(t.symbol.String)...)
	if t.decimals.Valid && t.standard == decode.ERC20 {
		p.fact("Decimals", count(t.decimals.V))
	} else if t.standard == decode.ERC20 {
		p.fact("Decimals", muted("The contract does not tell them, so amounts are in raw units."))
	}
}

// refuseUnlisted returns a 404 for an index that neither the list of tokens nor a transfer has.
func (v *visit) refuseUnlisted(index network.TokenIndex, transfers match) error {
	if v.unavailable(rows.BridgeTransfers, transfers) == "" {
		if n, err := v.countRows(rows.BridgeTransfers, []match{transfers}); err != nil || n > 0 {
			return err
		}
	}
	if v.tokens.stored == 0 {
		return notFound("No known token has the index %d. %s", index, noTokens)
	}
	return notFound("No token in the index's list has the index %d. If it is a new one, hlevm refresh fetches the list again.", index)
}

func (v *visit) showCoreToken(index network.TokenIndex) error {
	p := &v.page
	t, known := v.tokens.Token(index)
	transfers := match{column: "token_index", value: int64(index)}
	tabs := []tab{{bridgeList, []match{transfers}}}
	p.Kind, p.Title, p.Lead = "Token", v.tokens.name(index), t.FullName
	p.fact("Index on Core", plain(fmt.Sprint(index)))
	p.fact("System address", v.fullAddress(v.net.SystemAddress(index).Bytes())[0])
	if known {
		p.fact("Decimals", decimalsOf(&t)...)
		p.fact("On the EVM", v.linkOf(&t))
	} else if err := v.refuseUnlisted(index, transfers); err != nil {
		return err
	} else {
		p.fact("Name and decimals", muted("Not known: this token is not in the index's list, so amounts are in raw units."))
	}
	if other := v.tokens.resembles[index]; other != "" {
		p.Alerts = append(p.Alerts, fmt.Sprintf(notTheOriginal, other))
	}
	if index == v.net.HYPE {
		p.fact("Supply and holders", muted("Not indexed: HYPE is the EVM's own coin, whose balances are in no block. The index has those of"), v.tokenLink(network.WHYPEAddress[:]))
	}
	var err error
	if rules.HasContract(t) {
		tabs = slices.Insert(tabs, 0, tab{transferList, by(t.Link.ERC20, "token")})
		err = v.showLinked(&t)
	} else {
		err = v.showFlows(index, nil)
	}
	if err != nil {
		return err
	}
	return v.showTabs(tabs...)
}

// showLinked adds the side of a token that its ERC-20 has, and one of its two charts.
func (v *visit) showLinked(t *hypercore.Token) (err error) {
	if t.Link.Contract != t.Link.ERC20 {
		v.page.fact("Deposit wallet", v.fullAddress(t.Link.Contract[:])[0])
	}
	if err := v.showSupply(t.Link.ERC20); err != nil {
		return err
	}
	volume := v.request.URL.Query().Get("chart") == "transfers"
	if volume {
		err = v.showVolume(t.Name+" transfers", t.Link.ERC20, decode.ERC20)
	} else {
		err = v.showFlows(t.Index, nil)
	}
	v.page.Chart.Choices = []link{
		{"Bridge", v.chartHref(url.Values{"chart": {""}}), !volume}, {"Transfers", v.chartHref(url.Values{"chart": {"transfers"}}), volume},
	}
	return err
}

// withWraps adds WHYPE's wraps to some lists. Where the index lacks transfers, their list says so for both.
func (v *visit) withWraps(listings ...*listing) []*listing {
	if v.layout.Keeps(rows.TokenTransfers) {
		return append(listings, wrapList)
	}
	return listings
}

var wrapList = &listing{
	name: "wraps", title: "Wraps and unwraps", table: rows.TokenWraps,
	selects: `t.from_address, t.to_address, t.amount`,
	columns: []column{txColumn, timeColumn, {Title: "Direction"}, {Title: "Account"}, amountColumn},
	row: func(v *visit, at *place) ([]any, func() []cell) {
		var from, to []byte
		var n amount
		return []any{&from, &to, &n}, func() []cell {
			direction, account := span{Text: "HYPE → WHYPE", Class: "flow in"}, to
			if common.BytesToAddress(from) != (common.Address{}) {
				direction, account = span{Text: "WHYPE → HYPE", Class: "flow out"}, from
			}
			return []cell{{at.txLink()}, {when(at.time)}, {direction}, {v.address(account)}, {units(n.Int, hypeDecimals, whype)}}
		}
	},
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
