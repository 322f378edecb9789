package rows

import (
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// Tokens is Core's list of tokens. Its rows belong to no block.
var Tokens = &Table{
	Name: "tokens",
	Columns: []Column{
		required("token_index", Int), required("name", Text), required("full_name", Text), required("core_id", Blob),
		required("wei_decimals", Int), required("sz_decimals", Int), required("system_address", Blob),
		optional("link", Text), optional("contract", Blob), optional("erc20", Blob), optional("evm_decimals", Int),
	},
	Key: []string{"token_index"},
}

// TokenRows returns the rows of Tokens.
func TokenRows(tokens []hypercore.Token) (r Rows) {
	for _, t := range tokens {
		r.Uint(uint64(t.Index)).Text(Storable(t.Name)).Text(Storable(t.FullName)).
			Blob(t.ID[:]).Int(t.WeiDecimals).Int(t.SzDecimals).Blob(t.SystemAddress[:])
		switch {
		case t.Link == nil:
			r.Null().Null().Null().Null()
		case t.Link.Kind == hypercore.LinkNative:
			r.Text(string(t.Link.Kind)).Null().Null().Int(t.EVMDecimals())
		default:
			r.Text(string(t.Link.Kind)).Blob(t.Link.Contract[:]).Blob(t.Link.ERC20[:]).Int(t.EVMDecimals())
		}
		r.End()
	}
	return r
}

// RebuildTokens reads rows of Tokens.
func RebuildTokens(r Rows) (tokens []hypercore.Token) {
	for row := range r.All(Tokens) {
		c := &cells{table: Tokens, row: row}
		t := hypercore.Token{
			Index: network.TokenIndex(c.uint("token_index")), Name: string(c.bytes("name")), FullName: string(c.bytes("full_name")),
			WeiDecimals: int(c.uint("wei_decimals")), SzDecimals: int(c.uint("sz_decimals")),
			SystemAddress: common.BytesToAddress(c.bytes("system_address")),
		}
		if copy(t.ID[:], c.bytes("core_id")); c.get("link").Kind != KindNull {
			t.Link = &hypercore.Link{
				Kind: hypercore.LinkKind(c.bytes("link")), Contract: common.BytesToAddress(c.bytes("contract")),
				ERC20: common.BytesToAddress(c.bytes("erc20")), ExtraDecimals: int(c.get("evm_decimals").Int) - t.WeiDecimals,
			}
		}
		tokens = append(tokens, t)
	}
	return tokens
}

// LacksLink reports whether a newer token list could change the record's rows.
func (r *Record) LacksLink() bool { return len(r.unlinked) > 0 }

// KnowsMoreThan reports whether the deriver has a link that a record was derived without.
func (d *Deriver) KnowsMoreThan(r *Record) bool {
	return slices.ContainsFunc(r.unlinked, func(contract common.Address) bool { return d.Tokens.Caller(contract) != nil })
}

// noteUnlinkedPayouts adds the contracts that pay out a token which the list does not link.
func (w *derivation) noteUnlinkedPayouts() {
	for i := range w.block.SystemTxs {
		if tx := &w.block.SystemTxs[i]; len(tx.Input) > 0 && tx.To != w.net.USDCToken && w.concerns(tx.To) && w.Tokens.Caller(tx.To) == nil {
			w.unlinked = append(w.unlinked, tx.To)
		}
	}
}
