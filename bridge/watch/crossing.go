package watch

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// This file joins the two sides of a crossing: its departure and its arrival.
//
// An event that has an arrival always takes the arrival's id. So however late either side
// is read, and in whichever order, what arrived is reported under one id.

// maxRemembered is how many departures are kept after they were reported alone. The
// arrival of an older one is still reported, without its departure.
const maxRemembered = 1000

// half is one side of a crossing, which waits for the other.
type half struct {
	// Event is what the half is by itself.
	Event Event `json:"event"`
	// Payout is set on both sides of a crossing to the EVM.
	Payout *payout `json:"payout,omitempty"`
	// Toward Core, the departure has Credit and the arrival has Entry.
	Credit *rules.Credit             `json:"credit,omitempty"`
	Entry  *hypercore.LedgerTransfer `json:"entry,omitempty"`
	// Reported is set once the half has been delivered alone.
	Reported bool `json:"reported,omitempty"`

	born int // the tick at which this run read it
}

// payout is what a system transaction pays, or is to pay.
type payout struct {
	Token network.TokenIndex `json:"token"`
	Units hypercore.EVMWei   `json:"units"`
}

// record is what was read of one event: all of it, or a half.
type record struct {
	event *Event
	half  *half
}

func (h *half) onCore() bool  { return h.Event.Core != nil }
func (h *half) departs() bool { return h.onCore() == (h.Event.Direction == ToEVM) }

// whole reports whether a half from a file has all that is needed of it.
func (h *half) whole() bool {
	e := h.Event
	if e.ID == "" || e.Time.IsZero() || e.Crossing == nil || e.Token == nil || e.Amount == nil || h.onCore() == (e.EVM != nil) {
		return false
	}
	if e.Direction == ToEVM {
		return h.Payout != nil
	}
	return e.Direction == ToCore && h.Payout == nil && (h.departs() && h.Credit != nil || !h.departs() && h.Entry != nil)
}

// leadsTo reports whether a departure and an arrival have the same terms.
func (h *half) leadsTo(arrival *half) bool {
	switch {
	case h.Event.Account != arrival.Event.Account || h.Event.Direction != arrival.Event.Direction || !h.departs() || arrival.departs():
		return false
	case h.Payout != nil:
		return *h.Payout == *arrival.Payout
	}
	return h.Credit.PaidBy(arrival.Entry)
}

// lag is how much later than its departure a crossing can arrive and be in time.
func (h *half) lag() time.Duration {
	if h.Event.Direction == ToCore {
		return rules.CreditLag
	}
	return rules.Lag
}

// deadline is the latest time that the other side can have and be in time.
func (h *half) deadline() time.Time {
	if h.departs() {
		return h.Event.Time.Add(h.lag())
	}
	return h.Event.Time.Add(rules.Skew)
}

// join returns the event that has both sides.
func join(departure, arrival *half) Event {
	e, d := arrival.Event, departure.Event
	e.Crossing = new(*e.Crossing)
	e.Crossing.Departure, e.Amount, e.Counterparty = d.ID, d.Amount, d.Counterparty
	e.Core, e.EVM = cmp.Or(e.Core, d.Core), cmp.Or(e.EVM, d.EVM)
	if !departure.onCore() { // the EVM names a token by its contract, and Core only by its name
		e.Token = d.Token
	}
	e.Note = cmp.Or(e.Note, d.Note)
	return e
}

// alone returns the event of a half whose other side is missing for a reason.
func (h *half) alone(reason string) Event {
	e, note := h.Event, ""
	switch {
	case !h.departs() && reason == reasonNoRecord:
		note = "no departure was found for it, which may lie before the start of the watch"
	case !h.departs():
		note = "its departure has not been seen, since that side gives no news"
	case reason == reasonHidden:
		note = "the source of blocks shows no system transactions, so its payout cannot be seen"
	case reason == reasonUnavailable:
		note = "it has not been seen to arrive, since the other side gives no news"
	case h.onCore():
		note = "the blocks of the " + rules.Lag.String() + " after it have no system transaction for it; nanoreth hides those that the EVM rejected"
	default:
		note = "Core's ledger has no credit for it within " + fmt.Sprint(h.lag().Seconds()) + " seconds: it may wait in escrow until the account is activated, or the reserve may have been short"
	}
	if !h.departs() && h.onCore() {
		note += ", so who paid is unknown"
	}
	if e.addNote(note); h.departs() {
		e.Crossing = &Crossing{Status: Unconfirmed, Reason: reason, Departure: e.ID}
	}
	return e
}

// halves are the halves that wait, in the order in which they were read. The methods
// leave their receiver as it was, so a step whose delivery fails changes nothing.
type halves []*half

// add takes a new half, and returns the event that it completes, if any. It is the
// streaming form of rules.Pair, which needs both sides whole. Each side is read oldest
// first, so the two give the same pairs, whichever side comes first.
func (w halves) add(h *half) (halves, []Event) {
	for i, other := range w {
		departure, arrival := other, h
		if h.departs() {
			departure, arrival = h, other
		}
		if departure.leadsTo(arrival) && rules.DueAfter(departure.Event.Time, departure.lag()).Has(arrival.Event.Time) {
			rest := slices.Concat(w[:i], w[i+1:])
			if arrival.Reported {
				return rest, nil
			}
			return rest, []Event{join(departure, arrival)}
		}
	}
	return append(w, h), nil
}

// expire reports the halves that have waited long enough, each by itself. missing gives the
// reason that a half's other side is missing, or "" if it should wait on. A reported half
// stays in the list while its other side may yet be read, so that the two are still joined.
func (w halves) expire(missing func(*half) string) (halves, []Event) {
	isDue := func(h *half) bool {
		if h.Reported {
			return !h.departs() && missing(h) == reasonNoRecord
		}
		return missing(h) != ""
	}
	if !slices.ContainsFunc(w, isDue) {
		return w, nil
	}
	w = slices.Clone(w)
	var events []Event
	report := func(i int) {
		events, w[i] = append(events, w[i].alone(missing(w[i]))), new(*w[i])
		w[i].Reported = true
	}
	// Departures come first, so that a late arrival finds its own among the reported.
	for i, h := range w {
		if h.departs() && isDue(h) {
			report(i)
		}
	}
	early := w.count(func(h *half) bool { return h.Reported && !h.departs() })
	for i, h := range w {
		if h == nil || h.departs() || !isDue(h) {
			continue
		}
		if missing(h) != reasonNoRecord {
			// The departure is yet to be read, and would then seem never to have arrived. So
			// the arrival is reported early only while there is room to remember it.
			if early++; early <= maxRemembered {
				report(i)
			}
			continue
		}
		event := h.alone(reasonNoRecord)
		if at := w.lastOverdue(h); at >= 0 {
			event, w[at] = join(w[at], h), nil
		}
		if w[i] = nil; !h.Reported {
			events = append(events, event)
		}
	}
	remembered := func(h *half) bool { return h != nil && h.Reported && h.departs() }
	excess := w.count(remembered) - maxRemembered
	return slices.DeleteFunc(w, func(h *half) bool {
		if excess > 0 && remembered(h) {
			excess--
			return true
		}
		return h == nil
	}), events
}

// lastOverdue returns the place of the newest reported departure that a late arrival can
// belong to, or -1. An older one is likelier to have been lost.
func (w halves) lastOverdue(arrival *half) int {
	for i, h := range slices.Backward(w) {
		if h != nil && h.Reported && h.leadsTo(arrival) && h.Event.Time.Before(arrival.Event.Time) {
			return i
		}
	}
	return -1
}

func (w halves) count(matches func(*half) bool) (n int) {
	for _, h := range w {
		if matches(h) {
			n++
		}
	}
	return n
}
