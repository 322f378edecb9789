package explorer

import (
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func (v *visit) home() error {
	if len(v.covered) == 0 {
		v.page.Title, v.page.Problem = "Nothing here yet", "Blocks appear as soon as hlevm index has stored them."
		return nil
	}
	counts, systemTxs, err := sqlstore.Counts(v.ctx, v.q)
	if err != nil {
		return err
	}
	newest, err := sqlstore.Newest(v.ctx, v.q)
	if err != nil {
		return err
	}
	latest, time := int64(newest.Number), newest.Time
	total := func(t *rows.Table, label, detail, href string) stat {
		if !v.layout.Keeps(t) {
			return stat{label, "–", "not indexed", "/coverage"}
		}
		return stat{label, term.Count(counts[t.Name]), detail, href}
	}
	head := stat{"Latest indexed block", term.Count(latest), fullTime(time), blockLink(latest).Href}
	if time == 0 {
		head = stat{head.Label, "–", "none was fetched", "/coverage"}
	}
	v.page.Stats = []stat{
		head,
		total(rows.Transactions, "Transactions", term.Count(systemTxs)+" of them from Core", "/txs"),
		total(rows.BridgeTransfers, "Bridge transfers", "to and from Core", "/bridge"),
		total(rows.CoreWriterActions, "CoreWriter actions", "sent from the EVM", "/actions"),
	}
	if err := v.showBusyChart(); err != nil {
		return err
	}
	for _, part := range []struct {
		*listing
		in   scope
		href string
	}{{lostList, scope{anyOf: lostOrFailed, size: 3}, "/lost"}, {txList, scope{size: 8}, "/txs"}, {blockList, scope{size: 6}, "/blocks"}} {
		s, err := v.list(part.listing, part.in)
		if err != nil {
			return err
		}
		s.Links = []link{{Text: "See all →", Href: part.href}}
		v.page.Sections = append(v.page.Sections, s)
	}
	return nil
}
