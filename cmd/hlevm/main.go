// Command hlevm indexes HyperEVM blocks, moves tokens between HyperCore and the
// EVM, links tokens, and reads and writes Core state.
package main

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
)

func main() {
	os.Exit(run(signalContext(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run carries out one command line and returns its exit code.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	app := newApp()
	app.Reader, app.Writer, app.ErrWriter = stdin, stdout, stderr
	app.Metadata[argsKey] = args
	ctx = endpoint.WithNotices(ctx, func(text string) { slog.New(term.NewLogHandler(messages{app})).Warn(text) })
	err := dispatch(ctx, app, args)
	if err != nil {
		fmt.Fprintln(stderr, "hlevm:", term.Lines(errorText(app, err)))
	}
	return exitCode(err)
}

// commands returns the top-level commands, in the order of the help.
func commands() []*cli.Command {
	var all []*cli.Command
	group := func(category string, commands ...*cli.Command) {
		for _, c := range commands {
			c.Category, all = category, append(all, c)
		}
	}
	group("Start here", demoCommand(), doctorCommand(), devnetCommand())
	group("Move and follow tokens", bridgeCommand(), watchCommand(), proposalCommand(), journalCommand())
	group("Issue a token", linkCommand(), tokensCommand())
	group("Build contracts", readCommand(), writeCommand(), decodeCommand(), traceCommand(), bigBlocksCommand(), coreCommand())
	group("Index the chain", initCommand(), indexCommand(), queryCommand(), holdersCommand(), exportCommand(), serveCommand())
	group("Look after an index", statusCommand(), verifyCommand(), refreshCommand(), pruneCommand(), backupCommand(), stateCommand(), apiKeyCommand())
	group("Other", versionCommand(), completionCommand(), completeCommand())
	return all
}

const appDescription = `Exit codes: 0 done, 1 failed, 2 wrong usage, 3 refused with nothing sent, 4 sent but not yet seen
to take effect, 5 indexed but replay stopped.

hlevm COMMAND --help describes a command. The guides are docs/issuer.md, docs/treasury.md,
docs/developer.md and docs/data.md.`

func newApp() *cli.App {
	app := &cli.App{
		Name:                      "hlevm",
		Usage:                     "index, bridge, link and call into Hyperliquid's HyperEVM",
		Description:               appDescription,
		HideHelp:                  true, // dispatch prints it
		Commands:                  commands(),
		Flags:                     globalFlags(),
		Metadata:                  map[string]any{},
		DisableSliceFlagSeparator: true,
		OnUsageError:              onUsageError,
		ExitErrHandler:            func(*cli.Context, error) {}, // run reports errors
	}
	prepare(app.Commands)
	return app
}

// prepare adds the global flags to every command that has no subcommands, since
// dispatch puts all flags after the command's name.
func prepare(commands []*cli.Command) {
	for _, c := range commands {
		c.OnUsageError = onUsageError
		c.HideHelp = true
		if len(c.Subcommands) == 0 {
			takeProject(c)
			c.Flags = append(c.Flags, globalFlags()...)
		}
		prepare(c.Subcommands)
	}
}
