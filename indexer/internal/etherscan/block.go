package etherscan

import (
	"context"
	"strconv"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/api"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// blockByTime answers only if the index has the blocks on both sides of the time, since
// any block between those that it has might be closer.
func (r *request) blockByTime(ctx context.Context) ([]byte, error) {
	r.need("timestamp")
	time, wantsBefore := int64(r.number("timestamp", 0)), r.oneOf("closest", "before", "after") == "before"
	if r.err != nil {
		return nil, r.err
	}
	if !wantsBefore {
		time-- // a block of that very second counts for either side
	}
	return read(ctx, r, func(ctx context.Context, v api.View) ([]byte, error) {
		if err := needLookups(ctx, v, rows.Blocks, "timestamp"); err != nil {
			return nil, err
		}
		var before, after uint64
		err := v.Querier().QueryRowContext(ctx, `SELECT coalesce((SELECT number FROM blocks WHERE timestamp <= $1 ORDER BY timestamp DESC, number DESC LIMIT 1), 0),
			coalesce((SELECT number FROM blocks WHERE timestamp > $1 ORDER BY timestamp, number LIMIT 1), 0)`, time).Scan(&before, &after)
		if err == nil && after == 0 && before < v.Head() { // a scan has passed over the newest blocks
			after = v.Head() + 1
		}
		switch {
		case err != nil:
			return nil, err
		case after == 0:
			return nil, incomplete("it has no block after that time, and ends at block %d: ask for an earlier time, or wait for hlevm index --follow", v.Head())
		case after != before+1:
			return nil, incomplete("the answer may be among blocks %s, which it does not store: index those without --scan, or after --scan bloom with --refetch", indexer.Between(before+1, after-1))
		case !wantsBefore:
			return found(strconv.FormatUint(after, 10))
		case before == 0:
			return nil, invalid("No closest block found")
		}
		return found(strconv.FormatUint(before, 10))
	})
}
