package main

import (
	"bytes"
	"context"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/sqlite"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/vaultchain"
)

// The scripts get the archive of a vault's chain, in $TAMPERED one with a wrong precompile
// record, and in $LATE one that starts at block 6.
func TestReplayScripts(t *testing.T) {
	t.Parallel()
	chain, tampered, late := vaultchain.New(t, 2), t.TempDir(), t.TempDir()
	blocks := chain.Blocks()
	require.NoError(t, chaingen.WriteArchive(late, blocks[5:]...))
	blocks[slices.IndexFunc(blocks, func(b *block.Block) bool { return len(b.PrecompileCalls) > 0 })].PrecompileCalls[0].Output[31] ^= 1
	require.NoError(t, chaingen.WriteArchive(tampered, blocks...))
	untraced := guardTraces(t, chain.Network.RPC, func() bool { return false })
	runScripts(t, "replay", func(env *testscript.Env) error {
		env.Vars = append(env.Vars, "HLEVM_NETWORK=devnet", "HLEVM_RPC="+chain.Network.RPC, "HLEVM_API="+chain.Network.API,
			"ARCHIVE="+chain.Archive, "TAMPERED="+tampered, "LATE="+late, "UNTRACED="+untraced)
		return nil
	}, nil)
}

func TestReplaySurvivesKills(t *testing.T) {
	t.Parallel()
	kills := testenv.Size(2, 20)
	const perKill = 10 // blocks
	chain, growing := vaultchain.New(t, 2*kills), t.TempDir()
	blocks := chain.Blocks()
	hlevm := func(ctx context.Context, dir string, args ...string) *exec.Cmd {
		cmd := exec.CommandContext(ctx, "hlevm", args...)
		cmd.Dir, cmd.Stderr = dir, t.Output()
		cmd.Env = []string{"HLEVM_NETWORK=devnet", "HLEVM_RPC=" + chain.Network.RPC, "HLEVM_API=" + chain.Network.API, "AWS_EC2_METADATA_DISABLED=true"}
		return cmd
	}
	// With so little history, only the hold on it lets a block be run again for a database that is behind.
	index := []string{"index", "--source", growing, "--state", "state", "--genesis", chain.Genesis, "--state-history", "1", "--state-memory", "256MB"}
	killed, whole, random := t.TempDir(), t.TempDir(), rand.New(rand.NewPCG(1, 2))
	traced := func() (blocks int) {
		if reader, err := sqlite.OpenReader(t.Context(), filepath.Join(killed, "hlevm.db")); err == nil {
			defer reader.Close()
			_ = reader.DB().QueryRowContext(t.Context(), `SELECT count(*) FROM traced_blocks`).Scan(&blocks) // it may not exist yet
		}
		return blocks
	}
	written := 0
	grow := func(to int) {
		for ; written < to; written++ {
			require.NoError(t, archive.Write(growing, blocks[written], chain.Network.ChainID))
			time.Sleep(time.Duration(random.IntN(10)) * time.Millisecond)
		}
	}
	for round := range kills {
		ctx, kill := context.WithCancel(t.Context())
		before, cmd := traced(), hlevm(ctx, killed, append(index, "--follow")...)
		require.NoError(t, cmd.Start())
		grow(round*perKill + perKill/2)
		if round%4 != 0 { // the others die while they start
			require.Eventually(t, func() bool { return traced() > before }, 2*time.Minute, 5*time.Millisecond)
		}
		timer := time.AfterFunc(time.Duration(random.IntN(120))*time.Millisecond, kill)
		grow((round + 1) * perKill)
		require.ErrorContains(t, cmd.Wait(), "killed")
		timer.Stop()
		kill()
	}
	grow(len(blocks))

	var dumps [2]bytes.Buffer
	for i, dir := range []string{whole, killed} {
		require.NoError(t, hlevm(t.Context(), dir, index...).Run())
		dump := hlevm(t.Context(), dir, "state", "dump", "--state", "state")
		dump.Stdout = &dumps[i]
		require.NoError(t, dump.Run())
	}
	require.Equal(t, dumps[0].String(), dumps[1].String())
	require.Equal(t, len(blocks), traced())
	indextest.RequireSame(t, indextest.DB(filepath.Join(whole, "hlevm.db")).Reader(t), indextest.DB(filepath.Join(killed, "hlevm.db")).Reader(t))
}
