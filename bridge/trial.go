package bridge

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm/runtime"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/crossing"
	"github.com/hlevm/hlevm/network"
)

// checkDelivery refuses an ERC-20 whose transfer succeeds and yet passes on less
// than the amount. An eth_call shows neither logs nor the balances after it, so
// the transfer is run here.
func (p *planner) checkDelivery() {
	t := p.Token
	amount := evmUnits(t, p.Leaves).Big()
	if p.doomed || t.Link.Kind != hypercore.LinkERC20 || amount.Sign() == 0 {
		return
	}
	from, to := t.SystemAddress, p.From
	if p.Way == ToCore {
		from, to = to, from
	}
	result, err := p.tryTransfer(p.ctx, t.Link.ERC20, from, to, amount)
	if err != nil {
		p.Findings.Unchecked(CodeTransferReverts, err)
		return
	}
	passed, verb := result.received, "pays"
	if p.Way == ToCore { // Core credits by the log, whatever the balances do
		passed, verb = result.logged, "logs a transfer of"
	}
	if passed.Cmp(amount) < 0 {
		p.Arrives = t.EVMAmount(hypercore.NewEVMWei(passed)).Truncate(t.SharedDecimals())
		p.refuse(CodeTransferReverts, "%s's contract %s %s when simulated, so %s of the %s would never arrive", t.Name, verb, p.Arrives, p.Leaves.Sub(p.Arrives), p.Leaves)
	}
}

// delivery is what a transfer gave its recipient, by the balance and by the logs.
type delivery struct{ received, logged *big.Int }

// A trial gives up on a contract that needs more requests than trialRounds, or
// more new reads in one run than trialReads.
const (
	trialRounds = 10
	trialReads  = 3 * network.RPCBatchCalls
)

// tryTransfer runs an ERC-20's transfer on the latest state. To make few requests,
// it takes what it has not read for zero, reads all of that at once, and runs
// again until nothing is missing.
func (b *Bridge) tryTransfer(ctx context.Context, token, from, to common.Address, amount *big.Int) (delivery, error) {
	reads := b.evm.Batch()
	known := &trialState{reads: reads, code: map[common.Address][]byte{}, slots: map[trialSlot]common.Hash{}}
	latest := reads.LatestBlock()
	known.Code(token, common.Hash{})
	known.Code(from, common.Hash{})
	for range trialRounds {
		if len(known.missing) > trialReads {
			break
		}
		if err := known.fill(ctx); err != nil {
			return delivery{}, err
		}
		head, err := latest.Get()
		if err != nil {
			return delivery{}, err
		}
		if result, err := known.transfer(head, token, from, to, amount); len(known.missing) == 0 {
			return result, err
		}
	}
	return delivery{}, errors.New("the contract's transfer reads too much state to be simulated")
}

type trialSlot struct {
	contract common.Address
	key      common.Hash
}

// trialState is the code and storage that a trial has read, as geth's state takes them.
type trialState struct {
	reads   *evm.Batch
	code    map[common.Address][]byte
	slots   map[trialSlot]common.Hash
	missing []func() error // each takes one result of reads
}

func (s *trialState) transfer(head evm.Block, token, from, to common.Address, amount *big.Int) (delivery, error) {
	db, err := state.NewWithReader(types.EmptyRootHash, state.NewDatabaseForTesting(), s)
	if err != nil {
		return delivery{}, err
	}
	config := &runtime.Config{
		State: db, Origin: from, GasLimit: network.SmallBlockGas, BlockNumber: new(big.Int).SetUint64(head.Number + 1), Time: uint64(head.Time.Unix()) + 1,
	}
	var failure error
	call := func(method string, args ...any) *big.Int {
		output, _, err := runtime.Call(token, crossing.Pack(abi.ERC20().Pack(method, args...)), config)
		if err != nil && failure == nil {
			failure = fmt.Errorf("the contract's %s fails away from the chain: %w", method, err)
		}
		return new(big.Int).SetBytes(output[:min(len(output), common.HashLength)])
	}
	call("balanceOf", from) // saves a round, in which the transfer would stop at it
	before := call("balanceOf", to)
	call("transfer", to, amount)
	d := delivery{new(big.Int).Sub(call("balanceOf", to), before), new(big.Int)}
	for _, log := range db.Logs() {
		if log.Address == token && isEvent(log, transferEvent, 3, 1) && topicAddress(log, 1) == from && topicAddress(log, 2) == to {
			d.logged.Add(d.logged, new(big.Int).SetBytes(log.Data))
		}
	}
	return d, failure
}

func (s *trialState) fill(ctx context.Context) error {
	if err := s.reads.Do(ctx); err != nil {
		return err
	}
	for _, take := range s.missing {
		if err := take(); err != nil {
			return err
		}
	}
	s.missing = nil
	return nil
}

// trialRead returns a value that has been read, and else asks for it and returns zero.
func trialRead[K comparable, V any](s *trialState, known map[K]V, key K, ask func() evm.Result[V]) V {
	value, ok := known[key]
	if !ok {
		known[key] = value
		result := ask()
		s.missing = append(s.missing, func() (err error) {
			known[key], err = result.Get()
			return err
		})
	}
	return value
}

func (s *trialState) Code(address common.Address, _ common.Hash) []byte {
	return trialRead(s, s.code, address, func() evm.Result[[]byte] { return s.reads.Code(address) })
}

func (s *trialState) Storage(contract common.Address, key common.Hash) (common.Hash, error) {
	return trialRead(s, s.slots, trialSlot{contract, key}, func() evm.Result[common.Hash] { return s.reads.Storage(contract, key) }), nil
}

func (s *trialState) Account(address common.Address) (*types.StateAccount, error) {
	code := s.Code(address, common.Hash{})
	return &types.StateAccount{Nonce: 1, Balance: new(uint256.Int), Root: types.EmptyRootHash, CodeHash: crypto.Keccak256(code)}, nil
}

func (s *trialState) CodeSize(address common.Address, hash common.Hash) int {
	return len(s.Code(address, hash))
}

func (s *trialState) Has(address common.Address, hash common.Hash) bool {
	return s.CodeSize(address, hash) > 0
}
