package main

import (
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func stateCommand() *cli.Command {
	flags := func(own ...cli.Flag) []cli.Flag {
		return append(own,
			&cli.StringFlag{Name: "state", Usage: "the state's `DIR`, which no other process may have open"},
			configFlag())
	}
	return &cli.Command{
		Name:  "state",
		Usage: "describe, dump or check the EVM state that hlevm index --state keeps",
		Subcommands: []*cli.Command{
			{Name: "status", Usage: "show the blocks that a state holds, and whether replay has stopped", Flags: flags(), Action: withState(printStateStatus)},
			{
				Name:  "dump",
				Usage: "write every account as JSON Lines, from which hlevm index --dump starts another state",
				Flags: flags(
					&cli.StringFlag{Name: "block", DefaultText: "the latest", Usage: "the state after block `N`"},
					&cli.StringFlag{Name: "out", Aliases: []string{"o"}, DefaultText: "standard output", Usage: "write to `FILE`, compressed if it ends in .zst or .gz"}),
				Action: withState(dumpState),
			},
			stateCompareCommand(flags),
		},
	}
}

// withState opens the state for a subcommand of hlevm state.
func withState(action func(*cli.Context, *replay.State, replay.Status) error) cli.ActionFunc {
	return func(c *cli.Context) (err error) {
		if err := wantArgs(c, 0, 0); err != nil {
			return err
		}
		if err := loadProject(c); err != nil {
			return err
		}
		if err := stateFromProject(c); err != nil {
			return err
		}
		if !wantsReplay(c) {
			return usagef("name the state's folder with --state DIR")
		}
		net, err := chosenNetwork(c)
		if err != nil {
			return err
		}
		state, err := replay.Open(c.String("state"), net, replay.Options{Memory: replay.MinMemory, MustExist: true})
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, state.Close()) }()
		status, err := state.Status()
		if err != nil {
			return err
		}
		return action(c, state, status)
	}
}

func printStateStatus(c *cli.Context, _ *replay.State, s replay.Status) error {
	if c.Bool("json") {
		return term.JSON(c.App.Writer, s)
	}
	lines := [][]string{
		{"Network", s.Network},
		{"Size", byteSize(s.SizeBytes)},
		{"Latest", fmt.Sprintf("block %d (%s)", s.Latest, s.Hash)},
		{"History", fmt.Sprintf("from block %d", s.Oldest)},
	}
	if s.Case != "" {
		lines = append(lines, []string{"Stopped", fmt.Sprintf("block %d did not replay; the case is in %s", s.Latest+1, s.Case)})
	}
	return term.Table(c.App.Writer, lines)
}

func dumpState(c *cli.Context, state *replay.State, status replay.Status) (err error) {
	number := status.Latest
	if c.IsSet("block") {
		if number, err = parseBlockNumber(c.String("block")); err != nil {
			return usagef("--block takes a block's number")
		}
	}
	switch out := c.String("out"); {
	case out == "" || out == "-":
		return state.Dump(c.Context, number, c.App.Writer)
	case namesFolder(out):
		return usagef("a dump goes to a file, and --out is a folder: add the file's name")
	default:
		if err := state.DumpFile(c.Context, number, out); err != nil {
			return err
		}
		logger(c).Info(fmt.Sprintf("wrote the state after block %d to %s", number, out))
		return nil
	}
}
