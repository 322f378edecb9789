package server

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"math/big"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/internal/machine/debug"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

// stateMethods are those that a replayed state answers.
var stateMethods = map[string]method{
	"eth_getBalance": ofAccount(func(v *replay.View, address common.Address) (*hexutil.U256, error) {
		a, err := v.Account(address)
		return (*hexutil.U256)(&a.Balance), err
	}),
	"eth_getTransactionCount": ofAccount(func(v *replay.View, address common.Address) (hexutil.Uint64, error) {
		a, err := v.Account(address)
		return hexutil.Uint64(a.Nonce), err
	}),
	"eth_getCode": ofAccount(func(v *replay.View, address common.Address) (hexutil.Bytes, error) {
		return v.Code(address)
	}),
	"eth_getStorageAt": getStorageAt,
	"eth_call":         ethCall,

	"debug_traceCall":          inTurn(traceCall),
	"debug_traceTransaction":   inTurn(traceTransaction),
	"debug_traceBlockByNumber": inTurn(traceBlock),
	"debug_traceBlockByHash":   inTurn(traceBlock),
}

// errPending hands a call to the upstream, which alone knows the transactions that wait.
var errPending = errors.New("the call is about the pending block")

// ofState returns a method that gives replay's errors in the form for a client.
func ofState(name string, m method) method {
	return func(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
		result, err := m(ctx, r, params)
		if errors.Is(err, errPending) {
			return r.relay(ctx, name, params)
		}
		return result, r.stateError(err)
	}
}

func (r *request) stateError(err error) error {
	if revert, ok := errors.AsType[debug.Revert](err); ok {
		data, _ := json.Marshal(hexutil.Bytes(revert)) // bytes always encode
		return &rpcError{Code: debug.CodeReverted, Message: revert.Error(), Data: data, relayed: true}
	}
	if e, ok := errors.AsType[*debug.Error](err); ok {
		return errorf(e.Code, "%.1000s", e)
	}
	if e, ok := errors.AsType[*replay.OutOfSpanError](err); ok {
		return errorf(codeNotIndexed, "%s", e)
	}
	if e, ok := errors.AsType[*replay.NotRunError](err); ok {
		return errorf(codeNotIndexed, "%s", e)
	}
	if e, ok := errors.AsType[*replay.UnrecordedReadError](err); ok {
		return errorf(codeNotIndexed, "%s. At the latest block, a server with --upstream asks that node", e)
	}
	if e, ok := errors.AsType[*replay.Mismatch](err); ok {
		return errorf(codeInternal, "block %d does not give its own receipts when it runs again, so it has no trace: %.500s", e.Block, e.Difference)
	}
	if errors.Is(err, replay.ErrNotStarted) {
		return errorf(codeNotIndexed, "the state has no blocks yet: hlevm index --state fills it")
	}
	return err
}

// position is a block as the index knows it.
type position struct {
	number uint64
	// hash is zero if the index does not have the block.
	hash common.Hash
	head uint64
	// tagged is true if the block was asked for as the latest.
	tagged bool
}

func numbered(number uint64) rpc.BlockNumberOrHash {
	return rpc.BlockNumberOrHashWithNumber(rpc.BlockNumber(number))
}

// locate resolves a reference to a block. An empty one means the latest, which is the index's
// highest block wherever the state stands.
func (r *request) locate(ctx context.Context, ref rpc.BlockNumberOrHash) (p position, err error) {
	found := false
	err = r.lookUp(ctx, func(s *snapshot) (err error) {
		p = position{head: s.head()}
		hash, isHash := ref.Hash()
		if isHash {
			if p.number, found, err = s.blockByHash(ctx, hash); err != nil || found {
				p.hash = hash
				return err
			}
			genesis, err := s.genesis(ctx)
			if found = genesis != nil && genesis.Hash == hash; err != nil || found {
				return err
			}
			return s.missed(ctx, hash, false)
		}
		tag, isNumber := ref.Number()
		if !isNumber {
			tag = rpc.LatestBlockNumber
		}
		p.number, p.tagged, found = s.number(tag), tag < 0 && tag != rpc.EarliestBlockNumber, true
		if p.tagged && p.head == 0 {
			return errorf(codeNotIndexed, "block not found: the index has no blocks yet")
		}
		if err = s.q.QueryRowContext(ctx, `SELECT hash FROM blocks WHERE number = $1`, p.number).Scan(&p.hash); errors.Is(err, sql.ErrNoRows) {
			return nil
		}
		return err
	})
	if err == nil && !found {
		return p, errorf(codeNotIndexed, "block not found: no block has that hash")
	}
	return p, err
}

// A call waits stateLagTime for a state that is up to stateLagBlocks behind the index,
// since the two do not take a block at the same moment.
const (
	stateLagTime   = time.Second
	stateLagBlocks = 16
)

// open returns the state after a block, which the caller must close.
func (r *request) open(ctx context.Context, p position) (*replay.View, error) {
	deadline := time.Now().Add(min(stateLagTime, r.options.Timeout/2))
	for p.number <= p.head && time.Now().Before(deadline) {
		span, _ := r.options.State.Engine().Span()
		if p.number <= span.Latest || p.number > span.Latest+stateLagBlocks || retry.Sleep(ctx, pollEvery/5) != nil {
			break
		}
	}
	v, err := r.options.State.Engine().At(p.number)
	if e, ok := errors.AsType[*replay.OutOfSpanError](err); ok && p.tagged {
		return nil, errorf(codeNotIndexed, "the index's latest block is %d, and %s. Name one of those, or let hlevm index --state catch up", p.number, e)
	} else if err != nil {
		return nil, err
	}
	hash, err := v.Hash()
	if err == nil && hash != p.hash && hash != (common.Hash{}) && p.hash != (common.Hash{}) {
		err = errorf(codeNotIndexed, "the state is of another chain than the index: its block %d is %s, and the index's is %s", p.number, hash, p.hash)
	}
	if err != nil {
		return nil, errors.Join(err, v.Close())
	}
	return v, nil
}

// withState runs work on the state after a block.
func (r *request) withState(ctx context.Context, ref rpc.BlockNumberOrHash, work func(*replay.View, position) ([]byte, error)) ([]byte, error) {
	if tag, _ := ref.Number(); tag == rpc.PendingBlockNumber && r.upstream != nil {
		return nil, errPending
	}
	p, err := r.locate(ctx, ref)
	if err != nil {
		return nil, err
	}
	v, err := r.open(ctx, p)
	if err != nil {
		return nil, err
	}
	defer v.Close()
	return work(v, p)
}

func encoded[T any](value T, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	return json.Marshal(value)
}

func ofAccount[T any](read func(*replay.View, common.Address) (T, error)) method {
	return func(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
		var address common.Address
		var ref rpc.BlockNumberOrHash
		if err := parseParams(params, 1, &address, &ref); err != nil {
			return nil, err
		}
		return r.withState(ctx, ref, func(v *replay.View, _ position) ([]byte, error) { return encoded(read(v, address)) })
	}
}

// slotKey is a number of up to 32 bytes in hex. Clients send it with and without leading zeros.
type slotKey common.Hash

func (k *slotKey) UnmarshalText(text []byte) error {
	digits, prefixed := strings.CutPrefix(string(text), "0x")
	if prefixed && len(digits) <= 2*common.HashLength {
		if n, ok := new(big.Int).SetString("0"+digits, 16); ok {
			*k = slotKey(common.BigToHash(n))
			return nil
		}
	}
	return errors.New("a slot is 0x and up to 64 hex digits")
}

func getStorageAt(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	var address common.Address
	var key slotKey
	var ref rpc.BlockNumberOrHash
	if err := parseParams(params, 2, &address, &key, &ref); err != nil {
		return nil, err
	}
	return r.withState(ctx, ref, func(v *replay.View, _ position) ([]byte, error) {
		return encoded(v.Storage(address, common.Hash(key)))
	})
}

func ethCall(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	var call debug.Call
	var ref rpc.BlockNumberOrHash
	if err := parseParams(params, 1, &call.Args, &ref, &call.State, &call.Block); err != nil {
		return nil, err
	}
	if err := r.calls.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer r.calls.Release(1)
	return r.withState(ctx, ref, func(v *replay.View, p position) ([]byte, error) {
		return encoded(debug.Output(v.Simulate(ctx, call, replay.CallOptions{Upstream: r.coreAt(ctx, p)})))
	})
}

// latestBaseFee stands in for eth_gasPrice, without which Foundry does not fork a chain.
func latestBaseFee(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	if err := parseParams(params, 0); err != nil {
		return nil, err
	}
	return r.withState(ctx, rpc.BlockNumberOrHash{}, func(v *replay.View, _ position) ([]byte, error) {
		fee, err := v.BaseFee()
		return encoded((*hexutil.Big)(fee), err)
	})
}
