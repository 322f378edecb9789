package server

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

// miss is the error for a hash that the index does not have. It is not answered with
// null, which would tell the client that the chain does not have the hash either.
type miss struct {
	hash     common.Hash
	isTx     bool
	searched indexer.Ranges
	head     uint64
	// sparse is set if some of the searched blocks have no row.
	sparse bool
}

func (m *miss) Error() string {
	if m.isTx {
		return fmt.Sprintf("%s is in none of the blocks that are indexed with their system transactions (%s)", m.hash, m.searched)
	}
	if m.sparse {
		return fmt.Sprintf("%s is none of the blocks that the index has rows of, since a scan has passed over others (hlevm index --refetch --scan blocks stores them all)", m.hash)
	}
	return fmt.Sprintf("%s is none of the indexed blocks (%s)", m.hash, m.searched)
}

// missed returns the miss of a hash.
func (s *snapshot) missed(ctx context.Context, hash common.Hash, isTx bool) (err error) {
	m := &miss{hash: hash, isTx: isTx, searched: s.coverage, head: s.head()}
	if isTx {
		if m.searched, err = sqlstore.Coverage(ctx, s.q, block.SystemTxsOnly); err != nil {
			return err
		}
		return m
	}
	counts, _, err := sqlstore.Counts(ctx, s.q)
	if m.sparse = uint64(counts[rows.Blocks.Name]) < s.coverage.Count(); err != nil {
		return err
	}
	return m
}

// catchUpTime is how long a call waits for the index to reach a block that the upstream has.
const catchUpTime = 5 * time.Second

// lookUp is like read, for work that looks up a hash. If the index lacks the hash, it
// returns nil only when it knows that no block has it. A null receipt for a mined
// transaction is dangerous: a wallet that sees the upstream's nonce move on takes the
// transaction as replaced, and may pay again.
func (r *request) lookUp(ctx context.Context, work func(*snapshot) error) error {
	err := r.read(ctx, work)
	m, missed := errors.AsType[*miss](err)
	switch {
	case !missed:
		return err
	case r.upstream == nil && m.head > 0 && m.searched.Count() == m.head && !m.sparse:
		return nil // the index has the whole chain
	case r.upstream == nil:
		return errorf(codeNotIndexed, "%s, and may be elsewhere: index the rest, or start the server with --upstream", m)
	}
	number, err := r.upstream.locate(ctx, m)
	if number == nil {
		return err
	}
	if *number == 0 && !m.isTx {
		if err := r.upstream.learnGenesis(ctx); err != nil {
			return err
		}
	}
	if *number == 0 || uint64(*number) > m.head {
		r.awaitBlock(ctx, uint64(*number))
		err := r.read(ctx, work)
		if m, missed = errors.AsType[*miss](err); !missed {
			return err
		}
	}
	return errorf(codeNotIndexed, "%s; the upstream has it in block %d", m, uint64(*number))
}

func (s *Server) awaitBlock(ctx context.Context, number uint64) {
	ctx, cancel := context.WithTimeout(ctx, min(catchUpTime, s.options.Timeout/2))
	defer cancel()
	for {
		if head, err := s.recentHead(); err != nil || head >= number || retry.Sleep(ctx, pollEvery) != nil {
			return
		}
	}
}

// locate returns the block of a missed hash, or nil if it is in none. The rest of
// the upstream's reply is not used: it is unverified, and may be in the other dialect.
func (u *upstream) locate(ctx context.Context, m *miss) (*hexutil.Uint64, error) {
	name, params := "eth_getBlockByHash", fmt.Appendf(nil, `["%s",false]`, m.hash)
	if m.isTx {
		name, params = "eth_getTransactionByHash", fmt.Appendf(nil, `["%s"]`, m.hash)
	}
	reply, err := u.call(ctx, name, params)
	if err != nil {
		return nil, err
	}
	var found struct{ Number, BlockNumber *hexutil.Uint64 }
	if json.Unmarshal(reply, &found) != nil {
		return nil, errorf(codeUpstream, "%s, and the upstream's reply about it makes no sense", m)
	}
	return cmp.Or(found.BlockNumber, found.Number), nil
}
