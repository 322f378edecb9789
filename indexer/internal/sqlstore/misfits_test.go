package sqlstore_test

import (
	"log/slog"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

func TestAnABIThatDoesNotFitIsWarnedOf(t *testing.T) {
	t.Parallel()
	maker := chaingen.Contract(7)
	chain := chaingen.Full(2, func(func(int) []byte) []block.Log {
		return []block.Log{madeLog(roots[""], maker), madeLog(maker, chaingen.Contract(8)), pingLog(roots[""], 1)}
	})
	for _, newDB := range []func(testing.TB) indextest.DB{indextest.NewDB, indextest.NewPostgres} {
		index := func(abi []byte, events []string) (indextest.DB, string) {
			contracts, db, log := family(""), newDB(t), new(strings.Builder)
			contracts[2].ABI, contracts[2].Events = abi, events
			_, err := db.RunWith(t,
				indexer.StoreOptions{Project: &indexer.Project{Contracts: contracts}, Log: slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelWarn}))},
				indexer.Config{Sources: []indexer.Source{indextest.Memory(chain)}})
			require.NoError(t, err)
			return db, log.String()
		}
		db, warnings := index(worldABI, nil)
		require.Empty(t, warnings)
		require.Empty(t, db.Reader(t).Omissions(t.Context(), `SELECT * FROM event_root_made`))

		mistyped := signatures("event Made(address child)", "event Ping(uint n)")
		db, warnings = index(mistyped, nil)
		const short = "event_root_made lacks the logs that do not fit its ABI, which are in undecoded_logs. One is in block 1: it has 2 topics, and the event has 1"
		require.Equal(t, 1, strings.Count(warnings, short), warnings)
		reader := db.Reader(t)
		for _, query := range []string{`SELECT * FROM "event_root_made"`, `SELECT count(*) FROM v_event_root_made`} {
			notes := reader.Omissions(t.Context(), query)
			require.Len(t, notes, 1)
			require.Contains(t, notes[0], short)
		}
		require.Empty(t, reader.Omissions(t.Context(), `SELECT * FROM event_root_ping`))

		// The factory's event has no table here, so no row shows that it does not fit.
		_, warnings = index(mistyped, []string{"Ping"})
		require.Contains(t, warnings, "root has announced no maker in blocks 1-2")
		require.Equal(t, 1, strings.Count(warnings, "\n"), warnings)
	}
}
