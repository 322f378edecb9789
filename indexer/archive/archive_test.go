package archive_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/pierrec/lz4/v4"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/wire"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
)

func encoded(t testing.TB, b *block.Block) []byte {
	file, err := archive.Encode(b, 998)
	require.NoError(t, err)
	return file
}

func TestKey(t *testing.T) {
	require.Equal(t, "0/6000/6123.rmp.lz4", archive.Key(6123))
	require.Equal(t, "0/4000/5000.rmp.lz4", archive.Key(5000))
	require.Equal(t, "0/999000/1000000.rmp.lz4", archive.Key(1_000_000))
	require.Equal(t, "18000000/18000000/18000001.rmp.lz4", archive.Key(18_000_001))
}

func TestTheSampleIsWhatTheGeneratorMakes(t *testing.T) {
	for _, want := range chaingen.Sample() {
		file, err := os.ReadFile(filepath.Join("../../testdata/archive", archive.Key(want.Number())))
		require.NoError(t, err)
		got, err := archive.Decode(file, want.Number())
		require.NoError(t, err)
		require.True(t, bytes.Equal(wire.EncodeMsgpack(want, 998), wire.EncodeMsgpack(got, 998)), "run go generate ./tools/sample")
	}
}

func TestDamagedFiles(t *testing.T) {
	file := encoded(t, chaingen.Chain(chaingen.Config{}, 1)[0])
	for size := range len(file) {
		_, err := archive.Decode(file[:size], 1)
		require.Error(t, err, "cut to %d of %d bytes", size, len(file))
	}
	_, err := archive.Decode(file, 2)
	require.EqualError(t, err, "the file is misnamed: it holds block 1")
	_, err = archive.Decode([]byte("<html>"), 1)
	require.EqualError(t, err, "not an LZ4 file")
	file[len(file)/2] ^= 1
	_, err = archive.Decode(file, 1)
	require.ErrorContains(t, err, "corrupt")
}

func TestABombIsRefusedWithoutItsMemory(t *testing.T) {
	var bomb bytes.Buffer
	w, zeros := lz4.NewWriter(&bomb), make([]byte, 4<<20)
	for range 65 {
		_, err := w.Write(zeros)
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := archive.Decode(bomb.Bytes(), 1)
	runtime.ReadMemStats(&after)
	require.ErrorContains(t, err, "over the limit of 256 MiB")
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(32<<20))
}

func TestAVeryLargeBlock(t *testing.T) {
	b := chaingen.Chain(chaingen.Config{}, 1)[0]
	b.PrecompileCalls = []block.PrecompileCall{{Outcome: block.OutcomeOK, Output: bytes.Repeat([]byte("abc"), 2<<20)}}
	got, err := archive.Decode(encoded(t, b), 1)
	require.NoError(t, err)
	require.True(t, bytes.Equal(b.PrecompileCalls[0].Output, got.PrecompileCalls[0].Output))
}

func TestAnyPartOfTheLayoutIsASource(t *testing.T) {
	dir, blocks := t.TempDir(), chaingen.Chain(chaingen.Config{First: 999_999}, 4)
	require.NoError(t, chaingen.WriteArchive(dir, blocks[:3]...))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "1000002.rmp.lz4"), encoded(t, blocks[3]), 0o666))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "._1000003.rmp.lz4"), nil, 0o666))
	all := indexer.Between(1, 1<<40)
	for path, want := range map[string]string{
		"": "999999-1000002", "0": "999999-1000000", "1000000/1000000": "1000001", archive.Key(999_999): "999999",
	} {
		source, err := archive.Open(filepath.Join(dir, path))
		require.NoError(t, err)
		held, err := source.Holds(t.Context(), all)
		require.NoError(t, err)
		require.Equal(t, want, held.String())
		_, err = source.Fetch(t.Context(), []uint64{held[0].Last})[0].Decode()
		require.NoError(t, err)
	}

	require.NoError(t, os.WriteFile(filepath.Join(dir, "7 (copy).rmp.lz4"), nil, 0o666))
	source, err := archive.Open(dir)
	require.NoError(t, err)
	_, err = source.Holds(t.Context(), all)
	require.ErrorContains(t, err, "7 (copy).rmp.lz4 is misnamed")
}

func TestFetchReadsAheadOnlySoMuch(t *testing.T) {
	dir, blocks := t.TempDir(), chaingen.Chain(chaingen.Config{}, 3)
	noise := make([]byte, 150<<10)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for _, b := range blocks {
		b.PrecompileCalls = []block.PrecompileCall{{Outcome: block.OutcomeOK, Output: noise}}
	}
	require.NoError(t, chaingen.WriteArchive(dir, blocks...))
	source, err := archive.Open(dir)
	require.NoError(t, err)
	raws := source.Fetch(t.Context(), []uint64{1, 2, 3})
	require.NoError(t, os.Remove(filepath.Join(dir, archive.Key(1))))
	require.NoError(t, os.Remove(filepath.Join(dir, archive.Key(2))))
	for i, want := range []error{nil, indexer.ErrMissing, nil} {
		b, err := raws[i].Decode()
		if require.Equal(t, want, err); err == nil {
			require.Equal(t, blocks[i].Hash, b.Hash)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(encoded(f, chaingen.Chain(chaingen.Config{}, 1)[0]))
	f.Add([]byte("\x04\x22\x4d\x18\x64\x70\xb9\xff\xff\xff\x7f"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if b, err := archive.Decode(file, 1); err == nil {
			require.EqualValues(t, 1, b.Number())
		}
	})
}
