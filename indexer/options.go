package indexer

import (
	"fmt"
	"log/slog"
	"strings"

	"github.com/ethereum/go-ethereum/common"
)

// StoreOptions say what a store keeps. A store remembers them, so the zero value
// opens any store as it is, and makes a new one that keeps everything.
type StoreOptions struct {
	// Filter must be the store's own, if it is set and the store has blocks.
	Filter Filter
	// ABIs add tables. The logs that are stored already are decoded into them.
	ABIs []ABI
	// Project, if set, replaces the store's own. What it adds is filled in from the stored
	// rows where those suffice, and otherwise by the next run.
	Project *Project
	// Traces adds the tables that Config.Tracer fills: those that Filter names, or else all.
	Traces bool
	// Drop has the names from a *DropError, once the user has agreed to lose those.
	Drop []string
	// Log takes notices. Nil discards them.
	Log *slog.Logger
	// Refetch has a run take again the stored blocks that an older release wrote and
	// that could not be brought up to date without their source. It is not remembered.
	Refetch bool
	// Refill has a run take again those blocks of its span that have been pruned. Otherwise
	// it leaves them out. It is not remembered.
	Refill bool
}

// Filter chooses rows. Unless the run is a scan by bloom or by logs, every block is still
// verified whole, and has its row in blocks.
type Filter struct {
	// Tables keeps only these tables, if it is not empty. If it names no table of an event
	// or a call, all of those are kept. "token_balances" brings the transfers, WHYPE's wraps
	// and tokens' names with it, and "token_transfers" brings nothing.
	Tables []string `json:"tables,omitempty"`
	// Addresses keeps only what concerns these contracts, if it is not empty.
	Addresses []common.Address `json:"addresses,omitempty"`
}

// IsZero reports whether the filter keeps everything.
func (f Filter) IsZero() bool { return len(f.Tables) == 0 && len(f.Addresses) == 0 }

// Describe spells the filter as the flags that ask for it.
func (f Filter) Describe() string {
	var flags []string
	if len(f.Tables) > 0 {
		flags = append(flags, "--tables "+strings.Join(f.Tables, ","))
	}
	for _, address := range f.Addresses {
		flags = append(flags, fmt.Sprintf("--address %#x", address))
	}
	if len(flags) == 0 {
		return "no filter"
	}
	return strings.Join(flags, " ")
}

// ABI asks for a table for each of a contract's events, named event_NAME_EVENT.
type ABI struct {
	Name string
	// Address, if set, decodes only that contract's logs.
	Address *common.Address
	// JSON is a plain ABI, a Foundry or Hardhat artifact, or a list of human-readable signatures.
	JSON []byte
}
