package journal

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/coresign"
	"github.com/hlevm/hlevm/internal/rules"
)

// Proposing returns a copy of the sender whose plans expect an account to act by a
// proposal. They do not refuse it for being multi-sig.
func (s *Sender) Proposing(account common.Address) *Sender {
	proposing := *s
	proposing.proposer = &account
	return &proposing
}

// Proposes reports whether the sender comes from Proposing, for that account.
func (s *Sender) Proposes(account common.Address) bool {
	return s.proposer != nil && *s.proposer == account
}

// Planned is what a package's Propose hands to Sender.Propose.
type Planned struct {
	Intent   Intent
	Findings Findings
	// Request is stored as JSON, for the package's Submit to plan again. It may be nil.
	Request any
	Token   TokenHint
	// Either Action is set, perhaps with a Vault, or there are one or two Calls. The second
	// call cannot be simulated before the first is mined, so it needs its Gas set.
	Action hypercore.Action
	Vault  common.Address
	Calls  []evm.Call
}

// ErrNeedsLeader reports a proposal for a multi-sig account that names no leader.
var ErrNeedsLeader = errors.New("one of its signers must lead the proposal")

// Propose turns a checked plan into a proposal with no signatures, and only reads. It
// is for a package that plans: programs call a Propose such as the bridge's.
//
// leader is the signer who will submit an action of a multi-sig account. Otherwise it
// is ignored, since the account's own key signs.
func (s *Sender) Propose(ctx context.Context, planned Planned, leader common.Address) (*Proposal, error) {
	if err := planned.Findings.Err(); err != nil {
		return nil, err
	}
	in := planned.Intent
	c := proposalContent{Description: in.Summary, Chain: s.Chain, Kind: in.Kind, Key: in.Key, Token: planned.Token}
	c.Network, c.Account = s.Core.Network().Name, in.Account
	for _, f := range planned.Findings {
		if f.Allowed && !slices.Contains(c.Allowed, f.Code) {
			c.Allowed = append(c.Allowed, f.Code)
		}
	}
	op, err := s.beginProposal(ctx, in)
	if err == nil && planned.Request != nil {
		c.Request, err = sortedJSON(planned.Request)
	}
	if err == nil && planned.Action != nil {
		err = s.proposeAction(ctx, &c, planned, leader)
	} else if err == nil {
		c.Transactions, err = s.proposeCalls(ctx, op, in.Account, planned.Calls)
	}
	if err != nil {
		return nil, unavailable(ctx, err)
	}
	p, err := newProposal(c)
	if err != nil {
		return nil, err
	}
	return ParseProposal(p.Encode()) // so that no file is written that could not be read back
}

// beginProposal refuses what could never be submitted. Its operation is nil if the sender has no journal.
func (s *Sender) beginProposal(ctx context.Context, in Intent) (op *Operation, err error) {
	if s.Journal != nil {
		if op, err = s.Begin(ctx, in); err != nil {
			return nil, err
		} else if op.Stored() {
			return nil, refuse(Fatal, CodeSubmitted, "id %q is operation %d, which is %s, so it is not proposed again", in.Key, op.record.ID, op.record.State)
		}
	}
	code, err := s.EVM.CodeAt(ctx, in.Account, nil)
	if rules.IsContract(code) {
		err = refuse(Fatal, CodeWrongSigner, "%s is a contract, so it has no key that could sign a proposal", in.Account)
	}
	return op, err
}

func (s *Sender) proposeAction(ctx context.Context, c *proposalContent, planned Planned, leader common.Address) (err error) {
	if c.Action, err = hypercore.Raw(planned.Action); err != nil {
		return err
	}
	c.Nonce, c.Vault = hypercore.NextNonce(), planned.Vault
	multi, err := s.Core.MultiSig(ctx, c.Account)
	if multi != nil || coresign.IsUserSigned(c.Action.Type()) {
		c.SignatureChainID = s.SignatureChainID
	}
	switch {
	case err != nil || multi == nil:
		return err
	case leader == common.Address{}:
		return fmt.Errorf("%s is a multi-sig account: %w (they are %s)", c.Account, ErrNeedsLeader, listed(multi.Signers))
	}
	c.Leader, c.Signers, c.Threshold = leader, multi.Signers, multi.Threshold
	return s.checkLeader(ctx, c.Account, leader, multi)
}

// checkLeader refuses a leader that is neither a signer nor an API wallet of one.
func (s *Sender) checkLeader(ctx context.Context, account, leader common.Address, multi *hypercore.MultiSig) error {
	if slices.Contains(multi.Signers, leader) {
		return nil
	}
	role, err := s.Core.Role(ctx, leader)
	if err != nil || role.Kind == hypercore.RoleAgent && slices.Contains(multi.Signers, role.Owner) {
		return err
	}
	return refuse(Fatal, CodeWrongSigner, "%s cannot lead for %s, since it is not an authorised signer or an API wallet of one: the signers are %s", leader, account, listed(multi.Signers))
}

// feeHeadroom is how many times the base fee a proposed transaction may pay, if the
// account can cover that. Hours may pass before it is sent, and only the base fee is paid.
const feeHeadroom = 10

func (s *Sender) proposeCalls(ctx context.Context, op *Operation, account common.Address, calls []evm.Call) ([]proposedTx, error) {
	if len(calls) == 0 {
		return nil, errors.New("there is nothing to propose")
	}
	first, err := s.EVM.Prepare(ctx, account, calls[0])
	if err != nil {
		return nil, unminable(first, err)
	}
	if op != nil {
		err = op.change(ctx, func(tx *sql.Tx, _ *Record) (err error) {
			first.Nonce, err = op.freeNonce(tx, first)
			return err
		})
	}
	if unsent, ok := errors.AsType[unsentError](err); ok {
		return nil, unsent.error
	} else if err != nil {
		return nil, err
	}
	var txs []proposedTx
	spare, gas := new(big.Int).Set(first.Balance), new(big.Int)
	for i, call := range slices.Concat([]evm.Call{first.Call}, calls[1:]) {
		tx := proposedTx{Nonce: first.Nonce + uint64(i), To: call.To, Gas: call.Gas, Data: call.Data}
		if call.Value != nil {
			tx.Value = hypercore.NewEVMWei(call.Value)
		}
		txs = append(txs, tx)
		spare.Sub(spare, tx.Value.Big())
		gas.Add(gas, new(big.Int).SetUint64(tx.Gas))
	}
	roomy := slices.MinFunc([]*big.Int{new(big.Int).Mul(first.BaseFee, big.NewInt(feeHeadroom)), spare.Div(spare, gas)}, (*big.Int).Cmp)
	if roomy.Cmp(first.FeeCap) > 0 {
		first.FeeCap = roomy
	}
	for i := range txs {
		txs[i].FeeCap = hypercore.NewEVMWei(distinctFeeCap(first))
	}
	return txs, nil
}
