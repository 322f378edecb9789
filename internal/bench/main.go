// Command bench measures indexing against a floor and against the usual
// alternative, on one generated chain in one run, and prints the tables of
// docs/performance.md.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"strings"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) == 5 && os.Args[1] == logsOnlyCommand {
		if err := indexLogsOnly(os.Args[2], os.Args[3], os.Args[4]); err != nil {
			log.Fatal(err)
		}
		return
	}
	var b bench
	flag.IntVar(&b.blocks, "blocks", 20_000, "blocks in the chain")
	flag.IntVar(&b.rounds, "rounds", 3, "times that each row is measured; the median counts")
	flag.IntVar(&b.scale, "scale", 10, "also index a chain this many times as long; 0 leaves that out")
	flag.StringVar(&b.ponder, "ponder", "", "a folder to install Ponder in, for its row; needs Node.js 22")
	only := flag.String("only", "", "measure only the floor and the rows whose name has this text")
	flag.Parse()
	b.only = strings.ToLower(*only)

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	var err error
	if b.dir, err = os.MkdirTemp("", "hlevm-bench"); err == nil {
		err = b.run(ctx)
		b.cleanUp()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)

		os.Exit(1)
	}
}
