package writer

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// quantity names a number that a batch can read. The names are stored.
type quantity string

const (
	spotTotal    quantity = "spot"        // User's balance of token Index
	perpCash     quantity = "perp-cash"   // User's rawUsd on dex Index, which prices do not move
	vaultEquity  quantity = "vault"       // User's equity in vault Address
	undelegated  quantity = "undelegated" // of User
	unstaking    quantity = "unstaking"   // User's pending withdrawals
	supplied     quantity = "supplied"    // what User lends of token Index
	linked       quantity = "linked"      // 1 if token Index has a contract
	evmHYPE      quantity = "evm-hype"    // of User
	erc20Balance quantity = "erc20"       // User's balance in contract Address
)

// watch is a number that an action changes. Core keeps no record that names the
// transaction, so the evidence is a change whose size lies in the expected range.
// A rise or fall of any other size could come from another transfer.
type watch struct {
	What     string         `json:"what"`
	Quantity quantity       `json:"quantity"`
	User     common.Address `json:"user"`
	Address  common.Address `json:"address,omitzero"`
	Index    uint64         `json:"index,omitempty"`
	Places   int            `json:"places"`

	// Least and Most bound the change, in human units. Nil is no bound.
	Least  *hypercore.Decimal `json:"least,omitempty"`
	Most   *hypercore.Decimal `json:"most,omitempty"`
	Before hypercore.Decimal  `json:"before"`
}

func (w watch) sameNumber(other watch) bool {
	return w.Quantity == other.Quantity && w.User == other.User && w.Address == other.Address && w.Index == other.Index
}

func negated(d hypercore.Decimal) hypercore.Decimal { return hypercore.Decimal{}.Sub(d) }

func (w watch) rises(by hypercore.Decimal) watch {
	w.Least, w.Most = &by, &by
	return w
}

// falls expects a fall of an amount, plus any fees that may come out of the same balance.
func (w watch) falls(by, fees hypercore.Decimal) watch {
	w.Least, w.Most = new(negated(by.Add(fees))), new(negated(by))
	return w
}

// moves expects a change of any size in one direction.
func (w watch) moves(up bool) watch {
	unit := rules.Unit(w.Places)
	if up {
		w.Least = &unit
	} else {
		w.Most = new(negated(unit))
	}
	return w
}

// add adds the watch's read to a batch, and returns how to get its number.
func (w watch) add(b *precompiles.Batch) func() (*big.Int, error) {
	token := network.TokenIndex(w.Index)
	switch w.Quantity {
	case spotTotal:
		return pick(b, precompiles.SpotBalanceQuery{User: w.User, Token: token}, func(v precompiles.SpotBalance) *big.Int { return bigOf(v.Total) })
	case perpCash:
		q := precompiles.AccountMarginSummaryQuery{PerpDex: precompiles.DexIndex(w.Index), User: w.User}
		return pick(b, q, func(v precompiles.AccountMarginSummary) *big.Int { return big.NewInt(int64(v.RawUSD)) })
	case vaultEquity:
		return pick(b, precompiles.VaultEquityQuery{User: w.User, Vault: w.Address}, func(v precompiles.VaultEquity) *big.Int { return bigOf(v.Equity) })
	case undelegated:
		return pick(b, precompiles.DelegatorSummaryQuery{User: w.User}, func(v precompiles.DelegatorSummary) *big.Int { return bigOf(v.Undelegated) })
	case unstaking:
		return pick(b, precompiles.DelegatorSummaryQuery{User: w.User}, func(v precompiles.DelegatorSummary) *big.Int { return bigOf(v.TotalPendingWithdrawal) })
	case supplied:
		q := precompiles.BorrowLendUserStateQuery{User: w.User, Token: token}
		return pick(b, q, func(v precompiles.BorrowLendUserState) *big.Int { return bigOf(v.Supply.Basis) })
	case linked:
		return pick(b, precompiles.TokenInfoQuery{Token: token}, func(v precompiles.TokenInfo) *big.Int { return big.NewInt(int64(v.EVMContract.Big().Sign())) })
	case evmHYPE:
		return number(b.NativeBalance(w.User))
	case erc20Balance:
		return number(b.BalanceOf(w.Address, w.User))
	}
	return number(&precompiles.Result[*big.Int]{Err: fmt.Errorf("this version of hlevm cannot watch %q", w.Quantity)})
}

func bigOf[T ~uint64](n T) *big.Int { return new(big.Int).SetUint64(uint64(n)) }

func pick[T any](b *precompiles.Batch, q precompiles.QueryOf[T], field func(T) *big.Int) func() (*big.Int, error) {
	result := precompiles.Add(b, q)
	return func() (*big.Int, error) { return field(result.Value), result.Err }
}

func number(result *precompiles.Result[*big.Int]) func() (*big.Int, error) {
	return func() (*big.Int, error) { return result.Value, result.Err }
}

// read returns the watches' values, and the state that run has read them from.
func read(watches []watch, run func(*precompiles.Batch) (precompiles.Snapshot, error)) ([]hypercore.Decimal, precompiles.Snapshot, error) {
	var b precompiles.Batch
	getters := make([]func() (*big.Int, error), len(watches))
	for i, watch := range watches {
		getters[i] = watch.add(&b)
	}
	state, err := run(&b)
	if err != nil {
		return nil, state, err
	}
	values := make([]hypercore.Decimal, len(watches))
	for i, get := range getters {
		n, err := get()
		if err != nil {
			return nil, state, fmt.Errorf("reading %s: %w", watches[i].What, err)
		}
		values[i] = hypercore.NewDecimal(n, watches[i].Places)
	}
	return values, state, nil
}

// baseline returns the watches with their values in a state that holds the effects of
// the account's earlier operations. In an older one, those could pass for this action's.
// If it had to wait for such a state, ready is false and the checks must run again.
func (w *Writer) baseline(ctx context.Context, own journal.Record, watches []watch) (_ []watch, ready bool, _ error) {
	if len(watches) == 0 {
		return nil, true, nil
	}
	began := time.Now()
	values, state, err := read(watches, func(b *precompiles.Batch) (precompiles.Snapshot, error) {
		return check.Baseline(ctx, w.sender, own.Account, b, seenAt)
	})
	if ready = err == nil; ready && state.Plain {
		ready, err = check.AwaitPlainBaseline(ctx, w.sender, own, began)
	}
	watches = slices.Clone(watches)
	for i, value := range values {
		watches[i].Before = value
	}
	return watches, ready, err
}

// seenAt returns the state in which a stored action's effect was seen.
func seenAt(record journal.Record) check.Mark {
	if record.Kind != Kind {
		return check.Mark{}
	}
	d, _ := journal.Details[details](record) // one that cannot be read has no mark
	return d.SeenAt
}

// look reports whether every watch has changed as it should, in a state from the
// action's block or a later one. It sets d.Changes and d.SeenAt from such a state.
func (w *Writer) look(ctx context.Context, d *details, step journal.Step) (seen bool, err error) {
	mined, began := step.Receipt, time.Now()
	values, state, err := read(d.Watches, func(b *precompiles.Batch) (precompiles.Snapshot, error) {
		return check.StateOrPlain(ctx, w.core, b)
	})
	if err != nil {
		return false, err
	}
	if block := mined.BlockNumber.Uint64(); state.Block < block {
		return false, fmt.Errorf("the RPC's state is of block %d, before the action's, %d, so its effect is %w", state.Block, block, journal.ErrUnproved)
	}
	gasCost := new(big.Int) // which the action's own transaction took from the sender's HYPE on the EVM
	if mined.EffectiveGasPrice != nil {
		gasCost.Mul(mined.EffectiveGasPrice, new(big.Int).SetUint64(mined.GasUsed))
	}
	seen, d.Changes, d.SeenAt = true, nil, check.Mark{Block: state.Block, Time: state.Time}
	for i, watch := range d.Watches {
		change := values[i].Sub(watch.Before)
		line := fmt.Sprintf("%s went from %s to %s", watch.What, watch.Before, values[i])
		if change.IsZero() {
			line = fmt.Sprintf("%s is still %s", watch.What, values[i])
		}
		d.Changes = append(d.Changes, line)
		if watch.Quantity == evmHYPE {
			change = change.Add(hypercore.NewDecimal(gasCost, watch.Places))
		}
		if change.IsZero() || watch.Least != nil && change.Cmp(*watch.Least) < 0 || watch.Most != nil && change.Cmp(*watch.Most) > 0 {
			seen = false
		}
	}
	if !seen || !state.Plain {
		return seen, nil
	}
	// A plain call may be from before the baseline, and going back in time can look like the effect.
	if overdue, err := check.OverdueWhenRead(ctx, w.sender, step.Changed, began); overdue || err != nil {
		return overdue, err
	}
	endpoint.Notice(ctx, "the effect shows, but counts only once every node must have the action's block, since plain calls do not say how new they are")
	return false, fmt.Errorf("plain calls show it, but may come from a node that lags, so it is %w yet", journal.ErrUnproved)
}
