package main

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/internal/version"
)

// commandLine is a command line sorted into its parts.
type commandLine struct {
	path     []string       // the names of the command and its parents
	command  *cli.Command   // nil at the top
	children []*cli.Command // what may follow path
	flags    []string
	args     []string
	open     string // a last flag that still lacks its value
}

func split(app *cli.App, words []string) commandLine {
	line := commandLine{children: app.Commands}
	for i := 0; i < len(words); i++ {
		word := words[i]
		switch {
		case word == "--":
			line.args = append(line.args, words[i+1:]...)
			return line
		case isFlag(word):
			name, value, joined := strings.Cut(word, "=")
			switch flag := line.find(app, strings.TrimLeft(name, "-")); {
			case flag == nil || !flag.TakesValue():
				line.flags = append(line.flags, word)
			case joined:
				line.flags = append(line.flags, name+"="+withoutOctal(flag, value))
			case i+1 == len(words):
				line.open = word
			default:
				i++
				line.flags = append(line.flags, word, withoutOctal(flag, words[i]))
			}
		default:
			at := slices.IndexFunc(line.children, func(c *cli.Command) bool { return c.HasName(word) })
			if at < 0 || len(line.args) > 0 {
				line.args = append(line.args, word)
				continue
			}
			line.command = line.children[at]
			line.path, line.children = append(line.path, word), line.command.Subcommands
		}
	}
	return line
}

// isFlag tells a flag from a negative number, "-", and SQL that opens with a comment.
func isFlag(word string) bool {
	name := strings.TrimPrefix(strings.TrimPrefix(word, "-"), "-")
	return name != word && name != "" && name[0]|0x20 >= 'a' && name[0]|0x20 <= 'z'
}

// find returns the flag with a name, or nil. It looks in the command so far
// and in all of its subcommands, since a flag may come before its command.
func (l commandLine) find(app *cli.App, name string) cli.DocGenerationFlag {
	flags := slices.Clone(app.Flags)
	if l.command != nil {
		flags = append(flags, l.command.Flags...)
	}
	for queue := slices.Clone(l.children); len(queue) > 0; queue = queue[1:] {
		flags = append(flags, queue[0].Flags...)
		queue = append(queue, queue[0].Subcommands...)
	}
	for _, f := range flags {
		if f, ok := f.(cli.DocGenerationFlag); ok && slices.Contains(f.Names(), name) {
			return f
		}
	}
	return nil
}

// name returns the command as it is typed, such as "hlevm bridge send".
func (l commandLine) name(app *cli.App) string {
	return strings.Join(append([]string{app.Name}, l.path...), " ")
}

// dispatch prints the help or the version, or runs the command. It puts the line in the one order
// that cli/v2 reads: the command, its flags, then its arguments. So flags work anywhere on the line.
func dispatch(ctx context.Context, app *cli.App, words []string) (err error) {
	if len(words) == 0 {
		words = []string{"--help"}
	} else if words[0] == "help" {
		words = append(slices.Clone(words[1:]), "--help")
	}
	line := split(app, words)
	name := line.name(app)
	has := func(flags ...string) bool {
		return slices.ContainsFunc(line.flags, func(f string) bool { return slices.Contains(flags, f) })
	}
	switch {
	case len(line.children) > 0 && len(line.args) > 0:
		err = usagef("unknown command %q (see %s --help)", shorten(line.args[0]), name)
	case has("--help", "-help", "-h"):
		_, err = io.WriteString(app.Writer, help(app, line))
	case has("--version", "-version") || line.command == nil && has("-v"):
		_, err = fmt.Fprintln(app.Writer, "hlevm version", version.String())
	case line.open != "":
		err = usagef("%s needs a value (see %s --help)", line.open, name)
	case len(line.children) > 0:
		err = usagef("%s needs a command: %s", name, strings.Join(commandNames(line.children), ", "))
	default:
		err = app.RunContext(ctx, slices.Concat([]string{app.Name}, line.path, line.flags, []string{"--"}, line.args))
	}
	return err
}

var leadingZeros = regexp.MustCompile(`^(?:0_?)+(\d)`)

// withoutOctal drops the leading zeros of a number flag's value, since cli/v2 would read 010 as 8.
func withoutOctal(flag cli.Flag, value string) string {
	switch flag.(type) {
	case *cli.IntFlag, *cli.Int64Flag, *cli.UintFlag, *cli.Uint64Flag:
		return leadingZeros.ReplaceAllString(value, "$1")
	}
	return value
}

func commandNames(commands []*cli.Command) []string {
	var names []string
	for _, c := range commands {
		if !c.Hidden {
			names = append(names, c.Name)
		}
	}
	return names
}
