package api

import (
	"encoding/json"
	"errors"
	"strconv"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/devnet/internal/node"
	"github.com/hlevm/hlevm/internal/codec/coresign"
)

// action is the typed form of an /exchange action. An L1 action lists its
// fields in the order in which they are hashed.
type action interface {
	run(c *signed) error
}

// signed is the context in which an action runs: its sender, and the data for its reply.
type signed struct {
	*ledger.Ledger
	accepted
	node  *node.Node
	user  common.Address
	nonce uint64
}

var actions = map[string]func() action{
	"spotSend":            func() action { return new(spotSend) },
	"usdSend":             func() action { return new(usdSend) },
	"sendAsset":           func() action { return new(sendAsset) },
	"agentSendAsset":      func() action { return new(agentSendAsset) },
	"sendToEvmWithData":   func() action { return new(sendToEVMWithData) },
	"usdClassTransfer":    func() action { return new(usdClassTransfer) },
	"approveAgent":        func() action { return new(approveAgent) },
	"userSetAbstraction":  func() action { return new(userSetAbstraction) },
	"evmUserModify":       func() action { return new(evmUserModify) },
	"cDeposit":            func() action { return new(cDeposit) },
	"cWithdraw":           func() action { return new(cWithdraw) },
	"tokenDelegate":       func() action { return new(tokenDelegate) },
	"vaultTransfer":       func() action { return new(vaultTransfer) },
	"spotDeploy":          func() action { return new(spotDeploy) },
	"finalizeEvmContract": func() action { return new(finalizeEVMContract) },
	"noop":                func() action { return new(noop) },

	"convertToMultiSigUser":  func() action { return new(convertToMultiSigUser) },
	"withdraw3":              func() action { return new(withdraw3) },
	"createSubAccount":       func() action { return new(createSubAccount) },
	"subAccountTransfer":     func() action { return new(subAccountTransfer) },
	"subAccountSpotTransfer": func() action { return new(subAccountSpotTransfer) },
	"order":                  func() action { return new(placeOrders) },
	"cancel":                 func() action { return new(cancelOrders) },
	"cancelByCloid":          func() action { return new(cancelByCloid) },
	"updateLeverage":         func() action { return new(updateLeverage) },
	"approveBuilderFee":      func() action { return new(approveBuilderFee) },
}

type reply struct {
	Status   string `json:"status"`
	Response any    `json:"response"`
}

type accepted struct {
	Type string `json:"type"`
	Data any    `json:"data,omitempty"`
}

func (s *Server) exchange(body []byte) ([]byte, error) {
	request, act, err := s.verify(body)
	if !s.Meter.API(request.Type, 1) {
		return nil, errRateLimited
	}
	var response accepted
	if err == nil {
		response, err = s.carryOut(request, act)
	}
	if _, plain := errors.AsType[httpError](err); plain {
		return nil, err
	}
	if err != nil {
		return json.Marshal(reply{"err", err.Error()})
	}
	return json.Marshal(reply{"ok", response})
}

// verify parses a request and recovers its signer.
func (s *Server) verify(body []byte) (v coresign.Verified, act action, err error) {
	if v, err = coresign.Recover(s.Node.Network, body); err != nil {
		return v, nil, inCoreWords(err)
	}
	if v.Type == coresign.MultiSigType {
		act, err = s.unwrap(&v)
	} else {
		act, v.Action, err = parseAction(v.Type, v.Action)
	}
	if err != nil || v.UserSigned {
		return v, act, err
	}
	if body, err = json.Marshal(v.Request); err != nil {
		return v, nil, err
	}
	v, err = coresign.Recover(s.Node.Network, body)
	return v, act, inCoreWords(err)
}

// inCoreWords turns an error of coresign into the API's answer.
func inCoreWords(err error) error {
	switch {
	case errors.Is(err, coresign.ErrMalformed):
		return malformed(err)
	case errors.Is(err, coresign.ErrSignature):
		return &ledger.Refusal{Text: "Unable to recover signer."}
	case errors.Is(err, coresign.ErrNetwork):
		return &ledger.Refusal{Text: "Mainnet and testnet require different signature."}
	case errors.Is(err, coresign.ErrNonce):
		return &ledger.Refusal{Text: "Nonce mismatch."}
	}
	return err
}

// parseAction returns an action's typed form, and the JSON that Core hashes for it. For
// an L1 action that is Core's own encoding of what it has parsed. So if the action was
// signed with its keys out of order, or with an address in upper case, the signature
// recovers to an unrelated address.
func parseAction(actionType string, given json.RawMessage) (action, json.RawMessage, error) {
	if actions[actionType] == nil {
		return nil, nil, ledger.NotSimulated("the action " + strconv.Quote(actionType))
	}
	act := actions[actionType]()
	if err := decode(given, act); err != nil || coresign.IsUserSigned(actionType) {
		return act, given, err
	}
	hashed, err := json.Marshal(act)
	return act, hashed, err
}

func (s *Server) carryOut(v coresign.Verified, act action) (accepted, error) {
	n := s.Node
	n.Lock()
	defer n.Unlock()
	c := &signed{Ledger: n.Core, node: n, user: v.Signer, nonce: v.Nonce, accepted: accepted{Type: "default"}}
	var err error
	if m, wrapped := act.(*multiSig); wrapped {
		act, err = m.action, m.admit(s, c, v)
	} else {
		err = s.admit(c, v)
	}
	if err == nil && v.VaultAddress != nil {
		err = c.actFor(*v.VaultAddress, act)
	}
	if err == nil {
		err = c.run(act)
	}
	return c.accepted, n.Refused(c.user, err)
}

// run carries out an action in a Core transaction of its own.
func (c *signed) run(act action) error {
	c.Begin()
	c.Edit(c.user).HasSent = true
	return act.run(c)
}

// admit finds the account that the action is for, and uses up its nonce. The nonce
// stays used if the action then fails.
func (s *Server) admit(c *signed, v coresign.Verified) (err error) {
	if !v.UserSigned {
		if c.user, err = c.Principal(v.Signer); err != nil {
			return err
		}
	}
	// An API wallet acts alone, even for a multi-sig account.
	if c.user == v.Signer {
		if err := c.CheckSender(c.user); err != nil {
			return err
		}
	}
	return s.useNonce(c, v)
}

// useNonce counts the action against the account's limit, and uses up the signer's nonce.
func (s *Server) useNonce(c *signed, v coresign.Verified) error {
	if err := s.countAction(c.user); err != nil {
		return err
	}
	now := c.node.SignersClock(v.Nonce, s.Now())
	if v.ExpiresAfter != nil && *v.ExpiresAfter < uint64(now.UnixMilli()) {
		return &ledger.Refusal{Text: "Action already expired"}
	}
	return c.node.UseNonce(v.Signer, v.Nonce, now)
}

// typed is embedded first in each L1 action, because "type" is the first key that is hashed.
type typed struct {
	Type string `json:"type"`
}

type noop struct{ typed }

func (noop) run(*signed) error { return nil }
