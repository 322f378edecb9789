package coretext

import (
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// Known returns Names that know the given tokens. They serve only for Action and
// KnownResult, which make no request.
func Known(net network.Network, tokens []hypercore.Token) *Names {
	n := &Names{api: hypercore.NewClient(net), tokens: map[network.TokenIndex]hypercore.Token{}}
	for _, t := range tokens {
		n.tokens[t.Index] = t
	}
	return n
}
