package rows

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
)

// atTx describes a table whose rows belong to a transaction. If index is not empty, that
// column counts a transaction's rows from 0.
func atTx(name, index string, indexes []Index, columns ...Column) *Table {
	t := &Table{Name: name, Columns: slices.Clone(Transactions.Columns[:3]), Key: slices.Clone(Transactions.Key), Indexes: indexes, Since: 3}
	if index != "" {
		t.Columns, t.Key = append(t.Columns, required(index, Int)), append(t.Key, index)
	}
	t.Columns = append(t.Columns, columns...)
	return t
}

// The tables that come from a block's trace, which its other rows do not give. An index has
// them only once it has been asked for traces, so that elsewhere a query of one is an error.
var (
	// TracedBlocks has a row for each block whose rows are in the other tables.
	TracedBlocks = &Table{
		Name:    "traced_blocks",
		Columns: []Column{required("block_number", Int), required("basis", Text), optional("digest", Blob)},
		Key:     []string{"block_number"},
		Since:   3,
	}
	InternalTransfers = atTx("internal_transfers", "transfer_index", []Index{sparse("from_address"), sparse("to_address")},
		required("trace_address", Text), required("kind", Text), optional("from_address", Blob), optional("to_address", Blob), required("value", Amount))
	ContractCreations = atTx("contract_creations", "creation_index", []Index{{Column: "address"}, {Column: "creator"}, {Column: "code_hash"}},
		required("trace_address", Text), required("address", Blob), required("creator", Blob), required("code_hash", Blob), required("destroyed", Int))
	TransactionFailures = atTx("transaction_failures", "", nil,
		required("error", Text), optional("reason", Text), optional("data", Blob))
	PrecompileCallers = atTx("precompile_callers", "call_index", []Index{{Column: "caller"}},
		optional("read_index", Int), required("address", Blob), required("caller", Blob))

	// Traces lists them, TracedBlocks first.
	Traces = []*Table{TracedBlocks, InternalTransfers, ContractCreations, TransactionFailures, PrecompileCallers}
)

// IsTraceTable reports whether a name is that of one of Traces.
func IsTraceTable(name string) bool {
	return slices.ContainsFunc(Traces, func(t *Table) bool { return t.Name == plainName(name) })
}

// HasTraces reports whether the layout has TracedBlocks.
func (l Layout) HasTraces() bool { return len(l.Traces) > 0 }

// TraceTables returns those of Traces that the layout has.
func (l Layout) TraceTables() []*Table {
	return slices.DeleteFunc(slices.Clone(Traces), func(t *Table) bool { return !l.Keeps(t) })
}

// setTraces gives the layout the trace tables that a filter names, or all if it names none.
func (l *Layout) setTraces(options indexer.StoreOptions, hasBlocks bool) error {
	var named, all []string
	for _, t := range Traces {
		if all = append(all, t.Name); slices.ContainsFunc(options.Filter.Tables, func(name string) bool { return plainName(name) == t.Name }) {
			named = append(named, t.Name)
		}
	}
	switch {
	case len(named) == 0 && options.Traces && !l.HasTraces():
		l.Traces = all
	case len(named) == 0:
	case !options.Traces && !l.HasTraces():
		return fmt.Errorf("no block gives the rows of %s until it is run: add --state DIR, or --traces for a provider's", named[len(named)-1])
	default:
		named = slices.Compact(append(all[:1:1], named...))
		if hasBlocks && l.HasTraces() && !slices.Equal(named, l.Traces) {
			return fmt.Errorf("of the trace tables it keeps %s, and cannot go on with others: leave those out of --tables, or use another --db", strings.Join(l.Traces, ","))
		}
		l.Traces = named
	}
	return nil
}

// txRows numbers the rows that each transaction has in a list, whether or not they are kept.
type txRows struct {
	at    block.TxPlace
	count int
}

func (n *txRows) next(at block.TxPlace) int {
	if at != n.at {
		*n = txRows{at: at}
	}
	n.count++
	return n.count - 1
}

// traceRow begins a row, and keeps its transaction.
func (w *derivation) traceRow(out *Rows, at block.TxPlace) *Rows {
	w.keep(decode.Place{System: at.System, Tx: at.Tx})
	return out.Uint(w.block.Number()).Bool(at.System).Int(at.Tx)
}

func traceAddress(at []int) string {
	parts := make([]string, len(at))
	for i, n := range at {
		parts[i] = strconv.Itoa(n)
	}
	return strings.Join(parts, ".")
}

func (w *derivation) concernsAny(addresses ...*common.Address) bool {
	return slices.ContainsFunc(addresses, func(a *common.Address) bool { return a != nil && w.concerns(*a) })
}

// addTrace fills the trace tables, and returns the basis of their rows. A filter keeps a
// failure with its transaction, so this comes after all other rows but the transactions'.
func (w *derivation) addTrace() (block.Basis, error) {
	trace := w.block.Trace
	if trace == nil || w.rows(TracedBlocks) == nil {
		return 0, nil
	}
	if err := checkTrace(w.block); err != nil {
		return 0, err
	}
	var transfers, creations, reads txRows
	for _, t := range trace.Transfers {
		if out, i := w.rows(InternalTransfers), transfers.next(t.TxPlace); out != nil && w.concernsAny(t.From, t.To) {
			w.traceRow(out, t.TxPlace).Int(i).Text(traceAddress(t.At)).Text(Storable(t.Kind)).Address(t.From).Address(t.To).Amount(t.Value).End()
		}
	}
	for _, c := range trace.Creations {
		if out, i := w.rows(ContractCreations), creations.next(c.TxPlace); out != nil && w.concernsAny(&c.Address, &c.Creator) {
			w.traceRow(out, c.TxPlace).Int(i).Text(traceAddress(c.At)).Blob(c.Address[:]).Blob(c.Creator[:]).Blob(c.CodeHash[:]).Bool(c.Destroyed).End()
		}
	}
	for _, r := range trace.Reads {
		if out, i := w.rows(PrecompileCallers), reads.next(r.TxPlace); out != nil && w.concernsAny(&r.Address, &r.Caller) {
			if w.traceRow(out, r.TxPlace).Int(i); r.Record < 0 {
				out.Null()
			} else {
				out.Int(r.Record)
			}
			out.Blob(r.Address[:]).Blob(r.Caller[:]).End()
		}
	}
	for _, f := range trace.Failures {
		if out := w.rows(TransactionFailures); out != nil && w.keepsTx(f.TxPlace) {
			w.traceRow(out, f.TxPlace).Text(Storable(f.Error)).textOrNull(Storable(f.Reason)).blobOrNull(f.Data).End()
		}
	}
	w.rows(TracedBlocks).Uint(w.block.Number()).Text(trace.Basis.String()).blobOrNull(traceDigest(w.tables, w.out)).End()
	return trace.Basis, nil
}

// checkTrace refuses a trace that names a transaction which the block does not have.
func checkTrace(b *block.Block) error {
	lacks := func(at block.TxPlace) bool {
		return at.Tx < 0 || at.System && at.Tx >= len(b.SystemTxs) || !at.System && at.Tx >= len(b.Txs)
	}
	if t := b.Trace; t.Basis != block.ByProvider && t.Basis != block.ByReplay ||
		slices.ContainsFunc(t.Transfers, func(x block.InternalTransfer) bool { return lacks(x.TxPlace) }) ||
		slices.ContainsFunc(t.Creations, func(x block.Creation) bool { return lacks(x.TxPlace) }) ||
		slices.ContainsFunc(t.Failures, func(x block.Failure) bool { return lacks(x.TxPlace) }) ||
		slices.ContainsFunc(t.Reads, func(x block.PrecompileRead) bool { return lacks(x.TxPlace) }) {
		return errors.New("its trace has no basis, or names a transaction that it does not have")
	}
	return nil
}

// keepsTx reports whether the filter keeps a transaction that created nothing.
func (w *derivation) keepsTx(at block.TxPlace) bool {
	if at.System {
		tx := &w.block.SystemTxs[at.Tx]
		return w.kept[at.Tx] || w.concernsAny(&tx.To, tx.From)
	}
	tx := &w.block.Txs[at.Tx]
	return w.kept[len(w.block.SystemTxs)+at.Tx] || !w.narrow || w.concernsAny(tx.To()) || w.match.IsAccount(tx.From)
}

// readsOfKeptCallers returns the positions of the records that PrecompileCallers' rows lead to.
func (w *derivation) readsOfKeptCallers() map[int]bool {
	if !w.narrow || w.block.Trace == nil || w.rows(PrecompileCallers) == nil {
		return nil
	}
	positions := map[int]bool{}
	for _, r := range w.block.Trace.Reads {
		if w.concernsAny(&r.Address, &r.Caller) {
			positions[r.Record] = true
		}
	}
	return positions
}

// traceDigest is a checksum of a block's rows of the trace tables, or nil if it has none. Stored
// digests rest on the packed form of Rows.
func traceDigest(tables []*Table, rows []Rows) []byte {
	digest, some := sha256.New(), false
	for _, t := range Traces[1:] {
		if i := slices.Index(tables, t); i >= 0 && rows[i].Count > 0 {
			digest.Write(binary.BigEndian.AppendUint64([]byte(t.Name), uint64(len(rows[i].Data))))
			digest.Write(rows[i].Data)
			some = true
		}
	}
	if !some {
		return nil
	}
	return digest.Sum(nil)
}

// CheckTraces checks a block's stored rows of the trace tables, which begin with
// TracedBlocks, against their checksum and the basis that the coverage has for the block.
// That finds damage, and not forgery.
func CheckTraces(tables []*Table, stored []Rows, basis block.Basis) error {
	digest := traceDigest(tables, stored)
	for row := range stored[0].All(TracedBlocks) {
		switch c := (&cells{table: TracedBlocks, row: row}); {
		case string(c.bytes("basis")) != basis.String():
			return fmt.Errorf("traced_blocks.basis is %.20s, and the coverage says %s", c.get("basis"), basis)
		case !bytes.Equal(c.bytes("digest"), digest):
			return errors.New("its rows of the trace tables have changed since it was traced (traced_blocks.digest)")
		}
		return nil
	}
	if basis != 0 || digest != nil {
		return errors.New("it has traces, but no row in traced_blocks")
	}
	return nil
}
