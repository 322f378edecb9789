package node

import (
	"math/big"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/devnet/internal/syscontracts"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/network"
)

// treasuryShare is how many times the deposit wallet's USDC the treasury is to hold.
const treasuryShare = 9

// usdcBacking returns what the deposit wallet and the treasury hold.
func (n *Node) usdcBacking() (wallet, treasury *big.Int) {
	usdc := n.Core.Token(network.USDC)
	return n.EVMBalance(usdc, n.Network.USDCWallet), n.EVMBalance(usdc, n.Network.USDCTreasury)
}

// rebalance begins a block with the system transaction that leaves a tenth of USDC's
// backing in the deposit wallet, if the blocks before it have changed that share.
func (n *Node) rebalance(b *chain.Builder) {
	wallet, treasury := n.usdcBacking()
	tenth := new(big.Int).Add(wallet, treasury)
	excess := wallet.Sub(wallet, tenth.Div(tenth, big.NewInt(treasuryShare+1)))
	from, to := n.Network.USDCWallet, n.Network.USDCTreasury
	switch excess.Sign() {
	case 0:
		return
	case -1:
		from, to = to, from
	}
	// A move that fails, as it does while USDC is paused, harms nobody. The next block tries again.
	_, _ = b.System(chain.Call{From: from, To: &n.Network.USDCToken, Gas: ledger.TransferGas, Data: erc20.PackTransfer(to, excess.Abs(excess))})
}

// movesTreasury reports whether rebalance made a system transaction. Core does not act on its log.
func (n *Node) movesTreasury(tx block.SystemTx) bool {
	return *tx.From == n.Network.USDCWallet || *tx.From == n.Network.USDCTreasury
}

// MatchTreasury mints or burns USDC, outside any block, so that the treasury holds
// its share beside what the deposit wallet has now.
func (n *Node) MatchTreasury() error {
	wallet, treasury := n.usdcBacking()
	lacks := wallet.Sub(wallet.Mul(wallet, big.NewInt(treasuryShare)), treasury)
	usdc := syscontracts.NewUSDC()
	call := chain.Call{From: Admin, To: &n.Network.USDCToken}
	if lacks.Sign() >= 0 {
		call.Data = usdc.PackMint(n.Network.USDCTreasury, lacks)
	} else {
		call.From, call.Data = n.Network.USDCTreasury, usdc.PackBurn(lacks.Neg(lacks))
	}
	return n.execKeepingNonce(call)
}
