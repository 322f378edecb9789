package ledger

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/network"
)

// Token is a HIP-1 token.
type Token struct {
	Index       network.TokenIndex
	Name        string
	FullName    string
	ID          string
	SzDecimals  int
	WeiDecimals int
	Canonical   bool

	Deployer   common.Address
	DeployGas  uint64
	DeployTime time.Time
	// FeeShare is the deployer's part of trading fees, in units of 10^-FeeShareDecimals.
	FeeShare uint64
	Genesis  Genesis
	// Deploying is set from registerToken2 to registerHyperliquidity.
	Deploying bool

	Link      *Link
	requested *Link
}

// FeeShareDecimals is the scale of Token.FeeShare.
const FeeShareDecimals = 5

// Link joins a token to a contract. HYPE's contract is the zero address.
type Link struct {
	Contract common.Address `json:"address"`
	Extra    int            `json:"evm_extra_wei_decimals"`
}

// Pair is a spot market. Its price is in units of 10^-(8 − the base's szDecimals).
type Pair struct {
	Index       uint32
	Base, Quote *Token
	Price       uint64
	// ListedAs is the name of a pair that a fork has copied.
	ListedAs string
}

// Name returns the pair's name in spotMeta.
func (p *Pair) Name() string {
	if p.ListedAs != "" {
		return p.ListedAs
	}
	if p.Base.Canonical {
		return p.Base.Name + "/" + p.Quote.Name
	}
	return fmt.Sprintf("@%d", p.Index)
}

// PriceDecimals is the scale of Price.
func (p *Pair) PriceDecimals() int { return 8 - p.Base.SzDecimals }

// AddToken lists a token, and makes up its id if it has none.
func (l *Ledger) AddToken(t *Token) error {
	at, taken := slices.BinarySearchFunc(l.Tokens, t.Index, byIndex)
	if taken {
		return fmt.Errorf("token index %d is already %s's", t.Index, l.Tokens[at].Name)
	}
	if t.ID == "" {
		t.ID = fmt.Sprintf("%#x", crypto.Keccak256(fmt.Appendf(nil, "%s %d", t.Name, t.Index))[:16])
	}
	t.DeployTime = l.Now()
	l.Tokens = slices.Insert(l.Tokens, at, t)
	return nil
}

func byIndex(t *Token, index network.TokenIndex) int { return cmp.Compare(t.Index, index) }

// NextTokenIndex returns the index that the next token gets.
func (l *Ledger) NextTokenIndex() network.TokenIndex { return l.Tokens[len(l.Tokens)-1].Index + 1 }

// Token returns the token with an index, or nil.
func (l *Ledger) Token(index network.TokenIndex) *Token {
	if at, ok := slices.BinarySearchFunc(l.Tokens, index, byIndex); ok {
		return l.Tokens[at]
	}
	return nil
}

// FindToken returns the first token that matches, or nil.
func (l *Ledger) FindToken(match func(*Token) bool) *Token { return find(l.Tokens, match) }

func find[T any](list []*T, match func(*T) bool) *T {
	if at := slices.IndexFunc(list, match); at >= 0 {
		return list[at]
	}
	return nil
}

// WireToken reads a token as actions spell it: NAME:id, or a bare USDC.
func (l *Ledger) WireToken(text string) (*Token, error) {
	name, id, _ := strings.Cut(text, ":")
	t := l.FindToken(func(t *Token) bool {
		return t.Name == name && (t.ID == id || text == name && t.Index == network.USDC)
	})
	if t == nil {
		return nil, rejectf("Unknown token %s", text)
	}
	return t, nil
}

// LinkedTo returns the token that is linked to a contract, or nil.
func (l *Ledger) LinkedTo(contract common.Address) *Token {
	return l.FindToken(func(t *Token) bool { return t.Link != nil && t.Link.Contract == contract })
}

// Pair returns the pair with an index, or nil.
func (l *Ledger) Pair(index uint32) *Pair {
	return find(l.Pairs, func(p *Pair) bool { return p.Index == index })
}

// PairsOf returns the pairs whose base is a token.
func (l *Ledger) PairsOf(t *Token) []*Pair {
	return slices.DeleteFunc(slices.Clone(l.Pairs), func(p *Pair) bool { return p.Base != t })
}

// Price returns a token's price in USDC wei, and 0 if it has none.
func (l *Ledger) Price(t *Token) uint64 {
	if t.Index == network.USDC {
		return oneUSDC
	}
	p := find(l.Pairs, func(p *Pair) bool { return p.Base == t && p.Quote.Index == network.USDC })
	if p == nil {
		return 0
	}
	return mulDiv(p.Price, pow10(t.SzDecimals), 1)
}

// value returns what an amount is worth in USDC wei.
func (l *Ledger) value(t *Token, wei uint64) uint64 {
	return mulDiv(wei, l.Price(t), pow10(t.WeiDecimals))
}

// Supply returns all of a token that exists on Core, wherever it is held.
func (l *Ledger) Supply(t *Token) uint64 {
	held, owed := l.holdings(l.Detailed(t))
	if l.fork != nil {
		return held - owed + l.fork.unread[t.Index]
	}
	return held - min(held, owed)
}

// holdings sums up a token's positive balances, and the negative ones that perps can have.
func (l *Ledger) holdings(t *Token) (sum, owed uint64) {
	if t.Index == network.USDC {
		sum = l.backing()
	}
	for _, a := range l.accounts {
		sum += a.Spot[t.Index] + a.Escrow[t.Index] + a.Supplied[t.Index]
		switch t.Index {
		case network.USDC:
			for _, usd := range a.Perp {
				sum += uint64(max(usd, 0)) * weiPerUSD
				owed += uint64(max(-usd, 0)) * weiPerUSD
			}
			for _, equity := range a.Vaults {
				sum += equity.Amount * weiPerUSD
			}
		case l.Network.HYPE:
			sum += a.Undelegated + a.Delegated() + a.PendingWithdrawal()
		}
	}
	return sum, owed
}

// Room returns how much more of a token can be made. All its balances together stay
// within a uint64, so that no transfer can overflow.
func (l *Ledger) Room(t *Token) uint64 {
	held, _ := l.holdings(t)
	return math.MaxUint64 - held - l.burned[t.Index]
}

// MaxSupply returns the supply before fees were burned.
func (l *Ledger) MaxSupply(t *Token) uint64 { return l.Supply(t) + l.burned[t.Index] }

// SetBalance sets an account's spot balance, and mints or destroys the difference.
func (l *Ledger) SetBalance(user common.Address, t *Token, wei uint64) error {
	if held := l.Account(user).Spot[t.Index]; wei > held && wei-held > l.Room(t) {
		return fmt.Errorf("the supply of %s would not fit Core's uint64", t.Name)
	}
	l.Activate(user)
	l.Edit(user).Spot[t.Index] = wei
	l.shareCollateral(user)
	return nil
}

// Text writes an amount of the token as the API does.
func (t *Token) Text(wei uint64) string { return Decimal(wei, t.WeiDecimals) }

// EVMText writes an amount in the linked contract's units as whole tokens.
func (t *Token) EVMText(amount *big.Int) string {
	return BigDecimal(amount, t.WeiDecimals+t.Link.Extra)
}
