package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
)

type bench struct {
	blocks, rounds, scale int
	ponder, binary        string
	only                  *regexp.Regexp

	dir      string
	keep     bool // leave dir in place
	cleanUps []func()
}

func (b *bench) cleanUp() {
	for _, f := range slices.Backward(b.cleanUps) {
		f()
	}
	if b.keep {
		return
	}
	if err := os.RemoveAll(b.dir); err != nil {
		log.Print(err)
	}
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) serve(handler http.Handler) string {
	server := httptest.NewServer(handler)
	b.cleanUps = append(b.cleanUps, server.Close)
	return server.URL
}

func (b *bench) wants(name string) bool { return b.only.MatchString(name) }

// setUp builds hlevm, unless another binary is to be measured, and saves the tokens.
func (b *bench) setUp(ctx context.Context) error {
	if b.binary == "" {
		log.Print("building hlevm")
		b.binary = b.path("hlevm")
		if out, err := exec.CommandContext(ctx, "go", "build", "-o", b.binary, "github.com/hlevm/hlevm/cmd/hlevm").CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, out)
		}
	}
	return os.WriteFile(b.path("tokens.json"), chaingen.SpotMeta(), 0o666)
}

func (b *bench) run(ctx context.Context) error {
	log.Print("generating the chain")
	var blocks []*block.Block
	c, err := generate(b.path("archive"), b.blocks, func(b *block.Block) { blocks = append(blocks, b) })
	if err != nil {
		return err
	}
	rows, err := b.rows(ctx, c, blocks)
	if err != nil {
		return err
	}
	// The rows take turns, so that a slow spell of the machine affects them all alike.
	for round := range b.rounds {
		for _, r := range rows {
			if round == 0 || !r.once {
				if err := b.measure(ctx, r); err != nil {
					return fmt.Errorf("%s: %w", r.name, err)
				}
			}
		}
	}
	var delays []time.Duration
	if b.wants("follow") {
		if delays, err = b.followDelays(ctx, blocks[:min(len(blocks), 300)]); err != nil {
			return fmt.Errorf("following: %w", err)
		}
	}
	report(os.Stdout, c, rows, delays)
	if b.wants("writer") {
		return writerShare(ctx, os.Stdout)
	}
	return nil
}

// index returns a command that indexes into db.
func (b *bench) index(ctx context.Context, db string, args ...string) *exec.Cmd {
	return b.command(ctx, append([]string{"index", "--db", db, "--tokens", b.path("tokens.json")}, args...)...)
}

// command returns a command of hlevm. It uses the devnet's settings and an empty
// environment, so that it contacts no real network.
func (b *bench) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, b.binary, append([]string{"--network", "devnet"}, args...)...)
	cmd.Env = []string{"HOME=" + b.dir, "TMPDIR=" + b.dir, "AWS_EC2_METADATA_DISABLED=true"}
	return cmd
}

func (b *bench) measure(ctx context.Context, r *row) (err error) {
	create := r.database
	if create == nil {
		create = b.newSQLite
	}
	db, err := create(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.remove()) }()
	settle()
	s, err := r.run(ctx, db.name)
	if err != nil {
		return err
	}
	log.Printf("%-56s %6.2f s, %6.2f s of CPU", r.name, s.wall.Seconds(), s.cpu.Seconds())
	if r.samples = append(r.samples, s); len(r.samples) > 1 || r.transfers == nil {
		return nil
	}
	if r.dbBytes, err = db.size(); err != nil {
		return err
	}
	got, err := r.transfers(ctx, db)
	if err == nil && got != r.want {
		err = fmt.Errorf("its ERC-20 transfers are %+v, and the chain's %+v", got, r.want)
	}
	return err
}
