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
	"github.com/hlevm/hlevm/internal/version"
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
	line, err := arrange(app, args)
	if err == nil {
		err = app.RunContext(ctx, append([]string{app.Name}, line...))
	}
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
	group("", demoCommand(), doctorCommand(), devnetCommand(), completionCommand(), versionCommand(), completeCommand())
	group("Blocks", initCommand(), indexCommand(), statusCommand(), verifyCommand(), queryCommand(), holdersCommand(), traceCommand(), exportCommand(), serveCommand(), apiKeyCommand(), refreshCommand(), pruneCommand(), backupCommand(), stateCommand())
	group("Core, from the EVM", readCommand(), writeCommand(), decodeCommand())
	group("Tokens and accounts", tokensCommand(), bridgeCommand(), watchCommand(), linkCommand(), coreCommand(), bigBlocksCommand(), proposalCommand(), journalCommand())
	return all
}

func newApp() *cli.App {
	app := &cli.App{
		Name:                      "hlevm",
		Usage:                     "index, bridge, link and call into Hyperliquid's HyperEVM",
		Description:               "Flags work anywhere on the line.\nExit codes: 0 done, 1 failed, 2 wrong usage, 3 refused with nothing sent, 4 sent but not yet seen to take effect, 5 indexed but replay stopped.",
		Version:                   version.String(),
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
// arrange puts all flags after the command's name.
func prepare(commands []*cli.Command) {
	for _, c := range commands {
		c.OnUsageError = onUsageError
		c.HideHelpCommand = true
		if len(c.Subcommands) == 0 {
			takeProject(c)
			c.Flags = append(c.Flags, globalFlags()...)
		}
		prepare(c.Subcommands)
	}
}
