package api

import (
	"encoding/json"
	"errors"
	"strconv"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/internal/codec/coresign"
)

// multiSig is a wrapper whose signatures have been recovered.
type multiSig struct {
	action          // the inner one
	account, leader common.Address
	signers         []common.Address
}

// unwrap parses a multiSig action, and replaces it in v by the encoding that Core
// hashes. A wrapper that was signed in another form then recovers to an unrelated address.
func (s *Server) unwrap(v *coresign.Verified) (action, error) {
	var wrapper coresign.MultiSig
	const needs = `{"signatures":0,"payload":{"multiSigUser":0,"outerSigner":0,"action":0}}`
	if err := requireFields([]byte(needs), v.Action); err != nil {
		return nil, err
	}
	if err := json.Unmarshal(v.Action, &wrapper); err != nil {
		return nil, malformed(err)
	}
	inner, payload := v.Request, wrapper.Payload
	inner.Action = payload.Unwrapped()
	var head struct {
		typed
		ChainID string `json:"signatureChainId,omitempty"`
	}
	if err := decode(inner.Action, &head); err != nil {
		return nil, err
	}
	if head.Type == coresign.MultiSigType {
		return nil, malformed(errors.New("a multiSig action cannot hold another"))
	}
	m := &multiSig{account: payload.Account, leader: payload.Leader}
	var err error
	if m.action, inner.Action, err = parseAction(head.Type, inner.Action); err != nil {
		return nil, err
	}
	payload.Action = inner.Action
	if v.Action, err = coresign.Wrap(wrapper.SignatureChainID, wrapper.Signatures, payload); err != nil {
		return nil, inCoreWords(err)
	}
	data, err := inner.InnerTypedData(s.Node.Network, m.account, m.leader)
	if err != nil {
		return nil, inCoreWords(err)
	}
	for _, signature := range wrapper.Signatures {
		signer, err := signature.Signer(data)
		if err != nil {
			return nil, inCoreWords(err)
		}
		if coresign.IsUserSigned(head.Type) && !sameNumber(head.ChainID, wrapper.SignatureChainID) {
			signer = common.Address{} // Core wants one chain id throughout
		}
		m.signers = append(m.signers, signer)
	}
	return m, nil
}

func sameNumber(a, b string) bool {
	x, errX := strconv.ParseUint(a, 0, 64)
	y, errY := strconv.ParseUint(b, 0, 64)
	return errX == nil && errY == nil && x == y
}

// admit checks the wrapper, and uses up the leader's nonce even if the signers fall short.
func (m *multiSig) admit(s *Server, c *signed, v coresign.Verified) error {
	c.user = m.account
	switch {
	case v.Signer != m.leader:
		return ledger.ErrOuterSigner
	case !c.Account(m.leader).Active:
		return ledger.ErrLeaderIsNew
	}
	if err := s.useNonce(c, v); err != nil {
		return err
	}
	return c.CheckMultiSig(m.account, m.leader, m.signers)
}

type convertToMultiSigUser struct {
	Signers string `json:"signers"`
}

func (a convertToMultiSigUser) run(c *signed) error { return c.ConvertToMultiSig(c.user, a.Signers) }
