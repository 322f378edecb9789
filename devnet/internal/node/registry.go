package node

import (
	"errors"
	"math"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/devnet/internal/syscontracts"
	"github.com/hlevm/hlevm/network"
)

var registry = syscontracts.NewTokenRegistry()

// fillRegistry registers the genesis's linked tokens, and has the registry search for
// later links among the other tokens and those to come.
func (n *Node) fillRegistry() error {
	err := n.searchFrom(n.Core.NextTokenIndex())
	for _, t := range n.Core.Tokens {
		switch {
		case t.Link == nil:
			err = errors.Join(err, n.searchFrom(t.Index))
		case t.Index != n.Network.HYPE:
			err = errors.Join(err, n.callRegistry(registry.PackSetTokenInfo(uint32(t.Index))))
		}
	}
	return err
}

// AddToken lists a token at any free index, where the registry can find it once it is linked.
func (n *Node) AddToken(t *ledger.Token) error {
	reached := t.Index == n.Core.NextTokenIndex() || t.Index > math.MaxUint32
	if err := n.Core.AddToken(t); err != nil || reached {
		return err
	}
	_ = n.searchFrom(t.Index) // it fails only if another registry has taken the place of ours
	return nil
}

func (n *Node) searchFrom(index network.TokenIndex) error {
	return n.callRegistry(registry.PackSearchFrom(uint32(index)))
}

func (n *Node) callRegistry(input []byte) error {
	_, err := n.EVM.Exec(chain.Call{From: syscontracts.TokenRegistryAddress, To: &syscontracts.TokenRegistryAddress, Data: input})
	return err
}
