package replay

import (
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/cockroachdb/pebble/v2"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/network"
)

// systemCodeIn returns the system contracts' code in an alloc, and refuses one that
// says anything else than the chain's own genesis.
func (s *State) systemCodeIn(alloc types.GenesisAlloc) (codes [][]byte, err error) {
	contracts := s.systemContracts(0)
	for _, address := range slices.SortedFunc(maps.Keys(alloc), common.Address.Cmp) {
		i := slices.IndexFunc(contracts, func(c machine.SystemContract) bool { return c.Address == address })
		if i < 0 {
			return nil, fmt.Errorf("this is not %s's genesis, which has no account %#x", s.chain.network.Name, address)
		}
		given, c, balance := alloc[address], contracts[i], new(big.Int)
		if err := checkCode(c, given.Code); err != nil {
			return nil, fmt.Errorf("this is not %s's genesis: %w", s.chain.network.Name, err)
		}
		if address == network.HYPESystemAddress {
			_, supply := machine.MainnetGenesis()
			balance = supply.ToBig()
		}
		if given.Nonce != 0 || given.Balance != nil && given.Balance.Cmp(balance) != 0 || len(given.Storage) > 0 && !maps.Equal(given.Storage, c.Storage) {
			return nil, fmt.Errorf("this is not %s's genesis: the balance, nonce or storage of %s differs", s.chain.network.Name, c.Name)
		}
		codes = append(codes, given.Code)
	}
	return codes, nil
}

func checkCode(c machine.SystemContract, code []byte) error {
	if hash := crypto.Keccak256Hash(code); hash != c.CodeHash {
		return fmt.Errorf("its %d bytes of code at %#x hash to %s, and %s has the hash %s", len(code), c.Address, hash, c.Name, c.CodeHash)
	}
	return nil
}

// systemContracts returns those that the chain installs after a block.
func (s *State) systemContracts(after uint64) []machine.SystemContract {
	header := &types.Header{Number: new(big.Int).SetUint64(after)}
	return s.chain.env(header, nil).Rules().LaterInstalls
}

// CodeReader is the part of an RPC client that gives a contract's code.
type CodeReader interface {
	CodeAt(ctx context.Context, account common.Address, block *big.Int) ([]byte, error)
}

// FetchSystemCode gets the code that later blocks install and the state lacks, and
// checks it against the known hashes. It asks nothing when nothing is lacking, so it
// can be called at each start.
func (s *State) FetchSystemCode(ctx context.Context, rpc CodeReader) error {
	return s.addSystemCode(func(c machine.SystemContract) ([]byte, error) {
		code, err := rpc.CodeAt(ctx, c.Address, nil)
		if err != nil {
			return nil, fmt.Errorf("fetching the code of %s, which a genesis file can also give: %w", c.Name, err)
		}
		if err := checkCode(c, code); err != nil {
			return nil, fmt.Errorf("the RPC is not %s's: %w", s.chain.network.Name, err)
		}
		return code, nil
	})
}

// AddSystemCode is FetchSystemCode from a genesis, which may have only some of the contracts.
func (s *State) AddSystemCode(alloc types.GenesisAlloc) error {
	return s.addSystemCode(func(c machine.SystemContract) ([]byte, error) {
		given, ok := alloc[c.Address]
		if !ok {
			return nil, nil
		}
		if err := checkCode(c, given.Code); err != nil {
			return nil, fmt.Errorf("this is not %s's genesis: %w", s.chain.network.Name, err)
		}
		return given.Code, nil
	})
}

func (s *State) addSystemCode(find func(machine.SystemContract) ([]byte, error)) error {
	return s.write(func() error {
		span, started := s.Span()
		if !started {
			return ErrNotStarted
		}
		for _, c := range s.systemContracts(span.Latest) {
			code, err := get(s.db, codeKey(c.CodeHash))
			if err == nil && code == nil {
				if code, err = find(c); code != nil {
					err = s.db.Set(codeKey(c.CodeHash), code, pebble.Sync)
				}
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}
