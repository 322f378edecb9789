package explorer

import (
	"bytes"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/rules"
)

const holdingsPage = 10

// holding is an address's balance of one contract's token.
type holding struct {
	token   []byte
	nft     bool
	balance amount
	// negative is how many of the token's balances add up to less than zero.
	negative int64
}

func (v *visit) readHoldings(s *statement, rest string) ([]holding, error) {
	return sqlstore.Collect(v.ctx, v.q, func(r *sql.Rows, h *holding) error { return r.Scan(&h.token, &h.nft, &h.balance, &h.negative) },
		`SELECT t.token, t.token_id IS NOT NULL, CASE WHEN t.token_id IS NULL THEN t.balance
			ELSE coalesce((SELECT n.balance FROM nft_holders n WHERE n.token = t.token AND n.holder = t.holder), '0') END,
			coalesce((SELECT s.negative_balances FROM token_totals s WHERE s.token = t.token), 0)
		FROM token_balances t WHERE `+strings.Join(s.where, " AND ")+rest, s.args...)
}

// linkedHoldings returns an address's balances of Core's tokens.
func (v *visit) linkedHoldings(a common.Address) ([]holding, error) {
	var s statement
	var contracts []string
	s.equal("holder", a[:])
	for _, t := range v.tokens.list {
		if rules.HasContract(t) {
			contracts = append(contracts, s.param(t.Link.ERC20[:]))
		}
	}
	s.where = append(s.where, "t.token IN ("+strings.Join(contracts, ", ")+")", "t.id_key = "+s.param([]byte{}))
	return v.readHoldings(&s, " ORDER BY t.token")
}

// otherHoldings returns the balances of unlinked contracts that sort above after: more than a page if there are more.
// A collection has a row for each item, so each query starts past the last one's contract.
func (v *visit) otherHoldings(a common.Address, after []byte) (found []holding, _ error) {
	for len(found) <= holdingsPage {
		var s statement
		s.equal("holder", a[:])
		s.where = append(s.where, "t.token > "+s.param(after))
		some, err := v.readHoldings(&s, fmt.Sprintf(" ORDER BY t.token, t.id_key LIMIT %d", pageSize))
		if err != nil {
			return nil, err
		}
		for _, h := range some {
			linked := !h.nft && slices.ContainsFunc(v.tokens.list, func(t hypercore.Token) bool { return rules.HasContract(t) && bytes.Equal(t.Link.ERC20[:], h.token) })
			if !linked && !bytes.Equal(h.token, after) {
				found = append(found, h)
			}
			after = h.token
		}
		if len(some) < pageSize {
			break
		}
	}
	return found, nil
}

// showHoldings lists an address's balances. Core's tokens come first, so that no number of
// unasked-for tokens can push them off the page.
func (v *visit) showHoldings(a common.Address) error {
	if why := v.unavailable(rows.TokenBalances, match{column: "holder"}); why != "" {
		v.page.fact("Token balances", muted(why))
		return nil
	}
	s := section{Name: "balances", Title: "Token balances", Columns: []column{{Title: "Token"}, {"Balance", "right"}}}
	var found []holding
	var err error
	after := []byte{}
	if cursor := v.request.URL.Query().Get(s.Name); cursor == "" {
		found, err = v.linkedHoldings(a)
	} else if after, err = hexutil.Decode(cursor); err != nil {
		return errBrokenPosition
	} else {
		s.Links = []link{{Text: "← First", Href: v.aside(s.Name, "")}}
	}
	if err != nil {
		return err
	}
	others, err := v.otherHoldings(a, after)
	if err != nil {
		return err
	}
	if len(others) > holdingsPage {
		others = others[:holdingsPage]
		s.Links = append(s.Links, link{Text: "More →", Href: v.aside(s.Name, hexutil.Encode(others[holdingsPage-1].token))})
	}
	for _, h := range append(found, others...) {
		balance := units(h.balance.Int, 0, "items")
		if !h.nft {
			balance = v.scaleOf(common.BytesToAddress(h.token)).of(h.balance)
		}
		name := cell{v.tokenLink(h.token)}
		if h.balance.Sign() < 0 {
			name = append(name, badge("warn", "incomplete"), muted("More left than the index saw arrive."))
		} else if h.negative > 0 {
			name = append(name, badge("warn", "unreliable"), muted("Other balances of it add up to less than zero."))
		}
		s.Rows = append(s.Rows, []cell{name, {balance}})
	}
	if s.Notes, err = v.holdingNotes(); len(s.Rows)+len(s.Links) > 0 {
		s.Notes = slices.Insert(s.Notes, 0, "Each is the sum of the transfers that its token logged.")
		v.page.Sections = append(v.page.Sections, s)
	} else {
		v.page.fact("Token balances", plain("None in the index."), muted(strings.Join(s.Notes, " ")))
	}
	return err
}

// holdingNotes says why balances may be wrong or missing.
func (v *visit) holdingNotes() (notes []string, _ error) {
	reasons := []string{chosenByScan}
	if !v.scanned { // Counted would read every range that the scan skipped
		counted, err := v.db.Counted(v.ctx, v.q)
		if err != nil {
			return nil, err
		}
		reasons = counted.LacksForAny()
	}
	if len(reasons) > 0 {
		notes = append(notes, "A balance may be only the change over what is indexed: "+strings.Join(reasons, "; ")+".")
	}
	if len(v.layout.Filter.Addresses) > 0 {
		notes = append(notes, "Tokens that the index's --address filter leaves out are missing.")
	}
	return notes, nil
}
