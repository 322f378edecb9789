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
	n.Core.Begin()
	n.Core.Edit(user).HasSent = true
	err = act.run(&signed{Ledger: n.Core, node: n, user: user})
	_ = n.Refused(user, err) // it would hide a refusal that Core keeps silent about
	return err
}
