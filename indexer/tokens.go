package indexer

import (
	"context"
	"fmt"
	"time"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/retry"
)

const (
	// tokensInterval is how often a long run asks for new links.
	tokensInterval = 5 * time.Minute
	// tokensGrace is how long a finished backfill gives a request that is under
	// way, and only if some row needs its answer.
	tokensGrace = 2 * time.Second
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

// watchTokens asks for the tokens beside the pipeline, until stop is called.
// Each answer is sent on r.tokens, and a failure as nil.
func (r *run) watchTokens(ctx context.Context) (stop func()) {
	if _, ok := r.store.(TokenStore); !ok || r.config.Tokens == nil {
		return func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	r.tokens = make(chan []hypercore.Token, 1)
	go func() {
		defer close(done)
		for warned := false; ; {
			tokens, err := r.config.Tokens(ctx)
			if err != nil && !warned && ctx.Err() == nil {
				r.log.Warn(fmt.Sprintf("indexing without Core's token list (a later run fills in what needs it): %v", err))
			}
			warned = err != nil
			select {
			case r.tokens <- tokens:
			case <-ctx.Done():
			}
			if retry.Sleep(ctx, tokensInterval) != nil {
				return
			}
		}
	}()
	return func() {
		cancel()
		<-done
	}
}

// applyTokens hands the store an answer that has come. It runs while no block
// is being prepared, so that no record is made from an older list.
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
		if n, err := store.Incomplete(ctx); err != nil || n == 0 {
			return err
		}
		tokens = r.awaitTokens(ctx)
	}
	if len(tokens) > 0 {
		if err := store.SetTokens(ctx, tokens); err != nil {
			return err
		}
	}
	n, err := store.Incomplete(ctx)
	if n > 0 && backfilled {
		r.log.Warn(fmt.Sprintf("%d rows concern a contract whose token is unknown, and hold NULL for what depends on it; a run that can reach spotMeta fills them in", n))
	}
	return err
}

func (r *run) awaitTokens(ctx context.Context) []hypercore.Token {
	if r.tokens == nil {
		return nil
	}
	select {
	case tokens := <-r.tokens:
		return tokens
	case <-ctx.Done():
	case <-time.After(tokensGrace):
	}
	return nil
}
