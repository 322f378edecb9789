package main

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/hlevm/hlevm/bridge/watch"
)

// This file puts the events of hlevm watch into words.

// eventText returns an event's time, account, what happened and id, two spaces apart.
func eventText(e watch.Event) string {
	side := "Core"
	if e.Kind == watch.KindEVM {
		side = "the EVM"
	}
	var what string
	switch e.Direction {
	case watch.In:
		what = "received " + eventAmount(e) + " on " + side + eventParty(e, " from ")
	case watch.Out:
		what = "sent " + eventAmount(e) + " on " + side + eventParty(e, " to ")
	case watch.Internal:
		what = "moved " + eventAmount(e) + " within its own balances on " + side
		if c := e.Core; c != nil && c.From != "" && c.To != "" {
			what = fmt.Sprintf("moved %s from %s to %s on Core", eventAmount(e), c.From, c.To)
		}
	case watch.ToCore:
		what = "moved " + eventAmount(e) + " from the EVM to Core" + eventParty(e, ", paid by ") + crossingText(e)
	case watch.ToEVM:
		what = "moved " + eventAmount(e) + " from Core to the EVM" + crossingText(e)
	default:
		what = fmt.Sprintf("has this entry on Core: %.500s", e.Core.Delta)
	}
	if e.Kind == watch.KindCore && e.Token != nil {
		what += " (" + e.Core.Type + ")"
	}
	if e.Core != nil {
		for _, fee := range e.Core.Fees {
			what += fmt.Sprintf(", fee %s %s", fee.Amount, fee.Token.Name)
		}
	}
	if e.Note != "" {
		what += "; " + e.Note
	}
	return strings.Join([]string{e.Time.Format(time.RFC3339), e.Account.Hex(), what, e.ID}, "  ")
}

// eventAmount names a token by its index or its contract too. The name of a token that
// Core does not vouch for is quoted, since its maker chose it.
func eventAmount(e watch.Event) string {
	t, amount := e.Token, ""
	if e.Amount != nil {
		amount = e.Amount.String()
	} else {
		amount = e.EVM.Units.String() + " units of"
	}
	name, identity := fmt.Sprintf("%q", t.Name), "index unknown"
	switch {
	case t.Index != nil:
		name, identity = t.Name, fmt.Sprint("token ", *t.Index)
	case t.Contract != nil:
		identity = "contract " + t.Contract.Hex()
	}
	if t.ID != nil {
		identity += ", id " + t.ID.String()
	}
	if t.LookAlike {
		name, identity = "LOOK-ALIKE "+name, fmt.Sprintf("%s, named like token %d", identity, *t.Resembles)
	}
	return fmt.Sprintf("%s %s [%s]", amount, name, identity)
}

func eventParty(e watch.Event, word string) string {
	if e.Counterparty == nil {
		return ""
	}
	return word + e.Counterparty.Hex()
}

func crossingText(e watch.Event) string {
	c := e.Crossing
	text := ": " + string(c.Status)
	switch {
	case c.Status == watch.Included:
		text += " in block " + fmt.Sprint(e.EVM.Block)
	case c.Arrived != nil && !c.Arrived.IsZero() && *c.Arrived != *cmp.Or(e.Amount, c.Arrived):
		text += fmt.Sprintf(", with %s received", c.Arrived)
	}
	if c.Reason != "" {
		text += " [" + c.Reason + "]"
	}
	return text
}
