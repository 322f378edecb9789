package node

import (
	"errors"
	"maps"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

var errUnknown = errors.New("unknown asset, token, dex or vault")

// answer encodes the result of build, or fails if the query names something unknown.
func answer[T any](q precompiles.QueryOf[T], known bool, build func() T) ([]byte, error) {
	if !known {
		return nil, errUnknown
	}
	return precompiles.EncodeResult(q, build()), nil
}

// read answers a read precompile. Core does not change while a block is built.
func (n *Node) read(address common.Address, input []byte) ([]byte, error) {
	query, err := precompiles.DecodeQuery(address, input)
	if err != nil {
		return nil, err
	}
	core := n.Core
	switch q := query.(type) {
	case precompiles.L1BlockNumberQuery:
		return precompiles.EncodeResult(q, core.Height), nil
	case precompiles.MarkPxQuery:
		p := core.Perp(uint32(q.Perp))
		return answer(q, p != nil, func() precompiles.Px { return precompiles.Px(p.Mark) })
	case precompiles.OraclePxQuery:
		p := core.Perp(uint32(q.Perp))
		return answer(q, p != nil, func() precompiles.Px { return precompiles.Px(p.Oracle) })
	case precompiles.SpotPxQuery:
		p := core.Pair(uint32(q.Spot))
		return answer(q, p != nil, func() precompiles.Px { return precompiles.Px(p.Price) })
	case precompiles.BBOQuery:
		asset, known := core.Asset(uint32(q.Asset))
		price := asset.Price
		return answer(q, known, func() precompiles.BBO { return precompiles.BBO{Bid: precompiles.Px(price), Ask: precompiles.Px(price)} })
	case precompiles.PerpAssetInfoQuery:
		p := core.Perp(uint32(q.Perp))
		return answer(q, p != nil, func() precompiles.PerpAssetInfo {
			return precompiles.PerpAssetInfo{Coin: p.Name, MarginTableID: uint32(p.MaxLeverage), SzDecimals: uint8(p.SzDecimals), MaxLeverage: p.MaxLeverage}
		})
	case precompiles.SpotInfoQuery:
		p := core.Pair(uint32(q.Spot))
		return answer(q, p != nil, func() precompiles.SpotInfo {
			return precompiles.SpotInfo{Name: p.Name(), Tokens: [2]network.TokenIndex{p.Base.Index, p.Quote.Index}}
		})
	case precompiles.TokenInfoQuery:
		t := core.Token(q.Token)
		return answer(q, t != nil, func() precompiles.TokenInfo { return n.tokenInfo(core.Detailed(t)) })
	case precompiles.TokenSupplyQuery:
		t := core.Token(q.Token)
		return answer(q, t != nil, func() precompiles.TokenSupply { return n.tokenSupply(t) })
	case precompiles.OutcomeStatusQuery:
		return precompiles.EncodeResult(q, n.outcomeStatus(uint32(q.Outcome))), nil
	case precompiles.BorrowLendReserveStateQuery:
		return answer(q, core.Lendable(q.Token), func() precompiles.BorrowLendReserveState {
			supplied := hypercore.CoreWei(core.TotalSupplied(q.Token))
			return precompiles.BorrowLendReserveState{Balance: supplied, TotalSupplied: supplied, OraclePx: core.Price(core.Token(q.Token))}
		})
	}
	return n.readAccount(query)
}

func (n *Node) readAccount(query precompiles.Query) ([]byte, error) {
	core := n.Core
	switch q := query.(type) {
	case precompiles.CoreUserExistsQuery:
		return precompiles.EncodeResult(q, precompiles.CoreUserExists{Exists: core.Exists(q.User)}), nil
	case precompiles.SpotBalanceQuery:
		return answer(q, core.Token(q.Token) != nil, func() precompiles.SpotBalance {
			b := core.SpotBalance(q.User, q.Token)
			return precompiles.SpotBalance{Total: hypercore.CoreWei(b.Total), Hold: hypercore.CoreWei(b.Hold), EntryNtl: b.EntryNotional}
		})
	case precompiles.PositionQuery:
		return n.position(q, q.User, uint32(q.Perp))
	case precompiles.Position2Query:
		return n.position(q, q.User, uint32(q.Perp))
	case precompiles.WithdrawableQuery:
		return precompiles.EncodeResult(q, precompiles.Withdrawable{Withdrawable: precompiles.USD(core.Margin(q.User, 0).Withdrawable)}), nil
	case precompiles.AccountMarginSummaryQuery:
		return answer(q, int(q.PerpDex) < len(core.Dexes), func() precompiles.AccountMarginSummary {
			m := core.Margin(q.User, uint32(q.PerpDex))
			return precompiles.AccountMarginSummary{
				AccountValue: precompiles.SignedUSD(m.AccountValue), MarginUsed: precompiles.USD(m.Used),
				NtlPos: precompiles.USD(m.Notional), RawUSD: precompiles.SignedUSD(m.RawUSD),
			}
		})
	case precompiles.VaultEquityQuery:
		_, known := core.VaultLock(q.Vault)
		return answer(q, known, func() precompiles.VaultEquity {
			equity := core.With(q.User, ledger.PartVaults).Vaults[q.Vault]
			return precompiles.VaultEquity{Equity: precompiles.USD(equity.Amount), LockedUntil: lockedUntil(equity)}
		})
	case precompiles.DelegationsQuery:
		return precompiles.EncodeResult(q, delegations(core.With(q.User, ledger.PartStaking))), nil
	case precompiles.DelegatorSummaryQuery:
		a := core.With(q.User, ledger.PartStaking)
		return precompiles.EncodeResult(q, precompiles.DelegatorSummary{
			Delegated: hypercore.CoreWei(a.Delegated()), Undelegated: hypercore.CoreWei(a.Undelegated),
			TotalPendingWithdrawal: hypercore.CoreWei(a.PendingWithdrawal()), PendingWithdrawals: uint64(len(a.Unstaking)),
		}), nil
	case precompiles.BorrowLendUserStateQuery:
		// As on mainnet, the read fails for an account that has never lent the token.
		wei, hasLent := core.With(q.User, ledger.PartLending).Supplied[q.Token]
		return answer(q, hasLent, func() precompiles.BorrowLendUserState {
			supplied := hypercore.CoreWei(wei)
			return precompiles.BorrowLendUserState{Supply: precompiles.BasisAndValue{Basis: supplied, Value: supplied}}
		})
	}
	return nil, ledger.NotSimulated("the precompile " + query.Info().Name)
}

func (n *Node) position(q precompiles.QueryOf[precompiles.Position], user common.Address, index uint32) ([]byte, error) {
	perp := n.Core.Perp(index)
	return answer(q, perp != nil, func() precompiles.Position {
		p := n.Core.Position(user, index)
		return precompiles.Position{Szi: precompiles.Size(p.Size), EntryNtl: precompiles.USD(p.EntryNotional), Leverage: p.Leverage}
	})
}

func (n *Node) tokenInfo(t *ledger.Token) precompiles.TokenInfo {
	info := precompiles.TokenInfo{Name: t.Name, DeployerTradingFeeShare: t.FeeShare, Deployer: t.Deployer, SzDecimals: uint8(t.SzDecimals), WeiDecimals: uint8(t.WeiDecimals)}
	for _, p := range n.Core.PairsOf(t) {
		info.Spots = append(info.Spots, uint64(p.Index))
	}
	if t.Link != nil {
		info.EVMContract, info.EVMExtraWeiDecimals = t.Link.Contract, int8(t.Link.Extra)
	}
	return info
}

func (n *Node) tokenSupply(t *ledger.Token) precompiles.TokenSupply {
	circulating, idle := n.Core.Circulation(t)
	supply := precompiles.TokenSupply{
		MaxSupply: hypercore.CoreWei(n.Core.MaxSupply(t)), TotalSupply: hypercore.CoreWei(n.Core.Supply(t)),
		CirculatingSupply: hypercore.CoreWei(circulating), FutureEmissions: hypercore.CoreWei(idle.FutureEmissions),
	}
	for _, h := range idle.Holders {
		supply.NonCirculating = append(supply.NonCirculating, precompiles.UserBalance{User: h.User, Balance: hypercore.CoreWei(h.Wei)})
	}
	return supply
}

func (n *Node) outcomeStatus(id uint32) precompiles.OutcomeStatus {
	status := precompiles.OutcomeStatus{Question: precompiles.NoQuestion}
	switch outcome, known := n.Core.Outcomes[id]; {
	case outcome.Settled:
		status.Status, status.SettledValue = precompiles.OutcomeSettled, precompiles.OutcomeValue(outcome.Value)
	case known:
		status.Status = precompiles.OutcomeActive
	}
	return status
}

func delegations(a *ledger.Account) (list []precompiles.Delegation) {
	for _, validator := range slices.SortedFunc(maps.Keys(a.Delegations), common.Address.Cmp) {
		d := a.Delegations[validator]
		list = append(list, precompiles.Delegation{Validator: validator, Amount: hypercore.CoreWei(d.Amount), LockedUntil: lockedUntil(d)})
	}
	return list
}

func lockedUntil(l ledger.Locked) precompiles.Millis {
	return precompiles.Millis(max(l.Until.UnixMilli(), 0))
}
