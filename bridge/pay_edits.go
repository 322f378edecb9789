package bridge

import (
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// checkRemoved looks at the rows that were sent and are gone from the list. An edit that
// keeps a row's recipient or its own reference is a conflict already. One that changes the
// address of any other row looks like a new payment, and only the amount can give it away.
func (h history) checkRemoved(c *listCheck) {
	if len(h.removed) == 0 {
		return
	}
	type allButAddress struct {
		token     network.TokenIndex
		amount    hypercore.Decimal
		reference string
	}
	gone := map[allButAddress]*listed{}
	for _, r := range h.removed {
		gone[allButAddress{r.Token.Index, r.Amount, r.Reference}] = r
	}
	suspected := false
	for i := range c.rows {
		r := &c.rows[i]
		if old := gone[allButAddress{r.row.Token.Index, r.row.Amount, r.row.Reference}]; old != nil {
			suspected = true
			r.findings.Add(journal.Refusal, CodeRowRemoved, "operation %d has the same %s %s for %s, whose row is gone: if this is that row with another address, it would be paid a second time",
				old.record.ID, old.Amount, old.Token.Name, old.To)
		}
	}
	if old := h.removed[0]; !suspected {
		c.own.Add(journal.Warning, CodeRowRemoved, "the list no longer has %d of the rows that were sent under its id, such as operation %d's %s %s to %s: a row that takes the place of one is a further payment",
			len(h.removed), old.record.ID, old.Amount, old.Token.Name, old.To)
	}
}

// conflicts reports the edits to a list that could pay someone twice, or other than it says.
func (h history) conflicts(l PayList) error {
	var errs []error
	conflict := func(format string, args ...any) {
		errs = append(errs, fmt.Errorf("id %q is %w: %s", l.ID, journal.ErrConflict, fmt.Sprintf(format, args...)))
	}
	for _, r := range slices.Concat(h.rows, h.removed) {
		if !r.due() && (r.transfer.From != l.From || r.kind != l.Way.Kind()) {
			conflict("operation %d (%s, from %s) is one of its rows; a list keeps its sender and its side", r.record.ID, r.record.Summary, r.record.Account)
			return errs[0]
		}
	}
	removedTo, removedAs, uses := map[common.Address]*listed{}, map[string]*listed{}, map[string]int{}
	for _, r := range h.removed {
		removedTo[r.To], removedAs[r.Reference] = r, r
		if r.state == PayPending {
			conflict(`operation %d (%s) is unresolved, and its row is gone; put the row back, or finish it with "hlevm journal resume %[1]d", or abandon it`, r.record.ID, r.record.Summary)
		}
	}
	for _, r := range h.rows {
		uses[r.Reference]++
	}
	for _, r := range h.rows {
		old := removedTo[r.To]
		if old == nil && r.Reference != "" && uses[r.Reference] == 1 { // a reference that rows share names none of them
			old = removedAs[r.Reference]
		}
		switch {
		case r.state == PayBatched && r.Amount != r.transfer.Sent:
			conflict("line %d says %s %s for %s, but the batch of operation %d has %s; restore the amount, or replace that batch if it will never be executed (--replace-batch %[5]d)",
				r.Line, r.Amount, r.Token.Name, r.To, r.record.ID, r.transfer.Sent)
		case !r.due() && r.Amount != r.transfer.Sent:
			conflict("line %d says %s %s for %s, but operation %d sent %s; restore the amount, and pay any difference in a row with a reference of its own",
				r.Line, r.Amount, r.Token.Name, r.To, r.record.ID, r.transfer.Sent)
		case r.due() && old != nil:
			conflict("line %d may be an edit of the row of operation %d (%s %s to %s, reference %q), which is gone; put that row back as it was, and keep this one only if it is a further payment",
				r.Line, old.record.ID, old.Amount, old.Token.Name, old.To, old.Reference)
		}
	}
	return joinFirst(errs)
}
