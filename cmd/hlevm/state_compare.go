package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/internal/codec/atomicfile"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/codec/userfile"
)

// maxReadingsFile has room for the largest sample.
const maxReadingsFile = 128 << 20

// errUndecided gives exit code 4 for a comparison that found no fault, and could not judge every value.
var errUndecided = errors.New("some values could not be judged")

func stateCompareCommand(flags func(...cli.Flag) []cli.Flag) *cli.Command {
	return &cli.Command{
		Name:  "compare",
		Usage: "compare a sample of accounts and slots with a node's",
		Description: `The node is --rpc. One that keeps past state is asked about a block that both sides have.
The official RPC answers only for its head, so a value that differs may just have changed since:
--save its answers, let hlevm index --state reach their blocks, and then --load them.
The exit code is 1 if a value is proved to differ, and 4 if one could not be judged.`,
		Flags: flags(
			&cli.IntFlag{Name: "accounts", Value: 50, Usage: "pick `N` accounts at random"},
			&cli.IntFlag{Name: "slots", Value: 100, Usage: "pick `N` slots at random"},
			&cli.StringSliceFlag{Name: "address", Usage: "take the account `ADDRESS` as well"},
			&cli.Uint64Flag{Name: "seed", DefaultText: "a new one", Usage: "the same `N` picks the same sample of the same state"},
			&cli.StringFlag{Name: "block", DefaultText: "the latest that both have", Usage: "compare the state after block `N`"},
			&cli.StringFlag{Name: "save", Usage: "also write the node's answers to `FILE`"},
			&cli.StringFlag{Name: "load", Usage: "take the node's answers from `FILE`, and make no request"}),
		Action: withState(compareState),
	}
}

func compareState(c *cli.Context, state *replay.State, status replay.Status) error {
	take := readNode
	if c.IsSet("load") {
		take = loadReadings
	}
	readings, err := take(c, state)
	if err != nil {
		return err
	}
	result, err := state.Compare(c.Context, readings)
	if err != nil {
		return err
	}
	if c.Bool("json") {
		err = term.JSON(c.App.Writer, result)
	} else {
		err = printComparison(c.App.Writer, result, status)
	}
	switch {
	case err != nil:
		return err
	case len(result.Different) > 0:
		return errors.New("the state differs from the node's: unless the node is at fault, do not rely on the state or its traces")
	case len(result.Undecided) == 0:
		return nil
	case result.First < status.Oldest:
		return fmt.Errorf("%w: the state no longer holds block %d, so compare again with more --state-history", errUndecided, result.First)
	case c.IsSet("save") || c.IsSet("load"):
		return fmt.Errorf("%w: let hlevm index --state reach block %d, then compare with --load %s", errUndecided, result.Last, term.ShellWord(c.String("save")+c.String("load")))
	}
	return fmt.Errorf("%w, since the node answers only for its head: compare with --save FILE, let hlevm index --state catch up, then compare with --load FILE", errUndecided)
}

func readNode(c *cli.Context, state *replay.State) (*replay.Readings, error) {
	sample := replay.Sample{Accounts: c.Int("accounts"), Slots: c.Int("slots"), Seed: c.Uint64("seed")}
	if min(sample.Accounts, sample.Slots) < 0 || max(sample.Accounts, sample.Slots) > replay.MaxSample {
		return nil, usagef("--accounts and --slots take 0 to %s", term.Count(replay.MaxSample))
	}
	var err error
	if sample.Addresses, err = addressListFlag(c, "address"); err != nil {
		return nil, err
	}
	if c.IsSet("block") {
		number, err := parseBlockNumber(c.String("block"))
		if err != nil {
			return nil, usagef("--block takes a block's number")
		}
		sample.Block = &number
	}
	if !c.IsSet("seed") {
		sample.Seed = uint64(rand.Uint32())
		logger(c).Info(fmt.Sprintf("sampling with --seed %d", sample.Seed))
	}
	bar := term.NewProgress(c.App.ErrWriter, "asking the node")
	readings, err := state.Read(c.Context, evm.NewClient(state.Network()), sample, bar.Set)
	bar.Clear()
	if err != nil || !c.IsSet("save") {
		return readings, err
	}
	return readings, atomicfile.Stream(c.String("save"), func(w io.Writer) error { return json.NewEncoder(w).Encode(readings) })
}

func loadReadings(c *cli.Context, _ *replay.State) (*replay.Readings, error) {
	if flag := firstSet(c, "accounts", "slots", "address", "seed", "block", "save"); flag != "" {
		return nil, usagef("--load takes the sample from its file: leave out --%s", flag)
	}
	file, err := userfile.Read(c.Context, c.String("load"), maxReadingsFile)
	if err != nil {
		return nil, fmt.Errorf("--load: %w", err)
	}
	var readings replay.Readings
	if err := json.Unmarshal(userfile.Text(file), &readings); err != nil {
		return nil, fmt.Errorf("%s is not a file that --save wrote: %.200s", c.String("load"), err.Error())
	}
	return &readings, nil
}

func printComparison(w io.Writer, r replay.Comparison, status replay.Status) error {
	blocks := fmt.Sprintf("block %d", r.First)
	if r.Last != r.First {
		blocks = fmt.Sprintf("blocks %d to %d, as its head moved", r.First, r.Last)
	}
	lines := [][]string{
		{"The node", "answered for " + blocks},
		{"The state", fmt.Sprintf("holds blocks %d to %d", status.Oldest, status.Latest)},
		{"Equal", term.Count(r.Equal) + " at the same block"},
	}
	if r.Unchanged > 0 {
		lines = append(lines, []string{"", term.Count(r.Unchanged) + " at a block that the state does not hold"})
	}
	list := func(label string, all []replay.Difference, most int) {
		lines = append(lines, []string{label, term.Count(len(all))})
		for _, d := range all[:min(len(all), most)] {
			lines = append(lines, []string{"", describeDifference(d)})
		}
		if len(all) > most {
			lines = append(lines, []string{"", fmt.Sprintf("and %s more, which --json lists", term.Count(len(all)-most))})
		}
	}
	list("Different", r.Different, 50)
	list("Cannot tell", r.Undecided, 5)
	return term.Table(w, lines)
}

func describeDifference(d replay.Difference) string {
	what, spell := string(d.Node.Field), func(value common.Hash) string { return value.Big().String() }
	switch d.Node.Field {
	case replay.Balance:
		what = "balance in wei"
	case replay.Code:
		what, spell = "code's hash", common.Hash.Hex
	case replay.Storage:
		what, spell = fmt.Sprintf("slot %#x", d.Node.Slot.Big()), func(value common.Hash) string { return fmt.Sprintf("%#x", value.Big()) }
	case replay.Nonce:
	}
	return fmt.Sprintf("%#x, %s: %s on the node, %s in the state at block %d", d.Node.Address, what, spell(d.Node.Value), spell(d.Value), d.Block)
}
