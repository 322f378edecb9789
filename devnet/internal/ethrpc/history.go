package ethrpc

import (
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/common/math"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/internal/transport/fault"
)

func (e *eth) BlockNumber() hexutil.Uint64 {
	defer e.lock()()
	return hexutil.Uint64(e.n.EVM.Head().Number())
}

// block finds a block. An unknown hash gives nil, but a number above the head
// is an error, as on the official RPC. Every block is final, so each tag but
// "earliest" is the head.
func (e *eth) block(at rpc.BlockNumberOrHash) (*block.Block, error) {
	number, byNumber := at.Number()
	switch hash, _ := at.Hash(); {
	case !byNumber:
		return e.n.EVM.BlockByHash(hash), nil
	case number == rpc.EarliestBlockNumber:
		number = 0
	case number < 0:
		return e.n.EVM.Head(), nil
	}
	if b := e.n.EVM.Block(uint64(number)); b != nil {
		return b, nil
	}
	if uint64(number) <= e.n.EVM.Base() {
		return nil, rpcError{-32603, "invalid block height: " + e.beforeFork().Error()}
	}
	return nil, rpcError{-32603, fmt.Sprintf("invalid block height: %d", number)}
}

func (e *eth) beforeFork() error {
	return invalidParams("%s", fault.BeforeFork(e.n.EVM.Base()+1))
}

// need is like block, but a block that the chain lacks is always an error.
func (e *eth) need(at rpc.BlockNumberOrHash) (*block.Block, error) {
	b, err := e.block(at)
	if b == nil && err == nil {
		err = invalidParams("unknown block")
	} else if _, early := fault.ForkStart(err); early || b != nil && b.Number() < e.n.EVM.Base() {
		return nil, e.beforeFork() // clients retry an "invalid block height", and not this error
	}
	return b, err
}

func (e *eth) view(b *block.Block) ethjson.View {
	return ethjson.View{Block: b, ChainID: e.n.Network.ChainID}
}

// show renders a part of a block, or null if there is no such block.
func show[T any](e *eth, at rpc.BlockNumberOrHash, part func(ethjson.View) T) (*T, error) {
	unlock := e.lock()
	b, err := e.block(at)
	unlock()
	if b == nil && e.development {
		return nil, nil
	} else if b == nil {
		return nil, err
	}
	return new(part(e.view(b))), nil
}

var byNumber = rpc.BlockNumberOrHashWithNumber

func byHash(hash common.Hash) rpc.BlockNumberOrHash {
	return rpc.BlockNumberOrHashWithHash(hash, false)
}

func (e *eth) GetBlockByNumber(number rpc.BlockNumber, full bool) (*ethjson.Block, error) {
	return show(e, byNumber(number), func(v ethjson.View) ethjson.Block { return v.Reply(full) })
}

func (e *eth) GetBlockByHash(hash common.Hash, full bool) (*ethjson.Block, error) {
	return show(e, byHash(hash), func(v ethjson.View) ethjson.Block { return v.Reply(full) })
}

func (e *eth) GetBlockReceipts(at rpc.BlockNumberOrHash) (*[]ethjson.Receipt, error) {
	return show(e, at, ethjson.View.Receipts)
}

func (e *eth) GetSystemTxsByBlockNumber(number rpc.BlockNumber) (*[]ethjson.Transaction, error) {
	return show(e, byNumber(number), ethjson.View.SystemTransactions)
}

func (e *eth) GetSystemTxsByBlockHash(hash common.Hash) (*[]ethjson.Transaction, error) {
	return show(e, byHash(hash), ethjson.View.SystemTransactions)
}

func txCount(v ethjson.View) hexutil.Uint64 { return hexutil.Uint64(len(v.Block.Txs)) }

func (e *eth) GetBlockTransactionCountByNumber(number rpc.BlockNumber) (*hexutil.Uint64, error) {
	return show(e, byNumber(number), txCount)
}

func (e *eth) GetBlockTransactionCountByHash(hash common.Hash) (*hexutil.Uint64, error) {
	return show(e, byHash(hash), txCount)
}

func txAt(index hexutil.Uint64) func(ethjson.View) *ethjson.Transaction {
	return func(v ethjson.View) *ethjson.Transaction {
		return first(v.Transactions(), func(tx ethjson.Transaction) bool { return *tx.TransactionIndex == index })
	}
}

func (e *eth) GetTransactionByBlockNumberAndIndex(number rpc.BlockNumber, index hexutil.Uint64) (**ethjson.Transaction, error) {
	return show(e, byNumber(number), txAt(index))
}

func (e *eth) GetTransactionByBlockHashAndIndex(hash common.Hash, index hexutil.Uint64) (**ethjson.Transaction, error) {
	return show(e, byHash(hash), txAt(index))
}

func first[T any](list []T, match func(T) bool) *T {
	if at := slices.IndexFunc(list, match); at >= 0 {
		return &list[at]
	}
	return nil
}

func (e *eth) GetTransactionByHash(hash common.Hash) *ethjson.Transaction {
	defer e.lock()()
	if b := e.n.EVM.BlockOf(hash); b != nil {
		v := e.view(b)
		return first(append(v.Transactions(), v.SystemTransactions()...), func(tx ethjson.Transaction) bool { return tx.Hash == hash })
	}
	if p, ok := e.n.EVM.Pending(hash); ok {
		return new(ethjson.Pending(p.Transaction, p.From))
	}
	return nil
}

// GetTransactionReceipt gives null for a system transaction, as the official RPC does.
func (e *eth) GetTransactionReceipt(hash common.Hash) *ethjson.Receipt {
	defer e.lock()()
	if b := e.n.EVM.BlockOf(hash); b != nil {
		return first(e.view(b).Receipts(), func(r ethjson.Receipt) bool { return r.TransactionHash == hash })
	}
	return nil
}

type feeHistory struct {
	OldestBlock  hexutil.Uint64     `json:"oldestBlock"`
	BaseFee      []hexutil.Uint64   `json:"baseFeePerGas"`
	GasUsedRatio []float64          `json:"gasUsedRatio"`
	Reward       [][]hexutil.Uint64 `json:"reward,omitempty"`
}

// FeeHistory shows no rewards but 0, because a tip buys nothing here.
func (e *eth) FeeHistory(count math.HexOrDecimal64, newest rpc.BlockNumber, percentiles *[]float64) (*feeHistory, error) {
	const mostBlocks, mostPercentiles = 1024, 100
	if percentiles != nil && len(*percentiles) > mostPercentiles {
		return nil, invalidParams("more than %d reward percentiles", mostPercentiles)
	}
	defer e.lock()()
	last, err := e.need(byNumber(newest))
	if err != nil {
		return nil, err
	}
	end := last.Number() + 1
	held := end
	if base := e.n.EVM.Base(); base > 0 {
		held = last.Number() - base
	}
	h := &feeHistory{OldestBlock: hexutil.Uint64(end - min(uint64(count), held, mostBlocks)), GasUsedRatio: []float64{}}
	for number := uint64(h.OldestBlock); number < end; number++ {
		header := e.n.EVM.Block(number).Header
		h.BaseFee = append(h.BaseFee, hexutil.Uint64(header.BaseFee.Uint64()))
		h.GasUsedRatio = append(h.GasUsedRatio, float64(header.GasUsed)/float64(header.GasLimit))
		if percentiles != nil {
			h.Reward = append(h.Reward, make([]hexutil.Uint64, len(*percentiles)))
		}
	}
	next := e.n.EVM.BaseFee[chain.Small]
	if b := e.n.EVM.Block(end); b != nil {
		next = b.Header.BaseFee.Uint64()
	}
	h.BaseFee = append(h.BaseFee, hexutil.Uint64(next))
	return h, nil
}
