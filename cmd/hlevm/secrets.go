package main

import (
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// This file keeps secrets out of what is printed.

// argsKey is where the app's metadata has the command line.
const argsKey = "args"

// errorText returns an error's message without the project's secrets, or a key that was typed in the wrong place.
func errorText(app *cli.App, err error) string {
	args, _ := app.Metadata[argsKey].([]string)
	return hideKeys(hideSecrets(app, err.Error()), args)
}

// hideSecrets takes out of a message what the project's file took from the environment.
func hideSecrets(app *cli.App, text string) string {
	if file := projectOf(app); file != nil {
		return file.Hide(text)
	}
	return text
}

// messages is stderr without secrets. Each write must be a whole message.
type messages struct{ app *cli.App }

func (m messages) Write(p []byte) (int, error) {
	_, err := io.WriteString(m.app.ErrWriter, hideSecrets(m.app, string(p)))
	return len(p), err
}

var longHex = regexp.MustCompile(`[0-9a-fA-F]{24,}`)

// hideKeys shortens, in a message, any argument that looks like a private key
// typed in the wrong place. Hashes are shortened too, which loses nothing, since
// the user typed them.
func hideKeys(message string, args []string) string {
	suspects := slices.DeleteFunc(longHex.FindAllString(strings.ToLower(strings.Join(args, " ")), -1),
		func(run string) bool { return len(run) < 56 || len(run) > 70 })
	return longHex.ReplaceAllStringFunc(message, func(run string) string {
		if slices.ContainsFunc(suspects, func(s string) bool { return strings.HasPrefix(s, strings.ToLower(run)) }) {
			return run[:6] + "…"
		}
		return run
	})
}

// shorten keeps a misplaced secret out of an error message.
func shorten(word string) string {
	if len(word) > 24 {
		return word[:6] + "…"
	}
	return word
}
