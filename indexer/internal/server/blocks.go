package server

import (
	"context"
	"encoding/json"
	"strconv"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
)

// rendering makes a result of a block.
type rendering func(*snapshot, ethjson.View) ([]byte, error)

// renderBlock answers null for a block that is yet to come, or that the chain lacks.
func (r *request) renderBlock(ctx context.Context, ref rpc.BlockNumberOrHash, render rendering) (result []byte, err error) {
	err = r.lookUp(ctx, func(s *snapshot) error {
		b, err := s.block(ctx, ref)
		if result = null; b != nil {
			result, err = render(s, r.view(b))
		}
		return err
	})
	return result, err
}

func (r *request) view(b *block.Block) ethjson.View {
	return ethjson.View{Block: b, ChainID: r.db.Network.ChainID, Dialect: r.dialect}
}

func ofBlock(render rendering) method {
	return func(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
		var ref rpc.BlockNumberOrHash
		if err := parseParams(params, 1, &ref); err != nil {
			return nil, err
		}
		return r.renderBlock(ctx, ref, render)
	}
}

// shown encodes a result. In nanoreth's dialect the result includes system transactions,
// so the block must have their receipts.
func shown[T any](v ethjson.View, result T) ([]byte, error) {
	if v.Dialect == ethjson.Nanoreth {
		return withDetail(v, block.SystemReceipts, result)
	}
	return json.Marshal(result)
}

// withDetail returns a result, unless the block's source knew too little for it.
func withDetail[T any](v ethjson.View, need block.Detail, result T) ([]byte, error) {
	if v.Block.Detail < need {
		return nil, tooLittle("block "+strconv.FormatUint(v.Block.Number(), 10), need)
	}
	return json.Marshal(result)
}

// tooLittle is the error for a block whose source lacked some system data. It must
// contain "not available": hlevm index looks for those words, and then asks for less.
func tooLittle(blocks string, need block.Detail) *rpcError {
	lacks := [...]string{
		block.SystemTxsOnly: "system transactions", block.SystemReceipts: "the receipts of system transactions", block.Complete: "precompile calls",
	}[need]
	return errorf(codeNotIndexed, "%s came from a source without %s, so this method is not available at this path: index again from the archive or a node's files", blocks, lacks)
}

func getBlock(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	var ref rpc.BlockNumberOrHash
	var full bool
	if err := parseParams(params, 1, &ref, &full); err != nil {
		return nil, err
	}
	return r.renderBlock(ctx, ref, func(_ *snapshot, v ethjson.View) ([]byte, error) { return shown(v, v.Reply(full)) })
}

func countTransactions(_ *snapshot, v ethjson.View) ([]byte, error) {
	return shown(v, hexutil.Uint64(len(v.Transactions())))
}

func receipts(_ *snapshot, v ethjson.View) ([]byte, error) { return shown(v, v.Receipts()) }

func getTransactionAt(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	var ref rpc.BlockNumberOrHash
	var index hexutil.Uint64
	if err := parseParams(params, 2, &ref, &index); err != nil {
		return nil, err
	}
	return r.renderBlock(ctx, ref, func(_ *snapshot, v ethjson.View) ([]byte, error) {
		if list := v.Transactions(); uint64(index) < uint64(len(list)) {
			return shown(v, &list[index])
		}
		return shown(v, null)
	})
}

// officialSystemTxs is refused at /nanoreth, where receipts use other hashes for system
// transactions.
func officialSystemTxs(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	if r.dialect == ethjson.Nanoreth {
		return nil, errorf(codeNoMethod, "this method is at /evm; here, system transactions come first in each block")
	}
	return ofBlock(func(_ *snapshot, v ethjson.View) ([]byte, error) {
		return withDetail(v, block.SystemTxsOnly, v.SystemTransactions())
	})(ctx, r, params)
}

func nanorethSystemTxs(_ *snapshot, v ethjson.View) ([]byte, error) {
	v.Dialect = ethjson.Nanoreth
	return shown(v, v.SystemTransactions())
}

func receiptsWithSystemTxs(_ *snapshot, v ethjson.View) ([]byte, error) {
	users := v
	users.Dialect = ethjson.Official
	return withDetail(v, block.SystemReceipts, struct {
		Receipts         []ethjson.Receipt `json:"receipts"`
		SystemTxReceipts []ethjson.Receipt `json:"systemTxReceipts"`
	}{users.Receipts(), v.SystemReceipts()})
}

// precompiles renders what a block's record has about precompiles.
func precompiles(encode func(*block.Block) []byte) func(*snapshot, ethjson.View) ([]byte, error) {
	return func(s *snapshot, v ethjson.View) ([]byte, error) {
		if !s.layout.Keeps(rows.PrecompileReads) {
			return nil, s.filtered("precompile calls, and this method is not available") // see tooLittle
		}
		return withDetail(v, block.Complete, json.RawMessage(encode(v.Block)))
	}
}

// renderTransaction finds a transaction by either hash. It hands render the hash
// under which the dialect shows it.
func (r *request) renderTransaction(ctx context.Context, params json.RawMessage, render func(v ethjson.View, system bool, hash common.Hash) ([]byte, error)) (result []byte, err error) {
	var hash common.Hash
	if err := parseParams(params, 1, &hash); err != nil {
		return nil, err
	}
	err = r.lookUp(ctx, func(s *snapshot) error {
		b, at, err := s.transaction(ctx, hash)
		if result = null; b == nil {
			return err
		}
		if at.system {
			tx := &b.SystemTxs[at.index]
			if hash = tx.Hash(r.db.Network.ChainID); r.dialect == ethjson.Nanoreth && tx.From != nil {
				hash, _ = tx.ExplorerHash(r.db.Network.ChainID)
			}
		}
		result, err = render(r.view(b), at.system, hash)
		return err
	})
	return result, err
}

// find returns the item that matches, or nil.
func find[T any](list []T, matches func(*T) bool) *T {
	for i := range list {
		if matches(&list[i]) {
			return &list[i]
		}
	}
	return nil
}

func getTransaction(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	return r.renderTransaction(ctx, params, func(v ethjson.View, system bool, hash common.Hash) ([]byte, error) {
		list := v.Transactions
		if system {
			list = v.SystemTransactions
		}
		return shown(v, find(list(), func(tx *ethjson.Transaction) bool { return tx.Hash == hash }))
	})
}

func getReceipt(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	return r.renderTransaction(ctx, params, func(v ethjson.View, system bool, hash common.Hash) ([]byte, error) {
		matches := func(receipt *ethjson.Receipt) bool { return receipt.TransactionHash == hash }
		if system {
			return withDetail(v, block.SystemReceipts, find(v.SystemReceipts(), matches))
		}
		return shown(v, find(v.Receipts(), matches))
	})
}
