package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/journal"
)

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
