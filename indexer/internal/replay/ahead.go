package replay

import (
	"context"
	"hash/maphash"
	"sync/atomic"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
)

// maxAheadBlocks is the most blocks whose values are read together.
const maxAheadBlocks = 128

// ApplyAll applies consecutive blocks, and returns the results of those before the first
// error. Meanwhile another core reads from the disk what the coming blocks will need.
func (s *State) ApplyAll(ctx context.Context, blocks []*block.Block) ([]*Result, error) {
	if err := s.enter(); err != nil {
		return nil, err
	}
	r := &aheadReader{state: s}
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer s.users.Done()
		r.run(blocks)
	}()
	defer func() {
		r.running.Store(int64(len(blocks)))
		<-done
	}()
	results := make([]*Result, 0, len(blocks))
	for i, b := range blocks {
		r.running.Store(int64(i))
		result, err := s.Apply(ctx, b)
		if err != nil {
			return results, err
		}
		results = append(results, result)
	}
	return results, nil
}

// aheadReader puts in the cache what blocks show that they will read: the accounts of their
// senders and recipients, the balances that their Transfer logs name, and the allowances
// that those transfers spend. It leaves a read that fails to the block that needs it.
type aheadReader struct {
	state *State
	// running is the position of the block that runs.
	running atomic.Int64
	keys    [][]byte
}

// need is an allowance. Without a spender it is a balance, and without a token an account.
type need struct {
	holding
	spender common.Address
}

// metNeeds has the hashes of recent needs, which saves finding their keys again. Even the
// smallest cache holds many more values, so those are still in it.
type metNeeds [1 << 17]atomic.Uint64

var needSeed = maphash.MakeSeed()

// run reads more blocks at a time the further ahead it is, as sorted keys are read faster.
func (r *aheadReader) run(blocks []*block.Block) {
	span, started := r.state.Span()
	for next := 0; started; {
		running := int(r.running.Load())
		if next = max(next, running+1); next >= len(blocks) {
			return
		}
		for end := min(next+min(next-running, maxAheadBlocks), len(blocks)); next < end; next++ {
			if blocks[next].Number() > span.Latest {
				r.wantAll(blocks[next])
			}
		}
		r.state.recent.load(r.keys)
		r.keys = r.keys[:0]
	}
}

func (r *aheadReader) wantAll(b *block.Block) {
	for i := range b.Txs {
		tx := &b.Txs[i]
		to := tx.To()
		r.want(need{holding: holding{holder: tx.From}})
		if to == nil {
			continue
		}
		r.want(need{holding: holding{holder: *to}})
		for h, paid := range movedHoldings(tx) {
			r.want(need{holding: h})
			if paid && h.holder == tx.From && h.token != *to {
				r.want(need{h, *to})
			}
		}
	}
}

func (r *aheadReader) want(n need) {
	hash := maphash.Comparable(needSeed, n)
	met := &r.state.met[hash%uint64(len(r.state.met))]
	if met.Load() == hash {
		return
	}
	var key []byte
	if n.token == (common.Address{}) {
		key = accountKey(n.holder)
	} else if l, _ := r.state.tokens.Get(n.token); l == nil {
		return
	} else if n.spender == (common.Address{}) {
		key = slotKey(l.balance(n.holding))
	} else {
		key = slotKey(l.allowance(n.holding, n.spender))
	}
	met.Store(hash)
	r.keys = append(r.keys, key)
}
