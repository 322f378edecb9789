package ledger

import (
	"encoding/json"
	"slices"

	"github.com/ethereum/go-ethereum/common"
)

const maxSigners = 10

// ConvertToMultiSig carries out convertToMultiSigUser. signers is the action's string.
func (l *Ledger) ConvertToMultiSig(user common.Address, signers string) error {
	var m *MultiSig
	if json.Unmarshal([]byte(signers), &m) != nil || m != nil && m.AuthorizedUsers == nil {
		return rejectf("Unexpected error (code=148)")
	}
	if m != nil {
		slices.SortFunc(m.AuthorizedUsers, common.Address.Cmp)
		users := slices.Compact(m.AuthorizedUsers)
		m.AuthorizedUsers = users
		switch {
		case slices.Contains(users, user):
			return rejectf("Cannot register self as multi-sig authorized user")
		case slices.ContainsFunc(users, func(u common.Address) bool { return !l.Account(u).Active }):
			return rejectf("Multi-sig authorized user must exist on L1")
		case len(users) > maxSigners:
			return rejectf("Too many multi-sig signers")
		case m.Threshold < 1 || m.Threshold > len(users):
			return rejectf("Invalid multi-sig threshold")
		}
	}
	l.Edit(user).MultiSig = m
	return nil
}

// Refusals of a multiSig action, in Core's words.
var (
	ErrOuterSigner = refusef(WrongSigner, "Invalid multi-sig outer signer")
	errInnerSigner = refusef(WrongSigner, "Invalid multi-sig inner signer")
	ErrLeaderIsNew = refusef(WrongSigner, "Multi-sig outer signer must be an L1 user.")
)

// CheckMultiSig returns an error unless leader and signers may act for an account. The
// leader may be a signer's API wallet, but a signature counts only from a signer's own key.
func (l *Ledger) CheckMultiSig(account, leader common.Address, signers []common.Address) error {
	m := l.Account(account).MultiSig
	if m == nil {
		return refusef(WrongSigner, "Invalid multi-sig user")
	}
	owner, isAgent := l.AgentOwner(leader)
	if !slices.Contains(m.AuthorizedUsers, leader) && (!isAgent || !slices.Contains(m.AuthorizedUsers, owner)) {
		return ErrOuterSigner
	}
	distinct := map[common.Address]bool{}
	for _, signer := range signers {
		if !slices.Contains(m.AuthorizedUsers, signer) {
			return errInnerSigner
		}
		distinct[signer] = true
	}
	if len(distinct) < m.Threshold {
		return refusef(WrongSigner, "Multi-sig threshold not met")
	}
	return nil
}
