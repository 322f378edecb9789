package devnet

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/hlevm/hlevm/devnet/internal/node"
	"github.com/hlevm/hlevm/devnet/internal/upstream"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

// Fork names a network for a devnet to start from. The devnet reads its state when that is
// first needed, and never writes to it. A fork of mainnet is a [network.MainnetFork].
type Fork struct {
	// RPC is the URL of its JSON-RPC, or "mainnet" or "testnet" for the public one.
	RPC string
	// API is the base URL of its /info. The default is on the RPC's server if that is a
	// devnet or on this machine, and otherwise the network's public one.
	API string
	// Block is the block to start from, which needs an RPC with past state. 0 is the latest.
	Block uint64
}

// Origin says where a fork began.
type Origin struct {
	// Network is "mainnet", "testnet" or "devnet".
	Network string `json:"network"`
	// RPC and API are the upstream's URLs, without any part that may be a secret.
	RPC   string `json:"rpc"`
	API   string `json:"api"`
	Block uint64 `json:"block"`
	// Pinned is set if the EVM's state is that of Block. Otherwise each account and slot is
	// as it was when the fork first read it, which always holds for Core.
	Pinned bool `json:"pinned"`
}

// Origin returns where the devnet was forked from, or nil.
func (d *Devnet) Origin() *Origin { return originOf(d.node.Upstream()) }

func originOf(u *upstream.Upstream) *Origin {
	if u == nil {
		return nil
	}
	o := &Origin{u.Network.Name, web.Redact(u.Network.RPC), web.Redact(u.Network.API), u.Block.Number, u.Pinned}
	if u.IsDevnet {
		o.Network = network.Devnet().Name
	}
	return o
}

// forkNode makes the node of a fork. ctx cancels only the reads that it makes to start.
func forkNode(ctx context.Context, f Fork, log *slog.Logger, build func(*upstream.Upstream) (*node.Node, error)) (*node.Node, error) {
	reads, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer context.AfterFunc(ctx, stop)()
	u, err := upstream.Open(reads, upstream.Source(f))
	if err != nil {
		return nil, fmt.Errorf("forking: %w", err)
	}
	n, err := build(u)
	if err != nil {
		u.Close()
		return nil, fmt.Errorf("forking: %w", err)
	}
	if !u.Pinned {
		log.Warn("this RPC shows no state of past blocks, so the fork is not pinned: it reads each account and slot when it first needs it, and two of them may be from different moments. An archive node avoids that")
	}
	if originOf(u).Network == network.Testnet().Name {
		log.Warn("a fork of testnet keeps testnet's chain id, so what you sign for it is valid on testnet too")
	}
	return n, nil
}
