package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer"
	engine "github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/network"
)

// Origin says where an empty state starts. The zero value is mainnet's genesis.
type Origin struct {
	// Genesis is the path of a file in geth's alloc JSON. On mainnet it only gives the system
	// contracts' code, also beside a Dump.
	Genesis string
	// Dump is the path of a dump in JSON Lines, which may be compressed with zstd or gzip.
	Dump string
	// DumpBlock is the block after which another tool's dump was taken. The hashes of that
	// block and of those before it are then read from Sources.
	DumpBlock uint64
	Sources   []indexer.Source
	// RPC, if set, is asked for the code of system contracts that the state still lacks. That
	// code is checked against its known hash.
	RPC *evm.Client
	// Log takes notices. Nil discards them.
	Log *slog.Logger
}

// Start fills an empty state, and gives any state the system contracts' code that later
// blocks need. So a program can call it at each start. An interrupt leaves the state empty.
func (s *State) Start(ctx context.Context, origin Origin) (err error) {
	if origin.DumpBlock != 0 && origin.Dump == "" {
		return errors.New("the origin has a DumpBlock and no Dump: name the dump's file")
	}
	log := cmp.Or(origin.Log, slog.New(slog.DiscardHandler))
	var alloc types.GenesisAlloc
	if origin.Genesis != "" {
		if alloc, err = engine.ReadGenesis(ctx, origin.Genesis); err != nil {
			return err
		}
	}
	switch span, started := s.engine.Span(); {
	case started && origin.Dump != "":
		log.Info(fmt.Sprintf("the state goes on from block %d, so %s is not read", span.Latest, origin.Dump))
	case started:
	case origin.Dump != "":
		log.Info("importing " + origin.Dump)
		err = s.startFromDump(ctx, origin)
	default:
		err = s.engine.StartFromGenesis(alloc)
	}
	if err == nil {
		err = s.engine.AddSystemCode(alloc)
	}
	if err == nil && origin.RPC != nil {
		err = s.engine.FetchSystemCode(ctx, origin.RPC)
	}
	return err
}

func (s *State) startFromDump(ctx context.Context, origin Origin) error {
	file, err := os.Open(origin.Dump)
	if err != nil {
		return err
	}
	defer file.Close()
	var at *engine.Origin
	if origin.DumpBlock != 0 {
		at = &engine.Origin{Number: origin.DumpBlock}
		if at.Hashes, err = hashesUpTo(ctx, origin.Sources, at.Number); err != nil {
			return fmt.Errorf("reading the hashes up to the dump's block %d: %w", at.Number, err)
		}
	}
	if err := s.engine.StartFromDump(ctx, file, at); err != nil {
		return fmt.Errorf("%s: %w", origin.Dump, err)
	}
	return nil
}

// hashesUpTo returns the hash of a block, and of as many before it as a contract can ask for
// and the sources have, the newest first.
func hashesUpTo(ctx context.Context, sources []indexer.Source, last uint64) (hashes []common.Hash, _ error) {
	links := map[uint64]indexer.Link{}
	for _, source := range sources {
		if _, err := source.Probe(ctx); err != nil {
			return nil, fmt.Errorf("%s: %w", source, err)
		}
		wanted := indexer.Between(last-min(last, machine.HashWindow)+1, last+1)
		var err error
		if lister, ok := source.(indexer.Lister); ok {
			wanted, err = lister.Holds(ctx, wanted)
		} else if head, headErr := source.Head(ctx); headErr == nil {
			wanted = wanted.Intersect(indexer.Between(1, head))
		} else {
			err = headErr
		}
		if err == nil {
			err = fetchLinks(ctx, source, wanted, links)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", source, err)
		}
	}
	for number := last; len(hashes) < machine.HashWindow && number <= last; number-- {
		own, hasOwn := links[number]
		child, hasChild := links[number+1]
		switch {
		case hasOwn && hasChild && own.Hash != child.Parent:
			return nil, fmt.Errorf("block %d: %w", number, indexer.ErrConflict)
		case hasChild:
			hashes = append(hashes, child.Parent)
		case hasOwn && number == last:
			hashes = append(hashes, own.Hash)
		case number == last:
			return nil, errors.New("no source has that block or the next")
		default:
			return hashes, nil
		}
	}
	return hashes, nil
}

// fetchLinks adds those of some blocks that links lacks and a source has.
func fetchLinks(ctx context.Context, source indexer.Source, blocks indexer.Ranges, links map[uint64]indexer.Link) error {
	var numbers []uint64
	for span := range blocks.Pieces(1) {
		if _, known := links[span.First]; !known {
			numbers = append(numbers, span.First)
		}
	}
	for some := range slices.Chunk(numbers, network.RPCBatchCalls) {
		for _, raw := range source.Fetch(ctx, some) {
			b, err := raw.Decode()
			if errors.Is(err, indexer.ErrMissing) {
				continue
			}
			if err == nil {
				err = b.VerifyHeader()
			}
			if err != nil {
				return err
			}
			links[b.Number()] = indexer.Link{Number: b.Number(), Hash: b.Hash, Parent: b.Header.ParentHash}
		}
	}
	return nil
}
