package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"time"

	"github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/internal/codec/term"
)

// fewUsers make a state that fits in the caches.
const fewUsers = 10_000

type bench struct {
	blocks, rounds, users int
	dir, profile, hlevm   string
	only                  *regexp.Regexp
}

// row is one line of a table.
type row struct {
	name    string
	job     job
	samples []sample
}

func (r *row) add(s sample) {
	log.Printf("%-48s %6.2f s, and %6.2f s of CPU", r.name, s.Wall.Seconds(), s.CPU.Seconds())
	r.samples = append(r.samples, s)
}

// median returns the median of a time over the samples.
func (r *row) median(of func(sample) time.Duration) float64 {
	sorted := slices.SortedFunc(slices.Values(r.samples), func(a, b sample) int { return cmp.Compare(of(a), of(b)) })
	return of(sorted[len(sorted)/2]).Seconds()
}

func (r *row) wall() float64 { return r.median(func(s sample) time.Duration { return s.Wall }) }
func (r *row) cpu() float64  { return r.median(func(s sample) time.Duration { return s.CPU }) }

func (b *bench) chain(blocks, users int, even bool) chain {
	return chain{Dir: filepath.Join(b.dir, fmt.Sprintf("chain-%d-%d-%t", blocks, users, even)), Blocks: blocks, Users: users, Even: even}
}

func (b *bench) run(ctx context.Context) error {
	for _, table := range []func(context.Context) error{b.speed, b.command, b.memory, b.history} {
		if err := table(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) speed(ctx context.Context) error {
	small, large, even := b.chain(b.blocks, fewUsers, false), b.chain(b.blocks, b.users, false), b.chain(b.blocks, b.users, true)
	replayed := &row{name: "Small state, replay", job: job{Kind: replaySpeed, Chain: small}}
	rows := b.wanted(
		&row{name: "Small state, bare geth", job: job{Kind: bareSpeed, Chain: small}},
		replayed,
		&row{name: "Small state, replay that keeps 1,000 blocks", job: job{Kind: replaySpeed, Chain: small, Keep: 1000}},
		&row{name: "Large state, bare geth", job: job{Kind: bareSpeed, Chain: large}},
		&row{name: "Large state, replay", job: job{Kind: replaySpeed, Chain: large, Memory: replay.MinMemory}},
		&row{name: "Large state, evenly used, replay", job: job{Kind: replaySpeed, Chain: even, Memory: replay.MinMemory}})
	if err := b.takeTurns(ctx, rows); err != nil || len(rows) == 0 {
		return err
	}
	fmt.Println("| Job | Mgas a second | Of the first row | Of replay on the small state | Mgas a second of CPU | Of the first row | Of replay on the small state |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|")
	mgas := func(r *row) float64 { return float64(r.samples[0].Gas) / 1e6 }
	first := rows[0]
	for _, r := range rows {
		fmt.Print("| ", r.name)
		for _, seconds := range []func(*row) float64{(*row).wall, (*row).cpu} {
			speed := mgas(r) / seconds(r)
			fmt.Printf(" | %s | %.0f%% | ", term.Count(int(speed)), 100*speed*seconds(first)/mgas(first))
			if r.job.Kind == replaySpeed && len(replayed.samples) > 0 {
				fmt.Printf("%.0f%%", 100*speed*seconds(replayed)/mgas(replayed))
			}
		}
		fmt.Println(" |")
	}
	timed := float64(b.blocks - b.blocks/4)
	fmt.Printf("\nA block has %.1f transactions and %.2f Mgas.\n\n", float64(first.samples[0].Txs)/timed, mgas(first)/timed)
	return nil
}

func (b *bench) memory(ctx context.Context) error {
	even := b.chain(5*b.blocks, b.users, true)
	rows := b.wanted(
		&row{name: "Memory, the least budget", job: job{Kind: streaming, Chain: even, Memory: replay.MinMemory}},
		&row{name: "Memory, the default budget", job: job{Kind: streaming, Chain: even, Memory: replay.DefaultMemory}})
	for i, r := range rows {
		if err := b.measure(ctx, r); err != nil {
			return err
		}
		before, err := tableBytes(b.firstState(b.users))
		after, err2 := tableBytes(b.workState())
		if err = errors.Join(err, err2); err != nil {
			return err
		}
		if i == 0 {
			fmt.Println("| Job | Budget | Peak memory | CPU a block | State before | Growth a block |\n|---|--:|--:|--:|--:|--:|")
		}
		fmt.Printf("| %s | %s MB | %d MB | %.0f µs | %d MB | %s bytes |\n", r.name, term.Count(r.job.Memory/1e6), r.samples[0].Peak/1e6,
			1e6*r.cpu()/float64(even.Blocks), before/1e6, term.Count((after-before)/int64(even.Blocks)))
	}
	fmt.Println()
	return nil
}

func (b *bench) history(ctx context.Context) error {
	if !b.only.MatchString("History") {
		return nil
	}
	var rows []*row
	for _, blocks := range []int{b.blocks / 2, 5 * b.blocks} {
		c := b.chain(5*b.blocks, fewUsers, false)
		if err := b.prepare(ctx, c); err != nil {
			return err
		}
		c.Blocks = blocks
		state := filepath.Join(b.dir, fmt.Sprint("history-", blocks))
		err := b.measure(ctx, &row{name: "Replaying for the history", job: job{Kind: streaming, Chain: c}})
		if err = cmp.Or(err, os.RemoveAll(state), os.Rename(b.workState(), state)); err != nil {
			return err
		}
		rows = append(rows, &row{name: "History of " + term.Count(blocks) + " blocks", job: job{Kind: reading, Chain: c, State: state}})
	}
	if err := b.takeTurns(ctx, rows); err != nil {
		return err
	}
	fmt.Println("| State | Size | A read | × the first row | CPU, × the first row |\n|---|--:|--:|--:|--:|")
	for _, r := range rows {
		size, err := tableBytes(r.job.State)
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %d MB | %.1f µs | %.2f | %.2f |\n", r.name, size/1e6, 1e6*r.wall()/float64(r.samples[0].Reads), r.wall()/rows[0].wall(), r.cpu()/rows[0].cpu())
	}
	return nil
}

func (b *bench) wanted(rows ...*row) []*row {
	return slices.DeleteFunc(rows, func(r *row) bool { return !b.only.MatchString(r.name) })
}

// takeTurns measures the rows in turn, so that a slow spell of the machine affects them all alike.
func (b *bench) takeTurns(ctx context.Context, rows []*row) error {
	for range b.rounds {
		for _, r := range rows {
			if err := b.measure(ctx, r); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *bench) workState() string { return filepath.Join(b.dir, "work") }
func (b *bench) firstState(users int) string {
	return filepath.Join(b.dir, fmt.Sprint("state-", users))
}

// prepare makes a chain and the state before it, unless the folder has them.
func (b *bench) prepare(ctx context.Context, c chain) error {
	if err := c.ensure(); err != nil {
		return err
	}
	state := b.firstState(c.Users)
	if _, err := os.Stat(state); err == nil {
		return nil
	}
	log.Printf("importing %s users", term.Count(c.Users))
	cpu := cpuTime()
	if err := cmp.Or(os.RemoveAll(b.workState()), start(ctx, b.workState(), c.Users)); err != nil {
		return err
	}
	if _, err := tableBytes(b.workState()); err != nil {
		return err
	}
	log.Printf("that took %.0f s of CPU", (cpuTime() - cpu).Seconds())
	return os.Rename(b.workState(), state)
}

// measure runs a row's job once. One that names no state gets a new one.
func (b *bench) measure(ctx context.Context, r *row) error {
	j := r.job
	if j.Profile = b.profile; j.State == "" {
		j.State = b.workState()
		if err := cmp.Or(b.prepare(ctx, j.Chain), os.RemoveAll(j.State), clone(b.firstState(j.Chain.Users), j.State)); err != nil {
			return err
		}
	}
	debug.FreeOSMemory()
	argument, err := json.Marshal(j)
	if err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, os.Args[0], jobCommand, string(argument))
	cmd.Stderr = os.Stderr
	var s sample
	out, err := cmd.Output()
	if err = cmp.Or(err, json.Unmarshal(out, &s)); err != nil {
		return fmt.Errorf("%s: %w", r.name, err)
	}
	r.add(s)
	return nil
}
