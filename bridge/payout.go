package bridge

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hlevm/hlevm/internal/check"
)

// payoutSearch follows a debit to its system transaction, and keeps what it has
// read from one look to the next.
type payoutSearch struct {
	*run
	want    check.Payout
	debited time.Time
	// Equal debits are paid in order. ahead counts those before this one in its
	// series, and firstDebited is the time of the first.
	ahead        int
	firstDebited time.Time

	next    uint64     // the block to read next
	skipped bool       // whether a block since the baseline was passed over
	txs     []systemTx // the token's payouts in the blocks that were read
	own     *systemTx
	after   *laterState
}

const awaitedPayout = "its system transaction on the EVM"

var (
	errNoSystemTx   = fmt.Errorf("the RPC shows none in the %s after Core's debit; some providers hide system transactions, and nanoreth those that the EVM rejected, so try the official --rpc", lag)
	errOutOfOrder   = errors.New("the RPC shows fewer payouts than there are equal debits, so they cannot be paired; nanoreth hides those that the EVM rejected, so try the official --rpc")
	errNeedsReceipt = errors.New(`only its receipt can tell: resume with an --rpc that has those, or run "hlevm bridge trace" with --db`)
)

// awaitPayout waits for the system transaction that pays a debit, and sets the transfer's
// status from it.
func (r *run) awaitPayout(ctx context.Context, t *Transfer, want check.Payout, debit *debitSearch) error {
	// A series whose start lies before the ledger is counted from the ledger's start. That is
	// safe here, since the journal lets only one operation claim a payout.
	equal, _ := equalDebits(upTo(debit.ledger, *debit.entry), want, debit.entry.Time)
	s := &payoutSearch{run: r, want: want, debited: debit.entry.Time, ahead: len(equal) - 1, firstDebited: equal[0].Time}
	return r.await(ctx, awaitedPayout, func(ctx context.Context) (bool, error) {
		if s.own == nil {
			if err := s.find(ctx); s.own == nil {
				return false, err
			}
		}
		t.EVM = r.systemRecord(*s.own, want.Token.SystemAddress)
		if err := s.confirm(ctx, t); err != nil {
			return false, err
		}
		if t.InDoubt() {
			return false, r.pending("proof that its system transaction worked", errNeedsReceipt)
		}
		return true, nil
	})
}

// find reads on through the blocks, and takes the debit's system transaction if it is there.
func (s *payoutSearch) find(ctx context.Context) error {
	if s.next == 0 {
		first := s.Before.Block + 1
		// Start before the baseline if the payouts of earlier equal debits must be counted. Start
		// after it if the debit came much later, to spare reading the blocks between.
		if s.ahead > 0 || s.debited.Sub(s.Before.Time) >= lag {
			near, err := s.firstBlockNear(ctx, s.firstDebited.Add(-skew))
			if err != nil {
				return err
			}
			if near < first || s.firstDebited.Sub(s.Before.Time) >= lag {
				first = near
			}
		}
		s.next, s.skipped = first, first > s.Before.Block+1
	}
	past, err := s.read(ctx, s.debited.Add(lag))
	if err != nil {
		return err
	}
	like := filter(s.txs, func(tx systemTx) bool { return tx.paysLike(s.want) && !tx.time.Before(s.firstDebited.Add(-skew)) })
	ordered := like
	if anyPartial(like) {
		ledger, err := s.core.Ledger(ctx, s.want.To, s.firstDebited, time.Time{})
		if err != nil {
			return err
		}
		ordered = inOrder(like, s.want, ledger, s.firstDebited)
	}
	var ids []string
	for _, tx := range ordered[min(s.ahead, len(ordered)):] {
		p, _ := tx.pays(s.want.Token)
		if (p.DataCall == nil) == (s.want.DataCall == nil) && tx.BlockNumber > s.Before.Block && !tx.time.Before(s.debited.Add(-skew)) {
			ids = append(ids, s.claimID(tx))
		}
	}
	claimed, err := s.op.Claim(ctx, claimEVM, ids...)
	if at := slices.IndexFunc(like, func(tx systemTx) bool { return s.claimID(tx) == claimed }); at >= 0 {
		s.own = &like[at]
	} else if err == nil && past && len(ordered) < len(like) {
		err = s.pending(awaitedPayout, errOutOfOrder)
	} else if err == nil && past {
		err = s.pending(awaitedPayout, errNoSystemTx)
	}
	return err
}

func (s *payoutSearch) claimID(tx systemTx) string {
	record := s.systemRecord(tx, s.want.Token.SystemAddress)
	return fmt.Sprintf("%d-%s", record.Block, record.Hash)
}

// read collects the token's payouts up to a time or the chain's end, and reports
// whether the chain has gone beyond that time.
func (s *payoutSearch) read(ctx context.Context, until time.Time) (past bool, err error) {
	s.next, past, err = s.scan(ctx, s.next, until, func(tx systemTx) (bool, error) {
		if _, ok := tx.pays(s.want.Token); ok {
			s.txs = append(s.txs, tx)
		}
		return false, nil
	})
	return past, err
}

// confirm finds out, as far as the RPC lets it, whether the system transaction worked.
func (s *payoutSearch) confirm(ctx context.Context, t *Transfer) error {
	payout, _ := s.own.pays(s.want.Token)
	if t.lostByRoute(payout) {
		return nil
	}
	reads := s.evm.Batch()
	probe := payout.Ask(reads)
	result, err := s.readOutcome(ctx, s.index, *s.own, reads)
	if err != nil {
		return err
	}
	if result == nil && s.Result != nil && !s.balancesMayCorrect() {
		return s.pending(awaitedPayout, errNeedsReceipt) // the stored verdict stands, so spare the reads
	}
	if result == nil {
		return s.judgeByBalances(ctx, t, probe)
	}
	s.byReceipt = true
	result.judge(t, probe)
	return nil
}
