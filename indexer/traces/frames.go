package traces

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/params"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/replay"
)

// frame is a call, a creation or a self-destruct, as the call tracer gives it.
type frame struct {
	Type          string
	From          common.Address
	To            *common.Address
	Value         *hexutil.Big
	Gas, GasUsed  hexutil.Uint64
	Input, Output hexutil.Bytes
	Error         string
	Logs          []frameLog
	Calls         []frame
}

type frameLog struct {
	Address common.Address
	Topics  []common.Hash
	Data    hexutil.Bytes
}

func (f *frame) op() vm.OpCode { return vm.StringToOp(strings.ToUpper(f.Type)) }

func (f *frame) hasLogs() bool {
	return len(f.Logs) > 0 || slices.ContainsFunc(f.Calls, func(call frame) bool { return call.hasLogs() })
}

func gasAfter(gas, cost uint64) hexutil.Uint64 { return hexutil.Uint64(gas - min(gas, cost)) }

// walk checks that a call tree is one that the EVM can give, and lists what is in it.
type walk struct {
	reads  *readFinder
	frames []replay.Frame
	found  []replay.Read
	// logs and made are the logs and the new contracts that were not undone.
	logs []block.Log
	made map[common.Address]bool
}

// place is where a frame runs.
type place struct {
	depth int
	// self is the account that makes the call. It is nil in a creation that failed.
	self           *common.Address
	undone, static bool
}

func (w *walk) visit(f *frame, at place) error {
	op, failed := f.op(), f.Error != ""
	flat := replay.Frame{Depth: at.depth, Op: op, From: f.From, Value: f.Value.ToInt(), Failed: failed}
	if f.To != nil {
		flat.To = *f.To
	}
	inner := place{at.depth + 1, f.To, at.undone || failed, at.static || op == vm.STATICCALL}
	if op == vm.SELFDESTRUCT && !inner.undone && f.From != *at.self && !w.made[*at.self] {
		w.frames = append(w.frames, flat) // heirs.Correct mends it
		return nil
	}
	if err := f.check(at); err != nil {
		return err
	}
	switch op {
	case vm.CREATE, vm.CREATE2:
		if !inner.undone {
			flat.CodeHash, w.made[flat.To] = crypto.Keccak256Hash(f.Output), true
		}
	case vm.SELFDESTRUCT:
	default:
		if op == vm.DELEGATECALL || op == vm.CALLCODE {
			inner.self = at.self
		}
		read, isRead, err := w.reads.find(f)
		if err != nil {
			return err
		} else if isRead {
			w.found = append(w.found, read)
		}
	}
	if !inner.undone {
		for _, log := range f.Logs {
			w.logs = append(w.logs, block.Log{Address: log.Address, Topics: log.Topics, Data: log.Data})
		}
	}
	w.frames = append(w.frames, flat)
	for i := range f.Calls {
		if err := w.visit(&f.Calls[i], inner); err != nil {
			return err
		}
	}
	return nil
}

var frameOps = []vm.OpCode{vm.CALL, vm.CALLCODE, vm.DELEGATECALL, vm.STATICCALL, vm.CREATE, vm.CREATE2, vm.SELFDESTRUCT}

// check refuses a frame that cannot be at a place. Tracers differ in what they show of a
// frame that was undone, and no transfer or creation comes from one.
func (f *frame) check(at place) error {
	op := f.op()
	isCall := op != vm.CREATE && op != vm.CREATE2 && op != vm.SELFDESTRUCT
	switch {
	case !slices.Contains(frameOps, op):
		return fmt.Errorf("it has a frame of the type %.20q", f.Type)
	case at.depth > int(params.CallCreateDepth)+1: // the call that is one too deep has a frame
		return errors.New("its calls are nested more deeply than the EVM allows")
	case at.undone || f.Error != "":
	case f.To == nil:
		return fmt.Errorf("it has a %s without a recipient", op)
	case f.From != *at.self:
		return fmt.Errorf("it has a %s from %s in a frame of %s", op, f.From, at.self)
	case op == vm.SELFDESTRUCT && len(f.Calls) > 0:
		return errors.New("it has calls below a SELFDESTRUCT")
	case at.static && (!isCall || op == vm.CALL && f.Value != nil && f.Value.ToInt().Sign() > 0):
		return fmt.Errorf("it has a %s that changes the state within a STATICCALL", op)
	}
	return nil
}

// sameLogs compares two lists in any order, since a call tree lists each frame's logs apart.
func sameLogs(got, want []block.Log) bool {
	compare := func(a, b block.Log) int {
		return cmp.Or(a.Address.Cmp(b.Address), slices.CompareFunc(a.Topics, b.Topics, common.Hash.Cmp), bytes.Compare(a.Data, b.Data))
	}
	sorted := func(logs []block.Log) []block.Log { return slices.SortedFunc(slices.Values(logs), compare) }
	return slices.CompareFunc(sorted(got), sorted(want), compare) == 0
}
