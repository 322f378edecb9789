package bridge

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// Each attempt at a row is a transfer of its own in the journal, whose key is
//
//	pay/ID/RECIPIENT/TOKEN INDEX/REFERENCE/ATTEMPT
//
// A key is paid once, and a row gets another attempt only if the last one is proved to
// have moved nothing. Journals hold these keys, so their form never changes.

// rowID is what tells a row from the others in its list.
type rowID struct {
	to        common.Address
	token     network.TokenIndex
	reference string
}

func (r PayRow) id() rowID { return rowID{r.To, r.Token.Index, r.Reference} }

func (l PayList) keyPrefix() string { return "pay/" + url.PathEscape(l.ID) + "/" }

// request returns the transfer that pays a row.
func (l PayList) request(r PayRow) Request {
	return Request{Way: l.Way, From: l.From, To: &r.To, Token: r.Token, Amount: hypercore.Amount{Value: r.Amount}, Dex: Spot, Allow: l.Allow}
}

// nextIntent returns the next attempt at a row.
func (l PayList) nextIntent(r *listed) journal.Intent {
	request := l.request(r.PayRow)
	request.Key = fmt.Sprintf("%s%#x/%d/%s/%d", l.keyPrefix(), r.To, r.Token.Index, url.PathEscape(r.Reference), r.attempts+1)
	return request.Intent()
}

// listed is a row together with what the journal has of it. Line is zero for a row that
// only the journal has.
type listed struct {
	PayRow
	state    PayState
	attempts int
	// The attempt that counts: one that may have paid, or else the last.
	record   journal.Record
	kind     string // that of a transfer on the row's side, also if the record is a batch
	transfer Transfer
}

// due reports whether the row is still to be signed.
func (r *listed) due() bool { return r.state == PayDue || r.state == PayFailed }

// history is what the journal has of a list.
type history struct {
	rows []*listed // the list's, in its order
	// removed are rows that were sent under the list's id, and that it no longer has.
	removed    []*listed
	screenings []screening
	batches    []writtenBatch
}

// readHistory pairs a list's rows with the journal's transfers. With no journal, all are due.
// The batch whose operation is reopened does not count.
func (b *Bridge) readHistory(ctx context.Context, l PayList, reopened int64) (h history, err error) {
	if err := b.sender.SetAsideUndone(ctx); err != nil {
		return h, err
	}
	var records []journal.Record
	if b.sender.Journal != nil {
		if records, err = b.sender.Journal.List(ctx, journal.Filter{Network: b.sender.Network(), KeyPrefix: l.keyPrefix()}); err != nil {
			return h, err
		}
	}
	if h.batches, err = readBatches(records); err != nil {
		return h, err
	}
	var attempts []listed
	for _, record := range records {
		if record.Kind == batchKind {
			continue
		}
		attempt, d, err := readAttempt(l, record)
		if err != nil {
			return h, err
		}
		if attempts = append(attempts, attempt); d.Screened != nil && record.Account == l.From {
			h.screenings = append(h.screenings, *d.Screened)
		}
	}
	for _, batch := range h.batches {
		if !batch.replaced && batch.record.ID != reopened {
			attempts = append(attempts, batch.attempts()...)
		}
	}
	var sent []*listed
	byID := map[rowID]*listed{}
	for _, attempt := range attempts {
		row := byID[attempt.id()]
		if row == nil {
			row = &listed{state: PayDue}
			byID[attempt.id()], sent = row, append(sent, row)
		}
		if attempt.attempts = row.attempts; row.due() {
			*row = attempt
		}
		row.attempts++
	}
	for _, r := range l.Rows {
		row := byID[r.id()]
		if row == nil {
			row = &listed{state: PayDue}
		}
		row.PayRow, h.rows = r, append(h.rows, row)
	}
	h.removed = slices.DeleteFunc(sent, func(r *listed) bool { return r.Line != 0 || r.due() })
	return h, nil
}

// readAttempt reads one attempt at a row from its operation.
func readAttempt(l PayList, record journal.Record) (listed, details, error) {
	parts := strings.Split(strings.TrimPrefix(record.Key, l.keyPrefix()), "/")
	d, err := loadDetails(record)
	if err != nil {
		return listed{}, d, err
	}
	if len(parts) != 4 {
		return listed{}, d, fmt.Errorf("operation %d has the id %q, which only a row of the list %q should have: choose another id", record.ID, record.Key, l.ID)
	}
	r := listed{PayRow: PayRow{To: d.Order.recipient(), Token: d.Order.Token, Amount: d.Order.Leaves}, record: record, kind: record.Kind, transfer: d.outcome(record)}
	r.Reference, err = url.PathUnescape(parts[2])
	switch {
	case record.State == journal.Unresolved:
		r.state = PayPending
	case record.State == journal.Done && r.transfer.Status == Arrived:
		r.state = PayPaid
	case record.State == journal.Failed && r.transfer.Status == Failed:
		r.state = PayFailed
	case r.transfer.Status == Lost:
		r.state = PayLost
	default:
		r.state = PayUnknown
	}
	return r, d, err
}

// due returns the rows that are still to be signed, in the order in which they are paid:
// token by token, and within a token as listed.
func (h history) due() []*listed {
	first := map[network.TokenIndex]int{}
	for i, r := range slices.Backward(h.rows) {
		first[r.Token.Index] = i
	}
	due := filter(h.rows, (*listed).due)
	slices.SortStableFunc(due, func(a, b *listed) int { return first[a.Token.Index] - first[b.Token.Index] })
	return due
}
