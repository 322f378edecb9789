package ledger

import (
	"maps"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

// Account modes, as userAbstraction names them.
const (
	ModeDefault         = "default"
	ModeDisabled        = "disabled"
	ModeDexAbstraction  = "dexAbstraction"
	ModeUnified         = "unifiedAccount"
	ModePortfolioMargin = "portfolioMargin"
)

// Account is what Core holds for an address. Amounts are in the token's wei,
// apart from Perp and Vaults, which are in millionths of a dollar.
type Account struct {
	Active bool
	// Owes is set from a deposit that made the account until its first transfer to another.
	Owes      bool
	HasSent   bool
	BigBlocks bool
	Mode      string
	MultiSig  *MultiSig

	Spot map[network.TokenIndex]uint64
	// Hold is what a control has put on hold, and InOrders is what resting orders hold.
	Hold     map[network.TokenIndex]uint64
	InOrders map[network.TokenIndex]uint64
	// Bought is what each balance had cost at its last fill.
	Bought map[network.TokenIndex]Cost
	// Borrowable is what the API says that the account could borrow, under portfolio margin.
	Borrowable map[network.TokenIndex]uint64
	// Escrow holds deposits that arrived before the account was activated.
	Escrow   map[network.TokenIndex]uint64
	Supplied map[network.TokenIndex]uint64
	// Perp is each dex's balance without unrealized profit. It is negative once such profit
	// has been taken out, or a loss has been realized that the account could not pay.
	Perp      map[uint32]int64
	Positions map[uint32]Position
	Vaults    map[common.Address]Locked
	// Resting has the ids of the open orders, oldest first.
	Resting []uint64
	// Builders has the highest rate that each builder may charge, in tenths of a basis point.
	Builders map[common.Address]uint64

	Undelegated uint64
	Delegations map[common.Address]Locked
	Unstaking   []uint64

	// Deposited is the USDC that deposits have brought in under testnet's limit.
	Deposited uint64

	// Master and Name are set for a sub-account.
	Master      common.Address
	Name        string
	SubAccounts []common.Address
	Volume      uint64 // traded, in whole dollars
	// LastUSDSend is the nonce of the newest usdSend that was carried out.
	LastUSDSend uint64
	Withdrawals []Withdrawal `saved:"log"`

	Updates []Update `saved:"log"`
	// The histories are oldest first, and are only ever appended to.
	StakingHistory []Update      `saved:"log"`
	OrderHistory   []OrderRecord `saved:"log"`
	Fills          []Fill        `saved:"log"`
}

// MultiSig is the reply of userToMultiSigSigners.
type MultiSig struct {
	AuthorizedUsers []common.Address `json:"authorizedUsers"`
	Threshold       int              `json:"threshold"`
}

// Locked is an amount that cannot be taken out before a time.
type Locked struct {
	Amount uint64
	Until  time.Time
}

// Account returns an account for reading. An unknown address has an empty one.
func (l *Ledger) Account(user common.Address) *Account {
	l.need(Part{Kind: PartAccount, User: user})
	if a := l.accounts[user]; a != nil {
		return a
	}
	return &Account{Mode: ModeDefault}
}

// Edit returns an account for changing.
func (l *Ledger) Edit(user common.Address) *Account {
	l.need(Part{Kind: PartAccount, User: user})
	if l.accounts[user] == nil {
		l.accounts[user] = &Account{
			Mode:        ModeDefault,
			Spot:        map[network.TokenIndex]uint64{},
			Hold:        map[network.TokenIndex]uint64{},
			Borrowable:  map[network.TokenIndex]uint64{},
			Escrow:      map[network.TokenIndex]uint64{},
			Supplied:    map[network.TokenIndex]uint64{},
			InOrders:    map[network.TokenIndex]uint64{},
			Bought:      map[network.TokenIndex]Cost{},
			Builders:    map[common.Address]uint64{},
			Perp:        map[uint32]int64{},
			Positions:   map[uint32]Position{},
			Vaults:      map[common.Address]Locked{},
			Delegations: map[common.Address]Locked{},
		}
	}
	return l.accounts[user]
}

// Exists reports whether an address is on Core. System addresses always are.
func (l *Ledger) Exists(user common.Address) bool {
	_, system := l.Network.SystemToken(user)
	return system || l.Account(user).Active
}

// Activate puts an address on Core, and releases what it has in escrow.
func (l *Ledger) Activate(user common.Address) {
	a := l.Edit(user)
	a.Active = true
	for _, index := range slices.Sorted(maps.Keys(a.Escrow)) {
		l.creditFromEVM(user, l.Token(index), a.Escrow[index])
	}
	clear(a.Escrow)
}

// Free returns the part of a spot balance that is not on hold.
func (a *Account) Free(token network.TokenIndex) uint64 {
	rest := a.Spot[token] - min(a.Spot[token], a.Hold[token])
	return rest - min(rest, a.InOrders[token])
}

// Unified reports whether spot and perps share one balance.
func (a *Account) Unified() bool { return a.Mode == ModeUnified || a.Mode == ModePortfolioMargin }

// ChooseMode carries out an action in which sender sets the mode of user.
func (l *Ledger) ChooseMode(sender, user common.Address, mode string) error {
	if !l.Owns(sender, user) {
		return refusef(WrongSigner, "Invalid sub-account %s", lower(user))
	}
	return l.SetMode(user, mode)
}

// SetMode changes an account's mode.
func (l *Ledger) SetMode(user common.Address, mode string) error {
	modes := []string{ModeDefault, ModeDisabled, ModeDexAbstraction, ModeUnified, ModePortfolioMargin}
	if !slices.Contains(modes, mode) {
		return rejectf("Unknown account mode %q: want one of %v.", mode, modes)
	}
	l.Edit(user).Mode = mode
	l.shareCollateral(user)
	return nil
}
