package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/sqldb"
)

func init() { register(queryCommand) }

func queryCommand() *cli.Command {
	return &cli.Command{
		Name:      "query",
		Usage:     "run a read-only SQL query",
		ArgsUsage: "SQL",
		Description: `Write hashes and addresses as 0x… literals; bytes are printed that way too.
With - for SQL, the query is read from standard input.

  hlevm query "SELECT number, tx_count FROM blocks ORDER BY number DESC LIMIT 5"`,
		Flags: []cli.Flag{
			databaseFlag(),
			&cli.StringFlag{Name: "format", Value: "table", Usage: "`FORMAT` of the result: table, csv, json or jsonl"},
		},
		Action: runQuery,
	}
}

func runQuery(c *cli.Context) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	query := c.Args().First()
	if query == "-" {
		text, err := io.ReadAll(c.App.Reader)
		if err != nil {
			return err
		}
		query = string(text)
	}
	format := sqldb.Format(c.String("format"))
	if c.Bool("json") && !c.IsSet("format") {
		format = sqldb.JSON
	}
	out, err := sqldb.NewWriter(c.App.Writer, format)
	if err != nil {
		return usageError{err}
	}
	index, err := openIndex(c)
	if err != nil {
		return err
	}
	defer index.Close()
	if err := index.Query(c.Context, query, out); err != nil {
		return err
	}
	return out.Close()
}
