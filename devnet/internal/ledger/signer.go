package ledger

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"
)

// Agent is an API wallet.
type Agent struct {
	Address, Owner common.Address
	Name           string
	Expires        time.Time // zero for never
}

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
