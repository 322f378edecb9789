package bridge

import (
	"context"
	"errors"
	"math/big"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles"
)

// baseline is one state of both sides, read before a transfer is signed. No record
// from before it can be the transfer's own. Its times are the chain's.
type baseline struct {
	Block uint64    `json:"block"`
	Time  time.Time `json:"time"`
	// Ledger has the ids of the entries from about Time on.
	Ledger []string `json:"ledger,omitempty"`
	// Funds is the balance on Core that the transfer leaves or, ToCore, the
	// recipient's spot balance. NoFunds is set if that could not be read.
	Funds   hypercore.Decimal `json:"funds,omitzero"`
	NoFunds bool              `json:"noFunds,omitempty"`
	// Plain is set if the balances came from plain calls, and so may be of other blocks.
	Plain bool `json:"plain,omitempty"`
	// EVM is nil if the token's balances could not be read.
	EVM *holdings `json:"evm,omitempty"`
}

// since returns the time from which Core's ledger can hold the transfer's entry.
func (b baseline) since() time.Time { return b.Time.Add(-skew) }

// holdings are the balances on the EVM that a payout moves.
type holdings struct {
	Recipient hypercore.EVMWei `json:"recipient"`
	Reserve   hypercore.EVMWei `json:"reserve"`
	// Treasury is nil for a token that has none, and in a baseline that an older hlevm stored.
	Treasury *hypercore.EVMWei `json:"treasury,omitempty"`
	// Nonce is the recipient's. No contract can read it, so it may be of another block.
	Nonce uint64 `json:"nonce"`
}

// reserveFall returns how far the reserve has fallen since an earlier state. What has
// moved to or from the treasury was paid to nobody, and so does not count.
func (h *holdings) reserveFall(before *holdings) *big.Int {
	fell := new(big.Int).Sub(before.Reserve.Big(), h.Reserve.Big())
	if before.Treasury != nil && h.Treasury != nil {
		fell.Add(fell, before.Treasury.Big()).Sub(fell, h.Treasury.Big())
	}
	return fell
}

// readBaseline reads what the transfer's records will be compared with.
func (b *Bridge) readBaseline(ctx context.Context, o order) (baseline, error) {
	var batch precompiles.Batch
	account, funds := o.payer(), askFunds(&batch, o)
	if o.Way == ToCore {
		account = o.recipient()
	}
	held := func() (*holdings, error) { return nil, nil }
	if o.crosses() {
		held = b.askHoldings(&batch, o.Token, account)
	}
	state, err := check.Baseline(ctx, b.sender, o.From, &batch, seenAt)
	// An older state serves too, since the blocks after it are read before a
	// balance is trusted. With no state at all, only records and receipts count.
	noState := err != nil && !errors.Is(err, check.ErrBehind)
	before := baseline{Block: state.Block, Time: state.Time, Plain: state.Plain}
	before.Funds, err = funds()
	before.NoFunds = noState || err != nil

	reads := b.evm.Batch()
	switch before.EVM, _ = held(); {
	case noState:
		latest := reads.LatestBlock()
		_ = reads.Do(ctx) // a failure is in the result
		head, err := latest.Get()
		if err != nil {
			return baseline{}, err
		}
		before.Block, before.Time, before.EVM = head.Number, head.Time, nil
	case before.EVM != nil:
		if before.EVM.Nonce, err = b.nonce(ctx, account); err != nil {
			return baseline{}, err
		}
	}
	updates, err := b.core.Ledger(ctx, account, before.since(), time.Time{})
	for _, u := range updates {
		before.Ledger = append(before.Ledger, u.ID)
	}
	return before, err
}

func (b *Bridge) nonce(ctx context.Context, account common.Address) (uint64, error) {
	reads := b.evm.Batch()
	nonce := reads.Nonce(account)
	_ = reads.Do(ctx) // a failure is in the result
	return nonce.Get()
}

// seenAt returns the block of a stored transfer's transaction.
func seenAt(record journal.Record) check.Mark {
	if t, err := Outcome(record); err == nil && t.EVM != nil {
		return check.Mark{Block: t.EVM.Block}
	}
	return check.Mark{}
}

// askFunds adds a read of the balance that baseline.Funds holds.
func askFunds(batch *precompiles.Batch, o order) func() (hypercore.Decimal, error) {
	switch {
	case o.Way == ToCore:
		return askSpot(batch, o.Token, o.recipient())
	case o.Dex == Spot:
		return askSpot(batch, o.Token, o.payer())
	}
	margin := precompiles.Add(batch, precompiles.AccountMarginSummaryQuery{PerpDex: precompiles.DexIndex(o.DexIndex), User: o.payer()})
	return func() (hypercore.Decimal, error) {
		return hypercore.NewDecimal(big.NewInt(int64(margin.Value.AccountValue)), rules.PerpPlaces), margin.Err
	}
}

func askSpot(batch *precompiles.Batch, token hypercore.Token, account common.Address) func() (hypercore.Decimal, error) {
	spot := precompiles.Add(batch, precompiles.SpotBalanceQuery{User: account, Token: token.Index})
	return func() (hypercore.Decimal, error) { return token.CoreAmount(spot.Value.Total), spot.Err }
}

// askHoldings adds reads of the balances that a payout to an account moves.
func (b *Bridge) askHoldings(batch *precompiles.Batch, token hypercore.Token, account common.Address) func() (*holdings, error) {
	recipient, reserve := askBalance(batch, token, account), askBalance(batch, token, rules.ReserveHolder(token))
	treasury := b.askTreasury(batch, token)
	return func() (*holdings, error) {
		inTreasury, err := treasury()
		if err := errors.Join(recipient.Err, reserve.Err, err); err != nil {
			return nil, err
		}
		return &holdings{Recipient: hypercore.NewEVMWei(recipient.Value), Reserve: hypercore.NewEVMWei(reserve.Value), Treasury: inTreasury}, nil
	}
}

// askTreasury adds a read of what a token's treasury holds. It gives nil for a token that has none.
func (b *Bridge) askTreasury(batch *precompiles.Batch, token hypercore.Token) func() (*hypercore.EVMWei, error) {
	treasury, ok := rules.Treasury(b.net, token)
	if !ok {
		return func() (*hypercore.EVMWei, error) { return nil, nil }
	}
	held := askBalance(batch, token, treasury)
	return func() (*hypercore.EVMWei, error) {
		if held.Err != nil {
			return nil, held.Err
		}
		return new(hypercore.NewEVMWei(held.Value)), nil
	}
}
