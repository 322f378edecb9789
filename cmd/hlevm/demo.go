package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func demoCommand() *cli.Command {
	return &cli.Command{
		Name:        "demo",
		Usage:       "take a tour on a throwaway local network; needs no keys",
		Description: "It ignores your keys, journal and endpoints, and leaves nothing behind. With --json, it gives each command's whole output.",
		Action:      runDemo,
	}
}

// demoStep is one command line of the tour.
type demoStep struct {
	Title  string   `json:"title"`
	Args   []string `json:"args"`
	Exit   int      `json:"exitCode"`
	Output string   `json:"output"`
	// part is the heading of the part that this step begins, if it begins one.
	part string
	// shown matches what the tour prints of Output's lines. If it is empty, all is printed.
	shown string
}

// demoFiles are the arguments that name something in the demo's folder.
var demoFiles = []string{"blocks", "payroll.csv", "link.toml"}

func demoSteps(payee common.Address) []demoStep {
	words := strings.Fields
	return []demoStep{
		{part: "For a treasury (docs/treasury.md)", Title: "Move HYPE to the EVM, and wait until it is there",
			Args: words("bridge to-evm 1.5 HYPE --yes"), shown: "^Arrived.*"},
		{Title: "Pay a list, each row once", Args: words("bridge pay payroll.csv USDC --id june --yes"), shown: "^paid.*"},
		{Title: "The chain would take this one, and lose it", Args: words("bridge to-evm 25 THIN --yes"), Exit: exitRefused, shown: "^refused.*"},

		{part: "For a token issuer (docs/issuer.md)", Title: "Describe a new token", Args: words("link init link.toml --name CAT"), shown: "^Wrote link.toml"},
		{Title: "Deploy it on both sides, and link them", Args: words("link apply link.toml --yes"), shown: `^CAT is linked to \w+`},
		{Title: "Is every token backed on the other side?", Args: words("bridge audit CAT")},

		{part: "For a contract developer (docs/developer.md)", Title: "Read Core's state through a precompile", Args: words("read oracle-px BTC")},
		{Title: "Act on Core through CoreWriter", Args: words("write spot-send " + payee.Hex() + " PURR 1.5 --yes"), shown: "^effect.*"},

		{part: "For a data engineer (docs/data.md)", Title: "Verify the blocks, and index them into SQLite", Args: words("index --source blocks"), shown: "^Indexed.*"},
		{Title: "The index has the system transactions too", Args: []string{"query", "SELECT block_number, direction, evm_amount, outcome FROM bridge_transfers"}},
	}
}

var demoNext = []string{
	"hlevm devnet              # this network, left running; it prints keys to try these with",
	"hlevm doctor              # check the real network's endpoints; needs no key",
	"hlevm index --last 100    # index mainnet's newest blocks",
}

func runDemo(c *cli.Context) (err error) {
	if err := wantArgs(c, 0, 0); err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "hlevm-demo-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	d, err := devnet.Start(devnet.Options{Archive: filepath.Join(dir, "blocks")})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, d.Close()) }()
	out := c.App.Writer
	if c.Bool("json") {
		out = io.Discard
	}
	defer demoEnvironment(map[string]string{
		"HLEVM_NETWORK": d.Network.Name, "HLEVM_RPC": d.Network.RPC, "HLEVM_API": d.Network.API, keyVariable: d.Accounts[0].PrivateKey,
		"HLEVM_CONFIG": "none", "HLEVM_JOURNAL": filepath.Join(dir, "journal.db"), "HLEVM_DB": filepath.Join(dir, "hlevm.db"),
	})()

	payroll := fmt.Sprintf("address,amount\n%s,40\n%s,25.5\n", d.Accounts[1].Address(), d.Accounts[2].Address())
	if err := os.WriteFile(filepath.Join(dir, "payroll.csv"), []byte(payroll), 0o666); err != nil {
		return err
	}

	fmt.Fprintln(out, "These commands run on a throwaway local Hyperliquid. Only each one's result is shown.")
	steps := demoSteps(d.Accounts[1].Address())
	for i := range steps {
		step := &steps[i]
		if step.part != "" {
			fmt.Fprintf(out, "\n%s\n", step.part)
		}
		fmt.Fprintf(out, "  # %s\n  $ %s\n", step.Title, step.line())
		if err := step.run(c.Context, dir); err != nil {
			return err
		}
		for _, line := range regexp.MustCompile("(?m)"+cmp.Or(step.shown, ".+")).FindAllString(step.Output, -1) {
			fmt.Fprintln(out, " ", line)
		}
	}
	fmt.Fprintf(out, "\nTry next:\n  %s\n", strings.Join(demoNext, "\n  "))
	if !c.Bool("json") {
		return nil
	}
	return term.JSON(c.App.Writer, struct {
		Steps []demoStep `json:"steps"`
		Next  []string   `json:"next"`
	}{steps, demoNext})
}

// run carries the step out on the files in dir, and keeps its output.
func (s *demoStep) run(ctx context.Context, dir string) error {
	args := slices.Clone(s.Args)
	for i, arg := range args {
		if slices.Contains(demoFiles, arg) {
			args[i] = filepath.Join(dir, arg)
		}
	}
	var printed, errs bytes.Buffer
	if exit := run(ctx, args, strings.NewReader(""), &printed, &errs); ctx.Err() != nil {
		return errors.New("interrupted")
	} else if exit != s.Exit {
		return fmt.Errorf("%s exited with %d: %s", s.line(), exit, strings.TrimSpace(errs.String()))
	}
	s.Output = strings.ReplaceAll(printed.String(), dir+string(filepath.Separator), "")
	return nil
}

func (s *demoStep) line() string {
	line := "hlevm"
	for _, arg := range s.Args {
		if strings.Contains(arg, " ") {
			arg = `"` + arg + `"`
		}
		line += " " + arg
	}
	return line
}

// demoEnvironment replaces every HLEVM_ variable with the given ones, so that the
// demo cannot use the user's key or endpoints. restore undoes that.
func demoEnvironment(variables map[string]string) (restore func()) {
	replace := func(with map[string]string) (before map[string]string) {
		before = map[string]string{}
		for _, entry := range os.Environ() {
			if name, value, _ := strings.Cut(entry, "="); strings.HasPrefix(name, "HLEVM_") {
				before[name] = value
				os.Unsetenv(name)
			}
		}
		for name, value := range with {
			os.Setenv(name, value)
		}
		return before
	}
	before := replace(variables)
	return func() { replace(before) }
}
