package journal

import (
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"
)

func TestBigBlocksArePlannedAndSent(t *testing.T) {
	f := newFixture(t)
	s, account := f.sender(nil), f.payer.Address()
	plan, err := s.PlanBigBlocks(t.Context(), account, true)
	require.NoError(t, err)
	require.NoError(t, plan.Err())
	require.True(t, plan.Findings.Has(CodeBigBlocks))

	_, err = s.SendBigBlocks(t.Context(), plan, f.net.Accounts[1])
	require.ErrorContains(t, err, "the plan is for")
	plan.On = false // has no effect
	record, err := s.SendBigBlocks(t.Context(), plan, f.payer)
	require.NoError(t, err)
	require.Equal(t, Done, record.State)
	status, err := s.EVM.BlockType(t.Context(), account)
	require.NoError(t, err)
	require.True(t, status.Big)

	record, err = s.SendBigBlocks(t.Context(), plan, f.payer)
	require.NoError(t, err)
	require.Zero(t, record.ID, "it is so already")
}

func TestASwitchIsCheckedAgainAndWaitsItsTurn(t *testing.T) {
	f := newFixture(t)
	s, account := f.sender(nil), f.payer.Address()
	plan, err := s.PlanBigBlocks(t.Context(), account, true)
	require.NoError(t, err)

	release, err := f.sender(nil).Lock(t.Context(), account, BigBlocksKind)
	require.NoError(t, err)
	s.Timeout = time.Millisecond
	_, err = s.SendBigBlocks(t.Context(), plan, f.payer)
	requireRefused(t, err, CodeUnresolved)
	release()

	f.net.SetMultiSig(account, []common.Address{payee})
	_, err = s.SendBigBlocks(t.Context(), plan, f.payer)
	requireRefused(t, err, CodeWrongSigner)
}

func TestASwitchGoesByItsOwnPlan(t *testing.T) {
	f := newFixture(t)
	s, account := f.sender(nil), f.payer.Address()
	plan, err := s.PlanBigBlocks(t.Context(), account, true)
	require.NoError(t, err)
	_, err = (&Sender{Core: s.Core, EVM: s.EVM}).SendBigBlocks(t.Context(), plan, f.payer)
	require.ErrorIs(t, err, ErrNoJournal)
	_, err = new(Sender).Journal.List(t.Context(), Filter{})
	require.ErrorIs(t, err, ErrNoJournal)
	_, err = s.SendBigBlocks(t.Context(), plan, nil)
	require.ErrorIs(t, err, ErrNeedsKey)
	_, err = s.SendBigBlocks(t.Context(), nil, f.payer)
	require.ErrorContains(t, err, "does not come from")

	f.net.SetMultiSig(account, []common.Address{payee})
	plan, err = s.PlanBigBlocks(t.Context(), account, true)
	require.NoError(t, err)
	plan.Findings[0].Severity = Warning
	requireRefused(t, plan.Err(), CodeWrongSigner)
	_, err = s.SendBigBlocks(t.Context(), plan, f.payer)
	requireRefused(t, err, CodeWrongSigner)
}
