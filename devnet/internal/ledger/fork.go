package ledger

import (
	"maps"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

// Part is a piece of another network's Core that a fork reads when it is first needed.
type Part struct {
	Kind PartKind
	User common.Address
	// Index is a token's or a dex's.
	Index uint64
}

// PartKind says what a Part holds.
type PartKind int

// The kinds. Those from PartAccount on are about one user.
const (
	PartToken PartKind = iota // its deployer and supply
	PartDex                   // its perps and their prices
	PartValidators
	PartAccount // its role, mode, signers and spot balances
	PartMargin  // its balance and positions on one dex
	PartStaking
	PartVaults
	PartLending
	PartAgents
	PartSubAccounts
	PartDeployments
)

// fork is what a ledger knows of the network that it was copied from.
type fork struct {
	// load puts a part into a ledger. It has no result, since the ledger's own callers
	// expect none. After a failure, the node throws the ledger away.
	load   func(*Ledger, Part) `saved:"-"`
	loaded map[Part]bool
	// local accounts are never read from the other network.
	local map[common.Address]bool
	// unread is, for each token, its supply less what has been read of it, modulo 2^64.
	unread map[network.TokenIndex]uint64
	idle   map[network.TokenIndex]Idle
}

// Idle is the part of a forked token's supply that does not circulate, in wei.
type Idle struct {
	Total, FutureEmissions uint64
	Holders                []Holder
}

// Holder is an account whose balance Core leaves out of the circulating supply.
type Holder struct {
	User common.Address
	Wei  uint64
}

func (f *fork) clone() *fork {
	if f == nil {
		return nil
	}
	return &fork{f.load, maps.Clone(f.loaded), maps.Clone(f.local), maps.Clone(f.unread), cloneValues(f.idle, Idle.clone)}
}

func (i Idle) clone() Idle {
	i.Holders = slices.Clone(i.Holders)
	return i
}

// Fork has the ledger call load for each part before it first uses that part.
func (l *Ledger) Fork(load func(*Ledger, Part)) {
	l.fork = &fork{load, map[Part]bool{}, map[common.Address]bool{}, map[network.TokenIndex]uint64{}, map[network.TokenIndex]Idle{}}
}

// Replace gives a fork an account in place of the other network's. Supplies stay as they are.
func (l *Ledger) Replace(user common.Address, fill func(*Account)) {
	l.fork.local[user] = true
	l.keepingSupply(user, func() { fill(l.Edit(user)) })
}

// With returns an account that has a part, for reading or changing it.
func (l *Ledger) With(user common.Address, kind PartKind) *Account {
	if l.fork == nil {
		return l.Account(user)
	}
	l.need(Part{Kind: kind, User: user})
	return l.Edit(user)
}

// VaultLock returns how long a vault keeps a deposit, and false if the address is no vault.
func (l *Ledger) VaultLock(vault common.Address) (time.Duration, bool) {
	l.need(Part{Kind: PartAccount, User: vault})
	lock, isVault := l.Vaults[vault]
	return lock, isVault
}

var errAnchorOnFork = NotSimulated("a genesis for another token's holders on a fork, which does not know them all")

// Detailed returns a token with its deployer and supply. Only a fork can lack them.
func (l *Ledger) Detailed(t *Token) *Token {
	l.need(Part{Kind: PartToken, Index: uint64(t.Index)})
	return t
}

// needDex makes a fork read a dex's perps, and the margin that its accounts have there.
func (l *Ledger) needDex(dex uint32) {
	if l.fork != nil && int(dex) < len(l.Dexes) {
		l.need(Part{Kind: PartDex, Index: uint64(dex)})
	}
}

// need makes a fork read a part, unless it has it already.
func (l *Ledger) need(p Part) {
	f := l.fork
	if f == nil || f.loaded[p] || p.Kind >= PartAccount && f.local[p.User] {
		return
	}
	if p.Kind > PartAccount && !l.Account(p.User).Active {
		return // an address that is not on Core has only spot balances
	}
	f.loaded[p] = true
	if p.Kind < PartAccount {
		f.load(l, p)
	} else {
		l.keepingSupply(p.User, func() { f.load(l, p) })
	}
	// Every account that has been read has its margin on every dex that has been read.
	switch p.Kind {
	case PartAccount:
		if !l.Account(p.User).Active { // whatever it gets from now on is the fork's own
			f.local[p.User] = true
		}
		for dex := range uint64(len(l.Dexes)) {
			if f.loaded[Part{Kind: PartDex, Index: dex}] {
				l.need(Part{PartMargin, p.User, dex})
			}
		}
	case PartDex:
		for _, user := range slices.SortedFunc(maps.Keys(l.accounts), common.Address.Cmp) {
			l.need(Part{PartMargin, user, p.Index})
		}
	default:
	}
}

// keepingSupply runs a change to one account, which does not count as minting or burning.
func (l *Ledger) keepingSupply(user common.Address, change func()) {
	count := func(sign uint64) {
		a := l.accounts[user]
		if a == nil {
			return
		}
		alone := Ledger{Network: l.Network, accounts: map[common.Address]*Account{user: a}}
		tokens := merged(a.Spot, merged(a.Escrow, a.Supplied))
		tokens[network.USDC], tokens[l.Network.HYPE] = 1, 1
		for index := range tokens {
			held, owed := alone.holdings(&Token{Index: index})
			l.fork.unread[index] += sign * (held - owed)
		}
	}
	const minusOne = ^uint64(0)
	count(1)
	change()
	count(minusOne)
}

// SetSupply records what a token's supply is on the other network.
func (l *Ledger) SetSupply(t *Token, most, total uint64, idle Idle) {
	l.fork.unread[t.Index] += total
	l.burned[t.Index] += most - min(most, total)
	l.fork.idle[t.Index] = idle
}

// Circulation returns how much of a token circulates, and what the rest is.
func (l *Ledger) Circulation(t *Token) (uint64, Idle) {
	supply := l.Supply(t)
	if l.fork == nil {
		return supply, Idle{}
	}
	idle, system := l.fork.idle[t.Index].clone(), l.Network.SystemAddress(t.Index)
	for i, h := range idle.Holders {
		if h.User == system { // its balance moves with each crossing
			now := l.Account(system).Spot[t.Index]
			idle.Total, idle.Holders[i].Wei = idle.Total-min(idle.Total, h.Wei)+now, now
		}
	}
	return supply - min(supply, idle.Total), idle
}

// ListAgent records a named API wallet of the other network.
func (l *Ledger) ListAgent(a Agent) {
	l.fork.local[a.Address] = true // its role must not bring it back once it has been replaced
	l.agents[a.Address] = a
}

// ListUnnamedAgent records an address whose role on the other network is that of an API
// wallet. It has no name unless its owner lists it.
func (l *Ledger) ListUnnamedAgent(address, owner common.Address) {
	replaced := slices.ContainsFunc(l.Agents(owner), func(a Agent) bool { return a.Name == "" })
	if _, named := l.agents[address]; !named && !replaced && !l.fork.local[owner] {
		l.agents[address] = Agent{Address: address, Owner: owner}
	}
}

// ListSubAccount records a sub-account of the other network.
func (l *Ledger) ListSubAccount(master, sub common.Address, name string) {
	m := l.Edit(master)
	m.SubAccounts = append(m.SubAccounts, sub)
	l.Edit(sub).Name = name
}

// ListUnstaking queues HYPE that is on its way out of staking on the other network. Core
// does not say when each withdrawal ends, so they share the amount and take a whole week.
func (l *Ledger) ListUnstaking(user common.Address, wei, withdrawals uint64) {
	a := l.Edit(user)
	history := a.StakingHistory
	for left := min(max(withdrawals, 1), maxUnstaking); left > 0 && wei > 0; left-- {
		share := max(wei/left, 1)
		a.Undelegated, wei = a.Undelegated+share, wei-share
		_ = l.Unstake(user, share) // the balance and the queue have room for it
	}
	a.StakingHistory = history
}
