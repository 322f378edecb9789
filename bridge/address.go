package bridge

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/network"
)

// FindToken finds the token for a transfer, by any spelling that SpotMeta.Token takes.
// For a transfer ToCore, the address of a contract that no token is linked to
// gives a *journal.RefusedError.
func (b *Bridge) FindToken(ctx context.Context, way Way, spelling string) (token hypercore.Token, err error) {
	meta, err := b.core.SpotMeta(ctx)
	if err == nil {
		token, err = meta.Token(spelling)
	}
	if contract, notAddress := network.ParseAddress(spelling); way == ToCore && notAddress == nil && errors.Is(err, hypercore.ErrUnknownToken) {
		err = check.Fatal(CodeNotTheLinkedContract, "no Core token is linked to %s, so Core would credit nothing for it", contract)
	}
	return token, err
}

// SystemAddress is a token together with its system address.
type SystemAddress struct {
	Token   string             `json:"token,omitempty"` // empty if it was asked for by index
	Index   network.TokenIndex `json:"index"`
	Address common.Address     `json:"systemAddress"`
	// ByAddress is set if the question was the address, and the answer is the token.
	ByAddress bool `json:"-"`
	// Listed is the token as Core lists it. It is nil if no request was needed.
	Listed *hypercore.Token `json:"-"`
}

// SystemAddress returns a token's system address, or a system address's token.
// It takes any spelling that SpotMeta.Token takes. An index and HYPE need no request.
func (b *Bridge) SystemAddress(ctx context.Context, spelling string) (a SystemAddress, err error) {
	spelling = strings.TrimSpace(spelling)
	number, notNumber := strconv.ParseUint(spelling, 10, 64)
	address, _ := network.ParseAddress(spelling) // zero if it is not an address
	a.Index, a.ByAddress = b.net.SystemToken(address)
	switch {
	case a.ByAddress && address != b.net.SystemAddress(a.Index):
		return SystemAddress{}, fmt.Errorf("%s spells HYPE's index, but moves nothing: HYPE's system address is %s", address, network.HYPESystemAddress)
	case strings.EqualFold(spelling, "HYPE"), a.ByAddress && a.Index == b.net.HYPE:
		a.Token, a.Index = "HYPE", b.net.HYPE
	case notNumber == nil:
		a.Index = network.TokenIndex(number)
	default:
		token, err := b.listedToken(ctx, spelling, a)
		if err != nil {
			return SystemAddress{}, err
		}
		a.Token, a.Index, a.Listed = token.Name, token.Index, &token
	}
	a.Address = b.net.SystemAddress(a.Index)
	return a, nil
}

func (b *Bridge) listedToken(ctx context.Context, spelling string, a SystemAddress) (hypercore.Token, error) {
	meta, err := b.core.SpotMeta(ctx)
	switch {
	case err != nil && a.ByAddress:
		return hypercore.Token{}, fmt.Errorf("the address spells token %d, whose name is unknown: %w", a.Index, err)
	case err != nil:
		return hypercore.Token{}, err
	case !a.ByAddress:
		return meta.Token(spelling)
	}
	token, listed := meta.TokenByIndex(a.Index)
	if !listed {
		return token, fmt.Errorf("the address spells token %d, which %s does not have", a.Index, b.net.Name)
	}
	return token, nil
}
