package sieve

import (
	"context"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
)

// LinkBlocks bounds a link, which is what a store keeps of consecutive blocks that it has no
// rows for. No link goes on past a multiple of it, so the store knows the hash of each such block.
const LinkBlocks = 256

// Store is a database's part in a scan by bloom.
type Store interface {
	// Choose settles how a run finds its blocks, before it calls Sieve.
	Choose(ctx context.Context, choice Choice) error
	// Sieve returns a sieve for the rows that the store now keeps, or nil if every block is
	// to be stored. Passed records rest on the last one that was returned.
	Sieve(ctx context.Context, following bool) (*Sieve, error)
	// Hash returns the hash of a block that has no row, if a link or its child's row has it.
	Hash(ctx context.Context, number uint64) (common.Hash, bool, error)
}

// Choice is what a run asks for. With neither Bloom nor Blocks, the store decides.
type Choice struct {
	Bloom, Blocks bool
	// NotNow says that this run cannot scan by bloom, whatever the store goes on with later.
	NotNow bool
	// NewHeaders says that a follower stores each block from the end of its backfill on.
	NewHeaders bool
}

// Header is what is left of a block that the sieve did not match.
type Header struct {
	Number, Time uint64
	Hash, Parent common.Hash
	Detail       block.Detail
	SystemTxs    int
}

// Passed is a record of ascending blocks that were passed over. It comes last in a commit.
type Passed []Header

// Size implements indexer.Record.
func (p Passed) Size() int { return 96 * len(p) }
