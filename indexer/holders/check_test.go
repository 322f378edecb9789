package holders_test

import (
	"fmt"
	"math/big"
	"net/http/httptest"
	"sync"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/rpc"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/holders"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

var coin, nobody, ann, bob, cat = chaingen.Contract(5), common.Address{}, common.Address{1}, common.Address{2}, common.Address{3}

func pay(from, to common.Address, amount int64) block.Log {
	topics := []common.Hash{decode.TransferTopics()[0], common.BytesToHash(from[:]), common.BytesToHash(to[:])}
	return block.Log{Address: coin, Topics: topics, Data: common.BigToHash(big.NewInt(amount)).Bytes()}
}

// node is the eth namespace of an RPC whose head moves from first to last during a check.
type node struct {
	logs        [][]block.Log // from block 1 on
	balances    map[common.Address]int64
	first, last uint64
	onCall      func()
}

func (*node) ChainId() hexutil.Uint64 { return hexutil.Uint64(network.Devnet().ChainID) }

func (n *node) BlockNumber() hexutil.Uint64 {
	head := n.first
	n.first = n.last
	return hexutil.Uint64(head)
}

func (n *node) Call(call struct{ Data, Input hexutil.Bytes }, _ string) hexutil.Bytes {
	n.onCall()
	return common.BigToHash(big.NewInt(n.balances[common.BytesToAddress(append(call.Data, call.Input...))])).Bytes()
}

func (n *node) GetLogs(f struct{ FromBlock, ToBlock hexutil.Uint64 }) (logs []types.Log) {
	for number := uint64(f.FromBlock); number <= uint64(f.ToBlock); number++ {
		for _, l := range n.logs[number-1] {
			logs = append(logs, types.Log{Address: l.Address, Topics: l.Topics, Data: l.Data, BlockNumber: number})
		}
	}
	return logs
}

func (n *node) client(t *testing.T) *evm.Client {
	server := rpc.NewServer()
	require.NoError(t, server.RegisterName("eth", n))
	web := httptest.NewServer(server)
	t.Cleanup(web.Close)
	net := network.Devnet()
	net.RPC = web.URL
	return evm.NewClient(net)
}

func indexOf(t *testing.T, db indextest.DB, chain []*block.Block) {
	t.Helper()
	_, err := db.Run(t, indexer.Config{Sources: []indexer.Source{indextest.Memory(chain)}, Tokens: indextest.Tokens})
	require.NoError(t, err)
}

func chainOf(logs [][]block.Log) []*block.Block {
	number := 0
	return chaingen.Full(len(logs), func(func(int) []byte) []block.Log { number++; return logs[number-1] })
}

func TestHoldersWhoHaveMovedAreStillCompared(t *testing.T) {
	t.Parallel()
	logs := [][]block.Log{
		{pay(nobody, ann, 100), pay(nobody, bob, 50), pay(nobody, cat, 7)},
		{pay(ann, bob, 10), pay(ann, bob, 1)},
		{pay(ann, nobody, 20)},
	}
	chain := chainOf(logs)
	for name, c := range map[string]struct {
		first, last uint64
		ann, bob    int64
		// want is the index's balance of ann, if it must differ.
		want int64
	}{
		"as the logs say":               {3, 3, 69, 61, 0},
		"rebased while it moved":        {3, 3, 70, 61, 69},
		"answered before the last":      {2, 3, 89, 61, 0},
		"as it was before the question": {3, 3, 89, 61, 69},
		"as it was within a block":      {1, 3, 90, 61, 69},
	} {
		// The later transfers come from eth_getLogs, or from a follower that stores them meanwhile.
		for _, db := range []indextest.DB{"", indextest.NewDB(t), indextest.NewPostgres(t)} {
			n := &node{logs, map[common.Address]int64{ann: c.ann, bob: c.bob, cat: 7}, c.first, c.last, func() {}}
			if db == "" {
				db = indextest.NewDB(t)
			} else {
				n.logs, n.onCall = nil, sync.OnceFunc(func() { indexOf(t, db, chain) })
			}
			indexOf(t, db, chain[:1])
			got, err := holders.Check(t.Context(), db.Reader(t), n.client(t), coin, 10)
			require.NoError(t, err, name)
			require.Equal(t, 3, got.Compared, name)
			require.False(t, got.Sample, name)
			if c.want == 0 {
				require.Equal(t, holders.Matches, got.Verdict, name)
				require.Equal(t, 2, got.Moved, name)
				continue
			}
			require.Equal(t, holders.Rebases, got.Verdict, name)
			require.Equal(t, fmt.Sprintf("[{{%s <nil> %d} %d}]", ann, c.want, c.ann), fmt.Sprint(got.Differences), name)
		}
	}
}

func TestASampleHasTheBalancesBelowZero(t *testing.T) {
	t.Parallel()
	logs := [][]block.Log{{pay(nobody, ann, 100), pay(nobody, bob, 50), pay(cat, bob, 5)}}
	for _, db := range []indextest.DB{indextest.NewDB(t), indextest.NewPostgres(t)} {
		indexOf(t, db, chainOf(logs))
		n := &node{logs, map[common.Address]int64{ann: 100, bob: 55}, 1, 1, func() {}}
		for limit := 1; limit <= 4; limit++ {
			got, err := holders.Check(t.Context(), db.Reader(t), n.client(t), coin, limit)
			require.NoError(t, err)
			require.Equal(t, holders.Rebases, got.Verdict)
			require.Equal(t, min(limit, 3), got.Compared)
			require.Equal(t, limit < 3, got.Sample)
		}
	}
}
