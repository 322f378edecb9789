package machine

import (
	"github.com/ethereum/go-ethereum/common"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/network"
)

var mainnet, testnet = network.Mainnet().ChainID, network.Testnet().ChainID

// heights is every point at which HyperEVM's rules are known to change. Each chain's
// rows are in order. A row applies from its block on, that block included.
var heights = []height{
	{mainnet, 1, install(hypeSystem, wrappedHYPE)},
	{mainnet, 243_538, realHashes},
	{mainnet, 1_467_569, drop(0, "0x33f6fe38c55cb100ce27b3138e5d2d041648364f")},
	{mainnet, 1_467_631, drop(0, "0x33f6fe38c55cb100ce27b3138e5d2d041648364f")},
	{mainnet, 1_499_313, drop(2, "0xe27bfc0a812b38927ff646f24af9149f45deb550")},
	{mainnet, 1_499_406, drop(0, "0xe27bfc0a812b38927ff646f24af9149f45deb550")},
	{mainnet, 1_499_685, drop(0, "0xfee3932b75a87e86930668a6ab3ed43b404c8a30")},
	{mainnet, 1_514_843, drop(0, "0x723e5fbbeed025772a91240fd0956a866a41a603")},
	{mainnet, 1_514_936, drop(0, "0x723e5fbbeed025772a91240fd0956a866a41a603")},
	{mainnet, 1_530_529, drop(2, "0xa694e8fd8f4a177dd23636d838e9f1fb2138d87a")},
	{mainnet, 1_530_622, drop(2, "0xa694e8fd8f4a177dd23636d838e9f1fb2138d87a")},
	{mainnet, 1_530_684, drop(3, "0xa694e8fd8f4a177dd23636d838e9f1fb2138d87a")},
	{mainnet, 1_530_777, drop(3, "0xa694e8fd8f4a177dd23636d838e9f1fb2138d87a")},
	{mainnet, 1_530_839, drop(2, "0x692a343fc401a7755f8fc2facf61af426adaf061")},
	{mainnet, 1_530_901, drop(0, "0xfd9716f16596715ce765dabaee11787870e04b8a")},
	{mainnet, 1_530_994, drop(3, "0xfd9716f16596715ce765dabaee11787870e04b8a")},
	{mainnet, 1_531_056, drop(4, "0xdc67c2b8349ca20f58760e08371fc9271e82b5a4")},
	{mainnet, 1_531_149, drop(0, "0xdc67c2b8349ca20f58760e08371fc9271e82b5a4")},
	{mainnet, 1_531_211, drop(3, "0xdc67c2b8349ca20f58760e08371fc9271e82b5a4")},
	{mainnet, 1_531_366, drop(1, "0x9a90a517d27a9e60e454c96fefbbe94ff244ed6f")},
	{mainnet, 7_578_299, install(coreWriter)},
	{mainnet, 8_197_684, readsUpTo(firstHighestRead)},
	{mainnet, 50_988_232, reprice},

	{testnet, 0, readsUpTo(0x810)},
	{testnet, 41_121_887, readsUpTo(0x811)},
	{testnet, 42_675_776, readsUpTo(0x812)},
	{testnet, 44_868_476, readsUpTo(0x813)},
	{testnet, 69_259_950, reprice},
}

type height struct {
	chainID, number uint64
	change          change
}

// change alters the rules of every block of its chain. It is given the block's number,
// and the height in its row.
type change func(r *Rules, number, height uint64)

// install puts code at fixed addresses, before the block's first transaction.
func install(contracts ...SystemContract) change {
	return func(r *Rules, number, height uint64) {
		if number == height {
			r.Installs = contracts
		}
		if number < height {
			r.LaterInstalls = append(r.LaterInstalls, contracts...)
		}
	}
}

// realHashes ends the time in which BLOCKHASH gave placeholders. It goes by the number
// that is asked for, so the 256 blocks after the height still see some.
func realHashes(r *Rules, number, height uint64) {
	if number < height+HashWindow {
		r.placeholdersBelow = height
	}
}

// drop discards all that one user transaction did to one account. The chain did that
// after some faulty self-destructs.
func drop(tx int, account string) change {
	dropped := &Drop{Tx: tx, Account: common.HexToAddress(account)}
	return func(r *Rules, number, height uint64) {
		if number == height {
			r.Drop = dropped
		}
	}
}

// readsUpTo makes a whole range of addresses read precompiles, called or not. The range
// ends at highest, unless the block names its own end.
func readsUpTo(highest uint64) change {
	return func(r *Rules, number, height uint64) {
		if number >= height {
			r.highestRead = highest
		}
	}
}

// reprice makes the cryptographic precompiles cost more than on Ethereum.
func reprice(r *Rules, number, height uint64) { r.repriced = number >= height }

// Drop names an account that stays as it was before a user transaction. The receipt
// and the changes to all other accounts stand.
type Drop struct {
	Tx      int
	Account common.Address
}

// SystemContract is code that the chain itself puts at an address. The account keeps
// its balance and nonce. hlevm holds only the code's hash.
type SystemContract struct {
	Name     string
	Address  common.Address
	CodeHash common.Hash
	Storage  map[common.Hash]common.Hash
}

var (
	hypeSystem = SystemContract{
		Name: "HYPE's system contract", Address: network.HYPESystemAddress,
		CodeHash: common.HexToHash("0xf79e9de95af9d7ada36fd11ff7da9308976f47f441a8acea9dcfaa8ab703baf2"),
	}
	wrappedHYPE = SystemContract{
		Name: "WHYPE", Address: network.WHYPEAddress,
		CodeHash: common.HexToHash("0xe2e18bc11f218432ca1aabc44b53cce54a78c77ae2d76093a577e0564a77aa04"),
		Storage:  map[common.Hash]common.Hash{{31: 0}: shortString("Wrapped HYPE"), {31: 1}: shortString("WHYPE"), {31: 2}: {31: 18}},
	}
	coreWriter = SystemContract{
		Name: "CoreWriter", Address: network.CoreWriterAddress,
		CodeHash: common.HexToHash("0xba098fb2aaeb70bd4ec2ee44904a14009e95de0d93010f20026dcc1570e6a291"),
	}
)

// shortString returns the word in which Solidity stores a string of under 32 bytes.
func shortString(s string) (word common.Hash) {
	word[31] = byte(2 * copy(word[:31], s))
	return word
}

// MainnetGenesis returns the hash of mainnet's block 0, and the wei that HYPE's system
// address holds in it. That is all the HYPE there is, and there is no other account.
func MainnetGenesis() (hash common.Hash, supply *uint256.Int) {
	return common.HexToHash("0xd8fcc13b6a195b88b7b2da3722ff6cad767b13a8c1e9ffb1c73aa9d216d895f0"),
		uint256.MustFromDecimal("1000000000000000000000000000")
}
