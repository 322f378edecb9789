package sqldb

import (
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/rules/nonces"
)

// NonceJump is a sender of system transactions whose nonce did not count up by one, within
// an unbroken run of blocks. No header commits to system transactions, so this is
// the one sign that a source left some out, between AfterBlock and Block.
type NonceJump struct {
	// Sender is the contract that was called, if the sender is unknown.
	Sender     common.Address `json:"sender"`
	AfterBlock uint64         `json:"afterBlock"`
	Block      uint64         `json:"block"`
	Want       uint64         `json:"want"`
	Got        uint64         `json:"got"`
}

func followNonces(t nonces.Tracker, c checked, previous uint64, report *Report) {
	blind := c.err != nil || c.block.Detail == block.NoSystemTxs
	if blind || previous+1 != c.Number {
		clear(t)
	}
	if blind {
		return
	}
	for _, jump := range t.Add(c.Number, c.nonces) {
		if report.Jumped++; len(report.NonceJumps) < mostListed {
			report.NonceJumps = append(report.NonceJumps, NonceJump(jump))
		}
	}
}
