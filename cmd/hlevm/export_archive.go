package main

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/term"
)

const archiveFormat sqldb.Format = "archive"

func exportArchive(c *cli.Context) (err error) {
	switch out := c.String("out"); {
	case c.NArg() > 0:
		return usagef("--format archive writes whole blocks, and takes no table or query")
	case out == "" || out == "-" || strings.Contains(out, "://"):
		return usagef("--format archive needs --out DIR, a folder on this machine; aws s3 sync puts that in a bucket")
	}
	if err := refuseWithout(c, "--format parquet", parquetFlagNames...); err != nil {
		return err
	}
	bar := term.NewProgress(c.App.ErrWriter, "exporting")
	options := open.ArchiveOptions{Log: logger(c), OnProgress: func(p indexer.Progress) { bar.Set(p.Done, p.Total) }}
	if options.From, options.To, err = exportRange(c); err != nil {
		return err
	}
	index, err := openIndex(c)
	if err != nil {
		return err
	}
	defer index.Close()
	start := time.Now()
	savesOnStop.Store(true)
	result, err := open.ExportArchive(c.Context, index, c.String("out"), options)
	bar.Clear()
	if errors.Is(err, context.Canceled) {
		return interrupted(result.Added, "written")
	} else if err != nil {
		return err
	}
	return printStored(c, "Exported", result, time.Since(start))
}
