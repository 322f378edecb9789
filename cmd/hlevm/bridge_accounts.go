package main

import (
	"fmt"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/evm"
)

// This file has the bridge's flags for sub-accounts and API wallets.

// bridgeSourceFlags returns the flags that say what pays for a transfer out of Core.
func bridgeSourceFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "source-dex", DefaultText: bridge.Spot, Usage: "the `DEX` that holds the tokens: spot, perps, or a builder dex's name"},
	}
}

// bridgeOwnAccountFlags returns the flags that only "send" can carry out. The other
// transfers take them unseen, so that they can say why not.
func bridgeOwnAccountFlags(way bridge.Way) []cli.Flag {
	hidden := way != bridge.OnCore
	return []cli.Flag{
		&cli.StringFlag{Name: "from-sub-account", Hidden: hidden, Usage: "pay from your sub-account with this `NAME` or address"},
		&cli.StringFlag{Name: "api-wallet", Hidden: hidden, Category: keyCategory,
			Usage: "the key is the API wallet with this `ADDRESS`, and signs for --from; it can move funds only within that account and its sub-accounts"},
	}
}

// readOwnAccounts reads those flags into a request, as far as that needs no network.
func readOwnAccounts(c *cli.Context, r *bridge.Request) (err error) {
	for _, flag := range []string{"from-sub-account", "to-sub-account", "to-dex"} {
		if c.IsSet(flag) && c.String(flag) == "" {
			return usagef("--%s is empty", flag)
		}
	}
	switch within := c.IsSet("to-sub-account") || c.IsSet("from-sub-account") || c.IsSet("to-dex"); {
	case c.IsSet("to") && c.IsSet("to-sub-account"):
		return usagef("--to and --to-sub-account each name the recipient: give one of them")
	case r.Way == bridge.OnCore && !c.IsSet("to") && !within:
		return usagef("to whom? Give --to ADDRESS, --to-sub-account NAME, or --to-dex DEX for another of your own balances")
	case c.IsSet("api-wallet") && !c.IsSet("from"):
		return usagef("--api-wallet needs --from, with the account that approved the wallet")
	}
	r.ToDex = c.String("to-dex")
	r.APIWallet, err = addressFlag(c, "api-wallet")
	return err
}

// findOwnAccounts looks up the sub-accounts that the flags name. A transfer on Core
// with no other recipient goes to the sender.
func findOwnAccounts(s *signing, r *bridge.Request) error {
	for _, end := range []struct {
		flag    string
		address **common.Address
	}{{"from-sub-account", &r.SubAccount}, {"to-sub-account", &r.To}} {
		if !s.c.IsSet(end.flag) {
			continue
		}
		sub, err := bridge.New(s.reader()).FindSubAccount(s.c.Context, r.From, s.c.String(end.flag))
		if err != nil {
			return s.lookupError(fmt.Errorf("--%s: %w", end.flag, err))
		}
		*end.address = &sub
	}
	if r.Way == bridge.OnCore && r.To == nil {
		r.To = new(r.From)
	}
	return nil
}

// walletKey returns the key of the API wallet that --api-wallet names.
func (s *signing) walletKey() (evm.Signer, error) {
	wallet, err := addressArg("--api-wallet", s.c.String("api-wallet"))
	if err != nil {
		return nil, err
	}
	switch key, err := s.keys.get(wallet); {
	case err != nil:
		return nil, err
	case key == nil:
		return nil, usagef("no key for the API wallet: %s", keyWays)
	case key.Address() != wallet:
		return nil, usagef("--api-wallet is %s, but the key is that of %s", wallet, key.Address())
	default:
		return key, nil
	}
}

// balanceAccount returns the account whose balances are to be shown: the one that
// was given, or the sub-account of it that --sub-account names.
func balanceAccount(c *cli.Context, chain clients, account common.Address) (common.Address, error) {
	if c.IsSet("sub-account") {
		return bridge.New(chain.reader()).FindSubAccount(c.Context, account, c.String("sub-account"))
	}
	subs, _ := chain.core.SubAccounts(c.Context, account) // only for a hint
	var names []string
	for _, sub := range subs {
		names = append(names, fmt.Sprintf("%.40q", sub.Name))
	}
	if len(names) > 0 {
		logger(c).Info("this leaves out the sub-accounts " + strings.Join(names, ", ") + ": --sub-account NAME shows one")
	}
	return account, nil
}
