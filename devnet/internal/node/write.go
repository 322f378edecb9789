package node

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/precompiles"
)

// orderDelay is the "few seconds" by which Core holds back orders and vault
// transfers from the EVM.
const orderDelay = 2 * time.Second

type rawAction struct {
	sender common.Address
	action precompiles.Action
}

// rawActions returns a block's CoreWriter actions. It leaves out those whose sender
// Core does not accept.
func (n *Node) rawActions(receipts []*block.Receipt) (actions []rawAction) {
	for _, r := range receipts {
		for _, log := range r.Logs {
			sender, action, ok := precompiles.DecodeLog(&types.Log{Address: log.Address, Topics: log.Topics, Data: log.Data})
			if !ok {
				continue
			}
			if err := n.Core.CheckWriter(sender); err != nil {
				n.drop(rawAction{sender, action}, err)
			} else {
				actions = append(actions, rawAction{sender, action})
			}
		}
	}
	return actions
}

// drop reports an action that Core ignores. Its sender is told nothing.
func (n *Node) drop(a rawAction, err error) {
	code := ledger.Dropped
	if refusal, ok := errors.AsType[*ledger.Refusal](err); ok {
		code = cmp.Or(refusal.Code, code)
	}
	n.report(ledger.Incident{Code: code, Account: a.sender, Reason: fmt.Sprintf("Core dropped the CoreWriter action %s: %v", a.action.Info().Name, err)})
}

func (n *Node) write(a rawAction) {
	switch a.action.(type) {
	case precompiles.LimitOrder, precompiles.CancelByOID, precompiles.CancelByCloid, precompiles.VaultTransfer:
		n.Core.Delay(orderDelay, a.sender, precompiles.EncodeAction(a.action))
	default:
		n.Core.Begin()
		n.run(a)
	}
}

func (n *Node) runDelayed(sender common.Address, action []byte) {
	n.run(rawAction{sender, precompiles.DecodeAction(action)})
}

func (n *Node) run(a rawAction) {
	n.Core.Edit(a.sender).HasSent = true
	if err := n.carryOut(a.sender, a.action); err != nil {
		n.drop(a, err)
	}
}

func (n *Node) carryOut(user common.Address, action precompiles.Action) error {
	core := n.Core
	switch a := action.(type) {
	case precompiles.SpotSend:
		return n.send(user, ledger.SpotSend, precompiles.SendAsset{
			Destination: a.Destination, SourceDex: precompiles.SpotDex, DestinationDex: precompiles.SpotDex, Token: a.Token, Amount: a.Amount,
		})
	case precompiles.SendAsset:
		return n.send(user, ledger.SendAsset, a)
	case precompiles.USDClassTransfer:
		return core.ClassTransfer(user, uint64(a.Ntl), a.ToPerp)
	case precompiles.VaultTransfer:
		return core.VaultTransfer(user, a.Vault, a.IsDeposit, uint64(a.USD))
	case precompiles.StakingDeposit:
		return core.Stake(user, uint64(a.Amount))
	case precompiles.StakingWithdraw:
		return core.Unstake(user, uint64(a.Amount))
	case precompiles.TokenDelegate:
		return core.Delegate(user, a.Validator, uint64(a.Amount), a.IsUndelegate)
	case precompiles.BorrowLend:
		if a.Operation > precompiles.LendWithdraw {
			return fmt.Errorf("unknown operation %d", a.Operation)
		}
		return core.Lend(user, a.Token, uint64(a.Amount), a.Operation == precompiles.LendWithdraw)
	case precompiles.OutcomeOperation:
		if a.Operation > precompiles.MergeOutcome {
			return ledger.NotSimulated(fmt.Sprintf("the outcome operation %d", a.Operation))
		}
		if a.Question != 0 {
			return fmt.Errorf("a %s uses no question, and names question %d", a.Operation, a.Question)
		}
		return core.Split(user, uint32(a.Outcome), uint64(a.Amount), a.Operation == precompiles.MergeOutcome)
	case precompiles.FinalizeEVMContract:
		return core.FinalizeLink(user, a.Token, ledger.Proof(a.Variant), a.CreateNonce)
	case precompiles.AddAPIWallet:
		return core.ApproveAgent(user, a.Wallet, a.Name)
	case precompiles.SetAbstraction:
		return core.ChooseMode(user, a.User, modes[a.Abstraction])
	case precompiles.ApproveBuilderFee:
		return core.ApproveBuilder(user, ledger.Builder{Address: a.Builder, Rate: uint64(a.MaxFeeRate)})
	case precompiles.LimitOrder:
		_, err := core.PlaceOrder(ledger.Order{
			User: user, Asset: uint32(a.Asset), IsBuy: a.IsBuy, Price: uint64(a.LimitPx), Size: uint64(a.Sz),
			ReduceOnly: a.ReduceOnly, TimeInForce: uint8(a.TIF), ClientID: a.Cloid.String(),
		}, ledger.Builder{})
		return err
	case precompiles.CancelByOID:
		return core.CancelOrder(user, uint32(a.Asset), func(o ledger.Order) bool { return o.ID == a.OID })
	case precompiles.CancelByCloid:
		return core.CancelOrder(user, uint32(a.Asset), func(o ledger.Order) bool { return o.Cloid() == a.Cloid.String() })
	}
	return fmt.Errorf("%v", action)
}

var modes = map[precompiles.Abstraction]string{
	precompiles.AbstractionDisabled: ledger.ModeDisabled,
	precompiles.UnifiedAccount:      ledger.ModeUnified,
	precompiles.PortfolioMargin:     ledger.ModePortfolioMargin,
}

func (n *Node) send(user common.Address, method ledger.Method, a precompiles.SendAsset) error {
	token := n.Core.Token(a.Token)
	if token == nil {
		return fmt.Errorf("unknown token %d", a.Token)
	}
	from, err := n.Core.Source(user, a.SubAccount)
	if err != nil {
		return err
	}
	return n.Core.Send(ledger.Transfer{
		Method: method, From: from, To: a.Destination, FromDex: uint32(a.SourceDex), ToDex: uint32(a.DestinationDex), Token: token, Wei: uint64(a.Amount),
		ByCoreWriter: true,
	})
}
