package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/parquet"
	"github.com/hlevm/hlevm/internal/codec/term"
)

// This file has the pieces of output that several commands share.

func countBlocks(n uint64) string {
	if n == 1 {
		return "1 block"
	}
	return term.Count(n) + " blocks"
}

func byteSize(n int64) string {
	for _, unit := range []string{"KiB", "MiB"} {
		if n /= 1024; n < 10*1024 {
			return term.Count(n) + " " + unit
		}
	}
	return term.Count(n/1024) + " GiB"
}

// interrupted is the error of a run that a signal ended. done says what became of its blocks.
func interrupted(blocks indexer.Ranges, done string) error {
	return fmt.Errorf("interrupted, with %s %s; run the same command again to resume", countBlocks(blocks.Count()), done)
}

// printStored reports a run of index or export.
func printStored(c *cli.Context, verb string, result indexer.Result, took time.Duration) error {
	// A shard reports no gaps. The blocks between its own belong to other shards, and
	// it has not looked at them.
	gaps, label := result.Coverage.Gaps(), "Coverage"
	if shard, _ := parquet.ParseShard(c.String("shard")); shard.Count > 1 {
		gaps, label = nil, fmt.Sprintf("Coverage of shard %s", shard)
	}
	if c.Bool("json") {
		return term.JSON(c.App.Writer, struct {
			Added      uint64         `json:"added"`
			Reindexed  uint64         `json:"reindexed"`
			Backfilled uint64         `json:"backfilled,omitempty"`
			Traced     uint64         `json:"traced,omitempty"`
			Coverage   indexer.Ranges `json:"coverage"`
			Gaps       indexer.Ranges `json:"gaps"`
		}{result.Added.Count(), result.Reindexed.Count(), result.Backfilled.Count(), result.Traced.Count(), append(indexer.Ranges{}, result.Coverage...), append(indexer.Ranges{}, gaps...)})
	}
	summary := fmt.Sprintf("%s %s in %s", verb, countBlocks(result.Added.Count()), took.Round(10*time.Millisecond))
	if n := result.Reindexed.Count(); n > 0 {
		summary += fmt.Sprintf(", and took %s again from a source that knows more", countBlocks(n))
	}
	if n := result.Backfilled.Count(); n > 0 {
		summary += fmt.Sprintf(", and went over %s again for the project", countBlocks(n))
	}
	if n := result.Traced.Count(); n > 0 {
		summary += fmt.Sprintf(", and traced %s", countBlocks(n))
	}
	fmt.Fprintf(c.App.Writer, "%s.\n%s: %s\n", summary, label, result.Coverage)
	if len(gaps) > 0 {
		fmt.Fprintf(c.App.Writer, "Gaps: %s (%s)\n", gaps, countBlocks(gaps.Count()))
	}
	return nil
}

// printLine prints one event of a stream: its text, or under --json its value on one line.
func printLine[T any](c *cli.Context, text string, value T) error {
	if c.Bool("json") {
		return printJSONLine(c.App.Writer, value)
	}
	_, err := fmt.Fprintln(c.App.Writer, term.Text(text))
	return err
}

func printJSONLine[T any](w io.Writer, value T) error {
	line, err := json.Marshal(value)
	if err == nil {
		_, err = fmt.Fprintln(w, escapeJSON(string(line)))
	}
	return err
}

// indentJSON lays out valid JSON for a terminal.
func indentJSON(data []byte) string {
	var indented bytes.Buffer
	_ = json.Indent(&indented, bytes.TrimSpace(data), "", "  ") // it is valid
	return escapeJSON(indented.String())
}

// escapeJSON escapes what a terminal would act on. The result is the same JSON.
func escapeJSON(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r == '\n' || unicode.IsGraphic(r) {
			b.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&b, `\u%04x`, unit)
		}
	}
	return b.String()
}
