package main

import (
	"context"
	"fmt"
	"io"
	"os/exec"
	"regexp"
)

// writerLine matches a result of BenchmarkWriter, whose metrics are in the order of their units' names.
var writerLine = regexp.MustCompile(`(?m)^BenchmarkWriter/(\w+)\S*\s.*\s(\S+) others-µs/block\s+(\S+) writer-%\s+(\S+) writer-µs/block`)

// writerShare runs BenchmarkWriter, which must be in the indexer's process to tell the
// writer's thread from the others, and prints its results as a table.
func writerShare(ctx context.Context, w io.Writer) error {
	out, err := exec.CommandContext(ctx, "go", "test", "-run", "^$", "-bench", "^BenchmarkWriter$", "-benchtime", "1x", "-cpu", "8",
		"github.com/hlevm/hlevm/indexer").CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	results := writerLine.FindAllSubmatch(out, -1)
	if len(results) == 0 {
		return fmt.Errorf("BenchmarkWriter gave no result: %s", out)
	}
	fmt.Fprintln(w, "\n| Tables | The writer's CPU a block | Other threads' | The writer's share |\n|---|--:|--:|--:|")
	for _, r := range results {
		fmt.Fprintf(w, "| %s | %s µs | %s µs | %s%% |\n", r[1], r[4], r[2], r[3])
	}
	return nil
}
