package bridge

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// This file finds an action's own record among those of actions like it.

// actionLag is how long after its block an action's record is looked for. Core acts straight
// after the block, or a few seconds later for an order or a vault transfer.
const actionLag = 10 * time.Second

// sighting is what a history shows of one action.
type sighting struct {
	effect   Effect
	evidence string
	record   *record // the action's own
}

// nearAction is a CoreWriter log in the blocks around the transaction.
type nearAction struct {
	loggedAt
	data []byte
	// open is set if the action leaves its amount to Core.
	open bool
}

// nearActions returns a sender's actions in the blocks around, by their marks, oldest first.
func (a *actionTracer) nearActions(own *types.Log) (map[actionMark][]nearAction, error) {
	head, err := a.evm.BlockNumber(a.ctx)
	if err != nil {
		return nil, err
	}
	const reach = network.RPCLogBlocks/2 - 1
	block := a.header.Number
	logs, err := a.logsAround(a.ctx, ethereum.FilterQuery{
		FromBlock: new(big.Int).SetUint64(max(block, reach+1) - reach), ToBlock: new(big.Int).SetUint64(max(block, min(head, block+reach))),
		Addresses: []common.Address{own.Address}, Topics: [][]common.Hash{{own.Topics[0]}, {own.Topics[1]}},
	})
	if err != nil {
		return nil, err
	}
	places := make([]loggedAt, len(logs))
	for i, log := range logs {
		places[i] = loggedAt{txHash: log.TxHash, block: log.BlockNumber, logIndex: log.Index}
	}
	if places, err = a.dated(a.ctx, places, a.header); err != nil {
		return nil, err
	}
	near := map[actionMark][]nearAction{}
	for i := range logs {
		sender, action, _ := precompiles.DecodeLog(&logs[i])
		if m, recorded := a.markOf(sender, action); recorded {
			n := nearAction{places[i], logs[i].Data, m == m.anyAmount()}
			near[m] = append(near[m], n)
			if !n.open && m.mayBeOpen() {
				near[m.anyAmount()] = append(near[m.anyAmount()], n)
			}
		}
	}
	return near, nil
}

// rivals returns an action and those whose records could be taken for its own, and its
// place among them. Each is within the lag of the next.
func (a *actionTracer) rivals(equal []nearAction, own *types.Log) ([]nearAction, int, error) {
	at := slices.IndexFunc(equal, func(n nearAction) bool { return n.txHash == a.txHash && n.logIndex == own.Index })
	if at < 0 {
		return nil, 0, fmt.Errorf("the RPC has the receipt of %s, but its search of the logs lacks the CoreWriter action", a.txHash)
	}
	first, last := at, at
	for first > 0 && equal[first].time.Sub(equal[first-1].time) <= actionLag+skew {
		first--
	}
	for last+1 < len(equal) && equal[last+1].time.Sub(equal[last].time) <= actionLag+skew {
		last++
	}
	return equal[first : last+1], at - first, nil
}

// find looks for an action's record. Records are given out in order, and only if there
// is one for each equal action. Identical actions of one transaction are the exception,
// since it makes no difference which of them Core carried out.
func (a *actionTracer) find(sender common.Address, m actionMark, log *types.Log) (sighting, error) {
	near, err := a.near.get(sender, func() (map[actionMark][]nearAction, error) { return a.nearActions(log) })
	if err != nil {
		return sighting{}, err
	}
	kept, err := a.records.get(m.accountHistory, func() (records, error) { return a.readRecords(m.accountHistory) })
	if err != nil {
		return sighting{}, err
	}
	if m.mayBeOpen() && slices.ContainsFunc(near[m.anyAmount()], func(n nearAction) bool { return n.open }) {
		m = m.anyAmount() // the record of that action could have this one's amount
	}
	equal, own, err := a.rivals(near[m], log)
	if err != nil {
		return sighting{}, err
	}
	from, until := equal[0].time.Add(-skew), equal[len(equal)-1].time.Add(actionLag)
	inTime := filter(kept.all, func(r record) bool { return !r.time.Before(from) && !r.time.After(until) })
	found := filter(inTime, func(r record) bool { return slices.Contains(r.marks, m) })
	pairs := rules.Pair(times(equal, func(n nearAction) time.Time { return n.time }), times(found, func(r record) time.Time { return r.time }))
	oneForEach := len(found) == len(equal) && !slices.Contains(pairs, -1)
	identical := !slices.ContainsFunc(equal, func(n nearAction) bool { return n.txHash != a.txHash || !bytes.Equal(n.data, log.Data) })

	switch {
	case oneForEach, identical && len(found) < len(equal) && pairs[own] >= 0:
		r := &found[pairs[own]]
		effect := EffectSeen
		if r.rejected {
			effect = EffectNone
		}
		return sighting{effect, fmt.Sprintf("Core's %s shows that %s", m.list, r.says), r}, nil
	case !kept.since.Before(from):
		return sighting{effect: EffectNotObservable, evidence: fmt.Sprintf("Core gives only the latest part of the %s, which begins at %s", m.list, kept.since.UTC().Format(time.RFC3339))}, nil
	case len(found) > len(equal), len(found) > 0 && !identical:
		return sighting{effect: EffectUnclear, evidence: fmt.Sprintf("within seconds, the count of CoreWriter actions like this one is %d, and that of matching entries in Core's %s is %d, so whether one is its own cannot be told", len(equal), m.list, len(found))}, nil
	case slices.ContainsFunc(inTime, func(r record) bool { return r.marks == nil }):
		return sighting{effect: EffectUnclear, evidence: fmt.Sprintf("Core's %s has an entry of that time that hlevm cannot read, and which may be this action's", m.list)}, nil
	}
	return a.missing(fmt.Sprintf("Core's %s has no entry for this CoreWriter action", m.list)), nil
}

// missing tells what the lack of an effect means by now. It never proves that Core dropped
// the action: a node may lag, and Core purges an emptied account with its histories.
func (a *actionTracer) missing(lack string) sighting {
	if due := a.sender.SettledAt(a.header.Time.Add(actionLag)); a.now.Before(due) {
		return sighting{effect: EffectNotYet, evidence: fmt.Sprintf("%s so far: trace it again in %s", lack, due.Sub(a.now).Truncate(time.Second)+time.Second)}
	}
	return sighting{effect: EffectNotSeen, evidence: lack + ". Core acts within seconds, and silently drops what it cannot carry out, which moves nothing"}
}

// memo keeps each answer, and each failure, so that no request is made twice.
type memo[K comparable, V any] map[K]func() (V, error)

func (m *memo[K, V]) get(key K, read func() (V, error)) (V, error) {
	if *m == nil {
		*m = memo[K, V]{}
	}
	if (*m)[key] == nil {
		value, err := read()
		(*m)[key] = func() (V, error) { return value, err }
	}
	return (*m)[key]()
}
