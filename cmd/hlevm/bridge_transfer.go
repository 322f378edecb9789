package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

func bridgeTransferCommand(way bridge.Way, usage, description string, own ...cli.Flag) *cli.Command {
	own = append(own, bridgeOwnAccountFlags(way)...)
	if way != bridge.Withdraw { // a contract cannot withdraw
		own = append(own, safeBatchFlag())
	}
	return &cli.Command{
		Name: string(way), Usage: usage, ArgsUsage: "AMOUNT TOKEN", Description: description,
		Flags: proposingFlags(append(own, idFlag())...),
		Action: func(c *cli.Context) error {
			least := 2
			if way == bridge.Withdraw {
				least = 1
			}
			if err := wantArgs(c, least, 2); err != nil {
				return err
			}
			request, err := bridgeRequest(c, way)
			if err != nil {
				return err
			}
			return runSigning(c, bridge.Codes(), func(s *signing) error { return runBridgeTransfer(s, request) })
		},
	}
}

func bridgeCoreFlags() []cli.Flag {
	return append(bridgeSourceFlags(), &cli.StringFlag{Name: "action", DefaultText: "send-asset", Usage: "the `ACTION` on Core: send-asset or spot-send"})
}

func bridgeToEVMCommand() *cli.Command {
	const category = "With data (sendToEvmWithData)"
	return bridgeTransferCommand(bridge.ToEVM, "move tokens from Core to your own address on the EVM", `  hlevm bridge to-evm 1.5 HYPE
  hlevm bridge to-evm all USDC --source-dex perps`,
		append(bridgeCoreFlags(),
			&cli.StringFlag{Name: "data", Category: category, Usage: "`HEX` for the linked contract's coreReceiveWithData"},
			&cli.StringFlag{Name: "recipient", Category: category, DefaultText: "the sender", Usage: "`ADDRESS` in hex or base58, for the contract to pay"},
			&cli.Uint64Flag{Name: "destination-chain", Category: category, Base: 10, DefaultText: "0; USDC needs one", Usage: "chain `ID` for the contract; for USDC, a CCTP domain"},
			&cli.Uint64Flag{Name: "gas-limit", Category: category, Base: 10, DefaultText: "200000", Usage: "`GAS` for the call, paid for on Core"},
		)...)
}

func bridgeToCoreCommand() *cli.Command {
	return bridgeTransferCommand(bridge.ToCore, "move tokens from the EVM to Core", `USDC goes through Circle's deposit wallet, after an approval of the exact amount.

  hlevm bridge to-core 100 PURR
  hlevm bridge to-core 250 USDC --dex perps`,
		&cli.StringFlag{Name: "dex", DefaultText: bridge.Spot, Usage: "for USDC, the `DEX` to deposit to: spot, perps, or a builder dex's name"},
		&cli.StringFlag{Name: "to", DefaultText: "the sender", Usage: "for USDC, the `ADDRESS` on Core to deposit for"},
		&cli.StringFlag{Name: "contract", DefaultText: "the linked one", Usage: "`ADDRESS` of the ERC-20 that you hold, to be checked against the link"},
	)
}

func bridgeSendCommand() *cli.Command {
	return bridgeTransferCommand(bridge.OnCore, "send tokens on Core to another account, a sub-account or a perp dex", `With no --to or --to-sub-account, the recipient is your own account.

  hlevm bridge send 25 USDC --to ADDRESS
  hlevm bridge send 25 USDC --to-dex perps
  hlevm bridge send 25 USDC --to-sub-account desk --to-dex perps
  hlevm bridge send all PURR --from-sub-account desk`,
		append(bridgeCoreFlags(),
			&cli.StringFlag{Name: "to", Usage: "the recipient's `ADDRESS` on Core"},
			&cli.StringFlag{Name: "to-sub-account", Usage: "pay your sub-account with this `NAME` or address"},
			&cli.StringFlag{Name: "to-dex", DefaultText: bridge.Spot, Usage: "the recipient's `DEX`: spot, perps, or a builder dex's name"},
		)...)
}

// bridgeRequest reads the parts of a request that need neither a key nor the network.
func bridgeRequest(c *cli.Context, way bridge.Way) (r bridge.Request, err error) {
	r = bridge.Request{Way: way, Key: c.String("id")}
	if r.Amount, err = hypercore.ParseAmount(c.Args().First()); err != nil {
		return r, usagef("AMOUNT: %w", err)
	}
	switch {
	case !r.Amount.All && r.Amount.Value.IsZero():
		return r, usagef("AMOUNT must be above zero")
	case c.IsSet("id") && r.Key == "":
		return r, usagef("--id is empty, and so would not keep the transfer from being paid twice")
	}
	if err := readOwnAccounts(c, &r); err != nil {
		return r, err
	}
	for _, flag := range []string{"dex", "source-dex"} {
		if c.IsSet(flag) && c.String(flag) == "" { // Core would read it as perps, but it is likelier an unset variable
			return r, usagef("--%s is empty: want spot, perps, or a builder dex's name", flag)
		}
		r.Dex += c.String(flag)
	}
	switch action := strings.ToLower(strings.ReplaceAll(c.String("action"), "-", "")); {
	case action == "spotsend":
		r.SpotSend = true
	case action != "sendasset" && c.IsSet("action"):
		return r, usagef("--action is %q: want send-asset or spot-send", shorten(c.String("action")))
	}
	if way == bridge.Withdraw {
		r.Exit, err = bridgeExit(c)
		return r, err
	}
	if r.To, err = addressFlag(c, "to"); err != nil {
		return r, err
	}
	if r.Contract, err = addressFlag(c, "contract"); err != nil {
		return r, err
	}
	r.Data, err = bridgeData(c)
	return r, err
}

func bridgeData(c *cli.Context) (*bridge.Data, error) {
	if firstSet(c, "data", "recipient", "destination-chain", "gas-limit") == "" {
		return nil, nil
	}
	payload, err := hexutil.Decode("0x" + strings.TrimPrefix(strings.ToLower(c.String("data")), "0x"))
	data := &bridge.Data{Recipient: c.String("recipient"), GasLimit: c.Uint64("gas-limit"), Payload: payload}
	switch chain := c.Uint64("destination-chain"); {
	case err != nil:
		return nil, usagef("--data: %w", err)
	case c.IsSet("action"):
		return nil, usagef("data goes by sendToEvmWithData, so leave out --action")
	case c.IsSet("recipient") && data.Recipient == "":
		return nil, usagef("--recipient is empty")
	case c.IsSet("gas-limit") && data.GasLimit == 0:
		return nil, usagef("--gas-limit must be above zero")
	case chain > math.MaxUint32:
		return nil, usagef("--destination-chain must fit 32 bits")
	case c.IsSet("destination-chain"):
		data.Chain = new(uint32(chain))
	}
	return data, nil
}

func runBridgeTransfer(s *signing, r bridge.Request) (err error) {
	ctx := s.c.Context
	if r.From, err = s.account(); err != nil {
		return err
	}
	token := s.c.Args().Get(1)
	if s.c.NArg() == 1 { // a withdrawal may leave it out
		token = fmt.Sprint(network.USDC)
	}
	if r.Token, err = bridge.New(s.reader()).FindToken(ctx, r.Way, token); err != nil {
		return s.lookupError(err)
	}
	if err := findOwnAccounts(s, &r); err != nil {
		return err
	}
	r.Allow = s.allow
	if err := r.Validate(); err != nil {
		return usageError{err}
	}
	if s.proposes() {
		return proposeTransfer(s, r)
	}
	if s.batches() {
		return batchBridgeTransfer(s, r)
	}
	op, err := s.begin(r.Intent())
	if err != nil {
		return err
	}
	if op.Stored() {
		record := op.Record()
		logger(s.c).Info(fmt.Sprintf("id %q is operation %d, which is %s: it is not paid again", record.Key, record.ID, record.State))
	}
	sender, err := s.sender()
	if err != nil {
		return err
	}
	b := bridge.New(sender)
	confirm := func(plan *bridge.Plan) error {
		return s.confirm(bridgePlanView(r, plan))
	}
	switch dryRun := s.c.Bool("dry-run"); {
	case dryRun && op.Stored():
		transfer, err := bridge.Outcome(op.Record())
		return cmp.Or(reportBridge(s, transfer, err), errDryRun)
	case dryRun:
		plan, err := b.Plan(ctx, r)
		if err != nil {
			return err
		}
		return confirm(plan)
	}
	key, err := s.signer()
	if err != nil {
		return err
	}
	transfer, err := b.Do(ctx, r, key, confirm)
	if transfer.Operation != 0 {
		s.op, _ = sender.Resume(context.WithoutCancel(ctx), transfer.Operation) // only for the JSON document
	}
	return reportBridge(s, transfer, err)
}

func batchBridgeTransfer(s *signing, r bridge.Request) error {
	plan, batch, err := bridge.New(s.reader()).SafeBatch(s.c.Context, r)
	if plan != nil {
		err = errors.Join(s.show(bridgePlanView(r, plan)), err)
	}
	if err != nil {
		return err
	}
	return s.saveBatch(batch, traceAfterwards)
}

func reportBridge(s *signing, t bridge.Transfer, err error) error {
	switch {
	case t.Operation == 0:
		return err
	case s.c.Bool("json"):
		return errors.Join(err, s.report(t, nil))
	}
	return errors.Join(err, printBridgeTransfer(s.c.App.Writer, t))
}
