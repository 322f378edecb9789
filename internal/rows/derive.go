package rows

import (
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/links"
	"github.com/hlevm/hlevm/network"
)

// Record is one block's rows.
type Record struct {
	indexer.Link
	Detail    block.Detail
	SystemTxs int
	// Tables has the rows of each of the Deriver's tables.
	Tables []Rows
}

// Size implements indexer.Record.
func (r *Record) Size() int {
	size := 256
	for _, rows := range r.Tables {
		size += cap(rows.Data)
	}
	return size
}

// Place is where a log is.
type Place struct {
	Block   uint64
	System  bool
	Tx, Log int
}

// Deriver turns blocks into rows. It is safe for concurrent use.
type Deriver struct {
	net   network.Network
	links links.Links
}

// NewDeriver returns a Deriver that knows the given tokens.
func NewDeriver(net network.Network, tokens []hypercore.Token) *Deriver {
	return &Deriver{net: net, links: links.Builtin(net).With(tokens)}
}

// Tables returns the tables that a Record has rows for, blocks first.
func (*Deriver) Tables() []*Table { return Raw }

// Derive returns a verified block's rows. It fills in the block's senders.
func (d *Deriver) Derive(b *block.Block) (*Record, error) {
	if err := b.RecoverSenders(d.net.ChainID); err != nil {
		return nil, err
	}
	r := &Record{
		Link:   indexer.Link{Number: b.Number(), Hash: b.Hash, Parent: b.Header.ParentHash},
		Detail: b.Detail, SystemTxs: len(b.SystemTxs), Tables: make([]Rows, len(Raw)),
	}
	addBlock(&r.Tables[0], b)
	at := Place{Block: b.Number(), System: true}
	addLogs := func(receipt *block.Receipt) {
		for i := range receipt.Logs {
			addLog(&r.Tables[2], at, &receipt.Logs[i])
			at.Log++
		}
	}
	for at.Tx = range b.SystemTxs {
		tx := &b.SystemTxs[at.Tx]
		tx.From = d.links.Sender(tx)
		if addSystemTx(&r.Tables[1], b, at.Tx, d.net.ChainID); tx.Receipt != nil {
			addLogs(tx.Receipt)
		}
	}
	at = Place{Block: b.Number()}
	for at.Tx = range b.Txs {
		addTx(&r.Tables[1], b, at.Tx)
		addLogs(&b.Txs[at.Tx].Receipt)
	}
	for i := range b.PrecompileCalls {
		addPrecompileRead(&r.Tables[3], b, i)
	}
	return r, nil
}
