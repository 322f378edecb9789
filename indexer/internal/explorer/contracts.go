package explorer

import (
	"database/sql"
	"errors"
	"maps"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/network"
)

const (
	whype, whypeName = "WHYPE", "Wrapped HYPE"
	// maxSymbol is the most characters of a symbol that a list shows.
	maxSymbol = 16
)

// ownToken is a contract that is not linked to Core, as it describes itself.
type ownToken struct {
	address common.Address
	// standard is empty if the index has summed no transfer of it.
	standard     decode.Standard
	name, symbol sql.NullString
	decimals     sql.Null[int]
	// imitates names the token that its name or symbol could be taken for.
	imitates string
}

// short returns the symbol that lists may show, or "".
func (t *ownToken) short() string {
	if t.imitates != "" {
		return ""
	}
	symbol := []rune(strings.Join(strings.Fields(t.symbol.String), " "))
	if strings.EqualFold(string(symbol), rawUnits) { // whole tokens would pass for raw ones
		return ""
	}
	if len(symbol) > maxSymbol {
		symbol = append(symbol[:maxSymbol], '…')
	}
	return legible(string(symbol))
}

func (t *ownToken) isWHYPE() bool { return t.address == network.WHYPEAddress }

// ownToken reads what a contract says of itself. An error is kept in v.failed.
func (v *visit) ownToken(a common.Address) *ownToken {
	if t := v.contracts[a]; t != nil {
		return t
	}
	t := &ownToken{address: a}
	if v.contracts == nil {
		v.contracts = map[common.Address]*ownToken{}
	}
	if v.contracts[a] = t; v.layout.Keeps(rows.TokenMetadata) {
		err := v.q.QueryRowContext(v.ctx, `SELECT t.standard, m.name, m.symbol, m.decimals
			FROM token_totals t LEFT JOIN token_metadata m ON m.token = t.token WHERE t.token = $1`, a[:]).Scan(&t.standard, &t.name, &t.symbol, &t.decimals)
		if !errors.Is(err, sql.ErrNoRows) {
			v.fail(err)
		}
	}
	if t.isWHYPE() {
		t.standard, t.decimals = decode.ERC20, sql.Null[int]{V: hypeDecimals, Valid: true}
		t.name, t.symbol = sql.NullString{String: whypeName, Valid: true}, sql.NullString{String: whype, Valid: true}
	} else if t.name.Valid || t.symbol.Valid {
		t.imitates = v.linkedNames().imitated(t.symbol.String, t.name.String, t.short())
	}
	return t
}

// linkedNames returns the names of the linked tokens, with those that their contracts give.
func (v *visit) linkedNames() originals {
	if v.originals != nil {
		return v.originals
	}
	v.originals = maps.Clone(v.tokens.originals)
	type named struct {
		index        network.TokenIndex
		name, symbol string
	}
	list, err := sqlstore.Collect(v.ctx, v.q, func(r *sql.Rows, n *named) error { return r.Scan(&n.index, &n.name, &n.symbol) },
		`SELECT t.token_index, coalesce((SELECT name FROM token_metadata WHERE token = t.erc20), ''),
			coalesce((SELECT symbol FROM token_metadata WHERE token = t.erc20), '') FROM tokens t WHERE t.erc20 IS NOT NULL ORDER BY 1`)
	v.fail(err)
	for _, n := range list {
		v.originals.add(v.tokens.name(n.index), n.name, n.symbol)
	}
	return v.originals
}

func contractHref(a common.Address) string { return "/token/" + a.Hex() }

// tokenLink names a token. Only a linked one and WHYPE go by their name alone.
func (v *visit) tokenLink(contract []byte) span {
	a := common.BytesToAddress(contract)
	if t, ok := v.tokens.TokenAt(a); ok {
		return span{Text: t.Name, Href: tokenHref(t.Index), Title: a.Hex()}
	}
	s := shortHex(a.Hex(), contractHref(a))
	switch t := v.ownToken(a); {
	case t.isWHYPE():
		s.Text, s.Class = whype, ""
	case t.imitates != "":
		s.Unit, s.Class = "imitates "+t.imitates, "code own imitation"
	case t.short() != "":
		s.Text, s.Unit, s.Class = t.short(), s.Text, "own"
	case t.standard == "" && v.layout.Keeps(rows.TokenTotals): // it has no token's page
		s.Href = "/address/" + a.Hex()
	}
	return s
}
