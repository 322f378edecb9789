package sieve

import (
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// Skim is a block without its user transactions and precompile calls. It can be used again
// for one block after another, so that reading them allocates nothing.
type Skim struct {
	block.Block
	// UserTxs counts the transactions that were left out.
	UserTxs int
	// OfNetwork is set by a source that has checked its chain id. No header names one.
	OfNetwork bool
	// Room is what the header's pointers may point to.
	Room struct {
		Difficulty, Number, BaseFee big.Int
		Withdrawals, BeaconRoot     common.Hash
		BlobGasUsed, ExcessBlobGas  uint64
	}

	header types.Header
}

// Reset empties it.
func (s *Skim) Reset() {
	s.header = types.Header{}
	s.Block, s.UserTxs, s.OfNetwork = block.Block{Header: &s.header}, 0, false
}

// Bloom returns the header's bloom, with the system transactions added: their logs, the
// addresses that they call, and the transfer that stands in for a missing receipt's logs.
func Bloom(net network.Network, b *block.Block) types.Bloom {
	if len(b.SystemTxs) == 0 {
		return b.Header.Bloom
	}
	bloom := b.Header.Bloom
	for i := range b.SystemTxs {
		tx := &b.SystemTxs[i]
		if bloom.Add(tx.To[:]); tx.Receipt != nil {
			for j, bits := range tx.Receipt.Bloom() {
				bloom[j] |= bits
			}
		} else if t, ok := rules.Implied(net, tx); ok {
			bloom.Add(t.Contract[:])
			bloom.Add(rules.TransferTopic[:])
		}
	}
	return bloom
}
