package main

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm/safe"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/abistruct"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/coretext"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
	"github.com/hlevm/hlevm/precompiles/writer"
)

func writeCommand() *cli.Command {
	var commands []*cli.Command
	for _, kind := range precompiles.Actions() {
		command := coreSubcommand(kind.Info().Name, kind.Info().Summary, coretext.Args(kind))
		command.Flags = proposingFlags(
			&cli.BoolFlag{Name: "raw", Usage: "take amounts, prices and rates as the chain's plain integers"},
			&cli.BoolFlag{Name: "encode", Usage: "print the action's bytes, and send nothing; with --dry-run, check it first"},
			&cli.BoolFlag{Name: "calldata", Usage: "print the data of a call to " + network.CoreWriterAddress.Hex() + ", and send nothing; with --dry-run, check it first"},
			idFlag(),
			safeBatchFlag(),
		)
		command.Action = func(c *cli.Context) error {
			encodes := c.Bool("encode") || c.Bool("calldata")
			switch {
			case c.Bool("encode") && c.Bool("calldata"):
				return usagef("give --encode or --calldata, not both (--json shows both)")
			case encodes && c.IsSet(safeBatchName):
				return usagef("--safe-batch writes the call to a file, so leave out --encode and --calldata")
			case encodes && c.IsSet("propose"):
				return usagef("--propose writes the transaction to a file, so leave out --encode and --calldata")
			case encodes && c.Bool("dry-run"):
				return writeChecked(c, kind)
			case encodes:
				return writeUnchecked(c, kind)
			}
			return runSigning(c, writer.Codes(), func(s *signing) error { return writeAction(s, kind) })
		}
		commands = append(commands, command)
	}
	return &cli.Command{
		Name: "write", Usage: "act on HyperCore through CoreWriter", Subcommands: commands,
		Description: "  hlevm write spot-send ADDRESS PURR 1.5\n  hlevm write spot-send ADDRESS PURR 1.5 --encode",
	}
}

// encodedAction is what --encode and --calldata print.
type encodedAction struct {
	Action   hexutil.Bytes  `json:"action"`
	To       common.Address `json:"to"`
	Calldata hexutil.Bytes  `json:"calldata"`
	// Findings is absent if no check was run.
	Findings *journal.Findings `json:"findings,omitempty"`
}

func printEncoded(c *cli.Context, action precompiles.Action, findings *journal.Findings) (err error) {
	out := encodedAction{precompiles.EncodeAction(action), network.CoreWriterAddress, precompiles.Calldata(action), findings}
	switch {
	case c.Bool("json"):
		return term.JSON(c.App.Writer, out)
	case c.Bool("encode"):
		_, err = fmt.Fprintln(c.App.Writer, out.Action)
	default:
		_, err = fmt.Fprintln(c.App.Writer, out.Calldata)
	}
	return err
}

// parseToEncode reads an action that is to be printed as bytes.
func parseToEncode(c *cli.Context, names *coretext.Names, kind precompiles.Action) (precompiles.Action, error) {
	action, err := parseCoreArgs(c, names, kind, c.Args().Slice())
	if err == nil && names.All {
		err = usagef("an action's bytes hold a fixed amount: give a number in place of all")
	}
	return action, err
}

// writeUnchecked prints an action's bytes, and asks the network only for names and decimals.
func writeUnchecked(c *cli.Context, kind precompiles.Action) error {
	chain, err := newClients(c)
	if err != nil {
		return err
	}
	names := coreNames(c, chain)
	action, err := parseToEncode(c, names, kind)
	if err != nil {
		return err
	}
	if order, ok := action.(precompiles.LimitOrder); ok && !c.Bool("raw") {
		if complete, err := names.CheckOrder(order); err != nil {
			return usageError{err}
		} else if !complete {
			logger(c).Warn("the asset's own tick and lot were not checked: give its name to check them")
		}
	}
	if c.IsSet("from") || c.IsSet("allow") {
		logger(c).Warn("the action was not checked against the account: add --dry-run to check it")
	}
	return printEncoded(c, action, nil)
}

// writeChecked prints an action's bytes only if it passes its checks. Whatever else
// it has to say goes to stderr, so that the bytes can be piped.
func writeChecked(c *cli.Context, kind precompiles.Action) error {
	s, err := newSigning(c, writer.Codes())
	if err != nil {
		return err
	}
	action, err := parseToEncode(c, coreNames(c, s.clients), kind)
	if err != nil {
		return s.finish(s.lookupError(err))
	}
	from, err := s.account()
	if err == nil {
		s.doc.Findings, err = writer.New(s.reader()).Check(c.Context, from, action)
	}
	s.doc.Findings.Allow(s.allow...)
	if err = cmp.Or(err, s.doc.Findings.Err()); err != nil {
		return s.finish(err)
	}
	for _, f := range s.doc.Findings {
		logger(c).Warn(fmt.Sprintf("%s [%s]", f.Message, f.Code))
	}
	return printEncoded(c, action, &s.doc.Findings)
}

func writeAction(s *signing, kind precompiles.Action) error {
	ctx, key := s.c.Context, s.c.String("id")
	if s.c.IsSet("id") && key == "" {
		return usagef("--id is empty, and would not keep the action from being sent twice")
	}
	names := coreNames(s.c, s.clients)
	action, err := parseCoreArgs(s.c, names, kind, s.c.Args().Slice())
	if err != nil {
		return s.lookupError(err)
	}
	from, err := s.account()
	if err != nil {
		return err
	}
	if s.proposes() {
		return proposeAction(s, names, writer.Request{From: from, Action: action, All: names.All, Key: key, Allow: s.allow})
	}
	if s.batches() {
		return batchAction(s, names, writer.Request{From: from, Action: action, All: names.All, Allow: s.allow})
	}
	intent := writer.Intent(from, action, names.All)
	intent.Key = key
	op, err := s.begin(intent)
	if err != nil {
		return err
	}
	sender, err := s.sender()
	if err != nil {
		return err
	}
	w := writer.New(sender)
	if op.Stored() {
		logger(s.c).Info("this id has been used, so nothing new is signed", "operation", op.Record().ID)
	}
	confirm := func(plan *writer.Plan) error {
		plan.Allow(s.allow...)
		names.Learn(ctx, plan.Action())
		return s.confirm(writePlan(plan, plan.Action(), names.Action(plan.Action())))
	}
	switch dryRun := s.c.Bool("dry-run"); {
	case dryRun && op.Stored():
		return cmp.Or(s.report(nil, journalRows([]journal.Record{op.Record()})), errDryRun)
	case dryRun:
		makePlan := w.Plan
		if names.All {
			makePlan = w.PlanAll
		}
		plan, err := makePlan(ctx, from, action)
		if err != nil {
			return err
		}
		return confirm(plan)
	}
	signer, err := s.signer()
	if err != nil {
		return err
	}
	receipt, err := w.Do(ctx, writer.Request{From: from, Action: action, All: names.All, Key: key, Allow: s.allow}, signer, confirm)
	return writeReport(s, sender, receipt, err)
}

func batchAction(s *signing, names *coretext.Names, r writer.Request) error {
	plan, batch, err := writer.New(s.reader()).SafeBatch(s.c.Context, r)
	if plan == nil {
		return err
	}
	action := plan.Action()
	names.Learn(s.c.Context, action)
	if err := cmp.Or(s.show(writePlan(plan, action, names.Action(action))), err); err != nil {
		return err
	}
	switch action.(type) {
	case precompiles.SpotSend, precompiles.SendAsset:
		return s.saveBatch(batch, traceAfterwards)
	}
	watched := cmp.Or(strings.Join(plan.Watched(), ", and "), "the account in Hyperliquid's app, as no precompile shows this action's effect")
	return s.saveBatch(batch, "check "+watched+", or "+traceAfterwards+". The transaction succeeds even if Core drops the action.")
}

func writePlan(plan *writer.Plan, action precompiles.Action, human abistruct.Node) signingPlan {
	info, maxFee := action.Info(), hypercore.NewDecimal(plan.Tx.MaxFee(), rules.EVMHYPEPlaces)
	rows := [][]string{{"from", plan.From.Hex()}}
	for _, field := range human.Items {
		rows = append(rows, []string{field.Name, field.String()})
	}
	if plan.ByContract {
		rows = append(rows, contractRows(plan.Calls)...)
	} else {
		rows = append(rows,
			[]string{"gas", fmt.Sprintf("at most %s HYPE on the EVM", maxFee)},
			[]string{"will watch", cmp.Or(strings.Join(plan.Watched(), ", and "), "nothing: no precompile shows this action's effect")})
	}
	return signingPlan{title: info.Name + ": " + info.Summary, rows: rows, findings: plan.Findings, value: struct {
		coreActionJSON
		From       common.Address    `json:"from"`
		MaxFee     hypercore.Decimal `json:"maxFee"`
		Watched    []string          `json:"watched"`
		ByContract bool              `json:"byContract,omitempty"`
		Calls      []safe.Call       `json:"calls,omitempty"`
	}{newCoreActionJSON(action, human), plan.From, maxFee, plan.Watched(), plan.ByContract, plan.Calls}}
}

// writeReport prints how far an action came, even if it failed or is still pending.
func writeReport(s *signing, sender *journal.Sender, receipt writer.Receipt, outcome error) error {
	if receipt.Operation == 0 {
		return outcome
	}
	if op, err := sender.Resume(context.WithoutCancel(s.c.Context), receipt.Operation); err == nil {
		s.op = op // as it is now, for the JSON document
	}
	tx := receipt.TxHash.Hex()
	if receipt.Block != 0 {
		tx += fmt.Sprintf(" in block %d", receipt.Block)
	}
	rows := [][]string{{"transaction", tx}, {"effect", map[writer.Effect]string{
		writer.Seen:          "seen",
		writer.NotSeen:       "not seen",
		writer.NotObservable: "not observable: Core may have taken the action or dropped it",
	}[receipt.Effect]}}
	for _, change := range receipt.Changes {
		rows = append(rows, []string{"", change})
	}
	return cmp.Or(outcome, s.report(receipt, rows))
}
