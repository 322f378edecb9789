package rules

import (
	_ "embed" // for the snapshots of links
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// The snapshots hold the links that spotMeta listed in August 2025, as lines of
// "index contract". They name the senders of old system transactions offline, and
// after a link has been replaced, as testnet USDC's was.
var (
	//go:embed links/mainnet.txt
	mainnetLinks string
	//go:embed links/testnet.txt
	testnetLinks string

	snapshots = sync.OnceValue(func() map[string]snapshot {
		return map[string]snapshot{network.Mainnet().Name: parseSnapshot(mainnetLinks), network.Testnet().Name: parseSnapshot(testnetLinks)}
	})
)

type snapshot map[common.Address]network.TokenIndex

func parseSnapshot(text string) snapshot {
	links := snapshot{}
	for line := range strings.Lines(text) {
		index, contract, _ := strings.Cut(strings.TrimSpace(line), " ")
		if n, err := strconv.ParseUint(index, 10, 64); err == nil {
			links[common.HexToAddress(contract)] = network.TokenIndex(n)
		}
	}
	return links
}

// Links is what is known of Core's tokens and their contracts: a list from
// spotMeta, the built-in snapshot, and HYPE and USDC, whose links are fixed.
// It is safe for concurrent use.
type Links struct {
	net        network.Network
	hype, usdc hypercore.Token
	listed     map[network.TokenIndex]hypercore.Token
	// byContract has more than one token where deployers chose the same contract.
	byContract map[common.Address][]network.TokenIndex
	snapshot   snapshot
}

// NewLinks takes the tokens of a spotMeta reply, or none.
func NewLinks(net network.Network, list []hypercore.Token) *Links {
	l := &Links{
		net: net, snapshot: snapshots()[net.Name],
		listed: make(map[network.TokenIndex]hypercore.Token, len(list)), byContract: map[common.Address][]network.TokenIndex{},
	}
	for _, t := range list {
		l.listed[t.Index] = t
		if HasContract(t) {
			l.byContract[t.Link.Contract] = append(l.byContract[t.Link.Contract], t.Index)
		}
	}
	fixed := func(known hypercore.Token, link hypercore.Link) hypercore.Token {
		t, ok := l.listed[known.Index]
		if !ok {
			t = known
			t.SystemAddress = net.SystemAddress(t.Index)
		}
		if t.Link == nil || t.Link.Kind != link.Kind {
			t.Link = &link
		}
		return t
	}
	l.hype = fixed(HYPE(net), hypercore.Link{Kind: hypercore.LinkNative, ExtraDecimals: EVMHYPEPlaces - HYPEPlaces})
	l.usdc = fixed(USDC(), hypercore.Link{Kind: hypercore.LinkDepositWallet, Contract: net.USDCWallet, ERC20: net.USDCToken, ExtraDecimals: -2})
	return l
}

// Token returns the token with an index. HYPE and USDC are always found, and linked.
func (l *Links) Token(index network.TokenIndex) (hypercore.Token, bool) {
	t, ok := l.listed[index]
	switch {
	case index == l.net.HYPE:
		return l.hype, true
	case index == network.USDC && t.Link == nil:
		return l.usdc, true
	}
	return t, ok
}

// Tokens returns all that Token finds, by index.
func (l *Links) Tokens() []hypercore.Token {
	indexes := append(slices.Collect(maps.Keys(l.listed)), network.USDC, l.net.HYPE)
	slices.Sort(indexes)
	var tokens []hypercore.Token
	for _, index := range slices.Compact(indexes) {
		t, _ := l.Token(index)
		tokens = append(tokens, t)
	}
	return tokens
}

// TokenAt returns the token that has a contract as its linked contract or its
// ERC-20 today. It finds none for a contract that several tokens share.
func (l *Links) TokenAt(contract common.Address) (hypercore.Token, bool) {
	if contract == l.net.USDCWallet || contract == l.net.USDCToken {
		return l.usdc, true
	}
	if tokens := l.byContract[contract]; len(tokens) == 1 {
		return l.listed[tokens[0]], true
	}
	return hypercore.Token{}, false
}

// Linked returns the token with an index, and whether it crosses through the
// contract today. A nil contract stands for native HYPE.
func (l *Links) Linked(index network.TokenIndex, contract *common.Address) (hypercore.Token, bool) {
	switch {
	case contract == nil:
		return l.hype, index == l.net.HYPE
	case *contract == l.net.USDCWallet:
		return l.usdc, index == network.USDC
	}
	t := l.listed[index]
	return t, HasContract(t) && t.Link.Contract == *contract
}

// everLinked returns the one token that a contract is or was linked to.
func (l *Links) everLinked(contract common.Address) (network.TokenIndex, bool) {
	if contract == l.net.USDCWallet {
		return network.USDC, true
	}
	if tokens := l.byContract[contract]; len(tokens) > 0 {
		return tokens[0], len(tokens) == 1
	}
	index, ok := l.snapshot[contract]
	return index, ok
}

// addressedToken returns the token that has the given system address, or nil.
func (l *Links) addressedToken(address *common.Address) *network.TokenIndex {
	if address == nil {
		return nil
	}
	if index, ok := l.net.SystemToken(*address); ok && l.net.SystemAddress(index) == *address {
		return &index
	}
	return nil
}

// sentToken returns the token that a contract is or was the EVM side of, or nil.
func (l *Links) sentToken(contract *common.Address) *network.TokenIndex {
	switch {
	case contract == nil:
		return new(l.net.HYPE)
	case *contract == l.net.USDCToken:
		return new(network.USDC)
	}
	if index, ok := l.everLinked(*contract); ok {
		return &index
	}
	return nil
}

// HasContract reports whether a token is linked to a contract, as HYPE is not.
func HasContract(t hypercore.Token) bool { return t.Link != nil && t.Link.Kind != hypercore.LinkNative }
