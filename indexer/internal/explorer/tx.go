package explorer

import (
	"database/sql"
	"errors"
	"fmt"
	"math/big"
	"net/http"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/term"
)

const maxInput = 16 << 10

func (v *visit) txs() error {
	v.page.Title = "Transactions"
	return v.showTabs(tab{listing: txList}, tab{listing: transferList})
}

func parseHash(text string) ([]byte, bool) {
	hash, err := hexutil.Decode("0x" + strings.TrimPrefix(strings.ToLower(text), "0x"))
	return hash, err == nil && len(hash) == common.HashLength
}

var errBackfilling = &refusal{http.StatusServiceUnavailable, "Search by hash is not ready", backfilling + " Blocks can be opened by number now."}

// findTxs returns the transactions whose hash or explorer hash is the given one. There
// can be several, because a system transaction's hash does not depend on its block.
func (v *visit) findTxs(hash []byte) (found []place, err error) {
	t := v.layout.HashTable()
	for _, column := range []string{"hash", "explorer_hash"} {
		if t.Position(column) < 0 || len(found) > 0 {
			break
		}
		if !v.lookups.Has(t, column) {
			return nil, errBackfilling
		}
		found, err = sqlstore.Collect(v.ctx, v.q, func(r *sql.Rows, at *place) error { return r.Scan(&at.block, &at.system, &at.tx) },
			fmt.Sprintf(`SELECT block_number, is_system, tx_index FROM %s WHERE %s = $1 ORDER BY block_number LIMIT %d`, t.Name, column, pageSize), hash)
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

func (v *visit) txByHash() error {
	hash, ok := parseHash(v.request.PathValue("hash"))
	if !ok {
		return badRequest("A transaction's hash is 0x and 64 hex digits.")
	}
	found, err := v.findTxs(hash)
	if err != nil {
		return err
	}
	if len(found) == 0 {
		return v.searchCore(hash, "transaction")
	}
	b, err := v.readBlock(found[0].block)
	if err != nil {
		return err
	}
	if len(found) > 1 {
		v.page.Alerts = append(v.page.Alerts, "Several system transactions have this hash. This is the first.")
		var others cell
		for _, at := range found[1:] {
			others = append(others, span{Text: "in block " + term.Count(at.block), Href: at.txHref()})
		}
		v.page.fact("Others", others...)
	}
	return v.showTx(b, found[0])
}

func (v *visit) txByPlace() error {
	b, err := v.pathBlock()
	if err != nil {
		return err
	}
	kind := v.request.PathValue("kind")
	index, ok := parseNumber(v.request.PathValue("index"))
	at := place{block: b.number, system: kind == "system", tx: index}
	if !ok || !at.system && kind != "tx" || at.system && index >= b.systemTxs || !at.system && index >= b.txs {
		return notFound("The index knows of no such transaction in block %s.", term.Count(b.number))
	}
	return v.showTx(b, at)
}

const atPlace = ` WHERE block_number = $1 AND is_system = $2 AND tx_index = $3`

func (v *visit) showTx(b storedBlock, at place) error {
	p := &v.page
	p.Menu = menu("tx")
	if p.Title = "Transaction"; at.system {
		p.Title = "System transaction"
	}
	err := v.q.QueryRowContext(v.ctx, `SELECT hash FROM `+v.layout.HashTable().Name+atPlace, at.block, bit(at.system), at.tx).Scan(&at.hash)
	if errors.Is(err, sql.ErrNoRows) {
		return notFound("This transaction is not indexed: the filter (%s) keeps nothing of it.", v.layout.Describe())
	} else if err != nil {
		return err
	}
	p.fact("Hash", fullHex(at.hash))
	where := cell{blockLink(at.block), muted(fmt.Sprintf("· position %d · %s", at.tx, fullTime(b.time)))}
	if why := v.absent(rows.Transactions); why != "" {
		p.fact("Block", where...)
		p.fact("Sender, status and input", muted(why))
	} else if err := v.txFacts(at, b.systemData, where); err != nil {
		return err
	}
	if err := v.warnOfLoss(at); err != nil {
		return err
	}
	in := scope{block: &at.block, tx: &at}
	if err := v.showAny(in, v.withWraps(bridgeList, actionList, transferList)...); err != nil {
		return err
	}
	if !slices.Contains(p.Badges, rejected) { // or else it never ran
		if err := v.showTrace(at); err != nil {
			return err
		}
		v.offerCalls(at)
	}
	return v.showAny(in, logList)
}

// warnOfLoss adds a badge if a crossing of the transaction lost funds or is in doubt. Otherwise its
// page would say only that it succeeded.
func (v *visit) warnOfLoss(at place) error {
	if !v.layout.Keeps(rows.BridgeTransfers) {
		return nil
	}
	var losses, doubts int
	err := v.q.QueryRowContext(v.ctx, `SELECT count(CASE WHEN outcome IN ('lost', 'failed') THEN 1 END),
		count(CASE WHEN outcome = 'unknown' AND `+sqlstore.Astray+` THEN 1 END) FROM bridge_transfers`+atPlace,
		at.block, bit(at.system), at.tx).Scan(&losses, &doubts)
	if losses > 0 {
		v.page.Badges = append(v.page.Badges, badge("bad", plural(losses, "bridge transfer")+" lost funds"))
	}
	if doubts > 0 {
		v.page.Badges = append(v.page.Badges, badge("warn", plural(doubts, "bridge transfer")+" in doubt"))
	}
	return err
}

func (v *visit) txFacts(at place, systemData string, where cell) error {
	t := txRow{systemData: systemData}
	var explorerHash []byte
	var kind, nonce int64
	var size int
	var gasUsed sql.Null[int64]
	var price amount
	err := v.q.QueryRowContext(v.ctx, fmt.Sprintf(`SELECT explorer_hash, type, from_address, to_address, contract_address, nonce, value,
		gas, status, gas_used, effective_gas_price, substr(input, 1, %d), length(input) FROM transactions`, maxInput)+atPlace, at.block, bit(at.system), at.tx).
		Scan(&explorerHash, &kind, &t.from, &t.to, &t.created, &nonce, &t.value, &t.gas, &t.status, &gasUsed, &price, &t.input, &size)
	if err != nil {
		return err
	}
	p := &v.page
	p.Badges = cell{t.statusBadge()}
	if explorerHash != nil {
		p.fact("Explorer hash", fullHex(explorerHash), muted("as block explorers and nanoreth show it"))
	} else if at.system {
		p.fact("Explorer hash", muted("Not known: it depends on the sender, which needs the token's link."))
	}
	if t.status.Valid && !t.status.V {
		if err := v.showFailure(at, t.to); err != nil {
			return err
		}
	}
	p.fact("Block", where...)
	if at.system && t.movesTreasury(v.net) {
		p.fact("Kind", plain("Treasury move"), muted("The chain keeps a tenth of USDC's backing in the deposit wallet. No account on Core is debited or credited."))
	}
	p.fact("From", v.fullAddress(t.from)...)
	if t.to != nil {
		p.fact("To", v.fullAddress(t.to)...)
	} else if t.created != nil {
		p.fact("Created", v.fullAddress(t.created)...)
	}
	p.fact("Value", hype(t.value))
	if at.system {
		p.fact("Gas limit", count(t.gas), muted("a system transaction pays no fee"))
		if gasUsed.Valid {
			p.fact("Gas used", count(gasUsed.V))
		}
	} else {
		fee := new(big.Int).Mul(price.Int, big.NewInt(gasUsed.V))
		p.fact("Fee", hype(amount{fee}), muted("at"), gwei(price))
		p.fact("Gas used", count(gasUsed.V), muted("of "+term.Count(t.gas)))
	}
	p.fact("Nonce", plain(term.Count(uint64(nonce))), muted(fmt.Sprintf("· type %d", kind)))
	if size > 0 {
		v.showInput(&t, size)
	}
	return nil
}

// showInput adds a transaction's call, decoded if an ABI fits it.
func (v *visit) showInput(t *txRow, size int) {
	raw := clippedHex(t.input, size)
	if call := v.abis.Function(common.BytesToAddress(t.to), t.input, nil); call != nil && t.to != nil {
		v.page.fact("Call", append(v.decoded(call), folded("Input", raw...))...)
		return
	}
	shown := cell{v.call(t)}
	if t.to != nil && size >= 4 && size <= maxInput {
		shown = append(shown, muted("No ABI of the index fits this call. hlevm refresh --abi ADDRESS=FILE adds one."))
	}
	v.page.fact("Input", append(shown, raw...)...)
}
