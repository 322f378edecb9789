package hypercore

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

// SpotState is an account's spot balances.
type SpotState struct {
	Balances []SpotBalance `json:"balances"`
	// Escrows are deposits from the EVM that Core has not credited yet. As a rule that
	// takes seconds, but they stay here for as long as the account is not on Core.
	Escrows []Escrow `json:"evmEscrows,omitempty"`
}

// SpotBalance is what an account holds of one token.
type SpotBalance struct {
	Coin string `json:"coin"`
	// Token is nil for an outcome's shares, which are not tokens.
	Token *network.TokenIndex `json:"token,omitempty"`
	// Total is negative for a debt, under portfolio margin.
	Total Decimal `json:"total"`
	// Hold is what is in open orders. Under portfolio margin it is lowered by what the
	// account could borrow, so it can be negative, and SpotHold is what is really held.
	Hold     Decimal `json:"hold"`
	EntryNtl Decimal `json:"entryNtl,omitzero"`
	SpotHold Decimal `json:"spotHold,omitzero"`
}

// Escrow is an amount that Core holds for an account.
type Escrow struct {
	Coin  string             `json:"coin"`
	Token network.TokenIndex `json:"token"`
	Total Decimal            `json:"total"`
}

// Held returns what orders or margin keep from being sent. It is never negative.
func (b SpotBalance) Held() Decimal {
	return slices.MaxFunc([]Decimal{{}, b.Hold, b.SpotHold}, Decimal.Cmp)
}

// Available returns what can be sent without borrowing. It is never negative.
func (b SpotBalance) Available() Decimal {
	return slices.MaxFunc([]Decimal{{}, b.Total.Sub(b.Held())}, Decimal.Cmp)
}

// Balance returns the balance of one token. It is zero for a token that is not
// listed, since Core omits empty balances.
func (s SpotState) Balance(token network.TokenIndex) SpotBalance {
	for _, b := range s.Balances {
		if b.Token != nil && *b.Token == token {
			return b
		}
	}
	return SpotBalance{Token: &token}
}

// SpotState returns an account's spot balances, at a weight of 2.
func (c *Client) SpotState(ctx context.Context, user common.Address) (SpotState, error) {
	return parseInfo(ctx, c, query{Type: "spotClearinghouseState", User: &user}, func(data []byte) (SpotState, error) {
		s, err := decode[SpotState](data)
		if err != nil {
			return SpotState{}, err
		}
		for i, b := range s.Balances {
			if b.Token == nil && !outcomeName.MatchString(b.Coin) {
				return SpotState{}, fmt.Errorf("field balances[%d].token is missing", i)
			}
		}
		return s, nil
	})
}

var outcomeName = regexp.MustCompile(`^[+o][0-9]+$`)

// PerpState is an account's margin and positions on one perp dex.
type PerpState struct {
	Margin       MarginSummary   `json:"marginSummary"`
	CrossMargin  MarginSummary   `json:"crossMarginSummary"`
	Withdrawable Decimal         `json:"withdrawable"`
	Positions    []AssetPosition `json:"assetPositions"`
}

// MarginSummary is in the dex's collateral token.
type MarginSummary struct {
	AccountValue    Decimal `json:"accountValue"`
	TotalNtlPos     Decimal `json:"totalNtlPos"`
	TotalRawUSD     Decimal `json:"totalRawUsd"`
	TotalMarginUsed Decimal `json:"totalMarginUsed"`
}

// AssetPosition holds an open position.
type AssetPosition struct {
	Position Position `json:"position"`
}

// Position is an open position in one perp.
type Position struct {
	Coin          string   `json:"coin"`
	Size          Decimal  `json:"szi"` // negative when short
	EntryPx       Decimal  `json:"entryPx"`
	Value         Decimal  `json:"positionValue"`
	UnrealizedPnL Decimal  `json:"unrealizedPnl"`
	MarginUsed    Decimal  `json:"marginUsed"`
	LiquidationPx *Decimal `json:"liquidationPx,omitempty"`
}

// PerpState returns an account's state on a perp dex, at a weight of 2.
func (c *Client) PerpState(ctx context.Context, user common.Address, dex Dex) (PerpState, error) {
	return info[PerpState](ctx, c, query{Type: "clearinghouseState", User: &user, Dex: dex})
}

// RoleKind is a kind of account on Core.
type RoleKind string

// The roles.
const (
	RoleMissing    RoleKind = "missing" // not on Core
	RoleUser       RoleKind = "user"
	RoleAgent      RoleKind = "agent" // an API wallet
	RoleVault      RoleKind = "vault"
	RoleSubAccount RoleKind = "subAccount"
)

// Role is the kind of account that an address is on Core, with its owner if it has one.
type Role struct {
	Kind  RoleKind
	Owner common.Address // of an API wallet or a sub-account
}

// Role returns the kind of account that an address is on Core, at a weight of 60.
func (c *Client) Role(ctx context.Context, user common.Address) (Role, error) {
	wire, err := info[struct {
		Kind RoleKind `json:"role"`
		Data struct {
			User   common.Address `json:"user,omitzero"`
			Master common.Address `json:"master,omitzero"`
		} `json:"data,omitzero"`
	}](ctx, c, query{Type: "userRole", User: &user})
	return Role{Kind: wire.Kind, Owner: cmp.Or(wire.Data.User, wire.Data.Master)}, err
}

// AccountMode says whether an account keeps its spot and perp balances apart.
type AccountMode string

// The modes.
const (
	ModeDefault         AccountMode = "default"
	ModeDisabled        AccountMode = "disabled"
	ModeDexAbstraction  AccountMode = "dexAbstraction"
	ModeUnified         AccountMode = "unifiedAccount"
	ModePortfolioMargin AccountMode = "portfolioMargin"
)

// Unified reports whether the account has one balance for spot and perps.
// SpotSend, USDSend and USDClassTransfer do not work for such an account.
func (m AccountMode) Unified() bool { return m == ModeUnified || m == ModePortfolioMargin }

// AccountMode returns an account's mode.
func (c *Client) AccountMode(ctx context.Context, user common.Address) (AccountMode, error) {
	return info[AccountMode](ctx, c, query{Type: "userAbstraction", User: &user})
}

// MultiSig is who signs for a multi-sig account.
type MultiSig struct {
	Signers   []common.Address `json:"authorizedUsers"`
	Threshold int              `json:"threshold"`
}

// MultiSig returns an account's signers, or nil if it is not multi-sig.
func (c *Client) MultiSig(ctx context.Context, user common.Address) (*MultiSig, error) {
	return info[*MultiSig](ctx, c, query{Type: "userToMultiSigSigners", User: &user})
}

// TransferCheck is what Core says of a transfer between two accounts.
type TransferCheck struct {
	// Fee is all that the transfer costs in activation: of a new recipient, and of a
	// sender that a deposit made and that has sent nothing yet.
	Fee Decimal `json:"fee"`
	// These are about the recipient.
	IsSanctioned  bool `json:"isSanctioned"`
	UserExists    bool `json:"userExists"`
	UserHasSentTx bool `json:"userHasSentTx,omitempty"`
}

// PreTransferCheck tells whether a recipient is on Core, and what the sender would
// pay for activation.
func (c *Client) PreTransferCheck(ctx context.Context, sender, recipient common.Address) (TransferCheck, error) {
	return info[TransferCheck](ctx, c, query{Type: "preTransferCheck", User: &recipient, Source: &sender})
}

// ActionsLeft returns how many more actions an account may send at any pace. It starts
// with 10,000, and gains one for each USDC that it trades. With none left, Core takes one
// action every 10 seconds.
func (c *Client) ActionsLeft(ctx context.Context, user common.Address) (uint64, error) {
	limit, err := info[struct {
		Used    uint64 `json:"nRequestsUsed"`
		Cap     uint64 `json:"nRequestsCap"`
		Surplus uint64 `json:"nRequestsSurplus,omitempty"` // actions that were bought, and are not used yet
	}](ctx, c, query{Type: "userRateLimit", User: &user})
	return limit.Cap - min(limit.Used, limit.Cap) + limit.Surplus, err
}
