package main

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/urfave/cli/v2"
)

// This file lays out the help. cli/v2's own sorts commands' groups and flags by the
// alphabet, and wraps no line, so a user could not be led from the common to the rare.

const (
	helpWidth = 100
	// widestLabel is the longest flag that has its text on the same line.
	widestLabel = 26
)

// helpEntry is a command or a flag, under its heading.
type helpEntry struct{ heading, label, text string }

// help returns the page for the command that a line names, or for hlevm itself. It reads no
// flag's value, so it cannot show a secret from the environment.
func help(app *cli.App, line commandLine) string {
	command := cmp.Or(line.command, &cli.Command{Usage: app.Usage, Flags: app.Flags})
	name, args := line.name(app), command.ArgsUsage
	var entries []helpEntry
	for _, c := range line.children {
		if args = "COMMAND"; !c.Hidden {
			entries = append(entries, helpEntry{cmp.Or(c.Category, "Commands"), c.Name, c.Usage})
		}
	}
	parts := []string{wrap(name+": "+command.Usage, ""), strings.TrimSpace("Usage: " + name + " " + args)}
	if command.Description != "" {
		parts = append(parts, wrapParagraphs(command.Description))
	}
	parts = append(parts, sections(entries)...)

	entries = nil
	for _, f := range command.Flags {
		if entry, shown := flagEntry(f); shown && (line.command == nil || entry.heading != globalCategory) {
			entries = append(entries, entry)
		}
	}
	rank := func(e helpEntry) int {
		return slices.Index([]string{signingCategory, keyCategory, teamCategory}, e.heading)
	}
	slices.SortStableFunc(entries, func(a, b helpEntry) int { return rank(a) - rank(b) }) // a command's own flags come first
	parts = append(parts, sections(entries)...)
	switch {
	case line.command == nil:
		parts = append(parts, wrapParagraphs(app.Description))
	case len(line.children) > 0:
		parts = append(parts, fmt.Sprintf("%s COMMAND --help describes each one.", name))
	default:
		parts = append(parts, "hlevm --help describes --"+strings.Join(flagNames(app.Flags), ", --")+" and the exit codes.")
	}
	return strings.Join(parts, "\n\n") + "\n"
}

// placeholder finds the name of a flag's value, which its usage has in backquotes.
var placeholder = regexp.MustCompile("`([^`]*)`")

// under gives flags the heading that they have in the help.
func under(heading string, flags ...cli.Flag) []cli.Flag {
	for _, f := range flags {
		reflect.ValueOf(f).Elem().FieldByName("Category").SetString(heading)
	}
	return flags
}

func flagEntry(flag cli.Flag) (entry helpEntry, shown bool) {
	f, ok := flag.(interface {
		cli.DocGenerationFlag
		cli.CategorizableFlag
	})
	if !ok || !f.IsVisible() {
		return entry, false
	}
	entry = helpEntry{cmp.Or(f.GetCategory(), "Flags"), "--" + strings.Join(f.Names(), ", -"), placeholder.ReplaceAllString(f.GetUsage(), "$1")}
	if value := placeholder.FindStringSubmatch(f.GetUsage()); value != nil {
		entry.label += " " + value[1]
	}
	var notes []string
	if text := strings.Trim(f.GetDefaultText(), `"`); f.TakesValue() && text != "" {
		notes = append(notes, "default: "+text)
	}
	if _, repeats := flag.(*cli.StringSliceFlag); repeats {
		notes = append(notes, "repeatable")
	}
	for _, variable := range f.GetEnvVars() {
		notes = append(notes, "$"+variable)
	}
	if len(notes) > 0 {
		entry.text += " (" + strings.Join(notes, "; ") + ")"
	}
	return entry, true
}

// sections groups entries by heading, in the order in which the headings first appear.
func sections(entries []helpEntry) (texts []string) {
	var headings []string
	width := 0
	for _, e := range entries {
		if len(e.label) <= widestLabel {
			width = max(width, len(e.label))
		}
	}
	indent := strings.Repeat(" ", width+4)
	for _, e := range entries {
		at := slices.Index(headings, e.heading)
		if at < 0 {
			at, headings, texts = len(headings), append(headings, e.heading), append(texts, e.heading+":")
		}
		start := fmt.Sprintf("\n  %-*s  ", width, e.label)
		if len(e.label) > width {
			start = "\n  " + e.label + "\n" + indent
		}
		texts[at] += start + wrap(e.text, indent)
	}
	return texts
}

// wrapParagraphs fills each paragraph anew. One with an indented line holds examples or a
// list, and stays as it is.
func wrapParagraphs(text string) string {
	paragraphs := strings.Split(text, "\n\n")
	for i, p := range paragraphs {
		if !strings.Contains("\n"+p, "\n ") {
			paragraphs[i] = wrap(p, "")
		}
	}
	return strings.Join(paragraphs, "\n\n")
}

// wrap breaks text into lines that fit the width after an indent. The first line is not indented.
func wrap(text, indent string) string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(indent+lines[last]+word) < helpWidth {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n"+indent)
}
