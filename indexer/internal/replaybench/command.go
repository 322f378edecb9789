package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/testkit/chaingen" //nolint:depguard // this command is a part of tools/bench
)

// command measures all of hlevm index, from an archive's files to SQLite, without and with replay.
func (b *bench) command(ctx context.Context) error {
	if b.hlevm == "" || !b.only.MatchString("hlevm index --state") {
		return nil
	}
	c := chain{Dir: filepath.Join(b.dir, fmt.Sprint("signed-", b.blocks/2)), Blocks: b.blocks / 2, Users: fewUsers, Signed: true}
	if err := c.ensure(); err != nil {
		return err
	}
	plain, replayed := &row{name: "hlevm index"}, &row{name: "hlevm index --state"}
	for range b.rounds {
		if err := b.index(ctx, plain, c); err != nil {
			return err
		}
		if err := b.index(ctx, replayed, c, "--state", filepath.Join(b.workState(), "state")); err != nil {
			return err
		}
	}
	fmt.Println("| Command | Blocks a second | Of the first row | Blocks a second of CPU | Of the first row |\n|---|--:|--:|--:|--:|")
	for _, r := range []*row{plain, replayed} {
		fmt.Printf("| `%s` | %s | %.0f%% | %s | %.0f%% |\n", r.name,
			term.Count(int(float64(c.Blocks)/r.wall())), 100*plain.wall()/r.wall(), term.Count(int(float64(c.Blocks)/r.cpu())), 100*plain.cpu()/r.cpu())
	}
	fmt.Println()
	return nil
}

// index runs hlevm once. The devnet's settings and an empty environment keep it from any real network.
func (b *bench) index(ctx context.Context, r *row, c chain, flags ...string) error {
	dir := b.workState()
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o755); err != nil {
		return err
	}
	tokens := filepath.Join(dir, "tokens.json")
	if err := os.WriteFile(tokens, chaingen.SpotMeta(), 0o644); err != nil {
		return err
	}
	args := []string{"--network", "devnet", "index", "--source", c.Dir, "--tokens", tokens, "--db", filepath.Join(dir, "index.db")}
	cmd := exec.CommandContext(ctx, b.hlevm, append(args, flags...)...)
	cmd.Env = []string{"HOME=" + dir, "TMPDIR=" + dir, "AWS_EC2_METADATA_DISABLED=true"}
	start := time.Now()
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", r.name, err, out)
	}
	r.add(sample{Wall: time.Since(start), CPU: cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()})
	return nil
}
