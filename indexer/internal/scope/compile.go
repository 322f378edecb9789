package scope

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/events"
	"github.com/hlevm/hlevm/internal/codec/spelling"
)

// The limits of a project. A factory's children do not count.
const (
	MaxContracts = 200
	maxAccounts  = 1000
	maxAddresses = 10_000
)

// Error is a mistake in a project, with the place where it is.
type Error struct {
	// Entry is "contract" or "account", and Index its place in the project's list of those.
	Entry string
	Index int
	// Key is the field as hlevm.toml spells it, and Item the place in it if it is a list, or -1.
	Key  string
	Item int
	Err  error
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s %d of the project: %v", e.Entry, e.Index+1, e.Err)
}
func (e *Error) Unwrap() error { return e.Err }

// draft is a contract that is being checked.
type draft struct {
	indexer.Contract
	index  int
	name   string
	events []member
	depth  int // how many factories lie above it
}

func (d *draft) fail(key string, item int, format string, args ...any) error {
	return &Error{"contract", d.index, key, item, fmt.Errorf(format, args...)}
}

var isName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]{0,31}$`).MatchString

// Compile checks a project. Its first mistake is an *Error.
func Compile(p *indexer.Project) (*Spec, error) {
	spec := new(Spec)
	drafts, err := readContracts(p.Contracts)
	if err != nil {
		return nil, err
	}
	byName := map[string]*draft{}
	for _, d := range drafts {
		byName[d.name] = d
	}
	for _, d := range drafts {
		if err := d.findDepth(byName); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(drafts, func(a, b *draft) int { return cmp.Or(cmp.Compare(a.depth, b.depth), cmp.Compare(a.name, b.name)) })
	owners := map[string]string{}
	for _, d := range drafts {
		c, err := d.compile(spec, byName)
		if err != nil {
			return nil, err
		}
		for _, t := range c.Tables {
			if other, taken := owners[t.Name]; taken {
				return nil, d.fail("name", -1, "the contracts %s and %s would both have a table %s: rename one", other, c.Name, t.Name)
			}
			owners[t.Name] = c.Name
		}
		spec.Contracts = append(spec.Contracts, c)
	}
	spec.Accounts, err = readAccounts(p.Accounts)
	return spec, err
}

func readAccounts(given []indexer.Account) (accounts []Account, err error) {
	for i, a := range given {
		switch {
		case i == maxAccounts:
			err = fmt.Errorf("a project has at most %d accounts", maxAccounts)
		case a.From > math.MaxInt64:
			err = errors.New("its first block is too large")
		case slices.ContainsFunc(accounts, func(b Account) bool { return a.Address == b.Address }):
			err = fmt.Errorf("the account %#x is listed twice", a.Address)
		}
		if err != nil {
			return nil, &Error{"account", i, "address", -1, err}
		}
		accounts = append(accounts, Account{a.Address, max(a.From, 1)})
	}
	slices.SortFunc(accounts, func(a, b Account) int { return a.Address.Cmp(b.Address) })
	return accounts, nil
}

// readContracts checks what can be checked of each contract alone.
func readContracts(given []indexer.Contract) (drafts []*draft, err error) {
	addresses := 0
	for i, c := range given {
		d := &draft{Contract: c, index: i, name: events.Identifier(c.Name)}
		switch addresses += len(c.Addresses); {
		case i == MaxContracts:
			return nil, d.fail("name", -1, "a project has at most %d contracts: those with one ABI can share an entry", MaxContracts)
		case addresses > maxAddresses:
			return nil, d.fail("address", -1, "a project lists at most %d addresses: name their factory instead", maxAddresses)
		case !isName(c.Name):
			return nil, d.fail("name", -1, "the name %.40q cannot be part of a table's: begin with a letter, and use up to 32 letters, digits and _", c.Name)
		case slices.ContainsFunc(drafts, func(other *draft) bool { return other.name == d.name }):
			return nil, d.fail("name", -1, "another contract is named %s too", d.name)
		case len(c.Addresses) > 0 && c.Factory != nil:
			return nil, d.fail("factory", -1, "%s has both an address and a factory: give one, or make it two contracts", c.Name)
		case len(c.Addresses) == 0 && c.Factory == nil:
			return nil, d.fail("address", -1, "%s needs an address or a factory", c.Name)
		case c.From > math.MaxInt64:
			return nil, d.fail("from", -1, "the first block of %s is too large", c.Name)
		}
		if d.events, err = d.members("event"); err != nil {
			return nil, err
		}
		drafts = append(drafts, d)
	}
	return drafts, nil
}

// findDepth follows the factories above a contract.
func (d *draft) findDepth(byName map[string]*draft) error {
	chain := []string{d.name}
	for at := d; at.Factory != nil; d.depth++ {
		parent := byName[events.Identifier(at.Factory.Contract)]
		if parent == nil {
			names := slices.Sorted(maps.Keys(byName))
			return at.fail("factory.contract", -1, "the project has no contract %.40q%s", at.Factory.Contract, choices(at.Factory.Contract, names))
		}
		if start := slices.Index(chain, parent.name); start >= 0 {
			cycle := strings.Join(append(chain[start:], parent.name), " comes from ")
			return parent.fail("factory.contract", -1, "the factories form a cycle (%s): one of them needs an address", cycle)
		}
		chain, at = append(chain, parent.name), parent
	}
	return nil
}

// choices ends a message about an unknown name with the one that was meant, or else with all.
func choices(given string, names []string) string {
	const most = 12
	switch near := spelling.Nearest(given, names); {
	case near != "":
		return ": did you mean " + near + "?"
	case len(names) == 0:
		return ": it has none"
	case len(names) > most:
		return fmt.Sprintf(": it has %s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return ": it has " + strings.Join(names, ", ")
}

func (d *draft) compile(spec *Spec, byName map[string]*draft) (c Contract, err error) {
	c = Contract{Name: d.name, From: max(d.From, 1)}
	c.Addresses = slices.Compact(slices.SortedFunc(slices.Values(d.Addresses), common.Address.Cmp))
	if d.Factory != nil {
		parent := byName[events.Identifier(d.Factory.Contract)]
		c.From = max(c.From, spec.Contract(parent.name).From)
		if c.Factory, err = d.factory(parent); err != nil {
			return c, err
		}
	}
	wanted := d.Events
	if wanted == nil {
		wanted = []string{"*"}
	}
	if c.Tables, err = d.choose("events", "event", d.events, wanted); err != nil || len(d.Calls) == 0 {
		return c, err
	}
	functions, err := d.members("function")
	if err != nil {
		return c, err
	}
	calls, err := d.choose("calls", "function", functions, d.Calls)
	c.Tables = append(c.Tables, calls...)
	return c, err
}
