package check

import (
	"cmp"
	"context"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/machine/fork"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/journal"
)

// trialGroup is how many tokens have their state read together. A round of an
// ordinary token's trial needs about six reads.
const trialGroup = 6

// TryLinked tries a transfer of each linked token, and returns the findings of each.
// HYPE has no contract to fail, and so has none. A trial that could be made only in
// part has a warning. It returns an error only if the RPC is out of reach, since each
// further token would then wait as long.
func TryLinked(ctx context.Context, client *evm.Client, tokens []hypercore.Token) ([]journal.Findings, error) {
	var all []journal.Findings
	for group := range slices.Chunk(tokens, trialGroup) {
		chain := fork.New(client)
		if err := readAhead(ctx, chain, group); stops(ctx, err) {
			return nil, err
		}
		for _, token := range group {
			var found journal.Findings
			var err error
			switch token.Link.Kind {
			case hypercore.LinkERC20:
				found, err = tryERC20(ctx, client, chain, token)
			case hypercore.LinkDepositWallet:
				found, _, err = tryPayout(ctx, client, token)
			}
			if stops(ctx, err) {
				return nil, err
			}
			if err != nil {
				found = nil
				found.Unchecked(rules.TransferReverts, err)
			}
			all = append(all, found)
		}
	}
	return all, nil
}

// stops reports whether an error would also end the trial of every further token.
func stops(ctx context.Context, err error) bool {
	return err != nil && (ctx.Err() != nil || endpoint.Passing(err))
}

// readAhead reads what some tokens' trials need, in few requests. A trial reads for
// itself whatever this has missed.
func readAhead(ctx context.Context, chain *fork.Chain, tokens []hypercore.Token) error {
	tokens = slices.DeleteFunc(slices.Clone(tokens), func(t hypercore.Token) bool { return t.Link.Kind != hypercore.LinkERC20 })
	if len(tokens) == 0 {
		return nil
	}
	needed := []common.Address{Stranger}
	for _, t := range tokens {
		needed = append(needed, t.Link.ERC20, t.SystemAddress)
	}
	return chain.Rehearse(ctx, func(vm *fork.EVM) {
		for _, t := range tokens {
			_ = ERC20{vm, t.Link.ERC20, t.EVMDecimals()}.TryBothWays(new(journal.Findings), t)
		}
	}, needed...)
}

// tryERC20 makes the trial on a copy of the chain. If that cannot be done, as on an RPC
// that gives no storage, it tries what one eth_call can show.
func tryERC20(ctx context.Context, client *evm.Client, chain *fork.Chain, token hypercore.Token) (found journal.Findings, _ error) {
	vm, why := chain.Fork(ctx)
	if why == nil {
		why = ERC20{vm, token.Link.ERC20, token.EVMDecimals()}.TryBothWays(&found, token)
		why = cmp.Or(vm.Err(), why)
	}
	if why == nil || stops(ctx, why) {
		return found, why
	}
	found, tried, err := tryPayout(ctx, client, token)
	if tried {
		found.Add(journal.Warning, rules.TransferReverts, "only a payout was tried, which shows no tax and not the way back: %v", why)
	} else {
		found.Add(journal.Warning, rules.TransferReverts, "no transfer was tried, since the reserve on the EVM is empty: %v", why)
	}
	return found, err
}

// tryPayout simulates a token's smallest payout, and reports whether its reserve has that much.
func tryPayout(ctx context.Context, client *evm.Client, token hypercore.Token) (found journal.Findings, tried bool, _ error) {
	reads := client.Batch()
	smallest := rules.EVMUnits(token, rules.Unit(token.SharedDecimals()))
	probe := Payout{Token: token, To: Stranger, Amount: smallest}.Ask(reads)
	_ = reads.Do(ctx) // a failure is in the results
	code, cause, err := probe.Fault()
	if err == nil && code == rules.TransferReverts {
		found.Add(journal.Refusal, code, "%s", cause)
	}
	return found, code != rules.ReserveShort, err
}
