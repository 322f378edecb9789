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

// MarketPoolMetaData contains all meta data concerning the MarketPool contract.
var MarketPoolMetaData = bind.MetaData{
	ABI: "[{\"inputs\":[{\"internalType\":\"contractIERC20\",\"name\":\"first\",\"type\":\"address\"},{\"internalType\":\"contractIERC20\",\"name\":\"second\",\"type\":\"address\"}],\"stateMutability\":\"nonpayable\",\"type\":\"constructor\"},{\"inputs\":[],\"name\":\"ReentrancyGuardReentrantCall\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"token\",\"type\":\"address\"}],\"name\":\"SafeERC20FailedOperation\",\"type\":\"error\"},{\"anonymous\":false,\"inputs\":[{\"indexed\":true,\"internalType\":\"address\",\"name\":\"caller\",\"type\":\"address\"},{\"indexed\":true,\"internalType\":\"address\",\"name\":\"to\",\"type\":\"address\"},{\"indexed\":false,\"internalType\":\"uint256\",\"name\":\"paid\",\"type\":\"uint256\"},{\"indexed\":false,\"internalType\":\"uint256\",\"name\":\"bought\",\"type\":\"uint256\"}],\"name\":\"Swap\",\"type\":\"event\"},{\"anonymous\":false,\"inputs\":[{\"indexed\":false,\"internalType\":\"uint112\",\"name\":\"first\",\"type\":\"uint112\"},{\"indexed\":false,\"internalType\":\"uint112\",\"name\":\"second\",\"type\":\"uint112\"}],\"name\":\"Sync\",\"type\":\"event\"},{\"inputs\":[],\"name\":\"priceSum\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"contractIERC20\",\"name\":\"sold\",\"type\":\"address\"},{\"internalType\":\"address\",\"name\":\"to\",\"type\":\"address\"}],\"name\":\"swap\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"bought\",\"type\":\"uint256\"}],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"sync\",\"outputs\":[],\"stateMutability\":\"nonpayable\",\"type\":\"function\"}]",
	ID:  "MarketPool",
	Bin: "0x60c060405234801561000f575f5ffd5b5060405161086438038061086483398101604081905261002e91610084565b60017f9b779b17422d0df92223018b32b4d1fa46e071723d6817e2486d003becc55f00556001600160a01b0390811660a052166080526100b5565b80516001600160a01b038116811461007f575f5ffd5b919050565b5f5f60408385031215610095575f5ffd5b61009e83610069565b91506100ac60208401610069565b90509250929050565b60805160a05161077b6100e95f395f818161011301526103dc01525f818160890152818160d70152610330015261077b5ff3fe608060405234801561000f575f5ffd5b506004361061003f575f3560e01c80636b76484e14610043578063981277a714610068578063fff6cae914610071575b5f5ffd5b6100566100513660046106c8565b61007b565b60405190815260200160405180910390f35b61005660015481565b61007961028d565b005b5f6100846104c1565b5f5f5f7f00000000000000000000000000000000000000000000000000000000000000006001600160a01b0316866001600160a01b0316146100fb575f546001600160701b03600160701b8204811691167f0000000000000000000000000000000000000000000000000000000000000000610133565b5f546001600160701b0380821691600160701b9004167f00000000000000000000000000000000000000000000000000000000000000005b6040516370a0823160e01b81523060048201526001600160701b0393841696509190921693509091505f9084906001600160a01b038916906370a0823190602401602060405180830381865afa15801561018f573d5f5f3e3d5ffd5b505050506040513d601f19601f820116820180604052508101906101b391906106ff565b6101bd919061072a565b90506101f66101ce826103e561073d565b846101db846103e561073d565b6101e7886103e861073d565b6101f19190610754565b6104ef565b945061020c6001600160a01b03831687876105a0565b61021461028d565b60408051828152602081018790526001600160a01b0388169133917ffa2dda1cc1b86e41239702756b13effbc1a092b5c57e3ad320fbe4f3b13fe235910160405180910390a35050505061028760017f9b779b17422d0df92223018b32b4d1fa46e071723d6817e2486d003becc55f0055565b92915050565b5f54600160e01b900463ffffffff16158015906102b957505f5463ffffffff600160e01b909104164214155b1561031b575f546102d790600160e01b900463ffffffff164261072a565b5f546102fb906001600160701b03600160701b8204811691600160601b91166104ef565b610305919061073d565b60015f8282546103159190610754565b90915550505b6040516370a0823160e01b81523060048201527f00000000000000000000000000000000000000000000000000000000000000006001600160a01b0316906370a0823190602401602060405180830381865afa15801561037d573d5f5f3e3d5ffd5b505050506040513d601f19601f820116820180604052508101906103a191906106ff565b5f80546dffffffffffffffffffffffffffff19166001600160701b03929092169190911790556040516370a0823160e01b81523060048201527f00000000000000000000000000000000000000000000000000000000000000006001600160a01b0316906370a0823190602401602060405180830381865afa158015610429573d5f5f3e3d5ffd5b505050506040513d601f19601f8201168201806040525081019061044d91906106ff565b5f80546001600160701b03908116600160701b93821684026001600160e01b031617600160e01b4263ffffffff16021791829055604080518383168152939092041660208301527f1c411e9a96e071241c2f21f7726b17ae89e3cab4c78be50e062b03a9fffbbad1910160405180910390a1565b6104c96105de565b60027f9b779b17422d0df92223018b32b4d1fa46e071723d6817e2486d003becc55f0055565b5f5f5f6104fc8686610622565b91509150815f036105205783818161051657610516610767565b0492505050610599565b81841161053757610537600385150260111861063e565b5f848688095f868103871696879004966002600389028118808a02820302808a02820302808a02820302808a02820302808a02820302808a02909103029181900381900460010185841190960395909502919093039390930492909217029150505b9392505050565b6105ad838383600161064f565b6105d957604051635274afe760e01b81526001600160a01b038416600482015260240160405180910390fd5b505050565b7f9b779b17422d0df92223018b32b4d1fa46e071723d6817e2486d003becc55f005460020361062057604051633ee5aeb560e01b815260040160405180910390fd5b565b5f805f1983850993909202808410938190039390930393915050565b634e487b715f52806020526024601cfd5b60405163a9059cbb60e01b5f8181526001600160a01b038616600452602485905291602083604481808b5af1925060015f511483166106a5578383151615610699573d5f823e3d81fd5b5f873b113d1516831692505b60405250949350505050565b6001600160a01b03811681146106c5575f5ffd5b50565b5f5f604083850312156106d9575f5ffd5b82356106e4816106b1565b915060208301356106f4816106b1565b809150509250929050565b5f6020828403121561070f575f5ffd5b5051919050565b634e487b7160e01b5f52601160045260245ffd5b8181038181111561028757610287610716565b808202811582820484141761028757610287610716565b8082018082111561028757610287610716565b634e487b7160e01b5f52601260045260245ffd",
}

// MarketPool is an auto generated Go binding around an Ethereum contract.
type MarketPool struct {
	abi abi.ABI
}

// GetABI returns the ABI associated with this contract binding.
func (c *MarketPool) GetABI() abi.ABI {
	return c.abi
}

// NewMarketPool creates a new instance of MarketPool.
func NewMarketPool() *MarketPool {
	parsed, err := MarketPoolMetaData.ParseABI()
	if err != nil {
		panic(errors.New("invalid ABI: " + err.Error()))
	}
	return &MarketPool{abi: *parsed}
}

// Instance creates a wrapper for a deployed contract instance at the given address.
// Use this to create the instance object passed to abigen v2 library functions Call, Transact, etc.
func (c *MarketPool) Instance(backend bind.ContractBackend, addr common.Address) *bind.BoundContract {
	return bind.NewBoundContract(addr, c.abi, backend, backend, backend)
}

// PackConstructor is the Go binding used to pack the parameters required for
// contract deployment.
//
// Solidity: constructor(address first, address second) returns()
func (marketPool *MarketPool) PackConstructor(first common.Address, second common.Address) []byte {
	enc, err := marketPool.abi.Pack("", first, second)
	if err != nil {
		panic(err)
	}
	return enc
}

// PackPriceSum is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x981277a7.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function priceSum() view returns(uint256)
func (marketPool *MarketPool) PackPriceSum() []byte {
	enc, err := marketPool.abi.Pack("priceSum")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackPriceSum is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x981277a7.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function priceSum() view returns(uint256)
func (marketPool *MarketPool) TryPackPriceSum() ([]byte, error) {
	return marketPool.abi.Pack("priceSum")
}

// UnpackPriceSum is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x981277a7.
//
// Solidity: function priceSum() view returns(uint256)
func (marketPool *MarketPool) UnpackPriceSum(data []byte) (*big.Int, error) {
	out, err := marketPool.abi.Unpack("priceSum", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackSwap is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x6b76484e.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function swap(address sold, address to) returns(uint256 bought)
func (marketPool *MarketPool) PackSwap(sold common.Address, to common.Address) []byte {
	enc, err := marketPool.abi.Pack("swap", sold, to)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackSwap is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x6b76484e.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function swap(address sold, address to) returns(uint256 bought)
func (marketPool *MarketPool) TryPackSwap(sold common.Address, to common.Address) ([]byte, error) {
	return marketPool.abi.Pack("swap", sold, to)
}

// UnpackSwap is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x6b76484e.
//
// Solidity: function swap(address sold, address to) returns(uint256 bought)
func (marketPool *MarketPool) UnpackSwap(data []byte) (*big.Int, error) {
	out, err := marketPool.abi.Unpack("swap", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackSync is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xfff6cae9.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function sync() returns()
func (marketPool *MarketPool) PackSync() []byte {
	enc, err := marketPool.abi.Pack("sync")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackSync is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xfff6cae9.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function sync() returns()
func (marketPool *MarketPool) TryPackSync() ([]byte, error) {
	return marketPool.abi.Pack("sync")
}

// MarketPoolSwap represents a Swap event raised by the MarketPool contract.
type MarketPoolSwap struct {
	Caller common.Address
	To     common.Address
	Paid   *big.Int
	Bought *big.Int
	Raw    *types.Log // Blockchain specific contextual infos
}

const MarketPoolSwapEventName = "Swap"

// ContractEventName returns the user-defined event name.
func (MarketPoolSwap) ContractEventName() string {
	return MarketPoolSwapEventName
}

// UnpackSwapEvent is the Go binding that unpacks the event data emitted
// by contract.
//
// Solidity: event Swap(address indexed caller, address indexed to, uint256 paid, uint256 bought)
func (marketPool *MarketPool) UnpackSwapEvent(log *types.Log) (*MarketPoolSwap, error) {
	event := "Swap"
	if len(log.Topics) == 0 {
		return nil, bind.ErrNoEventSignature
	}
	if log.Topics[0] != marketPool.abi.Events[event].ID {
		return nil, bind.ErrEventSignatureMismatch
	}
	out := new(MarketPoolSwap)
	if len(log.Data) > 0 {
		if err := marketPool.abi.UnpackIntoInterface(out, event, log.Data); err != nil {
			return nil, err
		}
	}
	var indexed abi.Arguments
	for _, arg := range marketPool.abi.Events[event].Inputs {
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

// MarketPoolSync represents a Sync event raised by the MarketPool contract.
type MarketPoolSync struct {
	First  *big.Int
	Second *big.Int
	Raw    *types.Log // Blockchain specific contextual infos
}

const MarketPoolSyncEventName = "Sync"

// ContractEventName returns the user-defined event name.
func (MarketPoolSync) ContractEventName() string {
	return MarketPoolSyncEventName
}

// UnpackSyncEvent is the Go binding that unpacks the event data emitted
// by contract.
//
// Solidity: event Sync(uint112 first, uint112 second)
func (marketPool *MarketPool) UnpackSyncEvent(log *types.Log) (*MarketPoolSync, error) {
	event := "Sync"
	if len(log.Topics) == 0 {
		return nil, bind.ErrNoEventSignature
	}
	if log.Topics[0] != marketPool.abi.Events[event].ID {
		return nil, bind.ErrEventSignatureMismatch
	}
	out := new(MarketPoolSync)
	if len(log.Data) > 0 {
		if err := marketPool.abi.UnpackIntoInterface(out, event, log.Data); err != nil {
			return nil, err
		}
	}
	var indexed abi.Arguments
	for _, arg := range marketPool.abi.Events[event].Inputs {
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

// UnpackError attempts to decode the provided error data using user-defined
// error definitions.
func (marketPool *MarketPool) UnpackError(raw []byte) (any, error) {
	if bytes.Equal(raw[:4], marketPool.abi.Errors["ReentrancyGuardReentrantCall"].ID.Bytes()[:4]) {
		return marketPool.UnpackReentrancyGuardReentrantCallError(raw[4:])
	}
	if bytes.Equal(raw[:4], marketPool.abi.Errors["SafeERC20FailedOperation"].ID.Bytes()[:4]) {
		return marketPool.UnpackSafeERC20FailedOperationError(raw[4:])
	}
	return nil, errors.New("Unknown error")
}

// MarketPoolReentrancyGuardReentrantCall represents a ReentrancyGuardReentrantCall error raised by the MarketPool contract.
type MarketPoolReentrancyGuardReentrantCall struct {
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ReentrancyGuardReentrantCall()
func MarketPoolReentrancyGuardReentrantCallErrorID() common.Hash {
	return common.HexToHash("0x3ee5aeb571de7fc460830b4d0017439a1ca56fb0bc39062227ade4fe4a24c1ca")
}

// UnpackReentrancyGuardReentrantCallError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ReentrancyGuardReentrantCall()
func (marketPool *MarketPool) UnpackReentrancyGuardReentrantCallError(raw []byte) (*MarketPoolReentrancyGuardReentrantCall, error) {
	out := new(MarketPoolReentrancyGuardReentrantCall)
	if err := marketPool.abi.UnpackIntoInterface(out, "ReentrancyGuardReentrantCall", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// MarketPoolSafeERC20FailedOperation represents a SafeERC20FailedOperation error raised by the MarketPool contract.
type MarketPoolSafeERC20FailedOperation struct {
	Token common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error SafeERC20FailedOperation(address token)
func MarketPoolSafeERC20FailedOperationErrorID() common.Hash {
	return common.HexToHash("0x5274afe73c98b4749fc91ffae6b7b574e7842cb2144a159e9377a5f20b32edf9")
}

// UnpackSafeERC20FailedOperationError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error SafeERC20FailedOperation(address token)
func (marketPool *MarketPool) UnpackSafeERC20FailedOperationError(raw []byte) (*MarketPoolSafeERC20FailedOperation, error) {
	out := new(MarketPoolSafeERC20FailedOperation)
	if err := marketPool.abi.UnpackIntoInterface(out, "SafeERC20FailedOperation", raw); err != nil {
		return nil, err
	}
	return out, nil
}
