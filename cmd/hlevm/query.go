package main

import (
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/userfile"
)

func queryCommand() *cli.Command {
	return &cli.Command{
		Name:      "query",
		Usage:     "ask an index in SQL, with exact amounts",
		ArgsUsage: "SQL",
		Description: `Write hashes and addresses as 0x… literals; bytes are printed that way too.
Amounts are exact in comparisons, ORDER BY, arithmetic, sum, avg, min and max, and a
query that cannot be answered exactly is refused. units(amount, decimals) gives whole
tokens. With - for SQL, the query is read from standard input.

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
	query, err := readQuery(c)
	if err != nil {
		return err
	}
	format := sqldb.Format(c.String("format"))
	if c.Bool("json") && !c.IsSet("format") {
		format = sqldb.JSON
	}
	out, err := sqldb.NewWriter(c.App.Writer, format)
	if err != nil {
		return usageError{err}
	}
	return queryInto(c, query, out)
}

// readQuery returns the argument, or standard input for "-".
func readQuery(c *cli.Context) (string, error) {
	if c.Args().First() != "-" {
		return c.Args().First(), nil
	}
	text, err := userfile.ReadFrom(c.Context, c.App.Reader, "the query on standard input", 16<<20)
	return string(userfile.Text(text)), err
}

func queryInto(c *cli.Context, query string, out sqldb.Writer) error {
	index, err := openRows(c)
	if err != nil {
		return err
	}
	defer index.Close()
	warnOfOmissions(c, index, query)
	if err := index.Query(c.Context, query, out); err != nil {
		return err
	}
	return out.Close()
}
