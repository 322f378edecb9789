package traces

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/internal/machine"
)

// readFinder tells which calls of a block are reads of Core.
type readFinder struct {
	// recorded is nil for a block whose source has no precompile records.
	recorded *machine.Reads
	// last is the read that recorded was asked for last.
	last replay.Read
}

func newReadFinder(b *block.Block, rules machine.Rules) (*readFinder, error) {
	r := &readFinder{}
	if b.Detail < block.Complete {
		return r, nil
	}
	reads, err := rules.Recorded(b, func(position int, call block.PrecompileCall, caller common.Address) {
		r.last = replay.Read{PrecompileCall: call, Position: position, Caller: caller}
	})
	r.recorded = &reads
	return r, err
}

// find returns the read that a call is, if any. It must agree with the block's record.
func (r *readFinder) find(f *frame) (read replay.Read, isRead bool, err error) {
	if f.To == nil || !machine.MayBeRead(*f.To) {
		return read, false, nil
	}
	// A read takes gas, unless it has none and fails. An address that is no precompile yet
	// takes none, and neither does a call that could not start.
	failed := f.Error != ""
	ran := f.GasUsed > 0 || failed && f.Gas == 0
	if r.recorded == nil {
		return replay.Read{PrecompileCall: block.PrecompileCall{Address: *f.To}, Position: machine.Unrecorded, Caller: f.From}, ran, nil
	}
	if !slices.Contains(r.recorded.Addresses, *f.To) || failed && !ran {
		return read, false, nil
	}
	r.recorded.Replay(f.From, *f.To, f.Input, uint64(f.Gas))
	if ok := r.last.Outcome == block.OutcomeOK; ok == failed || ok && !bytes.Equal(f.Output, r.last.Output) {
		return read, false, fmt.Errorf("its read of %s does not give what the block has recorded", f.To)
	}
	return r.last, true, nil
}
