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

// WHYPEMetaData contains all meta data concerning the WHYPE contract.
var WHYPEMetaData = bind.MetaData{
	ABI: "[{\"anonymous\":false,\"inputs\":[{\"indexed\":true,\"internalType\":\"address\",\"name\":\"holder\",\"type\":\"address\"},{\"indexed\":true,\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"},{\"indexed\":false,\"internalType\":\"uint256\",\"name\":\"amount\",\"type\":\"uint256\"}],\"name\":\"Approval\",\"type\":\"event\"},{\"anonymous\":false,\"inputs\":[{\"indexed\":true,\"internalType\":\"address\",\"name\":\"holder\",\"type\":\"address\"},{\"indexed\":false,\"internalType\":\"uint256\",\"name\":\"amount\",\"type\":\"uint256\"}],\"name\":\"Deposit\",\"type\":\"event\"},{\"anonymous\":false,\"inputs\":[{\"indexed\":true,\"internalType\":\"address\",\"name\":\"from\",\"type\":\"address\"},{\"indexed\":true,\"internalType\":\"address\",\"name\":\"to\",\"type\":\"address\"},{\"indexed\":false,\"internalType\":\"uint256\",\"name\":\"amount\",\"type\":\"uint256\"}],\"name\":\"Transfer\",\"type\":\"event\"},{\"anonymous\":false,\"inputs\":[{\"indexed\":true,\"internalType\":\"address\",\"name\":\"holder\",\"type\":\"address\"},{\"indexed\":false,\"internalType\":\"uint256\",\"name\":\"amount\",\"type\":\"uint256\"}],\"name\":\"Withdrawal\",\"type\":\"event\"},{\"stateMutability\":\"payable\",\"type\":\"fallback\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"holder\",\"type\":\"address\"},{\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"}],\"name\":\"allowance\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"amount\",\"type\":\"uint256\"}],\"name\":\"approve\",\"outputs\":[{\"internalType\":\"bool\",\"name\":\"\",\"type\":\"bool\"}],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"holder\",\"type\":\"address\"}],\"name\":\"balanceOf\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"decimals\",\"outputs\":[{\"internalType\":\"uint8\",\"name\":\"\",\"type\":\"uint8\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"deposit\",\"outputs\":[],\"stateMutability\":\"payable\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"name\",\"outputs\":[{\"internalType\":\"string\",\"name\":\"\",\"type\":\"string\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"symbol\",\"outputs\":[{\"internalType\":\"string\",\"name\":\"\",\"type\":\"string\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"totalSupply\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"to\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"amount\",\"type\":\"uint256\"}],\"name\":\"transfer\",\"outputs\":[{\"internalType\":\"bool\",\"name\":\"\",\"type\":\"bool\"}],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"from\",\"type\":\"address\"},{\"internalType\":\"address\",\"name\":\"to\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"amount\",\"type\":\"uint256\"}],\"name\":\"transferFrom\",\"outputs\":[{\"internalType\":\"bool\",\"name\":\"\",\"type\":\"bool\"}],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"uint256\",\"name\":\"amount\",\"type\":\"uint256\"}],\"name\":\"withdraw\",\"outputs\":[],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"stateMutability\":\"payable\",\"type\":\"receive\"}]",
	ID:  "WHYPE",
	Bin: "0x6080604052348015600e575f5ffd5b506107b28061001c5f395ff3fe60806040526004361061009f575f3560e01c8063313ce56711610063578063313ce5671461018c57806370a08231146101b257806395d89b41146101dd578063a9059cbb1461020d578063d0e30db0146100ae578063dd62ed3e1461022c576100ae565b806306fdde03146100b6578063095ea7b31461010357806318160ddd1461013257806323b872dd1461014e5780632e1a7d4d1461016d576100ae565b366100ae576100ac610262565b005b6100ac610262565b3480156100c1575f5ffd5b506100ed6040518060400160405280600c81526020016b57726170706564204859504560a01b81525081565b6040516100fa919061065e565b60405180910390f35b34801561010e575f5ffd5b5061012261011d3660046106ae565b6102bc565b60405190151581526020016100fa565b34801561013d575f5ffd5b50475b6040519081526020016100fa565b348015610159575f5ffd5b506101226101683660046106d6565b610328565b348015610178575f5ffd5b506100ac610187366004610710565b610413565b348015610197575f5ffd5b506101a0601281565b60405160ff90911681526020016100fa565b3480156101bd575f5ffd5b506101406101cc366004610727565b5f6020819052908152604090205481565b3480156101e8575f5ffd5b506100ed60405180604001604052806005815260200164574859504560d81b81525081565b348015610218575f5ffd5b506101226102273660046106ae565b610528565b348015610237575f5ffd5b50610140610246366004610747565b600160209081525f928352604080842090915290825290205481565b335f908152602081905260408120805434929061028090849061078c565b909155505060405134815233907fe1fffcc4923d04b559f4d29a8bfc6cda04eb5b0d3c460751c2402c5c5cc9109c9060200160405180910390a2565b335f8181526001602090815260408083206001600160a01b038716808552925280832085905551919290917f8c5be1e5ebec7d5bd14f71427d1e84f3dd0314c0f7b2291e5b200ac8c7c3b925906103169086815260200190565b60405180910390a35060015b92915050565b5f806001600160a01b0385163314610362576001600160a01b0385165f908152600160209081526040808320338452909152902054610365565b5f195b90505f198110156103fd57808311156103cf5760405162461bcd60e51b815260206004820152602160248201527f57485950453a2074686520616c6c6f77616e636520697320746f6f20736d616c6044820152601b60fa1b60648201526084015b60405180910390fd5b6103d9838261079f565b6001600160a01b0386165f9081526001602090815260408083203384529091529020555b61040885858561053d565b506001949350505050565b61041d33826105c7565b5f3382801561042c575f610430565b6108fc5b61ffff16906040515f60405180830381858888f193505050503d805f8114610473576040519150601f19603f3d011682016040523d82523d5f602084013e610478565b606091505b50509050806104ef5760405162461bcd60e51b815260206004820152603860248201527f57485950453a2074686520686f6c64657220646964206e6f742074616b65207460448201527f686520485950452077697468696e20322c33303020676173000000000000000060648201526084016103c6565b60405182815233907f7fcf532c15f0a6db0bd6d0e038bea71d30d808c7d98cb3bf7268a95bf5081b659060200160405180910390a25050565b5f61053433848461053d565b50600192915050565b61054783826105c7565b6001600160a01b0382165f908152602081905260408120805483929061056e90849061078c565b92505081905550816001600160a01b0316836001600160a01b03167fddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef836040516105ba91815260200190565b60405180910390a3505050565b6001600160a01b0382165f9081526020819052604090205481111561062e5760405162461bcd60e51b815260206004820152601f60248201527f57485950453a207468652062616c616e636520697320746f6f20736d616c6c0060448201526064016103c6565b6001600160a01b0382165f908152602081905260408120805483929061065590849061079f565b90915550505050565b602081525f82518060208401528060208501604085015e5f604082850101526040601f19601f83011684010191505092915050565b80356001600160a01b03811681146106a9575f5ffd5b919050565b5f5f604083850312156106bf575f5ffd5b6106c883610693565b946020939093013593505050565b5f5f5f606084860312156106e8575f5ffd5b6106f184610693565b92506106ff60208501610693565b929592945050506040919091013590565b5f60208284031215610720575f5ffd5b5035919050565b5f60208284031215610737575f5ffd5b61074082610693565b9392505050565b5f5f60408385031215610758575f5ffd5b61076183610693565b915061076f60208401610693565b90509250929050565b634e487b7160e01b5f52601160045260245ffd5b8082018082111561032257610322610778565b818103818111156103225761032261077856",
}

// WHYPE is an auto generated Go binding around an Ethereum contract.
type WHYPE struct {
	abi abi.ABI
}

// GetABI returns the ABI associated with this contract binding.
func (c *WHYPE) GetABI() abi.ABI {
	return c.abi
}

// NewWHYPE creates a new instance of WHYPE.
func NewWHYPE() *WHYPE {
	parsed, err := WHYPEMetaData.ParseABI()
	if err != nil {
		panic(errors.New("invalid ABI: " + err.Error()))
	}
	return &WHYPE{abi: *parsed}
}

// Instance creates a wrapper for a deployed contract instance at the given address.
// Use this to create the instance object passed to abigen v2 library functions Call, Transact, etc.
func (c *WHYPE) Instance(backend bind.ContractBackend, addr common.Address) *bind.BoundContract {
	return bind.NewBoundContract(addr, c.abi, backend, backend, backend)
}

// PackAllowance is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xdd62ed3e.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function allowance(address holder, address spender) view returns(uint256)
func (wHYPE *WHYPE) PackAllowance(holder common.Address, spender common.Address) []byte {
	enc, err := wHYPE.abi.Pack("allowance", holder, spender)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackAllowance is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xdd62ed3e.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function allowance(address holder, address spender) view returns(uint256)
func (wHYPE *WHYPE) TryPackAllowance(holder common.Address, spender common.Address) ([]byte, error) {
	return wHYPE.abi.Pack("allowance", holder, spender)
}

// UnpackAllowance is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xdd62ed3e.
//
// Solidity: function allowance(address holder, address spender) view returns(uint256)
func (wHYPE *WHYPE) UnpackAllowance(data []byte) (*big.Int, error) {
	out, err := wHYPE.abi.Unpack("allowance", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackApprove is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x095ea7b3.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function approve(address spender, uint256 amount) returns(bool)
func (wHYPE *WHYPE) PackApprove(spender common.Address, amount *big.Int) []byte {
	enc, err := wHYPE.abi.Pack("approve", spender, amount)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackApprove is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x095ea7b3.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function approve(address spender, uint256 amount) returns(bool)
func (wHYPE *WHYPE) TryPackApprove(spender common.Address, amount *big.Int) ([]byte, error) {
	return wHYPE.abi.Pack("approve", spender, amount)
}

// UnpackApprove is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x095ea7b3.
//
// Solidity: function approve(address spender, uint256 amount) returns(bool)
func (wHYPE *WHYPE) UnpackApprove(data []byte) (bool, error) {
	out, err := wHYPE.abi.Unpack("approve", data)
	if err != nil {
		return *new(bool), err
	}
	out0 := *abi.ConvertType(out[0], new(bool)).(*bool)
	return out0, nil
}

// PackBalanceOf is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x70a08231.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function balanceOf(address holder) view returns(uint256)
func (wHYPE *WHYPE) PackBalanceOf(holder common.Address) []byte {
	enc, err := wHYPE.abi.Pack("balanceOf", holder)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackBalanceOf is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x70a08231.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function balanceOf(address holder) view returns(uint256)
func (wHYPE *WHYPE) TryPackBalanceOf(holder common.Address) ([]byte, error) {
	return wHYPE.abi.Pack("balanceOf", holder)
}

// UnpackBalanceOf is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x70a08231.
//
// Solidity: function balanceOf(address holder) view returns(uint256)
func (wHYPE *WHYPE) UnpackBalanceOf(data []byte) (*big.Int, error) {
	out, err := wHYPE.abi.Unpack("balanceOf", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackDecimals is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x313ce567.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function decimals() view returns(uint8)
func (wHYPE *WHYPE) PackDecimals() []byte {
	enc, err := wHYPE.abi.Pack("decimals")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackDecimals is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x313ce567.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function decimals() view returns(uint8)
func (wHYPE *WHYPE) TryPackDecimals() ([]byte, error) {
	return wHYPE.abi.Pack("decimals")
}

// UnpackDecimals is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x313ce567.
//
// Solidity: function decimals() view returns(uint8)
func (wHYPE *WHYPE) UnpackDecimals(data []byte) (uint8, error) {
	out, err := wHYPE.abi.Unpack("decimals", data)
	if err != nil {
		return *new(uint8), err
	}
	out0 := *abi.ConvertType(out[0], new(uint8)).(*uint8)
	return out0, nil
}

// PackDeposit is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xd0e30db0.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function deposit() payable returns()
func (wHYPE *WHYPE) PackDeposit() []byte {
	enc, err := wHYPE.abi.Pack("deposit")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackDeposit is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xd0e30db0.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function deposit() payable returns()
func (wHYPE *WHYPE) TryPackDeposit() ([]byte, error) {
	return wHYPE.abi.Pack("deposit")
}

// PackName is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x06fdde03.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function name() view returns(string)
func (wHYPE *WHYPE) PackName() []byte {
	enc, err := wHYPE.abi.Pack("name")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackName is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x06fdde03.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function name() view returns(string)
func (wHYPE *WHYPE) TryPackName() ([]byte, error) {
	return wHYPE.abi.Pack("name")
}

// UnpackName is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x06fdde03.
//
// Solidity: function name() view returns(string)
func (wHYPE *WHYPE) UnpackName(data []byte) (string, error) {
	out, err := wHYPE.abi.Unpack("name", data)
	if err != nil {
		return *new(string), err
	}
	out0 := *abi.ConvertType(out[0], new(string)).(*string)
	return out0, nil
}

// PackSymbol is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x95d89b41.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function symbol() view returns(string)
func (wHYPE *WHYPE) PackSymbol() []byte {
	enc, err := wHYPE.abi.Pack("symbol")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackSymbol is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x95d89b41.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function symbol() view returns(string)
func (wHYPE *WHYPE) TryPackSymbol() ([]byte, error) {
	return wHYPE.abi.Pack("symbol")
}

// UnpackSymbol is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x95d89b41.
//
// Solidity: function symbol() view returns(string)
func (wHYPE *WHYPE) UnpackSymbol(data []byte) (string, error) {
	out, err := wHYPE.abi.Unpack("symbol", data)
	if err != nil {
		return *new(string), err
	}
	out0 := *abi.ConvertType(out[0], new(string)).(*string)
	return out0, nil
}

// PackTotalSupply is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x18160ddd.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function totalSupply() view returns(uint256)
func (wHYPE *WHYPE) PackTotalSupply() []byte {
	enc, err := wHYPE.abi.Pack("totalSupply")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackTotalSupply is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x18160ddd.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function totalSupply() view returns(uint256)
func (wHYPE *WHYPE) TryPackTotalSupply() ([]byte, error) {
	return wHYPE.abi.Pack("totalSupply")
}

// UnpackTotalSupply is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x18160ddd.
//
// Solidity: function totalSupply() view returns(uint256)
func (wHYPE *WHYPE) UnpackTotalSupply(data []byte) (*big.Int, error) {
	out, err := wHYPE.abi.Unpack("totalSupply", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackTransfer is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xa9059cbb.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function transfer(address to, uint256 amount) returns(bool)
func (wHYPE *WHYPE) PackTransfer(to common.Address, amount *big.Int) []byte {
	enc, err := wHYPE.abi.Pack("transfer", to, amount)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackTransfer is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xa9059cbb.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function transfer(address to, uint256 amount) returns(bool)
func (wHYPE *WHYPE) TryPackTransfer(to common.Address, amount *big.Int) ([]byte, error) {
	return wHYPE.abi.Pack("transfer", to, amount)
}

// UnpackTransfer is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xa9059cbb.
//
// Solidity: function transfer(address to, uint256 amount) returns(bool)
func (wHYPE *WHYPE) UnpackTransfer(data []byte) (bool, error) {
	out, err := wHYPE.abi.Unpack("transfer", data)
	if err != nil {
		return *new(bool), err
	}
	out0 := *abi.ConvertType(out[0], new(bool)).(*bool)
	return out0, nil
}

// PackTransferFrom is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x23b872dd.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function transferFrom(address from, address to, uint256 amount) returns(bool)
func (wHYPE *WHYPE) PackTransferFrom(from common.Address, to common.Address, amount *big.Int) []byte {
	enc, err := wHYPE.abi.Pack("transferFrom", from, to, amount)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackTransferFrom is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x23b872dd.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function transferFrom(address from, address to, uint256 amount) returns(bool)
func (wHYPE *WHYPE) TryPackTransferFrom(from common.Address, to common.Address, amount *big.Int) ([]byte, error) {
	return wHYPE.abi.Pack("transferFrom", from, to, amount)
}

// UnpackTransferFrom is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x23b872dd.
//
// Solidity: function transferFrom(address from, address to, uint256 amount) returns(bool)
func (wHYPE *WHYPE) UnpackTransferFrom(data []byte) (bool, error) {
	out, err := wHYPE.abi.Unpack("transferFrom", data)
	if err != nil {
		return *new(bool), err
	}
	out0 := *abi.ConvertType(out[0], new(bool)).(*bool)
	return out0, nil
}

// PackWithdraw is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x2e1a7d4d.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function withdraw(uint256 amount) returns()
func (wHYPE *WHYPE) PackWithdraw(amount *big.Int) []byte {
	enc, err := wHYPE.abi.Pack("withdraw", amount)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackWithdraw is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x2e1a7d4d.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function withdraw(uint256 amount) returns()
func (wHYPE *WHYPE) TryPackWithdraw(amount *big.Int) ([]byte, error) {
	return wHYPE.abi.Pack("withdraw", amount)
}

// WHYPEApproval represents a Approval event raised by the WHYPE contract.
type WHYPEApproval struct {
	Holder  common.Address
	Spender common.Address
	Amount  *big.Int
	Raw     *types.Log // Blockchain specific contextual infos
}

const WHYPEApprovalEventName = "Approval"

// ContractEventName returns the user-defined event name.
func (WHYPEApproval) ContractEventName() string {
	return WHYPEApprovalEventName
}

// UnpackApprovalEvent is the Go binding that unpacks the event data emitted
// by contract.
//
// Solidity: event Approval(address indexed holder, address indexed spender, uint256 amount)
func (wHYPE *WHYPE) UnpackApprovalEvent(log *types.Log) (*WHYPEApproval, error) {
	event := "Approval"
	if len(log.Topics) == 0 {
		return nil, bind.ErrNoEventSignature
	}
	if log.Topics[0] != wHYPE.abi.Events[event].ID {
		return nil, bind.ErrEventSignatureMismatch
	}
	out := new(WHYPEApproval)
	if len(log.Data) > 0 {
		if err := wHYPE.abi.UnpackIntoInterface(out, event, log.Data); err != nil {
			return nil, err
		}
	}
	var indexed abi.Arguments
	for _, arg := range wHYPE.abi.Events[event].Inputs {
		if arg.Indexed {
			indexed = append(indexed, arg)
		}
	}
	if err := abi.ParseTopics(out, indexed, log.Topics[1:]); err != nil {
		return nil, err
	}
	out.Raw = log
	return out, nil
}

// WHYPEDeposit represents a Deposit event raised by the WHYPE contract.
type WHYPEDeposit struct {
	Holder common.Address
	Amount *big.Int
	Raw    *types.Log // Blockchain specific contextual infos
}

const WHYPEDepositEventName = "Deposit"

// ContractEventName returns the user-defined event name.
func (WHYPEDeposit) ContractEventName() string {
	return WHYPEDepositEventName
}

// UnpackDepositEvent is the Go binding that unpacks the event data emitted
// by contract.
//
// Solidity: event Deposit(address indexed holder, uint256 amount)
func (wHYPE *WHYPE) UnpackDepositEvent(log *types.Log) (*WHYPEDeposit, error) {
	event := "Deposit"
	if len(log.Topics) == 0 {
		return nil, bind.ErrNoEventSignature
	}
	if log.Topics[0] != wHYPE.abi.Events[event].ID {
		return nil, bind.ErrEventSignatureMismatch
	}
	out := new(WHYPEDeposit)
	if len(log.Data) > 0 {
		if err := wHYPE.abi.UnpackIntoInterface(out, event, log.Data); err != nil {
			return nil, err
		}
	}
	var indexed abi.Arguments
	for _, arg := range wHYPE.abi.Events[event].Inputs {
		if arg.Indexed {
			indexed = append(indexed, arg)
		}
	}
	if err := abi.ParseTopics(out, indexed, log.Topics[1:]); err != nil {
		return nil, err
	}
	out.Raw = log
	return out, nil
}

// WHYPETransfer represents a Transfer event raised by the WHYPE contract.
type WHYPETransfer struct {
	From   common.Address
	To     common.Address
	Amount *big.Int
	Raw    *types.Log // Blockchain specific contextual infos
}

const WHYPETransferEventName = "Transfer"

// ContractEventName returns the user-defined event name.
func (WHYPETransfer) ContractEventName() string {
	return WHYPETransferEventName
}

// UnpackTransferEvent is the Go binding that unpacks the event data emitted
// by contract.
//
// Solidity: event Transfer(address indexed from, address indexed to, uint256 amount)
func (wHYPE *WHYPE) UnpackTransferEvent(log *types.Log) (*WHYPETransfer, error) {
	event := "Transfer"
	if len(log.Topics) == 0 {
		return nil, bind.ErrNoEventSignature
	}
	if log.Topics[0] != wHYPE.abi.Events[event].ID {
		return nil, bind.ErrEventSignatureMismatch
	}
	out := new(WHYPETransfer)
	if len(log.Data) > 0 {
		if err := wHYPE.abi.UnpackIntoInterface(out, event, log.Data); err != nil {
			return nil, err
		}
	}
	var indexed abi.Arguments
	for _, arg := range wHYPE.abi.Events[event].Inputs {
		if arg.Indexed {
			indexed = append(indexed, arg)
		}
	}
	if err := abi.ParseTopics(out, indexed, log.Topics[1:]); err != nil {
		return nil, err
	}
	out.Raw = log
	return out, nil
}

// WHYPEWithdrawal represents a Withdrawal event raised by the WHYPE contract.
type WHYPEWithdrawal struct {
	Holder common.Address
	Amount *big.Int
	Raw    *types.Log // Blockchain specific contextual infos
}

const WHYPEWithdrawalEventName = "Withdrawal"

// ContractEventName returns the user-defined event name.
func (WHYPEWithdrawal) ContractEventName() string {
	return WHYPEWithdrawalEventName
}

// UnpackWithdrawalEvent is the Go binding that unpacks the event data emitted
// by contract.
//
// Solidity: event Withdrawal(address indexed holder, uint256 amount)
func (wHYPE *WHYPE) UnpackWithdrawalEvent(log *types.Log) (*WHYPEWithdrawal, error) {
	event := "Withdrawal"
	if len(log.Topics) == 0 {
		return nil, bind.ErrNoEventSignature
	}
	if log.Topics[0] != wHYPE.abi.Events[event].ID {
		return nil, bind.ErrEventSignatureMismatch
	}
	out := new(WHYPEWithdrawal)
	if len(log.Data) > 0 {
		if err := wHYPE.abi.UnpackIntoInterface(out, event, log.Data); err != nil {
			return nil, err
		}
	}
	var indexed abi.Arguments
	for _, arg := range wHYPE.abi.Events[event].Inputs {
		if arg.Indexed {
			indexed = append(indexed, arg)
		}
	}
	if err := abi.ParseTopics(out, indexed, log.Topics[1:]); err != nil {
		return nil, err
	}
	out.Raw = log
	return out, nil
}
