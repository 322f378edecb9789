package check

import (
	"context"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
)

// WasOnCore is the one check that looks back: it refuses an account whose ledger
// begins no earlier than a block. The devnet's accounts begin without a ledger entry,
// so there only an entry with an activation fee counts.
func (s *State) WasOnCore(ctx context.Context, f *journal.Findings, account common.Address, block time.Time) {
	first, err := ask(s, &s.beginnings, account, func() ([]hypercore.LedgerUpdate, error) {
		ledger, _, err := s.core.LedgerStart(ctx, account)
		return ledger[:min(1, len(ledger))], err
	})
	if err != nil {
		f.Unchecked(rules.NotActivated, err)
	}
	if len(first) == 0 || first[0].Time.Before(block) {
		return
	}
	t := first[0].Transfer
	if !s.net.IsDevnet() || t != nil && t.To == account && !t.Fee.IsZero() {
		f.Add(journal.Refusal, rules.NotActivated, "the ledger of %s begins only at %s, and Core takes an action only from an account that was on Core before the action's block",
			account, first[0].Time.UTC().Format(time.RFC3339))
	}
}
