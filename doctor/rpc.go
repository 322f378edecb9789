package doctor

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/network"
)

// This file checks which requests an RPC accepts.

func checkBatchLimit(ctx context.Context, e *env) verdict {
	var calls []string
	for id := range network.RPCBatchCalls {
		calls = append(calls, chainIDCall(id+1))
	}
	err := endpoint.Retry(ctx, func() error {
		reply, err := e.postRPC(ctx, "["+strings.Join(calls, ",")+"]")
		if err != nil {
			return err
		}
		var answers []chainIDAnswer
		if json.Unmarshal(reply, &answers) != nil {
			answers = make([]chainIDAnswer, 1)
			_ = json.Unmarshal(reply, &answers[0]) // a refusal of the whole batch, or no result
		}
		results := 0
		for _, a := range answers {
			if a.Error != nil {
				return a.Error
			}
			if a.Result != nil {
				results++
			}
		}
		if results != len(calls) {
			return fmt.Errorf("the reply has %d results", results)
		}
		return nil
	})
	switch {
	case err == nil:
		return passed("the RPC takes a batch of %d calls", len(calls))
	case endpoint.Passing(err):
		return unsure("%v", err)
	}
	return failed("the RPC does not take a batch of %d calls: %v", len(calls), err)
}

// headMargin is how many of the newest blocks are left alone, since not every node
// behind a load balancer has them.
const headMargin = 5

// newest returns the first and the last of up to n recent blocks. A chain that has
// only just begun gives all of its blocks.
func newest(head, n uint64) (first, last uint64) {
	last = head
	if head >= n+headMargin {
		last -= headMargin
	}
	return max(last, n) - n + 1, last
}

// servedLog is a log as eth_getLogs gives it.
type servedLog struct {
	Address         common.Address
	BlockNumber     hexutil.Uint64
	TransactionHash common.Hash
	Topics          []common.Hash
	Data            hexutil.Bytes
}

func getLogs(ctx context.Context, client *evm.Client, contract common.Address, first, last uint64) ([]servedLog, error) {
	b := client.Batch()
	logs := evm.Add[[]servedLog](b, "eth_getLogs", struct {
		Address common.Address `json:"address"`
		From    hexutil.Uint64 `json:"fromBlock"`
		To      hexutil.Uint64 `json:"toBlock"`
	}{contract, hexutil.Uint64(first), hexutil.Uint64(last)})
	_ = b.Do(ctx) // the result holds the error too
	return logs.Get()
}

// checkLogLimit asks for the logs of a quiet address, so that only the range can be too large.
func checkLogLimit(ctx context.Context, e *env) verdict {
	head, err := e.latestBlock(ctx)
	if err != nil {
		return blockedBy("rpc-lag")
	}
	if head.Number == 0 {
		return unsure("the chain has no blocks yet")
	}
	first, last := newest(head.Number, network.RPCLogBlocks)
	if _, err := getLogs(ctx, e.evm, network.HYPESystemAddress, first, last); err != nil {
		return fromError(fmt.Errorf("asking for the logs of %d blocks: %w", last-first+1, err))
	}
	return passed("the RPC takes eth_getLogs over %s", some(int(last-first+1), "block"))
}

// checkCreationCall runs creation code that returns the word 42: PUSH1 42, PUSH1 0,
// MSTORE, PUSH1 32, PUSH1 0, RETURN.
func checkCreationCall(ctx context.Context, e *env) verdict {
	b := e.evm.Batch()
	result := b.Call(ethereum.CallMsg{Data: common.FromHex("602a60005260206000f3")})
	_ = b.Do(ctx) // the result holds the error too
	switch output, err := result.Get(); {
	case err != nil:
		return fromError(fmt.Errorf("running creation code: %w", err))
	case !bytes.Equal(output, common.LeftPadBytes([]byte{42}, 32)):
		return failed("an eth_call of creation code gave %.80s, and not the word 42 that the code returns", hexutil.Encode(output))
	}
	return passed("the RPC runs creation code in an eth_call")
}

func checkBigBlocks(ctx context.Context, e *env) verdict {
	b := e.evm.Batch()
	using, small, big := b.UsingBigBlocks(*cmp.Or(e.account, &e.net.USDCWallet)), b.GasPrice(), b.BigBlockGasPrice()
	_ = b.Do(ctx) // the results hold the error too
	_, usingErr := using.Get()
	smallFee, smallErr := small.Get()
	bigFee, bigErr := big.Get()
	if err := cmp.Or(usingErr, smallErr, bigErr); err != nil {
		if fault.Of(err) == fault.Unsupported {
			return failed("the RPC lacks %v", err)
		}
		return fromError(err)
	}
	head, err := e.latestBlock(ctx)
	switch {
	case err != nil:
		return blockedBy("rpc-lag")
	case head.GasLimit != network.SmallBlockGas && head.GasLimit != network.BigBlockGas:
		return failed("block %s has a gas limit of %s, where hlevm knows %s and %s", count(head.Number), count(head.GasLimit),
			count(network.SmallBlockGas), count(network.BigBlockGas)).advise(adviceReport)
	}
	return passed("eth_usingBigBlocks answers, and gas costs %s wei in small blocks and %s in big ones", smallFee, bigFee)
}
