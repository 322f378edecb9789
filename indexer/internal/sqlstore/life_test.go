package sqlstore_test

import (
	"math/big"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/holders"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

func TestAChildsLifeStartsAtItsAnnouncementOnlyIfItsFactoryCreates(t *testing.T) {
	young, old := chaingen.Contract(10), chaingen.Contract(11)
	mint := func(token common.Address) block.Log {
		return block.Log{Address: token, Topics: []common.Hash{decode.TransferTopics()[0], {}, {31: 7}}, Data: common.BigToHash(big.NewInt(5)).Bytes()}
	}
	number := 0
	blocks := chaingen.Full(10, func(func(int) []byte) []block.Log {
		number++
		return map[int][]block.Log{4: {mint(old)}, 6: {mint(young), madeLog(roots[""], young), madeLog(roots[""], old), mint(old)}}[number]
	})
	onEachKeep(t, func(t *testing.T, db indextest.DB, keepAll bool) {
		project := &indexer.Project{Contracts: family("")[1:], KeepAll: keepAll}
		project.Contracts[1].From = 3
		lacks := func(token common.Address) string {
			runProject(t, db, project, indexer.Span{}, indextest.Memory(blocks))
			of, err := holders.Of(t.Context(), db.Reader(t), token, 1)
			require.NoError(t, err)
			return strings.Join(of.Lacks, "; ")
		}
		require.Contains(t, lacks(young), "root announced the token in block 6, which does not show that it was new then")
		project.Contracts[0].Factory.Creates = true
		require.Empty(t, lacks(young))
		if keepAll {
			require.Contains(t, lacks(old), "the index starts at block 3", "an earlier transfer shows that the file is wrong")
		}
		prune(t, db, 9)
		require.Empty(t, lacks(young))
	})
}
