package journal

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"
)

// Note stores an operation that is Done and has no steps. It is for what hlevm hands to
// somebody else to carry out, such as a Safe's batch, so that it is not handed out twice.
// If the intent's key is used, the error wraps ErrConflict.
func (s *Sender) Note(ctx context.Context, in Intent, details any) error {
	if in.Key == "" {
		return errors.New("a note needs a key")
	}
	op, err := s.Begin(ctx, in)
	if err != nil {
		return err
	}
	data, err := marshalDetails(details)
	if err != nil {
		return err
	}
	return op.change(ctx, func(tx *sql.Tx, r *Record) error {
		if r.ID != 0 {
			return fmt.Errorf("id %q is %w: operation %d", in.Key, ErrConflict, r.ID)
		}
		r.Details, r.State = data, Done
		return insert(tx, r, time.Now().UnixMilli())
	})
}
