// Command bench measures indexing against a floor and against the usual
// alternative, on one generated chain in one run, and prints the tables of
// docs/performance.md.
package main

import (
	"context"
	"flag"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
)

func main() {
	log.SetFlags(0)
	var err error
	switch args := os.Args[1:]; {
	case len(args) == 2 && args[0] == floorCommand:
		err = floor(args[1])
	case len(args) == 3 && args[0] == readingCommand:
		err = readAll(args[1], args[2])
	case len(args) == 4 && args[0] == logsOnlyCommand:
		err = indexLogsOnly(args[1], args[2], args[3])
	default:
		err = compare()
	}
	if err != nil {
		log.Fatal(err)
	}
}

func compare() (err error) {
	var b bench
	flag.IntVar(&b.blocks, "blocks", 20_000, "blocks in the chain")
	flag.IntVar(&b.rounds, "rounds", 3, "times that each row is measured; the median counts")
	flag.IntVar(&b.scale, "scale", 10, "also index a chain this many times as long; 0 leaves that out")
	flag.StringVar(&b.ponder, "ponder", "", "a folder to install Ponder in, for its row; needs Node.js 22")
	flag.StringVar(&b.binary, "binary", "", "an hlevm to measure, in place of one built from this checkout")
	flag.StringVar(&b.dir, "keep", "", "a folder to work in, which keeps the chain afterwards, for profiling")
	memory := flag.Bool("memory", false, "measure peak memory on full blocks, in place of speed")
	replay := flag.Bool("replay", false, "measure replay against bare geth, in place of indexing")
	only := flag.String("only", "", "measure only the rows whose name matches this regular expression, and those that they are compared with")
	flag.Parse()
	if b.only, err = regexp.Compile("(?i)" + *only); err != nil {
		return err
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if b.keep = b.dir != ""; b.keep {
		if b.dir, err = filepath.Abs(b.dir); err == nil {
			err = os.MkdirAll(b.dir, 0o777)
		}
	} else {
		b.dir, err = os.MkdirTemp("", "hlevm-bench")
	}
	if err != nil {
		return err
	}
	defer b.cleanUp()
	if *replay {
		return b.replay(ctx, *only)
	}
	if err := b.setUp(ctx); err != nil {
		return err
	}
	if *memory {
		return b.memory(ctx)
	}
	return b.run(ctx)
}
