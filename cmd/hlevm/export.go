package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/parquet"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/atomicfile"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func exportCommand() *cli.Command {
	return &cli.Command{
		Name:      "export",
		Usage:     "write an index's data as CSV, JSON, Parquet or archive files",
		ArgsUsage: "[TABLE|SQL]",
		Description: `A table comes in execution order. In CSV, text that a spreadsheet would run as a
formula gets an apostrophe before it; JSON Lines has it unchanged.

With no table, Parquet goes to a folder for each table, in files by block range.
The archive format is that of Hyperliquid's bucket, a file for each block. Running
either again adds what is new.

  hlevm export token_transfers --out transfers.csv
  hlevm export "SELECT * FROM bridge_transfers WHERE outcome = 'lost'" --format jsonl
  hlevm export token_transfers --out transfers.parquet
  hlevm export --format parquet --out s3://my-lake/hyperevm
  hlevm export --format archive --out blocks/`,
		Flags: []cli.Flag{
			databaseFlag(),
			&cli.StringFlag{Name: "format", DefaultText: "by the ending of --out, else csv", Usage: "`FORMAT` of the rows: csv, jsonl, json or parquet; archive writes whole blocks"},
			&cli.StringFlag{Name: "out", Aliases: []string{"o"}, DefaultText: "standard output", Usage: "write to `FILE`, which appears only once it is whole; for all tables, a folder or s3://BUCKET[/PREFIX]"},
			&cli.StringFlag{Name: "from", Usage: "first block `N` of the Parquet or archive files"},
			&cli.StringFlag{Name: "to", Usage: "last block `N` of the Parquet or archive files"},
			shardFlag(), fileBlocksFlag(), withoutTokensFlag(),
		},
		Action: runExport,
	}
}

var tableName = regexp.MustCompile(`^\w+$`)

const parquetFormat sqldb.Format = "parquet"

func runExport(c *cli.Context) error {
	format := exportFormat(c)
	if format == archiveFormat {
		return exportArchive(c)
	}
	if format == parquetFormat && c.NArg() == 0 {
		if !c.IsSet("format") { // otherwise the whole index would go to a folder named like a file
			return usagef("name the table to write to that file, or give --format parquet to write all tables to a folder")
		}
		return exportDataset(c)
	}
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	if err := refuseWithout(c, "--format parquet, and no table or query", append(parquetFlagNames, "from", "to")...); err != nil {
		return err
	}
	query, err := readQuery(c)
	if err != nil {
		return err
	}
	write, err := exportWriter(c, format, query)
	if err != nil {
		return err
	}
	switch out := c.String("out"); {
	case out == "" || out == "-":
		return write(c.App.Writer)
	case strings.Contains(out, "://"):
		return usagef("one table or query goes to a file; --format parquet with no table writes them all to S3")
	case sameFile(out, c.String("db")):
		return usagef("--out is the database itself")
	case namesFolder(out):
		return usagef("one table or query goes to a file, and --out is a folder: add the file's name")
	default:
		return atomicfile.Stream(out, write)
	}
}

// exportWriter returns what writes one table or query.
func exportWriter(c *cli.Context, format sqldb.Format, query string) (func(io.Writer) error, error) {
	isTable := tableName.MatchString(query)
	if format == parquetFormat {
		if !isTable {
			return nil, usagef("Parquet takes a table, since a query's columns have no fixed types: export the tables, and run the query on the files")
		}
		if !c.IsSet("out") {
			return nil, usagef("Parquet is not text: name its file with --out, or pipe it with --out -")
		}
		return func(w io.Writer) error {
			index, err := openRows(c)
			if err != nil {
				return err
			}
			defer index.Close()
			warnOfOmissions(c, index, sqldb.TableQuery(query))
			return parquet.ExportTable(c.Context, index, query, w)
		}, nil
	}
	if isTable {
		query = sqldb.TableQuery(query)
	}
	if _, err := sqldb.NewWriter(io.Discard, format); err != nil {
		return nil, usagef("--format takes csv, jsonl, json, parquet or archive, not %q", shorten(string(format)))
	}
	return func(w io.Writer) error {
		out, err := sqldb.NewWriter(w, format)
		if err != nil {
			return err
		}
		return queryInto(c, query, out)
	}, nil
}

func exportDataset(c *cli.Context) (err error) {
	if !c.IsSet("out") {
		return usagef("--format parquet needs --out DIR or --out s3://BUCKET[/PREFIX]")
	}
	bar := term.NewProgress(c.App.ErrWriter, "exporting")
	options := parquet.ExportOptions{Log: logger(c), OnProgress: bar.Set}
	if options.Options, err = parquetOptions(c); err != nil {
		return err
	}
	if options.From, options.To, err = exportRange(c); err != nil {
		return err
	}
	index, err := openIndex(c)
	if err != nil {
		return err
	}
	defer index.Close()
	warnOfOmissions(c, index, "")
	start := time.Now()
	savesOnStop.Store(true)
	result, err := parquet.Export(c.Context, index, c.String("out"), options)
	bar.Clear()
	switch {
	case errors.Is(err, parquet.ErrNoTokens):
		return fmt.Errorf("%w; --without-tokens writes NULL for what depends on it", err)
	case errors.Is(err, context.Canceled):
		return interrupted(result.Added, "written")
	case err != nil:
		return err
	}
	return printStored(c, "Exported", result, time.Since(start))
}

// exportRange reads --from and --to. Without --to, the second is zero.
func exportRange(c *cli.Context) (from, to uint64, err error) {
	if from, err = parseBlockNumber(cmp.Or(c.String("from"), "1")); err != nil {
		return 0, 0, usagef("--from takes a block number")
	}
	if c.IsSet("to") {
		if to, err = parseBlockNumber(c.String("to")); err != nil || to < max(from, 1) {
			return 0, 0, usagef("--to takes a block number, from --from up")
		}
	}
	return from, to, nil
}

func exportFormat(c *cli.Context) sqldb.Format {
	switch ending := strings.ToLower(filepath.Ext(c.String("out"))); {
	case c.IsSet("format"):
		return sqldb.Format(c.String("format"))
	case ending == ".parquet":
		return parquetFormat
	case ending == ".jsonl" || ending == ".ndjson":
		return sqldb.JSONLines
	case ending == ".json" || ending != ".csv" && c.Bool("json"):
		return sqldb.JSON
	}
	return sqldb.CSV
}
