package server

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
)

// This file passes on to the upstream what a filtered index does not keep.

// filtered is the error for what the index does not keep. Clients cut long messages, so
// it ends with the filter, and spells only the start of a long one.
func (s *snapshot) filtered(lacks string) *rpcError {
	const most = 120
	filter := s.layout.Describe()
	if len(filter) > most {
		filter = filter[:strings.LastIndexAny(filter[:most], " ,")]
		filter = strings.TrimSuffix(filter, " --address") + " and more"
	}
	e := errorf(codeNotIndexed, "this index lacks %s; it was made with %s", lacks, filter)
	e.unkept = true
	return e
}

// orUpstream returns a method that asks the upstream for what the index does not keep.
// The upstream stands in for the official dialect only.
func orUpstream(name string, m method) method {
	return func(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
		result, err := m(ctx, r, params)
		e, ok := errors.AsType[*rpcError](err)
		switch {
		case ok && e.wantsGenesis && r.upstream == nil:
			return nil, errorf(e.Code, "%s. A server with --upstream answers for it", e.Message)
		case ok && e.wantsGenesis:
			if err := r.upstream.learnGenesis(ctx); err != nil {
				return nil, err
			}
			return m(ctx, r, params)
		case !ok || !e.unkept || r.dialect != ethjson.Official || !strings.HasPrefix(name, "eth_") || name == "eth_subscribe":
			return result, err
		case r.upstream == nil:
			return nil, errorf(e.Code, "%s. A server with --upstream passes such calls on", e.Message)
		case name == "eth_getLogs":
			return r.passOnLogs(ctx, params)
		case name == "eth_getTransactionByHash" || name == "eth_getTransactionReceipt":
			return r.passOnTransaction(ctx, name, params)
		}
		return r.passOnBlock(ctx, name, params)
	}
}

// passOnBlock passes on a call whose first parameter is a block. A tag means the index's
// highest block here too, so that a client which follows "latest" finds that block's logs.
func (r *request) passOnBlock(ctx context.Context, name string, params json.RawMessage) ([]byte, error) {
	var list []json.RawMessage
	var ref rpc.BlockNumberOrHash
	// The method has read its parameters already, so neither of these can fail.
	_ = json.Unmarshal(params, &list)
	_ = json.Unmarshal(list[0], &ref)
	var stored struct {
		number uint64
		hash   common.Hash
		txs    int
	}
	var known, future bool
	err := r.read(ctx, func(s *snapshot) (err error) {
		if hash, isHash := ref.Hash(); !isHash {
			tag, _ := ref.Number()
			stored.number = s.number(tag)
			list[0], future = fmt.Appendf(nil, `"%#x"`, stored.number), stored.number > s.head()
		} else if stored.number, known, err = s.blockByHash(ctx, hash); !known {
			return withoutLookups(err)
		}
		err = s.q.QueryRowContext(ctx, `SELECT hash, tx_count FROM blocks WHERE number = $1`, stored.number).Scan(&stored.hash, &stored.txs)
		if known = err == nil; errors.Is(err, sql.ErrNoRows) {
			return nil
		}
		return err
	})
	if err != nil || future {
		return null, err
	}
	params, _ = json.Marshal(list) // its items were parsed as JSON
	result, err := r.relay(ctx, name, params)
	switch isBlock := name == "eth_getBlockByNumber" || name == "eth_getBlockByHash"; {
	case err != nil:
		return nil, err
	case bytes.Equal(result, null) && stored.number > 0 && !strings.HasSuffix(name, "AndIndex"):
		return nil, errorf(codeUpstream, "block not found: the upstream lacks block %d, which the index does not have whole", stored.number)
	case !known || !isBlock:
		return result, nil
	}
	var got struct {
		Hash         common.Hash
		Transactions []json.RawMessage
	}
	switch {
	case json.Unmarshal(result, &got) != nil || got.Hash != stored.hash:
		return nil, errorf(codeUpstream, "the upstream's block %d is not the one that was indexed, %s", stored.number, stored.hash)
	case len(got.Transactions) != stored.txs:
		return nil, errorf(codeUpstream, "the upstream lists %d transactions in block %d, which has %d: choose an --upstream that keeps system transactions out of blocks", len(got.Transactions), stored.number, stored.txs)
	}
	return result, nil
}

// withoutLookups drops the error of needLookups, since the upstream can answer without those indexes.
func withoutLookups(err error) error {
	if errors.As(err, new(*rpcError)) {
		return nil
	}
	return err
}

// passOnTransaction never answers null for a transaction that the index has seen mined.
func (r *request) passOnTransaction(ctx context.Context, name string, params json.RawMessage) ([]byte, error) {
	var hash common.Hash
	if err := parseParams(params, 1, &hash); err != nil {
		return nil, err
	}
	result, err := r.relay(ctx, name, params)
	if err != nil || !bytes.Equal(result, null) {
		return result, err
	}
	return null, r.read(ctx, func(s *snapshot) error {
		t := s.layout.HashTable()
		if err := s.needLookups(ctx, t, "hash"); err != nil {
			return err
		}
		var number sql.Null[uint64]
		if err := s.q.QueryRowContext(ctx, `SELECT max(block_number) FROM `+t.Name+` WHERE hash = $1`, hash[:]).Scan(&number); err != nil || !number.Valid {
			return err
		}
		return errorf(codeUpstream, "the upstream does not know %s, which is in block %d; the index keeps only a part of it", hash, number.V)
	})
}

// passOnLogs passes on a search, with its tags replaced by the blocks that they mean here.
func (r *request) passOnLogs(ctx context.Context, params json.RawMessage) ([]byte, error) {
	var f filter
	var fields map[string]json.RawMessage
	if err := cmp.Or(parseParams(params, 1, &f), parseParams(params, 1, &fields)); err != nil {
		return nil, err
	}
	if f.BlockHash != nil {
		return r.relay(ctx, "eth_getLogs", params)
	}
	var blocks indexer.Ranges
	err := r.read(ctx, func(s *snapshot) (err error) {
		blocks, err = f.span(ctx, s)
		// A node would cut the range short at its own head, in silence.
		if future := blocks.Subtract(indexer.Between(1, s.head())); len(future) > 0 {
			return s.notIndexed(future)
		}
		return err
	})
	if err != nil || len(blocks) == 0 {
		return []byte("[]"), err
	}
	var head hexutil.Uint64
	if reply, err := r.upstream.call(ctx, "eth_blockNumber", json.RawMessage("[]")); err != nil {
		return nil, err
	} else if json.Unmarshal(reply, &head) != nil || uint64(head) < blocks[0].Last {
		return nil, errorf(codeUpstream, "block not found: the upstream has not reached block %d, and the index lacks those logs", blocks[0].Last)
	}
	fields["fromBlock"], _ = json.Marshal(hexutil.Uint64(blocks[0].First))
	fields["toBlock"], _ = json.Marshal(hexutil.Uint64(blocks[0].Last))
	params, _ = json.Marshal([]map[string]json.RawMessage{fields}) // its values were parsed as JSON
	return r.relay(ctx, "eth_getLogs", params)
}
