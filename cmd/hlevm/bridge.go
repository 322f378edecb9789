package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/journal"
)

func bridgeCommand() *cli.Command {
	return &cli.Command{
		Name:  "bridge",
		Usage: "move tokens between Core and the EVM, pay, withdraw, and trace a transfer",
		Description: `TOKEN is a name in any letter case, an index, a token id, NAME:id or a linked contract's
address. AMOUNT is a plain decimal, or all.`,
		Subcommands: []*cli.Command{
			bridgeToEVMCommand(), bridgeToCoreCommand(), bridgeSendCommand(), bridgeWithdrawCommand(), bridgePayCommand(),
			{
				Name: "balance", Usage: "show what an account holds on both sides", ArgsUsage: "ADDRESS [TOKEN]",
				Flags:  []cli.Flag{&cli.StringFlag{Name: "sub-account", Usage: "show the account's sub-account with this `NAME`"}},
				Action: runBridgeBalance,
			}, {
				Name: "address", Usage: "print a token's system address, or a system address's token", ArgsUsage: "TOKEN|ADDRESS",
				Description: "An index or HYPE needs no network, and so gets no warning if the token is not linked.",
				Action:      runBridgeAddress,
			}, {
				Name: "history", Usage: "list the transfers in the journal, oldest first",
				Flags: journalListFlags(), Action: runBridgeHistory,
			}, {
				Name: "resume", Usage: "finish unresolved transfers, without ever paying twice", ArgsUsage: "[OPERATION]",
				Description: `It learns each outcome, and sends the same bytes again if need be. It needs a key only for a deposit of USDC that stopped after its approval. A transfer
that has stayed unsent for over a minute is checked again first, unless --allow stale.`,
				Flags:  resumeFlags(),
				Action: func(c *cli.Context) error { return resumeJournal(c, bridge.KindPrefix) },
			},
			bridgeTraceCommand(), bridgeAuditCommand(),
		},
	}
}

func runBridgeAddress(c *cli.Context) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	chain, err := newClients(c)
	if err != nil {
		return err
	}
	answer, err := bridge.New(chain.reader()).SystemAddress(c.Context, c.Args().First())
	if err != nil {
		return err
	}
	switch token := answer.Listed; {
	case token == nil:
	case token.Link == nil:
		logger(c).Warn(token.Name + " is not linked, so what is sent to its system address stays there")
	case token.Link.Kind == hypercore.LinkDepositWallet:
		logger(c).Warn(`this address takes USDC on Core only: on the EVM, use "hlevm bridge to-core", since a plain transfer is lost`)
	}
	if c.Bool("json") {
		return term.JSON(c.App.Writer, answer)
	}
	// Print the address in lower case, which is how Core takes it in a signed action.
	line := strings.ToLower(answer.Address.Hex())
	if answer.ByAddress {
		line = fmt.Sprintf("%s (token %d)", term.Text(answer.Token), answer.Index)
	}
	_, err = fmt.Fprintln(c.App.Writer, line)
	return err
}

// bridgeTokens returns the token that an argument names. If that argument is
// missing, it returns every listed token.
func bridgeTokens(c *cli.Context, chain clients, arg int) ([]hypercore.Token, error) {
	meta, err := chain.core.SpotMeta(c.Context)
	if err != nil {
		return nil, err
	}
	if c.NArg() <= arg {
		return meta.Tokens, nil
	}
	token, err := meta.Token(c.Args().Get(arg))
	return []hypercore.Token{token}, err
}

func runBridgeBalance(c *cli.Context) error {
	if err := wantArgs(c, 1, 2); err != nil {
		return err
	}
	account, err := addressArg("ADDRESS", c.Args().First())
	if err != nil {
		return err
	}
	chain, err := newClients(c)
	if err != nil {
		return err
	}
	tokens, err := bridgeTokens(c, chain, 1)
	if err != nil {
		return err
	}
	if account, err = balanceAccount(c, chain, account); err != nil {
		return err
	}
	balances, err := bridge.New(chain.reader()).Balances(c.Context, account, tokens...)
	if err != nil {
		return err
	}
	if c.NArg() == 1 {
		var unread []string
		balances = slices.DeleteFunc(balances, func(b bridge.Balance) bool {
			if b.Error != "" && b.IsZero() {
				unread = append(unread, b.Token)
			}
			return b.IsZero()
		})
		if len(unread) > 0 {
			logger(c).Warn("these tokens' contracts give no balance: " + strings.Join(unread, ", "))
		}
	}
	switch {
	case c.Bool("json"):
		return term.JSON(c.App.Writer, balances)
	case len(balances) == 0:
		_, err := fmt.Fprintf(c.App.Writer, "%s holds no Core token on either side of %s.\n", account, chain.network.Name)
		return err
	}
	rows := [][]string{{"TOKEN", "CORE", "EVM", ""}}
	for _, b := range balances {
		rows = append(rows, bridgeBalanceRow(b))
	}
	return term.Table(c.App.Writer, rows)
}

func bridgeBalanceRow(b bridge.Balance) []string {
	var notes []string
	for _, part := range []struct {
		amount hypercore.Decimal
		where  string
	}{{b.Hold, "of Core's on hold"}, {b.Perps, "more free in perps"}, {b.Escrow, "more in escrow"}} {
		if !part.amount.IsZero() {
			notes = append(notes, part.amount.String()+" "+part.where)
		}
	}
	onEVM := "not linked"
	if b.EVM != nil {
		onEVM = b.EVM.String()
	} else if b.Error != "" {
		onEVM, notes = "unknown", append(notes, b.Error)
	}
	return []string{b.Token, b.Core.String(), onEVM, strings.Join(notes, "; ")}
}

func runBridgeHistory(c *cli.Context) error {
	if err := wantArgs(c, 0, 0); err != nil {
		return err
	}
	records, err := listJournal(c, bridge.KindPrefix)
	if err != nil {
		return err
	}
	if !c.Bool("json") {
		return printJournal(c, "transfers", records)
	}
	type entry struct {
		journal.Record
		Transfer bridge.Transfer `json:"transfer"`
	}
	entries := make([]entry, len(records))
	for i, record := range records {
		entries[i].Record = record
		if entries[i].Transfer, err = bridge.Outcome(record); err != nil {
			return err
		}
	}
	return term.JSON(c.App.Writer, entries)
}
