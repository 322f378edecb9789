package machine

import (
	"maps"
	"math"
	"math/big"
	"strconv"

	"github.com/ethereum/go-ethereum/common"
	gethmath "github.com/ethereum/go-ethereum/common/math"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/params"
)

// Newest is a height at which every known change of the rules is in force.
const Newest = math.MaxUint64

// HashWindow is how many of the blocks before its own a contract can ask the hash of.
const HashWindow = 256

var modexp = common.Address{19: 0x05}

// priceFactors says how many times Ethereum's price a precompile costs after the repricing.
var priceFactors = map[common.Address]uint64{
	{19: 0x01}: 5, // ecrecover
	modexp:     10,
	{19: 0x06}: 10, // bn254 addition
	{19: 0x07}: 10, // bn254 multiplication
	{19: 0x08}: 10, // bn254 pairing
	{19: 0x09}: 10, // blake2f
	{19: 0x0a}: 40, // point evaluation
}

// Rules are the EVM's rules in one block.
type Rules struct {
	params.Rules
	Config *params.ChainConfig
	// Installs are the contracts that appear before this block's first transaction, and
	// LaterInstalls those of all later blocks.
	Installs, LaterInstalls []SystemContract
	// Drop is nil in all but a few blocks. It is for the caller to apply, as Installs are.
	Drop *Drop
	// placeholdersBelow is the first block whose real hash BLOCKHASH gives.
	placeholdersBelow uint64
	// highestRead ends the range of read precompiles in a block that names no end. While
	// it is 0, only the addresses that a block lists are precompiles.
	highestRead uint64
	repriced    bool
}

// RulesAt returns the rules of a chain at a height. Whatever differs between chains
// or heights is decided here, from the table in heights.go. The opcodes are Cancun's
// from the first block. A chain that is neither mainnet nor testnet has testnet's newest
// rules from the start.
func RulesAt(chainID, number uint64) Rules {
	zero := new(big.Int)
	config := &params.ChainConfig{
		ChainID:        new(big.Int).SetUint64(chainID),
		HomesteadBlock: zero, EIP150Block: zero, EIP155Block: zero, EIP158Block: zero,
		ByzantiumBlock: zero, ConstantinopleBlock: zero, PetersburgBlock: zero, IstanbulBlock: zero,
		BerlinBlock: zero, LondonBlock: zero, TerminalTotalDifficulty: zero,
		ShanghaiTime: new(uint64), CancunTime: new(uint64),
	}
	r := Rules{Rules: config.Rules(new(big.Int).SetUint64(number), true, 0), Config: config}
	if chainID != mainnet && chainID != testnet {
		chainID, number = testnet, Newest
	}
	for _, h := range heights {
		if h.chainID == chainID {
			h.change(&r, number, h.number)
		}
	}
	return r
}

// blockHash returns what BLOCKHASH gives, from a function that gives the real hashes.
func (r Rules) blockHash(realHash func(uint64) common.Hash) func(uint64) common.Hash {
	below := r.placeholdersBelow
	return func(number uint64) common.Hash {
		switch {
		case number < below:
			return crypto.Keccak256Hash(strconv.AppendUint(nil, number, 10))
		case realHash == nil:
			return common.Hash{}
		}
		return realHash(number)
	}
}

// precompiles returns Ethereum's precompiles and the reads of Core.
func (r Rules) precompiles(reads Reads, last *frame) vm.PrecompiledContracts {
	contracts := make(vm.PrecompiledContracts, len(vm.PrecompiledContractsCancun)+len(reads.Addresses))
	maps.Copy(contracts, vm.PrecompiledContractsCancun)
	if r.repriced {
		contracts[modexp] = vm.PrecompiledContractsOsaka[modexp] // for its price and its limit of 1,024 bytes
		for address, factor := range priceFactors {
			contracts[address] = repriced{contracts[address], factor}
		}
	}
	for _, address := range reads.Addresses {
		if reads.recorded != nil {
			contracts[address] = &recordedPrecompile{address: address, find: reads.recorded, frame: last}
		} else {
			contracts[address] = &readPrecompile{address: address, answer: reads.Answer}
		}
	}
	return contracts
}

// repriced is a precompile at a multiple of its price.
type repriced struct {
	vm.PrecompiledContract
	factor uint64
}

func (p repriced) RequiredGas(input []byte) uint64 {
	gas, overflow := gethmath.SafeMul(p.PrecompiledContract.RequiredGas(input), p.factor)
	if overflow {
		return math.MaxUint64
	}
	return gas
}
