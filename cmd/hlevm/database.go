package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/sqldb"
)

const defaultDatabase = "hlevm.db"

func databaseFlag() cli.Flag {
	return &cli.StringFlag{Name: "db", Value: defaultDatabase, EnvVars: []string{"HLEVM_DB"}, Usage: "the index's `DB`: a SQLite file, or a postgres:// URL"}
}

// openIndex opens --db for reading. An index knows its own network, so
// --network only has to agree where it is given.
func openIndex(c *cli.Context) (*sqldb.Reader, error) {
	net, err := chosenNetwork(c)
	if err != nil {
		return nil, err
	}
	index, err := open.Reader(c.Context, c.String("db"))
	if err != nil {
		return nil, err
	}
	if have := index.Network().Name; c.IsSet("network") && have != net.Name {
		defer index.Close()
		return nil, fmt.Errorf("the database holds %s's blocks, not %s's: leave out --network, or use another --db", have, net.Name)
	}
	return index, nil
}

// openRows is openIndex for a command that shows the rows as they are stored. It
// warns if some of them may be wrong.
func openRows(c *cli.Context) (*sqldb.Reader, error) {
	index, err := openIndex(c)
	if err != nil {
		return nil, err
	}
	if caveat := index.Caveat(c.Context, ""); caveat != "" {
		logger(c).Warn("some rows may be wrong: " + caveat)
	}
	return index, nil
}

// warnOfOmissions says what the answer to a query may leave out. An empty query stands for every block's rows.
func warnOfOmissions(c *cli.Context, index *sqldb.Reader, query string) {
	for _, note := range index.Omissions(c.Context, query) {
		logger(c).Warn(note)
	}
}
