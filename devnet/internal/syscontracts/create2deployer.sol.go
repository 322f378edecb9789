// Code generated via abigen V2 - DO NOT EDIT.
// This file is a generated binding and any manual changes will be lost.

package syscontracts

import (
	"bytes"
	"errors"
	"math/big"

	"github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/accounts/abi/bind/v2"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
)

// Reference imports to suppress errors if they are not otherwise used.
var (
	_ = bytes.Equal
	_ = errors.New
	_ = big.NewInt
	_ = common.Big1
	_ = types.BloomLookup
	_ = abi.ConvertType
)

// Create2DeployerMetaData contains all meta data concerning the Create2Deployer contract.
var Create2DeployerMetaData = bind.MetaData{
	ABI: "[{\"stateMutability\":\"payable\",\"type\":\"fallback\"}]",
	ID:  "Create2Deployer",
	Bin: "0x6080604052348015600e575f5ffd5b506101678061001c5f395ff3fe60806040525f366060826100166020828581610122565b61001f91610149565b90505f61002f8460208188610122565b8080601f0160208091040260200160405190810160405280939291908181526020018383808284375f9201829052508451949550938693509150506020840134f590506001600160a01b0381166100e45760405162461bcd60e51b815260206004820152602f60248201527f74686520616464726573732069732074616b656e2c206f722074686520636f6e60448201526e1cdd1c9d58dd1bdc8819985a5b1959608a1b606482015260840160405180910390fd5b6040516bffffffffffffffffffffffff19606083901b1660208201526034016040516020818303038152906040529350505050915050805190602001f35b5f5f85851115610130575f5ffd5b8386111561013c575f5ffd5b5050820193919092039150565b80356020831015610161575f19602084900360031b1b165b9291505056",
}

// Create2Deployer is an auto generated Go binding around an Ethereum contract.
type Create2Deployer struct {
	abi abi.ABI
}

// GetABI returns the ABI associated with this contract binding.
func (c *Create2Deployer) GetABI() abi.ABI {
	return c.abi
}

// NewCreate2Deployer creates a new instance of Create2Deployer.
func NewCreate2Deployer() *Create2Deployer {
	parsed, err := Create2DeployerMetaData.ParseABI()
	if err != nil {
		panic(errors.New("invalid ABI: " + err.Error()))
	}
	return &Create2Deployer{abi: *parsed}
}

// Instance creates a wrapper for a deployed contract instance at the given address.
// Use this to create the instance object passed to abigen v2 library functions Call, Transact, etc.
func (c *Create2Deployer) Instance(backend bind.ContractBackend, addr common.Address) *bind.BoundContract {
	return bind.NewBoundContract(addr, c.abi, backend, backend, backend)
}
