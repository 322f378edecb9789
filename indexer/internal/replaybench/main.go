// Command replaybench measures replay against bare geth, and prints the tables of
// docs/performance.md. "go run ./tools/bench -replay" runs it; it lies here because
// only the indexer's packages may use the engine.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"log"
	"os"
	"os/signal"
	"regexp"
)

// jobCommand is the first argument of the process that runs one job.
const jobCommand = "job"

func main() {
	log.SetFlags(0)
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if len(os.Args) == 3 && os.Args[1] == jobCommand {
		var j job
		if err := json.Unmarshal([]byte(os.Args[2]), &j); err != nil {
			return err
		}
		s, err := j.run(ctx)
		if err != nil {
			return err
		}
		return json.NewEncoder(os.Stdout).Encode(s)
	}

	var b bench
	flag.IntVar(&b.blocks, "blocks", 20_000, "blocks in a chain")
	flag.IntVar(&b.rounds, "rounds", 3, "times that each speed is measured; the median counts")
	flag.IntVar(&b.users, "users", 3_000_000, "users in the large state")
	flag.StringVar(&b.dir, "dir", "", "a folder in which chains and states are kept for the next run")
	flag.StringVar(&b.profile, "cpuprofile", "", "a file for the profile of the last job")
	flag.StringVar(&b.hlevm, "hlevm", "", "an hlevm, for the rows of the whole command")
	only := flag.String("only", "", "measure only the rows whose name matches this regular expression")
	flag.Parse()
	if b.only, err = regexp.Compile("(?i)" + *only); err != nil {
		return err
	}
	if b.dir == "" {
		if b.dir, err = os.MkdirTemp("", "hlevm-bench"); err != nil {
			return err
		}
		defer os.RemoveAll(b.dir)
	}
	return b.run(ctx)
}
