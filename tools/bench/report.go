package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"runtime"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/internal/codec/term"
)

func report(w io.Writer, c *chain, rows []*row, delays []time.Duration) {
	share := func(contract common.Address) float64 {
		return 100 * float64(c.contracts[contract].blocks) / float64(c.blocks)
	}
	fmt.Fprintf(w, "%s blocks with %s transactions and %s logs (%s of them ERC-20 transfers), %d MB decompressed. ",
		term.Count(c.blocks), term.Count(c.txs), term.Count(c.logs), term.Count(c.transfers.Count), c.decompressedBytes/1e6)
	fmt.Fprintf(w, "The one contract logs in %.1f%% of them, and the busiest in %.0f%%. %d cores of %s, %s.\n\n",
		share(typicalContract), share(busiestContract), runtime.GOMAXPROCS(0), processor(), runtime.Version())
	fmt.Fprintln(w, "| Job | Blocks a second | Time, as a ratio | To | CPU a block | Peak memory | Stored a block |\n|---|--:|--:|---|--:|--:|--:|")
	for _, r := range rows {
		s := r.median()
		var ratio, against, cpu, peak, stored string
		if r.against != nil {
			ratio, against = spread(r.ratios()), r.against.name
		}
		if s.cpu > 0 {
			cpu = fmt.Sprintf("%d µs", s.cpu.Microseconds()/int64(r.blocks))
		}
		if s.peakBytes > 0 {
			peak = fmt.Sprintf("%d MB", s.peakBytes/1e6)
		}
		if r.dbBytes > 0 {
			stored = term.Count(r.dbBytes/int64(r.blocks)) + " B"
		}
		fmt.Fprintf(w, "| %s | %s | %s | %s | %s | %s | %s |\n", r.name, term.Count(int(float64(r.blocks)/s.wall.Seconds())), ratio, against, cpu, peak, stored)
	}
	if n := len(delays); n > 0 {
		fmt.Fprintf(w, "\nFollowing a node's files, a block can be queried %d ms after its line is written at the median, and %d ms at most (%d blocks).\n",
			delays[n/2].Milliseconds(), delays[n-1].Milliseconds(), n)
	}
}

// spread prints the median of some ascending ratios, and their range if there are several.
func spread(ratios []float64) string {
	median := fmt.Sprintf("**%.2f**", ratios[len(ratios)/2])
	if len(ratios) == 1 {
		return median
	}
	return fmt.Sprintf("%s (%.2f to %.2f)", median, ratios[0], ratios[len(ratios)-1])
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	_, rest, found := bytes.Cut(info, []byte("model name"))
	if name, _, _ := bytes.Cut(rest, []byte("\n")); found {
		return string(bytes.TrimLeft(name, "\t :"))
	}
	return runtime.GOARCH
}
