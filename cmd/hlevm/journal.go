package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/resume"
)

func journalCommand() *cli.Command {
	return &cli.Command{
		Name:  "journal",
		Usage: "list, resume, speed up or cancel what you have signed",
		Subcommands: []*cli.Command{{
			Name:   "list",
			Usage:  "list operations, oldest first",
			Flags:  journalListFlags(),
			Action: runJournalList,
		}, {
			Name:        "resume",
			Usage:       "finish unresolved operations, without ever paying twice",
			ArgsUsage:   "[OPERATION]",
			Description: "It learns each outcome, and sends the same bytes again if need be. With no number, it takes every unresolved operation. It needs a key only for a step that is not signed yet.",
			Flags:       append(resumeFlags(), replacedByFlag()),
			Action:      runJournalResume,
		}, journalBumpCommand(), journalCancelCommand(), {
			Name:        "abandon",
			Usage:       "give up an unresolved operation",
			ArgsUsage:   "OPERATION",
			Description: "It is never sent again and blocks nothing, but what was already sent may still take effect.",
			Flags:       []cli.Flag{journalFlag()},
			Action:      runJournalAbandon,
		}},
	}
}

func journalPath(c *cli.Context) (string, error) {
	if path := c.String("journal"); path != "" {
		return path, nil
	}
	return journal.DefaultPath()
}

// journalExists reports whether there is a journal. A command that only
// reads must not create one.
func journalExists(c *cli.Context) bool {
	path, err := journalPath(c)
	if err != nil {
		return false
	}
	_, err = os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// openJournal is for commands that look for earlier operations. A path that the
// user gave must exist, because a new, empty journal would wrongly show that
// nothing is unresolved.
func openJournal(c *cli.Context) (*journal.Journal, error) {
	if path := c.String("journal"); path != "" {
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("there is no journal at %s: check --journal or HLEVM_JOURNAL", path)
		}
	}
	return createJournal(c)
}

// createJournal opens the journal, and creates it if need be.
func createJournal(c *cli.Context) (*journal.Journal, error) {
	path, err := journalPath(c)
	if err != nil {
		return nil, err
	}
	return journal.Open(c.Context, path)
}

// runOnJournal is runSigning for a command that takes up earlier operations.
func runOnJournal(c *cli.Context, command func(*signing) error) error {
	return runSigning(c, nil, func(s *signing) (err error) {
		if s.journal, err = openJournal(c); err != nil {
			return err
		}
		return command(s)
	})
}

func runJournalList(c *cli.Context) error {
	if err := wantArgs(c, 0, 0); err != nil {
		return err
	}
	records, err := listJournal(c, "")
	switch {
	case err != nil:
		return err
	case c.Bool("json"):
		return term.JSON(c.App.Writer, records)
	}
	return printJournal(c, "operations", records)
}

func journalListFlags() []cli.Flag {
	return []cli.Flag{
		journalFlag(),
		&cli.BoolFlag{Name: "unresolved", Usage: "only those with no outcome yet"},
		&cli.UintFlag{Name: "last", DefaultText: "all", Usage: "only the newest `N`"},
	}
}

// listJournal returns the network's operations whose kind starts with kindPrefix,
// filtered by the flags of journalListFlags.
func listJournal(c *cli.Context, kindPrefix string) ([]journal.Record, error) {
	chain, err := newClients(c)
	if err != nil {
		return nil, err
	}
	j, err := openJournal(c)
	if err != nil {
		return nil, err
	}
	defer j.Close()
	sender := chain.reader()
	if sender.Chain, err = journal.ChainOf(c.Context, chain.evm); err != nil {
		return nil, err
	}
	sender.Journal = j
	if err := sender.SetAsideUndone(c.Context); err != nil {
		return nil, err
	}
	filter := journal.Filter{Network: sender.Network(), KindPrefix: kindPrefix, Last: int(c.Uint("last"))}
	if c.Bool("unresolved") {
		filter.State = journal.Unresolved
	}
	return j.List(c.Context, filter)
}

// printJournal prints a list. If it is empty, it says what was looked for, since the
// journal may hold other operations.
func printJournal(c *cli.Context, what string, records []journal.Record) error {
	if len(records) == 0 {
		if c.Bool("unresolved") {
			what = "unresolved " + what
		}
		_, err := fmt.Fprintf(c.App.Writer, "No %s on %s.\n", what, strings.ToLower(c.String("network")))
		return err
	}
	return term.Table(c.App.Writer, journalRows(records))
}

func journalRows(records []journal.Record) [][]string {
	rows := [][]string{{"OPERATION", "TIME (UTC)", "STATE", "ACCOUNT", "ID", "WHAT"}}
	for _, r := range records {
		what := r.Summary
		if r.Reason != "" {
			what += ": " + r.Reason
		}
		rows = append(rows, []string{fmt.Sprint(r.ID), r.Created.Format(time.DateTime), string(r.State), r.Account.Hex(), r.Key, what})
	}
	return rows
}

func operationArg(c *cli.Context) (int64, error) {
	id, err := strconv.ParseInt(c.Args().First(), 10, 64)
	if err != nil || id <= 0 {
		return 0, usagef("%q is not an operation's number (see hlevm journal list)", shorten(c.Args().First()))
	}
	return id, nil
}

func runJournalResume(c *cli.Context) error {
	if c.IsSet("replaced-by") {
		return runReplacedBy(c)
	}
	return resumeJournal(c, "")
}

// resumeJournal resumes the operation that the argument names. With no argument,
// it resumes every unresolved one whose kind starts with kindPrefix.
func resumeJournal(c *cli.Context, kindPrefix string) error {
	if err := wantArgs(c, 0, 1); err != nil {
		return err
	}
	filter := journal.Filter{State: journal.Unresolved, KindPrefix: kindPrefix}
	if c.NArg() == 1 {
		id, err := operationArg(c)
		if err != nil {
			return err
		}
		filter = journal.Filter{ID: id}
	}
	return runOnJournal(c, func(s *signing) error { return s.resume(filter) })
}

// resume resumes the operations that filter finds, and reports them all.
func (s *signing) resume(filter journal.Filter) error {
	sender, err := s.sender()
	if err != nil {
		return err
	}
	records, err := resume.New(sender, s.keyOf).All(s.c.Context, filter)
	switch {
	case len(records) > 0:
		return errors.Join(err, s.report(records, journalRows(records)))
	case err != nil:
		return err
	}
	nothing := "Nothing"
	if filter.KindPrefix != "" {
		nothing = "No transfer" // other kinds of operation may well be unresolved
	}
	return s.report(records, [][]string{{nothing + " is unresolved on " + s.network.Name + "."}})
}

// keyOf returns the user's key if it is the account's, and else says how to give that one.
func (s *signing) keyOf(_ context.Context, account common.Address) (evm.Signer, error) {
	key, err := s.keys.get(account)
	if err != nil || key == nil || key.Address() != account {
		return nil, errors.Join(err, fmt.Errorf("for the key of %s, %s", account, keyWays))
	}
	return key, nil
}

func runJournalAbandon(c *cli.Context) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	id, err := operationArg(c)
	if err != nil {
		return err
	}
	return runOnJournal(c, func(s *signing) error {
		sender, err := s.sender()
		if err != nil {
			return err
		}
		if s.op, err = sender.Resume(c.Context, id); err != nil {
			return err
		}
		if err := s.op.Abandon(c.Context); err != nil {
			return err
		}
		r := s.op.Record()
		if r.State != journal.Abandoned {
			return fmt.Errorf("operation %d has an outcome already: it is %s", id, r.State)
		}
		if slices.ContainsFunc(r.Steps, func(step journal.Step) bool { return step.State != journal.StepFailed }) {
			logger(c).Warn("what was already sent may have taken effect, or may still: check before you repeat it")
		}
		if slices.ContainsFunc(r.Steps, func(step journal.Step) bool { return step.Chain == journal.EVM && step.State == journal.StepPending }) {
			s.warn(fmt.Sprintf(`its transaction may wait in a mempool for a day, and hold up later ones: "hlevm journal cancel %d" calls it off`, id))
		}
		return s.report(nil, journalRows([]journal.Record{r}))
	})
}
