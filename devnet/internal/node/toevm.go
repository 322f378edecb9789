package node

import (
	"fmt"
	"math/big"

	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/ledger"
)

const hypeTransferGas = 30_000

// deliver runs a transfer from Core as a system transaction. Core has debited
// the sender, and never learns how it went.
func (n *Node) deliver(b *chain.Builder, t ledger.Outbound) {
	call, err := n.systemCall(t)
	if err != nil {
		panic(err) // the arguments have the ABI's types
	}
	reserve, before := n.EVMBalance(t.Token, n.EVMReserve(t.Token)), n.EVMBalance(t.Token, t.From)
	logs, err := b.System(call)
	lose := func(code string, amount *big.Int, format string, args ...any) {
		n.report(ledger.Incident{Code: code, Account: t.From, Token: t.Token.Name, Lost: t.Token.EVMText(amount), Reason: fmt.Sprintf(format, args...)})
	}
	missing := new(big.Int).Sub(before.Add(before, t.Amount), n.EVMBalance(t.Token, t.From))
	switch {
	case err == nil && t.Call == nil && missing.Sign() <= 0:
	case err == nil && t.Call != nil && (len(logs) > 0 || reserve.Cmp(n.EVMBalance(t.Token, n.EVMReserve(t.Token))) != 0):
	case t.Token.Index != n.Network.HYPE && n.EVM.State.GetCodeSize(*call.To) == 0:
		lose(ledger.TransferReverts, t.Amount, "the linked contract %s has no code", call.To)
	case reserve.Cmp(t.Amount) < 0:
		lose(ledger.ReserveShort, t.Amount, "the system address holds only %s on the EVM", t.Token.EVMText(reserve))
	case t.Call != nil && err == nil:
		lose(ledger.NoDataReceiver, t.Amount, "%s accepted coreReceiveWithData and did nothing", call.To)
	case t.Call != nil && n.plainTransferWorks(t):
		lose(ledger.NoDataReceiver, t.Amount, "coreReceiveWithData failed: %v", err)
	case err != nil:
		lose(ledger.TransferReverts, t.Amount, "the system transaction failed: %v", err)
	default:
		lose(ledger.TransferReverts, missing, "the linked contract's transfer did not deliver it")
	}
}

func (n *Node) systemCall(t ledger.Outbound) (call chain.Call, err error) {
	call = chain.Call{From: t.To, To: &t.Token.Link.Contract, Gas: ledger.TransferGas}
	switch {
	case t.Call != nil:
		call.Gas = t.Call.GasLimit
		call.Data, err = abi.CoreReceiver().Pack("coreReceiveWithData", t.From, t.Call.Recipient, t.Call.ChainID, t.Amount, t.Nonce, t.Call.Data)
	case t.Token.Index == n.Network.HYPE:
		call.To, call.Gas, call.Value = &t.From, hypeTransferGas, uint256.MustFromBig(t.Amount)
	default:
		call.Data = erc20.PackTransfer(t.From, t.Amount)
	}
	return call, err
}

func (n *Node) plainTransferWorks(t ledger.Outbound) bool {
	t.Call = nil
	call, err := n.systemCall(t)
	if err == nil {
		_, err = n.EVM.Call(call)
	}
	return err == nil
}
