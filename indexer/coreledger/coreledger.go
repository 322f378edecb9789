// Package coreledger adds Core's side to an index. It stores some accounts' ledgers in the
// table core_ledger, and pairs their entries with bridge_transfers.
//
// A ledger is read for the times of the indexed blocks. A page and the times that it
// completes commit together, so a run can be killed at any moment and started again.
package coreledger

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/transport/retry"
	"github.com/hlevm/hlevm/network"
)

// MaxAccounts is the most ledgers that one run follows.
const MaxAccounts = 1000

// ErrNoLedger reports a store other than SQLite and PostgreSQL. Pairing changes rows that
// are already stored, which only a database can do.
var ErrNoLedger = errors.New("only a SQLite or PostgreSQL index can keep Core's ledger")

// Config says which ledgers to follow.
type Config struct {
	// Accounts are system addresses, for all of a token's crossings, or any other accounts.
	// USDC's system address brings the deposit wallet's ledger with it.
	Accounts []common.Address
	// Core is asked for the ledgers. Its weight limit paces the run.
	Core *hypercore.Client
	// EVM, if set, replays a payout that logged no payment, to tell whether it made one.
	EVM *evm.Client
	// Interval is the time between two readings while blocks are followed. The default is
	// 5 seconds, or 2 for each account, which takes half of the public API's budget.
	Interval time.Duration
}

// Result is what a run did. It is valid after an error too.
type Result struct {
	indexer.Result
	// Entries counts the new rows of the accounts' ledgers.
	Entries int
	// Unsettled is set if some blocks are too new for a missing record to count as a loss.
	Unsettled bool
}

// Run is indexer.Run with the ledgers. It reads them once the blocks are stored, and with
// Span.Follow it goes on reading beside the pipeline. A failure of the API ends a run that
// does not follow, with its blocks stored, and is retried in one that does.
func Run(ctx context.Context, store indexer.Store, index indexer.Config, config Config) (result Result, err error) {
	f, err := newFollower(store, config, index.Log)
	if err != nil {
		return result, err
	}
	indexing, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var beside sync.WaitGroup
	start := sync.OnceFunc(func() { beside.Go(func() { fail(f.follow(indexing)) }) })
	report := index.OnProgress
	index.OnProgress = func(p indexer.Progress) {
		if p.Following {
			start()
		}
		if report != nil {
			report(p)
		}
	}
	result.Result, err = indexer.Run(indexing, store, index)
	if errors.Is(err, context.Canceled) && ctx.Err() == nil {
		err = context.Cause(indexing)
	}
	fail(nil)
	beside.Wait()
	if err == nil || errors.Is(err, indexer.ErrMissing) || errors.As(err, new(*indexer.TraceError)) && ctx.Err() == nil { // these leave the other blocks stored
		if ledgerErr := f.round(ctx, time.Time{}); ledgerErr != nil {
			err = errors.Join(err, fmt.Errorf("reading Core's ledger (the blocks are stored, and the next run goes on with it): %w", ledgerErr))
		}
	}
	result.Entries, result.Unsettled = f.entries, f.unsettled
	return result, err
}

// follower is the state of one call of Run.
type follower struct {
	Config
	store  indexer.TokenStore
	ledger *sqlstore.Ledger
	net    network.Network
	log    *slog.Logger

	tokens *hypercore.SpotMeta
	// listed is Core's time before the tokens were last asked for.
	listed time.Time
	// asked has the time at which each open transfer was last asked about.
	asked map[place]time.Time
	// quiet has the tokens whose contracts a replay has shown to pay without logging.
	quiet map[network.TokenIndex]bool

	entries   int
	unsettled bool
	// lookedUp warns that credits come from the recipients' ledgers.
	lookedUp     sync.Once
	saidUnjudged bool
}

func newFollower(store indexer.Store, config Config, log *slog.Logger) (*follower, error) {
	database, ok := store.(interface {
		indexer.TokenStore
		Ledger() *sqlstore.Ledger
	})
	net := store.Network()
	switch {
	case !ok:
		return nil, ErrNoLedger
	case config.Core == nil || len(config.Accounts) == 0:
		return nil, errors.New("following Core's ledger takes a client of Core and at least one account")
	case config.Core.Network().Name != net.Name:
		return nil, fmt.Errorf("the index holds %s's blocks, and the ledger would be %s's", net.Name, config.Core.Network().Name)
	case len(config.Accounts) > MaxAccounts:
		return nil, fmt.Errorf("one run follows at most %d ledgers, not %d: follow the others in another run", MaxAccounts, len(config.Accounts))
	}
	accounts := withWallet(net, config.Accounts...)
	slices.SortFunc(accounts, common.Address.Cmp)
	config.Accounts = slices.Compact(accounts)
	config.Interval = cmp.Or(config.Interval, max(5*time.Second, time.Duration(len(config.Accounts))*2*time.Second))
	return &follower{
		Config: config, store: database, ledger: database.Ledger(), net: net, log: cmp.Or(log, slog.New(slog.DiscardHandler)),
		asked: map[place]time.Time{}, quiet: map[network.TokenIndex]bool{},
	}, nil
}

// withWallet returns some accounts, and with USDC's system address the deposit wallet,
// which pays the deposits that go to a perp dex.
func withWallet(net network.Network, accounts ...common.Address) []common.Address {
	if accounts = slices.Clone(accounts); slices.Contains(accounts, net.SystemAddress(network.USDC)) {
		return append(accounts, net.USDCWallet)
	}
	return accounts
}

// LeftOut returns the accounts whose ledgers a store has, and which a run that follows the
// given ones does not read on.
func LeftOut(ctx context.Context, store indexer.Store, followed []common.Address) ([]common.Address, error) {
	database, ok := store.(interface{ Ledger() *sqlstore.Ledger })
	if !ok {
		return nil, nil
	}
	stored, err := database.Ledger().Accounts(ctx)
	followed = withWallet(store.Network(), followed...)
	return slices.DeleteFunc(stored, func(a common.Address) bool { return slices.Contains(followed, a) }), err
}

// remoteError is a failure of the API or the RPC, which waiting may cure.
type remoteError struct{ error }

func (e remoteError) Unwrap() error { return e.error }

var outageBackoff = retry.Backoff{First: time.Second, Max: time.Minute}

// follow makes rounds until ctx ends or the store fails.
func (f *follower) follow(ctx context.Context) error {
	for failures := 0; ; {
		wait := f.Interval
		switch err := f.round(ctx, time.Now().Add(questionTime)); {
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.As(err, new(remoteError)):
			wait += outageBackoff.Delay(failures)
			f.log.Warn(fmt.Sprintf("reading Core's ledger: %v; trying again in %s", err, wait.Round(time.Second)))
			failures++
		case err != nil:
			return err
		case failures > 0:
			f.log.Info("reading Core's ledger again")
			failures = 0
		}
		if err := retry.Sleep(ctx, wait); err != nil {
			return err
		}
	}
}

// round reads what the ledgers lack, pairs it, and asks about what that leaves open. If
// stop is set, it asks nothing more from then on.
func (f *follower) round(ctx context.Context, stop time.Time) error {
	// The time is read first, so that every ledger is at least as new.
	now, err := f.Core.Time(ctx)
	if err != nil {
		return remoteError{err}
	}
	if f.unsettled = false; f.tokens == nil {
		if err := f.listTokens(ctx, now); err != nil {
			return err
		}
	}
	for _, account := range f.Accounts {
		if err := f.read(ctx, account, now); err != nil {
			return err
		}
	}
	if err := f.ledger.Pair(ctx); err != nil {
		return err
	}
	if !f.saidUnjudged {
		note, err := f.ledger.Unjudged(ctx)
		if err != nil {
			return err
		}
		if f.saidUnjudged = note != ""; f.saidUnjudged {
			f.log.Warn(note)
		}
	}
	return f.ask(ctx, now, stop)
}
