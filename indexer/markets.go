package indexer

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/transport/retry"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// marketsInterval is how often a run looks whether an action has named a new market.
const marketsInterval = 5 * time.Second

// MarketStore is a Store that keeps the names of the markets in its CoreWriter actions. Its
// methods may be called beside the Store's own.
type MarketStore interface {
	Store
	// UnnamedMarkets returns the assets that actions have named and that have no name yet, ascending.
	UnnamedMarkets(ctx context.Context) ([]hypercore.AssetID, error)
	// NameMarkets stores names.
	NameMarkets(ctx context.Context, names map[hypercore.AssetID]string) error
}

// FetchMarkets asks Core for the names that a store lacks, and stores them. It makes no
// request if none is lacking. An asset that Core does not list stays without a name.
func FetchMarkets(ctx context.Context, store Store, core *hypercore.Client) error {
	with, ok := store.(MarketStore)
	if !ok {
		return nil
	}
	assets, err := with.UnnamedMarkets(ctx)
	if err != nil {
		return err
	}
	return nameMarkets(ctx, with, core, assets)
}

// nameMarkets reads each of Core's lists that has one of the assets, once.
func nameMarkets(ctx context.Context, store MarketStore, core *hypercore.Client, assets []hypercore.AssetID) error {
	const perpsPerDex = 10_000
	var dexs []hypercore.PerpDex
	for len(assets) > 0 {
		market := precompiles.Market{Asset: assets[0]}
		var listed map[hypercore.AssetID]string
		var err error
		if perp, isPerp := market.Perp(); isPerp && perp < perpsPerDex {
			listed, err = perpNames(ctx, core, hypercore.PerpDex{})
		} else if isPerp {
			if dexs == nil {
				dexs, err = core.PerpDexs(ctx)
			}
			if dex := int(perp / perpsPerDex); dex < len(dexs) {
				listed, err = perpNames(ctx, core, dexs[dex])
			}
		} else if _, isSpot := market.Spot(); isSpot {
			listed, err = pairNames(ctx, core)
		}
		if err != nil {
			return err
		}
		// Each list's ids begin at a multiple of perpsPerDex, so the assets up to the next
		// multiple are all in this list.
		names := map[hypercore.AssetID]string{}
		for ; len(assets) > 0 && assets[0]/perpsPerDex == market.Asset/perpsPerDex; assets = assets[1:] {
			if name := listed[assets[0]]; name != "" {
				names[assets[0]] = name
			}
		}
		if err := store.NameMarkets(ctx, names); err != nil {
			return err
		}
	}
	return nil
}

func perpNames(ctx context.Context, core *hypercore.Client, dex hypercore.PerpDex) (map[hypercore.AssetID]string, error) {
	meta, err := core.PerpMeta(ctx, dex)
	if err != nil {
		return nil, err
	}
	names := map[hypercore.AssetID]string{}
	for _, perp := range meta.Perps {
		names[perp.Index.Asset()] = perp.Name
	}
	return names, nil
}

// pairNames names each pair by its tokens, since Core calls most by a number, as in "@107".
func pairNames(ctx context.Context, core *hypercore.Client) (map[hypercore.AssetID]string, error) {
	meta, err := core.SpotMeta(ctx)
	if err != nil {
		return nil, err
	}
	tokens, names := map[network.TokenIndex]string{}, map[hypercore.AssetID]string{}
	for _, t := range meta.Tokens {
		tokens[t.Index] = t.Name
	}
	for _, pair := range meta.Pairs {
		// Two tokens can have one name, so the pair's own stays beside theirs.
		name := tokens[pair.Base] + "/" + tokens[pair.Quote]
		if name != pair.Name {
			name += " (" + pair.Name + ")"
		}
		names[pair.Index.Asset()] = name
	}
	return names, nil
}

// watchMarkets names markets beside the pipeline until end is called. After a run that is
// complete, end first waits a little for what is left. Core is asked only once it has listed
// its tokens, so that a run without a network does not wait for it twice.
func (r *run) watchMarkets(ctx context.Context) (end func(complete bool)) {
	store, ok := r.store.(MarketStore)
	if !ok || r.config.Markets == nil {
		return func(bool) {}
	}
	var asked []hypercore.AssetID
	var askedAt time.Time
	round := func(ctx context.Context) {
		if r.config.Tokens != nil && !r.tokensCame.Load() {
			return
		}
		assets, err := store.UnnamedMarkets(ctx)
		if time.Since(askedAt) >= tokensInterval {
			asked, askedAt = nil, time.Now()
		}
		assets = slices.DeleteFunc(assets, func(a hypercore.AssetID) bool {
			_, found := slices.BinarySearch(asked, a)
			return found
		})
		if err == nil {
			err = nameMarkets(ctx, store, r.config.Markets, assets)
		}
		if ctx.Err() != nil {
			return
		}
		if asked = slices.Sorted(slices.Values(append(asked, assets...))); err != nil {
			r.log.Info(fmt.Sprintf("going on without some markets' names, which hlevm refresh or a later run adds: %v", err))
		}
	}
	stop := beside(ctx, func(ctx context.Context) {
		for retry.Sleep(ctx, marketsInterval) == nil {
			round(ctx)
		}
	})
	return func(complete bool) {
		stop()
		if complete {
			last, cancel := context.WithTimeout(ctx, 2*tokensGrace)
			defer cancel()
			round(last)
		}
	}
}
