package check

import (
	"context"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
)

// QuoteToken returns the token that backs an active outcome's shares.
func (s *State) QuoteToken(ctx context.Context, id hypercore.OutcomeID) (hypercore.Token, error) {
	outcomes, err := s.core.Outcomes(ctx)
	if err != nil {
		return hypercore.Token{}, err
	}
	at := slices.IndexFunc(outcomes, func(o hypercore.Outcome) bool { return o.ID == id })
	if at < 0 || outcomes[at].QuoteToken == "" {
		return hypercore.Token{}, fmt.Errorf("the API names no quote token for outcome %d", id)
	}
	meta, err := s.Tokens(ctx)
	if err != nil {
		return hypercore.Token{}, err
	}
	return meta.Token(outcomes[at].QuoteToken)
}

// SharePairs returns how many pairs of an outcome's Yes and No shares an account has free.
func (s *State) SharePairs(ctx context.Context, account common.Address, id hypercore.OutcomeID) (hypercore.Decimal, error) {
	state, err := ask(s, &s.spot, account, func() (hypercore.SpotState, error) { return s.core.SpotState(ctx, account) })
	var free [2]hypercore.Decimal
	for side, coin := range id.Coins() {
		if at := slices.IndexFunc(state.Balances, func(b hypercore.SpotBalance) bool { return b.Coin == coin }); at >= 0 {
			free[side] = state.Balances[at].Available()
		}
	}
	return slices.MinFunc(free[:], hypercore.Decimal.Cmp), err
}
