package replay

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/network"
)

// Mismatch is a block that, run again, does not give what the chain recorded. Either
// the chain's rules have changed, or the block's records or the state before it are wrong.
type Mismatch struct {
	Block uint64
	// Tx is the first transaction that differs. It is nil if only the header does.
	Tx         *TxRef
	Difference string
	// Unrecorded are that transaction's reads that had no record, and so failed. Real
	// blocks have some, but so does a transaction whose gas is off by one.
	Unrecorded []Read
	// Case runs the block again without the state. CasePath is where Apply wrote it.
	Case     *Case
	CasePath string

	onDevnet bool
}

func (m *Mismatch) Error() string {
	text := fmt.Sprintf("block %d does not replay: ", m.Block)
	if m.Tx != nil {
		text += m.Tx.String() + ": "
	}
	text += m.Difference
	if len(m.Unrecorded) > 0 {
		first := m.Unrecorded[0]
		text += fmt.Sprintf("; %d of its reads of Core have no record, first that of %#x with %d gas", len(m.Unrecorded), first.Address, first.GasLimit)
	}
	if m.onDevnet {
		text += "; on the devnet, a control that changes the EVM's state is in no block, and replay cannot follow it"
	}
	if m.CasePath != "" {
		text += "; the case is in " + m.CasePath
	}
	return text
}

// describe adds the unrecorded reads and the case.
func (m *Mismatch) describe(net network.Network, b *block.Block, result *Result, o *overlay) {
	for _, tx := range result.Txs {
		if m.Tx != nil && tx.TxRef == *m.Tx {
			m.Unrecorded = slices.DeleteFunc(tx.Reads, func(r Read) bool { return r.Position != machine.Unrecorded })
		}
	}
	m.Case = newCase(net, b, o, m.Error())
	m.onDevnet = net.IsDevnet()
}

// CasePath returns where a state's folder has the case of a block, if it has one.
func CasePath(dir string, number uint64) string {
	return filepath.Join(dir, casesFolder, fmt.Sprintf("%d.json", number))
}

// save writes the case in a state's folder.
func (m *Mismatch) save(dir string) error {
	path := CasePath(dir, m.Block)
	if err := m.Case.Write(path); err != nil {
		return fmt.Errorf("writing the case: %w", err)
	}
	m.CasePath = path
	return nil
}

// compareReceipts returns the first difference between our receipt and the chain's, or
// "". usedBefore is the cumulative gas before the transaction.
func compareReceipts(result machine.Result, got, want block.Receipt, usedBefore uint64) string {
	switch {
	case got.Success && !want.Success:
		return "it succeeds, and on the chain it failed"
	case !got.Success && want.Success:
		return fmt.Sprintf("it fails (%v), and on the chain it succeeded", result.Err)
	case got.CumulativeGasUsed != want.CumulativeGasUsed:
		return fmt.Sprintf("it uses %d gas, and on the chain it used %d", result.GasUsed, below(want.CumulativeGasUsed, usedBefore))
	case len(got.Logs) != len(want.Logs):
		return fmt.Sprintf("it has %d logs, and on the chain it had %d", len(got.Logs), len(want.Logs))
	}
	for i, ours := range got.Logs {
		switch theirs := want.Logs[i]; {
		case ours.Address != theirs.Address:
			return fmt.Sprintf("log %d is from %#x, and on the chain from %#x", i, ours.Address, theirs.Address)
		case !slices.Equal(ours.Topics, theirs.Topics):
			return fmt.Sprintf("log %d has the topics %v, and on the chain %v", i, ours.Topics, theirs.Topics)
		case len(ours.Data) != len(theirs.Data):
			return fmt.Sprintf("log %d has %d bytes of data, and on the chain %d", i, len(ours.Data), len(theirs.Data))
		case !bytes.Equal(ours.Data, theirs.Data):
			for at := 0; ; at += 32 {
				if end := min(at+32, len(ours.Data)); !bytes.Equal(ours.Data[at:end], theirs.Data[at:end]) {
					return fmt.Sprintf("log %d has %#x at byte %d of its data, and on the chain %#x", i, ours.Data[at:end], at, theirs.Data[at:end])
				}
			}
		}
	}
	return ""
}
