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

// PerpVaultMetaData contains all meta data concerning the PerpVault contract.
var PerpVaultMetaData = bind.MetaData{
	ABI: "[{\"inputs\":[{\"internalType\":\"contractIDepositWallet\",\"name\":\"depositWallet\",\"type\":\"address\"},{\"internalType\":\"uint16\",\"name\":\"perpIndex\",\"type\":\"uint16\"}],\"stateMutability\":\"nonpayable\",\"type\":\"constructor\"},{\"inputs\":[{\"internalType\":\"uint256\",\"name\":\"amount\",\"type\":\"uint256\"}],\"name\":\"deposit\",\"outputs\":[],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"profit\",\"outputs\":[{\"internalType\":\"int256\",\"name\":\"\",\"type\":\"int256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"redeem\",\"outputs\":[],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"\",\"type\":\"address\"}],\"name\":\"shares\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"uint64\",\"name\":\"amount\",\"type\":\"uint64\"}],\"name\":\"toEVM\",\"outputs\":[],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"uint256\",\"name\":\"amount\",\"type\":\"uint256\"}],\"name\":\"toPerps\",\"outputs\":[],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"totalAssets\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"totalShares\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"bool\",\"name\":\"isBuy\",\"type\":\"bool\"},{\"internalType\":\"uint64\",\"name\":\"limitPx\",\"type\":\"uint64\"},{\"internalType\":\"uint64\",\"name\":\"size\",\"type\":\"uint64\"},{\"internalType\":\"bool\",\"name\":\"reduceOnly\",\"type\":\"bool\"}],\"name\":\"trade\",\"outputs\":[],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"withdrawable\",\"outputs\":[{\"internalType\":\"uint64\",\"name\":\"\",\"type\":\"uint64\"}],\"stateMutability\":\"view\",\"type\":\"function\"}]",
	ID:  "PerpVault",
	Bin: "0x60e060405234801561000f575f5ffd5b50604051610f55380380610f5583398101604081905261002e916100c7565b81826001600160a01b031663fc0c546a6040518163ffffffff1660e01b8152600401602060405180830381865afa15801561006b573d5f5f3e3d5ffd5b505050506040513d601f19601f8201168201806040525081019061008f9190610105565b61ffff90921660c0526001600160a01b0391821660a0521660805250610127565b6001600160a01b03811681146100c4575f5ffd5b50565b5f5f604083850312156100d8575f5ffd5b82516100e3816100b0565b602084015190925061ffff811681146100fa575f5ffd5b809150509250929050565b5f60208284031215610115575f5ffd5b8151610120816100b0565b9392505050565b60805160a05160c051610dd36101825f395f81816102f70152818161035b01526108b901525f8181610235015281816104480152818161058301526106c001525f8181610419015281816104cf01526107310152610dd35ff3fe608060405234801561000f575f5ffd5b506004361061009b575f3560e01c8063b6b55f2511610063578063b6b55f2514610100578063be040fb014610113578063ce7c2ac21461011b578063d73669781461013a578063e5c775cd1461014d575f5ffd5b806301e1d1141461009f5780633a98ef39146100ba57806350188301146100c257806366d16cc3146100e3578063b0e710b7146100eb575b5f5ffd5b6100a7610160565b6040519081526020015b60405180910390f35b6100a75f5481565b6100ca6102b9565b60405167ffffffffffffffff90911681526020016100b1565b6100a76102eb565b6100fe6100f9366004610a61565b610402565b005b6100fe61010e366004610a61565b610531565b6100fe610634565b6100a7610129366004610a8f565b60016020525f908152604090205481565b6100fe610148366004610ac6565b61072e565b6100fe61015b366004610aee565b6108b0565b604080513060208201525f918101829052819061019390610801906060015b6040516020818303038152906040526109b0565b8060200190518101906101a69190610b47565b604080515f602082018190523092820192909252919250906101ce9061080f9060600161017f565b8060200190518101906101e19190610b78565b90505f8160070b136101f3575f6101f5565b805b67ffffffffffffffff1661020a606484610bb9565b6040516370a0823160e01b815230600482015267ffffffffffffffff91909116906001600160a01b037f000000000000000000000000000000000000000000000000000000000000000016906370a0823190602401602060405180830381865afa15801561027a573d5f5f3e3d5ffd5b505050506040513d601f19601f8201168201806040525081019061029e9190610be8565b6102a89190610bff565b6102b29190610bff565b9250505090565b604080513060208201525f916102d391610803910161017f565b8060200190518101906102e69190610b47565b905090565b5f5f5f61033f610800307f000000000000000000000000000000000000000000000000000000000000000060405160200161017f9291906001600160a01b0392909216825261ffff16602082015260400190565b8060200190518101906103529190610c12565b6040805161ffff7f00000000000000000000000000000000000000000000000000000000000000001660208201529294509092505f9161039691610806910161017f565b8060200190518101906103a99190610b47565b90505f8360070b126103c5578167ffffffffffffffff166103d8565b6103d867ffffffffffffffff8316610c47565b6103f067ffffffffffffffff8316600786900b610c61565b6103fa9190610c90565b935050505090565b60405163095ea7b360e01b81526001600160a01b037f000000000000000000000000000000000000000000000000000000000000000081166004830152602482018390527f0000000000000000000000000000000000000000000000000000000000000000169063095ea7b3906044016020604051808303815f875af115801561048e573d5f5f3e3d5ffd5b505050506040513d601f19601f820116820180604052508101906104b29190610cb6565b50604051630acb7f4b60e21b8152600481018290525f60248201527f00000000000000000000000000000000000000000000000000000000000000006001600160a01b031690632b2dfd2c906044015f604051808303815f87803b158015610518575f5ffd5b505af115801561052a573d5f5f3e3d5ffd5b5050505050565b5f80541561055c57610541610160565b5f5461054d9084610cd1565b6105579190610ce8565b61055e565b815b6040516323b872dd60e01b8152336004820152306024820152604481018490529091507f00000000000000000000000000000000000000000000000000000000000000006001600160a01b0316906323b872dd906064016020604051808303815f875af11580156105d1573d5f5f3e3d5ffd5b505050506040513d601f19601f820116820180604052508101906105f59190610cb6565b50335f9081526001602052604081208054839290610614908490610bff565b92505081905550805f5f82825461062b9190610bff565b90915550505050565b5f5f5461063f610160565b335f908152600160205260409020546106589190610cd1565b6106629190610ce8565b335f908152600160205260408120548154929350918190610684908490610cfb565b9091555050335f81815260016020526040808220919091555163a9059cbb60e01b81526004810191909152602481018290526001600160a01b037f0000000000000000000000000000000000000000000000000000000000000000169063a9059cbb906044016020604051808303815f875af1158015610706573d5f5f3e3d5ffd5b505050506040513d601f19601f8201168201806040525081019061072a9190610cb6565b5050565b5f7f00000000000000000000000000000000000000000000000000000000000000006001600160a01b0316630d39c3fc6040518163ffffffff1660e01b8152600401602060405180830381865afa15801561078b573d5f5f3e3d5ffd5b505050506040513d601f19601f820116820180604052508101906107af9190610d0e565b5f8063ffffffff816107c2606488610d29565b604080516001600160a01b039788166020820152969095169486019490945263ffffffff92831660608601529116608084015267ffffffffffffffff90811660a08401521660c082015260e00160405160208183030381529060405290507333333333333333333333333333333333333333336001600160a01b03166317938e13826040516020016108549190610d63565b6040516020818303038152906040526040518263ffffffff1660e01b815260040161087f9190610d7b565b5f604051808303815f87803b158015610896575f5ffd5b505af11580156108a8573d5f5f3e3d5ffd5b505050505050565b6040805161ffff7f00000000000000000000000000000000000000000000000000000000000000001660208201528515159181019190915267ffffffffffffffff80851660608301528316608082015281151560a0820152600360c08201525f60e0820152733333333333333333333333333333333333333333906317938e13906101000160408051601f198184030181529082905261095291602001610db0565b6040516020818303038152906040526040518263ffffffff1660e01b815260040161097d9190610d7b565b5f604051808303815f87803b158015610994575f5ffd5b505af11580156109a6573d5f5f3e3d5ffd5b5050505050505050565b60605f5f846001600160a01b0316846040516109cc9190610dc8565b5f60405180830381855afa9150503d805f8114610a04576040519150601f19603f3d011682016040523d82523d5f602084013e610a09565b606091505b509150915081610a575760405162461bcd60e51b81526020600482015260156024820152741d1a19481c1c9958dbdb5c1a5b194819985a5b1959605a1b604482015260640160405180910390fd5b9150505b92915050565b5f60208284031215610a71575f5ffd5b5035919050565b6001600160a01b0381168114610a8c575f5ffd5b50565b5f60208284031215610a9f575f5ffd5b8135610aaa81610a78565b9392505050565b67ffffffffffffffff81168114610a8c575f5ffd5b5f60208284031215610ad6575f5ffd5b8135610aaa81610ab1565b8015158114610a8c575f5ffd5b5f5f5f5f60808587031215610b01575f5ffd5b8435610b0c81610ae1565b93506020850135610b1c81610ab1565b92506040850135610b2c81610ab1565b91506060850135610b3c81610ae1565b939692955090935050565b5f60208284031215610b57575f5ffd5b8151610aaa81610ab1565b8051600781900b8114610b73575f5ffd5b919050565b5f60208284031215610b88575f5ffd5b610aaa82610b62565b634e487b7160e01b5f52601260045260245ffd5b634e487b7160e01b5f52601160045260245ffd5b5f67ffffffffffffffff831680610bd257610bd2610b91565b8067ffffffffffffffff84160491505092915050565b5f60208284031215610bf8575f5ffd5b5051919050565b80820180821115610a5b57610a5b610ba5565b5f5f60408385031215610c23575f5ffd5b610c2c83610b62565b91506020830151610c3c81610ab1565b809150509250929050565b5f600160ff1b8201610c5b57610c5b610ba5565b505f0390565b8082025f8212600160ff1b84141615610c7c57610c7c610ba5565b8181058314821517610a5b57610a5b610ba5565b8181035f831280158383131683831282161715610caf57610caf610ba5565b5092915050565b5f60208284031215610cc6575f5ffd5b8151610aaa81610ae1565b8082028115828204841417610a5b57610a5b610ba5565b5f82610cf657610cf6610b91565b500490565b81810381811115610a5b57610a5b610ba5565b5f60208284031215610d1e575f5ffd5b8151610aaa81610a78565b67ffffffffffffffff8181168382160290811690818114610caf57610caf610ba5565b5f81518060208401855e5f93019283525090919050565b630100000d60e01b81525f610aaa6004830184610d4c565b602081525f82518060208401528060208501604085015e5f604082850101526040601f19601f83011684010191505092915050565b630100000160e01b81525f610aaa6004830184610d4c565b5f610aaa8284610d4c56",
}

// PerpVault is an auto generated Go binding around an Ethereum contract.
type PerpVault struct {
	abi abi.ABI
}

// GetABI returns the ABI associated with this contract binding.
func (c *PerpVault) GetABI() abi.ABI {
	return c.abi
}

// NewPerpVault creates a new instance of PerpVault.
func NewPerpVault() *PerpVault {
	parsed, err := PerpVaultMetaData.ParseABI()
	if err != nil {
		panic(errors.New("invalid ABI: " + err.Error()))
	}
	return &PerpVault{abi: *parsed}
}

// Instance creates a wrapper for a deployed contract instance at the given address.
// Use this to create the instance object passed to abigen v2 library functions Call, Transact, etc.
func (c *PerpVault) Instance(backend bind.ContractBackend, addr common.Address) *bind.BoundContract {
	return bind.NewBoundContract(addr, c.abi, backend, backend, backend)
}

// PackConstructor is the Go binding used to pack the parameters required for
// contract deployment.
//
// Solidity: constructor(address depositWallet, uint16 perpIndex) returns()
func (perpVault *PerpVault) PackConstructor(depositWallet common.Address, perpIndex uint16) []byte {
	enc, err := perpVault.abi.Pack("", depositWallet, perpIndex)
	if err != nil {
		panic(err)
	}
	return enc
}

// PackDeposit is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xb6b55f25.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function deposit(uint256 amount) returns()
func (perpVault *PerpVault) PackDeposit(amount *big.Int) []byte {
	enc, err := perpVault.abi.Pack("deposit", amount)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackDeposit is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xb6b55f25.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function deposit(uint256 amount) returns()
func (perpVault *PerpVault) TryPackDeposit(amount *big.Int) ([]byte, error) {
	return perpVault.abi.Pack("deposit", amount)
}

// PackProfit is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x66d16cc3.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function profit() view returns(int256)
func (perpVault *PerpVault) PackProfit() []byte {
	enc, err := perpVault.abi.Pack("profit")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackProfit is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x66d16cc3.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function profit() view returns(int256)
func (perpVault *PerpVault) TryPackProfit() ([]byte, error) {
	return perpVault.abi.Pack("profit")
}

// UnpackProfit is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x66d16cc3.
//
// Solidity: function profit() view returns(int256)
func (perpVault *PerpVault) UnpackProfit(data []byte) (*big.Int, error) {
	out, err := perpVault.abi.Unpack("profit", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackRedeem is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xbe040fb0.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function redeem() returns()
func (perpVault *PerpVault) PackRedeem() []byte {
	enc, err := perpVault.abi.Pack("redeem")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackRedeem is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xbe040fb0.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function redeem() returns()
func (perpVault *PerpVault) TryPackRedeem() ([]byte, error) {
	return perpVault.abi.Pack("redeem")
}

// PackShares is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xce7c2ac2.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function shares(address ) view returns(uint256)
func (perpVault *PerpVault) PackShares(arg0 common.Address) []byte {
	enc, err := perpVault.abi.Pack("shares", arg0)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackShares is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xce7c2ac2.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function shares(address ) view returns(uint256)
func (perpVault *PerpVault) TryPackShares(arg0 common.Address) ([]byte, error) {
	return perpVault.abi.Pack("shares", arg0)
}

// UnpackShares is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xce7c2ac2.
//
// Solidity: function shares(address ) view returns(uint256)
func (perpVault *PerpVault) UnpackShares(data []byte) (*big.Int, error) {
	out, err := perpVault.abi.Unpack("shares", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackToEVM is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xd7366978.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function toEVM(uint64 amount) returns()
func (perpVault *PerpVault) PackToEVM(amount uint64) []byte {
	enc, err := perpVault.abi.Pack("toEVM", amount)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackToEVM is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xd7366978.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function toEVM(uint64 amount) returns()
func (perpVault *PerpVault) TryPackToEVM(amount uint64) ([]byte, error) {
	return perpVault.abi.Pack("toEVM", amount)
}

// PackToPerps is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xb0e710b7.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function toPerps(uint256 amount) returns()
func (perpVault *PerpVault) PackToPerps(amount *big.Int) []byte {
	enc, err := perpVault.abi.Pack("toPerps", amount)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackToPerps is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xb0e710b7.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function toPerps(uint256 amount) returns()
func (perpVault *PerpVault) TryPackToPerps(amount *big.Int) ([]byte, error) {
	return perpVault.abi.Pack("toPerps", amount)
}

// PackTotalAssets is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x01e1d114.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function totalAssets() view returns(uint256)
func (perpVault *PerpVault) PackTotalAssets() []byte {
	enc, err := perpVault.abi.Pack("totalAssets")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackTotalAssets is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x01e1d114.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function totalAssets() view returns(uint256)
func (perpVault *PerpVault) TryPackTotalAssets() ([]byte, error) {
	return perpVault.abi.Pack("totalAssets")
}

// UnpackTotalAssets is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x01e1d114.
//
// Solidity: function totalAssets() view returns(uint256)
func (perpVault *PerpVault) UnpackTotalAssets(data []byte) (*big.Int, error) {
	out, err := perpVault.abi.Unpack("totalAssets", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackTotalShares is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x3a98ef39.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function totalShares() view returns(uint256)
func (perpVault *PerpVault) PackTotalShares() []byte {
	enc, err := perpVault.abi.Pack("totalShares")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackTotalShares is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x3a98ef39.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function totalShares() view returns(uint256)
func (perpVault *PerpVault) TryPackTotalShares() ([]byte, error) {
	return perpVault.abi.Pack("totalShares")
}

// UnpackTotalShares is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x3a98ef39.
//
// Solidity: function totalShares() view returns(uint256)
func (perpVault *PerpVault) UnpackTotalShares(data []byte) (*big.Int, error) {
	out, err := perpVault.abi.Unpack("totalShares", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackTrade is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xe5c775cd.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function trade(bool isBuy, uint64 limitPx, uint64 size, bool reduceOnly) returns()
func (perpVault *PerpVault) PackTrade(isBuy bool, limitPx uint64, size uint64, reduceOnly bool) []byte {
	enc, err := perpVault.abi.Pack("trade", isBuy, limitPx, size, reduceOnly)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackTrade is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xe5c775cd.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function trade(bool isBuy, uint64 limitPx, uint64 size, bool reduceOnly) returns()
func (perpVault *PerpVault) TryPackTrade(isBuy bool, limitPx uint64, size uint64, reduceOnly bool) ([]byte, error) {
	return perpVault.abi.Pack("trade", isBuy, limitPx, size, reduceOnly)
}

// PackWithdrawable is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x50188301.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function withdrawable() view returns(uint64)
func (perpVault *PerpVault) PackWithdrawable() []byte {
	enc, err := perpVault.abi.Pack("withdrawable")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackWithdrawable is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x50188301.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function withdrawable() view returns(uint64)
func (perpVault *PerpVault) TryPackWithdrawable() ([]byte, error) {
	return perpVault.abi.Pack("withdrawable")
}

// UnpackWithdrawable is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x50188301.
//
// Solidity: function withdrawable() view returns(uint64)
func (perpVault *PerpVault) UnpackWithdrawable(data []byte) (uint64, error) {
	out, err := perpVault.abi.Unpack("withdrawable", data)
	if err != nil {
		return *new(uint64), err
	}
	out0 := *abi.ConvertType(out[0], new(uint64)).(*uint64)
	return out0, nil
}
