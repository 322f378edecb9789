package scope

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/internal/events"
)

// Spec is a checked project, as a store remembers it. It has no path, URL or secret.
type Spec struct {
	// Contracts has each factory before its children, and is otherwise sorted by name.
	Contracts []Contract `json:"contracts,omitempty"`
	Accounts  []Account  `json:"accounts,omitempty"`
}

// Contract is a checked indexer.Contract.
type Contract struct {
	Name      string           `json:"name"`
	Addresses []common.Address `json:"addresses,omitempty"`
	Factory   *Factory         `json:"factory,omitempty"`
	// From is the first block whose logs count. It is never below its factory's.
	From uint64 `json:"from"`
	// Tables has those of its events, and then those of its calls.
	Tables []Table `json:"tables,omitempty"`
}

// Factory is a checked indexer.Factory.
type Factory struct {
	Contract string            `json:"contract"`
	Event    events.Definition `json:"event"`
	// Field is the place among the event's fields of the one that names the children.
	Field   int  `json:"field"`
	Creates bool `json:"creates,omitempty"`
}

// Table is an event or a function whose rows are kept.
type Table struct {
	Name       string            `json:"name"`
	Definition events.Definition `json:"definition"`
}

// IsCall reports whether the table has calls rather than events.
func (t Table) IsCall() bool { return t.Definition.Type == "function" }

// HasCalls reports whether any of the contract's tables has calls.
func (c *Contract) HasCalls() bool { return slices.ContainsFunc(c.Tables, Table.IsCall) }

// Account is a checked indexer.Account.
type Account struct {
	Address common.Address `json:"address"`
	From    uint64         `json:"from"`
}

// Name is what an account is called where contracts go by their names.
func (a Account) Name() string { return fmt.Sprintf("%#x", a.Address) }

// Contract returns the contract of a name, or nil. The Spec may be nil.
func (s *Spec) Contract(name string) *Contract {
	for i := 0; s != nil && i < len(s.Contracts); i++ {
		if s.Contracts[i].Name == name {
			return &s.Contracts[i]
		}
	}
	return nil
}

// Equal reports whether two projects are the same. Either may be nil.
func (s *Spec) Equal(other *Spec) bool {
	// A stored project has been through JSON, which does not tell an empty list from none.
	a, _ := json.Marshal(s)
	b, _ := json.Marshal(other)
	return bytes.Equal(a, b)
}

// First returns the first block that a contract needs. For a factory's children, that is the
// first block that may announce one.
func (s *Spec) First(c *Contract) uint64 {
	if c.Factory == nil {
		return c.From
	}
	return s.Contract(c.Factory.Contract).From
}
