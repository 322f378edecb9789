package link

import (
	"context"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
)

// RoundTrip is the smallest amount that can cross, sent there and back.
type RoundTrip struct {
	// There is the first transfer. The second is planned once that has arrived.
	There *bridge.Plan

	there *bridge.Plan // the same, where no caller can replace it
	back  bridge.Request
}

// PlanRoundTrip plans a round trip that starts on Core. It starts on the EVM if the
// account holds the token only there.
func (l *Linker) PlanRoundTrip(ctx context.Context, token hypercore.Token, account common.Address) (*RoundTrip, error) {
	b := bridge.New(l.sender)
	balances, err := b.Balances(ctx, account, token)
	if err != nil {
		return nil, check.Unsigned(ctx, err)
	}
	smallest := rules.Unit(token.SharedDecimals())
	there := bridge.Request{Way: bridge.ToEVM, From: account, Token: token, Amount: hypercore.Amount{Value: smallest}, Allow: l.allow}
	back := there
	back.Way = bridge.ToCore
	if has := balances[0]; has.Core.Sub(has.Hold).Cmp(smallest) < 0 && has.EVM != nil && has.EVM.Cmp(smallest) >= 0 {
		there, back = back, there
	}
	plan, err := b.Plan(ctx, there)
	if err != nil {
		return nil, err
	}
	return &RoundTrip{There: new(*plan), there: plan, back: back}, nil
}

// SendRoundTrip returns the transfers that it made, once both have arrived.
func (l *Linker) SendRoundTrip(ctx context.Context, trip *RoundTrip, signer evm.Signer) ([]bridge.Transfer, error) {
	if trip == nil || trip.there == nil {
		return nil, errors.New("the round trip does not come from Linker.PlanRoundTrip")
	}
	b := bridge.New(l.sender)
	there, err := b.Send(ctx, trip.there, signer)
	if err != nil {
		return nil, err
	}
	back, err := b.Do(ctx, trip.back, signer, nil)
	if err != nil {
		return []bridge.Transfer{there}, fmt.Errorf("%s %s went %s, and has not come back: %w", there.Sent, there.Token, there.Way, afterSending(err))
	}
	return []bridge.Transfer{there, back}, nil
}
