package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/transport/fault"
	core "github.com/hlevm/hlevm/precompiles"
)

const (
	// maxCoreLag is how many blocks the upstream's head may be from the index's. A node
	// has Core's state only for its head, which cannot stand in for a much older block.
	maxCoreLag = 10
	// maxCoreReads is the most distinct reads that one call may ask of the upstream.
	maxCoreReads = 100
)

// liveCore answers one call's reads of Core from the upstream. Each is asked once.
type liveCore struct {
	*request
	number  uint64
	answers map[coreRead]coreAnswer
}

type coreRead struct {
	address common.Address
	input   string
}

type coreAnswer struct {
	output []byte
	err    error
}

// coreAt returns what answers the reads that a block did not record, or nil if nothing can.
func (r *request) coreAt(ctx context.Context, p position) machine.Reader {
	if r.upstream == nil || p.number < p.head {
		return nil
	}
	c := liveCore{r, p.number, map[coreRead]coreAnswer{}}
	return func(address common.Address, input []byte) ([]byte, error) {
		read := coreRead{address, string(input)}
		a, asked := c.answers[read]
		if !asked {
			a.output, a.err = c.read(ctx, address, input)
			c.answers[read] = a
		}
		return a.output, a.err
	}
}

func (c liveCore) read(ctx context.Context, address common.Address, input []byte) ([]byte, error) {
	switch len(c.answers) {
	case 0:
		if err := c.checkLag(ctx); err != nil {
			return nil, err
		}
	case maxCoreReads:
		return nil, errorf(codeTooLarge, "the call makes over %d reads of Core that its block did not record: send it to a node", maxCoreReads)
	}
	output, err := c.ask(ctx, address, input)
	if !errors.Is(err, machine.ErrPrecompile) {
		return output, err
	}
	// Core cannot refuse the read of its block number, so a node that fails it has no Core.
	if _, err := c.ask(ctx, core.L1BlockNumberQuery{}.Info().Address, nil); errors.Is(err, machine.ErrPrecompile) {
		return nil, errorf(codeUpstream, "the call reads Core, and the upstream fails every such read: choose another --upstream")
	} else if err != nil {
		return nil, err
	}
	return nil, machine.ErrPrecompile
}

func (c liveCore) checkLag(ctx context.Context) error {
	reply, err := c.relay(ctx, "eth_blockNumber", json.RawMessage("[]"))
	var head hexutil.Uint64
	switch {
	case err != nil:
		return aboutCore(err)
	case json.Unmarshal(reply, &head) != nil:
		return errorf(codeUpstream, "the call reads Core, and the upstream gave no block number")
	case max(uint64(head), c.number)-min(uint64(head), c.number) > maxCoreLag:
		return errorf(codeNotIndexed, "the call makes a read of Core that block %d did not record, and the upstream's Core is that of block %d: "+
			"it is asked only while the two are within %d blocks, as with hlevm index --follow", c.number, head, maxCoreLag)
	}
	return nil
}

func (c liveCore) ask(ctx context.Context, address common.Address, input []byte) ([]byte, error) {
	reply, err := c.relay(ctx, "eth_call", fmt.Appendf(nil, `[{"to":"%s","data":"%s"},"latest"]`, address, hexutil.Encode(input)))
	if e, ok := errors.AsType[*rpcError](err); ok && e.relayed &&
		(strings.Contains(e.Message, machine.ErrPrecompile.Error()) || fault.OfCall(e.Code, e.Message) == fault.OutOfGas) {
		return nil, machine.ErrPrecompile
	} else if err != nil {
		return nil, aboutCore(err)
	}
	var output hexutil.Bytes
	if json.Unmarshal(reply, &output) != nil || len(output) == 0 {
		return nil, errorf(codeUpstream, "the call reads Core at %#x, and the upstream has no precompile there", address)
	}
	return output, nil
}

// aboutCore keeps the upstream's refusal of one read from passing for the outcome of the call.
func aboutCore(err error) error {
	e, ok := errors.AsType[*rpcError](err)
	if !ok || !e.relayed {
		return err
	}
	code := codeUpstream
	if fault.OfCall(e.Code, e.Message) == fault.RateLimited {
		code = codeRateLimited
	}
	return errorf(code, "the call reads Core, and the upstream answered: %.300s", e.Message)
}
