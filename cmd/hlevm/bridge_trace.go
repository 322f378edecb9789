package main

import (
	"errors"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/journal"
)

func bridgeTraceCommand() *cli.Command {
	return &cli.Command{
		Name:      "trace",
		Usage:     "show both sides of a transfer, or why nothing arrived",
		ArgsUsage: "HASH|OPERATION",
		Description: `HASH is an EVM transaction's, either hash of a system transaction, or Core's with --account.
OPERATION is a number from "hlevm bridge history". For a transfer in the journal, it stores what it proves.
Each CoreWriter action of a transaction is listed with its effect on Core, or the likely reason that it had none.

The exit code is 1 if tokens were lost or never left, and 4 if they have not been seen to arrive. The same goes for an action's effect,
except that beside a deposit only the actions that transfer tokens count.`,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "account", Usage: "`ADDRESS` of the sender or recipient, for a hash of Core's"},
			&cli.StringFlag{Name: "db", EnvVars: []string{"HLEVM_DB"}, Usage: "an index's `DB`, for explorers' hashes and system transactions' receipts"},
			journalFlag(),
		},
		Action: runBridgeTrace,
	}
}

func runBridgeTrace(c *cli.Context) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	hash, isHash := parseHash(c.Args().First())
	operation, err := strconv.ParseInt(c.Args().First(), 10, 64)
	isOperation := err == nil && operation > 0
	if !isHash && !isOperation {
		return usagef("the argument is neither a hash (0x and 64 hex digits) nor an operation's number")
	}
	account, err := addressFlag(c, "account")
	if err != nil {
		return err
	}
	chain, err := newClients(c)
	if err != nil {
		return err
	}
	var options bridge.TraceOptions
	if account != nil {
		options.Account = *account
	}
	if c.String("db") != "" {
		index, err := openIndex(c)
		if err != nil {
			return err
		}
		defer index.Close()
		options.Index = index
	}
	sender := chain.reader()
	if journalExists(c) || isOperation {
		if sender.Journal, err = openJournal(c); err != nil {
			return err
		}
		defer sender.Journal.Close()
		if sender.Chain, err = journal.ChainOf(c.Context, chain.evm); err != nil {
			return err
		}
	}
	var transfers []bridge.Transfer
	if isOperation {
		transfers, err = bridgeTraceOperation(c, sender, operation, options)
	} else {
		transfers, err = bridge.New(sender).Trace(c.Context, hash, options)
	}
	if err != nil {
		return err
	}
	return printBridgeTrace(c, transfers)
}

func bridgeTraceOperation(c *cli.Context, sender *journal.Sender, id int64, options bridge.TraceOptions) ([]bridge.Transfer, error) {
	op, err := sender.Resume(c.Context, id)
	if err != nil {
		return nil, err
	}
	transfer, err := bridge.New(sender).TraceOperation(c.Context, op, options)
	return []bridge.Transfer{transfer}, err
}

func printBridgeTrace(c *cli.Context, transfers []bridge.Transfer) (err error) {
	if c.Bool("json") {
		err = term.JSON(c.App.Writer, transfers)
	} else {
		for _, t := range transfers {
			err = errors.Join(err, printBridgeTransfer(c.App.Writer, t))
		}
	}
	has := func(status bridge.Status) bool {
		return slices.ContainsFunc(transfers, func(t bridge.Transfer) bool { return t.Status == status })
	}
	switch {
	case err != nil:
		return err
	case has(bridge.Lost):
		return errors.New("tokens were lost")
	case has(bridge.Failed):
		return errors.New("the transfer failed, and moved nothing")
	case actionsErr(transfers) != nil:
		return actionsErr(transfers)
	case has(bridge.Waiting), slices.ContainsFunc(transfers, bridge.Transfer.InDoubt):
		return errNotArrived
	}
	return nil
}
