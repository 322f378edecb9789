package upstream

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// filler puts what has been read into a ledger. It runs again after each revert to before
// the read, so it must share nothing that the ledger changes.
type filler func(*ledger.Ledger)

// Load puts a part of Core into a ledger.
func (u *Upstream) Load(l *ledger.Ledger, p ledger.Part) {
	var fill filler
	u.read(func(ctx context.Context) (err error) {
		if fill = u.parts[p]; fill != nil {
			return nil
		}
		if fill, err = u.readPart(ctx, l, p); err != nil {
			fill = nil
			if p.Kind >= ledger.PartAccount {
				return fmt.Errorf("the Core account %s: %w", p.User, err)
			}
			return err
		}
		u.parts[p] = fill
		return nil
	})
	if fill != nil {
		fill(l)
	}
}

// readPart may look at the ledger's lists of tokens and dexes, but at nothing that is loaded.
func (u *Upstream) readPart(ctx context.Context, l *ledger.Ledger, p ledger.Part) (filler, error) {
	switch p.Kind {
	case ledger.PartToken:
		return u.token(ctx, network.TokenIndex(p.Index))
	case ledger.PartDex:
		return u.dex(ctx, p.Index, l.Dexes[p.Index].Name)
	case ledger.PartValidators:
		return u.validators(ctx)
	case ledger.PartAccount:
		return u.account(ctx, p.User)
	case ledger.PartMargin:
		return u.margin(ctx, p.User, uint32(p.Index), l.Dexes[p.Index].Name)
	case ledger.PartStaking:
		return u.staking(ctx, p.User)
	case ledger.PartVaults:
		return u.vaults(ctx, p.User)
	case ledger.PartLending:
		return u.lending(ctx, p.User)
	case ledger.PartAgents:
		return u.agents(ctx, p.User)
	case ledger.PartSubAccounts:
		return u.subAccounts(ctx, p.User)
	case ledger.PartDeployments:
		return u.deployments(ctx, p.User)
	}
	return nil, fmt.Errorf("unknown part %d", p.Kind)
}

func nothing(*ledger.Ledger) {}

// request is the body of an /info request that package hypercore has no method for.
type request struct {
	Type string         `json:"type"`
	User common.Address `json:"user,omitzero"`
	Dex  string         `json:"dex,omitempty"`
}

// ask makes a request whose reply must be a T, and not null.
func ask[T any](ctx context.Context, u *Upstream, r request) (T, error) {
	var reply *T
	body, err := json.Marshal(r)
	if err == nil {
		body, err = u.core.Info(ctx, body)
	}
	// The cause is left out, since it may quote a reply that quotes the URL's key.
	if err == nil && (json.Unmarshal(body, &reply) != nil || reply == nil) {
		err = unexpected(r)
	}
	if err != nil {
		return *new(T), err
	}
	return *reply, nil
}

func unexpected(r request) error {
	return errors.New("the reply to " + r.Type + " does not have the form that Core gives it")
}

// wei converts an amount to Core's units. The API rounds large amounts, so one that is above
// the largest uint64 counts as that. A debt, which the devnet cannot hold, counts as 0.
func wei(amount hypercore.Decimal, decimals int) uint64 {
	switch units := whole(amount, decimals); {
	case units.Sign() < 0:
		return 0
	case units.IsUint64():
		return units.Uint64()
	}
	return math.MaxUint64
}

// signedUnits is wei for an amount that may be negative.
func signedUnits(amount hypercore.Decimal, decimals int) int64 {
	if amount.Sign() < 0 {
		return -signedUnits(hypercore.Decimal{}.Sub(amount), decimals)
	}
	return int64(min(wei(amount, decimals), math.MaxInt64))
}

// whole converts an amount to units of 10^-decimals, and cuts off any finer digits.
func whole(amount hypercore.Decimal, decimals int) *big.Int {
	units, _ := amount.Truncate(max(decimals, 0)).Units(max(decimals, 0))
	return units
}
