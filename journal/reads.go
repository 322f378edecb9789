package journal

import (
	"context"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
)

// readOne makes a batch's read by itself.
func readOne[T any](ctx context.Context, client *evm.Client, read func(*evm.Batch) evm.Result[T]) (T, error) {
	reads := client.Batch()
	result := read(reads)
	_ = reads.Do(ctx) // a failure is in the result
	return result.Get()
}

// readMethod is readOne for any method.
func readMethod[T any](ctx context.Context, client *evm.Client, method string, params ...any) (T, error) {
	return readOne(ctx, client, func(b *evm.Batch) evm.Result[T] { return evm.Add[T](b, method, params...) })
}

func (s *Sender) transaction(ctx context.Context, hash common.Hash) (evm.Transaction, error) {
	return readOne(ctx, s.EVM, func(b *evm.Batch) evm.Result[evm.Transaction] { return b.Transaction(hash) })
}
