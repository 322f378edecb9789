package rows

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/events"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/network"
)

// BlockLinks has a row for each run of blocks that a scan by bloom passed over: the hash before
// it, its last hash, and times that none of its blocks lies outside of.
var BlockLinks = &Table{
	Name: "block_links",
	Columns: []Column{
		required("first_block", Int), required("last_block", Int), required("parent_hash", Blob), required("last_hash", Blob),
		required("first_time", Int), required("last_time", Int), required("checksum", Int),
	},
	Key:   []string{"first_block"},
	Since: 3,
}

// CheckSieve returns an error if the layout keeps a row that neither a log nor a system
// transaction leads to.
func (d *Deriver) CheckSieve() error {
	if err := d.checkProjectScan("--scan bloom"); err != nil {
		return err
	}
	l := d.Layout
	if l.HasTraces() {
		return errors.New("--scan bloom cannot find the blocks that have traces to keep, since an internal transfer has no log: leave out --scan")
	}
	unseen := map[*Table]string{Transactions: "a call need not log", PrecompileReads: "a read of Core does not log"}
	if !d.narrow {
		unseen[Logs] = "nearly every block has a log, unless --address chooses some"
	}
	if !d.narrow || slices.Contains(d.listed(), network.HYPESystemAddress) {
		unseen[BridgeTransfers] = "HYPE that is sent to the wrong system address does not log"
	}
	var reasons, fit []string
	for _, t := range choosable {
		if why := unseen[t]; l.Keeps(t) && why != "" {
			reasons = append(reasons, fmt.Sprintf("%s (%s)", t.Name, why))
		} else if l.Keeps(t) {
			fit = append(fit, t.Name)
		}
	}
	if len(reasons) == 0 {
		return nil
	}
	if l.KeepsBalances() {
		fit = append(fit, TokenBalances.Name)
	}
	if len(fit) == 0 {
		fit = []string{TokenTransfers.Name}
	}
	return fmt.Errorf("--scan bloom finds blocks by their logs, so it cannot keep %s: leave out --scan, or give a new database fewer tables, such as --tables %s",
		strings.Join(reasons, " or "), strings.Join(fit, ","))
}

// PrefersSieve reports whether the layout is that of a project which keeps only what logs
// give. Pairing bridge transfers with Core's ledger needs the time of every block.
func (d *Deriver) PrefersSieve() bool {
	return d.Layout.OnlyProject && !d.Layout.Keeps(BridgeTransfers) && d.CheckSieve() == nil
}

// listed returns the addresses that the filter and the project name.
func (d *Deriver) listed() []common.Address {
	addresses := slices.Clone(d.Layout.Filter.Addresses)
	for i := 0; d.Scope != nil && i < len(d.Scope.Contracts); i++ {
		addresses = append(addresses, d.Scope.Contracts[i].Addresses...)
	}
	return addresses
}

// Sieve returns a sieve for a layout that has passed CheckSieve. A project's children have a
// clause of their own, which has no address yet.
func (d *Deriver) Sieve() (s *sieve.Sieve, children *sieve.Clause) {
	s = new(sieve.Sieve)
	if !d.narrow {
		for _, query := range d.tableQueries() {
			var clause sieve.Clause
			if len(query.Topics) > 0 {
				clause.Topics = topicSet(query.Topics[0])
			}
			if len(query.Addresses) > 0 {
				clause.Addresses = new(sieve.Set)
			}
			for _, address := range query.Addresses {
				clause.Addresses.Add(address[:])
			}
			s.Add(&clause)
		}
	}
	listed := &sieve.Clause{Addresses: new(sieve.Set), Topics: d.keptTopics(false)}
	for _, address := range d.listed() {
		d.Watch(listed.Addresses, address)
	}
	children = &sieve.Clause{Addresses: new(sieve.Set), Topics: d.keptTopics(true)}
	s.Add(listed)
	s.Add(children)
	return s, children
}

// Watch adds to a set whatever a bloom has of a contract when that has a row.
func (d *Deriver) Watch(set *sieve.Set, contract common.Address) {
	set.Add(contract[:])
	if d.Layout.Keeps(CoreWriterActions) { // CoreWriter's log has the sender as a topic
		set.Add(common.BytesToHash(contract[:]).Bytes())
	}
	if d.Layout.Keeps(BridgeTransfers) && contract == d.net.USDCToken {
		set.Add(d.net.USDCWallet[:])
	}
}

// keptTopics returns the first topics of the logs that give a row or announce a child, for the
// factories' children or else for the listed addresses. It is nil if any log may.
func (d *Deriver) keptTopics(ofChildren bool) *sieve.Set {
	if d.Layout.Keeps(Logs) || d.Layout.Keeps(BridgeTransfers) {
		return nil
	}
	topics, ok := d.eventTopics(func(contract int) bool {
		return contract < 0 || ofChildren == (d.Scope.Contracts[contract].Factory != nil)
	})
	if !ok {
		return nil
	}
	if d.Layout.Keeps(TokenTransfers) {
		topics = slices.Concat(topics, decode.TransferTopics())
	}
	if d.Layout.Keeps(TokenWraps) {
		topics = slices.Concat(topics, decode.WrapTopics())
	}
	if d.Layout.Keeps(CoreWriterActions) {
		topics = append(topics, abi.CoreWriter().Events["RawAction"].ID)
	}
	return topicSet(topics)
}

// eventTopics returns the topics of the chosen contracts' events, where -1 stands for those of
// --abi, and the topics that announce children. It returns false if an event is anonymous.
func (d *Deriver) eventTopics(chosen func(contract int) bool) (topics []common.Hash, ok bool) {
	for _, e := range d.events {
		if !chosen(e.contract) {
			continue
		}
		if topics = append(topics, e.event.Topic); e.event.Anonymous {
			return nil, false
		}
	}
	for i := 0; d.Scope != nil && i < len(d.Scope.Contracts); i++ {
		if f := d.Scope.Contracts[i].Factory; f != nil {
			announcement, _ := events.New(f.Event, nil) // scope.New has read it
			topics = append(topics, announcement.Topic)
		}
	}
	return topics, true
}

func topicSet(topics []common.Hash) *sieve.Set {
	set := new(sieve.Set)
	for _, topic := range topics {
		set.Add(topic[:])
	}
	return set
}

// IsEmpty reports whether the block has no row but its own in Blocks.
func (r *Record) IsEmpty() bool {
	return !slices.ContainsFunc(r.Tables[1:], func(rows Rows) bool { return rows.Count > 0 })
}
