package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
)

// row is one line of the table.
type row struct {
	name   string
	blocks int
	once   bool // run it in one round only, because it is slow
	// against is the row that this one's time is divided by, or nil.
	against *row
	// database makes what the job writes to. Without it, that is a SQLite file.
	database func(ctx context.Context) (database, error)
	// run does the job into a new database.
	run     func(ctx context.Context, db string) (sample, error)
	samples []sample
	// transfers reads the database's ERC-20 transfers, which must equal want.
	transfers func(ctx context.Context, db database) (transferSum, error)
	want      transferSum
	dbBytes   int64
}

// median returns the sample with the median time.
func (r *row) median() sample {
	sorted := slices.SortedFunc(slices.Values(r.samples), func(a, b sample) int { return cmp.Compare(a.wall, b.wall) })
	return sorted[len(sorted)/2]
}

// ratios returns each round's time a block, divided by that of r.against in the same
// round, in ascending order.
func (r *row) ratios() (ratios []float64) {
	for round, s := range r.samples {
		base := r.against.samples[round]
		ratios = append(ratios, s.wall.Seconds()/float64(r.blocks)/(base.wall.Seconds()/float64(r.against.blocks)))
	}
	slices.Sort(ratios)
	return ratios
}

// rows returns the wanted rows and those that they are compared with, in the order in
// which they run. A row runs close to the one that it is compared with.
func (b *bench) rows(ctx context.Context, c *chain, blocks []*block.Block) ([]*row, error) {
	floor := &row{name: "Floor", blocks: c.blocks, run: c.timeFloor}
	rows := []*row{
		floor,
		b.indexRow("Directory", floor, c, nil, "--source", c.dir),
		b.indexRow("Directory, `--tables token_transfers`", floor, c, nil, "--source", c.dir, "--tables", "token_transfers"),
		b.indexRow("Directory, `--tables token_balances`", floor, c, nil, "--source", c.dir, "--tables", "token_balances"),
	}
	s3, err := b.s3Rows(ctx, c, floor)
	if err != nil {
		return nil, err
	}
	// Rendering the replies takes some seconds, so it waits until an RPC's row is known to be wanted.
	endpoint := sync.OnceValue(func() http.Handler { return testrpc.New(testrpc.Nanoreth, blocks) })
	url := b.serve(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { endpoint().ServeHTTP(w, r) }))
	sparse, err := b.contractRows(c, url)
	if err != nil {
		return nil, err
	}
	rows = slices.Concat(rows, s3, b.rpcRows(c, url, floor), sparse)
	if name := fmt.Sprintf("Directory, %d× the blocks", b.scale); b.scale > 0 && b.wants(name) {
		long, err := generate(b.path("long"), b.scale*b.blocks, func(*block.Block) {})
		if err != nil {
			return nil, err
		}
		long.floor = floorInput{}
		rows = append(rows, b.indexRow(name, rows[1], long, nil, "--source", long.dir))
	}
	wanted := map[*row]bool{}
	for _, r := range rows {
		for base := r; base != nil && b.wants(r.name); base = base.against {
			wanted[base] = true
		}
	}
	rows = slices.DeleteFunc(rows, func(r *row) bool { return !wanted[r] })
	if slices.ContainsFunc(rows, func(r *row) bool { return strings.Contains(r.name, "RPC") }) {
		endpoint()
	}
	return rows, nil
}

// indexRow runs hlevm index over a whole chain.
func (b *bench) indexRow(name string, against *row, c *chain, env []string, args ...string) *row {
	return &row{
		name: name, against: against, blocks: c.blocks, want: c.transfers, transfers: indexedTransfers, once: c.blocks > b.blocks,
		run: func(ctx context.Context, db string) (sample, error) {
			cmd := b.index(ctx, db, append(args, "--from", "1", "--to", strconv.Itoa(c.blocks))...)
			cmd.Env = append(cmd.Env, env...)
			return timed(cmd)
		},
	}
}

func (b *bench) s3Rows(ctx context.Context, c *chain, floor *row) (rows []*row, err error) {
	for _, delay := range []time.Duration{0, 100 * time.Millisecond} {
		if name := fmt.Sprintf("S3 from memory, %d ms a request", delay.Milliseconds()); b.wants(name) {
			endpoint, err := b.serveBucket(c.dir, delay)
			if err != nil {
				return nil, err
			}
			rows = append(rows, b.indexRow(name, floor, c, awsEnv(endpoint, "bench", "bench"), "--source", "s3://blocks"))
		}
	}
	if name := "S3, MinIO on the same cores"; b.wants(name) {
		if env, err := b.startMinIO(ctx, c.dir); err != nil {
			log.Printf("leaving MinIO out: %v", err)
		} else {
			rows = append(rows, b.indexRow(name, floor, c, env, "--source", "s3://blocks"))
		}
	}
	return rows, nil
}

func (b *bench) rpcRows(c *chain, url string, floor *row) []*row {
	unverified := &row{
		name: "RPC, logs and headers only, unverified", blocks: c.blocks, want: c.transfers, transfers: logsOnlyTransfers,
		run: func(ctx context.Context, db string) (sample, error) {
			return timed(exec.CommandContext(ctx, os.Args[0], logsOnlyCommand, url, strconv.Itoa(c.blocks), db))
		},
	}
	args := []string{"--source", url, "--tables", "token_transfers"}
	transfers := b.indexRow("RPC, `--tables token_transfers`", unverified, c, nil, args...)
	rows := []*row{b.indexRow("RPC", floor, c, nil, "--source", url), unverified, transfers}
	if r := b.indexRow("The same into PostgreSQL", transfers, c, nil, args...); b.wants(r.name) {
		var err error
		if r.database, err = b.startPostgres(); err != nil {
			log.Printf("leaving PostgreSQL out: %v", err)
		} else {
			rows = append(rows, r)
		}
	}
	if b.ponder != "" {
		ponder := b.ponderRow(url, c)
		ponder.against = transfers
		rows = append(rows, ponder)
	}
	return rows
}

// projectFile is a project that keeps one contract's events, and nothing else.
const projectFile = `version = 1
tables = []

[[contract]]
name = "token"
address = "%s"
abi = [
  "event Transfer(address indexed sender, address indexed recipient, uint amount)",
  "event Approval(address indexed owner, address indexed spender, uint amount)",
  "event Swap(address indexed sender, address indexed recipient, int amount0, int amount1, uint160 price, uint128 liquidity, int24 tick)",
  "event Sync(uint112 reserve0, uint112 reserve1)",
]
`

func (b *bench) contractRows(c *chain, url string) ([]*row, error) {
	for contract := range c.contracts {
		if err := os.WriteFile(b.path(contract.Hex()+".toml"), fmt.Appendf(nil, projectFile, contract), 0o666); err != nil {
			return nil, err
		}
	}
	reading := &row{
		name: "Reading and decompressing", blocks: c.blocks,
		run: func(ctx context.Context, _ string) (sample, error) {
			return timed(exec.CommandContext(ctx, os.Args[0], readingCommand, c.dir, strconv.Itoa(c.blocks)))
		},
	}
	one := func(name string, contract common.Address, args ...string) *row {
		r := b.indexRow(name, reading, c, nil, append(args, "--config", b.path(contract.Hex()+".toml"))...)
		r.want, r.transfers = c.contracts[contract].transfers, eventTransfers
		return r
	}
	return []*row{
		reading,
		one("One contract from a directory", typicalContract, "--source", c.dir),
		one("The same with `--scan blocks`", typicalContract, "--source", c.dir, "--scan", "blocks"),
		one("The busiest contract from a directory", busiestContract, "--source", c.dir),
		one("One contract over RPC", typicalContract, "--source", url),
	}, nil
}
