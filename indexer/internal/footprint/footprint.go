// Package footprint estimates the memory of a block that is held in a queue.
package footprint

import (
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
)

// Of returns about how many bytes a block holds.
func Of(b *block.Block) int {
	size := 1024
	for i := range b.Txs {
		size += 768 + len(b.Txs[i].Data()) + 32*b.Txs[i].AccessList().StorageKeys()
	}
	for i := range b.SystemTxs {
		size += 256 + len(b.SystemTxs[i].Input)
	}
	for _, log := range decode.Logs(b) {
		size += 96 + 32*len(log.Topics) + len(log.Data)
	}
	for i := range b.PrecompileCalls {
		size += 128 + len(b.PrecompileCalls[i].Input) + len(b.PrecompileCalls[i].Output)
	}
	return size
}
