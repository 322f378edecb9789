package check

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm/safe"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
)

// This file makes the batch that a Safe's owners execute.

func (s *State) safe(ctx context.Context, address common.Address) (safe.Account, error) {
	return ask(s, &s.safes, address, func() (safe.Account, error) { return safe.Read(ctx, s.evm, address) })
}

// ErrBatchKey refuses an idempotency key for a Safe batch.
var ErrBatchKey = errors.New("the owners execute a Safe batch, and not hlevm, so an idempotency key could not keep it from being paid twice")

// NewBatch returns a batch that has no calls yet. If the address is no Safe, the error
// is a *journal.RefusedError.
func (s *State) NewBatch(ctx context.Context, address common.Address) (*safe.Batch, error) {
	account, err := s.safe(ctx, address)
	if errors.Is(err, safe.ErrNotSafe) {
		return nil, Fatal(rules.NotASafe, "%v", err)
	} else if err != nil {
		return nil, Unsigned(ctx, err)
	}
	now := time.Now().UTC().Truncate(time.Second)
	return &safe.Batch{
		ChainID: s.net.ChainID, Safe: address, Created: now,
		Description: fmt.Sprintf("Only for the Safe %s (%d of %d owners) on %s, chain %d. Checked at %s: the checks hold for then, and not for when it is executed. Each execution acts again, so execute it once.",
			address, account.Threshold, len(account.Owners), s.net.Name, s.net.ChainID, now.Format(time.RFC3339)),
	}, nil
}

// Fill gives a new batch a plan's calls, and tells its owners of the warnings and the
// overridden refusals. If a finding stops the plan, it returns that and no batch.
func Fill(b *safe.Batch, name string, calls []safe.Call, findings journal.Findings) (*safe.Batch, error) {
	if err := findings.Err(); err != nil {
		return nil, err
	}
	if len(calls) == 0 {
		return nil, fmt.Errorf("the RPC showed %s as a Safe and then as no contract: try again", b.Safe)
	}
	text := []string{name + ".", b.Description}
	for _, f := range findings {
		label := "Warning"
		if f.Allowed {
			label = "Overridden refusal"
		}
		text = append(text, fmt.Sprintf("%s [%s]: %s.", label, f.Code, f.Message))
	}
	b.Name, b.Description, b.Calls = name, strings.Join(text, " "), calls
	return b, nil
}
