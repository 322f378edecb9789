package scope

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/events"
)

// This file finds the events, functions and parameters that a project names in its ABIs.

// member is an event or a function of an ABI.
type member struct {
	*events.Event
	table string
}

// members returns the entries of one kind in a contract's ABI. Overloads are numbered in
// the ABI's order, so a table's name does not depend on which others are chosen.
func (d *draft) members(kind string) (list []member, err error) {
	definitions, err := events.OfKind(d.ABI, kind)
	if err != nil {
		return nil, d.fail("abi", -1, "the ABI of %s: %w", d.name, err)
	}
	prefix := map[string]string{"event": "event_", "function": "call_"}[kind] + d.name + "_"
	seen, tables := map[string]bool{}, events.NewNames()
	for _, definition := range definitions {
		// Compilers list an event once for each contract or library that declares it.
		if seen[definition.Identity()] {
			continue
		}
		seen[definition.Identity()] = true
		event, err := events.New(definition, nil)
		if err != nil {
			return nil, d.fail("abi", -1, "the ABI of %s: %w", d.name, err)
		}
		list = append(list, member{event, tables.Take(events.Identifier(prefix + events.Identifier(definition.Name)))})
	}
	return list, nil
}

// isNamed reports whether a name, a signature or "*" stands for the member.
func (m member) isNamed(given string) bool {
	return given == m.Name || strings.ReplaceAll(given, " ", "") == m.Signature || given == "*" && !m.OnlyReads()
}

func unknownMember(contract, kind, given string, members []member) string {
	var names []string
	for _, m := range members {
		if strings.Contains(given, "(") {
			names = append(names, m.Signature)
		} else {
			names = append(names, m.Name)
		}
	}
	return fmt.Sprintf("the ABI of %s has no %s %.80q%s", contract, kind, given, choices(given, slices.Compact(names)))
}

// choose returns the tables of the members that a list names.
func (d *draft) choose(key, kind string, members []member, wanted []string) (tables []Table, err error) {
	chosen := make([]bool, len(members))
	for item, given := range wanted {
		found := given == "*"
		for i, m := range members {
			if m.isNamed(given) {
				chosen[i], found = true, true
			}
		}
		if !found {
			return nil, d.fail(key, item, "%s", unknownMember(d.name, kind, given, members))
		}
	}
	for i, m := range members {
		if chosen[i] {
			tables = append(tables, Table{m.table, m.Definition})
		}
	}
	return tables, nil
}

// factory finds the event and the parameter by which a parent announces the contract.
func (d *draft) factory(parent *draft) (*Factory, error) {
	given := d.Factory
	found := slices.DeleteFunc(slices.Clone(parent.events), func(m member) bool { return given.Event == "*" || !m.isNamed(given.Event) })
	switch {
	case len(found) == 0:
		return nil, d.fail("factory.event", -1, "%s", unknownMember(parent.name, "event", given.Event, parent.events))
	case len(found) > 1:
		return nil, d.fail("factory.event", -1, "%s has several events named %s: write one's signature, such as %s", parent.name, found[0].Name, found[0].Signature)
	case found[0].Anonymous:
		return nil, d.fail("factory.event", -1, "%s is anonymous, so any log of its shape would pass for it: name another event", found[0].Name)
	}
	event := found[0]
	var names []string
	for i, f := range event.Fields {
		holdsAddresses := f.Type == "address" || !f.Indexed && strings.HasPrefix(f.Type, "address[") && strings.Count(f.Type, "[") == 1
		isIt := f.Name == events.Identifier(given.Parameter)
		if isIt && holdsAddresses {
			return &Factory{parent.name, event.Definition, i, given.Creates}, nil
		} else if isIt {
			return nil, d.fail("factory.parameter", -1, "the parameter %s of %s is of type %s, and not an address", f.Name, event.Name, f.Type)
		}
		names = append(names, f.Name)
	}
	return nil, d.fail("factory.parameter", -1, "the event %s has no parameter %.40q%s", event.Name, given.Parameter, choices(given.Parameter, names))
}

// SameAs reports whether two factories announce the same children, given the same parent.
// Either may be nil. Renaming a parameter changes nothing.
func (f *Factory) SameAs(other *Factory) bool {
	if f == nil || other == nil {
		return f == other
	}
	a, errA := events.New(f.Event, nil)
	b, errB := events.New(other.Event, nil)
	return cmp.Or(errA, errB) == nil && f.Contract == other.Contract && f.Field == other.Field && a.Topic == b.Topic &&
		slices.EqualFunc(a.Fields, b.Fields, func(a, b events.Field) bool { return a.Indexed == b.Indexed })
}
