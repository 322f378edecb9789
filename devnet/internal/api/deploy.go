package api

import (
	"encoding/json"
	"errors"
	"reflect"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/internal/codec/jsonpair"
	"github.com/hlevm/hlevm/network"
)

// spotDeploy is the action for every step of a token's deployment. One of its variants is set.
type spotDeploy struct {
	typed
	RegisterToken  *registerToken          `json:"registerToken2,omitempty"`
	UserGenesis    *userGenesis            `json:"userGenesis,omitempty"`
	Genesis        *genesis                `json:"genesis,omitempty"`
	RegisterSpot   *registerSpot           `json:"registerSpot,omitempty"`
	Hyperliquidity *registerHyperliquidity `json:"registerHyperliquidity,omitempty"`
	FeeShare       *setFeeShare            `json:"setDeployerTradingFeeShare,omitempty"`
	RequestLink    *requestEVMContract     `json:"requestEvmContract,omitempty"`

	EnableQuote         json.RawMessage `json:"enableQuoteToken,omitempty"`
	DisableQuote        json.RawMessage `json:"disableQuoteToken,omitempty"`
	EnableAlignedQuote  json.RawMessage `json:"enableAlignedQuoteToken,omitempty"`
	DisableAlignedQuote json.RawMessage `json:"disableAlignedQuoteToken,omitempty"`
}

func (a spotDeploy) run(c *signed) error {
	switch {
	case a.RegisterToken != nil:
		return a.RegisterToken.run(c)
	case a.UserGenesis != nil:
		return a.UserGenesis.run(c)
	case a.Genesis != nil:
		return a.Genesis.run(c)
	case a.RegisterSpot != nil:
		return a.RegisterSpot.run(c)
	case a.Hyperliquidity != nil:
		return a.Hyperliquidity.run(c)
	case a.FeeShare != nil:
		return c.SetFeeShare(c.user, a.FeeShare.Token, a.FeeShare.Share)
	case a.RequestLink != nil:
		return c.RequestLink(c.user, a.RequestLink.Token, ledger.Link{Contract: a.RequestLink.Address, Extra: a.RequestLink.Extra})
	}
	return ledger.NotSimulated("quote tokens other than USDC")
}

func (a *spotDeploy) UnmarshalJSON(data []byte) error {
	type plain spotDeploy
	if err := json.Unmarshal(data, (*plain)(a)); err != nil {
		return err
	}
	var variants int
	for _, field := range reflect.ValueOf(*a).Fields() {
		if field.Kind() != reflect.Struct && !field.IsNil() {
			variants++
		}
	}
	if variants != 1 {
		return errors.New("spotDeploy needs exactly one known variant")
	}
	return nil
}

type tokenSpec struct {
	Name        string `json:"name"`
	SzDecimals  int    `json:"szDecimals"`
	WeiDecimals int    `json:"weiDecimals"`
}

type registerToken struct {
	Spec     tokenSpec `json:"spec"`
	MaxGas   uint64    `json:"maxGas"`
	FullName *string   `json:"fullName,omitempty"`
}

func (a registerToken) run(c *signed) error {
	t := &ledger.Token{Name: a.Spec.Name, SzDecimals: a.Spec.SzDecimals, WeiDecimals: a.Spec.WeiDecimals, FullName: orZero(a.FullName)}
	err := c.RegisterToken(c.user, t, a.MaxGas)
	c.Data = t.Index
	return err
}

func orZero[T any](p *T) (value T) {
	if p != nil {
		value = *p
	}
	return value
}

type userGenesis struct {
	Token     network.TokenIndex                          `json:"token"`
	Users     []jsonpair.Pair[common.Address, string]     `json:"userAndWei"`
	Anchors   []jsonpair.Pair[network.TokenIndex, string] `json:"existingTokenAndWei"`
	Blacklist []jsonpair.Pair[common.Address, bool]       `json:"blacklistUsers,omitzero"`
}

func (a userGenesis) run(c *signed) error {
	users, err := weiBy(a.Users)
	if err != nil {
		return err
	}
	anchors, err := weiBy(a.Anchors)
	if err != nil {
		return err
	}
	blacklist := map[common.Address]bool{}
	for _, entry := range a.Blacklist {
		blacklist[entry.First] = entry.Second
	}
	return c.UserGenesis(c.user, a.Token, ledger.Genesis{Users: users, Anchors: anchors, Blacklist: blacklist})
}

func weiBy[K comparable](list []jsonpair.Pair[K, string]) (amounts map[K]uint64, err error) {
	amounts = map[K]uint64{}
	for _, entry := range list {
		if amounts[entry.First], err = ledger.Units(entry.Second, 0); err != nil {
			return nil, err
		}
	}
	return amounts, nil
}

type genesis struct {
	Token            network.TokenIndex `json:"token"`
	MaxSupply        string             `json:"maxSupply"`
	NoHyperliquidity *bool              `json:"noHyperliquidity,omitempty"`
}

func (a genesis) run(c *signed) error {
	supply, err := ledger.Units(a.MaxSupply, 0)
	if err != nil {
		return err
	}
	return c.FinishGenesis(c.user, a.Token, supply, orZero(a.NoHyperliquidity))
}

type registerSpot struct {
	Tokens jsonpair.Pair[network.TokenIndex, network.TokenIndex] `json:"tokens"`
}

func (a registerSpot) run(c *signed) error {
	index, err := c.RegisterSpot(c.user, a.Tokens.First, a.Tokens.Second)
	c.Data = index
	return err
}

type registerHyperliquidity struct {
	Spot         uint32  `json:"spot"`
	StartPx      string  `json:"startPx"`
	OrderSz      string  `json:"orderSz"`
	Orders       uint32  `json:"nOrders"`
	SeededLevels *uint32 `json:"nSeededLevels,omitempty"`
}

func (a registerHyperliquidity) run(c *signed) error {
	return c.RegisterHyperliquidity(c.user, a.Spot, a.StartPx, a.OrderSz, a.Orders, orZero(a.SeededLevels))
}

type setFeeShare struct {
	Token network.TokenIndex `json:"token"`
	Share string             `json:"share"`
}

type requestEVMContract struct {
	Token   network.TokenIndex `json:"token"`
	Address common.Address     `json:"address"`
	Extra   int                `json:"evmExtraWeiDecimals"`
}

type finalizeEVMContract struct {
	typed
	Token network.TokenIndex `json:"token"`
	Input proof              `json:"input"`
}

func (a finalizeEVMContract) run(c *signed) error {
	return c.FinalizeLink(c.user, a.Token, a.Input.kind, a.Input.create.Create.Nonce)
}

// proof is the name of a storage slot, or an object with a creation's nonce.
type proof struct {
	kind   ledger.Proof
	create struct {
		Create struct {
			Nonce uint64 `json:"nonce"`
		} `json:"create"`
	}
}

var slotProofs = map[ledger.Proof]string{ledger.ByFirstSlot: `"firstStorageSlot"`, ledger.ByCustomSlot: `"customStorageSlot"`}

func (p proof) MarshalJSON() ([]byte, error) {
	if name, ok := slotProofs[p.kind]; ok {
		return []byte(name), nil
	}
	return json.Marshal(p.create)
}

func (p *proof) UnmarshalJSON(data []byte) error {
	for kind, name := range slotProofs {
		if string(data) == name {
			p.kind = kind
			return nil
		}
	}
	p.kind = ledger.ByCreateNonce
	if json.Unmarshal(data, &p.create) != nil {
		return errors.New("input must be create, firstStorageSlot or customStorageSlot")
	}
	return nil
}
