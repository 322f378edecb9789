package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:  "verify",
		Usage: "rebuild and verify every stored block from the database alone",
		Description: `Exits 1 if a block fails, or a token's balances are not the sum of its transfers.
A jump in a system address's nonces is reported, and means that a source left system
transactions out.`,
		Flags:  []cli.Flag{databaseFlag()},
		Action: runVerify,
	}
}

func runVerify(c *cli.Context) error {
	if err := wantArgs(c, 0, 0); err != nil {
		return err
	}
	index, err := openRows(c)
	if err != nil {
		return err
	}
	defer index.Close()
	bar := term.NewProgress(c.App.ErrWriter, "verifying")
	report, err := index.Verify(c.Context, bar.Set)
	bar.Clear()
	if err != nil {
		return err
	}
	if c.Bool("json") {
		err = term.JSON(c.App.Writer, report)
	} else {
		printVerifyReport(c, report)
	}
	if err == nil && report.Failed > 0 {
		err = fmt.Errorf("%s of %s failed verification: index into a new database, or restore this one from a copy",
			term.Count(report.Failed), countBlocks(report.Blocks+report.Passed))
	}
	if err == nil && report.WrongTokens > 0 {
		err = fmt.Errorf("the balances of %s of %s tokens failed verification: index into a new database, or restore this one from a copy",
			term.Count(report.WrongTokens), term.Count(report.Tokens))
	}
	return err
}

func printVerifyReport(c *cli.Context, report sqldb.Report) {
	w := c.App.Writer
	for _, f := range report.Failures {
		fmt.Fprintf(w, "block %d: %s\n", f.Block, term.Text(f.Cause))
	}
	for _, f := range report.TokenFailures {
		fmt.Fprintf(w, "token %#x: %s\n", f.Token, term.Text(f.Cause))
	}
	for _, j := range report.NonceJumps {
		fmt.Fprintf(w, "nonce jump: %#x has nonce %d in block %d, where %d should follow block %d's\n", j.Sender, j.Got, j.Block, j.Want, j.AfterBlock)
	}
	switch {
	case report.Failed > 0 || report.WrongTokens > 0:
	case report.HeadersOnly:
		fmt.Fprintf(w, "Verified the headers and links of %s. A filtered index has no whole blocks to check its other rows against.\n", countBlocks(report.Blocks))
	default:
		fmt.Fprintf(w, "Verified %s.\n", countBlocks(report.Blocks))
	}
	if report.Passed > 0 && report.Failed == 0 {
		fmt.Fprintf(w, "The links of another %s without a row join the chain. Such headers were tested for logs when they were indexed, and are not stored.\n", countBlocks(report.Passed))
	}
	if report.Unproved > 0 {
		fmt.Fprintf(w, "But %s.\n", describeUnproved(report.Unproved))
	}
	if report.Skipped > 0 {
		fmt.Fprintf(w, "Nothing can be checked of %s that --scan logs did not fetch: those rest on the provider's word.\n", countBlocks(report.Skipped))
	}
	if report.Uncorrected > 0 {
		fmt.Fprintf(w, "Blocks that verify only once they are migrated: %s. hlevm refresh corrects their rows.\n", term.Count(report.Uncorrected))
	}
	if report.Jumped > 0 {
		fmt.Fprintf(w, "Jumps in system nonces: %s. Transfers from Core may be missing there; the archive has them all.\n", term.Count(report.Jumped))
	}
}
