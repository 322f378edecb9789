package server

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"math/big"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/network"
)

// genesis returns block 0, or nil if its hash is not known. No archive has block 0, and its
// header is not public. All that is known of it is its hash, which is block 1's parent, and
// that it has no transactions. Its other fields are zero, so that none passes for a fact.
func (s *snapshot) genesis(ctx context.Context) (*block.Block, error) {
	var hash common.Hash
	links, err := sqlstore.Links(ctx, s.q, indexer.Range{First: 1, Last: 1})
	if err != nil {
		return nil, err
	}
	switch err := s.q.QueryRowContext(ctx, `SELECT parent_hash FROM blocks WHERE number = 1`).Scan(&hash); {
	case err == nil:
	case !errors.Is(err, sql.ErrNoRows):
		return nil, err
	case len(links) > 0:
		hash = links[0].Parent
	case s.db.Network.ChainID == network.Mainnet().ChainID:
		hash, _ = machine.MainnetGenesis()
	case s.upstreamGenesis != nil:
		hash = *s.upstreamGenesis
	default:
		return nil, nil
	}
	b := &block.Block{Header: block.NewHeader(0, common.Hash{}, 0, 0, new(big.Int)), Detail: block.Complete}
	b.Seal()
	b.Hash = hash
	return b, nil
}

// noGenesis is the error for block 0 while its hash is not known.
func (s *snapshot) noGenesis() *rpcError {
	e := errorf(codeNotIndexed, "block not found: block 0 is known only as the parent of block 1, which the index lacks; it has %s", s.coverage)
	e.wantsGenesis = true
	return e
}

// learnGenesis asks for block 0's hash. A node need not have that block, so it asks for block 1 first.
func (u *upstream) learnGenesis(ctx context.Context) error {
	var last error
	for _, number := range []string{"0x1", "0x0"} {
		var got struct{ Hash, ParentHash *common.Hash }
		reply, err := u.call(ctx, "eth_getBlockByNumber", json.RawMessage(`["`+number+`",false]`))
		if last = err; err != nil || json.Unmarshal(reply, &got) != nil {
			continue
		}
		if number == "0x1" {
			got.Hash = got.ParentHash
		}
		if got.Hash != nil {
			u.genesis.Store(got.Hash)
			return nil
		}
	}
	if last != nil {
		return last
	}
	return errorf(codeUpstream, "block not found: block 0 is known only as the parent of block 1, which both the index and the upstream lack")
}
