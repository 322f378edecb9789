package api

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/network"
)

func (s *snapshot) ledgers(ctx context.Context) (map[common.Address]indexer.Ranges, error) {
	if s.db.Version < rows.CoreLedger.Since {
		return nil, nil
	}
	return sqlstore.LedgerCoverage(ctx, s.q)
}

// checkPairing notes the bridge transfers that Core's ledger has not been compared with.
func (v *survey) checkPairing(ctx context.Context) error {
	q := v.query
	if q.base != rows.BridgeTransfers {
		return nil
	}
	ledgers, err := v.ledgers(ctx)
	if err != nil {
		return err
	}
	accounts := q.addressesIn("account")
	if accounts == nil || slices.ContainsFunc(accounts, func(a common.Address) bool { return ledgers[a] == nil }) {
		accounts = nil
		for _, token := range q.equals(q.position("token_index")) {
			accounts = append(accounts, v.db.Network.SystemAddress(network.TokenIndex(min(max(token.Int, 0), math.MaxUint32))))
		}
	}
	const without = "a debit that was never paid has no row, and a lost deposit may pass for delivered"
	switch {
	case len(ledgers) == 0:
		v.note("no-ledger", "the index does not have Core's ledger, so %s; hlevm index --core-ledger adds it", without)
		return nil
	case accounts == nil:
		v.note("no-ledger", "for the tokens and accounts whose ledger is not followed, %s (ask for a followed token_index or account)", without)
	default:
		var times indexer.Range
		span := v.asked.Span()[0]
		err := v.q.QueryRowContext(ctx, `SELECT coalesce((SELECT timestamp FROM blocks WHERE number <= $1 ORDER BY number DESC LIMIT 1), 0) * 1000,
			coalesce((SELECT timestamp FROM blocks WHERE number <= $2 ORDER BY number DESC LIMIT 1), 0) * 1000`, span.First, span.Last).Scan(&times.First, &times.Last)
		if err != nil {
			return err
		}
		v.checkLedgers(ledgers, accounts, times, "; there "+without)
	}
	unpaired, err := v.unpaired(ctx)
	if err != nil {
		return err
	}
	v.lacks("unpaired", unpaired.Intersect(v.asked), "have yet to be paired with Core's ledger, which needs the next half minute of blocks too")
	note, err := sqlstore.UnjudgedDebits(ctx, v.q, v.layout)
	if note != "" {
		v.note("unpaired", "%s", note)
	}
	return err
}

// checkLedgers notes each account whose ledger lacks some of a range of Unix milliseconds.
func (v *survey) checkLedgers(ledgers map[common.Address]indexer.Ranges, accounts []common.Address, times indexer.Range, consequence string) {
	for _, account := range accounts {
		missing := indexer.Between(times.First, times.Last).Subtract(ledgers[account])
		if ledgers[account] == nil {
			v.note("no-ledger", "the ledger of %#x is not followed%s", account, consequence)
		} else if len(missing) > 0 {
			v.note("no-ledger", "the ledger of %#x is not whole for the Unix milliseconds %s%s", account, missing, consequence)
		}
	}
}

const (
	// ledgerMargin is how far the stored ledger and blocks must reach past a block for its transfers
	// to be judged. Pairing gives the other side 30 seconds.
	ledgerMargin = 35 * time.Second
	// questionTime is how long a deposit without a credit is given, for the indexer to ask Core about it.
	questionTime = 5 * time.Minute
)

// unpaired returns the blocks that wait to be paired, and those at the end of each paired run,
// whose debits are judged only with the blocks that follow.
func (s *snapshot) unpaired(ctx context.Context) (indexer.Ranges, error) {
	const margin = uint64(ledgerMargin / time.Second) // the chain makes a block a second
	unpaired, err := sqlstore.Unpaired(ctx, s.q)
	if err != nil {
		return nil, err
	}
	var tails []indexer.Range
	for _, run := range s.stored.Subtract(unpaired) {
		if run.Last < s.head() {
			tails = append(tails, indexer.Range{First: max(run.Last, margin) - margin + 1, Last: run.Last})
		}
	}
	latest, err := sqlstore.Newest(ctx, s.q)
	if err != nil {
		return nil, err
	}
	newest, err := s.blocksOfTimes(ctx, latest.Time-int64(margin)+1, endless)
	return unpaired.Union(indexer.NewRanges(append(tails, newest)...)), err
}

// unsettled returns the blocks whose bridge transfers are about to change, if the index has a ledger.
func (s *snapshot) unsettled(ctx context.Context) (indexer.Ranges, error) {
	ledgers, err := s.ledgers(ctx)
	if err != nil || len(ledgers) == 0 {
		return nil, err
	}
	var end uint64
	for _, times := range ledgers {
		end = max(end, times[len(times)-1].Last)
	}
	early, err := s.blocksOfTimes(ctx, time.UnixMilli(int64(end)).Add(-ledgerMargin).Unix(), endless)
	if err != nil {
		return nil, err
	}
	recent, err := s.blocksOfTimes(ctx, time.Now().Add(-questionTime).Unix(), endless)
	if err != nil {
		return nil, err
	}
	asking, err := sqlstore.Uncredited(ctx, s.q, recent.First)
	if err != nil {
		return nil, err
	}
	unpaired, err := s.unpaired(ctx)
	return unpaired.Union(asking).Union(indexer.Ranges{early}), err
}
