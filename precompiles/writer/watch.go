package writer

import (
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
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

// rises expects a rise of exactly an amount.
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
