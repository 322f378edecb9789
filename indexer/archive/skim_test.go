package archive_test

import (
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/indexer/internal/wire"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

func sieveOf(address common.Address, topics ...common.Hash) *sieve.Sieve {
	s, clause := new(sieve.Sieve), &sieve.Clause{Addresses: new(sieve.Set)}
	clause.Addresses.Add(address[:])
	for _, topic := range topics {
		clause.Topics = new(sieve.Set)
		clause.Topics.Add(topic[:])
	}
	s.Add(clause)
	return s
}

func TestASkimOfARealBlockShowsEveryLog(t *testing.T) {
	logs, skim := map[bool]int{}, new(sieve.Skim)
	for _, real := range indextest.RealArchives(t) {
		for number := range real.Records {
			sifted := sieve.NewRequest(new(sieve.Sieve), []uint64{number})
			raw := real.Source.Fetch(sieve.With(t.Context(), real.Source, sifted), []uint64{number})[0]
			b, err := raw.Decode()
			require.NoError(t, err)
			require.True(t, sifted.Skimmers[0](skim), number)
			require.NoError(t, skim.VerifyHeader())
			require.Equal(t, block.Block{Hash: b.Hash, SystemTxs: b.SystemTxs, Detail: b.Detail}, block.Block{Hash: skim.Hash, SystemTxs: skim.SystemTxs, Detail: skim.Detail})
			require.Len(t, b.Txs, skim.UserTxs)

			bloom := sieve.Bloom(real.Network, &skim.Block)
			for at, log := range decode.Logs(b) {
				logs[at.System]++
				require.True(t, sieveOf(log.Address, log.Topics...).Matches(&bloom), "log %d of block %d", at.Log, number)
				require.False(t, sieveOf(log.Address, common.Hash{1}).Matches(&bloom))
			}
			require.False(t, sieveOf(common.Address{1}).Matches(&bloom))
		}
	}
	require.Positive(t, logs[false])
	require.Positive(t, logs[true])
}

func TestASkimAllocatesNothing(t *testing.T) {
	skim := new(sieve.Skim)
	for _, b := range chaingen.Chain(chaingen.Config{}, 10) {
		if len(b.SystemTxs) > 0 {
			continue
		}
		record := wire.EncodeMsgpack(b, network.Devnet().ChainID)
		require.Zero(t, testing.AllocsPerRun(100, func() { wire.SkimMsgpack(record, b.Number(), skim) }))
		require.Equal(t, b.Hash, skim.Header.Hash())
	}
}

func TestADamagedFileIsNotSkimmed(t *testing.T) {
	b, skim := chaingen.Chain(chaingen.Config{}, 1)[0], new(sieve.Skim)
	file, err := archive.Encode(b, network.Devnet().ChainID)
	require.NoError(t, err)
	require.True(t, wire.SkimFile(file, 1, skim))
	require.False(t, wire.SkimFile(file, 2, skim))
	for size := range len(file) - 8 { // the frame's last bytes hold no data
		require.False(t, wire.SkimFile(file[:size], 1, skim), size)
	}
	record := wire.EncodeMsgpack(b, network.Devnet().ChainID)
	for size := range record {
		require.False(t, wire.SkimMsgpack(record[:size], 1, skim), size)
	}
}
