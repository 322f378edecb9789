package indexer

import (
	"fmt"
	"strings"

	"github.com/ethereum/go-ethereum/common"
)

// Project names the contracts and accounts that an index is about. Package project reads
// one from an hlevm.toml.
type Project struct {
	Contracts []Contract
	Accounts  []Account
	// KeepAll keeps the rows of all other contracts and accounts too, so that a contract
	// which is added later needs no block to be fetched again. An index that already has
	// unfiltered blocks goes on keeping all, whatever this says.
	KeepAll bool
}

// Contract is one or more contracts that share an ABI and a set of tables.
type Contract struct {
	// Name is the middle of its tables' names: event_NAME_EVENT and call_NAME_FUNCTION.
	Name string
	// ABI is a plain ABI, a Foundry or Hardhat artifact, or a JSON list of human-readable
	// signatures.
	ABI []byte
	// Either Addresses or Factory says where the contracts are.
	Addresses []common.Address
	Factory   *Factory
	// From is the first block that counts. Zero means every block.
	From uint64
	// Events get a table each. An event is given by its name, which takes all overloads, or
	// by its signature. Nil takes every event of the ABI, and an empty list takes none.
	Events []string
	// Calls are functions, given in the same way, whose calls by a transaction get a table
	// each. Nil takes none, and "*" takes all that can change state.
	Calls []string
}

// Factory names the event by which another of the project's contracts announces its
// children. A child's logs count from the start of the block that announces it, since a
// constructor logs before its factory does.
type Factory struct {
	Contract string
	Event    string
	// Parameter is an address or a list of addresses. A tuple's field is named as its
	// column is, as in pool_address.
	Parameter string
	// Creates says that each child is created in the block that announces it, which logs cannot
	// show. A child's balances are then complete without the blocks before that one.
	Creates bool
}

// Account is a wallet, of which an index keeps all that it sends and receives.
type Account struct {
	Address common.Address
	// From is the first block that counts. Zero means every block.
	From uint64
}

// Drop is stored data that a changed project no longer has room for.
type Drop struct {
	// Name is a table, or "children of CONTRACT".
	Name   string `json:"name"`
	Rows   int64  `json:"rows"`
	Reason string `json:"reason"`
}

// DropError reports a change of project that would drop data which StoreOptions.Drop does
// not name. The store stays as it was.
type DropError struct{ Drops []Drop }

func (e *DropError) Error() string {
	names := make([]string, len(e.Drops))
	for i, d := range e.Drops {
		names[i] = fmt.Sprintf("%s (%s)", d.Name, d.Reason)
	}
	return "the changed project would drop " + strings.Join(names, ", ")
}
