package explorer

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/term"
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
	if precompileNames[a] != "" {
		p.Kind = "Precompile"
		return v.show(readList, scope{anyOf: by(a, "address")})
	}
	tabs := []tab{
		{txList, by(a, "from_address", "to_address", "contract_address")}, {transferList, by(a, "from_address", "to_address")},
		{wrapList, by(a, "from_address", "to_address")}, {bridgeList, v.crossingsOf(a)}, {internalList, by(a, "from_address", "to_address")}, {actionList, by(a, "sender")}, {logList, by(a, "address")},
	}
	first, err := v.showActivity(tabs)
	if err != nil {
		return err
	}
	if err := v.showHYPE(a); err != nil {
		return err
	}
	if err := v.showLosses(a); err != nil {
		return err
	}
	if _, _, ready := v.historySources(a); ready {
		p.Steps = []link{{Text: "Download CSV", Href: historyHref(a)}}
	}
	if err := v.showHoldings(a); err != nil {
		return err
	}
	return v.showTabsFrom(first, tabs)
}

// showActivity says how many rows each tab has, and returns the first tab that has any.
func (v *visit) showActivity(tabs []tab) (first int, _ error) {
	var counts cell
	var unknown []string
	first = -1
	for i, t := range tabs {
		if v.unavailable(t.table, t.anyOf...) != "" {
			unknown = append(unknown, t.title)
			continue
		}
		n, err := v.countRows(t.table, t.anyOf)
		if err != nil {
			return 0, err
		}
		if n > 0 {
			counts = append(counts, span{Label: t.title, Text: countText(n), Href: v.here(t.name, nil)})
		}
		if first < 0 && n > 0 {
			first = i
		}
	}
	if first < 0 {
		counts, first = cell{muted("None in the index.")}, max(0, slices.IndexFunc(tabs, func(t tab) bool { return v.layout.Keeps(t.table) }))
	}
	if len(unknown) > 0 {
		counts = append(counts, span{Label: "Not counted", Text: strings.Join(unknown, ", "), Class: "muted"})
	}
	v.page.fact("Activity", counts...)
	return first, nil
}

// showHYPE gives an address's HYPE if there is a state, and says which of its transfers are missing.
func (v *visit) showHYPE(a common.Address) error {
	note, err := v.untraced(v.covered)
	v.page.fact("HYPE", muted("Blocks do not hold its balance. hlevm serve --state DIR shows it, and hlevm bridge balance asks a node."), muted(note))
	if v.site.state == nil || len(v.covered) == 0 {
		return err
	}
	position := len(v.page.Facts) - 1
	v.afterwards = func() error {
		ctx, cancel := context.WithTimeout(v.ctx, stateTimeout)
		defer cancel()
		wei, err := v.site.state.BalanceAt(ctx, v.head(), a)
		shown := cell{hype(amount{wei}), muted("on the EVM after block " + term.Count(v.head()) + ".")}
		if err != nil {
			shown = cell{muted("The balance is not shown: " + clip(err.Error()) + ".")}
		}
		v.page.Facts[position].Value = append(shown, muted(note))
		return nil
	}
	return err
}

// untraced says in which of some blocks the HYPE that contracts send is missing, or returns "".
func (v *visit) untraced(blocks indexer.Ranges) (string, error) {
	if !v.layout.Keeps(rows.InternalTransfers) {
		return "HYPE that contracts sent is missing: it shows only in traces, which hlevm index adds with --traces or --state.", nil
	}
	traced, err := sqlstore.Traced(v.ctx, v.q, block.ByProvider)
	if lacking := blocks.Subtract(traced); len(lacking) > 0 {
		return fmt.Sprintf("HYPE that contracts sent is missing in blocks %s, which have no traces.", lacking), err
	}
	return "", err
}

// showLosses lists an address's transfers that were lost or are in doubt, each with its cause.
func (v *visit) showLosses(a common.Address) error {
	if v.unavailable(rows.BridgeTransfers, v.astrayOf(a, decode.Lost)...) != "" {
		return nil
	}
	var totals cell
	for _, part := range []struct {
		tab
		tone, words string
	}{
		{tab{lostList, v.astrayOf(a, decode.Lost, decode.Failed)}, "bad", " lost"},
		{tab{unknownList, v.astrayOf(a, decode.Unknown)}, "warn", " in doubt"},
	} {
		n, err := v.countRows(part.table, part.anyOf)
		if err != nil {
			return err
		}
		if n == 0 {
			continue
		}
		total := badge(part.tone, countText(n)+part.words)
		total.Href = "#" + part.name
		totals = append(totals, total)
		if err := v.show(part.listing, scope{anyOf: part.anyOf, size: 5, aside: true}); err != nil {
			return err
		}
	}
	if v.page.Badges = append(v.page.Badges, totals...); totals == nil {
		totals = cell{plain("None that the index shows.")}
	}
	notes, err := v.ledgerNotes()
	v.page.fact("Bridge losses", append(totals, muted(strings.Join(append(notes, v.shortfall(rows.BridgeTransfers)), " ")))...)
	return err
}

// isToken reports whether a contract is linked, or is known to have logged a transfer.
func (v *visit) isToken(a common.Address) (found bool, err error) {
	if a == network.WHYPEAddress {
		return true, nil
	}
	if _, linked := v.tokens.TokenAt(a); linked || v.unavailable(transferList.table, match{column: "token"}) != "" {
		return linked, nil
	}
	err = v.q.QueryRowContext(v.ctx, `SELECT count(*) FROM (SELECT 1 FROM token_transfers WHERE token = $1 LIMIT 1) one`, a[:]).Scan(&found)
	return found, err
}
