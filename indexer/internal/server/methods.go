package server

import (
	"cmp"
	"context"
	"encoding/json"
	"strconv"

	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer/internal/wire"
	"github.com/hlevm/hlevm/internal/transport/web"
)

// method answers a call with its result as JSON.
type method func(ctx context.Context, r *request, params json.RawMessage) ([]byte, error)

// methods are those that the index answers. Each one about a block takes its
// number, its hash or a tag, whatever its name says.
var methods = map[string]method{
	"web3_clientVersion": constant(func(*request) string { return "hlevm" }),
	"net_version":        constant(func(r *request) string { return strconv.FormatUint(r.db.Network.ChainID, 10) }),
	"eth_chainId":        constant(func(r *request) string { return hexutil.EncodeUint64(r.db.Network.ChainID) }),
	"eth_blockNumber":    blockNumber,

	"eth_getBlockByNumber":                    getBlock,
	"eth_getBlockByHash":                      getBlock,
	"eth_getBlockTransactionCountByNumber":    ofBlock(countTransactions),
	"eth_getBlockTransactionCountByHash":      ofBlock(countTransactions),
	"eth_getBlockReceipts":                    ofBlock(receipts),
	"eth_getTransactionByBlockNumberAndIndex": getTransactionAt,
	"eth_getTransactionByBlockHashAndIndex":   getTransactionAt,
	"eth_getTransactionByHash":                getTransaction,
	"eth_getTransactionReceipt":               getReceipt,
	"eth_getLogs":                             getLogs,

	"eth_getSystemTxsByBlockNumber":    officialSystemTxs,
	"eth_getSystemTxsByBlockHash":      officialSystemTxs,
	"eth_getEvmSystemTxsByBlockNumber": ofBlock(nanorethSystemTxs),
	"eth_getEvmSystemTxsByBlockHash":   ofBlock(nanorethSystemTxs),
	"eth_getBlockReceiptsWithSystemTx": ofBlock(receiptsWithSystemTxs),
	"hlevm_getPrecompileCalls":         ofBlock(precompiles(wire.EncodeRPCPrecompileCalls)),
	"hlevm_getPrecompileData":          ofBlock(precompiles(wire.EncodeRPCPrecompileData)),
	wire.CoverageMethod:                getCoverage,

	"eth_subscribe":   subscribe,
	"eth_unsubscribe": unsubscribe,
}

// route returns what answers a method, and its name in the metrics.
func (r *request) route(name string) (label string, m method) {
	if m := methods[name]; m != nil {
		return name, orUpstream(name, m)
	}
	if m := stateMethods[name]; m != nil && r.options.State != nil {
		return name, ofState(name, m)
	}
	if name == "eth_gasPrice" && r.options.State != nil && r.upstream == nil {
		return name, latestBaseFee
	}
	return "other", func(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
		switch {
		case managesNode(name):
			return nil, errorf(codeNoMethod, "the method %.60s manages a node, and is never passed on", name)
		case r.upstream == nil && stateMethods[name] != nil:
			return nil, errorf(codeNoMethod, "the method %.60s is not one that an index answers: start the server with --state to answer it, or with --upstream to pass it on", name)
		case r.upstream == nil:
			return nil, errorf(codeNoMethod, "the method %.60s is not one that an index answers: start the server with --upstream to pass it on", name)
		}
		return r.relay(ctx, name, params)
	}
}

// relay passes a call to the upstream, and stops reading a reply that is over a limit.
func (r *request) relay(ctx context.Context, name string, params json.RawMessage) ([]byte, error) {
	reply := r.held.budget.forRequest()
	defer reply.release()
	var refusal error
	result, err := r.upstream.call(web.WithMeter(ctx, func(bytes int) error {
		if reply.bytes+bytes-freeBytes > r.options.MaxResult {
			refusal = r.tooLarge()
		} else {
			refusal = reply.add(bytes)
		}
		return refusal
	}), name, params)
	return result, cmp.Or(refusal, err)
}

func constant(value func(*request) string) method {
	return func(_ context.Context, r *request, params json.RawMessage) ([]byte, error) {
		return strconv.AppendQuote(nil, value(r)), parseParams(params, 0)
	}
}

func blockNumber(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	if err := parseParams(params, 0); err != nil {
		return nil, err
	}
	head, err := r.readHead(ctx)
	if err != nil {
		return nil, err
	}
	return json.Marshal(hexutil.Uint64(head))
}
