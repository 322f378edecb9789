package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/sqlstore"
)

// miss is a hash that a partial index does not have. Null would say that the
// chain does not have it either.
type miss struct {
	hash     common.Hash
	isTx     bool
	searched indexer.Ranges
	head     uint64
}

func (m *miss) Error() string {
	what := "the blocks"
	if m.isTx {
		what = "the blocks whose every transaction"
	}
	return fmt.Sprintf("%s is not among %s this index has (%s)", m.hash, what, m.searched)
}

func asMiss(err error) (*miss, bool) { return errors.AsType[*miss](err) }

// missed returns a miss, or nil if the index has the whole chain up to its head.
func (s *snapshot) missed(ctx context.Context, hash common.Hash, isTx bool) (err error) {
	m := &miss{hash: hash, isTx: isTx, searched: s.coverage, head: s.head()}
	if isTx {
		if m.searched, err = sqlstore.Coverage(ctx, s.q, block.SystemTxsOnly); err != nil {
			return err
		}
	}
	if m.head > 0 && m.searched.Count() == m.head {
		return nil
	}
	return m
}

// settle asks the upstream where a missed hash is, so that a wallet which waits
// for a receipt gets null until the block is indexed. The upstream's own reply
// is not passed on: it is unverified, and may be in the other dialect.
func (r *request) settle(ctx context.Context, m *miss) ([]byte, error) {
	if r.upstream == nil {
		return nil, errorf(codeNotIndexed, "%s, and may be in another: index those, or start the server with --upstream", m)
	}
	name, params := "eth_getBlockByHash", fmt.Appendf(nil, `["%s",false]`, m.hash)
	if m.isTx {
		name, params = "eth_getTransactionByHash", fmt.Appendf(nil, `["%s"]`, m.hash)
	}
	reply, err := r.upstream.call(ctx, name, params)
	if err != nil {
		return nil, err
	}
	var found struct{ Number, BlockNumber *hexutil.Uint64 }
	if json.Unmarshal(reply, &found) != nil {
		return nil, errorf(codeUpstream, "%s, and the upstream's reply about it makes no sense", m)
	}
	if m.isTx {
		found.Number = found.BlockNumber
	}
	if found.Number == nil || uint64(*found.Number) > m.head {
		return null, nil
	}
	return nil, errorf(codeNotIndexed, "%s; the upstream has it in block %d", m, uint64(*found.Number))
}
