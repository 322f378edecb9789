package rows

import (
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/network"
)

// queryAddresses is how many addresses one query of a scan names. Nodes take up to 1,000.
const queryAddresses = 500

// checkProjectScan refuses a project that has rows which no log leads to.
func (d *Deriver) checkProjectScan(flag string) error {
	switch {
	case d.narrow && d.Scope.HasAccounts():
		return fmt.Errorf("%s cannot find an account's transactions, since many have no log: leave out --scan", flag)
	case len(d.calls) > 0:
		return fmt.Errorf("%s cannot find every row of %s, since a call may have no log: leave out --scan, or the calls", flag, d.calls[0].table.Name)
	}
	return nil
}

// AddressQueries returns queries that match the logs of some contracts, and their
// CoreWriter actions if those are kept.
func (d *Deriver) AddressQueries(addresses []common.Address) (queries []indexer.LogQuery) {
	for some := range slices.Chunk(addresses, queryAddresses) {
		if queries = append(queries, indexer.LogQuery{Addresses: some}); !d.Layout.Keeps(CoreWriterActions) {
			continue
		}
		senders := make([]common.Hash, len(some))
		for i := range some {
			senders[i] = common.BytesToHash(some[i][:])
		}
		queries = append(queries, indexer.LogQuery{
			Addresses: []common.Address{network.CoreWriterAddress},
			Topics:    [][]common.Hash{{abi.CoreWriter().Events["RawAction"].ID}, senders},
		})
	}
	return queries
}

// TopicQuery returns a query for the children of factories that names none of them: it
// matches their events, whichever contract logs those. It returns false if the layout
// keeps other rows of the children too.
func (d *Deriver) TopicQuery() (indexer.LogQuery, bool) {
	if d.narrow && (slices.ContainsFunc(choosable, d.Layout.Keeps) || len(d.Layout.Events) > 0) {
		return indexer.LogQuery{}, false
	}
	topics, ok := d.eventTopics(func(contract int) bool { return contract >= 0 && d.Scope.Contracts[contract].Factory != nil })
	return indexer.LogQuery{Topics: [][]common.Hash{topics}}, ok
}
