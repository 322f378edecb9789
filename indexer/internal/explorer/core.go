package explorer

import (
	"fmt"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/abistruct"
	"github.com/hlevm/hlevm/precompiles"
)

var actionList = &listing{
	name: "actions", title: "CoreWriter actions", table: rows.CoreWriterActions,
	selects: `t.sender, t.raw`,
	columns: []column{txColumn, timeColumn, {Title: "Sender"}, {Title: "Action"}, {"Fields", "wide"}},
	note:    "The EVM shows that an action was sent, not whether Core carried it out.",
	row: func(v *visit, at *place) ([]any, func() []cell) {
		var sender, raw []byte
		return []any{&sender, &raw}, func() []cell {
			action := precompiles.DecodeAction(raw)
			v.readMarket(action)
			name, fields := v.action(action)
			return []cell{{at.txLink()}, {when(at.time)}, {v.address(sender)}, {name}, fields}
		}
	},
}

// assetOf returns the market that an action names in its first field.
func assetOf(action precompiles.Action) (hypercore.AssetID, bool) {
	switch a := action.(type) {
	case precompiles.LimitOrder:
		return a.Asset, true
	case precompiles.CancelByOID:
		return a.Asset, true
	case precompiles.CancelByCloid:
		return a.Asset, true
	}
	return 0, false
}

// readMarket adds the name of an action's market to v.markets. An error is kept in v.failed.
func (v *visit) readMarket(action precompiles.Action) {
	asset, ok := assetOf(action)
	if _, read := v.markets[asset]; read || !ok || v.db.Version < rows.CoreMarkets.Since {
		return
	}
	var name string
	v.fail(v.q.QueryRowContext(v.ctx, `SELECT coalesce((SELECT name FROM core_markets WHERE asset = $1), '')`, int64(asset)).Scan(&name))
	if v.markets == nil {
		v.markets = map[hypercore.AssetID]string{}
	}
	v.markets[asset] = name
}

// action shows an action's name, and its fields in whole units. It does not read the index.
func (v *visit) action(action precompiles.Action) (name span, fields cell) {
	info := action.Info()
	name = span{Text: info.Name, Title: info.Summary, Class: "badge info"}
	if _, invalid := action.(precompiles.InvalidAction); !invalid {
		fields = v.fields(v.tokens.names.Action(action))
		if asset, ok := assetOf(action); ok {
			fields[0].Title = "The index has no name for this market. If Core has one, hlevm refresh fetches it."
			if market := v.markets[asset]; market != "" {
				fields[0].Text, fields[0].Title = clip(market), fmt.Sprint("asset ", uint32(asset))
			}
		}
		return name, fields
	}
	raw := precompiles.EncodeAction(action)
	name.Class = "badge bad"
	return name, append(cell{plain(clip(info.Summary))}, briefHex(raw, len(raw))...)
}

func (v *visit) fields(node abistruct.Node) (c cell) {
	for _, item := range node.Items {
		text := item.Text
		if item.Kind != abistruct.String {
			text = item.String()
		}
		value := plain(clip(text))
		if item.Kind != abistruct.String && strings.Contains(text, "0x") {
			value = code(value.Text)
		}
		if item.Kind != abistruct.String && len(text) == 2+2*common.AddressLength && common.IsHexAddress(text) {
			value = v.address(common.FromHex(text))
		}
		value.Label = item.Name
		c = append(c, value)
	}
	return c
}

var readList = &listing{
	name: "reads", title: "Precompile reads", table: rows.PrecompileReads,
	selects: `t.address, t.input, t.outcome, t.output`,
	columns: []column{blockColumn, {Title: "Precompile"}, {"Call and result", "wide"}},
	note:    "Numbers are in raw units, as the precompile gave them. A block does not record which transaction made a read.",
	row: func(v *visit, at *place) ([]any, func() []cell) {
		var address, input, output []byte
		var outcome block.Outcome
		return []any{&address, &input, &outcome, &output}, func() []cell {
			body := readCell(common.BytesToAddress(address), input, output, outcome)
			return []cell{{blockLink(at.block)}, {v.address(address)}, body}
		}
	},
}

func readCell(precompile common.Address, input, output []byte, outcome block.Outcome) cell {
	call, err := precompiles.DecodeCall(precompile, input, output)
	body := cell{code(clip(call.String()))}
	if err != nil {
		body = append(cell{muted(clip(err.Error()))}, briefHex(input, len(input))...)
	}
	if outcome != block.OutcomeOK {
		body = append(body, badge("bad", strings.ReplaceAll(string(outcome), "_", " ")))
	}
	return body
}

var precompileNames = func() map[common.Address]string {
	names := map[common.Address]string{}
	for _, q := range precompiles.Queries() {
		names[q.Info().Address] = q.Info().Name
	}
	return names
}()

func (v *visit) actions() error {
	v.page.Title, v.page.Lead = "CoreWriter", "What contracts and accounts on the EVM have asked Core to do."
	return v.showTabs(tab{listing: actionList}, tab{listing: readList})
}
