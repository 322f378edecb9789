package main

import (
	"cmp"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/coresign"
	"github.com/hlevm/hlevm/internal/codec/userfile"
	"github.com/hlevm/hlevm/journal"
)

func coreSendCommand() *cli.Command {
	return &cli.Command{
		Name: "send", Usage: "sign an action that hlevm has no command for, and send it once, unchecked", ArgsUsage: "FILE",
		Description: "FILE, or - for standard input, holds one action as JSON, with its keys in the order of Hyperliquid's docs and no nonce:\n\n" +
			`  {"type": "cancel", "cancels": [{"a": 3, "o": 91490942}]}` + "\n\n" +
			"An action that moves funds is refused: bridge, write and link check those.\n" +
			"One that lets others act for the account needs --allow gives-control.",
		Flags: proposingFlags(
			&cli.StringFlag{Name: "vault", Usage: "act for the vault or sub-account at this `ADDRESS`"},
			idFlag(),
		),
		Action: func(c *cli.Context) error {
			if err := wantArgs(c, 1, 1); err != nil {
				return err
			}
			return runSigning(c, []journal.Code{journal.CodeGivesControl, journal.CodeUnknownAction}, sendRaw)
		},
	}
}

func readRawAction(c *cli.Context) (action hypercore.RawAction, err error) {
	var file []byte
	name := c.Args().First()
	if name == "-" {
		name = "standard input"
		file, err = userfile.ReadFrom(c.Context, c.App.Reader, name, hypercore.MaxRawAction)
	} else {
		file, err = userfile.Read(c.Context, name, hypercore.MaxRawAction)
	}
	if err != nil {
		return action, err
	}
	if action, err = hypercore.ParseAction(userfile.Text(file)); err != nil {
		return action, usagef("%s: %w", name, err)
	}
	return action, nil
}

func rawRequest(s *signing) (request journal.RawRequest, err error) {
	request.Key, request.Allow = s.c.String("id"), s.allow
	if s.c.IsSet("id") && request.Key == "" {
		return request, usagef("--id is empty, and would not keep the action from being sent twice")
	}
	if s.c.IsSet("vault") {
		if request.Vault, err = addressArg("--vault", s.c.String("vault")); err != nil {
			return request, err
		}
		if request.Vault.Big().Sign() == 0 {
			return request, usagef("--vault is the zero address: leave it out to act for your own account")
		}
	}
	if request.Action, err = readRawAction(s.c); err != nil {
		return request, err
	}
	request.From, err = s.account()
	return request, err
}

func sendRaw(s *signing) error {
	request, err := rawRequest(s)
	if err != nil {
		return err
	}
	if s.proposes() {
		return proposeRaw(s, request)
	}
	op, err := s.begin(request.Intent())
	if err != nil {
		return err
	}
	sender, err := s.sender()
	if err != nil {
		return err
	}
	switch {
	case op.Stored() && s.c.Bool("dry-run"):
		return cmp.Or(s.report(nil, journalRows([]journal.Record{op.Record()})), errDryRun)
	case op.Stored():
		logger(s.c).Info("this id has been used, so nothing new is signed", "operation", op.Record().ID)
	default:
		findings, err := sender.CheckRaw(s.c.Context, request)
		if err != nil {
			return err
		}
		if err := s.confirm(rawPlan(request, findings)); err != nil {
			return err
		}
	}
	key, err := s.signer()
	if err != nil {
		return err
	}
	result, err := sender.SendRaw(s.c.Context, request, key)
	s.op = nil // the result has the operation as it is now
	if result.Operation.ID != 0 {
		s.doc.Operation = &result.Operation
	}
	if err != nil && result.Response == nil {
		return err
	}
	return cmp.Or(err, s.report(result, rawRows(result)))
}

// rawPlan shows every field that will be signed.
func rawPlan(request journal.RawRequest, findings journal.Findings) signingPlan {
	rows := [][]string{{"signer", request.From.Hex()}}
	if request.Vault.Big().Sign() != 0 {
		rows = append(rows, []string{"for", request.Vault.Hex()})
	}
	fields, _ := coresign.ParseObject([]byte(request.Action.String())) // ParseAction has read it
	for _, f := range fields {
		rows = append(rows, []string{f.Key, cmp.Or(coresign.Object{f}.Text(f.Key), string(f.Value))})
	}
	return signingPlan{title: "Send " + request.Action.Type() + " to Core", rows: rows, value: request, findings: findings}
}

func rawRows(result journal.RawResult) [][]string {
	rows := [][]string{{"operation", fmt.Sprint(result.Operation.ID)}}
	switch response := result.Response; {
	case response == nil:
		return append(rows, []string{"Core's answer", "lost, but the API shows the action's effect"})
	case response.Data == nil:
		return append(rows, []string{"Core's answer", "ok"})
	default:
		return append(rows, []string{"Core's answer", string(response.Data)})
	}
}
