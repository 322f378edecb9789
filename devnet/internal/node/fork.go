package node

import (
	"cmp"
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/devnet/internal/upstream"
	"github.com/hlevm/hlevm/network"
)

// hlp is Hyperliquid's own vault on mainnet. Like Vault, it locks a deposit for four days.
var hlp = common.HexToAddress("0xdfc24b077bc1425ad1dea75bcb6f8158e10df303")

// forked is what a node has if it began from another network.
//
// Neither geth nor the ledger can stop for a read that fails. They go on with zero values,
// and Unlock then returns the node to its last good state, before anyone else sees it.
type forked struct {
	*upstream.Upstream
	good snapshot
	// snapshots is how many the node had at that state.
	snapshots int
}

var errUpstream = errors.New("a read from the upstream failed")

// Fork returns a node that goes on from another network, with one block of its own. Unless
// that network is a devnet, which has them already, it funds the accounts.
func Fork(u *upstream.Upstream, accounts []common.Address, archiveDir string, log *slog.Logger) (*Node, error) {
	n, err := emptyFork(u, archiveDir, log)
	if err != nil {
		return nil, err
	}
	n.Core.Perp(0) // every account has a balance on the first dex
	u.Prefetch(append(slices.Clone(accounts), common.Address{}, n.Network.USDCToken, network.HYPESystemAddress, network.CoreWriterAddress))
	if !u.IsDevnet {
		n.fund(accounts)
	}
	if _, err := n.Mine(chain.Small); err != nil {
		return nil, cmp.Or(u.TakeFailure(), err)
	}
	n.snapshots.origin, err = n.capture()
	return n, err
}

// emptyFork returns a node that has read the upstream's lists, and has no block of its own.
func emptyFork(u *upstream.Upstream, archiveDir string, log *slog.Logger) (*Node, error) {
	own := network.Devnet()
	if u.Network.ChainID != own.ChainID {
		own = network.MainnetFork()
	}
	n, err := empty(own, archiveDir, log)
	if err != nil {
		return nil, err
	}
	n.fork = &forked{Upstream: u}
	u.Validators, u.VaultLocks = []common.Address{Validator}, map[common.Address]time.Duration{Vault: longLock, hlp: longLock}
	n.clock.Ahead, n.EVM.BaseFee = max(0, time.Until(u.Block.Time)), u.BaseFees
	if err := cmp.Or(n.EVM.Fork(u, u.Block.Number, u.Block.Hash, uint64(u.Block.Time.Unix())), u.List(n.Core)); err != nil {
		return nil, err
	}
	n.Core.Fork(u.Load)
	return n, nil
}

// fund gives the development accounts a fresh start. Everyone has their keys, so on a live
// network they have been emptied, and may have been taken over.
func (n *Node) fund(accounts []common.Address) {
	const balance, inPerps = 10_000, 1_000
	for _, account := range accounts {
		n.EVM.State.SetBalance(account, uint256.MustFromBig(units(balance, 18)), tracing.BalanceChangeUnspecified)
		n.EVM.State.SetCode(account, nil, tracing.CodeChangeUnspecified)
		n.Core.Replace(account, func(a *ledger.Account) {
			a.Active, a.Volume, a.Perp[0] = true, ledger.SubAccountVolume, units(inPerps, ledger.USDDecimals).Int64()
			for _, index := range []network.TokenIndex{network.USDC, n.Network.HYPE} {
				a.Spot[index] = units(balance, n.Core.Token(index).WeiDecimals).Uint64()
			}
		})
	}
}

// Upstream returns the network that the node has forked, or nil.
func (n *Node) Upstream() *upstream.Upstream {
	if n.fork == nil {
		return nil
	}
	return n.fork.Upstream
}

// spoiled reports whether the state rests on a read that failed.
func (n *Node) spoiled() bool { return n.fork != nil && n.fork.Failed() }

// keepGood notes the present state as the one to return to, unless it is spoiled.
func (n *Node) keepGood() {
	if n.fork == nil || n.spoiled() || n.err != nil {
		return
	}
	good, err := n.capture()
	if err != nil {
		n.fail(err)
	} else if !n.spoiled() {
		n.fork.good, n.fork.snapshots = good, len(n.snapshots.taken)
	}
}

// mend undoes whatever rests on a read that failed. No block that it undoes
// has been stored or announced.
func (n *Node) mend() {
	if !n.spoiled() {
		return
	}
	cause, good := n.fork.TakeFailure(), n.fork.good
	if err := n.EVM.Mend(good.EVM); err != nil && n.err == nil {
		n.fail(err)
	}
	*n.Core, n.Incidents, n.clock = *good.Core.Clone(), good.Incidents, good.Clock
	n.sent.actions, n.snapshots.taken = n.sent.actions[:good.Actions], n.snapshots.taken[:n.fork.snapshots]
	incident := ledger.Incident{Code: ledger.UpstreamFailed, Reason: cause.Error()}
	if last := len(n.Incidents) - 1; last < 0 || n.Incidents[last] != incident { // a timer meets the same failure again and again
		n.report(incident)
	}
	n.keepGood()
}

// forgetFailure clears a failed read after a revert, which has replaced all that the read could spoil.
func (n *Node) forgetFailure() {
	if n.fork != nil {
		_ = n.fork.TakeFailure()
		n.keepGood()
	}
}

// checkForkSignature refuses a transaction that names no chain, since mainnet would take it too.
func (n *Node) checkForkSignature(protected bool) error {
	if n.fork != nil && !protected {
		return errors.New("a fork takes only transactions that are signed with its chain id (EIP-155): this one is also valid on the network that was forked")
	}
	return nil
}
