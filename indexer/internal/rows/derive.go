package rows

import (
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/scope"
	"github.com/hlevm/hlevm/network"
)

// Record is one block's rows.
type Record struct {
	indexer.Link
	Time      uint64
	Detail    block.Detail
	SystemTxs int
	// LacksPrecompiles is true for a Complete block whose source did not tell which
	// addresses were precompiles.
	LacksPrecompiles bool
	// Digest is the block's system_digest.
	Digest []byte
	// Basis is that of its rows of the trace tables, and zero if it was not traced.
	Basis block.Basis
	// Tables has the rows of each of the Deriver's tables.
	Tables []Rows

	// unlinked has the contracts of the block's transfers that the token list does not link.
	unlinked []common.Address
}

// Size implements indexer.Record.
func (r *Record) Size() int {
	size := 256 + 32*len(r.Tables)
	for _, rows := range r.Tables {
		size += cap(rows.Data)
	}
	return size
}

// Deriver turns blocks into rows. It is safe for concurrent use.
type Deriver struct {
	Layout Layout
	Tokens *decode.Tokens
	// Scope is nil if the layout has no project.
	Scope *scope.Scope

	net       network.Network
	tables    []*Table
	events    []*eventTable
	calls     []*callTable
	addresses map[common.Address]bool
	narrow    bool
	// These have the events that a log may be: by its first topic, and whatever that is.
	byTopic   map[common.Hash][]*eventTable
	anonymous []*eventTable
}

// NewDeriver returns a Deriver that knows the given tokens.
func NewDeriver(net network.Network, layout Layout, tokens []hypercore.Token) (*Deriver, error) {
	d := &Deriver{Layout: layout, Tokens: decode.NewTokens(net, tokens), net: net, addresses: map[common.Address]bool{}, byTopic: map[common.Hash][]*eventTable{}}
	for _, t := range slices.Concat(Raw, Decoded, []*Table{TokenWraps}, Traces) {
		if layout.Keeps(t) {
			d.tables = append(d.tables, t)
		} else if t == Transactions {
			d.tables = append(d.tables, TransactionHashes)
		}
	}
	if err := d.addABITables(); err != nil {
		return nil, err
	}
	d.narrow = layout.IsNarrow()
	for _, address := range layout.Filter.Addresses {
		d.addresses[address] = true
	}
	return d, nil
}

// Tables returns the tables that a Record has rows for: the kept ones of Raw and
// Decoded in that order, then TokenWraps, Traces, the events', the calls', UndecodedCalls and UndecodedLogs.
func (d *Deriver) Tables() []*Table { return d.tables }

// Prepare returns a verified block's rows. It fills in the senders that it needs.
func (d *Deriver) Prepare(b *block.Block) (*Record, error) {
	d.Tokens.FillSenders(b)
	return d.DeriveWith(b, nil)
}

// DeriveWith is Prepare for a project whose factories have some children, which may be nil.
// It takes the system transactions' senders as they are.
func (d *Deriver) DeriveWith(b *block.Block, known scope.Children) (*Record, error) {
	if !d.Layout.Keeps(PrecompileReads) {
		b.PrecompileCalls = nil
	}
	w := d.begin(b)
	w.match = d.Scope.At(known, b.Number())
	if err := w.findAccounts(); err != nil {
		return nil, err
	}
	addBlock(w.rows(Blocks), b)
	w.reserve()
	if logs := w.rows(Logs); logs != nil || len(d.events) > 0 {
		for at, log := range decode.Logs(b) {
			w.addLog(logs, at, log)
		}
	}
	called := w.readsOfKeptCallers()
	for i := range b.PrecompileCalls {
		if d.concerns(b.PrecompileCalls[i].Address) || called[i] {
			addPrecompileRead(w.rows(PrecompileReads), b, i)
		}
	}
	w.addWraps()
	if err := w.addDecoded(); err != nil {
		return nil, err
	}
	if err := w.addCalls(); err != nil {
		return nil, err
	}
	basis, err := w.addTrace()
	if err != nil {
		return nil, err
	}
	if err := w.addTxs(); err != nil {
		return nil, err
	}
	w.noteUnlinkedPayouts()
	return &Record{
		Link: indexer.Link{Number: b.Number(), Hash: b.Hash, Parent: b.Header.ParentHash}, unlinked: w.unlinked,
		Time: b.Header.Time, Detail: b.Detail, SystemTxs: len(b.SystemTxs), Digest: w.out[0].first(Blocks, "system_digest").Bytes, Basis: basis, Tables: w.out,
		LacksPrecompiles: b.Detail == block.Complete && b.Precompiles == nil,
	}, nil
}

// DeriveEvents returns rows with only some tables of --abi's events filled, from rows of Logs.
func (d *Deriver) DeriveEvents(logs Rows, tables []string) []Rows {
	w := &derivation{Deriver: d, out: make([]Rows, len(d.tables))}
	w.only = func(t *Table, _ int) bool { return slices.Contains(tables, t.Name) }
	for row := range logs.All(Logs) {
		number, at, log := rebuildLog(row)
		w.addEvents(number, at, &log)
	}
	return w.out
}

func (d *Deriver) concerns(address common.Address) bool {
	return !d.narrow || d.addresses[address]
}

// derivation is the work on one block.
type derivation struct {
	*Deriver
	block *block.Block
	out   []Rows
	match scope.Match
	// only, if set, chooses the tables of events and calls that are filled.
	only func(t *Table, contract int) bool
	// kept marks the system and then the user transactions that have a kept row.
	kept     []bool
	unlinked []common.Address
}

func (d *Deriver) begin(b *block.Block) *derivation {
	return &derivation{Deriver: d, block: b, out: make([]Rows, len(d.tables)), kept: make([]bool, len(b.SystemTxs)+len(b.Txs))}
}

// reserve allocates the largest tables at about their final size, so that they need not
// grow.
func (w *derivation) reserve() {
	if w.narrow {
		return
	}
	txBytes, logBytes := 400*len(w.block.SystemTxs), 0
	for i := range w.block.Txs {
		tx := &w.block.Txs[i]
		txBytes += 360 + len(tx.Data())
		for j := range tx.Receipt.Logs {
			logBytes += 72 + 37*len(tx.Receipt.Logs[j].Topics) + len(tx.Receipt.Logs[j].Data)
		}
	}
	if txs := w.rows(Transactions); txs != nil {
		txs.Data = make([]byte, 0, txBytes)
	}
	if hashes := w.rows(TransactionHashes); hashes != nil {
		hashes.Data = make([]byte, 0, 64*len(w.kept))
	}
	if logs := w.rows(Logs); logs != nil {
		logs.Data = make([]byte, 0, logBytes+256*len(w.block.SystemTxs))
	}
}

// rows returns a table's rows, or nil if it is not kept.
func (w *derivation) rows(t *Table) *Rows {
	if i := slices.Index(w.tables, t); i >= 0 {
		return &w.out[i]
	}
	return nil
}

func (w *derivation) keep(at decode.Place) {
	if !at.System {
		at.Tx += len(w.block.SystemTxs)
	}
	w.kept[at.Tx] = true
}

func (w *derivation) addLog(logs *Rows, at decode.Place, log *block.Log) {
	if !w.keepsLog(at, log) {
		return
	}
	if logs != nil {
		logs.log(w.block.Number(), at, log).End()
	}
	if w.addEvents(w.block.Number(), at, log) || logs != nil {
		w.keep(at)
	}
}

func (w *derivation) addEvents(number uint64, at decode.Place, log *block.Log) (added bool) {
	var named []*eventTable
	if len(log.Topics) > 0 {
		named = w.byTopic[log.Topics[0]]
	}
	for _, candidates := range [][]*eventTable{named, w.anonymous} {
		for _, e := range candidates {
			if w.takes(e.table, e.contract, log.Address) {
				added = e.add(&w.out[e.position], &w.out[len(w.out)-1], number, at, log) || added
			}
		}
	}
	return added
}

func (w *derivation) addDecoded() error {
	number := w.block.Number()
	if out := w.rows(TokenTransfers); out != nil {
		w.addTransfers(out)
	}
	if out := w.rows(CoreWriterActions); out != nil {
		for _, a := range decode.Actions(w.block) {
			if w.concerns(a.Sender) || w.concerns(network.CoreWriterAddress) {
				addAction(out, number, a)
				w.keep(a.Place)
			}
		}
	}
	out := w.rows(BridgeTransfers)
	if out == nil {
		return nil
	}
	transfers, err := decode.BridgeTransfers(w.net, w.block)
	for i, t := range transfers {
		if w.keepsCrossing(&t) {
			verdict := w.Tokens.Judge(t)
			Crossing{Number: number, Index: i, BridgeTransfer: t, Verdict: verdict}.AddTo(out)
			w.keep(t.Place)
			if verdict.Token == nil && t.Direction == decode.ToCore {
				w.unlinked = append(w.unlinked, *t.Contract)
			}
		}
	}
	return err
}

// addTxs comes last, since a filter keeps the transactions that have other rows.
// Recovering a sender costs more than all else, so only a kept row gets one.
func (w *derivation) addTxs() error {
	b, whole, hashes := w.block, w.rows(Transactions), w.rows(TransactionHashes)
	gasUsed := b.SystemGasUsed()
	for i := range b.SystemTxs {
		switch tx := &b.SystemTxs[i]; {
		case whole != nil && (w.kept[i] || w.concerns(tx.To) || tx.From != nil && w.concerns(*tx.From)):
			addSystemTx(whole, b, i, gasUsed[i], w.net.ChainID)
		case whole == nil && w.kept[i]:
			hashes.txPlace(b, true, i, tx.Hash(w.net.ChainID)).End()
		}
	}
	for i, kept := range w.kept[len(b.SystemTxs):] {
		tx := &b.Txs[i]
		if whole == nil {
			if kept {
				hashes.txPlace(b, false, i, tx.Hash()).End()
			}
			continue
		}
		to := tx.To()
		if kept = kept || !w.narrow || to != nil && w.concerns(*to) || w.match.IsAccount(tx.From); kept || to == nil {
			if err := tx.RecoverSender(w.net.ChainID); err != nil {
				return err
			}
		}
		if kept || tx.Created() != nil && w.concerns(*tx.Created()) {
			addTx(whole, b, i)
		}
	}
	return nil
}
