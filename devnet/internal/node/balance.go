package node

import (
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/network"
)

var erc20 = contracts.NewLinkableToken()

// EVMReserve returns the address that holds a linked token's reserve on the EVM.
func (n *Node) EVMReserve(t *ledger.Token) common.Address {
	if t.Index == network.USDC {
		return n.Network.USDCWallet
	}
	return n.Network.SystemAddress(t.Index)
}

// tokenContract returns the contract that keeps a linked token's balances.
func (n *Node) tokenContract(t *ledger.Token) common.Address {
	if t.Index == network.USDC {
		return n.Network.USDCToken
	}
	return t.Link.Contract
}

// EVMBalance returns what an address holds of a linked token, or 0 if the
// contract's balanceOf fails.
func (n *Node) EVMBalance(t *ledger.Token, holder common.Address) *big.Int {
	if t.Index == n.Network.HYPE {
		return n.EVM.State.GetBalance(holder).ToBig()
	}
	word, err := n.EVM.Call(chain.Call{To: new(n.tokenContract(t)), Data: erc20.PackBalanceOf(holder)})
	if err != nil || len(word) != common.HashLength {
		return new(big.Int)
	}
	return new(big.Int).SetBytes(word)
}

// Move transfers a linked token on the EVM, outside any block.
func (n *Node) Move(t *ledger.Token, from, to common.Address, amount *big.Int) error {
	if held := n.EVMBalance(t, from); held.Cmp(amount) < 0 {
		return fmt.Errorf("%s holds only %s %s on the EVM", from, t.EVMText(held), t.Name)
	}
	call := chain.Call{From: from, To: new(n.tokenContract(t)), Data: erc20.PackTransfer(to, amount)}
	if t.Index == n.Network.HYPE {
		call = chain.Call{From: from, To: &to, Value: uint256.MustFromBig(amount)}
	}
	return n.execKeepingNonce(call)
}

// execKeepingNonce runs a call outside any block, and leaves its sender's nonce as it was.
// The nonce of a system address or of the treasury must count only its system transactions.
func (n *Node) execKeepingNonce(call chain.Call) error {
	s := n.EVM.State
	defer s.SetNonce(call.From, s.GetNonce(call.From), tracing.NonceChangeUnspecified)
	_, err := n.EVM.Exec(call)
	return err
}
