package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/coreledger"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/network"
)

func coreLedgerFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "core-ledger", Usage: "also store Core's ledger for each `TOKEN` or account's address, and pair it with the bridge transfers; commas separate several"}
}

// indexRun is indexer.Run, or what takes its place.
type indexRun func(context.Context, indexer.Store, indexer.Config) (indexer.Result, error)

// chosenRun returns the run that --core-ledger asks for. It fails before any database is made.
func chosenRun(c *cli.Context, net network.Network) (indexRun, error) {
	if !c.IsSet("core-ledger") {
		return func(ctx context.Context, store indexer.Store, config indexer.Config) (indexer.Result, error) {
			warnOfLeftLedgers(ctx, store, config, nil)
			return indexer.Run(ctx, store, config)
		}, nil
	}
	spellings := strings.Split(strings.Join(c.StringSlice("core-ledger"), ","), ",")
	if n := len(spellings); n > coreledger.MaxAccounts {
		return nil, usagef("--core-ledger takes at most %s tokens and accounts, not %s: follow the others in another run", term.Count(coreledger.MaxAccounts), term.Count(n))
	}
	ledger := coreledger.Config{Core: hypercore.NewClient(net), EVM: evm.NewClient(net)}
	meta, err := ledger.Core.SpotMeta(c.Context)
	if err != nil {
		return nil, fmt.Errorf("--core-ledger needs Core's API: %w", err)
	}
	for _, spelling := range spellings {
		account, err := ledgerAccount(meta, strings.TrimSpace(spelling))
		if err != nil {
			return nil, usagef("--core-ledger: %w", err)
		}
		ledger.Accounts = append(ledger.Accounts, account)
	}
	return func(ctx context.Context, store indexer.Store, config indexer.Config) (indexer.Result, error) {
		if !c.IsSet("tokens") { // one client, so that all requests share the API's budget
			config.Tokens, config.Markets = tokensFrom(ledger.Core), ledger.Core
		}
		warnOfLeftLedgers(ctx, store, config, ledger.Accounts)
		result, err := coreledger.Run(ctx, store, config, ledger)
		if err == nil {
			config.Log.Info(fmt.Sprintf("stored %s new entries of Core's ledger", term.Count(result.Entries)))
		}
		if err == nil && result.Unsettled {
			config.Log.Info("a missing credit or payout counts as lost only after 90 seconds, so run this again to judge the newest transfers")
		}
		return result.Result, err
	}, nil
}

// warnOfLeftLedgers names the ledgers that earlier runs followed, and this one does not.
func warnOfLeftLedgers(ctx context.Context, store indexer.Store, config indexer.Config, followed []common.Address) {
	left, _ := coreledger.LeftOut(ctx, store, followed) // the run reports a store that fails
	if len(left) == 0 {
		return
	}
	which := fmt.Sprintf("%#x", left[0])
	if len(left) > 1 {
		which += fmt.Sprintf(" and %s more that hlevm status lists", term.Count(len(left)-1))
	}
	config.Log.Warn(fmt.Sprintf("this run does not follow Core's ledger of %s, as an earlier one did, so losses there do not show in its blocks: add them to --core-ledger, now or in a later run", which))
}

// ledgerAccount returns a token's system address, or the address that is spelled.
func ledgerAccount(meta *hypercore.SpotMeta, spelling string) (common.Address, error) {
	token, err := meta.Token(spelling)
	if err == nil {
		return token.SystemAddress, nil
	}
	if strings.HasPrefix(strings.ToLower(spelling), "0x") && !errors.As(err, new(*hypercore.AmbiguousTokenError)) {
		return network.ParseAddress(spelling)
	}
	return common.Address{}, err
}
