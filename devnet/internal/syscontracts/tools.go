package syscontracts

import "github.com/ethereum/go-ethereum/common"

// The addresses at which tools look for the contracts that they rely on.
var (
	MulticallAddress       = common.HexToAddress("0xcA11bde05977b3631167028862bE2a173976CA11")
	Create2DeployerAddress = common.HexToAddress("0x4e59b44847b379578588920cA78FbF26c0B4956C")
	// TokenRegistryAddress is where hyper-evm-lib asks for a contract's token index.
	TokenRegistryAddress = common.HexToAddress("0x0b51d1A9098cf8a72C325003F44C194D41d7A85B")
)
