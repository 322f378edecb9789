package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/network"
)

// MaxSample is the most accounts, and the most slots, in a Sample.
const MaxSample = 100_000

// Sample says what to ask of a node.
type Sample struct {
	// Accounts and Slots are how many to pick at random from those that the state has.
	Accounts, Slots int
	Seed            uint64
	// Addresses are taken as well, whether or not the state has them. So are the system contracts
	// and the zero address, which between them feel every transfer from Core and every fee.
	Addresses []common.Address
	// Block is the block to ask about. Nil means the latest that both sides have, or else the
	// node's head if it keeps no past state.
	Block *uint64
}

// Field is a part of an account.
type Field string

// The fields that are compared. Code stands as its hash, and as zero if there is none.
const (
	Balance Field = "balance"
	Nonce   Field = "nonce"
	Code    Field = "code"
	Storage Field = "storage"
)

// Reading is one value that a node gave.
type Reading struct {
	Address common.Address `json:"address"`
	Field   Field          `json:"field"`
	Slot    common.Hash    `json:"slot,omitzero"`
	Value   common.Hash    `json:"value"`
	// The value is that after one of the blocks from First to Last. They differ if the node
	// answers only for its head, and that moved while it was asked.
	First uint64 `json:"first"`
	Last  uint64 `json:"last"`
}

// Readings are a node's answers to a Sample. They can be kept as JSON, and compared once
// the state has reached their blocks.
type Readings struct {
	Format  int    `json:"format"`
	Network string `json:"network"`
	// Block and Hash name a block that both sides have, so that another chain is noticed.
	Block uint64      `json:"block"`
	Hash  common.Hash `json:"hash"`
	// Historical is true if the node showed that it answers for Block, and not just for its head.
	Historical bool      `json:"historical"`
	Values     []Reading `json:"values"`
}

const readingsFormat = 1

// Read asks a node for a sample of the state's accounts and slots. progress may be nil.
func (s *State) Read(ctx context.Context, node *evm.Client, sample Sample, progress func(done, total uint64)) (*Readings, error) {
	if min(sample.Accounts, sample.Slots) < 0 || max(sample.Accounts+len(sample.Addresses), sample.Slots) > MaxSample {
		return nil, fmt.Errorf("a sample has from 0 to %d accounts, and as many slots", MaxSample)
	}
	head, err := node.BlockNumber(ctx)
	if err != nil {
		return nil, err
	}
	span, _ := s.engine.Span()
	r := &Readings{Format: readingsFormat, Network: s.net.Name, Block: *cmp.Or(sample.Block, new(min(head, span.Latest)))}
	if r.Block > head {
		return nil, fmt.Errorf("the node is at block %d, so it does not have block %d", head, r.Block)
	}
	if r.Values, err = s.pick(ctx, r.Block, sample); err != nil {
		return nil, err
	}
	if err := r.meet(ctx, node, head); err != nil {
		return nil, err
	}
	if err := s.checkChain(r); err != nil {
		return nil, err
	}
	if err := r.fill(ctx, node, progress); err != nil {
		return nil, err
	}
	if last := r.Values[len(r.Values)-1].Last; sample.Block != nil && last != r.Block {
		return nil, fmt.Errorf("the node is at block %d, and shows no sign of keeping past state, so it cannot answer for block %d: name no block, or use an archive node", last, r.Block)
	}
	return r, nil
}

// pick returns the readings to make, without their values.
func (s *State) pick(ctx context.Context, number uint64, sample Sample) (list []Reading, err error) {
	view, err := s.engine.At(number)
	if err != nil {
		return nil, err
	}
	defer view.Close()
	addresses, slots, err := view.Sample(ctx, sample.Seed, sample.Accounts, sample.Slots)
	addresses = slices.Concat(addresses, sample.Addresses, []common.Address{{}, network.HYPESystemAddress, network.WHYPEAddress, network.CoreWriterAddress})
	slices.SortFunc(addresses, common.Address.Cmp)
	for _, address := range slices.Compact(addresses) {
		list = append(list, Reading{Address: address, Field: Balance}, Reading{Address: address, Field: Nonce}, Reading{Address: address, Field: Code})
	}
	for _, slot := range slots {
		list = append(list, Reading{Address: slot.Address, Field: Storage, Slot: slot.Key})
	}
	return list, err
}

// meet takes the node's hash of r.Block, and finds out whether it has that block's state.
// The official RPC takes any block's number and answers for its head, so only a proof will do:
// a nonce that is lower at the block than it was at the head a moment before.
func (r *Readings) meet(ctx context.Context, node *evm.Client, head uint64) error {
	const blocksToSearch, mostWitnesses = 16, 8
	batch := node.Batch()
	if r.Block > 0 { // nodes need not have block 0
		met := batch.Block(r.Block)
		err := batch.Do(ctx)
		b, refusal := met.Get()
		if err = cmp.Or(err, refusal); err != nil {
			return fmt.Errorf("asking the node for block %d: %w", r.Block, err)
		}
		r.Hash = b.Hash
	}
	var later []evm.Result[[]evm.Transaction]
	for n := r.Block + 1; n <= min(head, r.Block+blocksToSearch); n++ {
		later = append(later, batch.Transactions(n))
	}
	if err := batch.Do(ctx); err != nil {
		return err
	}
	witnesses := []common.Address{network.HYPESystemAddress}
	for _, result := range later {
		txs, _ := result.Get() // a block that the node lacks gives no witness
		for _, tx := range txs {
			if len(witnesses) < mostWitnesses && !slices.Contains(witnesses, tx.From) {
				witnesses = append(witnesses, tx.From)
			}
		}
	}
	// These are two requests, so that the reads at the head are surely made first.
	nonces := func(at string) (list []evm.Result[hexutil.Uint64], _ error) {
		for _, address := range witnesses {
			list = append(list, evm.Add[hexutil.Uint64](batch, "eth_getTransactionCount", address, at))
		}
		return list, batch.Do(ctx)
	}
	now, err := nonces("latest")
	if err != nil {
		return err
	}
	then, err := nonces(hexutil.EncodeUint64(r.Block))
	for i := range then {
		after, err1 := now[i].Get()
		before, err2 := then[i].Get()
		r.Historical = r.Historical || err1 == nil && err2 == nil && before < after
	}
	if err != nil || !r.Historical {
		return err
	}
	// A replica that lags would give a lower nonce too, but it would also answer for any block.
	const farAhead = 1 << 32
	future := evm.Add[hexutil.Uint64](batch, "eth_getTransactionCount", witnesses[0], hexutil.Uint64(head+farAhead))
	err = batch.Do(endpoint.Hurry(ctx))
	_, refusal := future.Get()
	r.Historical = refusal != nil && fault.Of(refusal) != fault.RateLimited
	return err
}

// fill asks for each value. Without history, the node's head is asked for before and after each
// request, and within it, since its reads need not be made in order.
func (r *Readings) fill(ctx context.Context, node *evm.Client, progress func(done, total uint64)) error {
	at, before := "latest", r.Block
	var err error
	if r.Historical {
		at = hexutil.EncodeUint64(r.Block)
	} else if before, err = node.BlockNumber(ctx); err != nil {
		return err
	}
	var done uint64
	for some := range slices.Chunk(r.Values, network.RPCBatchCalls-1) {
		batch := node.Batch()
		answers := make([]func() (common.Hash, error), len(some))
		for i, reading := range some {
			answers[i] = reading.ask(batch, at)
		}
		within := batch.BlockNumber()
		if err := batch.Do(ctx); err != nil {
			return err
		}
		first, last := r.Block, r.Block
		if !r.Historical {
			during, err1 := within.Get()
			after, err2 := node.BlockNumber(ctx)
			if err := cmp.Or(err1, err2); err != nil {
				return err
			}
			first, last, before = min(before, during, after), max(before, during, after), after
		}
		for i := range some {
			if some[i].Value, err = answers[i](); err != nil {
				return fmt.Errorf("asking the node about %#x: %w", some[i].Address, err)
			}
			some[i].First, some[i].Last = first, last
		}
		if done += uint64(len(some)); progress != nil {
			progress(done, uint64(len(r.Values)))
		}
	}
	return nil
}

// ask adds a reading to a batch, and returns what gives its value once that is done.
func (r Reading) ask(batch *evm.Batch, at string) func() (common.Hash, error) {
	switch r.Field {
	case Storage:
		return evm.Add[common.Hash](batch, "eth_getStorageAt", r.Address, r.Slot, at).Get
	case Code:
		result := evm.Add[hexutil.Bytes](batch, "eth_getCode", r.Address, at)
		return func() (hash common.Hash, _ error) {
			code, err := result.Get()
			if len(code) > 0 {
				hash = crypto.Keccak256Hash(code)
			}
			return hash, err
		}
	}
	method := "eth_getBalance"
	if r.Field == Nonce {
		method = "eth_getTransactionCount"
	}
	result := evm.Add[hexutil.Big](batch, method, r.Address, at)
	return func() (common.Hash, error) {
		n, err := result.Get()
		return common.BigToHash((*big.Int)(&n)), err
	}
}

// checkChain refuses readings of another chain. A state that no longer holds their block cannot tell.
func (s *State) checkChain(r *Readings) error {
	if r.Network != s.net.Name {
		return fmt.Errorf("the readings are of %.20q, and the state is of %s", r.Network, s.net.Name)
	}
	if span, _ := s.engine.Span(); r.Block < span.Oldest || r.Block > span.Latest {
		return nil
	}
	view, err := s.engine.At(r.Block)
	if err != nil {
		return err
	}
	hash, err := view.Hash()
	if err == nil && hash != r.Hash && hash != (common.Hash{}) && r.Hash != (common.Hash{}) {
		err = fmt.Errorf("the node is on another chain than the state: its block %d is %s, and the state's is %s", r.Block, r.Hash, hash)
	}
	return errors.Join(err, view.Close())
}
