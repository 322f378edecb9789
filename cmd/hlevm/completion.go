package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

// The scripts ask "hlevm __complete -- WORD…". cli/v2's own completion is not
// used, because it runs the command itself when the line holds "--", and that
// command might send funds.
const (
	bashCompletion = `_hlevm() {
  local IFS=$'\n'
  COMPREPLY=($(hlevm __complete -- "${COMP_WORDS[@]:1:COMP_CWORD}"))
}
complete -o default -F _hlevm hlevm
`
	zshCompletion = `#compdef hlevm
_hlevm() {
  local -a found
  found=(${(f)"$(hlevm __complete -- "${(@)words[2,CURRENT]}")"})
  if (( $#found )); then compadd -a found; else _files; fi
}
compdef _hlevm hlevm
`
	fishCompletion = `complete -c hlevm -a '(hlevm __complete -- (commandline -opc)[2..] (commandline -ct | string collect --allow-empty))'
`
)

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:        "completion",
		Usage:       "print a shell completion script",
		ArgsUsage:   "bash|zsh|fish",
		Description: "Load it from your shell's start-up file:\n\n  source <(hlevm completion bash)",
		Action: func(c *cli.Context) error {
			if err := wantArgs(c, 1, 1); err != nil {
				return err
			}
			script, ok := map[string]string{"bash": bashCompletion, "zsh": zshCompletion, "fish": fishCompletion}[c.Args().First()]
			if !ok {
				return usagef("no completion for %q: use bash, zsh or fish", c.Args().First())
			}
			_, err := fmt.Fprint(c.App.Writer, script)
			return err
		},
	}
}

func completeCommand() *cli.Command {
	return &cli.Command{
		Name:   "__complete",
		Hidden: true,
		Action: func(c *cli.Context) error {
			words := c.Args().Slice()
			if len(words) == 0 {
				words = []string{""}
			}
			typed := words[len(words)-1]
			for _, word := range candidates(c.App, split(c.App, words[:len(words)-1]), typed) {
				if strings.HasPrefix(word, typed) {
					fmt.Fprintln(c.App.Writer, word)
				}
			}
			return nil
		},
	}
}

func candidates(app *cli.App, line commandLine, typed string) []string {
	switch {
	case line.open == "--network":
		return []string{"mainnet", "testnet", "devnet", "mainnet-fork"}
	case line.open != "":
		return nil
	case !strings.HasPrefix(typed, "-"):
		return commandNames(line.children)
	}
	flags := app.Flags
	if len(line.children) == 0 {
		flags = line.command.Flags
	}
	var names []string
	for _, name := range flagNames(flags) {
		names = append(names, "--"+name)
	}
	return names
}
