package watch

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// replay feeds a tracker equal debits and payouts at the given times. coreFirst chooses
// the side to read from next. It returns the events, and the most halves that ever waited.
func replay(t *testing.T, debits, payouts []time.Time, coreFirst func() bool) (events []Event, most int) {
	var account common.Address
	file := &cursorFile{cursor: cursor{Accounts: []*place{{}}}}
	tracker := newTracker(file, []common.Address{account}, func(_ context.Context, e Event) error {
		events = append(events, e)
		return nil
	})
	side := func(id string, at time.Time, core *CoreRecord, evm *EVMRecord) record {
		e := Event{ID: id, Time: at, Direction: ToEVM, Crossing: &Crossing{Status: Included}, Core: core, EVM: evm}
		return record{half: &half{Event: e, Payout: &payout{}}}
	}
	const end = 1 << 32
	d, p := 0, 0
	core := func() bool {
		switch {
		case d > len(debits):
			return false
		case d == len(debits):
			require.NoError(t, tracker.pageRead(t.Context(), account, hypercore.LedgerCursor{}, time.Unix(end, 0)))
		case tracker.needs()[account].held:
			return false
		case !must(tracker.entry(t.Context(), account, hypercore.LedgerUpdate{Time: debits[d]}, side(fmt.Sprint("d", d), debits[d], &CoreRecord{}, nil))):
			return false
		}
		if d++; d%7 == 0 { // a page ends
			require.NoError(t, tracker.pageRead(t.Context(), account, hypercore.LedgerCursor{}, time.Time{}))
		}
		return true
	}
	evm := func() bool {
		at, records := blockPlace{Number: uint64(p + 1), Time: end}, []record(nil)
		if p < len(payouts) {
			at.Time, records = payouts[p].Unix(), []record{side(fmt.Sprint("p", p), payouts[p], nil, &EVMRecord{})}
		}
		if p > len(payouts) || !must(tracker.block(t.Context(), at, common.Hash{}, false, records)) {
			return false
		}
		p++
		return true
	}
	for d <= len(debits) || p <= len(payouts) {
		first, second := evm, core
		if coreFirst() {
			first, second = core, evm
		}
		require.True(t, first() || second() || first(), "the two sides wait for each other")
		most = max(most, len(file.Waiting))
	}
	return events, most
}

func TestPairingAgreesWithTheRulesInAnyOrderOfReading(t *testing.T) {
	for seed := range testenv.Size[uint64](30, 200) {
		random := rand.New(rand.NewPCG(seed, 0))
		times := func() (all []time.Time) {
			for at := time.Unix(1e9, 0); len(all) < 20; all = append(all, at) {
				at = at.Add(time.Duration(random.IntN(40)) * time.Second)
			}
			return all
		}
		debits, payouts, bias := times(), times(), random.Float64()
		events, _ := replay(t, debits, payouts, func() bool { return random.Float64() < bias })
		departures := map[string]string{}
		for _, e := range events {
			require.NotContains(t, departures, e.ID)
			departures[e.ID] = e.Crossing.Departure
		}
		for i := range payouts {
			require.Contains(t, departures, fmt.Sprint("p", i))
		}
		for i, at := range rules.Pair(debits, payouts) {
			debit := fmt.Sprint("d", i)
			if at < 0 {
				require.Contains(t, departures, debit, "seed %d", seed)
				continue
			}
			require.Equal(t, debit, departures[fmt.Sprint("p", at)], "seed %d", seed)
			require.NotContains(t, departures, debit, "seed %d", seed)
		}
	}
}

func TestASideThatIsFarAheadPauses(t *testing.T) {
	times := make([]time.Time, testenv.Size(maxWaiting+10, 5*maxWaiting/2))
	for i := range times {
		times[i] = time.Unix(int64(1e9+10*i), 0)
	}
	for _, coreFirst := range []bool{true, false} {
		events, most := replay(t, times, times, func() bool { return coreFirst })
		require.Len(t, events, len(times))
		require.Equal(t, maxWaiting, most)
	}
	events, most := replay(t, times, nil, func() bool { return false })
	require.Len(t, events, len(times))
	require.LessOrEqual(t, most, maxWaiting+maxRemembered)
}
