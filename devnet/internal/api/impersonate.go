package api

import (
	"encoding/json"

	"github.com/ethereum/go-ethereum/common"
)

// Impersonate carries out an action as an account that is on Core, whoever could sign for it.
func (s *Server) Impersonate(user common.Address, given json.RawMessage) error {
	var head typed
	if err := decode(given, &head); err != nil {
		return err
	}
	act, _, err := parseAction(head.Type, given)
	if err != nil {
		return err
	}
	n := s.Node
	n.Lock()
	defer n.Unlock()
	if !n.Core.Account(user).Active {
		return n.Core.CheckSender(user)
	}
	// The action gets a nonce that Core would take. That must not make it refuse a usdSend
	// or a withdraw3 that the account has signed and not yet sent.
	lastSigned := n.Core.Account(user).LastUSDSend
	c := &signed{Ledger: n.Core, node: n, user: user, nonce: max(uint64(n.Now().UnixMilli()), lastSigned+1)}
	err = c.run(act)
	n.Core.Edit(user).LastUSDSend = lastSigned
	_ = n.Refused(user, err) // the caller also gets a refusal that the API would answer with "ok"
	if results, ok := c.Data.(*statuses); ok && err == nil {
		return results.refusals
	}
	return err
}
