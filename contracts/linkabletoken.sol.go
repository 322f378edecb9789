// Code generated via abigen V2 - DO NOT EDIT.
// This file is a generated binding and any manual changes will be lost.

package contracts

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

// LinkableTokenMetaData contains all meta data concerning the LinkableToken contract.
var LinkableTokenMetaData = bind.MetaData{
	ABI: "[{\"inputs\":[{\"internalType\":\"string\",\"name\":\"tokenName\",\"type\":\"string\"},{\"internalType\":\"string\",\"name\":\"tokenSymbol\",\"type\":\"string\"},{\"internalType\":\"uint8\",\"name\":\"tokenDecimals\",\"type\":\"uint8\"},{\"internalType\":\"address\",\"name\":\"holder\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"supply\",\"type\":\"uint256\"},{\"internalType\":\"address\",\"name\":\"linkFinalizer\",\"type\":\"address\"}],\"stateMutability\":\"nonpayable\",\"type\":\"constructor\"},{\"inputs\":[],\"name\":\"ECDSAInvalidSignature\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"uint256\",\"name\":\"length\",\"type\":\"uint256\"}],\"name\":\"ECDSAInvalidSignatureLength\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"bytes32\",\"name\":\"s\",\"type\":\"bytes32\"}],\"name\":\"ECDSAInvalidSignatureS\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"allowance\",\"type\":\"uint256\"},{\"internalType\":\"uint256\",\"name\":\"needed\",\"type\":\"uint256\"}],\"name\":\"ERC20InsufficientAllowance\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"sender\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"balance\",\"type\":\"uint256\"},{\"internalType\":\"uint256\",\"name\":\"needed\",\"type\":\"uint256\"}],\"name\":\"ERC20InsufficientBalance\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"approver\",\"type\":\"address\"}],\"name\":\"ERC20InvalidApprover\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"receiver\",\"type\":\"address\"}],\"name\":\"ERC20InvalidReceiver\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"sender\",\"type\":\"address\"}],\"name\":\"ERC20InvalidSender\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"}],\"name\":\"ERC20InvalidSpender\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"uint256\",\"name\":\"deadline\",\"type\":\"uint256\"}],\"name\":\"ERC2612ExpiredSignature\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"signer\",\"type\":\"address\"},{\"internalType\":\"address\",\"name\":\"owner\",\"type\":\"address\"}],\"name\":\"ERC2612InvalidSigner\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"account\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"currentNonce\",\"type\":\"uint256\"}],\"name\":\"InvalidAccountNonce\",\"type\":\"error\"},{\"inputs\":[],\"name\":\"InvalidShortString\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"string\",\"name\":\"str\",\"type\":\"string\"}],\"name\":\"StringTooLong\",\"type\":\"error\"},{\"anonymous\":false,\"inputs\":[{\"indexed\":true,\"internalType\":\"address\",\"name\":\"owner\",\"type\":\"address\"},{\"indexed\":true,\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"},{\"indexed\":false,\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"}],\"name\":\"Approval\",\"type\":\"event\"},{\"anonymous\":false,\"inputs\":[],\"name\":\"EIP712DomainChanged\",\"type\":\"event\"},{\"anonymous\":false,\"inputs\":[{\"indexed\":true,\"internalType\":\"address\",\"name\":\"from\",\"type\":\"address\"},{\"indexed\":true,\"internalType\":\"address\",\"name\":\"to\",\"type\":\"address\"},{\"indexed\":false,\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"}],\"name\":\"Transfer\",\"type\":\"event\"},{\"inputs\":[],\"name\":\"DOMAIN_SEPARATOR\",\"outputs\":[{\"internalType\":\"bytes32\",\"name\":\"\",\"type\":\"bytes32\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"owner\",\"type\":\"address\"},{\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"}],\"name\":\"allowance\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"}],\"name\":\"approve\",\"outputs\":[{\"internalType\":\"bool\",\"name\":\"\",\"type\":\"bool\"}],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"account\",\"type\":\"address\"}],\"name\":\"balanceOf\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"decimals\",\"outputs\":[{\"internalType\":\"uint8\",\"name\":\"\",\"type\":\"uint8\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"eip712Domain\",\"outputs\":[{\"internalType\":\"bytes1\",\"name\":\"fields\",\"type\":\"bytes1\"},{\"internalType\":\"string\",\"name\":\"name\",\"type\":\"string\"},{\"internalType\":\"string\",\"name\":\"version\",\"type\":\"string\"},{\"internalType\":\"uint256\",\"name\":\"chainId\",\"type\":\"uint256\"},{\"internalType\":\"address\",\"name\":\"verifyingContract\",\"type\":\"address\"},{\"internalType\":\"bytes32\",\"name\":\"salt\",\"type\":\"bytes32\"},{\"internalType\":\"uint256[]\",\"name\":\"extensions\",\"type\":\"uint256[]\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"finalizer\",\"outputs\":[{\"internalType\":\"address\",\"name\":\"\",\"type\":\"address\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"name\",\"outputs\":[{\"internalType\":\"string\",\"name\":\"\",\"type\":\"string\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"owner\",\"type\":\"address\"}],\"name\":\"nonces\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"owner\",\"type\":\"address\"},{\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"},{\"internalType\":\"uint256\",\"name\":\"deadline\",\"type\":\"uint256\"},{\"internalType\":\"uint8\",\"name\":\"v\",\"type\":\"uint8\"},{\"internalType\":\"bytes32\",\"name\":\"r\",\"type\":\"bytes32\"},{\"internalType\":\"bytes32\",\"name\":\"s\",\"type\":\"bytes32\"}],\"name\":\"permit\",\"outputs\":[],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"symbol\",\"outputs\":[{\"internalType\":\"string\",\"name\":\"\",\"type\":\"string\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"totalSupply\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"to\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"}],\"name\":\"transfer\",\"outputs\":[{\"internalType\":\"bool\",\"name\":\"\",\"type\":\"bool\"}],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"from\",\"type\":\"address\"},{\"internalType\":\"address\",\"name\":\"to\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"}],\"name\":\"transferFrom\",\"outputs\":[{\"internalType\":\"bool\",\"name\":\"\",\"type\":\"bool\"}],\"stateMutability\":\"nonpayable\",\"type\":\"function\"}]",
	ID:  "LinkableToken",
	Bin: "0x610180604052348015610010575f5ffd5b506040516114c53803806114c583398101604081905261002f916103ce565b6040805180820190915260018152603160f81b602082015286908190818860036100598382610501565b5060046100668282610501565b5050506100788261017260201b60201c565b6101205261008581610172565b61014052815160208084019190912060e052815190820120610100524660a05261011160e05161010051604080517f8b73c3c69bb8fe3d512ecc4cf759cc79239f7b179b0ffacaa9a75d522b39400f60208201529081019290925260608201524660808201523060a08201525f9060c00160405160208183030381529060405280519060200120905090565b60805250503060c0525060ff8416610160527f8c306a6a12fff1951878e8621be6674add1102cd359dd968efbbe797629ef84f80546001600160a01b0319166001600160a01b03831617905561016783836101b8565b50505050505061063c565b5f5f829050601f815111156101a5578260405163305a27a960e01b815260040161019c91906105bf565b60405180910390fd5b80516101b0826105f4565b179392505050565b6001600160a01b0382166101e15760405163ec442f0560e01b81525f600482015260240161019c565b6101ec5f83836101f0565b5050565b6001600160a01b03831661021a578060025f82825461020f9190610617565b9091555061028a9050565b6001600160a01b0383165f908152602081905260409020548181101561026c5760405163391434e360e21b81526001600160a01b0385166004820152602481018290526044810183905260640161019c565b6001600160a01b0384165f9081526020819052604090209082900390555b6001600160a01b0382166102a6576002805482900390556102c4565b6001600160a01b0382165f9081526020819052604090208054820190555b816001600160a01b0316836001600160a01b03167fddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef8360405161030991815260200190565b60405180910390a3505050565b634e487b7160e01b5f52604160045260245ffd5b5f82601f830112610339575f5ffd5b81516001600160401b0381111561035257610352610316565b604051601f8201601f19908116603f011681016001600160401b038111828210171561038057610380610316565b604052818152838201602001851015610397575f5ffd5b8160208501602083015e5f918101602001919091529392505050565b80516001600160a01b03811681146103c9575f5ffd5b919050565b5f5f5f5f5f5f60c087890312156103e3575f5ffd5b86516001600160401b038111156103f8575f5ffd5b61040489828a0161032a565b602089015190975090506001600160401b03811115610421575f5ffd5b61042d89828a0161032a565b955050604087015160ff81168114610443575f5ffd5b9350610451606088016103b3565b92506080870151915061046660a088016103b3565b90509295509295509295565b600181811c9082168061048657607f821691505b6020821081036104a457634e487b7160e01b5f52602260045260245ffd5b50919050565b601f8211156104fc57828211156104fc57805f5260205f20601f840160051c60208510156104d557505f5b90810190601f840160051c035f5b818110156104f8575f838201556001016104e3565b5050505b505050565b81516001600160401b0381111561051a5761051a610316565b61052e816105288454610472565b846104aa565b6020601f821160018114610560575f83156105495750848201515b5f19600385901b1c1916600184901b1784556105b8565b5f84815260208120601f198516915b8281101561058f578785015182556020948501946001909201910161056f565b50848210156105ac57868401515f19600387901b60f8161c191681555b505060018360011b0184555b5050505050565b602081525f82518060208401528060208501604085015e5f604082850101526040601f19601f83011684010191505092915050565b805160208083015191908110156104a4575f1960209190910360031b1b16919050565b8082018082111561063657634e487b7160e01b5f52601160045260245ffd5b92915050565b60805160a05160c05160e05161010051610120516101405161016051610e2e6106975f395f61015601525f61075601525f61072b01525f6106d401525f6106ac01525f61060701525f61063101525f61065b0152610e2e5ff3fe608060405234801561000f575f5ffd5b50600436106100e5575f3560e01c80637ecebe0011610088578063a9059cbb11610063578063a9059cbb146101e6578063d505accf146101f9578063dd62ed3e1461020e578063e9dd248b14610246575f5ffd5b80637ecebe00146101b057806384b0196e146101c357806395d89b41146101de575f5ffd5b806323b872dd116100c357806323b872dd1461013c578063313ce5671461014f5780633644e5151461018057806370a0823114610188575f5ffd5b806306fdde03146100e9578063095ea7b31461010757806318160ddd1461012a575b5f5ffd5b6100f1610280565b6040516100fe9190610be0565b60405180910390f35b61011a610115366004610c14565b610310565b60405190151581526020016100fe565b6002545b6040519081526020016100fe565b61011a61014a366004610c3c565b610329565b60405160ff7f00000000000000000000000000000000000000000000000000000000000000001681526020016100fe565b61012e61034c565b61012e610196366004610c76565b6001600160a01b03165f9081526020819052604090205490565b61012e6101be366004610c76565b61035a565b6101cb610377565b6040516100fe9796959493929190610c8f565b6100f16103b9565b61011a6101f4366004610c14565b6103c8565b61020c610207366004610d25565b6103d5565b005b61012e61021c366004610d92565b6001600160a01b039182165f90815260016020908152604080832093909416825291909152205490565b7f8c306a6a12fff1951878e8621be6674add1102cd359dd968efbbe797629ef84f546040516001600160a01b0390911681526020016100fe565b60606003805461028f90610dc3565b80601f01602080910402602001604051908101604052809291908181526020018280546102bb90610dc3565b80156103065780601f106102dd57610100808354040283529160200191610306565b820191905f5260205f20905b8154815290600101906020018083116102e957829003601f168201915b5050505050905090565b5f3361031d818585610510565b60019150505b92915050565b5f33610336858285610522565b61034185858561059e565b506001949350505050565b5f6103556105fb565b905090565b6001600160a01b0381165f90815260076020526040812054610323565b5f6060805f5f5f6060610388610724565b61039061074f565b604080515f80825260208201909252600f60f81b9b939a50919850469750309650945092509050565b60606004805461028f90610dc3565b5f3361031d81858561059e565b834211156103fe5760405163313c898160e11b8152600481018590526024015b60405180910390fd5b5f7f6e71edae12b1b97f4d1f60370fef10105fa2faae0126114a169c64845d6126c98888886104498c6001600160a01b03165f90815260076020526040902080546001810190915590565b6040805160208101969096526001600160a01b0394851690860152929091166060840152608083015260a082015260c0810186905260e0016040516020818303038152906040528051906020012090505f6104a38261077a565b90505f6104b2828787876107a6565b9050896001600160a01b0316816001600160a01b0316146104f9576040516325c0072360e11b81526001600160a01b0380831660048301528b1660248201526044016103f5565b6105048a8a8a610510565b50505050505050505050565b61051d83838360016107d2565b505050565b6001600160a01b038381165f908152600160209081526040808320938616835292905220545f19811015610598578181101561058a57604051637dc7a0d960e11b81526001600160a01b038416600482015260248101829052604481018390526064016103f5565b61059884848484035f6107d2565b50505050565b6001600160a01b0383166105c757604051634b637e8f60e11b81525f60048201526024016103f5565b6001600160a01b0382166105f05760405163ec442f0560e01b81525f60048201526024016103f5565b61051d8383836108a4565b5f306001600160a01b037f00000000000000000000000000000000000000000000000000000000000000001614801561065357507f000000000000000000000000000000000000000000000000000000000000000046145b1561067d57507f000000000000000000000000000000000000000000000000000000000000000090565b610355604080517f8b73c3c69bb8fe3d512ecc4cf759cc79239f7b179b0ffacaa9a75d522b39400f60208201527f0000000000000000000000000000000000000000000000000000000000000000918101919091527f000000000000000000000000000000000000000000000000000000000000000060608201524660808201523060a08201525f9060c00160405160208183030381529060405280519060200120905090565b60606103557f00000000000000000000000000000000000000000000000000000000000000006109ca565b60606103557f00000000000000000000000000000000000000000000000000000000000000006109ca565b5f6103236107866105fb565b8360405161190160f01b8152600281019290925260228201526042902090565b5f5f5f5f6107b688888888610a07565b9250925092506107c68282610acf565b50909695505050505050565b6001600160a01b0384166107fb5760405163e602df0560e01b81525f60048201526024016103f5565b6001600160a01b03831661082457604051634a1406b160e11b81525f60048201526024016103f5565b6001600160a01b038085165f908152600160209081526040808320938716835292905220829055801561059857826001600160a01b0316846001600160a01b03167f8c5be1e5ebec7d5bd14f71427d1e84f3dd0314c0f7b2291e5b200ac8c7c3b9258460405161089691815260200190565b60405180910390a350505050565b6001600160a01b0383166108ce578060025f8282546108c39190610dfb565b9091555061093e9050565b6001600160a01b0383165f90815260208190526040902054818110156109205760405163391434e360e21b81526001600160a01b038516600482015260248101829052604481018390526064016103f5565b6001600160a01b0384165f9081526020819052604090209082900390555b6001600160a01b03821661095a57600280548290039055610978565b6001600160a01b0382165f9081526020819052604090208054820190555b816001600160a01b0316836001600160a01b03167fddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef836040516109bd91815260200190565b60405180910390a3505050565b60605f6109d683610b8b565b6040805160208082528183019092529192505f91906020820181803683375050509182525060208101929092525090565b5f80807f7fffffffffffffffffffffffffffffff5d576e7357a4501ddfe92f46681b20a0841115610a4057505f91506003905082610ac5565b604080515f808252602082018084528a905260ff891692820192909252606081018790526080810186905260019060a0016020604051602081039080840390855afa158015610a91573d5f5f3e3d5ffd5b5050604051601f1901519150506001600160a01b038116610abc57505f925060019150829050610ac5565b92505f91508190505b9450945094915050565b5f826003811115610ae257610ae2610e1a565b03610aeb575050565b6001826003811115610aff57610aff610e1a565b03610b1d5760405163f645eedf60e01b815260040160405180910390fd5b6002826003811115610b3157610b31610e1a565b03610b525760405163fce698f760e01b8152600481018290526024016103f5565b6003826003811115610b6657610b66610e1a565b03610b87576040516335e2f38360e21b8152600481018290526024016103f5565b5050565b5f60ff8216601f81111561032357604051632cd44ac360e21b815260040160405180910390fd5b5f81518084528060208401602086015e5f602082860101526020601f19601f83011685010191505092915050565b602081525f610bf26020830184610bb2565b9392505050565b80356001600160a01b0381168114610c0f575f5ffd5b919050565b5f5f60408385031215610c25575f5ffd5b610c2e83610bf9565b946020939093013593505050565b5f5f5f60608486031215610c4e575f5ffd5b610c5784610bf9565b9250610c6560208501610bf9565b929592945050506040919091013590565b5f60208284031215610c86575f5ffd5b610bf282610bf9565b60ff60f81b8816815260e060208201525f610cad60e0830189610bb2565b8281036040840152610cbf8189610bb2565b606084018890526001600160a01b038716608085015260a0840186905283810360c0850152845180825260208087019350909101905f5b81811015610d14578351835260209384019390920191600101610cf6565b50909b9a5050505050505050505050565b5f5f5f5f5f5f5f60e0888a031215610d3b575f5ffd5b610d4488610bf9565b9650610d5260208901610bf9565b95506040880135945060608801359350608088013560ff81168114610d75575f5ffd5b9699959850939692959460a0840135945060c09093013592915050565b5f5f60408385031215610da3575f5ffd5b610dac83610bf9565b9150610dba60208401610bf9565b90509250929050565b600181811c90821680610dd757607f821691505b602082108103610df557634e487b7160e01b5f52602260045260245ffd5b50919050565b8082018082111561032357634e487b7160e01b5f52601160045260245ffd5b634e487b7160e01b5f52602160045260245ffd",
}

// LinkableToken is an auto generated Go binding around an Ethereum contract.
type LinkableToken struct {
	abi abi.ABI
}

// GetABI returns the ABI associated with this contract binding.
func (c *LinkableToken) GetABI() abi.ABI {
	return c.abi
}

// NewLinkableToken creates a new instance of LinkableToken.
func NewLinkableToken() *LinkableToken {
	parsed, err := LinkableTokenMetaData.ParseABI()
	if err != nil {
		panic(errors.New("invalid ABI: " + err.Error()))
	}
	return &LinkableToken{abi: *parsed}
}

// Instance creates a wrapper for a deployed contract instance at the given address.
// Use this to create the instance object passed to abigen v2 library functions Call, Transact, etc.
func (c *LinkableToken) Instance(backend bind.ContractBackend, addr common.Address) *bind.BoundContract {
	return bind.NewBoundContract(addr, c.abi, backend, backend, backend)
}

// PackConstructor is the Go binding used to pack the parameters required for
// contract deployment.
//
// Solidity: constructor(string tokenName, string tokenSymbol, uint8 tokenDecimals, address holder, uint256 supply, address linkFinalizer) returns()
func (linkableToken *LinkableToken) PackConstructor(tokenName string, tokenSymbol string, tokenDecimals uint8, holder common.Address, supply *big.Int, linkFinalizer common.Address) []byte {
	enc, err := linkableToken.abi.Pack("", tokenName, tokenSymbol, tokenDecimals, holder, supply, linkFinalizer)
	if err != nil {
		panic(err)
	}
	return enc
}

// PackDOMAINSEPARATOR is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x3644e515.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function DOMAIN_SEPARATOR() view returns(bytes32)
func (linkableToken *LinkableToken) PackDOMAINSEPARATOR() []byte {
	enc, err := linkableToken.abi.Pack("DOMAIN_SEPARATOR")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackDOMAINSEPARATOR is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x3644e515.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function DOMAIN_SEPARATOR() view returns(bytes32)
func (linkableToken *LinkableToken) TryPackDOMAINSEPARATOR() ([]byte, error) {
	return linkableToken.abi.Pack("DOMAIN_SEPARATOR")
}

// UnpackDOMAINSEPARATOR is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x3644e515.
//
// Solidity: function DOMAIN_SEPARATOR() view returns(bytes32)
func (linkableToken *LinkableToken) UnpackDOMAINSEPARATOR(data []byte) ([32]byte, error) {
	out, err := linkableToken.abi.Unpack("DOMAIN_SEPARATOR", data)
	if err != nil {
		return *new([32]byte), err
	}
	out0 := *abi.ConvertType(out[0], new([32]byte)).(*[32]byte)
	return out0, nil
}

// PackAllowance is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xdd62ed3e.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function allowance(address owner, address spender) view returns(uint256)
func (linkableToken *LinkableToken) PackAllowance(owner common.Address, spender common.Address) []byte {
	enc, err := linkableToken.abi.Pack("allowance", owner, spender)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackAllowance is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xdd62ed3e.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function allowance(address owner, address spender) view returns(uint256)
func (linkableToken *LinkableToken) TryPackAllowance(owner common.Address, spender common.Address) ([]byte, error) {
	return linkableToken.abi.Pack("allowance", owner, spender)
}

// UnpackAllowance is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xdd62ed3e.
//
// Solidity: function allowance(address owner, address spender) view returns(uint256)
func (linkableToken *LinkableToken) UnpackAllowance(data []byte) (*big.Int, error) {
	out, err := linkableToken.abi.Unpack("allowance", data)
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
// Solidity: function approve(address spender, uint256 value) returns(bool)
func (linkableToken *LinkableToken) PackApprove(spender common.Address, value *big.Int) []byte {
	enc, err := linkableToken.abi.Pack("approve", spender, value)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackApprove is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x095ea7b3.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function approve(address spender, uint256 value) returns(bool)
func (linkableToken *LinkableToken) TryPackApprove(spender common.Address, value *big.Int) ([]byte, error) {
	return linkableToken.abi.Pack("approve", spender, value)
}

// UnpackApprove is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x095ea7b3.
//
// Solidity: function approve(address spender, uint256 value) returns(bool)
func (linkableToken *LinkableToken) UnpackApprove(data []byte) (bool, error) {
	out, err := linkableToken.abi.Unpack("approve", data)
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
// Solidity: function balanceOf(address account) view returns(uint256)
func (linkableToken *LinkableToken) PackBalanceOf(account common.Address) []byte {
	enc, err := linkableToken.abi.Pack("balanceOf", account)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackBalanceOf is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x70a08231.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function balanceOf(address account) view returns(uint256)
func (linkableToken *LinkableToken) TryPackBalanceOf(account common.Address) ([]byte, error) {
	return linkableToken.abi.Pack("balanceOf", account)
}

// UnpackBalanceOf is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x70a08231.
//
// Solidity: function balanceOf(address account) view returns(uint256)
func (linkableToken *LinkableToken) UnpackBalanceOf(data []byte) (*big.Int, error) {
	out, err := linkableToken.abi.Unpack("balanceOf", data)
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
func (linkableToken *LinkableToken) PackDecimals() []byte {
	enc, err := linkableToken.abi.Pack("decimals")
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
func (linkableToken *LinkableToken) TryPackDecimals() ([]byte, error) {
	return linkableToken.abi.Pack("decimals")
}

// UnpackDecimals is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x313ce567.
//
// Solidity: function decimals() view returns(uint8)
func (linkableToken *LinkableToken) UnpackDecimals(data []byte) (uint8, error) {
	out, err := linkableToken.abi.Unpack("decimals", data)
	if err != nil {
		return *new(uint8), err
	}
	out0 := *abi.ConvertType(out[0], new(uint8)).(*uint8)
	return out0, nil
}

// PackEip712Domain is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x84b0196e.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function eip712Domain() view returns(bytes1 fields, string name, string version, uint256 chainId, address verifyingContract, bytes32 salt, uint256[] extensions)
func (linkableToken *LinkableToken) PackEip712Domain() []byte {
	enc, err := linkableToken.abi.Pack("eip712Domain")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackEip712Domain is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x84b0196e.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function eip712Domain() view returns(bytes1 fields, string name, string version, uint256 chainId, address verifyingContract, bytes32 salt, uint256[] extensions)
func (linkableToken *LinkableToken) TryPackEip712Domain() ([]byte, error) {
	return linkableToken.abi.Pack("eip712Domain")
}

// LinkableTokenEip712DomainOutput serves as a container for the return parameters of contract
// method Eip712Domain.
type LinkableTokenEip712DomainOutput struct {
	Fields            [1]byte
	Name              string
	Version           string
	ChainId           *big.Int
	VerifyingContract common.Address
	Salt              [32]byte
	Extensions        []*big.Int
}

// UnpackEip712Domain is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x84b0196e.
//
// Solidity: function eip712Domain() view returns(bytes1 fields, string name, string version, uint256 chainId, address verifyingContract, bytes32 salt, uint256[] extensions)
func (linkableToken *LinkableToken) UnpackEip712Domain(data []byte) (LinkableTokenEip712DomainOutput, error) {
	out, err := linkableToken.abi.Unpack("eip712Domain", data)
	outstruct := new(LinkableTokenEip712DomainOutput)
	if err != nil {
		return *outstruct, err
	}
	outstruct.Fields = *abi.ConvertType(out[0], new([1]byte)).(*[1]byte)
	outstruct.Name = *abi.ConvertType(out[1], new(string)).(*string)
	outstruct.Version = *abi.ConvertType(out[2], new(string)).(*string)
	outstruct.ChainId = abi.ConvertType(out[3], new(big.Int)).(*big.Int)
	outstruct.VerifyingContract = *abi.ConvertType(out[4], new(common.Address)).(*common.Address)
	outstruct.Salt = *abi.ConvertType(out[5], new([32]byte)).(*[32]byte)
	outstruct.Extensions = *abi.ConvertType(out[6], new([]*big.Int)).(*[]*big.Int)
	return *outstruct, nil
}

// PackFinalizer is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xe9dd248b.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function finalizer() view returns(address)
func (linkableToken *LinkableToken) PackFinalizer() []byte {
	enc, err := linkableToken.abi.Pack("finalizer")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackFinalizer is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xe9dd248b.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function finalizer() view returns(address)
func (linkableToken *LinkableToken) TryPackFinalizer() ([]byte, error) {
	return linkableToken.abi.Pack("finalizer")
}

// UnpackFinalizer is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xe9dd248b.
//
// Solidity: function finalizer() view returns(address)
func (linkableToken *LinkableToken) UnpackFinalizer(data []byte) (common.Address, error) {
	out, err := linkableToken.abi.Unpack("finalizer", data)
	if err != nil {
		return *new(common.Address), err
	}
	out0 := *abi.ConvertType(out[0], new(common.Address)).(*common.Address)
	return out0, nil
}

// PackName is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x06fdde03.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function name() view returns(string)
func (linkableToken *LinkableToken) PackName() []byte {
	enc, err := linkableToken.abi.Pack("name")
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
func (linkableToken *LinkableToken) TryPackName() ([]byte, error) {
	return linkableToken.abi.Pack("name")
}

// UnpackName is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x06fdde03.
//
// Solidity: function name() view returns(string)
func (linkableToken *LinkableToken) UnpackName(data []byte) (string, error) {
	out, err := linkableToken.abi.Unpack("name", data)
	if err != nil {
		return *new(string), err
	}
	out0 := *abi.ConvertType(out[0], new(string)).(*string)
	return out0, nil
}

// PackNonces is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x7ecebe00.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function nonces(address owner) view returns(uint256)
func (linkableToken *LinkableToken) PackNonces(owner common.Address) []byte {
	enc, err := linkableToken.abi.Pack("nonces", owner)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackNonces is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x7ecebe00.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function nonces(address owner) view returns(uint256)
func (linkableToken *LinkableToken) TryPackNonces(owner common.Address) ([]byte, error) {
	return linkableToken.abi.Pack("nonces", owner)
}

// UnpackNonces is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x7ecebe00.
//
// Solidity: function nonces(address owner) view returns(uint256)
func (linkableToken *LinkableToken) UnpackNonces(data []byte) (*big.Int, error) {
	out, err := linkableToken.abi.Unpack("nonces", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackPermit is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xd505accf.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function permit(address owner, address spender, uint256 value, uint256 deadline, uint8 v, bytes32 r, bytes32 s) returns()
func (linkableToken *LinkableToken) PackPermit(owner common.Address, spender common.Address, value *big.Int, deadline *big.Int, v uint8, r [32]byte, s [32]byte) []byte {
	enc, err := linkableToken.abi.Pack("permit", owner, spender, value, deadline, v, r, s)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackPermit is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xd505accf.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function permit(address owner, address spender, uint256 value, uint256 deadline, uint8 v, bytes32 r, bytes32 s) returns()
func (linkableToken *LinkableToken) TryPackPermit(owner common.Address, spender common.Address, value *big.Int, deadline *big.Int, v uint8, r [32]byte, s [32]byte) ([]byte, error) {
	return linkableToken.abi.Pack("permit", owner, spender, value, deadline, v, r, s)
}

// PackSymbol is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x95d89b41.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function symbol() view returns(string)
func (linkableToken *LinkableToken) PackSymbol() []byte {
	enc, err := linkableToken.abi.Pack("symbol")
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
func (linkableToken *LinkableToken) TryPackSymbol() ([]byte, error) {
	return linkableToken.abi.Pack("symbol")
}

// UnpackSymbol is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x95d89b41.
//
// Solidity: function symbol() view returns(string)
func (linkableToken *LinkableToken) UnpackSymbol(data []byte) (string, error) {
	out, err := linkableToken.abi.Unpack("symbol", data)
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
func (linkableToken *LinkableToken) PackTotalSupply() []byte {
	enc, err := linkableToken.abi.Pack("totalSupply")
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
func (linkableToken *LinkableToken) TryPackTotalSupply() ([]byte, error) {
	return linkableToken.abi.Pack("totalSupply")
}

// UnpackTotalSupply is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x18160ddd.
//
// Solidity: function totalSupply() view returns(uint256)
func (linkableToken *LinkableToken) UnpackTotalSupply(data []byte) (*big.Int, error) {
	out, err := linkableToken.abi.Unpack("totalSupply", data)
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
// Solidity: function transfer(address to, uint256 value) returns(bool)
func (linkableToken *LinkableToken) PackTransfer(to common.Address, value *big.Int) []byte {
	enc, err := linkableToken.abi.Pack("transfer", to, value)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackTransfer is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xa9059cbb.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function transfer(address to, uint256 value) returns(bool)
func (linkableToken *LinkableToken) TryPackTransfer(to common.Address, value *big.Int) ([]byte, error) {
	return linkableToken.abi.Pack("transfer", to, value)
}

// UnpackTransfer is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xa9059cbb.
//
// Solidity: function transfer(address to, uint256 value) returns(bool)
func (linkableToken *LinkableToken) UnpackTransfer(data []byte) (bool, error) {
	out, err := linkableToken.abi.Unpack("transfer", data)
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
// Solidity: function transferFrom(address from, address to, uint256 value) returns(bool)
func (linkableToken *LinkableToken) PackTransferFrom(from common.Address, to common.Address, value *big.Int) []byte {
	enc, err := linkableToken.abi.Pack("transferFrom", from, to, value)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackTransferFrom is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x23b872dd.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function transferFrom(address from, address to, uint256 value) returns(bool)
func (linkableToken *LinkableToken) TryPackTransferFrom(from common.Address, to common.Address, value *big.Int) ([]byte, error) {
	return linkableToken.abi.Pack("transferFrom", from, to, value)
}

// UnpackTransferFrom is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x23b872dd.
//
// Solidity: function transferFrom(address from, address to, uint256 value) returns(bool)
func (linkableToken *LinkableToken) UnpackTransferFrom(data []byte) (bool, error) {
	out, err := linkableToken.abi.Unpack("transferFrom", data)
	if err != nil {
		return *new(bool), err
	}
	out0 := *abi.ConvertType(out[0], new(bool)).(*bool)
	return out0, nil
}

// LinkableTokenApproval represents a Approval event raised by the LinkableToken contract.
type LinkableTokenApproval struct {
	Owner   common.Address
	Spender common.Address
	Value   *big.Int
	Raw     *types.Log // Blockchain specific contextual infos
}

const LinkableTokenApprovalEventName = "Approval"

// ContractEventName returns the user-defined event name.
func (LinkableTokenApproval) ContractEventName() string {
	return LinkableTokenApprovalEventName
}

// UnpackApprovalEvent is the Go binding that unpacks the event data emitted
// by contract.
//
// Solidity: event Approval(address indexed owner, address indexed spender, uint256 value)
func (linkableToken *LinkableToken) UnpackApprovalEvent(log *types.Log) (*LinkableTokenApproval, error) {
	event := "Approval"
	if len(log.Topics) == 0 {
		return nil, bind.ErrNoEventSignature
	}
	if log.Topics[0] != linkableToken.abi.Events[event].ID {
		return nil, bind.ErrEventSignatureMismatch
	}
	out := new(LinkableTokenApproval)
	if len(log.Data) > 0 {
		if err := linkableToken.abi.UnpackIntoInterface(out, event, log.Data); err != nil {
			return nil, err
		}
	}
	var indexed abi.Arguments
	for _, arg := range linkableToken.abi.Events[event].Inputs {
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

// LinkableTokenEIP712DomainChanged represents a EIP712DomainChanged event raised by the LinkableToken contract.
type LinkableTokenEIP712DomainChanged struct {
	Raw *types.Log // Blockchain specific contextual infos
}

const LinkableTokenEIP712DomainChangedEventName = "EIP712DomainChanged"

// ContractEventName returns the user-defined event name.
func (LinkableTokenEIP712DomainChanged) ContractEventName() string {
	return LinkableTokenEIP712DomainChangedEventName
}

// UnpackEIP712DomainChangedEvent is the Go binding that unpacks the event data emitted
// by contract.
//
// Solidity: event EIP712DomainChanged()
func (linkableToken *LinkableToken) UnpackEIP712DomainChangedEvent(log *types.Log) (*LinkableTokenEIP712DomainChanged, error) {
	event := "EIP712DomainChanged"
	if len(log.Topics) == 0 {
		return nil, bind.ErrNoEventSignature
	}
	if log.Topics[0] != linkableToken.abi.Events[event].ID {
		return nil, bind.ErrEventSignatureMismatch
	}
	out := new(LinkableTokenEIP712DomainChanged)
	if len(log.Data) > 0 {
		if err := linkableToken.abi.UnpackIntoInterface(out, event, log.Data); err != nil {
			return nil, err
		}
	}
	var indexed abi.Arguments
	for _, arg := range linkableToken.abi.Events[event].Inputs {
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

// LinkableTokenTransfer represents a Transfer event raised by the LinkableToken contract.
type LinkableTokenTransfer struct {
	From  common.Address
	To    common.Address
	Value *big.Int
	Raw   *types.Log // Blockchain specific contextual infos
}

const LinkableTokenTransferEventName = "Transfer"

// ContractEventName returns the user-defined event name.
func (LinkableTokenTransfer) ContractEventName() string {
	return LinkableTokenTransferEventName
}

// UnpackTransferEvent is the Go binding that unpacks the event data emitted
// by contract.
//
// Solidity: event Transfer(address indexed from, address indexed to, uint256 value)
func (linkableToken *LinkableToken) UnpackTransferEvent(log *types.Log) (*LinkableTokenTransfer, error) {
	event := "Transfer"
	if len(log.Topics) == 0 {
		return nil, bind.ErrNoEventSignature
	}
	if log.Topics[0] != linkableToken.abi.Events[event].ID {
		return nil, bind.ErrEventSignatureMismatch
	}
	out := new(LinkableTokenTransfer)
	if len(log.Data) > 0 {
		if err := linkableToken.abi.UnpackIntoInterface(out, event, log.Data); err != nil {
			return nil, err
		}
	}
	var indexed abi.Arguments
	for _, arg := range linkableToken.abi.Events[event].Inputs {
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
func (linkableToken *LinkableToken) UnpackError(raw []byte) (any, error) {
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["ECDSAInvalidSignature"].ID.Bytes()[:4]) {
		return linkableToken.UnpackECDSAInvalidSignatureError(raw[4:])
	}
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["ECDSAInvalidSignatureLength"].ID.Bytes()[:4]) {
		return linkableToken.UnpackECDSAInvalidSignatureLengthError(raw[4:])
	}
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["ECDSAInvalidSignatureS"].ID.Bytes()[:4]) {
		return linkableToken.UnpackECDSAInvalidSignatureSError(raw[4:])
	}
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["ERC20InsufficientAllowance"].ID.Bytes()[:4]) {
		return linkableToken.UnpackERC20InsufficientAllowanceError(raw[4:])
	}
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["ERC20InsufficientBalance"].ID.Bytes()[:4]) {
		return linkableToken.UnpackERC20InsufficientBalanceError(raw[4:])
	}
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["ERC20InvalidApprover"].ID.Bytes()[:4]) {
		return linkableToken.UnpackERC20InvalidApproverError(raw[4:])
	}
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["ERC20InvalidReceiver"].ID.Bytes()[:4]) {
		return linkableToken.UnpackERC20InvalidReceiverError(raw[4:])
	}
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["ERC20InvalidSender"].ID.Bytes()[:4]) {
		return linkableToken.UnpackERC20InvalidSenderError(raw[4:])
	}
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["ERC20InvalidSpender"].ID.Bytes()[:4]) {
		return linkableToken.UnpackERC20InvalidSpenderError(raw[4:])
	}
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["ERC2612ExpiredSignature"].ID.Bytes()[:4]) {
		return linkableToken.UnpackERC2612ExpiredSignatureError(raw[4:])
	}
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["ERC2612InvalidSigner"].ID.Bytes()[:4]) {
		return linkableToken.UnpackERC2612InvalidSignerError(raw[4:])
	}
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["InvalidAccountNonce"].ID.Bytes()[:4]) {
		return linkableToken.UnpackInvalidAccountNonceError(raw[4:])
	}
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["InvalidShortString"].ID.Bytes()[:4]) {
		return linkableToken.UnpackInvalidShortStringError(raw[4:])
	}
	if bytes.Equal(raw[:4], linkableToken.abi.Errors["StringTooLong"].ID.Bytes()[:4]) {
		return linkableToken.UnpackStringTooLongError(raw[4:])
	}
	return nil, errors.New("Unknown error")
}

// LinkableTokenECDSAInvalidSignature represents a ECDSAInvalidSignature error raised by the LinkableToken contract.
type LinkableTokenECDSAInvalidSignature struct {
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ECDSAInvalidSignature()
func LinkableTokenECDSAInvalidSignatureErrorID() common.Hash {
	return common.HexToHash("0xf645eedf0193584640b6b90cb9477e4c95b98636c148a891d4c0a146dc46e75a")
}

// UnpackECDSAInvalidSignatureError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ECDSAInvalidSignature()
func (linkableToken *LinkableToken) UnpackECDSAInvalidSignatureError(raw []byte) (*LinkableTokenECDSAInvalidSignature, error) {
	out := new(LinkableTokenECDSAInvalidSignature)
	if err := linkableToken.abi.UnpackIntoInterface(out, "ECDSAInvalidSignature", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// LinkableTokenECDSAInvalidSignatureLength represents a ECDSAInvalidSignatureLength error raised by the LinkableToken contract.
type LinkableTokenECDSAInvalidSignatureLength struct {
	Length *big.Int
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ECDSAInvalidSignatureLength(uint256 length)
func LinkableTokenECDSAInvalidSignatureLengthErrorID() common.Hash {
	return common.HexToHash("0xfce698f7e8e5342cd615f641317bc45fe7e1e4a8b0a14dd1383ff8dc9c41917f")
}

// UnpackECDSAInvalidSignatureLengthError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ECDSAInvalidSignatureLength(uint256 length)
func (linkableToken *LinkableToken) UnpackECDSAInvalidSignatureLengthError(raw []byte) (*LinkableTokenECDSAInvalidSignatureLength, error) {
	out := new(LinkableTokenECDSAInvalidSignatureLength)
	if err := linkableToken.abi.UnpackIntoInterface(out, "ECDSAInvalidSignatureLength", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// LinkableTokenECDSAInvalidSignatureS represents a ECDSAInvalidSignatureS error raised by the LinkableToken contract.
type LinkableTokenECDSAInvalidSignatureS struct {
	S [32]byte
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ECDSAInvalidSignatureS(bytes32 s)
func LinkableTokenECDSAInvalidSignatureSErrorID() common.Hash {
	return common.HexToHash("0xd78bce0cccb935155ed6428d1c13e50b7f3550fd2b66b9fe266006fea4a5e1eb")
}

// UnpackECDSAInvalidSignatureSError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ECDSAInvalidSignatureS(bytes32 s)
func (linkableToken *LinkableToken) UnpackECDSAInvalidSignatureSError(raw []byte) (*LinkableTokenECDSAInvalidSignatureS, error) {
	out := new(LinkableTokenECDSAInvalidSignatureS)
	if err := linkableToken.abi.UnpackIntoInterface(out, "ECDSAInvalidSignatureS", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// LinkableTokenERC20InsufficientAllowance represents a ERC20InsufficientAllowance error raised by the LinkableToken contract.
type LinkableTokenERC20InsufficientAllowance struct {
	Spender   common.Address
	Allowance *big.Int
	Needed    *big.Int
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC20InsufficientAllowance(address spender, uint256 allowance, uint256 needed)
func LinkableTokenERC20InsufficientAllowanceErrorID() common.Hash {
	return common.HexToHash("0xfb8f41b23e99d2101d86da76cdfa87dd51c82ed07d3cb62cbc473e469dbc75c3")
}

// UnpackERC20InsufficientAllowanceError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC20InsufficientAllowance(address spender, uint256 allowance, uint256 needed)
func (linkableToken *LinkableToken) UnpackERC20InsufficientAllowanceError(raw []byte) (*LinkableTokenERC20InsufficientAllowance, error) {
	out := new(LinkableTokenERC20InsufficientAllowance)
	if err := linkableToken.abi.UnpackIntoInterface(out, "ERC20InsufficientAllowance", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// LinkableTokenERC20InsufficientBalance represents a ERC20InsufficientBalance error raised by the LinkableToken contract.
type LinkableTokenERC20InsufficientBalance struct {
	Sender  common.Address
	Balance *big.Int
	Needed  *big.Int
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC20InsufficientBalance(address sender, uint256 balance, uint256 needed)
func LinkableTokenERC20InsufficientBalanceErrorID() common.Hash {
	return common.HexToHash("0xe450d38cd8d9f7d95077d567d60ed49c7254716e6ad08fc9872816c97e0ffec6")
}

// UnpackERC20InsufficientBalanceError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC20InsufficientBalance(address sender, uint256 balance, uint256 needed)
func (linkableToken *LinkableToken) UnpackERC20InsufficientBalanceError(raw []byte) (*LinkableTokenERC20InsufficientBalance, error) {
	out := new(LinkableTokenERC20InsufficientBalance)
	if err := linkableToken.abi.UnpackIntoInterface(out, "ERC20InsufficientBalance", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// LinkableTokenERC20InvalidApprover represents a ERC20InvalidApprover error raised by the LinkableToken contract.
type LinkableTokenERC20InvalidApprover struct {
	Approver common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC20InvalidApprover(address approver)
func LinkableTokenERC20InvalidApproverErrorID() common.Hash {
	return common.HexToHash("0xe602df05cc75712490294c6c104ab7c17f4030363910a7a2626411c6d3118847")
}

// UnpackERC20InvalidApproverError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC20InvalidApprover(address approver)
func (linkableToken *LinkableToken) UnpackERC20InvalidApproverError(raw []byte) (*LinkableTokenERC20InvalidApprover, error) {
	out := new(LinkableTokenERC20InvalidApprover)
	if err := linkableToken.abi.UnpackIntoInterface(out, "ERC20InvalidApprover", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// LinkableTokenERC20InvalidReceiver represents a ERC20InvalidReceiver error raised by the LinkableToken contract.
type LinkableTokenERC20InvalidReceiver struct {
	Receiver common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC20InvalidReceiver(address receiver)
func LinkableTokenERC20InvalidReceiverErrorID() common.Hash {
	return common.HexToHash("0xec442f055133b72f3b2f9f0bb351c406b178527de2040a7d1feb4e058771f613")
}

// UnpackERC20InvalidReceiverError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC20InvalidReceiver(address receiver)
func (linkableToken *LinkableToken) UnpackERC20InvalidReceiverError(raw []byte) (*LinkableTokenERC20InvalidReceiver, error) {
	out := new(LinkableTokenERC20InvalidReceiver)
	if err := linkableToken.abi.UnpackIntoInterface(out, "ERC20InvalidReceiver", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// LinkableTokenERC20InvalidSender represents a ERC20InvalidSender error raised by the LinkableToken contract.
type LinkableTokenERC20InvalidSender struct {
	Sender common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC20InvalidSender(address sender)
func LinkableTokenERC20InvalidSenderErrorID() common.Hash {
	return common.HexToHash("0x96c6fd1edd0cd6ef7ff0ecc0facdf53148dc0048b57fe58af65755250a7a96bd")
}

// UnpackERC20InvalidSenderError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC20InvalidSender(address sender)
func (linkableToken *LinkableToken) UnpackERC20InvalidSenderError(raw []byte) (*LinkableTokenERC20InvalidSender, error) {
	out := new(LinkableTokenERC20InvalidSender)
	if err := linkableToken.abi.UnpackIntoInterface(out, "ERC20InvalidSender", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// LinkableTokenERC20InvalidSpender represents a ERC20InvalidSpender error raised by the LinkableToken contract.
type LinkableTokenERC20InvalidSpender struct {
	Spender common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC20InvalidSpender(address spender)
func LinkableTokenERC20InvalidSpenderErrorID() common.Hash {
	return common.HexToHash("0x94280d62c347d8d9f4d59a76ea321452406db88df38e0c9da304f58b57b373a2")
}

// UnpackERC20InvalidSpenderError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC20InvalidSpender(address spender)
func (linkableToken *LinkableToken) UnpackERC20InvalidSpenderError(raw []byte) (*LinkableTokenERC20InvalidSpender, error) {
	out := new(LinkableTokenERC20InvalidSpender)
	if err := linkableToken.abi.UnpackIntoInterface(out, "ERC20InvalidSpender", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// LinkableTokenERC2612ExpiredSignature represents a ERC2612ExpiredSignature error raised by the LinkableToken contract.
type LinkableTokenERC2612ExpiredSignature struct {
	Deadline *big.Int
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC2612ExpiredSignature(uint256 deadline)
func LinkableTokenERC2612ExpiredSignatureErrorID() common.Hash {
	return common.HexToHash("0x627913023c184eaad13735d5a3d2657ae76ec9a872a70e0fc57522ef1a114d58")
}

// UnpackERC2612ExpiredSignatureError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC2612ExpiredSignature(uint256 deadline)
func (linkableToken *LinkableToken) UnpackERC2612ExpiredSignatureError(raw []byte) (*LinkableTokenERC2612ExpiredSignature, error) {
	out := new(LinkableTokenERC2612ExpiredSignature)
	if err := linkableToken.abi.UnpackIntoInterface(out, "ERC2612ExpiredSignature", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// LinkableTokenERC2612InvalidSigner represents a ERC2612InvalidSigner error raised by the LinkableToken contract.
type LinkableTokenERC2612InvalidSigner struct {
	Signer common.Address
	Owner  common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC2612InvalidSigner(address signer, address owner)
func LinkableTokenERC2612InvalidSignerErrorID() common.Hash {
	return common.HexToHash("0x4b800e463b323b1d856edf9dec70329a639d13874a57f5c28219ff57128756db")
}

// UnpackERC2612InvalidSignerError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC2612InvalidSigner(address signer, address owner)
func (linkableToken *LinkableToken) UnpackERC2612InvalidSignerError(raw []byte) (*LinkableTokenERC2612InvalidSigner, error) {
	out := new(LinkableTokenERC2612InvalidSigner)
	if err := linkableToken.abi.UnpackIntoInterface(out, "ERC2612InvalidSigner", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// LinkableTokenInvalidAccountNonce represents a InvalidAccountNonce error raised by the LinkableToken contract.
type LinkableTokenInvalidAccountNonce struct {
	Account      common.Address
	CurrentNonce *big.Int
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error InvalidAccountNonce(address account, uint256 currentNonce)
func LinkableTokenInvalidAccountNonceErrorID() common.Hash {
	return common.HexToHash("0x752d88c0de02638abf10e8e31861e4c68dc1f3a1e7d840e580683f2c282bfc7a")
}

// UnpackInvalidAccountNonceError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error InvalidAccountNonce(address account, uint256 currentNonce)
func (linkableToken *LinkableToken) UnpackInvalidAccountNonceError(raw []byte) (*LinkableTokenInvalidAccountNonce, error) {
	out := new(LinkableTokenInvalidAccountNonce)
	if err := linkableToken.abi.UnpackIntoInterface(out, "InvalidAccountNonce", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// LinkableTokenInvalidShortString represents a InvalidShortString error raised by the LinkableToken contract.
type LinkableTokenInvalidShortString struct {
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error InvalidShortString()
func LinkableTokenInvalidShortStringErrorID() common.Hash {
	return common.HexToHash("0xb3512b0c6163e5f0bafab72bb631b9d58cd7a731b082f910338aa21c83d5c274")
}

// UnpackInvalidShortStringError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error InvalidShortString()
func (linkableToken *LinkableToken) UnpackInvalidShortStringError(raw []byte) (*LinkableTokenInvalidShortString, error) {
	out := new(LinkableTokenInvalidShortString)
	if err := linkableToken.abi.UnpackIntoInterface(out, "InvalidShortString", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// LinkableTokenStringTooLong represents a StringTooLong error raised by the LinkableToken contract.
type LinkableTokenStringTooLong struct {
	Str string
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error StringTooLong(string str)
func LinkableTokenStringTooLongErrorID() common.Hash {
	return common.HexToHash("0x305a27a93f8e33b7392df0a0f91d6fc63847395853c45991eec52dbf24d72381")
}

// UnpackStringTooLongError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error StringTooLong(string str)
func (linkableToken *LinkableToken) UnpackStringTooLongError(raw []byte) (*LinkableTokenStringTooLong, error) {
	out := new(LinkableTokenStringTooLong)
	if err := linkableToken.abi.UnpackIntoInterface(out, "StringTooLong", raw); err != nil {
		return nil, err
	}
	return out, nil
}
