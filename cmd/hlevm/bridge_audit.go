package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func bridgeAuditCommand() *cli.Command {
	return &cli.Command{
		Name:      "audit",
		Usage:     "check that a token's reserves cover what circulates, and that it transfers",
		ArgsUsage: "[TOKEN...]",
		Description: "With no TOKEN it checks every linked one. The exit code is 1 if a check fails or cannot run.\nUSDC can fall short by design, which is shown and is no failure.\n\n" +
			"  hlevm bridge audit PURR\n" +
			"  hlevm bridge audit PURR --watch --min-evm-reserve PURR=1000",
		Action: runBridgeAudit,
		Flags: append([]cli.Flag{
			&cli.BoolFlag{Name: "reserves-only", Usage: "try no transfer, for a token that takes a tax or allows only listed holders"},
		}, auditWatchFlags()...),
	}
}

func runBridgeAudit(c *cli.Context) error {
	watch, err := auditWatchOptions(c)
	if err != nil {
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
	tokens := make([]hypercore.Token, c.NArg())
	for i, name := range c.Args().Slice() {
		if tokens[i], err = meta.Token(name); err != nil {
			return err
		}
	}
	if watch != nil {
		return watch.run(c, chain, meta, tokens)
	}
	if c.NArg() == 0 {
		tokens = slices.DeleteFunc(meta.Tokens, func(t hypercore.Token) bool { return t.Link == nil })
	}
	audit := (*bridge.Bridge).Audit
	if c.Bool("reserves-only") {
		audit = (*bridge.Bridge).AuditReserves
	}
	audits, err := audit(bridge.New(chain.reader()), c.Context, tokens...)
	if err != nil {
		return err
	}
	if c.Bool("json") {
		err = term.JSON(c.App.Writer, audits)
	} else {
		rows, problems := bridgeAuditRows(audits)
		err = errors.Join(term.Table(c.App.Writer, rows), term.Table(c.App.Writer, problems))
	}
	if failed := len(slices.DeleteFunc(slices.Clone(audits), bridge.Audit.OK)); err == nil && failed > 0 {
		err = fmt.Errorf("the audit failed for %d of %d tokens", failed, len(audits))
		if slices.ContainsFunc(audits, func(a bridge.Audit) bool { return a.Trial.Err() != nil }) {
			err = fmt.Errorf("%w; if a token is meant to tax or restrict its transfers, audit it with --reserves-only", err)
		}
	}
	return err
}

func bridgeAuditRows(audits []bridge.Audit) (rows, problems [][]string) {
	rows = [][]string{{"TOKEN", "CIRCULATES ON CORE", "EVM RESERVE", "CIRCULATES ON EVM", "CORE RESERVE", "BLOCK", "RESULT"}}
	for _, a := range audits {
		row := []string{a.Token.Name}
		for _, cover := range []*bridge.Cover{a.ToEVM, a.ToCore} {
			if cover == nil {
				row = append(row, "-", "-")
			} else {
				row = append(row, cover.Circulating.String(), cover.Reserve.String())
			}
		}
		if c := a.ToEVM; c != nil && !c.Treasury.IsZero() {
			problems = append(problems, []string{fmt.Sprintf("%s: the treasury holds %s of the reserve on the EVM, and one transfer can draw only on the deposit wallet's %s",
				a.Token.Name, c.Treasury, c.Reserve.Sub(c.Treasury))})
		}
		result := "ok"
		for _, note := range a.Notes {
			result, problems = "ok, see below", append(problems, []string{a.Token.Name + ": " + note})
		}
		for _, problem := range a.Problems {
			result, problems = "FAILED", append(problems, []string{a.Token.Name + ": " + problem})
		}
		rows = append(rows, append(row, fmt.Sprint(a.Block), result))
	}
	return rows, problems
}
