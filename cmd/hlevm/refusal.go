package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/journal"
)

// This file rewords the errors of the commands that sign.

// sameStream reports whether two streams end in one place, such as a terminal or a log.
func sameStream(a, b io.Writer) bool {
	first, firstIsFile := a.(*os.File)
	second, secondIsFile := b.(*os.File)
	if !firstIsFile || !secondIsFile {
		return false
	}
	firstInfo, firstErr := first.Stat()
	secondInfo, secondErr := second.Stat()
	return firstErr == nil && secondErr == nil && os.SameFile(firstInfo, secondInfo)
}

// rewordedError is an error with another text.
type rewordedError struct {
	error
	text string
}

func (e rewordedError) Error() string { return e.text }
func (e rewordedError) Unwrap() error { return e.error }

// withoutRepeats has a refusal give only the codes of the findings that the user has
// just been shown. It keeps any other finding whole.
func withoutRepeats(err error, shown journal.Findings) error {
	refused, ok := errors.AsType[*journal.RefusedError](err)
	if !ok {
		return err
	}
	var codes []string
	var rest journal.Findings
	for _, f := range refused.Findings {
		switch {
		case !slices.Contains(shown, f):
			rest = append(rest, f)
		case !slices.Contains(codes, string(f.Code)):
			codes = append(codes, string(f.Code))
		}
	}
	if len(codes) == 0 {
		return err
	}
	text := fmt.Sprintf("refused, as above [%s]\n", strings.Join(codes, ", "))
	if len(rest) == 0 {
		text += "Nothing was sent."
	} else {
		text += (&journal.RefusedError{Findings: rest}).Error()
	}
	return rewordedError{err, strings.Replace(err.Error(), refused.Error(), text, 1)}
}

// journalHint is a command that an error tells the user to run.
var journalHint = regexp.MustCompile(`"hlevm journal (resume|abandon|bump|cancel) \d+`)

// withJournalFlags adds --network and --journal to the commands that an error
// suggests, so that they work when pasted. An operation's number means something
// only in one journal and on one network. URLs are left out, since they may hold
// secrets.
func withJournalFlags(c *cli.Context, err error) error {
	var flags string
	for _, name := range []string{"network", "journal"} {
		value := c.String(name)
		if !c.IsSet(name) || value == os.Getenv("HLEVM_"+strings.ToUpper(name)) {
			continue
		}
		flags += " --" + name + " " + term.ShellWord(value)
	}
	if err == nil || flags == "" {
		return err
	}
	return rewordedError{err, journalHint.ReplaceAllStringFunc(err.Error(), func(command string) string { return command + flags })}
}
