package explorer

import (
	"cmp"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

const noTokens = "The index has no list of Core's tokens: run hlevm refresh to fetch it."

func parseAddress(text string) (common.Address, error) {
	a, err := network.ParseAddress(text)
	if err != nil {
		return a, badRequest("%s.", err)
	}
	return a, nil
}

func (v *visit) addressPage() error {
	a, err := parseAddress(v.request.PathValue("address"))
	if err != nil {
		return err
	}
	p := &v.page
	p.Title = cmp.Or(v.label(a), "Address")
	p.fact("Address", span{Text: a.Hex(), Class: "code whole"})
	if index, ok := v.net.SystemToken(a); ok && v.net.SystemAddress(index) == a {
		p.fact("Token", span{Text: v.tokens.name(index), Href: tokenHref(index)})
	} else if isToken, err := v.isToken(a); err != nil {
		return err
	} else if isToken {
		p.fact("Token", v.tokenLink(a[:]))
	}
	by := func(columns ...string) (matches []match) {
		for _, column := range columns {
			matches = append(matches, match{column, a[:]})
		}
		return matches
	}
	if precompileNames[a] != "" {
		p.Kind = "Precompile"
		return v.show(readList, scope{anyOf: by("address")})
	}
	return v.showTabs(
		tab{txList, by("from_address", "to_address", "contract_address")}, tab{transferList, by("from_address", "to_address")},
		tab{bridgeList, by("account")}, tab{actionList, by("sender")}, tab{logList, by("address")})
}

// isToken reports whether a contract is linked, or is known to have logged a transfer.
func (v *visit) isToken(a common.Address) (found bool, err error) {
	if _, linked := v.tokens.TokenAt(a); linked || v.unavailable(transferList.table, match{column: "token"}) != "" {
		return linked, nil
	}
	err = v.q.QueryRowContext(v.ctx, `SELECT count(*) FROM (SELECT 1 FROM token_transfers WHERE token = $1 LIMIT 1) one`, a[:]).Scan(&found)
	return found, err
}
