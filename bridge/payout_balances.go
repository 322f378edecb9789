package bridge

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles"
)

// The official RPC has no receipt for a system transaction. This file judges one
// by two states, the baseline and one from its block or later, and by the blocks
// between them, which show what else may have moved the balances.

// recentBlocks is how many blocks before the later state are read one by one. If the
// baseline is older, the ledger and the recipient's nonce show what happened in the blocks
// before those. Neither reply says how new it is, so a node that gives one may lag by at
// most this many blocks.
const recentBlocks = 90

// suspicion is for a payout that fails on the latest state, which may well differ from its own.
const suspicion = "the same payout would fail now (%s); if that was so in its block, nothing arrived"

// laterState is a state that holds the payout's effect.
type laterState struct {
	precompiles.Snapshot
	*holdings      // nil if the token does not give them
	noCode    bool // the token answered with nothing
}

// readLater reads such a state, and the payouts of the blocks up to it.
func (s *payoutSearch) readLater(ctx context.Context) error {
	if s.after == nil {
		var batch precompiles.Batch
		held := s.askHoldings(&batch, s.want.Token, s.want.To)
		state, err := check.StateOrPlain(ctx, s.reader, &batch)
		if err != nil {
			return err
		}
		if state.Block < s.own.BlockNumber {
			return unproved("the RPC's state is of block %d, before the payout's, %d", state.Block, s.own.BlockNumber)
		}
		balances, err := held()
		s.after = &laterState{state, balances, errors.Is(err, precompiles.ErrUnavailable)}
	}
	if s.next+recentBlocks <= s.after.Block {
		s.next, s.skipped = s.after.Block-recentBlocks+1, true
	}
	if s.next <= s.after.Block {
		if _, err := s.read(ctx, s.after.Time); err != nil {
			return err
		}
	}
	if s.next <= s.after.Block {
		return unproved("the RPC does not show block %d", s.next)
	}
	return nil
}

// judgeByBalances sets the transfer's status where there is no receipt. probe is
// a replay on whatever state its node had, so it can name a cause but prove nothing.
func (s *payoutSearch) judgeByBalances(ctx context.Context, t *Transfer, probe check.Probe) error {
	token := probe.Token
	code, cause, err := probe.Fault()
	if err != nil {
		code = ""
	}
	foreseen := code != "" && s.Order.Findings.Has(code)
	verdict := balanceVerdict{status: Included}
	switch {
	case s.Before.EVM != nil:
		if err := s.readLater(ctx); err != nil {
			return err
		}
		if s.after.holdings == nil {
			break
		}
		if code == "" && s.after.Reserve.Cmp(probe.Amount) < 0 {
			code, cause = CodeReserveShort, token.Name+"'s reserve on the EVM is "+token.EVMAmount(s.after.Reserve).String()
		}
		if verdict, err = s.weigh(ctx, code, foreseen); err != nil {
			return err
		}
	case foreseen && !s.Before.NoFunds:
		if err := s.readLater(ctx); err != nil {
			return err
		}
		if s.after.noCode { // code cannot be removed, so it had none in the payout's block either
			verdict = balanceVerdict{status: Lost, arrived: new(big.Int)}
		}
	}
	if s.after != nil && (s.Before.Plain || s.after.Plain) {
		verdict = verdict.fromPlainCalls()
	}
	if verdict.cause != "" && (code == "" || verdict.status == Lost) {
		code, cause = CodeTransferReverts, verdict.cause
	}

	t.Status, t.Proof, t.Arrived = Included, ByBlock, token.EVMAmount(probe.Amount)
	switch {
	case verdict.status == Arrived:
		t.Status, t.Proof = Arrived, ByBalance
	case verdict.status == Lost:
		t.Proof, t.Arrived = "", token.EVMAmount(hypercore.NewEVMWei(verdict.arrived))
		t.lose(code, "the system transaction did not pay it after Core had debited: %s", cause)
	case code != "" && cause == verdict.cause:
		t.warn(code, "%s", cause)
	case code != "":
		t.warn(code, suspicion, cause)
	case s.withdrew(Lost):
		t.warn(CodeTransferReverts, "the journal had it as lost, on reads that may have been older than the payout, and the balances have moved too much since to tell")
	}
	return nil
}

// balanceVerdict is what two states prove of a payout.
type balanceVerdict struct {
	status  Status   // Arrived, Lost or Included
	arrived *big.Int // of a Lost one
	cause   string   // if the balances themselves show one
}

// fromPlainCalls returns what is left of a verdict if the blocks of its balances are not
// known. An old balance can hide the payout, or let an earlier one pass for it. So they
// prove nothing, though a rise that is missing still puts the payout in doubt.
func (v balanceVerdict) fromPlainCalls() balanceVerdict {
	if v.cause != "" {
		v.cause += ", by plain calls that may be older than the payout"
	}
	return balanceVerdict{status: Included, cause: v.cause}
}

// weigh compares the balances in the two states. fault is why the payout would fail now, if
// it would, and foreseen is set if the plan had that finding.
func (s *payoutSearch) weigh(ctx context.Context, fault journal.Code, foreseen bool) (balanceVerdict, error) {
	amount, plain, faulty := s.want.Amount.Big(), s.want.DataCall == nil, fault != ""
	rose := new(big.Int).Sub(s.after.Recipient.Big(), s.Before.EVM.Recipient.Big())
	fell := s.after.reserveFall(s.Before.EVM)
	due := s.sumPayouts()

	// The contract can send tokens that come with data anywhere, so only the reserve tells of those.
	paid := fell.Cmp(due.everyone) == 0
	if plain {
		// Other income also raises the balance, so a rise beyond the account's payouts
		// counts only if the reserve has paid out exactly all that it owed.
		paid = rose.Cmp(due.least) >= 0 && (rose.Cmp(due.all) <= 0 || paid)
		// If the payout may have failed, a rise of the right size could be a refund.
		paid = paid && (!faulty && !s.withdrew(Lost) || fell.Cmp(due.least) >= 0)
	}
	if paid {
		if known, err := s.knowsAllPayouts(ctx, due.count); err != nil || !known {
			return balanceVerdict{status: Included}, err
		}
		return balanceVerdict{status: Arrived}, nil
	}

	verdict := balanceVerdict{status: Lost, arrived: new(big.Int)}
	// A receiver may refuse a replay just because it has taken the call once.
	replayed := fault == CodeNoDataReceiver && !foreseen
	switch {
	case plain && faulty && rose.Cmp(amount) < 0 && fell.Cmp(amount) < 0:
	case !plain && faulty && !replayed && rose.Sign() <= 0 && fell.Sign() == 0:
	case plain && rose.Sign() == 0 && fell.Sign() == 0:
		verdict.cause = "neither the recipient's balance nor the reserve has moved"
	case plain && due.count == 1 && rose.Sign() > 0 && rose.Cmp(amount) < 0 && fell.Cmp(due.everyone) == 0:
		verdict.arrived, verdict.cause = rose, s.want.Token.Name+"'s contract keeps a part of each transfer"
	case plain && rose.Cmp(due.least) < 0:
		verdict = balanceVerdict{status: Included, cause: "the recipient's balance has risen by less than its payouts, and does not show which of them fell short"}
	default:
		return balanceVerdict{status: Included}, nil
	}
	// A balance that is too low proves nothing if the recipient may have spent from it.
	if idle, err := s.recipientIdle(ctx); err != nil || !idle {
		return balanceVerdict{status: Included}, err
	}
	return verdict, nil
}

// payoutSums are sums of the token's payouts between the two states.
type payoutSums struct {
	everyone *big.Int
	all      *big.Int // the plain ones to the recipient
	// least is the sum of this payout and of those that could have been paid without it, so a
	// rise of that much includes this one. It leaves out the payouts that follow it in its
	// block and are no smaller, since they fail if it does.
	least *big.Int
	count int // of those to the recipient, with data or without
}

func (s *payoutSearch) sumPayouts() payoutSums {
	sums := payoutSums{everyone: new(big.Int), all: new(big.Int), least: new(big.Int)}
	for _, tx := range s.txs {
		if tx.BlockNumber <= s.Before.Block || tx.BlockNumber > s.after.Block {
			continue
		}
		p, _ := tx.pays(s.want.Token)
		sums.everyone.Add(sums.everyone, p.Amount.Big())
		if p.To != s.want.To {
			continue
		}
		sums.count++
		if p.DataCall != nil {
			continue
		}
		sums.all.Add(sums.all, p.Amount.Big())
		if follows := tx.BlockNumber == s.own.BlockNumber && tx.Nonce > s.own.Nonce; !follows || p.Amount.Cmp(s.want.Amount) < 0 {
			sums.least.Add(sums.least, p.Amount.Big())
		}
	}
	return sums
}

// knowsAllPayouts reports whether the blocks that were passed over hold no payout
// to the recipient, given how many the others hold. Each payout has its debit in the ledger.
func (s *payoutSearch) knowsAllPayouts(ctx context.Context, found int) (bool, error) {
	if !s.skipped {
		return true, nil
	}
	ledger, err := s.core.Ledger(ctx, s.want.To, s.Before.since(), s.after.Time.Add(time.Second))
	debits := filter(ledger, func(u hypercore.LedgerUpdate) bool {
		paidAlready := u.Time.Before(s.Before.Time.Add(time.Second)) && slices.Contains(s.Before.Ledger, u.ID)
		return leadsToPayout(u, s.want) && !u.Time.Before(s.Before.Time) && !paidAlready
	})
	return len(debits) <= found, err
}

// recipientIdle reports whether the recipient sent no transaction between the two
// states, and no spender is seen to have taken its tokens.
func (s *payoutSearch) recipientIdle(ctx context.Context) (bool, error) {
	first := s.Before.Block + 1
	if first+recentBlocks <= s.after.Block {
		if nonce, err := s.nonce(ctx, s.want.To); err != nil || nonce != s.Before.EVM.Nonce {
			return false, err
		}
		first = s.after.Block - recentBlocks + 1
	}
	reads := s.evm.Batch()
	var blocks []evm.Result[[]evm.Transaction]
	for number := first; number <= s.after.Block; number++ {
		blocks = append(blocks, reads.Transactions(number))
	}
	if err := reads.Do(ctx); err != nil {
		return false, err
	}
	for i, block := range blocks {
		txs, err := block.Get()
		if errors.Is(err, ethereum.NotFound) {
			return false, unproved("the RPC does not show block %d", first+uint64(i))
		}
		if err != nil || slices.ContainsFunc(txs, func(tx evm.Transaction) bool { return tx.From == s.want.To }) {
			return false, err
		}
	}
	taken, err := s.spenderTook(ctx, first)
	return !taken && err == nil, err
}

// spenderTook reports whether the token has logged a transfer from the recipient,
// from a block up to the later state. An approved spender needs no transaction of the owner's.
func (s *payoutSearch) spenderTook(ctx context.Context, first uint64) (bool, error) {
	if !rules.HasContract(s.want.Token) {
		return false, nil
	}
	logs, err := s.evm.FilterLogs(ctx, ethereum.FilterQuery{
		FromBlock: new(big.Int).SetUint64(first), ToBlock: new(big.Int).SetUint64(s.after.Block),
		Addresses: []common.Address{s.want.Token.Link.ERC20},
		Topics:    [][]common.Hash{{rules.TransferTopic}, {common.BytesToHash(s.want.To[:])}},
	})
	if errors.Is(err, evm.ErrUnsupported) {
		return false, nil
	}
	// Anybody can have a transfer of nothing logged.
	moved := func(t rules.LoggedTransfer) bool { return t.Amount.Sign() > 0 }
	return slices.ContainsFunc(logs, func(log types.Log) bool {
		return slices.ContainsFunc(rules.LoggedTransfers(rules.Logs([]*types.Log{&log}), log.Address), moved)
	}), err
}
