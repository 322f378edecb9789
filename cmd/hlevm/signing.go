package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/journal"
)

// These are the headings of the flags in the help.
const (
	signingCategory = "Sending"
	keyCategory     = "The key"
	teamCategory    = "Without the key at hand"
)

// signingFlags returns the flags of every command that signs, after its own.
func signingFlags(own ...cli.Flag) []cli.Flag {
	return slices.Concat(own,
		[]cli.Flag{journalFlag(), dryRunFlag(), yesFlag(), allowFlag(), timeoutFlag(), noSocketFlag()},
		keyFlags(&cli.StringFlag{Name: "from", Category: keyCategory, Usage: "the sender's `ADDRESS`. --dry-run then needs no key. Otherwise it must be the key's, and chooses among a signer's accounts"}),
		[]cli.Flag{signatureChainFlag()},
	)
}

// resumeFlags returns the flags of a command that resumes operations.
func resumeFlags() []cli.Flag {
	return append(keyFlags(journalFlag(), allowFlag(), timeoutFlag(), noSocketFlag()), signatureChainFlag())
}

func idFlag() cli.Flag {
	return &cli.StringFlag{Name: "id", Category: signingCategory, Usage: "any `KEY`, such as an invoice's number: under one key, this is sent only once, however often it is run"}
}

func yesFlag() cli.Flag {
	return &cli.BoolFlag{Name: "yes", Aliases: []string{"y"}, Category: signingCategory, Usage: "do not ask before signing"}
}

func dryRunFlag() cli.Flag {
	return &cli.BoolFlag{Name: "dry-run", Category: signingCategory, Usage: "stop after the plan"}
}

func allowFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "allow", Category: signingCategory, Usage: "override the refusals with this `CODE`"}
}

func journalFlag() cli.Flag {
	return &cli.StringFlag{Name: "journal", EnvVars: []string{"HLEVM_JOURNAL"},
		DefaultText: "hlevm/journal.db in your state directory", Usage: "the journal's `FILE`"}
}

func timeoutFlag() *cli.DurationFlag {
	return &cli.DurationFlag{Name: "timeout", Category: signingCategory, Value: 3 * time.Minute, Usage: "longest `DURATION` of each wait, after which the exit code is 4"}
}

func noSocketFlag() cli.Flag {
	return &cli.BoolFlag{Name: "no-socket", Category: signingCategory, EnvVars: []string{"HLEVM_NO_SOCKET"},
		Usage: "only poll while waiting, and leave Core's 10 WebSocket connections to other programs"}
}

// signing holds the state that every command that signs needs. The command calls
// account, begin, confirm, signer and report, in that order.
type signing struct {
	clients
	c                *cli.Context
	allow            []journal.Code
	signatureChainID uint64
	// shown are the findings that have been printed where the error will be.
	shown   journal.Findings
	keys    *keyring
	journal *journal.Journal // nil until it is needed
	opened  *journal.Sender  // likewise
	op      *journal.Operation
	doc     signingDocument
	// onlyReads is set by a command that sends nothing, and so does without a journal if there is none.
	onlyReads bool
}

// signingDocument is all that a signing command prints under --json, however it ends.
type signingDocument struct {
	Status    string           `json:"status"`
	Network   string           `json:"network"`
	Plan      any              `json:"plan,omitempty"`
	Findings  journal.Findings `json:"findings"`
	Result    any              `json:"result,omitempty"`
	Operation *journal.Record  `json:"operation,omitempty"`
	Error     string           `json:"error,omitempty"`
}

// errDryRun is how confirm stops a command under --dry-run.
var errDryRun = errors.New("dry run")

// sharedCodes are those that --allow takes in every command.
var sharedCodes = []journal.Code{
	journal.CodeNotActivated, journal.CodeWrongSigner, journal.CodeAccountMode, journal.CodeBigBlocks, journal.CodeReverts, journal.CodeUnresolved,
	journal.CodeStale,
}

// runSigning runs a command that signs, closes its journal, and prints its JSON
// document. codes are those that --allow takes for this command, beside
// sharedCodes.
func runSigning(c *cli.Context, codes []journal.Code, command func(*signing) error) error {
	s, err := newSigning(c, codes)
	if err != nil {
		return err
	}
	err = command(s)
	if s.journal != nil {
		_ = s.journal.Close() // every change is committed already
	}
	return s.finish(withJournalFlags(c, withoutRepeats(err, s.shown)))
}

func newSigning(c *cli.Context, codes []journal.Code) (s *signing, err error) {
	s = &signing{c: c, keys: newKeyring(c)}
	if s.clients, err = newClients(c); err != nil {
		return nil, err
	}
	if s.allow, err = allowedCodes(c, slices.Concat(codes, sharedCodes)); err != nil {
		return nil, err
	}
	if s.signatureChainID, err = signatureChainID(c); err != nil {
		return nil, err
	}
	if c.IsSet("timeout") && c.Duration("timeout") <= 0 {
		return nil, usagef("--timeout must be above zero")
	}
	return s, nil
}

func allowedCodes(c *cli.Context, known []journal.Code) ([]journal.Code, error) {
	var codes []journal.Code
	for _, text := range c.StringSlice("allow") {
		if !slices.Contains(known, journal.Code(text)) {
			slices.Sort(known)
			return nil, usagef("--allow takes one code at a time, and %q is none of %s", shorten(text), strings.Trim(fmt.Sprint(slices.Compact(known)), "[]"))
		}
		codes = append(codes, journal.Code(text))
	}
	return codes, nil
}

// account returns who is to sign: the key's address, or --from in a dry run or
// for a proposal, a Safe batch or an API wallet.
func (s *signing) account() (common.Address, error) {
	if s.proposes() || s.c.IsSet("leader") {
		return s.proposalAccount()
	}
	if s.batches() {
		return s.safeAccount()
	}
	if (s.c.Bool("dry-run") || s.c.IsSet("api-wallet")) && s.c.IsSet("from") {
		return addressArg("--from", s.c.String("from"))
	}
	key, err := s.signer()
	if err != nil {
		return common.Address{}, err
	}
	return key.Address(), nil
}

// signer returns the user's key. It fails if there is none, or if --from names
// another account.
func (s *signing) signer() (_ evm.Signer, err error) {
	if s.c.IsSet("api-wallet") {
		return s.walletKey()
	}
	var from common.Address
	if s.c.IsSet("from") {
		if from, err = addressArg("--from", s.c.String("from")); err != nil {
			return nil, err
		}
	}
	key, err := s.keys.get(from)
	switch {
	case err != nil:
		return nil, err
	case key == nil:
		return nil, usagef("no key: %s (--dry-run needs only --from ADDRESS)%s", keyWays, s.proposeHint()+s.safeHint())
	case s.c.IsSet("from") && from != key.Address():
		return nil, usagef("--from is %s, but the key is that of %s%s", from, key.Address(), s.proposeHint()+s.safeHint())
	}
	return key, nil
}

// sender opens the journal.
func (s *signing) sender() (*journal.Sender, error) {
	if s.opened != nil {
		return s.opened, nil
	}
	var err error
	switch path := s.c.String("journal"); {
	case s.journal != nil:
	case !s.onlyReads || journalExists(s.c):
		if s.journal, err = createJournal(s.c); err != nil {
			return nil, err
		}
	case path != "":
		s.warn(fmt.Sprintf("there is no journal at %s, so no earlier step is known: if you have made any, check --journal or HLEVM_JOURNAL", path))
	}
	sender := s.reader()
	sender.Journal, sender.Timeout = s.journal, s.c.Duration("timeout")
	sender.SignatureChainID = s.signatureChainID
	sender.NoSocket = s.c.Bool("no-socket")
	sender.OnDelay(s.delayed)
	sender.AllowStale = slices.Contains(s.allow, journal.CodeStale)
	if sender.Chain, err = journal.ChainOf(s.c.Context, s.evm); err != nil {
		return nil, err
	}
	s.opened = sender
	return sender, nil
}

// begin begins the command's operation, which the JSON document then shows.
func (s *signing) begin(intent journal.Intent) (*journal.Operation, error) {
	sender, err := s.sender()
	if err != nil {
		return nil, err
	}
	intent.Allow = s.allow
	s.op, err = sender.Begin(s.c.Context, intent)
	return s.op, err
}

// lookupError returns the error of a read that comes before begin. A passing failure
// becomes a refusal that is worth retrying, but not with --id: a refusal says that the
// id is unused, and the journal has not been asked yet.
func (s *signing) lookupError(err error) error {
	if s.c.IsSet("id") {
		return err
	}
	return check.Unsigned(s.c.Context, err)
}

// report prints a result: rows for people, or result in the JSON document.
func (s *signing) report(result any, rows [][]string) error {
	s.doc.Result = result
	if s.c.Bool("json") {
		return nil
	}
	return term.Table(s.c.App.Writer, rows)
}

// finish prints the JSON document, and returns the error that the command ends with.
func (s *signing) finish(err error) error {
	s.doc.Network = s.network.Name
	switch {
	case errors.Is(err, errDryRun):
		s.doc.Status, err = "dry-run", nil
	case errors.Is(err, errBatched):
		s.doc.Status, err = "batched", nil
	case errors.Is(err, errProposed):
		s.doc.Status, err = "proposed", nil
	default:
		s.doc.Status = cmp.Or(map[int]string{exitDone: "done", exitRefused: "refused", exitPending: "pending"}[exitCode(err)], "failed")
	}
	if !s.c.Bool("json") || exitCode(err) == exitUsage {
		return err
	}
	if err != nil {
		s.doc.Error = errorText(s.c.App, err)
	}
	if refused, ok := errors.AsType[*journal.RefusedError](err); ok {
		for _, f := range refused.Findings {
			if !slices.Contains(s.doc.Findings, f) {
				s.doc.Findings = append(s.doc.Findings, f)
			}
		}
	}
	if pending, ok := errors.AsType[*journal.PendingError](err); ok && pending.Why != nil {
		s.doc.Findings = append(s.doc.Findings, *pending.Why)
	}
	if s.op != nil && s.op.Stored() {
		s.doc.Operation = new(s.op.Record())
	}
	return errors.Join(err, term.JSON(s.c.App.Writer, s.doc))
}

// delayed says why a transaction is not being mined, while the command waits for it.
func (s *signing) delayed(operation int64, why journal.Finding) {
	s.warn(fmt.Sprintf("operation %d waits: %s [%s]", operation, why.Message, why.Code))
}

// warn logs a warning, in which a suggested command gets the flags that it needs.
func (s *signing) warn(text string) {
	logger(s.c).Warn(withJournalFlags(s.c, errors.New(text)).Error())
}
