// Package check is the one checker of whatever leaves a Core account. The bridge,
// the CoreWriter planner and the link all use it. It reads the state, asks package
// rules what would happen, and reports findings.
//
// A [State] is one reading of both chains. [State.Payments] checks transfers
// against it, and [State.Again] gives the reading for the second check, which
// comes after the user has confirmed.
//
// Start with paymentChecks in payment.go, which lists the checks in their order. [Once] is
// the path from a check to a signature that the bridge and the planner share.
package check

import (
	"context"
	"maps"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/evm/safe"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/machine/fork"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// State reads what checks need to know, when they first need it, and keeps each of
// Core's answers. So it goes out of date: make a new one for each plan. It belongs
// to one goroutine.
type State struct {
	core *hypercore.Client
	evm  *evm.Client
	net  network.Network
	// chain is the EVM state that trials have read.
	chain *fork.Chain
	// sender tells for which account a proposal is being made.
	sender *journal.Sender
	// again is set for a second check.
	again bool
	// down is the first failure that may pass. The client has waited and retried by
	// then, so no further request is made, each of which would wait as long.
	down error

	roles      answers[common.Address, hypercore.Role]
	multiSigs  answers[common.Address, *hypercore.MultiSig]
	modes      answers[common.Address, hypercore.AccountMode]
	spot       answers[common.Address, hypercore.SpotState]
	perps      answers[balance, hypercore.PerpState]
	recipients answers[[2]common.Address, hypercore.TransferCheck]
	debtors    answers[common.Address, bool]
	beginnings answers[common.Address, []hypercore.LedgerUpdate] // a ledger's first entry
	dexs       answers[string, rules.Dex]
	tokens     answers[struct{}, *hypercore.SpotMeta]
	wallets    answers[[2]common.Address, *rules.Breach] // by owner and wallet
	routing    answers[struct{}, hypercore.USDCRouting]
	prices     answers[network.TokenIndex, hypercore.Decimal]
	safes      answers[common.Address, safe.Account]
	// contracts says which senders are contracts, and askedCodes has the reads that will tell of others.
	contracts  map[common.Address]bool
	askedCodes map[common.Address]evm.Result[[]byte]
}

// balance names what an account holds of one token, in one dex.
type balance struct {
	account common.Address
	dex     hypercore.Dex
	token   network.TokenIndex
}

// New returns a State that has read nothing yet.
func New(sender *journal.Sender) *State {
	return &State{
		core: sender.Core, evm: sender.EVM, net: sender.Core.Network(), sender: sender, chain: fork.New(sender.EVM),
		contracts: map[common.Address]bool{}, askedCodes: map[common.Address]evm.Result[[]byte]{},
	}
}

// Again returns a State for checking once more what s was used to check. It reads
// everything anew, except that an address is a user or a sub-account: Core never turns those
// into an API wallet, and that question weighs as much as all the others together. Nor
// does it read again a ledger that showed no debt, or whether the sender is a contract.
//
// It requires the present fees and not their ceiling. The ceiling was there to
// cover the time that has passed since the plan.
func (s *State) Again() *State {
	again := &State{core: s.core, evm: s.evm, net: s.net, sender: s.sender, chain: s.chain.Again(), again: true, roles: answers[common.Address, hypercore.Role]{}, debtors: maps.Clone(s.debtors)}
	maps.DeleteFunc(again.debtors, func(_ common.Address, owes answer[bool]) bool { return owes.value || owes.err != nil })
	again.contracts, again.askedCodes = maps.Clone(s.contracts), map[common.Address]evm.Result[[]byte]{}
	for account, role := range s.roles {
		if role.err == nil && (role.value.Kind == hypercore.RoleUser || role.value.Kind == hypercore.RoleSubAccount) {
			again.roles[account] = role
		}
	}
	return again
}

type answers[K comparable, V any] map[K]answer[V]

type answer[V any] struct {
	value V
	err   error
}

// ask returns the kept answer for a key, or reads it.
func ask[K comparable, V any](s *State, kept *answers[K, V], key K, read func() (V, error)) (V, error) {
	a, known := (*kept)[key]
	if known {
		return a.value, a.err
	}
	if a.err = s.down; a.err == nil {
		a.value, a.err = read()
	}
	if endpoint.Passing(a.err) {
		s.down = a.err
	}
	if *kept == nil {
		*kept = answers[K, V]{}
	}
	(*kept)[key] = a
	return a.value, a.err
}

// Role returns what an address is to Core.
func (s *State) Role(ctx context.Context, account common.Address) (hypercore.Role, error) {
	return ask(s, &s.roles, account, func() (hypercore.Role, error) { return s.core.Role(ctx, account) })
}

// MultiSig returns an account's signers, or nil if it is not multi-sig.
func (s *State) MultiSig(ctx context.Context, account common.Address) (*hypercore.MultiSig, error) {
	return ask(s, &s.multiSigs, account, func() (*hypercore.MultiSig, error) { return s.core.MultiSig(ctx, account) })
}

// Tokens returns Core's tokens and spot pairs.
func (s *State) Tokens(ctx context.Context) (*hypercore.SpotMeta, error) {
	return ask(s, &s.tokens, struct{}{}, func() (*hypercore.SpotMeta, error) { return s.core.SpotMeta(ctx) })
}

// Funds returns what an account has of a token in a dex.
func (s *State) Funds(ctx context.Context, account common.Address, dex hypercore.Dex, token network.TokenIndex) (rules.Funds, error) {
	if dex == hypercore.Spot {
		state, err := ask(s, &s.spot, account, func() (hypercore.SpotState, error) { return s.core.SpotState(ctx, account) })
		return rules.SpotFunds(state, token), err
	}
	state, err := ask(s, &s.perps, balance{account: account, dex: dex}, func() (hypercore.PerpState, error) { return s.core.PerpState(ctx, account, dex) })
	return rules.PerpFunds(state), err
}

// Dex finds a dex by its name or index. If there is none, the error is a
// *rules.UnknownDexError.
func (s *State) Dex(ctx context.Context, spelling string) (rules.Dex, error) {
	if dex, ok := rules.FixedDex(spelling); ok {
		return dex, nil
	}
	return ask(s, &s.dexs, spelling, func() (rules.Dex, error) {
		dexs, err := s.core.PerpDexs(ctx)
		if err != nil {
			return rules.Dex{}, err
		}
		dex, err := rules.FindDex(dexs, spelling)
		if err != nil {
			return rules.Dex{}, err
		}
		meta, err := s.core.PerpMeta(ctx, dex)
		if err != nil {
			return rules.Dex{}, err
		}
		return rules.Dex{Name: dex.Name, Index: dex.Index, Collateral: meta.Collateral}, nil
	})
}

// price returns a token's spot price in USDC, or zero if it has no such market.
func (s *State) price(ctx context.Context, index network.TokenIndex) (hypercore.Decimal, error) {
	return ask(s, &s.prices, index, func() (hypercore.Decimal, error) {
		meta, err := s.Tokens(ctx)
		if err != nil {
			return hypercore.Decimal{}, err
		}
		at := slices.IndexFunc(meta.Pairs, func(p hypercore.SpotPair) bool { return p.Base == index && p.Quote == network.USDC })
		if at < 0 {
			return hypercore.Decimal{}, nil
		}
		pair := meta.Pairs[at].Index
		token, _ := meta.TokenByIndex(index)
		px, err := precompiles.NewReader(s.evm).SpotPx(ctx, pair)
		return precompiles.Market{Asset: pair.Asset(), SzDecimals: token.SzDecimals}.Price(px), err
	})
}
