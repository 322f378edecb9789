package main

import (
	"context"
	"database/sql"
	"fmt"
	"hash/fnv"
)

// transfer is an ERC-20 transfer.
type transfer struct {
	number          uint64
	token, from, to []byte
	amount          string
}

// transferSum is a checksum of transfers that does not depend on their order.
type transferSum struct{ Count, Sum uint64 }

func (s *transferSum) add(t transfer) {
	h := fnv.New64a()
	fmt.Fprintf(h, "%d %x %x %x %s", t.number, t.token, t.from, t.to, t.amount)
	s.Count, s.Sum = s.Count+1, s.Sum+h.Sum64()
}

// These read the transfers from each kind of database.
var (
	indexedTransfers  = sumOf(`SELECT block_number, token, from_address, to_address, amount FROM token_transfers WHERE standard = 'erc20'`)
	eventTransfers    = sumOf(`SELECT block_number, address, sender, recipient, amount FROM event_token_transfer`)
	logsOnlyTransfers = sumOf(`SELECT block_number, token, from_address, to_address, amount FROM transfers`)
)

func sumOf(query string) func(context.Context, database) (transferSum, error) {
	return func(ctx context.Context, d database) (sum transferSum, err error) {
		db, err := sql.Open(d.driver, d.name)
		if err != nil {
			return sum, err
		}
		defer db.Close()
		rows, err := db.QueryContext(context.WithoutCancel(ctx), query)
		if err != nil {
			return sum, err
		}
		defer rows.Close()
		for rows.Next() {
			var t transfer
			if err := rows.Scan(&t.number, &t.token, &t.from, &t.to, &t.amount); err != nil {
				return sum, err
			}
			sum.add(t)
		}
		return sum, rows.Err()
	}
}
