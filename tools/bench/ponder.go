package main

import (
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/internal/codec/atomicfile"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

// ponderApp indexes all ERC-20 transfers, into Ponder's default database.
//
//go:embed ponder
var ponderApp embed.FS

// ponderBlocks is how many blocks Ponder indexes. The limit keeps its run to a few minutes.
const ponderBlocks = 3000

func (b *bench) ponderRow(url string, c *chain) *row {
	var sum transferSum
	blocks := min(c.blocks, ponderBlocks)
	return &row{
		name: "RPC, Ponder 0.16.10, unverified, " + term.Count(blocks) + " blocks", blocks: blocks, once: true, want: c.ponderTransfers,
		transfers: func(context.Context, database) (transferSum, error) { return sum, nil },
		run: func(ctx context.Context, db string) (s sample, err error) {
			if err := b.installPonder(ctx); err != nil {
				return s, err
			}
			address, err := freeAddress()
			if err != nil {
				return s, err
			}
			_, port, _ := net.SplitHostPort(address)
			ponder := exec.CommandContext(ctx, "node", "node_modules/.bin/ponder", "start", "--schema", "bench", "--hostname", "127.0.0.1", "--port", port)
			ponder.Dir, ponder.Env = b.ponder, append(os.Environ(),
				"PONDER_TELEMETRY_DISABLED=1", "BENCH_RPC="+url, "BENCH_DB="+db+".pglite", "BENCH_BLOCKS="+strconv.Itoa(blocks))
			s, sum, err = runPonder(ctx, ponder, "http://"+address)
			return s, err
		},
	}
}

func (b *bench) installPonder(ctx context.Context) error {
	app, err := fs.Sub(ponderApp, "ponder")
	if err != nil {
		return err
	}
	err = fs.WalkDir(app, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(app, name)
		if err != nil {
			return err
		}
		return atomicfile.Write(filepath.Join(b.ponder, name), data)
	})
	if err != nil {
		return err
	}
	install := exec.CommandContext(ctx, "npm", "install", "--no-audit", "--no-fund")
	install.Dir = b.ponder
	_, err = timed(install)
	return err
}

// runPonder measures the time until Ponder reports that it is ready. Then it reads
// Ponder's rows and stops it.
func runPonder(ctx context.Context, ponder *exec.Cmd, url string) (s sample, sum transferSum, err error) {
	var out bytes.Buffer
	ponder.Stdout, ponder.Stderr = &out, &out
	start := time.Now()
	if err := ponder.Start(); err != nil {
		return s, sum, err
	}
	running, ended := context.WithCancel(ctx)
	go func() {
		_ = ponder.Wait() // it ends only by failing or by the kill below
		ended()
	}()
	defer func() {
		_ = ponder.Process.Kill()
		if <-running.Done(); err != nil {
			err = fmt.Errorf("%w: %s", err, out.Bytes()[max(0, out.Len()-3000):])
		}
	}()
	peak := watchMemory(ponder.Process.Pid)
	for get(running, url+"/ready", nil) != nil {
		if err := retry.Sleep(running, 200*time.Millisecond); err != nil {
			return s, sum, err
		}
	}
	s = sample{wall: time.Since(start), peakBytes: peak()}

	var rows []ponderTransfer
	err = get(running, url+"/transfers", &rows)
	for _, r := range rows {
		sum.add(transfer{r.Block, r.Token, r.From, r.To, r.Amount})
	}
	return s, sum, err
}

type ponderTransfer struct {
	Block           uint64
	Token, From, To hexutil.Bytes
	Amount          string
}

func get(ctx context.Context, url string, rows *[]ponderTransfer) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return err
	}
	reply, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer reply.Body.Close()
	if reply.StatusCode != http.StatusOK {
		return fmt.Errorf("%s: %s", url, reply.Status)
	}
	if rows == nil {
		return nil
	}
	return json.NewDecoder(reply.Body).Decode(rows)
}
