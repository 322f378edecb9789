// Code generated via abigen V2 - DO NOT EDIT.
// This file is a generated binding and any manual changes will be lost.

package testcontracts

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

// MarketWalletMetaData contains all meta data concerning the MarketWallet contract.
var MarketWalletMetaData = bind.MetaData{
	ABI: "[{\"inputs\":[{\"internalType\":\"address\",\"name\":\"first\",\"type\":\"address\"}],\"stateMutability\":\"payable\",\"type\":\"constructor\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"target\",\"type\":\"address\"}],\"name\":\"AddressEmptyCode\",\"type\":\"error\"},{\"inputs\":[],\"name\":\"FailedCall\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"uint256\",\"name\":\"balance\",\"type\":\"uint256\"},{\"internalType\":\"uint256\",\"name\":\"needed\",\"type\":\"uint256\"}],\"name\":\"InsufficientBalance\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"to\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"},{\"internalType\":\"bytes\",\"name\":\"data\",\"type\":\"bytes\"}],\"name\":\"execute\",\"outputs\":[{\"internalType\":\"bytes\",\"name\":\"\",\"type\":\"bytes\"}],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"owner\",\"outputs\":[{\"internalType\":\"address\",\"name\":\"\",\"type\":\"address\"}],\"stateMutability\":\"view\",\"type\":\"function\"}]",
	ID:  "MarketWallet",
	Bin: "0x60806040526040516103683803806103688339810160408190526020916043565b5f80546001600160a01b0319166001600160a01b0392909216919091179055606e565b5f602082840312156052575f5ffd5b81516001600160a01b03811681146067575f5ffd5b9392505050565b6102ed8061007b5f395ff3fe608060405234801561000f575f5ffd5b5060043610610034575f3560e01c80638da5cb5b14610038578063b61d27f614610067575b5f5ffd5b5f5461004a906001600160a01b031681565b6040516001600160a01b0390911681526020015b60405180910390f35b61007a610075366004610228565b610087565b60405161005e91906102b8565b5f546060906001600160a01b031633146100d85760405162461bcd60e51b815260206004820152600d60248201526c3737ba103a34329037bbb732b960991b60448201526064015b60405180910390fd5b6101198584848080601f0160208091040260200160405190810160405280939291908181526020018383808284375f92019190915250899250610122915050565b95945050505050565b60608147101561014e5760405163cf47918160e01b8152476004820152602481018390526044016100cf565b5f61015a8584866101ef565b905080801561017b57505f3d118061017b57505f856001600160a01b03163b115b1561019057610188610204565b9150506101e8565b80156101ba57604051639996b31560e01b81526001600160a01b03861660048201526024016100cf565b3d156101cd576101c861021d565b6101e6565b60405163d6bda27560e01b815260040160405180910390fd5b505b9392505050565b5f5f5f83516020850186885af1949350505050565b6040513d81523d5f602083013e3d602001810160405290565b6040513d5f823e3d81fd5b5f5f5f5f6060858703121561023b575f5ffd5b84356001600160a01b0381168114610251575f5ffd5b935060208501359250604085013567ffffffffffffffff811115610273575f5ffd5b8501601f81018713610283575f5ffd5b803567ffffffffffffffff811115610299575f5ffd5b8760208284010111156102aa575f5ffd5b949793965060200194505050565b602081525f82518060208401528060208501604085015e5f604082850101526040601f19601f8301168401019150509291505056",
}

// MarketWallet is an auto generated Go binding around an Ethereum contract.
type MarketWallet struct {
	abi abi.ABI
}

// GetABI returns the ABI associated with this contract binding.
func (c *MarketWallet) GetABI() abi.ABI {
	return c.abi
}

// NewMarketWallet creates a new instance of MarketWallet.
func NewMarketWallet() *MarketWallet {
	parsed, err := MarketWalletMetaData.ParseABI()
	if err != nil {
		panic(errors.New("invalid ABI: " + err.Error()))
	}
	return &MarketWallet{abi: *parsed}
}

// Instance creates a wrapper for a deployed contract instance at the given address.
// Use this to create the instance object passed to abigen v2 library functions Call, Transact, etc.
func (c *MarketWallet) Instance(backend bind.ContractBackend, addr common.Address) *bind.BoundContract {
	return bind.NewBoundContract(addr, c.abi, backend, backend, backend)
}

// PackConstructor is the Go binding used to pack the parameters required for
// contract deployment.
//
// Solidity: constructor(address first) payable returns()
func (marketWallet *MarketWallet) PackConstructor(first common.Address) []byte {
	enc, err := marketWallet.abi.Pack("", first)
	if err != nil {
		panic(err)
	}
	return enc
}

// PackExecute is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xb61d27f6.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function execute(address to, uint256 value, bytes data) returns(bytes)
func (marketWallet *MarketWallet) PackExecute(to common.Address, value *big.Int, data []byte) []byte {
	enc, err := marketWallet.abi.Pack("execute", to, value, data)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackExecute is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xb61d27f6.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function execute(address to, uint256 value, bytes data) returns(bytes)
func (marketWallet *MarketWallet) TryPackExecute(to common.Address, value *big.Int, data []byte) ([]byte, error) {
	return marketWallet.abi.Pack("execute", to, value, data)
}

// UnpackExecute is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xb61d27f6.
//
// Solidity: function execute(address to, uint256 value, bytes data) returns(bytes)
func (marketWallet *MarketWallet) UnpackExecute(data []byte) ([]byte, error) {
	out, err := marketWallet.abi.Unpack("execute", data)
	if err != nil {
		return *new([]byte), err
	}
	out0 := *abi.ConvertType(out[0], new([]byte)).(*[]byte)
	return out0, nil
}

// PackOwner is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x8da5cb5b.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function owner() view returns(address)
func (marketWallet *MarketWallet) PackOwner() []byte {
	enc, err := marketWallet.abi.Pack("owner")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackOwner is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x8da5cb5b.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function owner() view returns(address)
func (marketWallet *MarketWallet) TryPackOwner() ([]byte, error) {
	return marketWallet.abi.Pack("owner")
}

// UnpackOwner is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x8da5cb5b.
//
// Solidity: function owner() view returns(address)
func (marketWallet *MarketWallet) UnpackOwner(data []byte) (common.Address, error) {
	out, err := marketWallet.abi.Unpack("owner", data)
	if err != nil {
		return *new(common.Address), err
	}
	out0 := *abi.ConvertType(out[0], new(common.Address)).(*common.Address)
	return out0, nil
}

// UnpackError attempts to decode the provided error data using user-defined
// error definitions.
func (marketWallet *MarketWallet) UnpackError(raw []byte) (any, error) {
	if bytes.Equal(raw[:4], marketWallet.abi.Errors["AddressEmptyCode"].ID.Bytes()[:4]) {
		return marketWallet.UnpackAddressEmptyCodeError(raw[4:])
	}
	if bytes.Equal(raw[:4], marketWallet.abi.Errors["FailedCall"].ID.Bytes()[:4]) {
		return marketWallet.UnpackFailedCallError(raw[4:])
	}
	if bytes.Equal(raw[:4], marketWallet.abi.Errors["InsufficientBalance"].ID.Bytes()[:4]) {
		return marketWallet.UnpackInsufficientBalanceError(raw[4:])
	}
	return nil, errors.New("Unknown error")
}

// MarketWalletAddressEmptyCode represents a AddressEmptyCode error raised by the MarketWallet contract.
type MarketWalletAddressEmptyCode struct {
	Target common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error AddressEmptyCode(address target)
func MarketWalletAddressEmptyCodeErrorID() common.Hash {
	return common.HexToHash("0x9996b315c842ff135b8fc4a08ad5df1c344efbc03d2687aecc0678050d2aac89")
}

// UnpackAddressEmptyCodeError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error AddressEmptyCode(address target)
func (marketWallet *MarketWallet) UnpackAddressEmptyCodeError(raw []byte) (*MarketWalletAddressEmptyCode, error) {
	out := new(MarketWalletAddressEmptyCode)
	if err := marketWallet.abi.UnpackIntoInterface(out, "AddressEmptyCode", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// MarketWalletFailedCall represents a FailedCall error raised by the MarketWallet contract.
type MarketWalletFailedCall struct {
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error FailedCall()
func MarketWalletFailedCallErrorID() common.Hash {
	return common.HexToHash("0xd6bda27508c0fb6d8a39b4b122878dab26f731a7d4e4abe711dd3731899052a4")
}

// UnpackFailedCallError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error FailedCall()
func (marketWallet *MarketWallet) UnpackFailedCallError(raw []byte) (*MarketWalletFailedCall, error) {
	out := new(MarketWalletFailedCall)
	if err := marketWallet.abi.UnpackIntoInterface(out, "FailedCall", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// MarketWalletInsufficientBalance represents a InsufficientBalance error raised by the MarketWallet contract.
type MarketWalletInsufficientBalance struct {
	Balance *big.Int
	Needed  *big.Int
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error InsufficientBalance(uint256 balance, uint256 needed)
func MarketWalletInsufficientBalanceErrorID() common.Hash {
	return common.HexToHash("0xcf4791818fba6e019216eb4864093b4947f674afada5d305e57d598b641dad1d")
}

// UnpackInsufficientBalanceError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error InsufficientBalance(uint256 balance, uint256 needed)
func (marketWallet *MarketWallet) UnpackInsufficientBalanceError(raw []byte) (*MarketWalletInsufficientBalance, error) {
	out := new(MarketWalletInsufficientBalance)
	if err := marketWallet.abi.UnpackIntoInterface(out, "InsufficientBalance", raw); err != nil {
		return nil, err
	}
	return out, nil
}
