package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/postgres"
	"github.com/hlevm/hlevm/indexer/sqlite"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func backupCommand() *cli.Command {
	return &cli.Command{
		Name:      "backup",
		Usage:     "copy a SQLite index as it is at one moment, also while it is written",
		ArgsUsage: "FILE",
		Description: `FILE must be new, and appears only once it is whole. It is an index like any other.
Do not use cp on a database that is in use: its newest blocks are in a second file.

  hlevm backup backups/2025-06-01.db`,
		Flags:  []cli.Flag{databaseFlag()},
		Action: runBackup,
	}
}

func runBackup(c *cli.Context) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	db, file := c.String("db"), c.Args().First()
	switch {
	case postgres.IsLocation(db):
		return usagef("PostgreSQL has its own backup, which is consistent while indexing runs: pg_dump --format custom --schema SCHEMA --file FILE DATABASE. For a copy in SQLite, use hlevm index --source URL --db FILE")
	case strings.HasPrefix(db, "s3://") || namesFolder(db):
		return usagef("--db is not a SQLite file. To back up a Parquet dataset, copy its folder with rsync or aws s3 sync while no run writes to it")
	case file == "" || file == "-" || strings.Contains(file, "://") || namesFolder(file):
		return usagef("a backup goes to a new file on this machine: give its name, such as backups/hlevm.db")
	}
	index, err := openIndex(c)
	if err != nil {
		return err
	}
	defer index.Close()
	start, bar := time.Now(), term.NewProgress(c.App.ErrWriter, "copying pages")
	savesOnStop.Store(true) // the temporary file must be removed
	err = sqlite.Backup(c.Context, db, file, bar.Set)
	bar.Clear()
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted, and %s was not written", file)
	} else if err != nil {
		return err
	}
	return printBackup(c, file, time.Since(start))
}

// printBackup reports what the copy itself holds.
func printBackup(c *cli.Context, file string, took time.Duration) error {
	ctx := context.WithoutCancel(c.Context)
	backup, err := sqlite.OpenReader(ctx, file)
	if err != nil {
		return err
	}
	defer backup.Close()
	status, err := backup.Status(ctx)
	if err != nil {
		return err
	}
	if c.Bool("json") {
		return term.JSON(c.App.Writer, struct {
			File      string         `json:"file"`
			SizeBytes int64          `json:"sizeBytes"`
			Coverage  indexer.Ranges `json:"coverage"`
		}{file, status.SizeBytes, status.Coverage})
	}
	fmt.Fprintf(c.App.Writer, "Backed up %s to %s in %s.\nCoverage: %s\n", countBlocks(status.Coverage.Count()), term.Text(file), took.Round(10*time.Millisecond), status.Coverage)
	return nil
}
