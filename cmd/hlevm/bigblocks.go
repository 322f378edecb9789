package main

import (
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/codec/decimal"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

func bigBlocksCommand() *cli.Command {
	set := func(name string, on bool) *cli.Command {
		return &cli.Command{
			Name: name, Usage: "send your transactions to " + blockType(on), Flags: proposingFlags(),
			Action: func(c *cli.Context) error {
				if err := wantArgs(c, 0, 0); err != nil {
					return err
				}
				return runSigning(c, nil, func(s *signing) error { return setBigBlocks(s, on) })
			},
		}
	}
	return &cli.Command{
		Name:  "big-blocks",
		Usage: "send your transactions to big blocks, or back to small ones",
		Subcommands: []*cli.Command{set("on", true), set("off", false), {
			Name: "status", Usage: "show which blocks an account uses, and their base fees", ArgsUsage: "[ADDRESS]",
			Flags:  keyFlags(&cli.StringFlag{Name: "from", Category: keyCategory, Usage: "the account's `ADDRESS`, in place of the argument or a key"}),
			Action: runBigBlocksStatus,
		}},
	}
}

func blockType(big bool) string {
	if big {
		return "big blocks (each minute, " + term.Count(network.BigBlockGas) + " gas)"
	}
	return "small blocks (each second, " + term.Count(network.SmallBlockGas) + " gas)"
}

func bigBlocksLine(account common.Address, on bool) string {
	word := "off"
	if on {
		word = "on"
	}
	return fmt.Sprintf("Big blocks are %s: %s uses %s.", word, account, blockType(on))
}

func setBigBlocks(s *signing, on bool) error {
	account, err := s.account()
	if err != nil {
		return err
	}
	if s.proposes() {
		return proposeBigBlocks(s, account, on)
	}
	sender, err := s.sender()
	if err != nil {
		return err
	}
	plan, err := sender.PlanBigBlocks(s.c.Context, account, on, s.allow...)
	if err != nil {
		return err
	}
	if plan.Unseen {
		logger(s.c).Warn("this RPC lacks eth_usingBigBlocks, so only Core's answer will confirm the change")
	}
	var record journal.Record
	if !plan.Already {
		if err := s.confirm(bigBlocksView(plan)); err != nil {
			return err
		}
		key, err := s.signer()
		if err != nil {
			return err
		}
		if record, err = sender.SendBigBlocks(s.c.Context, plan, key); record.ID != 0 {
			s.doc.Operation = &record
		}
		if err != nil {
			return err
		}
	}
	return reportBigBlocks(s, plan, record)
}

func bigBlocksView(plan *journal.BigBlocksPlan) signingPlan {
	rows := [][]string{{"account", plan.Account.Hex()}, {"will use", blockType(plan.On)}}
	return signingPlan{title: plan.Summary, value: plan, rows: rows, findings: plan.Findings}
}

func reportBigBlocks(s *signing, plan *journal.BigBlocksPlan, record journal.Record) error {
	rows := [][]string{{bigBlocksLine(plan.Account, plan.On)}}
	if record.ID == 0 {
		rows = append(rows, []string{"It was so already, and nothing was sent."})
	}
	return s.report(plan, rows)
}

func runBigBlocksStatus(c *cli.Context) error {
	if err := wantArgs(c, 0, 1); err != nil {
		return err
	}
	chain, err := newClients(c)
	if err != nil {
		return err
	}
	account, err := bigBlocksAccount(c)
	if err != nil {
		return err
	}
	status, err := chain.evm.BlockType(c.Context, account)
	if errors.Is(err, evm.ErrUnsupported) {
		return fmt.Errorf("%w: ask another endpoint with --rpc", err)
	} else if err != nil {
		return err
	}
	out := struct {
		Account  common.Address `json:"account"`
		On       bool           `json:"usingBigBlocks"`
		SmallFee string         `json:"smallBlockBaseFee"`
		BigFee   string         `json:"bigBlockBaseFee,omitempty"`
	}{Account: account, On: status.Big, SmallFee: status.SmallBaseFee.String()}
	fees := "The base fee is " + decimal.Format(status.SmallBaseFee, 9) + " gwei in a small block"
	if fee := status.BigBaseFee; fee != nil {
		out.BigFee, fees = fee.String(), fees+" and "+decimal.Format(fee, 9)+" in a big one"
	}
	if c.Bool("json") {
		return term.JSON(c.App.Writer, out)
	}
	_, err = fmt.Fprintf(c.App.Writer, "%s\n%s.\n", bigBlocksLine(account, status.Big), fees)
	return err
}

func bigBlocksAccount(c *cli.Context) (common.Address, error) {
	if c.NArg() == 1 {
		return addressArg("ADDRESS", c.Args().First())
	}
	if c.IsSet("from") {
		return addressArg("--from", c.String("from"))
	}
	key, err := loadKey(c, common.Address{})
	if err != nil {
		return common.Address{}, err
	}
	if key == nil {
		return common.Address{}, usagef("which account? Give its ADDRESS, or %s", keyWays)
	}
	return key.Address(), nil
}
