package main

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/abistruct"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/coretext"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

func readCommand() *cli.Command {
	flags := func() []cli.Flag {
		return []cli.Flag{
			&cli.BoolFlag{Name: "raw", Usage: "print the chain's plain integers"},
			&cli.GenericFlag{Name: "block", Value: new(readBlock), DefaultText: "latest", Usage: "read at EVM block `N`, which needs an archive node"},
		}
	}
	commands := []*cli.Command{{
		Name:        "account",
		Usage:       "one consistent snapshot of a user's balances, margin and staking",
		ArgsUsage:   "ADDRESS [TOKEN...]",
		Description: "With no TOKEN, the API says which tokens and positions to include. Every figure comes from one eth_call, if the RPC runs creation code.",
		Flags:       flags(),
		Action:      readAccount,
	}}
	for _, kind := range precompiles.Queries() {
		command := coreSubcommand(kind.Info().Name, kind.Info().Summary, coretext.Args(kind))
		command.Flags = flags()
		command.Action = func(c *cli.Context) error { return readOne(c, kind) }
		commands = append(commands, command)
	}
	return &cli.Command{
		Name: "read", Usage: "read HyperCore's state through the precompiles", Subcommands: commands,
		Description: "  hlevm read oracle-px BTC\n  hlevm read spot-balance ADDRESS PURR --raw",
	}
}

// coreSubcommand is the command for one precompile or CoreWriter action.
func coreSubcommand(name, summary string, args []coretext.Arg) *cli.Command {
	var names []string
	var help []helpEntry
	for _, arg := range args {
		names, help = append(names, arg.Name), append(help, helpEntry{"Arguments", arg.Name, arg.Help})
	}
	return &cli.Command{Name: coretext.Kebab(name), Usage: summary, ArgsUsage: strings.Join(names, " "), Description: strings.Join(sections(help), "")}
}

func coreNames(c *cli.Context, chain clients) *coretext.Names {
	return coretext.New(chain.core, precompiles.NewReader(chain.evm), c.Bool("raw"))
}

// parseCoreArgs fills in a query or an action from the command's arguments.
func parseCoreArgs[T any](c *cli.Context, names *coretext.Names, kind T, words []string) (T, error) {
	count := len(coretext.Args(kind))
	if len(words) != count {
		return kind, wantArgs(c, count, count)
	}
	value, err := coretext.Parse(c.Context, names, kind, words)
	if errors.As(err, new(coretext.ArgError)) {
		err = usageError{err}
	}
	return value, err
}

// readBlock is --block. It is decimal: a flag of type uint64 would take 010 as 8.
type readBlock struct{ number *uint64 }

func (b *readBlock) String() string { return "" }

func (b *readBlock) Set(word string) (err error) {
	if b.number = nil; word != "latest" {
		b.number = new(uint64)
		if *b.number, err = strconv.ParseUint(strings.ReplaceAll(word, "_", ""), 10, 63); err != nil {
			return errors.New("want a block number, or latest")
		}
	}
	return nil
}

// readerAtBlock returns the reader for --block.
func readerAtBlock(c *cli.Context, chain clients) *precompiles.Reader {
	core := precompiles.NewReader(chain.evm)
	if block := c.Generic("block").(*readBlock).number; block != nil {
		core = core.At(*block)
	}
	return core
}

func readOne(c *cli.Context, kind precompiles.Query) error {
	chain, err := newClients(c)
	if err != nil {
		return err
	}
	core, names := readerAtBlock(c, chain), coreNames(c, chain)
	query, err := parseCoreArgs(c, names, kind, c.Args().Slice())
	if err != nil {
		return err
	}
	call, err := core.Call(c.Context, query)
	if err != nil {
		return err
	}
	result, err := names.Result(c.Context, call)
	if err != nil {
		return err
	}
	if !c.Bool("json") {
		return coretext.Print(c.App.Writer, result)
	}
	return term.JSON(c.App.Writer, struct {
		Name   string         `json:"name"`
		Args   abistruct.Node `json:"args"`
		Result abistruct.Node `json:"result"`
	}{query.Info().Name, abistruct.Tree(reflect.ValueOf(query), nil), result})
}

func readAccount(c *cli.Context) error {
	if err := wantArgs(c, 1, math.MaxInt); err != nil {
		return err
	}
	user, err := addressArg("ADDRESS", c.Args().First())
	if err != nil {
		return err
	}
	chain, err := newClients(c)
	if err != nil {
		return err
	}
	core, names := readerAtBlock(c, chain), coreNames(c, chain)
	var tokens []network.TokenIndex
	var perps []hypercore.PerpIndex
	for _, word := range c.Args().Tail() {
		query, err := parseCoreArgs(c, names, precompiles.TokenInfoQuery{}, []string{word})
		if err != nil {
			return err
		}
		tokens = append(tokens, query.Token)
	}
	if tokens == nil {
		if tokens, perps, err = chain.core.Holdings(c.Context, user); err != nil {
			return fmt.Errorf("listing the account's tokens (name them after the address to do without the API): %w", err)
		}
		if c.Generic("block").(*readBlock).number != nil {
			logger(c).Warn("only the tokens and positions that the account has now are shown")
		}
	}
	account, err := core.Account(c.Context, user, tokens, perps)
	if err != nil {
		return err
	}
	if !account.Consistent() && !account.Plain { // every command tells of plain calls
		logger(c).Warn(account.Caveat(), "requests", account.Requests)
	}
	snapshot, err := names.Account(c.Context, user, account)
	if err != nil {
		return err
	}
	if c.Bool("json") {
		return term.JSON(c.App.Writer, snapshot)
	}
	return coretext.Print(c.App.Writer, snapshot)
}
