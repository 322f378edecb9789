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

// TokenRegistryMetaData contains all meta data concerning the TokenRegistry contract.
var TokenRegistryMetaData = bind.MetaData{
	ABI: "[{\"inputs\":[{\"internalType\":\"address\",\"name\":\"usdc\",\"type\":\"address\"}],\"stateMutability\":\"nonpayable\",\"type\":\"constructor\"},{\"inputs\":[{\"internalType\":\"uint32\",\"name\":\"index\",\"type\":\"uint32\"}],\"name\":\"NoEvmContract\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"evmContract\",\"type\":\"address\"}],\"name\":\"TokenNotFound\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"uint32\",\"name\":\"first\",\"type\":\"uint32\"},{\"internalType\":\"uint32\",\"name\":\"last\",\"type\":\"uint32\"}],\"name\":\"batchSetTokenInfo\",\"outputs\":[],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"uint32\",\"name\":\"index\",\"type\":\"uint32\"}],\"name\":\"getTokenAddress\",\"outputs\":[{\"internalType\":\"address\",\"name\":\"\",\"type\":\"address\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"evmContract\",\"type\":\"address\"}],\"name\":\"getTokenIndex\",\"outputs\":[{\"internalType\":\"uint32\",\"name\":\"\",\"type\":\"uint32\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"evmContract\",\"type\":\"address\"}],\"name\":\"hasTokenIndex\",\"outputs\":[{\"internalType\":\"bool\",\"name\":\"\",\"type\":\"bool\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"uint32\",\"name\":\"index\",\"type\":\"uint32\"}],\"name\":\"searchFrom\",\"outputs\":[],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"uint32\",\"name\":\"index\",\"type\":\"uint32\"}],\"name\":\"setTokenInfo\",\"outputs\":[],\"stateMutability\":\"nonpayable\",\"type\":\"function\"}]",
	ID:  "TokenRegistry",
	Bin: "0x6080604052348015600e575f5ffd5b506040516107ce3803806107ce833981016040819052602b916049565b6001600160a01b03165f908152602081905260409020600190556074565b5f602082840312156058575f5ffd5b81516001600160a01b0381168114606d575f5ffd5b9392505050565b61074d806100815f395ff3fe608060405234801561000f575f5ffd5b5060043610610060575f3560e01c806314848b921461006457806317d5cb7014610079578063543d7a191461008c57806364552361146100bc57806366c0bd24146100df5780637834ca2414610107575b5f5ffd5b6100776100723660046105ae565b61011a565b005b6100776100873660046105df565b610184565b61009f61009a3660046105df565b610236565b6040516001600160a01b0390911681526020015b60405180910390f35b6100cf6100ca3660046105f8565b6102a4565b60405190151581526020016100b3565b6100f26100ed3660046105f8565b6102b6565b60405163ffffffff90911681526020016100b3565b6100776101153660046105df565b6102f9565b63ffffffff82165b8163ffffffff16811161017f575f61013982610236565b90506001600160a01b0381161561016e57610155826001610632565b6001600160a01b0382165f908152602081905260409020555b506101788161064b565b9050610122565b505050565b3330146101d85760405162461bcd60e51b815260206004820152601d60248201527f6f6e6c7920746865206465766e6574206d61792063616c6c207468697300000060448201526064015b60405180910390fd5b6001805480820182555f919091527fb10e2d527612073b26eecdfd717e6a320cf44b4afac2b0732d9fcbe2b7fa0cf66008820401805460079092166004026101000a63ffffffff818102199093169390921691909102919091179055565b5f5f5f61024284610361565b915091508161029d5760405162461bcd60e51b815260206004820152602160248201527f436f726520686173206e6f20746f6b656e2077697468207468697320696e64656044820152600f60fb1b60648201526084016101cf565b9392505050565b5f6102ae8261049c565b151592915050565b5f5f6102c18361049c565b9050805f036102ee5760405163de6137d160e01b81526001600160a01b03841660048201526024016101cf565b61029d600182610663565b5f61030382610236565b90506001600160a01b03811661033457604051634acd362b60e01b815263ffffffff831660048201526024016101cf565b61034563ffffffff83166001610632565b6001600160a01b039091165f9081526020819052604090205550565b5f806103716008620186a0610676565b61037e90620186a0610632565b5a116103dd5760405162461bcd60e51b815260206004820152602860248201527f746f6f206c6974746c652067617320746f2061736b20436f72652061626f75746044820152671030903a37b5b2b760c11b60648201526084016101cf565b6040805163ffffffff851660208201525f91829161080c91620186a0910160408051601f198184030181529082905261041591610695565b5f604051808303818686fa925050503d805f811461044e576040519150601f19603f3d011682016040523d82523d5f602084013e610453565b606091505b509150915081158061046457508051155b1561047557505f9485945092505050565b5f8180602001905181019061048a91906106bf565b60a00151600197909650945050505050565b6001600160a01b0381165f90815260208190526040812054905b811580156104cc57506001600160a01b03831615155b80156104d9575060015481105b15610590575f600182815481106104f2576104f2610739565b5f918252602090912060088204015460079091166004026101000a900463ffffffff1690505b63ffffffff811161057f575f5f61052e83610361565b915091508161053e57505061057f565b856001600160a01b0316816001600160a01b03160361056c57610562836001610632565b9695505050505050565b5050806105789061064b565b9050610518565b506105898161064b565b90506104b6565b50919050565b803563ffffffff811681146105a9575f5ffd5b919050565b5f5f604083850312156105bf575f5ffd5b6105c883610596565b91506105d660208401610596565b90509250929050565b5f602082840312156105ef575f5ffd5b61029d82610596565b5f60208284031215610608575f5ffd5b81356001600160a01b038116811461029d575f5ffd5b634e487b7160e01b5f52601160045260245ffd5b808201808211156106455761064561061e565b92915050565b5f6001820161065c5761065c61061e565b5060010190565b818103818111156106455761064561061e565b5f8261069057634e487b7160e01b5f52601260045260245ffd5b500490565b5f82518060208501845e5f920191825250919050565b634e487b7160e01b5f52604160045260245ffd5b5f60c082840312156106cf575f5ffd5b82601f8301126106dd575f5ffd5b60405160c0810181811067ffffffffffffffff82111715610700576107006106ab565b6040528060c0840185811115610714575f5ffd5b845b8181101561072e578051835260209283019201610716565b509195945050505050565b634e487b7160e01b5f52603260045260245ffd",
}

// TokenRegistry is an auto generated Go binding around an Ethereum contract.
type TokenRegistry struct {
	abi abi.ABI
}

// GetABI returns the ABI associated with this contract binding.
func (c *TokenRegistry) GetABI() abi.ABI {
	return c.abi
}

// NewTokenRegistry creates a new instance of TokenRegistry.
func NewTokenRegistry() *TokenRegistry {
	parsed, err := TokenRegistryMetaData.ParseABI()
	if err != nil {
		panic(errors.New("invalid ABI: " + err.Error()))
	}
	return &TokenRegistry{abi: *parsed}
}

// Instance creates a wrapper for a deployed contract instance at the given address.
// Use this to create the instance object passed to abigen v2 library functions Call, Transact, etc.
func (c *TokenRegistry) Instance(backend bind.ContractBackend, addr common.Address) *bind.BoundContract {
	return bind.NewBoundContract(addr, c.abi, backend, backend, backend)
}

// PackConstructor is the Go binding used to pack the parameters required for
// contract deployment.
//
// Solidity: constructor(address usdc) returns()
func (tokenRegistry *TokenRegistry) PackConstructor(usdc common.Address) []byte {
	enc, err := tokenRegistry.abi.Pack("", usdc)
	if err != nil {
		panic(err)
	}
	return enc
}

// PackBatchSetTokenInfo is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x14848b92.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function batchSetTokenInfo(uint32 first, uint32 last) returns()
func (tokenRegistry *TokenRegistry) PackBatchSetTokenInfo(first uint32, last uint32) []byte {
	enc, err := tokenRegistry.abi.Pack("batchSetTokenInfo", first, last)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackBatchSetTokenInfo is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x14848b92.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function batchSetTokenInfo(uint32 first, uint32 last) returns()
func (tokenRegistry *TokenRegistry) TryPackBatchSetTokenInfo(first uint32, last uint32) ([]byte, error) {
	return tokenRegistry.abi.Pack("batchSetTokenInfo", first, last)
}

// PackGetTokenAddress is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x543d7a19.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function getTokenAddress(uint32 index) view returns(address)
func (tokenRegistry *TokenRegistry) PackGetTokenAddress(index uint32) []byte {
	enc, err := tokenRegistry.abi.Pack("getTokenAddress", index)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackGetTokenAddress is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x543d7a19.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function getTokenAddress(uint32 index) view returns(address)
func (tokenRegistry *TokenRegistry) TryPackGetTokenAddress(index uint32) ([]byte, error) {
	return tokenRegistry.abi.Pack("getTokenAddress", index)
}

// UnpackGetTokenAddress is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x543d7a19.
//
// Solidity: function getTokenAddress(uint32 index) view returns(address)
func (tokenRegistry *TokenRegistry) UnpackGetTokenAddress(data []byte) (common.Address, error) {
	out, err := tokenRegistry.abi.Unpack("getTokenAddress", data)
	if err != nil {
		return *new(common.Address), err
	}
	out0 := *abi.ConvertType(out[0], new(common.Address)).(*common.Address)
	return out0, nil
}

// PackGetTokenIndex is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x66c0bd24.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function getTokenIndex(address evmContract) view returns(uint32)
func (tokenRegistry *TokenRegistry) PackGetTokenIndex(evmContract common.Address) []byte {
	enc, err := tokenRegistry.abi.Pack("getTokenIndex", evmContract)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackGetTokenIndex is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x66c0bd24.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function getTokenIndex(address evmContract) view returns(uint32)
func (tokenRegistry *TokenRegistry) TryPackGetTokenIndex(evmContract common.Address) ([]byte, error) {
	return tokenRegistry.abi.Pack("getTokenIndex", evmContract)
}

// UnpackGetTokenIndex is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x66c0bd24.
//
// Solidity: function getTokenIndex(address evmContract) view returns(uint32)
func (tokenRegistry *TokenRegistry) UnpackGetTokenIndex(data []byte) (uint32, error) {
	out, err := tokenRegistry.abi.Unpack("getTokenIndex", data)
	if err != nil {
		return *new(uint32), err
	}
	out0 := *abi.ConvertType(out[0], new(uint32)).(*uint32)
	return out0, nil
}

// PackHasTokenIndex is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x64552361.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function hasTokenIndex(address evmContract) view returns(bool)
func (tokenRegistry *TokenRegistry) PackHasTokenIndex(evmContract common.Address) []byte {
	enc, err := tokenRegistry.abi.Pack("hasTokenIndex", evmContract)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackHasTokenIndex is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x64552361.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function hasTokenIndex(address evmContract) view returns(bool)
func (tokenRegistry *TokenRegistry) TryPackHasTokenIndex(evmContract common.Address) ([]byte, error) {
	return tokenRegistry.abi.Pack("hasTokenIndex", evmContract)
}

// UnpackHasTokenIndex is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x64552361.
//
// Solidity: function hasTokenIndex(address evmContract) view returns(bool)
func (tokenRegistry *TokenRegistry) UnpackHasTokenIndex(data []byte) (bool, error) {
	out, err := tokenRegistry.abi.Unpack("hasTokenIndex", data)
	if err != nil {
		return *new(bool), err
	}
	out0 := *abi.ConvertType(out[0], new(bool)).(*bool)
	return out0, nil
}

// PackSearchFrom is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x17d5cb70.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function searchFrom(uint32 index) returns()
func (tokenRegistry *TokenRegistry) PackSearchFrom(index uint32) []byte {
	enc, err := tokenRegistry.abi.Pack("searchFrom", index)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackSearchFrom is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x17d5cb70.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function searchFrom(uint32 index) returns()
func (tokenRegistry *TokenRegistry) TryPackSearchFrom(index uint32) ([]byte, error) {
	return tokenRegistry.abi.Pack("searchFrom", index)
}

// PackSetTokenInfo is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x7834ca24.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function setTokenInfo(uint32 index) returns()
func (tokenRegistry *TokenRegistry) PackSetTokenInfo(index uint32) []byte {
	enc, err := tokenRegistry.abi.Pack("setTokenInfo", index)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackSetTokenInfo is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x7834ca24.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function setTokenInfo(uint32 index) returns()
func (tokenRegistry *TokenRegistry) TryPackSetTokenInfo(index uint32) ([]byte, error) {
	return tokenRegistry.abi.Pack("setTokenInfo", index)
}

// UnpackError attempts to decode the provided error data using user-defined
// error definitions.
func (tokenRegistry *TokenRegistry) UnpackError(raw []byte) (any, error) {
	if bytes.Equal(raw[:4], tokenRegistry.abi.Errors["NoEvmContract"].ID.Bytes()[:4]) {
		return tokenRegistry.UnpackNoEvmContractError(raw[4:])
	}
	if bytes.Equal(raw[:4], tokenRegistry.abi.Errors["TokenNotFound"].ID.Bytes()[:4]) {
		return tokenRegistry.UnpackTokenNotFoundError(raw[4:])
	}
	return nil, errors.New("Unknown error")
}

// TokenRegistryNoEvmContract represents a NoEvmContract error raised by the TokenRegistry contract.
type TokenRegistryNoEvmContract struct {
	Index uint32
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error NoEvmContract(uint32 index)
func TokenRegistryNoEvmContractErrorID() common.Hash {
	return common.HexToHash("0x4acd362bd69e0500f1a7df1c30113e4549445ebdede2868d97c473a27027feb2")
}

// UnpackNoEvmContractError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error NoEvmContract(uint32 index)
func (tokenRegistry *TokenRegistry) UnpackNoEvmContractError(raw []byte) (*TokenRegistryNoEvmContract, error) {
	out := new(TokenRegistryNoEvmContract)
	if err := tokenRegistry.abi.UnpackIntoInterface(out, "NoEvmContract", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// TokenRegistryTokenNotFound represents a TokenNotFound error raised by the TokenRegistry contract.
type TokenRegistryTokenNotFound struct {
	EvmContract common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error TokenNotFound(address evmContract)
func TokenRegistryTokenNotFoundErrorID() common.Hash {
	return common.HexToHash("0xde6137d15cb9a507693955e042845ef37ced269643b14ba60c0bfc9675b667be")
}

// UnpackTokenNotFoundError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error TokenNotFound(address evmContract)
func (tokenRegistry *TokenRegistry) UnpackTokenNotFoundError(raw []byte) (*TokenRegistryTokenNotFound, error) {
	out := new(TokenRegistryTokenNotFound)
	if err := tokenRegistry.abi.UnpackIntoInterface(out, "TokenNotFound", raw); err != nil {
		return nil, err
	}
	return out, nil
}
