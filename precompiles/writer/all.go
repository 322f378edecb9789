package writer

import (
	"context"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/precompiles"
)

// PlanAll is [Writer.Plan] for all that is free, less fees and dust, in place of
// the action's own amount. It takes the transfers and the staking actions.
func (w *Writer) PlanAll(ctx context.Context, from common.Address, action precompiles.Action) (*Plan, error) {
	action, ok := withAmount(action, 0)
	if !ok {
		return nil, fmt.Errorf("%s has no amount that can be all", action.Info().Name)
	}
	trial := w.newPlanner(ctx, from, action)
	if err := trial.check(); err != nil && !errors.Is(err, precompiles.ErrRejected) {
		return nil, err
	}
	switch action.(type) {
	case precompiles.USDClassTransfer, precompiles.VaultTransfer:
		trial.places = usdPlaces
	}
	if units, _ := trial.most.Units(trial.places); units.IsUint64() {
		action, _ = withAmount(action, units.Uint64())
	}
	plan, err := w.Plan(ctx, from, action)
	if err == nil {
		plan.all = true
	}
	return plan, err
}

func withAmount(action precompiles.Action, units uint64) (_ precompiles.Action, ok bool) {
	wei, usd := hypercore.CoreWei(units), precompiles.USD(units)
	switch a := byValue(action).(type) {
	case precompiles.SpotSend:
		a.Amount = wei
		return a, true
	case precompiles.SendAsset:
		a.Amount = wei
		return a, true
	case precompiles.USDClassTransfer:
		a.Ntl = usd
		return a, true
	case precompiles.VaultTransfer:
		a.USD = usd
		return a, true
	case precompiles.TokenDelegate:
		a.Amount = wei
		return a, true
	case precompiles.StakingDeposit:
		a.Amount = wei
		return a, true
	case precompiles.StakingWithdraw:
		a.Amount = wei
		return a, true
	}
	return action, false
}
