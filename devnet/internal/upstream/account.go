package upstream

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/jsonpair"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// vaultLock is the lock-up of a user's vault.
const vaultLock = 24 * time.Hour

// standing is what Core knows of an account beside its balances.
type standing struct {
	role                     hypercore.Role
	mode                     hypercore.AccountMode
	multiSig                 *hypercore.MultiSig
	hasSent, owes, bigBlocks bool
}

func (s standing) onCore() bool {
	return s.role.Kind != hypercore.RoleMissing && s.role.Kind != hypercore.RoleAgent
}

func (u *Upstream) standing(ctx context.Context, user common.Address) (s standing, err error) {
	if s.role, err = u.core.Role(ctx, user); err != nil || !s.onCore() {
		return s, err
	}
	if s.mode, err = u.core.AccountMode(ctx, user); err != nil {
		return s, err
	}
	if s.multiSig, err = u.core.MultiSig(ctx, user); err != nil {
		return s, err
	}
	check, err := u.core.PreTransferCheck(ctx, network.HYPESystemAddress, user)
	if s.hasSent = check.UserHasSentTx; err == nil && !s.hasSent {
		check, err = u.core.PreTransferCheck(ctx, user, network.HYPESystemAddress)
		s.owes = check.UserExists && !check.Fee.IsZero()
	}
	if err != nil {
		return s, err
	}
	if s.bigBlocks, err = u.evm.UsingBigBlocks(ctx, user); errors.Is(err, evm.ErrUnsupported) {
		err = nil
	}
	return s, err
}

func (u *Upstream) account(ctx context.Context, user common.Address) (filler, error) {
	spot, err := u.core.SpotState(ctx, user)
	if err != nil {
		return nil, err
	}
	s := standing{role: hypercore.Role{Kind: hypercore.RoleMissing}}
	own, system := u.Network.SystemToken(user)
	token, listed := u.listed[own]
	reserve := precompiles.SpotBalance{Total: hypercore.CoreWei(wei(spot.Balance(own).Total, token.WeiDecimals))}
	switch {
	case !system:
		s, err = u.standing(ctx, user)
	case listed && reserve.Total > 0:
		err = fromPrecompile(ctx, u, precompiles.SpotBalanceQuery{User: user, Token: own}, &reserve)
	}
	return func(l *ledger.Ledger) {
		a := l.Edit(user)
		u.fillSpot(a, spot)
		if system && reserve.Total > 0 {
			a.Spot[own] = uint64(reserve.Total)
		}
		a.Active, a.HasSent, a.Owes, a.BigBlocks, a.Mode = s.onCore(), s.hasSent, s.owes, s.bigBlocks, cmp.Or(string(s.mode), a.Mode)
		if m := s.multiSig; m != nil {
			a.MultiSig = &ledger.MultiSig{AuthorizedUsers: slices.Clone(m.Signers), Threshold: m.Threshold}
		}
		switch s.role.Kind {
		case hypercore.RoleAgent:
			l.ListUnnamedAgent(user, s.role.Owner)
		case hypercore.RoleSubAccount:
			a.Master = s.role.Owner
		case hypercore.RoleVault:
			l.Vaults[user] = cmp.Or(u.VaultLocks[user], vaultLock)
		default:
		}
	}, err
}

// fillSpot leaves out outcomes' shares, and tokens that were listed after the fork began.
func (u *Upstream) fillSpot(a *ledger.Account, spot hypercore.SpotState) {
	for _, b := range spot.Balances {
		if b.Token == nil {
			continue
		}
		if t, listed := u.listed[*b.Token]; listed {
			a.Spot[t.Index], a.Hold[t.Index] = wei(b.Total, t.WeiDecimals), wei(b.Held(), t.WeiDecimals)
			a.Bought[t.Index] = ledger.Cost{Wei: a.Spot[t.Index], USDC: wei(b.EntryNtl, u.listed[network.USDC].WeiDecimals)}
		}
	}
	for _, e := range spot.Escrows {
		if t, listed := u.listed[e.Token]; listed {
			a.Escrow[t.Index] = wei(e.Total, t.WeiDecimals)
		}
	}
}

func (u *Upstream) margin(ctx context.Context, user common.Address, dex uint32, name string) (filler, error) {
	r := request{Type: "clearinghouseState", User: user, Dex: name}
	state, err := ask[struct {
		MarginSummary  struct{ AccountValue *hypercore.Decimal }
		AssetPositions []struct {
			Position struct {
				hypercore.Position
				Leverage struct{ Value uint32 }
			}
		}
	}](ctx, u, r)
	if err != nil || state.MarginSummary.AccountValue == nil {
		return nil, cmp.Or(err, unexpected(r))
	}
	dollars := func(amount hypercore.Decimal) int64 { return signedUnits(amount, ledger.USDDecimals) }
	return func(l *ledger.Ledger) {
		a, value := l.Edit(user), dollars(*state.MarginSummary.AccountValue)
		balance := value
		for _, held := range state.AssetPositions {
			p := held.Position
			index, listed := l.PerpIndex(p.Coin)
			if !listed || p.Size.IsZero() {
				continue
			}
			profit := dollars(p.UnrealizedPnL)
			entry := dollars(p.Value) - int64(p.Size.Sign())*profit
			a.Positions[index] = ledger.Position{Size: signedUnits(p.Size, l.Perp(index).SzDecimals), EntryNotional: uint64(max(entry, 1)), Leverage: max(p.Leverage.Value, 1)}
			balance -= profit
		}
		if balance != 0 || value != 0 {
			a.Perp[dex] = balance
		}
		if a.Unified() { // its spot balance and hold have counted this margin too
			margin := wei(*state.MarginSummary.AccountValue, u.listed[network.USDC].WeiDecimals)
			a.Spot[network.USDC] -= min(margin, a.Spot[network.USDC])
			a.Hold[network.USDC] -= min(margin, a.Hold[network.USDC])
		}
	}, nil
}

// locked is a delegation or a vault's equity.
type locked struct {
	Validator, VaultAddress common.Address
	Amount, Equity          hypercore.Decimal
	LockedUntilTimestamp    int64
}

func (u *Upstream) staking(ctx context.Context, user common.Address) (filler, error) {
	r := request{Type: "delegatorSummary", User: user}
	summary, err := ask[struct {
		Delegated, TotalPendingWithdrawal hypercore.Decimal
		Undelegated                       *hypercore.Decimal
		NPendingWithdrawals               uint64
	}](ctx, u, r)
	if err != nil || summary.Undelegated == nil {
		return nil, cmp.Or(err, unexpected(r))
	}
	var delegations []locked
	if !summary.Delegated.IsZero() {
		delegations, err = ask[[]locked](ctx, u, request{Type: "delegations", User: user})
	}
	decimals := u.listed[u.Network.HYPE].WeiDecimals
	return func(l *ledger.Ledger) {
		a := l.Edit(user)
		a.Undelegated = wei(*summary.Undelegated, decimals)
		for _, d := range delegations {
			a.Delegations[d.Validator] = ledger.Locked{Amount: wei(d.Amount, decimals), Until: time.UnixMilli(d.LockedUntilTimestamp)}
		}
		l.ListUnstaking(user, wei(summary.TotalPendingWithdrawal, decimals), summary.NPendingWithdrawals)
	}, err
}

func (u *Upstream) vaults(ctx context.Context, user common.Address) (filler, error) {
	equities, err := ask[[]locked](ctx, u, request{Type: "userVaultEquities", User: user})
	return func(l *ledger.Ledger) {
		for _, e := range equities {
			l.Edit(user).Vaults[e.VaultAddress] = ledger.Locked{Amount: wei(e.Equity, ledger.USDDecimals), Until: time.UnixMilli(e.LockedUntilTimestamp)}
		}
	}, err
}

func (u *Upstream) lending(ctx context.Context, user common.Address) (filler, error) {
	r := request{Type: "borrowLendUserState", User: user}
	state, err := ask[struct {
		TokenToState []jsonpair.Pair[network.TokenIndex, struct {
			Supply struct{ Value hypercore.Decimal }
		}]
	}](ctx, u, r)
	if err != nil || state.TokenToState == nil {
		return nil, cmp.Or(err, unexpected(r))
	}
	return func(l *ledger.Ledger) {
		for _, entry := range state.TokenToState {
			if t, listed := u.listed[entry.First]; listed {
				l.Edit(user).Supplied[t.Index] = wei(entry.Second.Supply.Value, t.WeiDecimals)
			}
		}
	}, nil
}

func (u *Upstream) agents(ctx context.Context, user common.Address) (filler, error) {
	wallets, err := u.core.APIWallets(ctx, user)
	return func(l *ledger.Ledger) {
		for _, w := range wallets {
			l.ListAgent(ledger.Agent{Address: w.Address, Owner: user, Name: w.Name, Expires: w.Expires})
		}
	}, err
}

func (u *Upstream) subAccounts(ctx context.Context, user common.Address) (filler, error) {
	subs, err := u.core.SubAccounts(ctx, user)
	return func(l *ledger.Ledger) {
		for _, sub := range subs {
			l.ListSubAccount(user, sub.Address, sub.Name)
		}
	}, err
}
