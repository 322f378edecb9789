package replay

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/cockroachdb/pebble/v2"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/internal/codec/userfile"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/network"
)

const (
	// maxGenesisSize is the most that a genesis file may hold. A larger state comes as a dump.
	maxGenesisSize = 64 << 20
	// importBatchSize is how much of an import is held in memory.
	importBatchSize = 4 << 20
)

// ReadGenesis reads the state before block 1: geth's alloc JSON, alone or in a genesis file.
func ReadGenesis(ctx context.Context, path string) (types.GenesisAlloc, error) {
	data, err := userfile.Read(ctx, path, maxGenesisSize)
	if err != nil {
		return nil, err
	}
	data = userfile.Text(data)
	var whole struct{ Alloc json.RawMessage }
	var alloc types.GenesisAlloc
	if err = json.Unmarshal(data, &whole); err == nil {
		if whole.Alloc != nil {
			data = whole.Alloc
		}
		err = json.Unmarshal(data, &alloc)
	}
	if err == nil && len(alloc) == 0 {
		err = errors.New("it has no accounts")
	}
	if err != nil {
		return nil, fmt.Errorf("%s is not a genesis in geth's alloc JSON: %w", path, err)
	}
	return alloc, nil
}

// StartFromGenesis starts an empty state before block 1. Mainnet's genesis is known
// but for its system contracts' code, so there alloc may be nil, and only gives that.
func (s *State) StartFromGenesis(alloc types.GenesisAlloc) error {
	var hashes []common.Hash
	var codes [][]byte
	switch net := s.chain.network; {
	case net.ChainID == network.Mainnet().ChainID && !net.IsDevnet():
		var err error
		if codes, err = s.systemCodeIn(alloc); err != nil {
			return err
		}
		hash, supply := machine.MainnetGenesis()
		hashes, alloc = []common.Hash{hash}, types.GenesisAlloc{network.HYPESystemAddress: {Balance: supply.ToBig()}}
	case len(alloc) == 0 && net.IsDevnet():
		return errors.New("the devnet's state starts from a genesis file: the devnet writes genesis.json in its archive, " +
			"unless it is a fork, which cannot be replayed")
	case len(alloc) == 0:
		return fmt.Errorf("the genesis of %s is not known: start from a dump", net.Name)
	}
	return s.start(func(im *importer) (Origin, error) {
		for _, code := range codes {
			im.code(code)
		}
		for address, given := range alloc {
			a := Account{Nonce: given.Nonce, CodeHash: im.code(given.Code)}
			if given.Balance != nil && (given.Balance.Sign() < 0 || a.Balance.SetFromBig(given.Balance)) {
				return Origin{}, fmt.Errorf("the genesis gives %#x an impossible balance", address)
			}
			if a == (Account{}) {
				continue // as in a dump, an empty account does not exist
			}
			im.put(accountKey(address), a.encode())
			for key, value := range given.Storage {
				im.put(slotKey(slot{address, key}), encodeWord(value))
			}
		}
		return Origin{Hashes: hashes}, nil
	})
}

// Origin is the block after which a dump was taken.
type Origin struct {
	Number uint64
	// Hashes are those of that block and of up to 255 before it, the newest first.
	// Replay stops at a contract that asks for an earlier hash than these.
	Hashes []common.Hash
}

// start fills an empty state. The meta record comes last, so an import that fails or
// is killed leaves the state empty, and the next one clears what it wrote.
func (s *State) start(fill func(*importer) (Origin, error)) error {
	return s.write(func() error {
		if span, started := s.Span(); started {
			return fmt.Errorf("the state in %s has been started, and is at block %d: to start over, name a new folder", s.dir, span.Latest)
		}
		if err := s.db.DeleteRange([]byte{0}, []byte{math.MaxUint8}, pebble.NoSync); err != nil {
			return err
		}
		im := &importer{batch: batch{s.db.NewBatch()}}
		defer im.batch.Close()
		origin, err := fill(im)
		if err = cmp.Or(err, im.err); err != nil {
			return err
		}
		m := &meta{Network: s.chain.network.Name, ChainID: s.chain.network.ChainID, Span: Span{Oldest: origin.Number, Latest: origin.Number}}
		for i, hash := range origin.Hashes {
			if i == 0 {
				m.Span.Hash = hash
			}
			im.batch.put(numberKey(hashPrefix, origin.Number-uint64(i)), hash[:])
		}
		if err := s.writer.finish(im.batch, m, pebble.Sync); err != nil {
			return err
		}
		s.meta.Store(m)
		return nil
	})
}

// importer writes the first state in batches.
type importer struct {
	batch batch
	// err is the first write that failed.
	err error
}

func (im *importer) put(key, value []byte) {
	if len(value) == 0 || im.err != nil {
		return
	}
	if im.batch.put(key, value); im.batch.Len() >= importBatchSize {
		im.err = im.batch.Commit(pebble.NoSync)
		im.batch.Reset()
	}
}

// code stores code, and returns it as an Account's CodeHash.
func (im *importer) code(code []byte) common.Hash {
	if len(code) == 0 {
		return common.Hash{}
	}
	hash := crypto.Keccak256Hash(code)
	im.put(codeKey(hash), code)
	return hash
}
