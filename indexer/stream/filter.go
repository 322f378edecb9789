package stream

import (
	"context"
	"fmt"
	"iter"
	"log/slog"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"golang.org/x/time/rate"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/events"
	"github.com/hlevm/hlevm/indexer/internal/scope"
)

// Event is a log of one of the project's contracts that has one of its chosen events' topics.
type Event struct {
	// Contract is the contract's name as its tables have it, in snake case. Name and Signature
	// are the event's, such as Sync and Sync(uint112,uint112).
	Contract, Name, Signature string
	// Block and Time are those of its block, the second in Unix seconds.
	Block, Time uint64
	// TxHash is the official RPC's hash of its transaction.
	TxHash common.Hash
	At     decode.Place
	block.Log

	table string
}

// Child is a contract that a factory has announced.
type Child struct {
	// Contract is its name in the project, in snake case.
	Contract string         `json:"contract"`
	Address  common.Address `json:"address"`
	// Block is the first block that announces it, and Factory the contract that did so.
	Block   uint64         `json:"block"`
	Factory common.Address `json:"factory"`
}

// ChildLookup returns the stored children that have any of some addresses.
type ChildLookup func(ctx context.Context, addresses []common.Address) ([]Child, error)

// chosenEvent is an event that a contract of the project has chosen.
type chosenEvent struct {
	*events.Event
	table string
}

// compile returns a project's scope, and the chosen events of each of its contracts.
func compile(project *indexer.Project) (*scope.Scope, [][]chosenEvent, error) {
	spec, err := scope.Compile(project)
	if err != nil {
		return nil, nil, err
	}
	chosen := make([][]chosenEvent, len(spec.Contracts))
	for i, c := range spec.Contracts {
		for _, t := range c.Tables {
			if t.IsCall() {
				continue
			}
			event, err := events.New(t.Definition, nil)
			if err != nil {
				return nil, nil, err
			}
			chosen[i] = append(chosen[i], chosenEvent{event, t.Name})
		}
	}
	s, err := scope.New(spec)
	return s, chosen, err
}

// filter follows a project through the blocks, in order.
type filter struct {
	scope  *scope.Scope
	chosen [][]chosenEvent
	// tables has the signature of each chosen event, by the name of its table.
	tables  map[string]string
	keepAll bool
	log     *slog.Logger
	misfits rate.Sometimes

	// Without a lookup, known has all children. With one, it has only those of catchUp.
	lookup ChildLookup
	known  scope.Children
	// earlier are the children from before the first block, which hands them over.
	earlier []scope.Child
	// resumes is true if the lookup has the children of all earlier blocks.
	resumes bool
}

// newFilter returns nil for a stream without a project.
func newFilter(config Config) (*filter, error) {
	if config.Project == nil {
		return nil, nil
	}
	s, chosen, err := compile(config.Project)
	tables := map[string]string{}
	for _, e := range slices.Concat(chosen...) {
		tables[e.table] = e.Signature
	}
	return &filter{
		scope: s, chosen: chosen, tables: tables, keepAll: config.Project.KeepAll, log: config.warnings(), misfits: rate.Sometimes{First: 5, Interval: time.Minute},
		lookup: config.Children, known: scope.Children{}, resumes: config.Children != nil && config.After.Number != 0,
	}, err
}

// unseen returns the blocks before a stream's first that may announce children it does not know.
func (f *filter) unseen(first uint64) (blocks indexer.Ranges) {
	if f == nil || f.resumes {
		return nil
	}
	for i := range f.scope.Contracts {
		if c := &f.scope.Contracts[i]; c.Factory != nil {
			blocks = blocks.Union(indexer.Between(f.scope.First(c), first-1))
		}
	}
	return blocks
}

// catchUp learns the children of a block that is not handled.
func (f *filter) catchUp(number uint64, logs iter.Seq[*block.Log]) {
	if added := f.scope.Announce(f.known, number, logs); f.lookup != nil {
		f.earlier = append(f.earlier, added...)
	}
	f.warnOfUnreadable(f.scope.At(f.known, number), number, logs)
}

// warnOfUnreadable warns of the factories' logs that should announce children and cannot.
func (f *filter) warnOfUnreadable(match scope.Match, number uint64, logs iter.Seq[*block.Log]) {
	for log := range logs {
		if err := match.Unreadable(log); err != nil {
			f.misfits.Do(func() { f.log.Warn(fmt.Sprintf("block %d: %v", number, err)) })
		}
	}
}

// placedLog is a log and its place in its block.
type placedLog struct {
	at  decode.Place
	log *block.Log
}

func logsIn(list []placedLog) iter.Seq[*block.Log] {
	return func(yield func(*block.Log) bool) {
		for i := 0; i < len(list) && yield(list[i].log); i++ {
		}
	}
}

// stored adds the children that the lookup has among some addresses.
func (f *filter) stored(ctx context.Context, known scope.Children, addresses []common.Address) error {
	if len(addresses) == 0 {
		return nil
	}
	children, err := f.lookup(ctx, slices.Compact(slices.SortedFunc(slices.Values(addresses), common.Address.Cmp)))
	if err != nil {
		return fmt.Errorf("looking up the factories' children: %w", err)
	}
	for _, c := range children {
		if i := f.scope.Position(c.Contract); i >= 0 {
			known.Add(scope.Child{Contract: i, Address: c.Address, Block: c.Block, Factory: c.Factory})
		}
	}
	return nil
}

// announce sets a block's Children, and returns the project as it is in that block.
func (f *filter) announce(ctx context.Context, b *Block, logs []placedLog) (scope.Match, error) {
	known, looksUp := f.known, f.lookup != nil && f.scope.HasFactories()
	if looksUp {
		f.known = scope.Children{} // the handler is about to store them
		var addresses []common.Address
		for _, l := range logs {
			addresses = append(addresses, l.log.Address)
		}
		for i := range b.SystemTxs {
			addresses = append(addresses, b.SystemTxs[i].To)
		}
		for _, a := range b.Actions {
			addresses = append(addresses, a.Sender)
		}
		if err := f.stored(ctx, known, addresses); err != nil {
			return scope.Match{}, err
		}
	}
	added := f.scope.Announce(known, b.Number(), logsIn(logs))
	if looksUp { // a factory may announce a child a second time
		before, addresses := scope.Children{}, make([]common.Address, len(added))
		for i, c := range added {
			addresses[i] = c.Address
		}
		if err := f.stored(ctx, before, addresses); err != nil {
			return scope.Match{}, err
		}
		added = slices.DeleteFunc(added, func(c scope.Child) bool { return !before.Add(c) })
	}
	for _, c := range slices.Concat(f.earlier, added) {
		b.Children = append(b.Children, Child{f.scope.Contracts[c.Contract].Name, c.Address, c.Block, c.Factory})
	}
	f.earlier = nil
	return f.scope.At(known, b.Number()), nil
}

// apply fills in a block's events and children, and drops the decoded rows that do not concern
// the project. It reports whether anything is left to hand over.
func (f *filter) apply(ctx context.Context, b *Block, logs []placedLog, txHash func(decode.Place) common.Hash) (bool, error) {
	match, err := f.announce(ctx, b, logs)
	if err != nil {
		return false, err
	}
	b.tables = f.tables
	f.warnOfUnreadable(match, b.Number(), logsIn(logs))
	for _, l := range logs {
		if !match.IsContract(l.log.Address) {
			continue
		}
		for contract, chosen := range f.chosen {
			if !match.Is(contract, l.log.Address) {
				continue
			}
			for _, event := range chosen {
				if !event.Anonymous && (len(l.log.Topics) == 0 || l.log.Topics[0] != event.Topic) {
					continue
				}
				e := Event{f.scope.Contracts[contract].Name, event.Name, event.Signature, b.Number(), b.Header.Time, txHash(l.at), l.at, *l.log, event.table}
				if _, err := event.Decode(l.log.Topics, l.log.Data); err == nil {
					b.Events = append(b.Events, e)
				} else if !event.Anonymous { // an anonymous event is recognised by its shape alone
					b.Undecoded = append(b.Undecoded, e)
					f.misfits.Do(func() {
						f.log.Warn(fmt.Sprintf("block %d: a log of %#x has the topic of %s, but %v; it is in Undecoded", e.Block, e.Address, e.Name, err))
					})
				}
			}
		}
	}
	if f.keepAll {
		return true, nil
	}
	narrow(b, match)
	return len(b.Events)+len(b.Undecoded)+len(b.Children)+len(b.TokenTransfers)+len(b.BridgeTransfers)+len(b.Actions) > 0 || concerns(b, logs, match), nil
}

func narrow(b *Block, match scope.Match) {
	isAccount := func(a *common.Address) bool { return a != nil && match.IsAccount(*a) }
	b.TokenTransfers = slices.DeleteFunc(b.TokenTransfers, func(t decode.TokenTransfer) bool {
		return !match.IsContract(t.Token) && !isAccount(t.From) && !match.IsAccount(t.To)
	})
	b.BridgeTransfers = slices.DeleteFunc(b.BridgeTransfers, func(t BridgeTransfer) bool {
		return (t.Contract == nil || !match.IsContract(*t.Contract)) && !isAccount(t.Account) && !isAccount(t.Payer)
	})
	b.Actions = slices.DeleteFunc(b.Actions, func(a decode.Action) bool { return !match.IsContract(a.Sender) && !match.IsAccount(a.Sender) })
}

// concerns reports whether one of the accounts has a transaction in a block, or is named by a log.
func concerns(b *Block, logs []placedLog, match scope.Match) bool {
	return slices.ContainsFunc(logs, func(l placedLog) bool { return match.NamesAccount(l.log) }) ||
		slices.ContainsFunc(b.Txs, func(tx block.Tx) bool { return match.IsAccount(tx.From) || tx.To() != nil && match.IsAccount(*tx.To()) })
}
