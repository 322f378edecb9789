package etherscan

import (
	"context"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/api"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// check returns an error unless the index has all of a source's rows in some blocks.
func (l *listing) check(ctx context.Context, v api.View, s source, blocks indexer.Range) error {
	if blocks.First > blocks.Last {
		return nil
	}
	if s.covering == nil {
		s.covering = s.matches
	}
	lacks, err := v.Lacks(ctx, l.selection(s.table, blocks, s.covering))
	if err != nil {
		return err
	}
	return refuseLacks(slices.DeleteFunc(lacks, func(lack api.Lack) bool { return slices.Contains(s.ignores, lack.Code) }))
}

const betterSource = "index those blocks from S3 or a node"

// waysOut has the way out of each lack whose message does not name one.
var waysOut = map[string]string{
	"not-indexed":            "index those blocks with hlevm index --from, or leave them out of the range",
	"pruned":                 "index those blocks again, or leave them out of the range",
	"scanned":                "index those blocks without --scan",
	"no-system-transactions": betterSource,
	"no-system-receipts":     betterSource,
	"filtered":               "ask for a contract's own logs or token if it keeps that contract, add the address to its project's accounts, or index without a filter",
}

func refuseLacks(lacks []api.Lack) error {
	if len(lacks) == 0 {
		return nil
	}
	reasons := make([]string, len(lacks))
	for i, lack := range lacks {
		reasons[i], _, _ = strings.Cut(lack.Message, " (ask for ") // that advice names the columns of /api/v1
		if way := waysOut[lack.Code]; way != "" {
			reasons[i] += ": " + way
		}
	}
	return incomplete("%s", strings.Join(reasons, "; "))
}

// needLookups refuses what would read a whole table.
func needLookups(ctx context.Context, v api.View, t *rows.Table, columns ...string) error {
	if err := v.Has(t); err != nil {
		return err
	}
	for _, column := range columns {
		if has, err := v.HasIndex(ctx, t, column); err != nil {
			return err
		} else if !has {
			return incomplete("this needs the lookup indexes that hlevm index builds at the end of a backfill")
		}
	}
	return nil
}
