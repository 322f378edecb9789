package sqldb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/term"
)

// ErrNotEmpty reports a clone into a database that has other blocks than the index.
var ErrNotEmpty = sqlstore.ErrNotEmpty

// CloneOptions adjust CloneInto.
type CloneOptions struct {
	// Log takes notices. Nil discards them.
	Log *slog.Logger
	// OnVerify counts blocks, and then OnCopy counts rows. Either may be nil.
	OnVerify, OnCopy func(done, total uint64)
}

// CloneInto copies the index as it is at one moment, with all its tables, its filter and
// its ABIs, into a SQLite or PostgreSQL store that has no blocks. It first runs Verify on
// that moment's rows, and then stores all of them or none. A store that has the index's
// layout and knows as much of all its blocks takes only its list of Core's tokens. Any other
// with blocks is ErrNotEmpty.
func (r *Reader) CloneInto(ctx context.Context, store indexer.Store, options CloneOptions) (result indexer.Result, err error) {
	opened, ok := store.(interface{ Cloning() sqlstore.Cloning })
	if !ok {
		return result, errors.New("only a SQLite or PostgreSQL database can be a clone")
	}
	if _, err := r.Source(store.Network()); err != nil {
		return result, err
	}
	options.Log = cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	if options.OnCopy == nil {
		options.OnCopy = func(_, _ uint64) {}
	}
	err = r.db.Pin(ctx, func(pinned *sqlstore.Database, q sqlstore.Querier) (err error) {
		result.Added, err = New(pinned).clone(ctx, q, opened.Cloning(), options)
		return err
	})
	if err == nil {
		err = store.Finish(ctx)
	}
	if err == nil {
		result.Coverage, err = store.Coverage(ctx, block.NoSystemTxs)
	}
	return result, err
}

// clone returns the blocks that it has stored. The reader is pinned to q.
func (r *Reader) clone(ctx context.Context, q sqlstore.Querier, to sqlstore.Cloning, options CloneOptions) (indexer.Ranges, error) {
	if empty, err := to.IsEmpty(ctx); err != nil {
		return nil, err
	} else if !empty {
		if done, err := to.Contains(ctx, q); err != nil || !done {
			return nil, cmp.Or(err, ErrNotEmpty)
		}
		tokens, err := sqlstore.Tokens(ctx, q)
		if err != nil {
			return nil, err
		}
		return nil, to.SetTokens(ctx, tokens)
	}
	name := r.db.Dialect.String()
	if outdated, err := r.db.Outdated(ctx, q); err != nil {
		return nil, err
	} else if outdated.Unmigrated > 0 || r.db.Version < sqlstore.Version {
		return nil, fmt.Errorf("an older hlevm wrote %s: migrate it, or a backup of it, with hlevm refresh first", name)
	}
	report, err := r.Verify(ctx, options.OnVerify)
	if err != nil {
		return nil, err
	}
	if report.Failed > 0 {
		first := report.Failures[0]
		return nil, fmt.Errorf("%s fails verification, so nothing was copied: block %d: %s (%s in all; hlevm verify lists them)", name, first.Block, first.Cause, term.Count(report.Failed))
	}
	if report.WrongTokens > 0 {
		first := report.TokenFailures[0]
		return nil, fmt.Errorf("%s fails verification, so nothing was copied: token %#x: %s (%s in all; hlevm verify lists them)", name, first.Token, first.Cause, term.Count(report.WrongTokens))
	}
	if err := to.Clone(ctx, r.db, q, options.OnCopy); err != nil {
		return nil, err
	}
	if report.Jumped > 0 {
		options.Log.Warn(fmt.Sprintf("%s has %s jumps in system nonces, so transfers from Core may be missing; hlevm verify lists them", name, term.Count(report.Jumped)))
	}
	if report.HeadersOnly {
		options.Log.Warn(name + " is filtered, so only its headers, their chain and its row counts could be verified; the other rows rest on the word of whoever indexed it")
	}
	return sqlstore.Coverage(ctx, q, block.NoSystemTxs)
}

// Extras names what the index has beyond what its blocks would give another: a filter,
// ABIs and so on. Only CloneInto copies those.
func (r *Reader) Extras(ctx context.Context) (extras []string, err error) {
	err = r.db.Read(ctx, func(q sqlstore.Querier) error {
		extras, err = r.db.Extras(ctx, q)
		return err
	})
	return extras, err
}

// Fits reports whether a clone would have all that some options ask for.
func (r *Reader) Fits(ctx context.Context, options indexer.StoreOptions) (fits bool, err error) {
	err = r.db.Read(ctx, func(q sqlstore.Querier) error {
		fits, err = r.db.Fits(ctx, q, options)
		return err
	})
	return fits, err
}
