// Package network describes the Hyperliquid networks: their chain ids,
// endpoints, buckets and fixed addresses.
package network

import (
	"fmt"
	"strings"

	"github.com/ethereum/go-ethereum/common"
)

// Limits that every network shares.
const (
	// SmallBlockGas is the gas limit of the block made each second. It was
	// 2,000,000 in early history.
	SmallBlockGas = 3_000_000
	// BigBlockGas is the gas limit of the block made each minute.
	BigBlockGas = 30_000_000

	// RPCRequestsPerMinute is what the public JSON-RPC allows one IP address.
	RPCRequestsPerMinute = 100
	// RPCBatchCalls is the most calls that the public JSON-RPC takes in a batch.
	RPCBatchCalls = 20
	// RPCLogBlocks is the widest eth_getLogs range of the public JSON-RPC.
	RPCLogBlocks = 50
	// APIWeightPerMinute is what /info and /exchange allow one IP address.
	APIWeightPerMinute = 1200
	// SocketConnections is how many WebSockets one IP address may have open. The limits
	// below count across all of them.
	SocketConnections = 10
	// SocketConnectsPerMinute is how many it may open in a minute.
	SocketConnectsPerMinute = 30
	// SocketSubscriptions is how many subscriptions it may have.
	SocketSubscriptions = 1000
	// SocketUsers is how many different accounts its subscriptions may name.
	SocketUsers = 10
	// SocketMessagesPerMinute is how many messages it may send in a minute.
	SocketMessagesPerMinute = 2000
)

// Network is one Hyperliquid network. Copy one and change RPC or API to use
// another provider.
type Network struct {
	Name    string // "mainnet", "testnet", "devnet" or "mainnet-fork"
	ChainID uint64
	// HyperliquidChain names the network in signed actions: "Mainnet", "Testnet" or "MainnetFork".
	HyperliquidChain string

	RPC          string // the EVM's JSON-RPC
	API          string // the base URL of /info and /exchange
	EVMExplorer  string // empty where there is none
	CoreExplorer string // empty where there is none

	Bucket            string // the block archive; empty where there is none
	BucketRegion      string
	FirstArchiveBlock uint64

	HYPE TokenIndex
	// USDCWallet is Circle's deposit wallet, the contract that Core's USDC is
	// linked to. It is not the ERC-20, which is USDCToken.
	USDCWallet common.Address
	USDCToken  common.Address
	// USDCTreasury holds about nine tenths of the USDC that backs Core's, and the
	// deposit wallet the rest. System transactions move USDC between the two.
	USDCTreasury common.Address
}

// Mainnet returns Hyperliquid's main network.
func Mainnet() Network {
	return Network{
		Name:              "mainnet",
		ChainID:           999,
		HyperliquidChain:  "Mainnet",
		RPC:               "https://rpc.hyperliquid.xyz/evm",
		API:               "https://api.hyperliquid.xyz",
		EVMExplorer:       "https://hyperevmscan.io",
		CoreExplorer:      "https://app.hyperliquid.xyz/explorer",
		Bucket:            "hl-mainnet-evm-blocks",
		BucketRegion:      "ap-northeast-1",
		FirstArchiveBlock: 1,
		HYPE:              150,
		USDCWallet:        common.HexToAddress("0x6B9E773128f453f5c2C60935Ee2DE2CBc5390A24"),
		USDCToken:         common.HexToAddress("0xb88339CB7199b77E23DB6E890353E22632Ba630f"),
		USDCTreasury:      common.HexToAddress("0xc20699185c15d0a2fd65779bb5d69f5b0b113c00"),
	}
}

// Testnet returns Hyperliquid's public test network.
func Testnet() Network {
	return Network{
		Name:              "testnet",
		ChainID:           998,
		HyperliquidChain:  "Testnet",
		RPC:               "https://rpc.hyperliquid-testnet.xyz/evm",
		API:               "https://api.hyperliquid-testnet.xyz",
		CoreExplorer:      "https://app.hyperliquid-testnet.xyz/explorer",
		Bucket:            "hl-testnet-evm-blocks",
		BucketRegion:      "ap-northeast-1",
		FirstArchiveBlock: 18_000_001,
		HYPE:              1105,
		USDCWallet:        common.HexToAddress("0x0B80659a4076E9E93C7DbE0f10675A16a3e5C206"),
		USDCToken:         common.HexToAddress("0x2B3370eE501B4a559b57D449569354196457D8Ab"),
		USDCTreasury:      common.HexToAddress("0xf9b10ef826e9aa275f1813034e3bd9b80224e535"),
	}
}

// Devnet returns a local network at the default address of "hlevm devnet". It
// has testnet's parameters, so that other clients work against it unchanged.
func Devnet() Network {
	n := Testnet()
	n.Name = "devnet"
	n.RPC, n.API = "http://127.0.0.1:8545/evm", "http://127.0.0.1:8545"
	n.CoreExplorer, n.Bucket, n.BucketRegion, n.FirstArchiveBlock = "", "", "", 1
	return n
}

// MainnetFork returns a devnet that was started from mainnet's state, at the default
// address of "hlevm devnet". It has mainnet's tokens and contracts. Its chain id and its
// name in signed actions are its own, so that what is signed for it holds nowhere else.
func MainnetFork() Network {
	n, local := Mainnet(), Devnet()
	n.Name, n.ChainID, n.HyperliquidChain = "mainnet-fork", 31999, "MainnetFork"
	n.RPC, n.API = local.RPC, local.API
	n.EVMExplorer, n.CoreExplorer, n.Bucket, n.BucketRegion = "", "", "", ""
	return n
}

// IsDevnet reports whether the network is one that "hlevm devnet" runs: Devnet or MainnetFork.
func (n Network) IsDevnet() bool { return n.Name == "devnet" || n.Name == "mainnet-fork" }

// ByName returns the network with that name, in any letter case.
func ByName(name string) (Network, error) {
	for _, n := range []Network{Mainnet(), Testnet(), Devnet(), MainnetFork()} {
		if strings.EqualFold(name, n.Name) {
			return n, nil
		}
	}
	return Network{}, fmt.Errorf("unknown network %q: use mainnet, testnet, devnet or mainnet-fork", name)
}

// CheckChainID returns an error unless id is this network's chain id.
func (n Network) CheckChainID(id uint64) error {
	if id == n.ChainID {
		return nil
	}
	return &ChainIDError{Got: id, Want: n}
}

// ChainIDError reports data or an endpoint that belongs to another chain.
type ChainIDError struct {
	Got  uint64
	Want Network
}

func (e *ChainIDError) Error() string {
	hint := "that is not a HyperEVM chain"
	switch e.Got {
	case Mainnet().ChainID:
		hint = "use --network mainnet"
	case Testnet().ChainID:
		hint = "use --network testnet or --network devnet"
	case MainnetFork().ChainID:
		hint = "use --network mainnet-fork"
	}
	return fmt.Sprintf("chain id is %d, but %s's is %d (%s)", e.Got, e.Want.Name, e.Want.ChainID, hint)
}
