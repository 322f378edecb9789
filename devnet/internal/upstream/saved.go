package upstream

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/machine/fork"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

// Memory is what a fork must know of its upstream after a restart. It has no URL, since
// one may hold a secret.
type Memory struct {
	ChainID, Block uint64
	Hash           common.Hash
	Pinned         bool
	// Tokens are those that the upstream had when it was forked.
	Tokens   []network.TokenIndex `saved:"log"`
	Accounts []readAccount        `saved:"log"`
	Slots    []readSlot           `saved:"log"`
}

type readAccount struct {
	Address common.Address
	Account fork.Account
}

type readSlot struct {
	Slot  fork.Slot
	Value common.Hash
}

// Memory returns where the fork began, and what it has read of the EVM.
func (u *Upstream) Memory() *Memory {
	u.mu.Lock()
	defer u.mu.Unlock()
	m := &u.memory
	if m.Tokens == nil {
		m.ChainID, m.Block, m.Hash, m.Pinned = u.Network.ChainID, u.Block.Number, u.Block.Hash, u.Pinned
		m.Tokens = slices.Sorted(maps.Keys(u.listed))
	}
	return new(*m)
}

// Resume goes back to the block from which an earlier run was forked, and to the answers
// that it got. Call it after List.
func (u *Upstream) Resume(m *Memory) error {
	rpc := web.Redact(u.Network.RPC)
	switch {
	case m.ChainID != u.Network.ChainID:
		return fmt.Errorf("it is a fork of chain %d, and %s serves chain %d", m.ChainID, rpc, u.Network.ChainID)
	case m.Pinned && !u.Pinned:
		return fmt.Errorf("it is a fork that is pinned to block %d, and %s shows no state of past blocks: use an archive node", m.Block, rpc)
	}
	block, err := u.block(u.ctx, m.Block)
	if err != nil {
		return fmt.Errorf("reading block %d, from which it was forked: %w", m.Block, err)
	}
	if block.Hash != m.Hash {
		return fmt.Errorf("it is a fork of another chain: its block %d is %s, and that of %s is %s", m.Block, m.Hash, rpc, block.Hash)
	}
	u.Block, u.Pinned, u.memory = block, m.Pinned, *m
	u.pin()
	maps.DeleteFunc(u.listed, func(index network.TokenIndex, _ hypercore.Token) bool { return !slices.Contains(m.Tokens, index) })
	for _, a := range m.Accounts {
		u.accounts[a.Address], u.code[crypto.Keccak256Hash(a.Account.Code)] = a.Account, a.Account.Code
	}
	for _, s := range m.Slots {
		u.slots[s.Slot] = s.Value
	}
	return nil
}
