package journal

import (
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/evm"
)

func TestANilKeyIsAnErrorWhereverOneSigns(t *testing.T) {
	f := newFixture(t)
	ctx, s, account := t.Context(), f.sender(nil), f.payer.Address()
	var none *evm.Key

	for _, chain := range []Chain{Core, EVM} {
		op, err := s.Begin(ctx, Intent{Kind: "test", Account: account, Terms: chain})
		require.NoError(t, err)
		require.ErrorIs(t, finish(ctx, op, chain, none), ErrNeedsKey, chain)
	}
	_, err := s.SendRaw(ctx, f.raw(anOrder), none)
	require.ErrorIs(t, err, ErrNeedsKey)

	plan, proposal, err := s.ProposeBigBlocks(ctx, account, true, common.Address{})
	require.NoError(t, err)
	_, err = s.SendBigBlocks(ctx, plan, none)
	require.ErrorIs(t, err, ErrNeedsKey)
	require.ErrorIs(t, proposal.Sign(ctx, none), ErrNeedsKey)

	leader := f.net.Accounts[1]
	_, err = s.SendRaw(ctx, f.conversion(leader.Address()), f.payer)
	require.NoError(t, err)
	_, proposal, err = s.ProposeBigBlocks(ctx, account, true, leader.Address())
	require.NoError(t, err)
	require.NoError(t, proposal.Sign(ctx, leader))
	_, err = s.SubmitBigBlocks(ctx, proposal, SubmitOptions{Leader: none}, nil)
	requireRefused(t, err, CodeWrongSigner)
}

func TestANilKeyReplacesNothing(t *testing.T) {
	f := newFixture(t)
	f.stick()
	plan, err := f.plan(f.sender(nil), 1, Bump, ReplaceOptions{})
	require.NoError(t, err)
	_, err = plan.op.Replace(t.Context(), plan, (*evm.Key)(nil))
	require.ErrorIs(t, err, ErrNeedsKey)
}
