package debug

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
)

// Trace is one request's trace, of one transaction or of several that run in turn. A trace
// that is over a limit is an error, never a shorter trace. It is not safe for concurrent use.
type Trace struct {
	config Config
	// shows is what the tracer's own configuration leaves out of its result.
	shows struct{ OnlyTopCall, WithLog, DiffMode, DisableCode bool }
	limit int
	// ended returns why the trace was stopped, if it was.
	ended   func() error
	stop    context.CancelCauseFunc
	release context.CancelFunc
	results []txResult
	// size is that of the results, and growing the least that the running transaction will add.
	size, growing int
	// copied is the sum of each frame's size times its depth.
	copied int
	over   bool
}

type txResult struct {
	hash common.Hash
	json json.RawMessage
}

// Start begins a trace, which must be closed. The context that it returns ends when the
// trace is over a limit, and the machine should then be cancelled:
//
//	defer context.AfterFunc(ctx, m.Cancel)()
func Start(ctx context.Context, config Config, limits Limits) (context.Context, *Trace, error) {
	timeout, err := config.check(cmp.Or(limits.Time, defaultTime))
	if err != nil {
		return nil, nil, err
	}
	t := &Trace{config: config, limit: cmp.Or(limits.Size, defaultSize)}
	_ = json.Unmarshal(config.TracerConfig, &t.shows) // the tracer has checked the fields that it uses
	ctx, t.release = context.WithTimeoutCause(ctx, timeout, errorf(CodeTimeout, "execution timeout: the trace took over %s", timeout))
	ctx, t.stop = context.WithCancelCause(ctx)
	t.ended = func() error { return context.Cause(ctx) }
	return ctx, t, nil
}

// Close ends the trace's context.
func (t *Trace) Close() { t.release() }

const (
	// frameBytes and logBytes are the least JSON of a frame and of a log, beside their data.
	frameBytes, logBytes = 100, 100
	// txBytes is the most JSON around a transaction's result in a block's.
	txBytes = 91
	// maxCopied bounds the work of encoding a call tree, which cannot be interrupted.
	// geth copies each frame's JSON once for each frame above it.
	maxCopied = 512 << 20
)

// grow notes that the result will be longer, and reports whether the trace can go on.
func (t *Trace) grow(bytes, depth int) bool {
	t.growing, t.copied = t.growing+bytes, t.copied+bytes*depth
	switch {
	case t.over:
	case t.size+t.growing > t.limit:
		t.fail(errorf(CodeTooLarge, "the trace is too large, over %d bytes: %s", t.limit, t.lighter()))
	case t.copied > maxCopied:
		t.fail(errorf(CodeTooLarge, "the trace is too large, with much data in deeply nested calls: %s", t.lighter()))
	}
	return !t.over
}

func (t *Trace) fail(err error) {
	t.over = true
	t.stop(err)
}

func (t *Trace) lighter() string {
	switch t.config.Tracer {
	case CallTracer:
		return "trace one transaction at a time, or set onlyTopCall"
	case PrestateTracer:
		return "trace one transaction at a time, or set disableCode or diffMode"
	}
	return "use callTracer, or leave out the memory, the stack and the storage"
}

// Hooks returns the hooks for the next transaction. firstLog is the index in its block
// that its first log has, or would have.
func (t *Trace) Hooks(hash common.Hash, firstLog uint) *tracing.Hooks {
	if t.over {
		return nil
	}
	tracer, err := t.config.newTracer(t.limit - t.size)
	if err != nil {
		t.fail(err)
		return nil
	}
	hooks := *tracer.Hooks
	switch t.config.Tracer {
	case CallTracer:
		t.meterCalls(&hooks, firstLog)
	case PrestateTracer:
		t.meterCode(&hooks)
	}
	hooks.OnTxEnd = func(receipt *types.Receipt, err error) {
		if err != nil {
			t.fail(&Error{CodeFailed, err})
		}
		if t.ended() != nil {
			return
		}
		if tracer.OnTxEnd != nil {
			tracer.OnTxEnd(receipt, nil)
		}
		result, err := tracer.GetResult()
		if t.growing = 0; err != nil {
			t.fail(err)
		} else if t.grow(len(result)+txBytes, 0) {
			t.results, t.size, t.growing = append(t.results, txResult{hash, result}), t.size+t.growing, 0
		}
	}
	return &hooks
}

// meterCalls counts a call tree's size while it is built, and numbers its logs.
func (t *Trace) meterCalls(hooks *tracing.Hooks, firstLog uint) {
	theirs, open := *hooks, 0
	grow := func(bytes int) bool {
		if open > 0 && t.shows.OnlyTopCall {
			return !t.over
		}
		return t.grow(bytes, open)
	}
	hooks.OnEnter = func(depth int, op byte, from, to common.Address, input []byte, gas uint64, value *big.Int) {
		if open = depth; grow(frameBytes + 2*len(input)) {
			theirs.OnEnter(depth, op, from, to, input, gas, value)
		}
	}
	hooks.OnExit = func(depth int, output []byte, gasUsed uint64, err error, reverted bool) {
		if grow(2 * len(output)) {
			theirs.OnExit(depth, output, gasUsed, err, reverted)
		}
		open = depth - 1
	}
	var base *uint // the index that the state gave the transaction's first log
	hooks.OnLog = func(log *types.Log) {
		if !t.shows.WithLog || !grow(logBytes+2*len(log.Data)) {
			return
		}
		base = cmp.Or(base, new(log.Index))
		inBlock := *log
		inBlock.Index = log.Index - *base + firstLog
		theirs.OnLog(&inBlock)
	}
}

// meterCode counts the code that a prestate will list. All else in it is bounded by gas.
func (t *Trace) meterCode(hooks *tracing.Hooks) {
	if t.shows.DiffMode || t.shows.DisableCode {
		return
	}
	start := hooks.OnTxStart
	hooks.OnTxStart = func(env *tracing.VMContext, tx *types.Transaction, from common.Address) {
		metered := *env
		metered.StateDB = codeMeter{env.StateDB, t}
		start(&metered, tx, from)
	}
}

type codeMeter struct {
	tracing.StateDB
	trace *Trace
}

func (m codeMeter) GetCode(address common.Address) []byte {
	code := m.StateDB.GetCode(address)
	m.trace.grow(2*len(code), 0)
	return code
}

// Result returns the trace of the one transaction that was traced.
func (t *Trace) Result() (json.RawMessage, error) {
	if err := t.ended(); err != nil {
		return nil, err
	}
	if len(t.results) != 1 {
		return nil, errors.New("the transaction was not traced")
	}
	return t.results[0].json, nil
}

// Results returns the answer to debug_traceBlockByNumber: each transaction's hash and trace.
func (t *Trace) Results() (json.RawMessage, error) {
	if err := t.ended(); err != nil {
		return nil, err
	}
	list := append(make([]byte, 0, t.size+2), '[')
	for i, r := range t.results {
		if i > 0 {
			list = append(list, ',')
		}
		list = append(append(list, `{"txHash":"`+r.hash.Hex()+`","result":`...), r.json...)
		list = append(list, '}')
	}
	return append(list, ']'), nil
}
