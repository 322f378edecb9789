package check

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/journal"
)

// Signer returns an error unless there is a signer, and it is the account's.
func Signer(signer evm.Signer, account common.Address) error {
	if Missing(signer) {
		return journal.ErrNeedsKey
	}
	if signer.Address() != account {
		return fmt.Errorf("the plan is for %s, but the key is %s's", account, signer.Address())
	}
	return nil
}

// Missing reports whether a signer is nil, or a nil pointer.
func Missing(signer evm.Signer) bool {
	v := reflect.ValueOf(signer)
	return signer == nil || v.Kind() == reflect.Pointer && v.IsNil()
}

// Once makes an intent's key pay once. If the journal has the intent's operation,
// Once resumes it, whatever the checks would say now: the payment itself may have
// spent the funds. Otherwise it calls prepare, which checks, and then start, which
// signs. Nothing is stored unless start signs.
func Once[T any](ctx context.Context, sender *journal.Sender, intent journal.Intent,
	prepare func(*journal.Operation) error, start, resume func(*journal.Operation) (T, error),
) (T, error) {
	var none T
	op, err := sender.Begin(ctx, intent)
	switch {
	case err != nil:
		return none, err
	case op.Stored():
		return resume(op)
	}
	if err := prepare(op); err != nil {
		// A check may have failed only because another process has just paid this key.
		if paid := Stored(ctx, sender, intent); paid != nil && errors.As(err, new(*journal.RefusedError)) {
			return resume(paid)
		}
		return none, err
	}
	result, err := start(op)
	if !op.Stored() {
		err = Unsigned(ctx, err)
	}
	return result, err
}

// Stored returns the journal's operation for an intent's key, or nil.
func Stored(ctx context.Context, sender *journal.Sender, intent journal.Intent) *journal.Operation {
	if intent.Key == "" {
		return nil
	}
	op, err := sender.Begin(ctx, intent)
	if err != nil || !op.Stored() {
		return nil
	}
	return op
}
