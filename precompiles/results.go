package precompiles

import (
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// Position is a user's position in a perp. With none, Szi is zero.
type Position struct {
	Szi            Size      `abi:"szi"`
	EntryNtl       USD       `abi:"entryNtl"`
	IsolatedRawUSD SignedUSD `abi:"isolatedRawUsd"`
	Leverage       uint32    `abi:"leverage"`
	IsIsolated     bool      `abi:"isIsolated"`
}

// SpotBalance is a user's balance of a token on Core.
type SpotBalance struct {
	Total    hypercore.CoreWei `abi:"total"`
	Hold     hypercore.CoreWei `abi:"hold"`     // the part of Total that is in open orders
	EntryNtl uint64            `abi:"entryNtl"` // its unit is not documented
}

// VaultEquity is a user's share of a vault.
type VaultEquity struct {
	Equity      USD    `abi:"equity"`
	LockedUntil Millis `abi:"lockedUntilTimestamp"`
}

// Withdrawable is the collateral that no position or order needs.
type Withdrawable struct {
	Withdrawable USD `abi:"withdrawable"`
}

// Delegation is HYPE staked with one validator.
type Delegation struct {
	Validator   common.Address    `abi:"validator"`
	Amount      hypercore.CoreWei `abi:"amount"`
	LockedUntil Millis            `abi:"lockedUntilTimestamp"`
}

// DelegatorSummary is a user's staking account, in HYPE.
type DelegatorSummary struct {
	Delegated              hypercore.CoreWei `abi:"delegated"`
	Undelegated            hypercore.CoreWei `abi:"undelegated"`
	TotalPendingWithdrawal hypercore.CoreWei `abi:"totalPendingWithdrawal"`
	PendingWithdrawals     uint64            `abi:"nPendingWithdrawals"`
}

// PerpAssetInfo describes a perp.
type PerpAssetInfo struct {
	Coin          string `abi:"coin"`
	MarginTableID uint32 `abi:"marginTableId"`
	SzDecimals    uint8  `abi:"szDecimals"`
	MaxLeverage   uint8  `abi:"maxLeverage"`
	OnlyIsolated  bool   `abi:"onlyIsolated"`
}

// SpotInfo describes a spot pair.
type SpotInfo struct {
	Name   string                `abi:"name"`
	Tokens [2]network.TokenIndex `abi:"tokens"` // base, quote
}

// TokenInfo describes a token.
type TokenInfo struct {
	Name                    string         `abi:"name"`
	Spots                   []uint64       `abi:"spots"` // the indexes of its spot pairs
	DeployerTradingFeeShare uint64         `abi:"deployerTradingFeeShare"`
	Deployer                common.Address `abi:"deployer"`
	EVMContract             common.Address `abi:"evmContract"` // zero for HYPE, and with no link
	SzDecimals              uint8          `abi:"szDecimals"`
	WeiDecimals             uint8          `abi:"weiDecimals"`
	EVMExtraWeiDecimals     int8           `abi:"evmExtraWeiDecimals"`
}

// TokenSupply is a token's supply on Core.
type TokenSupply struct {
	MaxSupply         hypercore.CoreWei `abi:"maxSupply"`
	TotalSupply       hypercore.CoreWei `abi:"totalSupply"`
	CirculatingSupply hypercore.CoreWei `abi:"circulatingSupply"`
	FutureEmissions   hypercore.CoreWei `abi:"futureEmissions"`
	NonCirculating    []UserBalance     `abi:"nonCirculatingUserBalances"`
}

// UserBalance is one holder's balance.
type UserBalance struct {
	User    common.Address    `abi:"user"`
	Balance hypercore.CoreWei `abi:"balance"`
}

// BBO is the best bid and offer of a market.
type BBO struct {
	Bid Px `abi:"bid"`
	Ask Px `abi:"ask"`
}

// AccountMarginSummary is a user's margin on one perp dex.
type AccountMarginSummary struct {
	AccountValue SignedUSD `abi:"accountValue"`
	MarginUsed   USD       `abi:"marginUsed"`
	NtlPos       USD       `abi:"ntlPos"`
	RawUSD       SignedUSD `abi:"rawUsd"`
}

// CoreUserExists tells whether an address has an account on Core.
type CoreUserExists struct {
	Exists bool `abi:"exists"`
}

// BorrowLendUserState is what a user has borrowed and supplied of a token.
type BorrowLendUserState struct {
	Borrow BasisAndValue `abi:"borrow"`
	Supply BasisAndValue `abi:"supply"`
}

// BasisAndValue is an amount before and after interest.
type BasisAndValue struct {
	Basis hypercore.CoreWei `abi:"basis"`
	Value hypercore.CoreWei `abi:"value"`
}

// BorrowLendReserveState is a token's lending reserve. Rates are in basis points.
type BorrowLendReserveState struct {
	BorrowYearlyRateBps uint64            `abi:"borrowYearlyRateBps"`
	SupplyYearlyRateBps uint64            `abi:"supplyYearlyRateBps"`
	Balance             hypercore.CoreWei `abi:"balance"`
	UtilizationBps      uint64            `abi:"utilizationBps"`
	OraclePx            uint64            `abi:"oraclePx"` // its unit is not documented
	LTVBps              uint64            `abi:"ltvBps"`
	TotalSupplied       hypercore.CoreWei `abi:"totalSupplied"`
	TotalBorrowed       hypercore.CoreWei `abi:"totalBorrowed"`
}

// Amount returns Core wei of this token as a number of tokens.
func (t TokenInfo) Amount(wei hypercore.CoreWei) hypercore.Decimal {
	return unscaled(wei, int(t.WeiDecimals))
}

// Free returns the part of the balance that can be sent.
func (b SpotBalance) Free() hypercore.CoreWei { return b.Total - min(b.Hold, b.Total) }
