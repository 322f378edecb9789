package explorer

import (
	"bytes"
	"database/sql"
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// bridgeRow holds the columns of bridge_transfers that pages show.
type bridgeRow struct {
	direction                        decode.Direction
	kind                             decode.Kind
	outcome                          decode.Outcome
	execution                        decode.Execution
	proof                            decode.Proof
	reason                           string
	token                            sql.Null[network.TokenIndex]
	account, contract, systemAddress []byte
	payer, coreHash                  []byte
	amount, core, dust, arrived      amount
	// input is that of a payout with data, and action is what the deposit wallet asked of
	// Core for a deposit. Each is nil if the index does not keep it.
	input, action []byte
}

func (t *bridgeRow) targets() []any {
	return []any{
		&t.direction, &t.kind, &t.outcome, &t.execution, &t.reason, &t.token, &t.account, &t.contract, &t.systemAddress,
		&t.amount, &t.core, &t.dust, &t.proof, &t.payer, &t.coreHash, &t.arrived, &t.input, &t.action,
	}
}

func (v *visit) bridgeSelects() string {
	proven, input, action := `'', NULL, NULL, NULL`, `NULL`, `NULL`
	if v.db.Version >= 3 {
		proven = `coalesce(t.proof, ''), t.payer, t.core_hash, t.arrived`
	}
	if v.layout.Keeps(rows.Transactions) {
		input = `CASE WHEN t.kind = 'with_data' THEN (SELECT x.input FROM transactions x
			WHERE x.block_number = t.block_number AND x.is_system = t.is_system AND x.tx_index = t.tx_index) END`
	}
	if v.layout.Keeps(rows.CoreWriterActions) { // the wallet's first action after this deposit and before the next
		action = `CASE WHEN t.kind = 'deposit' THEN (SELECT a.raw FROM corewriter_actions a
			WHERE a.block_number = t.block_number AND a.is_system = t.is_system AND a.tx_index = t.tx_index AND a.sender = t.contract AND a.log_index > t.log_index
			AND NOT EXISTS (SELECT 1 FROM bridge_transfers n WHERE n.block_number = t.block_number AND n.transfer_index > t.transfer_index
				AND n.is_system = t.is_system AND n.kind = t.kind AND n.log_index < a.log_index)
			ORDER BY a.log_index LIMIT 1) END`
	}
	return `t.direction, t.kind, t.outcome, t.execution, coalesce(t.reason, ''), t.token_index, t.account, t.contract, t.system_address,
		t.evm_amount, t.core_amount, t.dust, ` + proven + `, ` + input + `, ` + action
}

// forward returns the action by which the deposit wallet sent a deposit on to a perp dex.
func (t *bridgeRow) forward() (precompiles.SendAsset, bool) {
	send, ok := precompiles.DecodeAction(t.action).(precompiles.SendAsset)
	return send, ok && bytes.Equal(send.Destination[:], t.account)
}

func (v *visit) viaCCTP(t *bridgeRow) bool {
	return t.kind == decode.KindWithData && bytes.Equal(t.contract, v.net.USDCWallet[:])
}

// debited returns the token of a payout whose core_amount is the debit in Core's ledger.
func (v *visit) debited(t *bridgeRow) (hypercore.Token, bool) {
	token, known := v.tokens.Token(t.token.V)
	return token, known && t.token.Valid && t.direction == decode.ToEVM && t.coreHash != nil && t.core.Int != nil
}

// route says where a transfer went, and whom it was for.
type route struct {
	origin, destination string
	// payer and recipient are nil where the index cannot tell. foreign replaces recipient on another chain.
	payer, recipient []byte
	foreign          string
}

func (v *visit) routeOf(t *bridgeRow) route {
	r := route{origin: "Core", destination: "EVM", payer: t.account, recipient: t.account}
	if t.direction == decode.ToCore {
		r.origin, r.destination = r.destination, r.origin
	}
	data, hasData := rules.ReadData(t.input)
	forward, forwarded := t.forward()
	switch {
	case t.kind == decode.KindDeposit:
		switch r.payer = t.payer; {
		case forwarded && forward.DestinationDex == 0:
			r.destination = "Core perps"
		case forwarded && forward.DestinationDex != precompiles.SpotDex:
			r.destination = fmt.Sprintf("Core perp dex %d", forward.DestinationDex)
		case forwarded, v.layout.Keeps(rows.CoreWriterActions) && !v.layout.IsNarrow():
			r.destination = "Core spot"
		}
	case v.viaCCTP(t) && hasData:
		r.recipient = nil
		r.destination, r.foreign = data.Abroad()
	case v.viaCCTP(t):
		r.destination, r.recipient = "another chain", nil
	case t.kind == decode.KindWithData:
		r.recipient = t.contract
	}
	return r
}

func (v *visit) parties(r route) cell {
	if r.foreign == "" && bytes.Equal(r.payer, r.recipient) {
		return cell{v.address(r.payer)}
	}
	from, to := v.address(r.payer), v.address(r.recipient)
	if r.foreign != "" {
		to = shortHex(r.foreign, "")
	}
	from.Label, to.Label = "from", "to"
	return cell{from, to}
}

// moved shows what the payer gave up.
func (v *visit) moved(t *bridgeRow) cell {
	if token, known := v.debited(t); known {
		return cell{units(t.core.Int, token.WeiDecimals, token.Name)}
	}
	if t.execution == rows.Absent && t.kind == decode.KindOther { // not even the list of tokens has it
		return cell{{Text: "on Core only", Href: coreHref(t.coreHash)}}
	}
	c := cell{v.tokenUnits(t.amount, t.contract)}
	if c[0].Unit == rawUnits {
		c = append(c, muted("of"), v.tokenLink(t.contract))
	} else if a := common.BytesToAddress(t.contract); t.contract != nil {
		if _, linked := v.tokens.TokenAt(a); !linked && v.ownToken(a).imitates != "" {
			c = append(c, badge("bad", "imitates "+v.ownToken(a).imitates))
		}
	}
	return c
}

func newBridgeList(name, title, lastTitle string) *listing {
	return &listing{
		name: name, title: title, table: rows.BridgeTransfers, selectsIn: (*visit).bridgeSelects,
		columns: []column{txColumn, timeColumn, {Title: "Direction"}, {"Account", "parties"}, amountColumn, {lastTitle, "wide"}},
		row: func(v *visit, at *place) ([]any, func() []cell) {
			var t bridgeRow
			return t.targets(), func() []cell {
				r, tx := v.routeOf(&t), at.txLink()
				direction := span{Text: r.origin + " → " + r.destination, Class: "flow in"}
				if t.direction == decode.ToCore {
					direction.Class = "flow out"
				}
				if t.execution == rows.Absent {
					tx = span{Text: "only on Core", Href: coreHref(t.coreHash), Class: "nowrap", Title: "No transaction on the EVM paid it"}
				}
				return []cell{{tx}, {when(at.time)}, {direction}, v.parties(r), v.moved(&t), v.outcome(&t, at)}
			}
		},
	}
}

var (
	bridgeList  = newBridgeList("bridge", "Bridge transfers", "Outcome")
	lostList    = newBridgeList("lost", "Lost and failed transfers", "What happened")
	unknownList = newBridgeList("unknown", "Outcome unknown", "Why")

	lostOrFailed = []match{{column: "outcome", value: string(decode.Lost)}, {column: "outcome", value: string(decode.Failed)}}
)

// crossingsOf matches the transfers that an address paid or was to receive.
func (v *visit) crossingsOf(a common.Address) []match {
	if v.db.Version < 3 {
		return by(a, "account")
	}
	return append(by(a, "account"), match{"payer", a[:], sqlstore.ForOthers})
}

// astrayOf matches those of them that have one of some outcomes, for a reason other than a missing receipt.
func (v *visit) astrayOf(a common.Address, outcomes ...decode.Outcome) (matches []match) {
	for _, m := range v.crossingsOf(a) {
		if m.and != "" {
			m.and += " AND "
		}
		for _, outcome := range outcomes {
			matches = append(matches, match{m.column, m.value, fmt.Sprintf("%s%s AND outcome = '%s'", m.and, sqlstore.Astray, outcome)})
		}
	}
	return matches
}

func (v *visit) bridge() error {
	v.page.Title, v.page.Lead = "Bridge", "Transfers between HyperCore and the EVM."
	if err := v.showBusyChart(); err != nil {
		return err
	}
	s, err := v.list(bridgeList, scope{})
	if err != nil {
		return err
	}
	notes, err := v.ledgerNotes()
	s.Notes = append(s.Notes, notes...)
	v.page.Sections = append(v.page.Sections, s)
	return err
}

func (v *visit) lost() error {
	v.page.Title = "Lost transfers"
	v.page.Lead = "The sender paid, and the tokens did not arrive, or not all of them. Transfers are judged by the links that Core has today."
	if v.tokens.stored == 0 {
		v.page.Alerts = append(v.page.Alerts, noTokens+" Until then, some lost transfers are listed as unknown.")
	}
	notes, err := v.ledgerNotes()
	if err != nil {
		return err
	}
	v.page.Alerts = append(v.page.Alerts, notes...)
	return v.showTabs(tab{lostList, lostOrFailed}, tab{unknownList, []match{{column: "outcome", value: string(decode.Unknown)}}})
}
