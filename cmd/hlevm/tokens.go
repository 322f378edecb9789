package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func tokensCommand() *cli.Command {
	return &cli.Command{
		Name:        "tokens",
		Usage:       "list Core's tokens with their links and system addresses",
		ArgsUsage:   "[TOKEN]",
		Description: "TOKEN is a name in any letter case, an index, a token id, NAME:id or a linked contract's address.",
		Flags:       []cli.Flag{&cli.BoolFlag{Name: "linked", Usage: "list only the tokens that can move to the EVM"}},
		Action:      runTokens,
	}
}

func runTokens(c *cli.Context) error {
	if err := wantArgs(c, 0, 1); err != nil {
		return err
	}
	chain, err := newClients(c)
	if err != nil {
		return err
	}
	meta, err := chain.core.SpotMeta(c.Context)
	if err != nil {
		return err
	}
	if c.NArg() == 1 {
		token, err := meta.Token(c.Args().First())
		switch {
		case err != nil:
			return err
		case c.Bool("json"):
			return term.JSON(c.App.Writer, token)
		}
		return term.Table(c.App.Writer, tokenParticulars(token))
	}
	tokens := slices.DeleteFunc(append([]hypercore.Token{}, meta.Tokens...), func(t hypercore.Token) bool { return c.Bool("linked") && t.Link == nil })
	if c.Bool("json") {
		return term.JSON(c.App.Writer, tokens)
	}
	rows := [][]string{{"INDEX", "NAME", "DECIMALS (CORE/EVM)", "SYSTEM ADDRESS", "ON THE EVM"}}
	for _, t := range tokens {
		evmDecimals := "-"
		if t.Link != nil {
			evmDecimals = fmt.Sprint(t.EVMDecimals())
		}
		rows = append(rows, []string{fmt.Sprint(t.Index), t.Name, fmt.Sprintf("%d/%s", t.WeiDecimals, evmDecimals), t.SystemAddress.Hex(), tokenOnEVM(t)})
	}
	return term.Table(c.App.Writer, rows)
}

func tokenOnEVM(t hypercore.Token) string {
	switch {
	case t.Link == nil:
		return "not linked"
	case t.Link.Kind == hypercore.LinkNative:
		return "native"
	case t.Link.Kind == hypercore.LinkDepositWallet:
		return t.Link.ERC20.Hex() + " (through a deposit wallet)"
	}
	return t.Link.ERC20.Hex()
}

func tokenParticulars(t hypercore.Token) [][]string {
	rows := [][]string{{"name", t.Name}}
	if t.FullName != "" {
		rows = append(rows, []string{"full name", t.FullName})
	}
	rows = append(rows, [][]string{
		{"index", fmt.Sprint(t.Index)},
		{"token id", t.ID.String()},
		{"size decimals", fmt.Sprint(t.SzDecimals)},
		{"Core decimals", fmt.Sprint(t.WeiDecimals)},
		{"system address", t.SystemAddress.Hex()},
		{"on the EVM", tokenOnEVM(t)},
	}...)
	if t.Link == nil {
		return append(rows, []string{"warning", "with no link, what is sent to the system address stays there"})
	}
	rows = append(rows, []string{"EVM decimals", fmt.Sprintf("%d (%d extra)", t.EVMDecimals(), t.Link.ExtraDecimals)})
	if t.Link.Kind == hypercore.LinkDepositWallet {
		rows = append(rows, []string{"deposit wallet", t.Link.Contract.Hex()},
			[]string{"warning", "on the EVM, a plain transfer to the wallet or the system address is lost"})
	}
	return rows
}
