package sqlstore_test

import (
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	opener "github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

func logTo(out *strings.Builder) *slog.Logger { return slog.New(slog.NewTextHandler(out, nil)) }

// requireCovers fails unless every contract has its rows in exactly some blocks, and lacks none.
func (w *world) requireCovers(t *testing.T, db indextest.DB, blocks indexer.Ranges) {
	t.Helper()
	for _, part := range w.requireHonest(t, db).Project {
		require.Equal(t, blocks, part.Coverage, part.Name)
		require.Empty(t, part.Lacking, part.Name)
	}
}

func TestAPruneLosesNoChildOfAnAddition(t *testing.T) {
	testenv.FullOnly(t)
	onEachKeep(t, func(t *testing.T, db indextest.DB, keepAll bool) {
		w, project := smallWorld(), bothFamilies()
		project.KeepAll = keepAll
		source := indextest.Archive(t, w.blocks...)
		runProject(t, db, &indexer.Project{Contracts: family(""), KeepAll: keepAll}, indexer.Span{}, source)
		store := open(t, db, indexer.StoreOptions{Project: project})

		if !keepAll { // stored rows do not suffice
			for _, dry := range []bool{true, false} {
				_, err := opener.Prune(t.Context(), string(db), sqldb.PruneOptions{Before: 41, DryRun: dry})
				require.ErrorContains(t, err, "blocks 1-40 still lack rows of the project")
			}
			require.NoError(t, commit(t, store, w.blocks[:10]...))
			removed, err := store.(indexer.PrunedStore).Prune(t.Context(), indexer.Retention{Blocks: 20})
			require.ErrorContains(t, err, "blocks 11-60 still lack rows of the project")
			require.Equal(t, indexer.Between(1, 10), removed)
		}
		require.NoError(t, store.Close())
		if !keepAll {
			runProject(t, db, nil, indexer.Span{}, source)
		}
		prune(t, db, 41)
		runProject(t, db, nil, indexer.Span{}, source)
		w.requireCovers(t, db, indexer.Between(41, 60))
		const children = `SELECT * FROM factory_children`
		require.ElementsMatch(t, indextest.Query(t, freshProject(t, project, source).Reader(t), children), indextest.Query(t, db.Reader(t), children))
	})
}

// Pruned blocks lack the rows of a child that a gap turns out to announce, but what they
// announced themselves is known.
func TestAChildThatIsFoundAfterAPruneIsWholeInWhatIsLeft(t *testing.T) {
	onEachKeep(t, func(t *testing.T, db indextest.DB, keepAll bool) {
		w, project := smallWorld(), &indexer.Project{Contracts: family("")[1:], KeepAll: keepAll}
		source := indextest.Archive(t, w.blocks...)
		runProject(t, db, project, indexer.Span{From: 31}, source)
		prune(t, db, 41)
		runProject(t, db, project, indexer.Span{}, source)
		w.requireCovers(t, db, indexer.Between(1, 30).Union(indexer.Between(41, 60)))

		// Nobody has read what those blocks announce of a contract that is new.
		project.Contracts = family("")
		runProject(t, db, project, indexer.Span{}, source)
		pool := w.requireHonest(t, db).Project[2]
		require.Equal(t, "pool 41-60 31-40", strings.Join([]string{pool.Name, pool.Lacking.String(), pool.Needs.String()}, " "))
		require.Equal(t, !keepAll, strings.Contains(pool.Shortfall(), "blocks 31-40 cannot be fetched for it"), pool.Shortfall())
	})
}

func tokenProject(tokens ...int) *indexer.Project {
	project := new(indexer.Project)
	for _, i := range tokens {
		project.Contracts = append(project.Contracts,
			indexer.Contract{Name: fmt.Sprint("token", i), ABI: indextest.TransferABI.JSON, Addresses: []common.Address{chaingen.Contract(i)}})
	}
	return project
}

// Blocks that come back from a lesser source still count as pruned, so an addition would miss its transfers there.
func TestAFollowerGoesOnPastBlocksThatAnAdditionCannotHave(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		var said strings.Builder
		run := func(blocks []*block.Block, follow bool, tokens ...int) indexer.Result {
			result, err := db.RunWith(t, indexer.StoreOptions{Project: tokenProject(tokens...), Refill: !follow, Log: logTo(&said)}, indexer.Config{
				Sources: []indexer.Source{indextest.Memory(blocks)}, Span: indexer.Span{From: 1, To: uint64(len(blocks)), Follow: follow}, Tokens: indextest.Tokens,
			})
			require.NoError(t, err)
			return result
		}
		run(chain[:50], false, 0)
		prune(t, db, 41)
		run(indextest.Lower(chain[:50], block.SystemTxsOnly), false, 0)
		require.Equal(t, indexer.Between(51, 64), run(chain, true, 0, 1).Added)
		require.Contains(t, said.String(), "token1 may lack rows in blocks 1-40, and blocks 1-40 cannot be fetched for it")

		reader := db.Reader(t)
		require.Equal(t, indexer.Between(41, 64), status(t, reader).Project[1].Coverage)
		require.Empty(t, verify(t, reader).TokenFailures)
		require.Equal(t, indexer.Between(1, 45), prune(t, db, 46).Removed, "what cannot be filled in holds up no prune")
	})
}

func TestAnAccountThatIsAddedAfterAPruneHasNoWholeBalances(t *testing.T) {
	t.Parallel()
	db, project := indextest.NewDB(t), &indexer.Project{Accounts: []indexer.Account{{Address: chaingen.Holder(0)}}}
	notes := func() string {
		reader := fill(t, db, indexer.StoreOptions{Project: project}, chain...)
		return strings.Join(reader.Omissions(t.Context(), `SELECT * FROM token_balances`), "; ")
	}
	require.NotContains(t, notes(), "the account")
	prune(t, db, 41)
	project.Accounts = append(project.Accounts, indexer.Account{Address: chaingen.Holder(1)})
	require.Contains(t, notes(), fmt.Sprintf("the balances of the account %#x lack blocks 1-40", chaingen.Holder(1)))
}

func TestAPruneSaysThatItKeepsAnRPCsSystemTransfers(t *testing.T) {
	t.Parallel()
	for _, detail := range []block.Detail{block.SystemTxsOnly, block.Complete} {
		var said strings.Builder
		db := indextest.NewDB(t)
		fill(t, db, indexer.StoreOptions{}, indextest.Lower(chain, detail)...)
		_, err := opener.Prune(t.Context(), string(db), sqldb.PruneOptions{Before: 64, Log: logTo(&said)})
		require.NoError(t, err)
		kept := indextest.Query(t, db.Reader(t), `SELECT count(*) > 0 FROM pruned_transfers`)[0] == "1"
		require.Equal(t, detail < block.Complete, kept)
		require.Equal(t, kept, strings.Count(said.String(), "stay in pruned_transfers") == 1)
	}
}
