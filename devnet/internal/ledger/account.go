package ledger

import (
	"maps"
	"slices"
	"strconv"
	"strings"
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

// Agent is an API wallet.
type Agent struct {
	Address, Owner common.Address
	Name           string
	Expires        time.Time // zero for never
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

// CheckSender returns an error if an account cannot send an action by itself.
func (l *Ledger) CheckSender(user common.Address) error {
	a := l.Account(user)
	if !a.Active {
		code := NotActivated
		if _, ok := l.agents[user]; ok {
			code = WrongSigner
		}
		return refusef(code, "Must deposit before performing actions. User: %s", lower(user))
	}
	if a.MultiSig != nil {
		return refusef(WrongSigner, "Multi-sig required")
	}
	return nil
}

// CheckWriter returns an error if Core takes no CoreWriter action from an account.
func (l *Ledger) CheckWriter(user common.Address) error {
	if l.Account(user).Owes {
		return refusef(NotActivated, "a deposit made the account, and it has not paid for its activation")
	}
	return l.CheckSender(user)
}

// Principal returns the account that an L1 action is for: the owner if signer is an
// API wallet, and otherwise the signer.
func (l *Ledger) Principal(signer common.Address) (common.Address, error) {
	if owner, ok := l.AgentOwner(signer); ok {
		return owner, nil
	}
	if !l.Account(signer).Active {
		return signer, refusef(NotActivated, "User or API Wallet %s does not exist.", lower(signer))
	}
	return signer, nil
}

// AgentOwner returns the owner of an API wallet, and false if the address is not one,
// or has expired.
func (l *Ledger) AgentOwner(address common.Address) (common.Address, bool) {
	l.need(Part{Kind: PartAccount, User: address})
	agent, ok := l.agents[address]
	return agent.Owner, ok && (agent.Expires.IsZero() || l.Now().Before(agent.Expires))
}

// Agents returns an account's API wallets, by address.
func (l *Ledger) Agents(owner common.Address) []Agent {
	l.need(Part{Kind: PartAgents, User: owner})
	agents := slices.DeleteFunc(slices.Collect(maps.Values(l.agents)), func(a Agent) bool { return a.Owner != owner })
	slices.SortFunc(agents, func(a, b Agent) int { return a.Address.Cmp(b.Address) })
	return agents
}

// ApproveAgent registers an API wallet, and removes the owner's earlier wallet of the
// same name. With the zero address, it only removes the earlier wallet. The name may end
// in " valid_until " and the time in milliseconds at which the wallet expires.
func (l *Ledger) ApproveAgent(owner, address common.Address, name string) error {
	l.need(Part{Kind: PartAgents, User: owner})
	if l.Exists(address) {
		return rejectf("Cannot use existing user address as agent.")
	}
	if _, used := l.agents[address]; used {
		return rejectf("Extra agent already used.")
	}
	var expires time.Time
	name, until, dated := strings.Cut(name, " valid_until ")
	if dated {
		ms, err := strconv.ParseInt(until, 10, 64)
		if expires = time.UnixMilli(ms); err != nil || !l.Now().Before(expires) {
			return rejectf("Invalid agent expiration time.")
		}
	}
	maps.DeleteFunc(l.agents, func(_ common.Address, a Agent) bool { return a.Owner == owner && a.Name == name })
	if address != (common.Address{}) {
		l.agents[address] = Agent{address, owner, name, expires}
	}
	return nil
}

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

const noncesKept = 100

// UseNonce spends a signer's nonce, or says why it is invalid at the time now.
func (l *Ledger) UseNonce(signer common.Address, nonce uint64, now time.Time) error {
	used := l.nonces[signer]
	at, duplicate := slices.BinarySearch(used, nonce)
	earliest, latest := uint64(now.Add(-48*time.Hour).UnixMilli()), uint64(now.Add(24*time.Hour).UnixMilli())
	switch {
	case duplicate:
		return rejectf("Invalid nonce: duplicate nonce %d", nonce)
	case nonce <= earliest:
		return rejectf("Invalid nonce: nonce too low %d < %d", nonce, earliest)
	case nonce >= latest:
		return rejectf("Invalid nonce: nonce too high %d > %d", nonce, latest)
	case len(used) == noncesKept && at == 0:
		return rejectf("Invalid nonce: nonce too low %d < %d", nonce, used[0])
	}
	used = slices.Insert(used, at, nonce)
	l.nonces[signer] = used[max(0, len(used)-noncesKept):]
	return nil
}
