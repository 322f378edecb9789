package sqldb

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// checkLinks checks what a scan by bloom has kept of the blocks without rows, and returns
// those blocks. A covered block that is in no link must have a row, which Verify sees to.
func checkLinks(ctx context.Context, q sqlstore.Querier, coverage, skipped indexer.Ranges, report *Report) (indexer.Ranges, error) {
	pruned, err := sqlstore.Pruned(ctx, q)
	if err != nil {
		return nil, err
	}
	var linked []indexer.Range
	allowed := coverage.Union(pruned)
	err = sqlstore.EachLink(ctx, q, func(l sqlstore.Link, flaw error) {
		if l.First <= l.Last && l.Last < math.MaxInt64 {
			linked = append(linked, l.Range)
		}
		if flaw == nil && !containsAll(allowed, l.Range) {
			flaw = errors.New("not all of them are covered")
		}
		if report.Links++; flaw != nil {
			report.fail(l.First, fmt.Errorf("the link of blocks %s is wrong: %w", l.Range, flaw))
		}
	})
	passed := indexer.NewRanges(linked...).Intersect(coverage).Subtract(skipped)
	report.Passed = passed.Count()
	return passed, err
}

func containsAll(set indexer.Ranges, span indexer.Range) bool {
	for n := span.First; n <= span.Last; n++ { // a sound link is short
		if !set.Contains(n) {
			return false
		}
	}
	return true
}
