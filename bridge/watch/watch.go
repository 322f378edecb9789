// Package watch reports what accounts receive and send, on Core and on the EVM, as one
// stream of events.
//
// Core's entries come from its ledger, which is read whenever the WebSocket tells of a
// change. The EVM's come from verified blocks. A transfer between the two is one event
// with both sides. Each event has a stable id and is handed over at least once: with a
// cursor, nothing is missed however the program ends, and however long it stays away.
//
// HYPE that a contract pays leaves neither a log nor a transaction of its own. Only
// traces show it, and this package reads none.
//
// Start with [Run] and [Event]. [Webhook] is a ready handler.
//
// In the source, blocks.go reads the EVM and ledgers.go reads Core. Both hand records to
// tracker.go, which delivers the events and moves the cursor. crossing.go joins the two
// sides of a transfer.
package watch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"golang.org/x/sync/errgroup"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/network"
)

// MaxAccounts is the most accounts that one watcher takes.
const MaxAccounts = 1000

// Config says what to watch. Only Network and Accounts are needed.
type Config struct {
	Network network.Network
	// Accounts are watched on both sides. Core pushes the changes of the first 10, and
	// the rest are polled.
	Accounts []common.Address
	// Cursor is the file that keeps each account's place. One watcher at a time can
	// use it. Without one, a new run knows nothing of an earlier one.
	Cursor string
	// Since is where the accounts start that the cursor does not have yet. The default is
	// where the cursor stopped, or now if it is new. It counts in whole seconds.
	Since time.Time
	// Sources give the blocks. The default is the network's RPC.
	Sources []indexer.Source
	// Core replaces a new client, so that a program can keep to one budget for the API.
	Core *hypercore.Client
	// PollWeight is how much of the API's budget polling may spend in a minute. The
	// default is 600, half of what the public API allows.
	PollWeight int
	// Log takes notices and warnings. Nil discards them.
	Log *slog.Logger
	// OnReady, if set, is called before the first event, once every account's start is
	// fixed and saved. Whatever happens from then on is reported.
	OnReady func()
}

// Handler takes one event at a time. Once it returns nil, the event counts as delivered.
// While it waits, the watcher reads no further. An error ends Run, and the next run with
// the same cursor hands that event over again.
type Handler func(context.Context, Event) error

// Run hands events to handle until ctx ends, and then returns ctx's error. It fails at
// once if an endpoint does not answer at the start, and outlasts any later outage.
//
// The last events before the program was stopped may come again, so drop the ids that
// you have seen.
func Run(ctx context.Context, config Config, handle Handler) error {
	return run(ctx, config, handle, time.Second)
}

// watcher is what the readers of the two sides share.
type watcher struct {
	Config
	evm     *evm.Client
	tokens  *tokenList
	tracker *tracker
	// noBlocks is set if the chain had only its genesis block at the start, as a new devnet does.
	noBlocks bool
	// revertible is set on a devnet that has snapshots.
	revertible bool
}

// run is Run with a clock that ticks at the given period, which tests shorten.
func run(ctx context.Context, config Config, handle Handler, tick time.Duration) error {
	w, err := newWatcher(config)
	if err != nil {
		return err
	}
	file, err := openCursor(ctx, config.Cursor, config.Network, w.Log)
	if err != nil {
		return err
	}
	defer file.close()
	if err := w.start(ctx, file); err != nil {
		return err
	}
	w.tracker = newTracker(file, w.Accounts, handle)
	if w.OnReady != nil {
		w.OnReady()
	}

	ledgers := newLedgers(w)
	group, running := errgroup.WithContext(ctx)
	group.Go(func() error { return w.followBlocks(running) })
	group.Go(func() error { return ledgers.follow(running) })
	group.Go(func() error { return ledgers.listen(running) })
	group.Go(func() error { return w.tracker.keepTime(running, tick) })
	if reverts := file.Reverts; w.revertible {
		group.Go(func() error { return w.awaitRevert(running, reverts, tick) })
	}
	err = group.Wait()
	return cmp.Or(w.tracker.flush(), ctx.Err(), err)
}

func newWatcher(c Config) (*watcher, error) {
	switch {
	case c.Network.ChainID == 0:
		return nil, errors.New("the watcher's Network is not set")
	case len(c.Accounts) == 0:
		return nil, errors.New("no account to watch")
	case len(c.Accounts) > MaxAccounts:
		return nil, fmt.Errorf("a watcher takes at most %d accounts, not %d: run several, each with its own cursor", MaxAccounts, len(c.Accounts))
	case c.PollWeight < 0 || c.PollWeight > 0 && c.PollWeight < ledgerWeight:
		return nil, fmt.Errorf("a weight of %d a minute is too little for polling, since one look at a ledger takes %d", c.PollWeight, ledgerWeight)
	}
	seen := map[common.Address]bool{}
	c.Accounts = slices.DeleteFunc(slices.Clone(c.Accounts), func(a common.Address) bool {
		repeated := seen[a]
		seen[a] = true
		return repeated
	})
	if len(c.Sources) == 0 {
		source, err := rpc.Open(c.Network, rpc.Options{})
		if err != nil {
			return nil, err
		}
		c.Sources = []indexer.Source{source}
	}
	c.Core = cmp.Or(c.Core, hypercore.NewClient(c.Network))
	c.PollWeight = cmp.Or(c.PollWeight, network.APIWeightPerMinute/2)
	c.Log = cmp.Or(c.Log, slog.New(slog.DiscardHandler))
	return &watcher{Config: c, evm: evm.NewClient(c.Network), tokens: &tokenList{core: c.Core}}, nil
}
