package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/holders"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/network"
)

// sampledBalances is how many balances of each token a check of the list compares: one request's worth.
const sampledBalances = network.RPCBatchCalls - 3

func holdersCommand() *cli.Command {
	return &cli.Command{
		Name:      "holders",
		Usage:     "show a token's largest holders",
		ArgsUsage: "[TOKEN]",
		Description: `TOKEN is a contract's address, or WHYPE. Without one, the tokens with the most transfers are
listed. --check compares balances with the contract's own, over --rpc, and so finds tokens
that rebase. It exits 1 unless they all match.

  hlevm holders WHYPE --limit 50 --check`,
		Flags: []cli.Flag{
			databaseFlag(),
			&cli.IntFlag{Name: "limit", Value: 20, Usage: "show and check `N` holders, or N tokens"},
			&cli.BoolFlag{Name: "check", Usage: "compare with balanceOf or ownerOf"},
		},
		Action: runHolders,
	}
}

// heldToken is a token, with the outcome of --check.
type heldToken struct {
	holders.Token
	Check *holders.Comparison `json:"check,omitempty"`
}

func runHolders(c *cli.Context) error {
	if err := wantArgs(c, 0, 1); err != nil {
		return err
	}
	if limit := c.Int("limit"); limit < 1 || limit > holders.MaxLimit {
		return usagef("--limit takes a number from 1 to %s", term.Count(holders.MaxLimit))
	}
	token, err := network.WHYPEAddress, error(nil)
	if name := c.Args().First(); c.NArg() == 1 && !strings.EqualFold(name, "WHYPE") {
		if token, err = addressArg("TOKEN (anyone can take a symbol, so give the address)", name); err != nil {
			return err
		}
	}
	index, err := openIndex(c)
	if err != nil {
		return err
	}
	defer index.Close()
	list, err := readHeld(c, index, token)
	switch {
	case err != nil:
		return err
	case c.Bool("json") && c.NArg() == 1:
		err = term.JSON(c.App.Writer, list[0])
	case c.Bool("json"):
		err = term.JSON(c.App.Writer, list)
	case c.NArg() == 1:
		err = printHolders(c, list[0])
	default:
		err = term.Table(c.App.Writer, heldRows(list, c.Bool("check")))
	}
	total := len(list)
	if failed := slices.DeleteFunc(list, func(t heldToken) bool { return t.Check == nil || t.Check.Verdict == holders.Matches }); err == nil && len(failed) > 0 {
		return fmt.Errorf("the balances of %d of %d tokens were not shown to match their contract's", len(failed), total)
	}
	return err
}

func readHeld(c *cli.Context, index *sqldb.Reader, token common.Address) ([]heldToken, error) {
	net, err := withEndpoints(c, index.Network())
	if err != nil {
		return nil, err
	}
	tokens, sample := make([]holders.Token, 1), c.Int("limit")
	if c.NArg() == 1 {
		tokens[0], err = holders.Of(c.Context, index, token, sample)
	} else {
		tokens, err = holders.List(c.Context, index, sample)
		sample = sampledBalances
	}
	list, client := make([]heldToken, len(tokens)), evm.NewClient(net)
	for i := 0; err == nil && i < len(list); i++ {
		if list[i].Token = tokens[i]; c.Bool("check") {
			list[i].Check = new(holders.Comparison)
			*list[i].Check, err = holders.Check(c.Context, index, client, tokens[i].Address, sample)
		}
	}
	return list, err
}

// units spells an amount in whole tokens, if the token has said how.
func (t heldToken) units(a holders.Amount) string {
	if m := t.Metadata; m != nil && m.Decimals != nil && t.Standard == decode.ERC20 {
		return hypercore.NewDecimal(a.Int, int(*m.Decimals)).String()
	}
	if t.Standard == decode.ERC20 {
		return a.String() + " raw"
	}
	return a.String()
}

func (t heldToken) names() (symbol, name string) {
	m := t.Metadata
	if m == nil {
		return "(not read yet)", "(not read yet)"
	}
	return *cmp.Or(m.Symbol, new("(none)")), *cmp.Or(m.Name, new("(none)"))
}

func heldRows(list []heldToken, checked bool) [][]string {
	lines := [][]string{{"TOKEN", "STANDARD", "TRANSFERS", "HOLDERS", "WHOLE LIFE", "CHECK", "SYMBOL"}}
	for _, t := range list {
		symbol, _ := t.names()
		lines = append(lines, []string{
			t.Address.Hex(), string(t.Standard), term.Count(t.Transfers), term.Count(t.Holders), map[bool]string{true: "yes", false: "no"}[t.Complete],
			string(cmp.Or(t.Check, new(holders.Comparison)).Verdict), symbol,
		})
	}
	for i := 0; !checked && i < len(lines); i++ {
		lines[i] = slices.Delete(lines[i], 5, 6)
	}
	return lines
}

func printHolders(c *cli.Context, t heldToken) error {
	symbol, name := t.names()
	lines := [][]string{
		{"Token", fmt.Sprintf("%s (%s)", t.Address, t.Standard)}, {"Name", name}, {"Symbol", symbol},
		{"At block", term.Count(t.Block)}, {"Transfers", term.Count(t.Transfers)}, {"Holders", term.Count(t.Holders)}, {"Supply", t.units(t.Supply)},
		{"Whole life", map[bool]string{true: "yes", false: "no, so a balance may be only its change over the indexed blocks"}[t.Complete]},
	}
	for _, reason := range t.Lacks {
		lines = append(lines, []string{"", reason})
	}
	if t.NegativeBalances > 0 {
		lines = append(lines, []string{"Below zero", term.Count(t.NegativeBalances)})
	}
	tables := [][][]string{lines, {{"HOLDER", "BALANCE"}}}
	for _, b := range t.Top {
		tables[1] = append(tables[1], []string{b.Holder.Hex(), t.units(b.Balance)})
	}
	if check := t.Check; check != nil {
		tables[0] = append(lines, []string{"Check", describeCheck(*check)})
		differences := [][]string{{"DIFFERS", "IN THE INDEX", "IN THE CONTRACT"}}
		for _, d := range check.Differences {
			who := d.Holder.Hex()
			if d.TokenID.Int != nil {
				who += " #" + d.TokenID.String()
			}
			differences = append(differences, []string{who, t.units(d.Balance.Balance), t.units(d.Contract)})
		}
		tables = append(tables, differences)
	}
	for i, table := range slices.DeleteFunc(tables, func(table [][]string) bool { return len(table) == 1 }) {
		if i > 0 {
			fmt.Fprintln(c.App.Writer)
		}
		if err := term.Table(c.App.Writer, table); err != nil {
			return err
		}
	}
	return nil
}

func describeCheck(check holders.Comparison) string {
	text := fmt.Sprintf("%s of %s balances differ from the contract's", term.Count(len(check.Differences)), term.Count(check.Compared))
	switch check.Verdict {
	case holders.Unknown:
		return "unknown: " + check.Why
	case holders.Matches:
		text = fmt.Sprintf("%s of %[1]s balances match the contract's", term.Count(check.Compared))
	case holders.Rebases:
		text += ": the token rebases, or otherwise changes balances without logging a transfer"
	case holders.Differs:
		text += ": transfers may be missing from the index, or the token rebases"
	}
	if check.Moved > 0 {
		text += fmt.Sprintf("; %s match once the transfers after the index's last block are added", term.Count(check.Moved))
	}
	if check.Sample {
		text += "; the token has more, which a higher --limit compares"
	}
	return text
}
