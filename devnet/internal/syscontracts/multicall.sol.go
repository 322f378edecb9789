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

// MulticallCall is an auto generated low-level Go binding around an user-defined struct.
type MulticallCall struct {
	Target   common.Address
	CallData []byte
}

// MulticallCall3 is an auto generated low-level Go binding around an user-defined struct.
type MulticallCall3 struct {
	Target       common.Address
	AllowFailure bool
	CallData     []byte
}

// MulticallCall3Value is an auto generated low-level Go binding around an user-defined struct.
type MulticallCall3Value struct {
	Target       common.Address
	AllowFailure bool
	Value        *big.Int
	CallData     []byte
}

// MulticallResult is an auto generated low-level Go binding around an user-defined struct.
type MulticallResult struct {
	Success    bool
	ReturnData []byte
}

// MulticallMetaData contains all meta data concerning the Multicall contract.
var MulticallMetaData = bind.MetaData{
	ABI: "[{\"inputs\":[{\"components\":[{\"internalType\":\"address\",\"name\":\"target\",\"type\":\"address\"},{\"internalType\":\"bytes\",\"name\":\"callData\",\"type\":\"bytes\"}],\"internalType\":\"structMulticall.Call[]\",\"name\":\"calls\",\"type\":\"tuple[]\"}],\"name\":\"aggregate\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"number\",\"type\":\"uint256\"},{\"internalType\":\"bytes[]\",\"name\":\"outputs\",\"type\":\"bytes[]\"}],\"stateMutability\":\"payable\",\"type\":\"function\"},{\"inputs\":[{\"components\":[{\"internalType\":\"address\",\"name\":\"target\",\"type\":\"address\"},{\"internalType\":\"bool\",\"name\":\"allowFailure\",\"type\":\"bool\"},{\"internalType\":\"bytes\",\"name\":\"callData\",\"type\":\"bytes\"}],\"internalType\":\"structMulticall.Call3[]\",\"name\":\"calls\",\"type\":\"tuple[]\"}],\"name\":\"aggregate3\",\"outputs\":[{\"components\":[{\"internalType\":\"bool\",\"name\":\"success\",\"type\":\"bool\"},{\"internalType\":\"bytes\",\"name\":\"returnData\",\"type\":\"bytes\"}],\"internalType\":\"structMulticall.Result[]\",\"name\":\"results\",\"type\":\"tuple[]\"}],\"stateMutability\":\"payable\",\"type\":\"function\"},{\"inputs\":[{\"components\":[{\"internalType\":\"address\",\"name\":\"target\",\"type\":\"address\"},{\"internalType\":\"bool\",\"name\":\"allowFailure\",\"type\":\"bool\"},{\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"},{\"internalType\":\"bytes\",\"name\":\"callData\",\"type\":\"bytes\"}],\"internalType\":\"structMulticall.Call3Value[]\",\"name\":\"calls\",\"type\":\"tuple[]\"}],\"name\":\"aggregate3Value\",\"outputs\":[{\"components\":[{\"internalType\":\"bool\",\"name\":\"success\",\"type\":\"bool\"},{\"internalType\":\"bytes\",\"name\":\"returnData\",\"type\":\"bytes\"}],\"internalType\":\"structMulticall.Result[]\",\"name\":\"results\",\"type\":\"tuple[]\"}],\"stateMutability\":\"payable\",\"type\":\"function\"},{\"inputs\":[{\"components\":[{\"internalType\":\"address\",\"name\":\"target\",\"type\":\"address\"},{\"internalType\":\"bytes\",\"name\":\"callData\",\"type\":\"bytes\"}],\"internalType\":\"structMulticall.Call[]\",\"name\":\"calls\",\"type\":\"tuple[]\"}],\"name\":\"blockAndAggregate\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"},{\"internalType\":\"bytes32\",\"name\":\"\",\"type\":\"bytes32\"},{\"components\":[{\"internalType\":\"bool\",\"name\":\"success\",\"type\":\"bool\"},{\"internalType\":\"bytes\",\"name\":\"returnData\",\"type\":\"bytes\"}],\"internalType\":\"structMulticall.Result[]\",\"name\":\"\",\"type\":\"tuple[]\"}],\"stateMutability\":\"payable\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"getBasefee\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"uint256\",\"name\":\"number\",\"type\":\"uint256\"}],\"name\":\"getBlockHash\",\"outputs\":[{\"internalType\":\"bytes32\",\"name\":\"\",\"type\":\"bytes32\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"getBlockNumber\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"getChainId\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"getCurrentBlockCoinbase\",\"outputs\":[{\"internalType\":\"address\",\"name\":\"\",\"type\":\"address\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"getCurrentBlockDifficulty\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"getCurrentBlockGasLimit\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"getCurrentBlockTimestamp\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"account\",\"type\":\"address\"}],\"name\":\"getEthBalance\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"getLastBlockHash\",\"outputs\":[{\"internalType\":\"bytes32\",\"name\":\"\",\"type\":\"bytes32\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"bool\",\"name\":\"allMustSucceed\",\"type\":\"bool\"},{\"components\":[{\"internalType\":\"address\",\"name\":\"target\",\"type\":\"address\"},{\"internalType\":\"bytes\",\"name\":\"callData\",\"type\":\"bytes\"}],\"internalType\":\"structMulticall.Call[]\",\"name\":\"calls\",\"type\":\"tuple[]\"}],\"name\":\"tryAggregate\",\"outputs\":[{\"components\":[{\"internalType\":\"bool\",\"name\":\"success\",\"type\":\"bool\"},{\"internalType\":\"bytes\",\"name\":\"returnData\",\"type\":\"bytes\"}],\"internalType\":\"structMulticall.Result[]\",\"name\":\"results\",\"type\":\"tuple[]\"}],\"stateMutability\":\"payable\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"bool\",\"name\":\"allMustSucceed\",\"type\":\"bool\"},{\"components\":[{\"internalType\":\"address\",\"name\":\"target\",\"type\":\"address\"},{\"internalType\":\"bytes\",\"name\":\"callData\",\"type\":\"bytes\"}],\"internalType\":\"structMulticall.Call[]\",\"name\":\"calls\",\"type\":\"tuple[]\"}],\"name\":\"tryBlockAndAggregate\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"},{\"internalType\":\"bytes32\",\"name\":\"\",\"type\":\"bytes32\"},{\"components\":[{\"internalType\":\"bool\",\"name\":\"success\",\"type\":\"bool\"},{\"internalType\":\"bytes\",\"name\":\"returnData\",\"type\":\"bytes\"}],\"internalType\":\"structMulticall.Result[]\",\"name\":\"\",\"type\":\"tuple[]\"}],\"stateMutability\":\"payable\",\"type\":\"function\"}]",
	ID:  "Multicall",
	Bin: "0x6080604052348015600e575f5ffd5b50610c5c8061001c5f395ff3fe6080604052600436106100ef575f3560e01c80634d2301cc11610087578063a8b0574e11610057578063a8b0574e1461021f578063bce38bd714610239578063c3077fa91461024c578063ee82ac5e1461025f575f5ffd5b80634d2301cc146101c157806372425d9d146101e857806382ad56cb146101fa57806386d516e81461020d575f5ffd5b80633408e470116100c25780633408e47014610169578063399542e91461017b5780633e64a6961461019d57806342cbb15c146101af575f5ffd5b80630f28c97d146100f3578063174dea7114610114578063252dba421461013457806327e86d6e14610155575b5f5ffd5b3480156100fe575f5ffd5b50425b6040519081526020015b60405180910390f35b610127610122366004610922565b61027d565b60405161010b9190610a02565b610147610142366004610922565b61048f565b60405161010b929190610a1b565b348015610160575f5ffd5b5061010161058d565b348015610174575f5ffd5b5046610101565b61018e610189366004610a99565b61059f565b60405161010b93929190610ae8565b3480156101a8575f5ffd5b5048610101565b3480156101ba575f5ffd5b5043610101565b3480156101cc575f5ffd5b506101016101db366004610b06565b6001600160a01b03163190565b3480156101f3575f5ffd5b5044610101565b610127610208366004610922565b6105c0565b348015610218575f5ffd5b5045610101565b34801561022a575f5ffd5b5060405141815260200161010b565b610127610247366004610a99565b6106de565b61018e61025a366004610922565b6107e7565b34801561026a575f5ffd5b50610101610279366004610b2c565b4090565b60608167ffffffffffffffff81111561029857610298610b43565b6040519080825280602002602001820160405280156102dd57816020015b604080518082019091525f8152606060208201528152602001906001900390816102b65790505b5090505f5f5b8381101561040d578484828181106102fd576102fd610b57565b905060200281019061030f9190610b6b565b61031d906040013583610b9d565b91506103e885858381811061033457610334610b57565b90506020028101906103469190610b6b565b610354906020810190610b06565b86868481811061036657610366610b57565b90506020028101906103789190610b6b565b6040013587878581811061038e5761038e610b57565b90506020028101906103a09190610b6b565b6103ae906060810190610bb6565b8989878181106103c0576103c0610b57565b90506020028101906103d29190610b6b565b6103e3906040810190602001610bf9565b610804565b8382815181106103fa576103fa610b57565b60209081029190910101526001016102e3565b503481146104885760405162461bcd60e51b815260206004820152603b60248201527f4d756c746963616c6c3a207468652063616c6c73272076616c75657320646f2060448201527f6e6f742061646420757020746f2077686174207761732073656e74000000000060648201526084015b60405180910390fd5b5092915050565b5f60608267ffffffffffffffff8111156104ab576104ab610b43565b6040519080825280602002602001820160405280156104de57816020015b60608152602001906001900390816104c95790505b5090505f5b838110156105825761055985858381811061050057610500610b57565b90506020028101906105129190610c12565b610520906020810190610b06565b5f87878581811061053357610533610b57565b90506020028101906105459190610c12565b610553906020810190610bb6565b5f610804565b6020015182828151811061056f5761056f610b57565b60209081029190910101526001016104e3565b504391509250929050565b5f610599600143610c26565b40905090565b5f5f60604343406105b18888886106de565b92509250925093509350939050565b60608167ffffffffffffffff8111156105db576105db610b43565b60405190808252806020026020018201604052801561062057816020015b604080518082019091525f8152606060208201528152602001906001900390816105f95790505b5090505f5b82811015610488576106b984848381811061064257610642610b57565b90506020028101906106549190610c39565b610662906020810190610b06565b5f86868581811061067557610675610b57565b90506020028101906106879190610c39565b610695906040810190610bb6565b8888878181106106a7576106a7610b57565b90506020028101906103d29190610c39565b8282815181106106cb576106cb610b57565b6020908102919091010152600101610625565b60608167ffffffffffffffff8111156106f9576106f9610b43565b60405190808252806020026020018201604052801561073e57816020015b604080518082019091525f8152606060208201528152602001906001900390816107175790505b5090505f5b828110156107df576107ba84848381811061076057610760610b57565b90506020028101906107729190610c12565b610780906020810190610b06565b5f86868581811061079357610793610b57565b90506020028101906107a59190610c12565b6107b3906020810190610bb6565b8915610804565b8282815181106107cc576107cc610b57565b6020908102919091010152600101610743565b509392505050565b5f5f60606107f76001868661059f565b9250925092509250925092565b604080518082019091525f815260606020820152856001600160a01b0316858585604051610833929190610c4d565b5f6040518083038185875af1925050503d805f811461086d576040519150601f19603f3d011682016040523d82523d5f602084013e610872565b606091505b5060208301521515808252806108855750815b6108d15760405162461bcd60e51b815260206004820152601760248201527f4d756c746963616c6c333a2063616c6c206661696c6564000000000000000000604482015260640161047f565b95945050505050565b5f5f83601f8401126108ea575f5ffd5b50813567ffffffffffffffff811115610901575f5ffd5b6020830191508360208260051b850101111561091b575f5ffd5b9250929050565b5f5f60208385031215610933575f5ffd5b823567ffffffffffffffff811115610949575f5ffd5b610955858286016108da565b90969095509350505050565b5f81518084528060208401602086015e5f602082860101526020601f19601f83011685010191505092915050565b5f82825180855260208501945060208160051b830101602085015f5b838110156109f657601f19858403018852815180511515845260208101519050604060208501526109df6040850182610961565b6020998a01999094509290920191506001016109ab565b50909695505050505050565b602081525f610a14602083018461098f565b9392505050565b5f604082018483526040602084015280845180835260608501915060608160051b8601019250602086015f5b82811015610a7857605f19878603018452610a63858351610961565b94506020938401939190910190600101610a47565b5092979650505050505050565b80358015158114610a94575f5ffd5b919050565b5f5f5f60408486031215610aab575f5ffd5b610ab484610a85565b9250602084013567ffffffffffffffff811115610acf575f5ffd5b610adb868287016108da565b9497909650939450505050565b838152826020820152606060408201525f6108d1606083018461098f565b5f60208284031215610b16575f5ffd5b81356001600160a01b0381168114610a14575f5ffd5b5f60208284031215610b3c575f5ffd5b5035919050565b634e487b7160e01b5f52604160045260245ffd5b634e487b7160e01b5f52603260045260245ffd5b5f8235607e19833603018112610b7f575f5ffd5b9190910192915050565b634e487b7160e01b5f52601160045260245ffd5b80820180821115610bb057610bb0610b89565b92915050565b5f5f8335601e19843603018112610bcb575f5ffd5b83018035915067ffffffffffffffff821115610be5575f5ffd5b60200191503681900382131561091b575f5ffd5b5f60208284031215610c09575f5ffd5b610a1482610a85565b5f8235603e19833603018112610b7f575f5ffd5b81810381811115610bb057610bb0610b89565b5f8235605e19833603018112610b7f575f5ffd5b818382375f910190815291905056",
}

// Multicall is an auto generated Go binding around an Ethereum contract.
type Multicall struct {
	abi abi.ABI
}

// GetABI returns the ABI associated with this contract binding.
func (c *Multicall) GetABI() abi.ABI {
	return c.abi
}

// NewMulticall creates a new instance of Multicall.
func NewMulticall() *Multicall {
	parsed, err := MulticallMetaData.ParseABI()
	if err != nil {
		panic(errors.New("invalid ABI: " + err.Error()))
	}
	return &Multicall{abi: *parsed}
}

// Instance creates a wrapper for a deployed contract instance at the given address.
// Use this to create the instance object passed to abigen v2 library functions Call, Transact, etc.
func (c *Multicall) Instance(backend bind.ContractBackend, addr common.Address) *bind.BoundContract {
	return bind.NewBoundContract(addr, c.abi, backend, backend, backend)
}

// PackAggregate is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x252dba42.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function aggregate((address,bytes)[] calls) payable returns(uint256 number, bytes[] outputs)
func (multicall *Multicall) PackAggregate(calls []MulticallCall) []byte {
	enc, err := multicall.abi.Pack("aggregate", calls)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackAggregate is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x252dba42.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function aggregate((address,bytes)[] calls) payable returns(uint256 number, bytes[] outputs)
func (multicall *Multicall) TryPackAggregate(calls []MulticallCall) ([]byte, error) {
	return multicall.abi.Pack("aggregate", calls)
}

// MulticallAggregateOutput serves as a container for the return parameters of contract
// method Aggregate.
type MulticallAggregateOutput struct {
	Number  *big.Int
	Outputs [][]byte
}

// UnpackAggregate is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x252dba42.
//
// Solidity: function aggregate((address,bytes)[] calls) payable returns(uint256 number, bytes[] outputs)
func (multicall *Multicall) UnpackAggregate(data []byte) (MulticallAggregateOutput, error) {
	out, err := multicall.abi.Unpack("aggregate", data)
	outstruct := new(MulticallAggregateOutput)
	if err != nil {
		return *outstruct, err
	}
	outstruct.Number = abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	outstruct.Outputs = *abi.ConvertType(out[1], new([][]byte)).(*[][]byte)
	return *outstruct, nil
}

// PackAggregate3 is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x82ad56cb.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function aggregate3((address,bool,bytes)[] calls) payable returns((bool,bytes)[] results)
func (multicall *Multicall) PackAggregate3(calls []MulticallCall3) []byte {
	enc, err := multicall.abi.Pack("aggregate3", calls)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackAggregate3 is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x82ad56cb.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function aggregate3((address,bool,bytes)[] calls) payable returns((bool,bytes)[] results)
func (multicall *Multicall) TryPackAggregate3(calls []MulticallCall3) ([]byte, error) {
	return multicall.abi.Pack("aggregate3", calls)
}

// UnpackAggregate3 is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x82ad56cb.
//
// Solidity: function aggregate3((address,bool,bytes)[] calls) payable returns((bool,bytes)[] results)
func (multicall *Multicall) UnpackAggregate3(data []byte) ([]MulticallResult, error) {
	out, err := multicall.abi.Unpack("aggregate3", data)
	if err != nil {
		return *new([]MulticallResult), err
	}
	out0 := *abi.ConvertType(out[0], new([]MulticallResult)).(*[]MulticallResult)
	return out0, nil
}

// PackAggregate3Value is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x174dea71.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function aggregate3Value((address,bool,uint256,bytes)[] calls) payable returns((bool,bytes)[] results)
func (multicall *Multicall) PackAggregate3Value(calls []MulticallCall3Value) []byte {
	enc, err := multicall.abi.Pack("aggregate3Value", calls)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackAggregate3Value is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x174dea71.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function aggregate3Value((address,bool,uint256,bytes)[] calls) payable returns((bool,bytes)[] results)
func (multicall *Multicall) TryPackAggregate3Value(calls []MulticallCall3Value) ([]byte, error) {
	return multicall.abi.Pack("aggregate3Value", calls)
}

// UnpackAggregate3Value is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x174dea71.
//
// Solidity: function aggregate3Value((address,bool,uint256,bytes)[] calls) payable returns((bool,bytes)[] results)
func (multicall *Multicall) UnpackAggregate3Value(data []byte) ([]MulticallResult, error) {
	out, err := multicall.abi.Unpack("aggregate3Value", data)
	if err != nil {
		return *new([]MulticallResult), err
	}
	out0 := *abi.ConvertType(out[0], new([]MulticallResult)).(*[]MulticallResult)
	return out0, nil
}

// PackBlockAndAggregate is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xc3077fa9.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function blockAndAggregate((address,bytes)[] calls) payable returns(uint256, bytes32, (bool,bytes)[])
func (multicall *Multicall) PackBlockAndAggregate(calls []MulticallCall) []byte {
	enc, err := multicall.abi.Pack("blockAndAggregate", calls)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackBlockAndAggregate is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xc3077fa9.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function blockAndAggregate((address,bytes)[] calls) payable returns(uint256, bytes32, (bool,bytes)[])
func (multicall *Multicall) TryPackBlockAndAggregate(calls []MulticallCall) ([]byte, error) {
	return multicall.abi.Pack("blockAndAggregate", calls)
}

// MulticallBlockAndAggregateOutput serves as a container for the return parameters of contract
// method BlockAndAggregate.
type MulticallBlockAndAggregateOutput struct {
	Arg0 *big.Int
	Arg1 [32]byte
	Arg2 []MulticallResult
}

// UnpackBlockAndAggregate is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xc3077fa9.
//
// Solidity: function blockAndAggregate((address,bytes)[] calls) payable returns(uint256, bytes32, (bool,bytes)[])
func (multicall *Multicall) UnpackBlockAndAggregate(data []byte) (MulticallBlockAndAggregateOutput, error) {
	out, err := multicall.abi.Unpack("blockAndAggregate", data)
	outstruct := new(MulticallBlockAndAggregateOutput)
	if err != nil {
		return *outstruct, err
	}
	outstruct.Arg0 = abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	outstruct.Arg1 = *abi.ConvertType(out[1], new([32]byte)).(*[32]byte)
	outstruct.Arg2 = *abi.ConvertType(out[2], new([]MulticallResult)).(*[]MulticallResult)
	return *outstruct, nil
}

// PackGetBasefee is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x3e64a696.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function getBasefee() view returns(uint256)
func (multicall *Multicall) PackGetBasefee() []byte {
	enc, err := multicall.abi.Pack("getBasefee")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackGetBasefee is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x3e64a696.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function getBasefee() view returns(uint256)
func (multicall *Multicall) TryPackGetBasefee() ([]byte, error) {
	return multicall.abi.Pack("getBasefee")
}

// UnpackGetBasefee is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x3e64a696.
//
// Solidity: function getBasefee() view returns(uint256)
func (multicall *Multicall) UnpackGetBasefee(data []byte) (*big.Int, error) {
	out, err := multicall.abi.Unpack("getBasefee", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackGetBlockHash is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xee82ac5e.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function getBlockHash(uint256 number) view returns(bytes32)
func (multicall *Multicall) PackGetBlockHash(number *big.Int) []byte {
	enc, err := multicall.abi.Pack("getBlockHash", number)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackGetBlockHash is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xee82ac5e.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function getBlockHash(uint256 number) view returns(bytes32)
func (multicall *Multicall) TryPackGetBlockHash(number *big.Int) ([]byte, error) {
	return multicall.abi.Pack("getBlockHash", number)
}

// UnpackGetBlockHash is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xee82ac5e.
//
// Solidity: function getBlockHash(uint256 number) view returns(bytes32)
func (multicall *Multicall) UnpackGetBlockHash(data []byte) ([32]byte, error) {
	out, err := multicall.abi.Unpack("getBlockHash", data)
	if err != nil {
		return *new([32]byte), err
	}
	out0 := *abi.ConvertType(out[0], new([32]byte)).(*[32]byte)
	return out0, nil
}

// PackGetBlockNumber is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x42cbb15c.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function getBlockNumber() view returns(uint256)
func (multicall *Multicall) PackGetBlockNumber() []byte {
	enc, err := multicall.abi.Pack("getBlockNumber")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackGetBlockNumber is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x42cbb15c.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function getBlockNumber() view returns(uint256)
func (multicall *Multicall) TryPackGetBlockNumber() ([]byte, error) {
	return multicall.abi.Pack("getBlockNumber")
}

// UnpackGetBlockNumber is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x42cbb15c.
//
// Solidity: function getBlockNumber() view returns(uint256)
func (multicall *Multicall) UnpackGetBlockNumber(data []byte) (*big.Int, error) {
	out, err := multicall.abi.Unpack("getBlockNumber", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackGetChainId is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x3408e470.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function getChainId() view returns(uint256)
func (multicall *Multicall) PackGetChainId() []byte {
	enc, err := multicall.abi.Pack("getChainId")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackGetChainId is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x3408e470.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function getChainId() view returns(uint256)
func (multicall *Multicall) TryPackGetChainId() ([]byte, error) {
	return multicall.abi.Pack("getChainId")
}

// UnpackGetChainId is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x3408e470.
//
// Solidity: function getChainId() view returns(uint256)
func (multicall *Multicall) UnpackGetChainId(data []byte) (*big.Int, error) {
	out, err := multicall.abi.Unpack("getChainId", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackGetCurrentBlockCoinbase is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xa8b0574e.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function getCurrentBlockCoinbase() view returns(address)
func (multicall *Multicall) PackGetCurrentBlockCoinbase() []byte {
	enc, err := multicall.abi.Pack("getCurrentBlockCoinbase")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackGetCurrentBlockCoinbase is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xa8b0574e.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function getCurrentBlockCoinbase() view returns(address)
func (multicall *Multicall) TryPackGetCurrentBlockCoinbase() ([]byte, error) {
	return multicall.abi.Pack("getCurrentBlockCoinbase")
}

// UnpackGetCurrentBlockCoinbase is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xa8b0574e.
//
// Solidity: function getCurrentBlockCoinbase() view returns(address)
func (multicall *Multicall) UnpackGetCurrentBlockCoinbase(data []byte) (common.Address, error) {
	out, err := multicall.abi.Unpack("getCurrentBlockCoinbase", data)
	if err != nil {
		return *new(common.Address), err
	}
	out0 := *abi.ConvertType(out[0], new(common.Address)).(*common.Address)
	return out0, nil
}

// PackGetCurrentBlockDifficulty is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x72425d9d.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function getCurrentBlockDifficulty() view returns(uint256)
func (multicall *Multicall) PackGetCurrentBlockDifficulty() []byte {
	enc, err := multicall.abi.Pack("getCurrentBlockDifficulty")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackGetCurrentBlockDifficulty is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x72425d9d.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function getCurrentBlockDifficulty() view returns(uint256)
func (multicall *Multicall) TryPackGetCurrentBlockDifficulty() ([]byte, error) {
	return multicall.abi.Pack("getCurrentBlockDifficulty")
}

// UnpackGetCurrentBlockDifficulty is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x72425d9d.
//
// Solidity: function getCurrentBlockDifficulty() view returns(uint256)
func (multicall *Multicall) UnpackGetCurrentBlockDifficulty(data []byte) (*big.Int, error) {
	out, err := multicall.abi.Unpack("getCurrentBlockDifficulty", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackGetCurrentBlockGasLimit is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x86d516e8.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function getCurrentBlockGasLimit() view returns(uint256)
func (multicall *Multicall) PackGetCurrentBlockGasLimit() []byte {
	enc, err := multicall.abi.Pack("getCurrentBlockGasLimit")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackGetCurrentBlockGasLimit is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x86d516e8.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function getCurrentBlockGasLimit() view returns(uint256)
func (multicall *Multicall) TryPackGetCurrentBlockGasLimit() ([]byte, error) {
	return multicall.abi.Pack("getCurrentBlockGasLimit")
}

// UnpackGetCurrentBlockGasLimit is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x86d516e8.
//
// Solidity: function getCurrentBlockGasLimit() view returns(uint256)
func (multicall *Multicall) UnpackGetCurrentBlockGasLimit(data []byte) (*big.Int, error) {
	out, err := multicall.abi.Unpack("getCurrentBlockGasLimit", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackGetCurrentBlockTimestamp is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x0f28c97d.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function getCurrentBlockTimestamp() view returns(uint256)
func (multicall *Multicall) PackGetCurrentBlockTimestamp() []byte {
	enc, err := multicall.abi.Pack("getCurrentBlockTimestamp")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackGetCurrentBlockTimestamp is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x0f28c97d.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function getCurrentBlockTimestamp() view returns(uint256)
func (multicall *Multicall) TryPackGetCurrentBlockTimestamp() ([]byte, error) {
	return multicall.abi.Pack("getCurrentBlockTimestamp")
}

// UnpackGetCurrentBlockTimestamp is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x0f28c97d.
//
// Solidity: function getCurrentBlockTimestamp() view returns(uint256)
func (multicall *Multicall) UnpackGetCurrentBlockTimestamp(data []byte) (*big.Int, error) {
	out, err := multicall.abi.Unpack("getCurrentBlockTimestamp", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackGetEthBalance is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x4d2301cc.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function getEthBalance(address account) view returns(uint256)
func (multicall *Multicall) PackGetEthBalance(account common.Address) []byte {
	enc, err := multicall.abi.Pack("getEthBalance", account)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackGetEthBalance is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x4d2301cc.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function getEthBalance(address account) view returns(uint256)
func (multicall *Multicall) TryPackGetEthBalance(account common.Address) ([]byte, error) {
	return multicall.abi.Pack("getEthBalance", account)
}

// UnpackGetEthBalance is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x4d2301cc.
//
// Solidity: function getEthBalance(address account) view returns(uint256)
func (multicall *Multicall) UnpackGetEthBalance(data []byte) (*big.Int, error) {
	out, err := multicall.abi.Unpack("getEthBalance", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackGetLastBlockHash is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x27e86d6e.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function getLastBlockHash() view returns(bytes32)
func (multicall *Multicall) PackGetLastBlockHash() []byte {
	enc, err := multicall.abi.Pack("getLastBlockHash")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackGetLastBlockHash is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x27e86d6e.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function getLastBlockHash() view returns(bytes32)
func (multicall *Multicall) TryPackGetLastBlockHash() ([]byte, error) {
	return multicall.abi.Pack("getLastBlockHash")
}

// UnpackGetLastBlockHash is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x27e86d6e.
//
// Solidity: function getLastBlockHash() view returns(bytes32)
func (multicall *Multicall) UnpackGetLastBlockHash(data []byte) ([32]byte, error) {
	out, err := multicall.abi.Unpack("getLastBlockHash", data)
	if err != nil {
		return *new([32]byte), err
	}
	out0 := *abi.ConvertType(out[0], new([32]byte)).(*[32]byte)
	return out0, nil
}

// PackTryAggregate is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xbce38bd7.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function tryAggregate(bool allMustSucceed, (address,bytes)[] calls) payable returns((bool,bytes)[] results)
func (multicall *Multicall) PackTryAggregate(allMustSucceed bool, calls []MulticallCall) []byte {
	enc, err := multicall.abi.Pack("tryAggregate", allMustSucceed, calls)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackTryAggregate is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xbce38bd7.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function tryAggregate(bool allMustSucceed, (address,bytes)[] calls) payable returns((bool,bytes)[] results)
func (multicall *Multicall) TryPackTryAggregate(allMustSucceed bool, calls []MulticallCall) ([]byte, error) {
	return multicall.abi.Pack("tryAggregate", allMustSucceed, calls)
}

// UnpackTryAggregate is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xbce38bd7.
//
// Solidity: function tryAggregate(bool allMustSucceed, (address,bytes)[] calls) payable returns((bool,bytes)[] results)
func (multicall *Multicall) UnpackTryAggregate(data []byte) ([]MulticallResult, error) {
	out, err := multicall.abi.Unpack("tryAggregate", data)
	if err != nil {
		return *new([]MulticallResult), err
	}
	out0 := *abi.ConvertType(out[0], new([]MulticallResult)).(*[]MulticallResult)
	return out0, nil
}

// PackTryBlockAndAggregate is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x399542e9.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function tryBlockAndAggregate(bool allMustSucceed, (address,bytes)[] calls) payable returns(uint256, bytes32, (bool,bytes)[])
func (multicall *Multicall) PackTryBlockAndAggregate(allMustSucceed bool, calls []MulticallCall) []byte {
	enc, err := multicall.abi.Pack("tryBlockAndAggregate", allMustSucceed, calls)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackTryBlockAndAggregate is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x399542e9.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function tryBlockAndAggregate(bool allMustSucceed, (address,bytes)[] calls) payable returns(uint256, bytes32, (bool,bytes)[])
func (multicall *Multicall) TryPackTryBlockAndAggregate(allMustSucceed bool, calls []MulticallCall) ([]byte, error) {
	return multicall.abi.Pack("tryBlockAndAggregate", allMustSucceed, calls)
}

// MulticallTryBlockAndAggregateOutput serves as a container for the return parameters of contract
// method TryBlockAndAggregate.
type MulticallTryBlockAndAggregateOutput struct {
	Arg0 *big.Int
	Arg1 [32]byte
	Arg2 []MulticallResult
}

// UnpackTryBlockAndAggregate is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x399542e9.
//
// Solidity: function tryBlockAndAggregate(bool allMustSucceed, (address,bytes)[] calls) payable returns(uint256, bytes32, (bool,bytes)[])
func (multicall *Multicall) UnpackTryBlockAndAggregate(data []byte) (MulticallTryBlockAndAggregateOutput, error) {
	out, err := multicall.abi.Unpack("tryBlockAndAggregate", data)
	outstruct := new(MulticallTryBlockAndAggregateOutput)
	if err != nil {
		return *outstruct, err
	}
	outstruct.Arg0 = abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	outstruct.Arg1 = *abi.ConvertType(out[1], new([32]byte)).(*[32]byte)
	outstruct.Arg2 = *abi.ConvertType(out[2], new([]MulticallResult)).(*[]MulticallResult)
	return *outstruct, nil
}
