package rows

import (
	"iter"
	"sync"

	"github.com/hlevm/hlevm/indexer/decode"
)

// transfersRoom holds the rows of about 1,500 transfers, which few blocks exceed.
type transfersRoom [256 << 10]byte

var transfersRooms = sync.Pool{New: func() any { return new(transfersRoom) }}

// addTransfers gives the rows no more memory than they need. Those that overflow the room are
// measured first, since one ERC-1155 batch can make 37 MB of them.
func (w *derivation) addTransfers(out *Rows) {
	const longestRow = 512
	room := transfersRooms.Get().(*transfersRoom)
	defer transfersRooms.Put(room)
	transfers, inRoom := decode.EachTokenTransfer(w.net, w.block), true
	out.Data = room[:0]
	for t := range transfers {
		if !w.keepsTransfer(&t) {
			continue
		}
		if inRoom && len(out.Data) > len(room)-longestRow {
			out.Data, inRoom = append(make([]byte, 0, w.transferBytes(transfers)), out.Data...), false
		}
		addTokenTransfer(out, w.block.Number(), &t)
		w.keep(t.Place)
	}
	if inRoom {
		out.Data = append([]byte(nil), out.Data...)
	}
}

// transferBytes returns a little more than the size of the kept transfers' rows.
func (w *derivation) transferBytes(transfers iter.Seq[decode.TokenTransfer]) (size int) {
	for t := range transfers {
		if !w.keepsTransfer(&t) {
			continue
		}
		bits := t.Amount.BitLen()
		if t.TokenID != nil {
			bits += t.TokenID.BitLen()
		}
		size += 154 + bits*31/100 // a bit is 0.301 decimal digits
	}
	return size
}
