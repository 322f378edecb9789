package debug

import (
	"encoding/json"
	"time"

	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/eth/tracers"
	"github.com/ethereum/go-ethereum/eth/tracers/logger"
	_ "github.com/ethereum/go-ethereum/eth/tracers/native" // registers the tracers below

	"github.com/hlevm/hlevm/internal/machine"
)

// The tracers that have a name. Without one, a trace lists each opcode.
const (
	CallTracer     = "callTracer"
	PrestateTracer = "prestateTracer"
	noopTracer     = "noopTracer"
)

// Config is the last parameter of each debug_trace method.
type Config struct {
	Tracer       string          `json:"tracer,omitempty"`
	TracerConfig json.RawMessage `json:"tracerConfig,omitempty"`
	// Timeout is a duration such as "10s". It cannot raise the server's limit.
	Timeout string `json:"timeout,omitempty"`

	// These are for the list of opcodes. Limit cuts it off after so many bytes.
	EnableMemory     bool `json:"enableMemory,omitempty"`
	DisableStack     bool `json:"disableStack,omitempty"`
	DisableStorage   bool `json:"disableStorage,omitempty"`
	EnableReturnData bool `json:"enableReturnData,omitempty"`
	Limit            int  `json:"limit,omitempty"`

	// These are for debug_traceCall alone. TxIndex is refused.
	StateOverrides StateOverrides `json:"stateOverrides,omitempty"`
	BlockOverrides BlockOverrides `json:"blockOverrides,omitzero"`
	TxIndex        *hexutil.Uint  `json:"txIndex,omitempty"`
}

// Limits bound a trace, whether it is of one transaction or of a block.
type Limits struct {
	// Size is in bytes of JSON, and 0 means defaultSize.
	Size int
	// Time of 0 means defaultTime.
	Time time.Duration
}

// The limits that hold unless Limits has others.
const (
	defaultSize = 32 << 20
	defaultTime = 30 * time.Second
)

// check returns how long the trace may take, which is at most limit.
func (c Config) check(limit time.Duration) (time.Duration, error) {
	switch {
	case c.TxIndex != nil:
		return 0, errorf(CodeInvalid, `"txIndex" is not supported: a call runs after the whole of its block`)
	case len(c.StateOverrides) > 0 || c.BlockOverrides != BlockOverrides{}:
		return 0, errorf(CodeInvalid, "only debug_traceCall takes overrides")
	case c.Limit < 0:
		return 0, errorf(CodeInvalid, `"limit" cannot be negative`)
	}
	if _, err := c.newTracer(1); err != nil || c.Timeout == "" {
		return limit, err
	}
	timeout, err := time.ParseDuration(c.Timeout)
	if err != nil || timeout <= 0 {
		return 0, errorf(CodeInvalid, `"timeout" is %.40q: want a duration such as "10s"`, c.Timeout)
	}
	return min(timeout, limit), nil
}

// forks tells geth's tracers which opcodes there are. Those are the same on each chain and at each height.
var forks = machine.RulesAt(0, machine.Newest).Config

// newTracer returns a tracer for one transaction. A list of opcodes stops growing once it is over room.
func (c Config) newTracer(room int) (*tracers.Tracer, error) {
	switch c.Tracer {
	case "":
		if c.Limit > 0 {
			room = min(room, c.Limit)
		}
		l := logger.NewStructLogger(&logger.Config{
			EnableMemory: c.EnableMemory, DisableStack: c.DisableStack, DisableStorage: c.DisableStorage,
			EnableReturnData: c.EnableReturnData, Limit: max(room, 1),
		})
		return &tracers.Tracer{Hooks: l.Hooks(), GetResult: l.GetResult}, nil
	case CallTracer, PrestateTracer, noopTracer:
		tracer, err := tracers.DefaultDirectory.New(c.Tracer, new(tracers.Context), c.TracerConfig, forks)
		if err != nil {
			return nil, errorf(CodeInvalid, `"tracerConfig": %.200v`, err)
		}
		return tracer, nil
	}
	return nil, errorf(CodeInvalid, "the tracer %.40q is not supported: use %s or %s, or none for a list of opcodes", c.Tracer, CallTracer, PrestateTracer)
}
