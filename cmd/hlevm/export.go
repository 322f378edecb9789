package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/atomicfile"
)

func init() { register(exportCommand) }

func exportCommand() *cli.Command {
	return &cli.Command{
		Name:      "export",
		Usage:     "stream a table or a query as CSV or JSON Lines",
		ArgsUsage: "TABLE|SQL",
		Description: `A table comes in execution order. In CSV, text that a spreadsheet would run as a
formula gets an apostrophe before it; JSON Lines has it unchanged.

  hlevm export token_transfers --out transfers.csv
  hlevm export "SELECT * FROM bridge_transfers WHERE outcome = 'lost'" --format jsonl`,
		Flags: []cli.Flag{
			databaseFlag(),
			&cli.StringFlag{Name: "format", DefaultText: "by the ending of --out, else csv", Usage: "`FORMAT` of the rows: csv, jsonl or json"},
			&cli.StringFlag{Name: "out", Aliases: []string{"o"}, DefaultText: "standard output", Usage: "write to `FILE`, which appears only once it is whole"},
		},
		Action: runExport,
	}
}

var tableName = regexp.MustCompile(`^\w+$`)

func runExport(c *cli.Context) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	query, err := readQuery(c)
	if err != nil {
		return err
	}
	if tableName.MatchString(query) {
		query = sqldb.TableQuery(query)
	}
	format := exportFormat(c)
	if _, err := sqldb.NewWriter(io.Discard, format); err != nil {
		return usageError{err}
	}
	write := func(w io.Writer) error {
		out, err := sqldb.NewWriter(w, format)
		if err != nil {
			return err
		}
		return queryInto(c, query, out)
	}
	switch out := c.String("out"); {
	case out == "" || out == "-":
		return write(c.App.Writer)
	case sameFile(out, c.String("db")):
		return usageError{errors.New("--out is the database itself")}
	default:
		return atomicfile.Stream(out, write)
	}
}

func exportFormat(c *cli.Context) sqldb.Format {
	switch ending := strings.ToLower(filepath.Ext(c.String("out"))); {
	case c.IsSet("format"):
		return sqldb.Format(c.String("format"))
	case ending == ".jsonl" || ending == ".ndjson":
		return sqldb.JSONLines
	case ending == ".json" || c.Bool("json"):
		return sqldb.JSON
	}
	return sqldb.CSV
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
