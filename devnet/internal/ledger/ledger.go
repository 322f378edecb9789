// Package ledger simulates HyperCore: tokens, accounts and the actions on them.
// It knows nothing of HTTP or the EVM, and is not safe for concurrent use.
package ledger

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/network"
)

// EVM is what Core needs to know of the other side.
type EVM interface {
	// NextBaseFee is the base fee of the next small block, in wei.
	NextBaseFee() uint64
	Storage(contract common.Address, slot common.Hash) common.Hash
}

// Ledger is the whole state of Core. Clone must copy each map, slice and pointer in it.
type Ledger struct {
	Network network.Network                  `saved:"-"`
	Tokens  []*Token                         // by rising index
	Pairs   []*Pair                          // by rising index
	Dexes   []*Dex                           // by position; the first has no name
	Vaults  map[common.Address]time.Duration // each vault's lock-up
	// Validators can be delegated to.
	Validators []common.Address
	// Orders has every order that got an id, rejected ones too, at its id less one.
	Orders []OrderRecord
	// Depth has, by asset id, the most lots that the dealer trades with one order at a
	// time. A market that is not listed has no limit.
	Depth map[uint32]uint64
	// Trades counts fills.
	Trades   uint64
	Outcomes map[uint32]Outcome
	// AuctionPrice is what a ticker costs in HYPE wei, and 0 while none is for sale.
	AuctionPrice uint64
	// OnMainnet is nil unless testnet's limits on deposits of USDC apply. It then has the
	// addresses that count as being on mainnet.
	OnMainnet map[common.Address]bool
	Routing   Routing
	// WithdrawalDelay is how long after a withdraw3 its ledger entry appears.
	WithdrawalDelay time.Duration
	// Height counts Core's blocks.
	Height uint64
	// CarryOut runs a CoreWriter action that Delay has held back.
	CarryOut func(user common.Address, action []byte) `saved:"-"`

	evm      EVM              `saved:"-"`
	now      func() time.Time `saved:"-"`
	report   func(Incident)   `saved:"-"`
	accounts map[common.Address]*Account
	agents   map[common.Address]Agent
	nonces   map[common.Address][]uint64
	burned   map[network.TokenIndex]uint64
	shares   map[holding]uint64
	outbox   []Outbound
	fork     *fork // nil unless the ledger began as a copy of another network
	timers   []timer
	hash     common.Hash // of the Core transaction being carried out
	due      time.Time   // of the timer being carried out
}

// New returns a ledger with no tokens and no accounts.
func New(n network.Network, evm EVM, now func() time.Time, report func(Incident)) *Ledger {
	return &Ledger{
		Network:  n,
		Vaults:   map[common.Address]time.Duration{},
		Depth:    map[uint32]uint64{},
		Routing:  Routing{"cctp", "cctp"},
		evm:      evm,
		now:      now,
		report:   report,
		accounts: map[common.Address]*Account{},
		agents:   map[common.Address]Agent{},
		nonces:   map[common.Address][]uint64{},
		shares:   map[holding]uint64{},
		burned:   map[network.TokenIndex]uint64{},
	}
}

// Now returns Core's time. What was delayed happens when it came due, however far the
// clock has jumped past that.
func (l *Ledger) Now() time.Time {
	if l.due.IsZero() {
		return l.now()
	}
	return l.due
}

// Begin starts a Core transaction, in a block of its own. The ledger updates
// that follow carry its hash.
func (l *Ledger) Begin() {
	l.Height++
	seed := binary.BigEndian.AppendUint64(nil, l.Height)
	l.hash = crypto.Keccak256Hash(binary.BigEndian.AppendUint64(seed, uint64(l.Now().UnixNano())))
}

// Update is one entry of userNonFundingLedgerUpdates.
type Update struct {
	Time  int64       `json:"time"`
	Hash  common.Hash `json:"hash"`
	Delta any         `json:"delta"`
}

// record adds one entry to the history of each distinct account.
func (l *Ledger) record(delta any, users ...common.Address) {
	update := Update{l.Now().UnixMilli(), l.hash, delta} // the clock is read once, so that every party has the same time
	for _, user := range slices.Compact(users) {
		a := l.Edit(user)
		a.Updates = append(a.Updates, update)
	}
}
