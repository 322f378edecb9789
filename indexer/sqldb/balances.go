package sqldb

import (
	"context"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// BalanceCounts describe the tables that sum transfers.
type BalanceCounts struct {
	// Rows counts token_balances, and Wraps counts token_wraps.
	Rows  int64 `json:"rows"`
	Wraps int64 `json:"wraps"`
	// Tokens counts the tokens that have a transfer, and Described those in token_metadata.
	Tokens    int64 `json:"tokens"`
	Described int64 `json:"described"`
	// WithoutWraps counts the blocks that may have deposits or withdrawals of WHYPE which an
	// older release did not keep. They need indexer.StoreOptions.Refetch.
	WithoutWraps uint64 `json:"withoutWraps"`
}

func countBalances(ctx context.Context, q sqlstore.Querier, layout rows.Layout, counts map[string]int64) (*BalanceCounts, error) {
	if !layout.KeepsBalances() {
		return nil, nil
	}
	lacking, err := sqlstore.WithoutWraps(ctx, q)
	return &BalanceCounts{
		Rows: counts[rows.TokenBalances.Name], Tokens: counts[rows.TokenTotals.Name], Described: counts[rows.TokenMetadata.Name],
		Wraps: counts[rows.TokenWraps.Name], WithoutWraps: lacking.Count(),
	}, err
}

// TokenFailure is a token whose balances or totals are not the sum of its transfers.
type TokenFailure struct {
	Token common.Address `json:"token"`
	Cause string         `json:"cause"`
}

func (r *Reader) auditBalances(ctx context.Context, q sqlstore.Querier, report *Report) error {
	audit, err := r.db.AuditBalances(ctx, q)
	report.Tokens, report.TokenFailures = len(audit), []TokenFailure{}
	audit.Faults(report.failToken)
	return err
}

func (r *Report) failToken(token common.Address, cause string) {
	if r.WrongTokens++; len(r.TokenFailures) < mostListed {
		r.TokenFailures = append(r.TokenFailures, TokenFailure{token, cause})
	}
}

// auditPeriods runs only if nothing else is wrong, since a damaged transfer puts its periods wrong too.
func (r *Reader) auditPeriods(ctx context.Context, report *Report) error {
	if report.WrongTokens > 0 || len(report.Failures) > 0 {
		return nil
	}
	return r.db.Read(ctx, func(q sqlstore.Querier) error {
		wrong, err := r.db.AuditPeriods(ctx, q)
		for _, series := range wrong {
			report.failToken(series.Address(r.db.Network), "period_totals is not the sum of its transfers")
		}
		return err
	})
}
