package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/gorilla/websocket"

	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

// fullBlocks are the loads that cost the most memory for their gas.
var fullBlocks = []struct {
	name   string
	blocks int
	fill   chaingen.Filling
}{
	{"75,000 logs", 40, chaingen.EmptyLogs(75_000)},
	{"115,000 ids", 10, chaingen.Batch(115_000, true)},
}

// memoryJob is one thing that is done with a chain of full blocks.
type memoryJob struct {
	name string
	run  func() (sample, error)
}

// memory prints the peak memory of each job on each load.
func (b *bench) memory(ctx context.Context) error {
	fmt.Println("| Each block has | Job | Peak memory | CPU |\n|---|---|--:|--:|")
	for _, load := range fullBlocks {
		dir, err := os.MkdirTemp(b.dir, "full")
		if err != nil {
			return err
		}
		for _, job := range b.memoryJobs(ctx, dir, load.blocks, load.fill) {
			if !b.wants(load.name + " " + job.name) {
				continue
			}
			settle()
			s, err := job.run()
			if err != nil {
				return fmt.Errorf("%s, %s: %w", load.name, job.name, err)
			}
			fmt.Printf("| %s | %s | %d MB | %.1f s |\n", load.name, job.name, s.peakBytes/1e6, s.cpu.Seconds())
		}
		if err := os.RemoveAll(dir); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) memoryJobs(ctx context.Context, dir string, n int, fill chaingen.Filling) []memoryJob {
	blocks, last := chaingen.Full(n, fill), strconv.Itoa(n)
	in := func(name string) string { return filepath.Join(dir, name) }
	archive := sync.OnceValue(func() error { return chaingen.WriteArchive(in("archive"), blocks...) })
	index := func(db, source string, env ...string) (sample, error) {
		defer os.Remove(in("other.db"))
		if err := archive(); err != nil {
			return sample{}, err
		}
		cmd := b.index(ctx, in(db), "--source", source, "--from", "1", "--to", last)
		cmd.Env = append(cmd.Env, env...)
		return timed(cmd)
	}
	database := sync.OnceValues(func() (sample, error) { return index("full.db", in("archive")) })
	withDatabase := func(args ...string) func() (sample, error) {
		return func() (sample, error) {
			if s, err := database(); err != nil {
				return s, err
			}
			return timed(b.command(ctx, append(args, "--db", in("full.db"))...))
		}
	}
	return []memoryJob{
		{"Directory", database},
		{"A node's files", func() (sample, error) {
			if err := chaingen.WriteNode(in("node"), blocks...); err != nil {
				return sample{}, err
			}
			return index("other.db", in("node"))
		}},
		{"S3", func() (sample, error) {
			if err := archive(); err != nil {
				return sample{}, err
			}
			endpoint, err := b.serveBucket(in("archive"), 0)
			if err != nil {
				return sample{}, err
			}
			return index("other.db", "s3://blocks", awsEnv(endpoint, "bench", "bench")...)
		}},
		{"RPC", func() (sample, error) { return index("other.db", b.serve(testrpc.New(testrpc.Nanoreth, blocks))) }},
		{"Directory, into Parquet", func() (sample, error) {
			if err := archive(); err != nil {
				return sample{}, err
			}
			return timed(b.command(ctx, "index", "--source", in("archive"), "--tokens", b.path("tokens.json"), "--parquet", in("parquet")))
		}},
		{"`verify`", withDatabase("verify")},
		{"`export`", withDatabase("export", "--format", "parquet", "--out", in("export"))},
		{"`serve`, 1 WebSocket that reads nothing", func() (sample, error) {
			return b.serving(ctx, in("one.db"), in("archive"), n, archive, stuckSubscribers(1))
		}},
		{"`serve`, 256 WebSockets that read nothing", func() (sample, error) {
			return b.serving(ctx, in("many.db"), in("archive"), n, archive, stuckSubscribers(256))
		}},
		{"`serve`, 200 requests for receipts that read nothing", func() (sample, error) {
			return b.serving(ctx, in("calls.db"), in("archive"), n, archive, stuckCallers(200))
		}},
	}
}

// clients connect to a server at url, and return what closes them.
type clients func(ctx context.Context, url string) ([]io.Closer, error)

// serving measures a server of block 1, whose clients wait for 15 seconds while
// up to 16 more blocks are indexed.
func (b *bench) serving(ctx context.Context, db, archive string, blocks int, writeArchive func() error, connect clients) (s sample, err error) {
	if err := writeArchive(); err != nil {
		return s, err
	}
	if _, err := timed(b.index(ctx, db, "--source", archive, "--to", "1", "--from", "1")); err != nil {
		return s, err
	}
	cmd := b.command(ctx, "serve", "--db", db, "--listen", "127.0.0.1:0", "--json")
	out, err := cmd.StdoutPipe()
	if err != nil {
		return s, err
	}
	if err := cmd.Start(); err != nil {
		return s, err
	}
	peak := watchMemory(cmd.Process.Pid)
	defer func() {
		s.peakBytes = peak()
		_ = cmd.Process.Kill()
		_ = cmd.Wait() // it was killed
		s.cpu = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	}()
	var serving struct{ URL string }
	if err := json.NewDecoder(bufio.NewReader(out)).Decode(&serving); err != nil {
		return s, err
	}
	open, err := connect(ctx, serving.URL)
	if err == nil {
		_, err = timed(b.index(ctx, db, "--source", archive, "--from", "2", "--to", strconv.Itoa(min(blocks, 17))))
	}
	err = errors.Join(err, retry.Sleep(ctx, 15*time.Second))
	for _, conn := range open {
		if err := conn.Close(); err != nil {
			log.Print(err)
		}
	}
	return s, err
}

// stuckSubscribers open WebSockets with 32 subscriptions to all logs on each.
func stuckSubscribers(sockets int) clients {
	return func(ctx context.Context, url string) (open []io.Closer, err error) {
		for range sockets {
			conn, reply, err := websocket.DefaultDialer.DialContext(ctx, "ws"+strings.TrimPrefix(url, "http"), nil)
			if err != nil {
				return open, err
			}
			reply.Body.Close()
			open = append(open, conn)
			for range 32 {
				if err := conn.WriteMessage(websocket.TextMessage, []byte(`{"jsonrpc":"2.0","id":1,"method":"eth_subscribe","params":["logs",{}]}`)); err != nil {
					return open, err
				}
				if _, answer, err := conn.ReadMessage(); err != nil || !strings.Contains(string(answer), `"result"`) {
					return open, errors.Join(err, fmt.Errorf("subscribing: %s", answer))
				}
			}
		}
		return open, nil
	}
}

// stuckCallers ask for the receipts of block 1 at once, and leave the replies unread.
func stuckCallers(calls int) clients {
	return func(ctx context.Context, url string) ([]io.Closer, error) {
		ctx, cancel := context.WithCancel(ctx)
		for range calls {
			call := strings.NewReader(`{"jsonrpc":"2.0","id":1,"method":"eth_getBlockReceipts","params":["0x1"]}`)
			request, err := http.NewRequestWithContext(ctx, http.MethodPost, url, call)
			if err != nil {
				return []io.Closer{closer(cancel)}, err
			}
			go func() {
				if reply, err := http.DefaultClient.Do(request); err == nil {
					<-ctx.Done()
					reply.Body.Close()
				}
			}()
		}
		return []io.Closer{closer(cancel)}, nil
	}
}

type closer func()

func (c closer) Close() error {
	c()
	return nil
}
