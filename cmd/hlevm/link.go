package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge/link"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/journal"
)

func linkCommand() *cli.Command {
	return &cli.Command{
		Name:  "link",
		Usage: "deploy a Core token and an ERC-20, and link them",
		Description: `  hlevm link init --name CAT
  hlevm link plan link.toml --rehearse
  hlevm link apply link.toml`,
		Subcommands: []*cli.Command{{
			Name: "init", Usage: "write a manifest to edit", ArgsUsage: "[FILE]",
			Description: "Name what exists already with --token and --contract; the manifest deploys the rest. FILE is link.toml by default.\n\n" +
				"  hlevm link init --name CAT\n" +
				"  hlevm link init --token CAT --contract 0x…",
			Flags: keyFlags(
				&cli.StringFlag{Name: "token", Usage: "the Core `TOKEN`, if it exists"},
				&cli.StringFlag{Name: "contract", Usage: "the ERC-20's `ADDRESS`, if it exists"},
				&cli.StringFlag{Name: "name", Usage: "the `TICKER` to buy, for a new Core token"},
				&cli.StringFlag{Name: "from", Usage: "the `ADDRESS` that buys it", DefaultText: "that of your key"},
			),
			Action: runLinkInit,
		}, {
			Name: "plan", Usage: "show each step as done, to do or blocked, and check them all", ArgsUsage: "FILE",
			Description: "It needs no key and sends nothing. The exit code is 3 if apply would be refused.",
			Flags: []cli.Flag{
				&cli.BoolFlag{Name: "rehearse", Usage: "also carry the whole manifest out on a throwaway devnet"},
				&cli.StringSliceFlag{Name: "allow", Usage: "override the refusals with this `CODE`, as apply would"},
				journalFlag(),
			},
			Action: linkAction(link.Overridable(), runLinkPlan),
		}, {
			Name: "apply", Usage: "make the steps that are left, as far as the key can", ArgsUsage: "FILE",
			Description: "Run it again after any interruption, and once for each signer's turn.",
			Flags:       proposingFlags(safeBatchFlag()),
			Action:      linkAction(link.Overridable(), runLinkApply),
		}, linkCheckCommand()},
	}
}

// linkAction returns the action of a link command that takes one argument. It runs
// the command through runSigning.
func linkAction(codes []journal.Code, run func(s *signing, linker *link.Linker, arg string) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		if err := wantArgs(c, 1, 1); err != nil {
			return err
		}
		return runSigning(c, codes, func(s *signing) error {
			s.onlyReads = c.Command.Name != "apply" && !c.Bool("round-trip")
			linker, err := newLinker(s)
			if err != nil {
				return err
			}
			return run(s, linker, c.Args().First())
		})
	}
}

func newLinker(s *signing) (*link.Linker, error) {
	sender, err := s.sender()
	return link.New(sender, s.allow...), err
}

func runLinkInit(c *cli.Context) error {
	if err := wantArgs(c, 0, 1); err != nil {
		return err
	}
	path := cmp.Or(c.Args().First(), "link.toml")
	start, err := linkStart(c)
	if err != nil {
		return err
	}
	written, err := start.Write(path)
	if exists, ok := errors.AsType[*fs.PathError](err); ok && errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists already: remove it, or give another FILE", exists.Path)
	} else if err != nil {
		return err
	}
	if c.Bool("json") {
		return term.JSON(c.App.Writer, map[string][]string{"files": written})
	}
	_, err = fmt.Fprintf(c.App.Writer, "Wrote %s. Edit what you need, then run: hlevm link plan %s\n", term.Text(strings.Join(written, " and ")), term.Text(term.ShellWord(path)))
	return err
}

func linkStart(c *cli.Context) (start link.Start, err error) {
	start = link.Start{Token: c.String("token"), Name: c.String("name")}
	switch {
	case c.IsSet("token") && c.IsSet("name"):
		return start, usagef("--token names a Core token that exists, and --name a new one: give one of them")
	case c.IsSet("token") && start.Token == "":
		return start, usagef("--token is empty")
	}
	if c.IsSet("contract") {
		if start.Contract, err = addressArg("--contract", c.String("contract")); err != nil {
			return start, err
		}
	}
	if c.IsSet("from") {
		start.Deployer, err = addressArg("--from", c.String("from"))
		return start, err
	}
	if c.IsSet("token") {
		return start, nil
	}
	key, err := loadKey(c, common.Address{})
	if key != nil {
		start.Deployer = key.Address()
	}
	return start, err
}
