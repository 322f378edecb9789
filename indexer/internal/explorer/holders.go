package explorer

import (
	"database/sql"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/term"
)

const holdersPage = 10

// tokenTotals is a row of token_totals.
type tokenTotals struct {
	standard                     decode.Standard
	transfers, holders, negative int64
	supply                       amount
}

// showSupply adds a contract's supply and holders, and says if the index lacks a part of its life.
func (v *visit) showSupply(token common.Address) error {
	p := &v.page
	if why := v.absent(rows.TokenTotals); why != "" {
		p.fact("Supply and holders", muted(why))
		return nil
	}
	t := tokenTotals{standard: decode.ERC20, supply: amount{new(big.Int)}}
	err := v.q.QueryRowContext(v.ctx, `SELECT standard, transfers, holders, negative_balances, supply FROM token_totals WHERE token = $1`, token[:]).
		Scan(&t.standard, &t.transfers, &t.holders, &t.negative, &t.supply)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return err
	}
	lacks, err := v.lacksOf(token)
	if err != nil {
		return err
	}
	var partial cell
	switch {
	case len(lacks) > 0:
		partial = cell{badge("warn", "partial")}
		p.Alerts = append(p.Alerts, "The index does not cover this token's whole life: "+strings.Join(lacks, "; ")+
			". So the supply and each balance may be only the change over what is indexed, and holders may be missing.")
	case t.negative > 0:
		partial = cell{badge("warn", "unreliable")}
		p.Alerts = append(p.Alerts, "Some balances add up to less than zero, so this token changes balances without logging a transfer, or had some before block 1.")
	case t.transfers == 0:
		p.fact("Supply and holders", muted("Not known: the contract has logged no transfer."))
		return nil
	}
	in := v.scaleFor(token, t.standard)
	p.fact("Supply", append(cell{in.of(t.supply), muted("· minted less burned")}, partial...)...)
	p.fact("Holders", append(cell{count(t.holders)}, partial...)...)
	transfers := cell{count(t.transfers)}
	if len(v.pruned) > 0 {
		transfers = append(transfers, muted("pruned ones included, as in the supply and the balances"))
	}
	p.fact("Transfers", append(transfers, partial...)...)
	return v.showHolders(token, t, in)
}

const chosenByScan = "a scan of logs chose the blocks, on its provider's word"

// lacksOf says why the index may lack some of a token's transfers.
func (v *visit) lacksOf(token common.Address) ([]string, error) {
	if v.scanned { // Counted would read every range that the scan skipped
		return []string{chosenByScan}, nil
	}
	counted, err := v.db.Counted(v.ctx, v.q)
	if err != nil {
		return nil, err
	}
	return counted.Lacks(v.ctx, v.q, token)
}

type holder struct {
	address []byte
	balance amount
}

var holderCursor = regexp.MustCompile(`^([1-9][0-9]{0,99})\.(0x[0-9a-f]{40})$`)

func (v *visit) showHolders(token common.Address, t tokenTotals, in scale) error {
	table, where := rows.NFTHolders, rows.IsPositive
	if t.standard == decode.ERC20 {
		table, where = rows.TokenBalances, "token_id IS NULL AND "+where
	}
	s := section{Name: "holders", Title: "Largest holders", Columns: []column{{Title: "Holder"}, {"Balance", "right"}, {"Share", "right"}}}
	defer func() { v.page.Sections = append(v.page.Sections, s) }()
	if s.Empty = v.unavailable(table, match{column: "balance"}); s.Empty != "" {
		return nil
	}
	// The rows after a position are those that agree with it in some terms of the order and are
	// lower in the next. Each such range is read by itself, since many holders may have one balance.
	terms := append(v.db.Dialect.Rank("balance"), "holder")
	ranges, args := []string{""}, [][]any{{token[:]}}
	if cursor := v.request.URL.Query().Get(s.Name); cursor != "" {
		at := holderCursor.FindStringSubmatch(cursor)
		if at == nil {
			return errBrokenPosition
		}
		s.Links, ranges, args = []link{{Text: "← Largest", Href: v.aside(s.Name, "")}}, nil, nil
		var equal string
		for i, value := range append(v.db.Dialect.Rank("$2"), "$3") {
			own := []any{token[:], at[1], common.FromHex(at[2])}
			if value != "$3" {
				own = own[:2]
			}
			ranges, args = append(ranges, fmt.Sprintf("%s AND %s < %s", equal, terms[i], value)), append(args, own)
			equal += fmt.Sprintf(" AND %s = %s", terms[i], value)
		}
	}
	var found []holder
	for i := len(ranges) - 1; i >= 0 && len(found) <= holdersPage; i-- {
		some, err := sqlstore.Collect(v.ctx, v.q, func(r *sql.Rows, h *holder) error { return r.Scan(&h.address, &h.balance) },
			fmt.Sprintf(`SELECT holder, balance FROM %s WHERE %s AND token = $1%s ORDER BY %s DESC LIMIT %d`,
				table.Name, where, ranges[i], strings.Join(terms[i:], " DESC, "), holdersPage+1), args[i]...)
		if err != nil {
			return err
		}
		found = append(found, some...)
	}
	if len(found) > holdersPage {
		found = found[:holdersPage]
		last := found[holdersPage-1]
		s.Links = append(s.Links, link{Text: "Smaller →", Href: v.aside(s.Name, last.balance.String()+"."+hexutil.Encode(last.address))})
	}
	for _, h := range found {
		s.Rows = append(s.Rows, []cell{{v.address(h.address)}, {in.of(h.balance)}, {shareOf(h.balance, t.supply)}})
	}
	if t.negative > 0 || t.supply.Sign() <= 0 {
		s.drop("Share")
		s.Notes = append(s.Notes, "Balances below zero, which are not listed: "+term.Count(t.negative)+".")
	}
	if len(found) == 0 {
		s.Empty, s.Notes = "No address has a balance above zero in the index.", nil
	}
	return nil
}

// shareOf shows a part of a whole, rounded down to a hundredth of a percent.
func shareOf(part, whole amount) span {
	if whole.Sign() <= 0 {
		return muted("unknown")
	}
	n := new(big.Int).Mul(part.Int, big.NewInt(fullScale))
	if n.Quo(n, whole.Int).Sign() == 0 {
		return muted("< 0.01%")
	}
	return plain(fmt.Sprintf("%d.%02d%%", n.Int64()/100, n.Int64()%100))
}
