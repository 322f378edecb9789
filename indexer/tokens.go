package indexer

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/internal/relist"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

const (
	// tokensInterval is how often a long run asks for the token list again, to learn of
	// newly linked tokens.
	tokensInterval = 5 * time.Minute
	// tokensGrace is how long a finished backfill waits for a token list that has been
	// asked for. It waits twice as long if some row needs the list.
	tokensGrace = time.Second
)

// TokenStore is a Store with rows that depend on which contract is linked to
// which token. Blocks do not tell that; Core's spotMeta does.
type TokenStore interface {
	Store
	// SetTokens records the tokens, and completes the stored rows that lacked them.
	SetTokens(ctx context.Context, tokens []hypercore.Token) error
	// Incomplete counts the stored rows that still lack their token.
	Incomplete(ctx context.Context) (int, error)
}

// Refresh completes a store without fetching blocks: it builds what a backfill put
// off, and fills in what depends on Core's tokens. It returns how many rows still
// lack their token. Failing to list the tokens is a warning, as in Run. If tokens is
// nil, the stored list stays.
func Refresh(ctx context.Context, store Store, tokens func(context.Context) ([]hypercore.Token, error), log *slog.Logger) (int, error) {
	withTokens, ok := store.(TokenStore)
	if err := store.Finish(ctx); err != nil || !ok {
		return 0, err
	}
	if tokens == nil {
		return withTokens.Incomplete(ctx)
	}
	if list, err := tokens(ctx); err != nil {
		cmp.Or(log, slog.New(slog.DiscardHandler)).Warn(fmt.Sprintf("going on without Core's token list: %v", err))
	} else if err := withTokens.SetTokens(ctx, list); err != nil {
		return 0, err
	}
	return withTokens.Incomplete(ctx)
}

// inheritTokens gives a new store the token list of a source that is another index, so
// that a copy needs no network. The list from Config.Tokens then goes over it.
func (r *run) inheritTokens(ctx context.Context) error {
	store, ok := r.store.(TokenStore)
	if !ok || len(r.stored) > 0 {
		return nil
	}
	for _, s := range r.config.Sources {
		index, ok := s.(interface {
			IndexSource
			Tokens(context.Context) ([]hypercore.Token, error)
		})
		if !ok {
			continue
		}
		if tokens, err := index.Tokens(ctx); err != nil {
			return err
		} else if len(tokens) > 0 {
			return store.SetTokens(ctx, tokens)
		}
	}
	return nil
}

// watchTokens asks for the tokens beside the pipeline, until stop is called.
// Each answer is sent on r.tokens, and a failure as nil.
func (r *run) watchTokens(ctx context.Context) (stop func()) {
	store, ok := r.store.(TokenStore)
	if !ok || r.config.Tokens == nil {
		return func() {}
	}
	r.tokenStore, r.tokensWanted, r.relisting = store, make(chan struct{}, 1), relist.New()
	r.tokens = make(chan []hypercore.Token, 1)
	return beside(ctx, func(ctx context.Context) {
		for warned := false; ; {
			tokens, err := r.config.Tokens(ctx)
			if err != nil && !warned && ctx.Err() == nil {
				r.log.Warn(fmt.Sprintf("indexing without Core's token list (a later run fills in what needs it): %v", err))
			}
			if warned = err != nil; !warned {
				r.tokensCame.Store(true)
			}
			select {
			case r.tokens <- tokens:
			case <-ctx.Done():
			}
			select {
			case <-time.After(tokensInterval):
			case <-r.tokensWanted:
				if retry.Sleep(ctx, relist.Settle) != nil {
					return
				}
			case <-ctx.Done():
				return
			}
		}
	})
}

// applyTokens gives the store the token list, if a new one has come. It runs while no
// block is being prepared, so that no record is made from an older list.
func (r *run) applyTokens(ctx context.Context, backfilled bool) error {
	store, ok := r.store.(TokenStore)
	if !ok {
		return nil
	}
	var tokens []hypercore.Token
	select {
	case tokens = <-r.tokens:
	default:
		if !backfilled {
			return nil
		}
		if !r.hasTokens {
			n, err := store.Incomplete(ctx)
			if err != nil {
				return err
			}
			tokens = r.awaitTokens(ctx, n > 0)
		}
	}
	if r.hasTokens = true; len(tokens) > 0 {
		if err := store.SetTokens(ctx, tokens); err != nil {
			return err
		}
	}
	if !backfilled {
		return nil
	}
	n, err := store.Incomplete(ctx)
	if n > 0 {
		r.log.Warn(fmt.Sprintf("%d rows concern a contract whose token is unknown, and hold NULL for what depends on it; hlevm refresh fills them in from spotMeta or --tokens", n))
	}
	return err
}

// relistTokens asks for the token list again if some blocks have transfers through a
// contract that may have been linked since. If the list has changed, the blocks' commit
// is then ErrStale, and they are prepared again.
func (r *run) relistTokens(ctx context.Context, blocks []fetched) error {
	if r.tokenStore == nil || !slices.ContainsFunc(blocks, func(f fetched) bool {
		record, ok := f.record.(interface{ LacksLink() bool })
		return ok && record.LacksLink() && r.relisting.MayBeOlderThan(f.time)
	}) {
		return nil
	}
	select {
	case r.tokensWanted <- struct{}{}: // the API may lag, so it is asked once more a little later
	default:
	}
	tokens, err := r.relisting.Ask(ctx, r.config.Tokens)
	if err == nil {
		return r.tokenStore.SetTokens(ctx, tokens)
	}
	r.warnings.Do(func() {
		r.log.Warn(fmt.Sprintf("judging transfers by an older token list, until a new one comes: %v", err))
	})
	return nil
}

func (r *run) awaitTokens(ctx context.Context, needed bool) []hypercore.Token {
	if r.tokens == nil {
		return nil
	}
	grace := tokensGrace
	if needed {
		grace *= 2
	}
	select {
	case tokens := <-r.tokens:
		return tokens
	case <-ctx.Done():
	case <-time.After(grace):
		r.log.Warn("Core's token list has not come, so bridge transfers went by the stored one; hlevm refresh judges them again")
	}
	return nil
}
