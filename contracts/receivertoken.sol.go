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

// ReceiverTokenMetaData contains all meta data concerning the ReceiverToken contract.
var ReceiverTokenMetaData = bind.MetaData{
	ABI: "[{\"inputs\":[{\"internalType\":\"string\",\"name\":\"tokenName\",\"type\":\"string\"},{\"internalType\":\"string\",\"name\":\"tokenSymbol\",\"type\":\"string\"},{\"internalType\":\"uint8\",\"name\":\"tokenDecimals\",\"type\":\"uint8\"},{\"internalType\":\"address\",\"name\":\"system\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"supply\",\"type\":\"uint256\"},{\"internalType\":\"address\",\"name\":\"linkFinalizer\",\"type\":\"address\"}],\"stateMutability\":\"nonpayable\",\"type\":\"constructor\"},{\"inputs\":[],\"name\":\"ECDSAInvalidSignature\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"uint256\",\"name\":\"length\",\"type\":\"uint256\"}],\"name\":\"ECDSAInvalidSignatureLength\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"bytes32\",\"name\":\"s\",\"type\":\"bytes32\"}],\"name\":\"ECDSAInvalidSignatureS\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"allowance\",\"type\":\"uint256\"},{\"internalType\":\"uint256\",\"name\":\"needed\",\"type\":\"uint256\"}],\"name\":\"ERC20InsufficientAllowance\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"sender\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"balance\",\"type\":\"uint256\"},{\"internalType\":\"uint256\",\"name\":\"needed\",\"type\":\"uint256\"}],\"name\":\"ERC20InsufficientBalance\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"approver\",\"type\":\"address\"}],\"name\":\"ERC20InvalidApprover\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"receiver\",\"type\":\"address\"}],\"name\":\"ERC20InvalidReceiver\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"sender\",\"type\":\"address\"}],\"name\":\"ERC20InvalidSender\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"}],\"name\":\"ERC20InvalidSpender\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"uint256\",\"name\":\"deadline\",\"type\":\"uint256\"}],\"name\":\"ERC2612ExpiredSignature\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"signer\",\"type\":\"address\"},{\"internalType\":\"address\",\"name\":\"owner\",\"type\":\"address\"}],\"name\":\"ERC2612InvalidSigner\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"account\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"currentNonce\",\"type\":\"uint256\"}],\"name\":\"InvalidAccountNonce\",\"type\":\"error\"},{\"inputs\":[],\"name\":\"InvalidShortString\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"caller\",\"type\":\"address\"}],\"name\":\"NotSystemAddress\",\"type\":\"error\"},{\"inputs\":[{\"internalType\":\"string\",\"name\":\"str\",\"type\":\"string\"}],\"name\":\"StringTooLong\",\"type\":\"error\"},{\"anonymous\":false,\"inputs\":[{\"indexed\":true,\"internalType\":\"address\",\"name\":\"owner\",\"type\":\"address\"},{\"indexed\":true,\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"},{\"indexed\":false,\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"}],\"name\":\"Approval\",\"type\":\"event\"},{\"anonymous\":false,\"inputs\":[{\"indexed\":true,\"internalType\":\"address\",\"name\":\"from\",\"type\":\"address\"},{\"indexed\":true,\"internalType\":\"address\",\"name\":\"to\",\"type\":\"address\"},{\"indexed\":false,\"internalType\":\"uint32\",\"name\":\"destinationChainId\",\"type\":\"uint32\"},{\"indexed\":false,\"internalType\":\"uint256\",\"name\":\"amount\",\"type\":\"uint256\"},{\"indexed\":false,\"internalType\":\"uint64\",\"name\":\"nonce\",\"type\":\"uint64\"},{\"indexed\":false,\"internalType\":\"bytes\",\"name\":\"data\",\"type\":\"bytes\"}],\"name\":\"CoreReceived\",\"type\":\"event\"},{\"anonymous\":false,\"inputs\":[],\"name\":\"EIP712DomainChanged\",\"type\":\"event\"},{\"anonymous\":false,\"inputs\":[{\"indexed\":true,\"internalType\":\"address\",\"name\":\"from\",\"type\":\"address\"},{\"indexed\":true,\"internalType\":\"address\",\"name\":\"to\",\"type\":\"address\"},{\"indexed\":false,\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"}],\"name\":\"Transfer\",\"type\":\"event\"},{\"inputs\":[],\"name\":\"DOMAIN_SEPARATOR\",\"outputs\":[{\"internalType\":\"bytes32\",\"name\":\"\",\"type\":\"bytes32\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"owner\",\"type\":\"address\"},{\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"}],\"name\":\"allowance\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"}],\"name\":\"approve\",\"outputs\":[{\"internalType\":\"bool\",\"name\":\"\",\"type\":\"bool\"}],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"account\",\"type\":\"address\"}],\"name\":\"balanceOf\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"from\",\"type\":\"address\"},{\"internalType\":\"bytes32\",\"name\":\"destinationRecipient\",\"type\":\"bytes32\"},{\"internalType\":\"uint32\",\"name\":\"destinationChainId\",\"type\":\"uint32\"},{\"internalType\":\"uint256\",\"name\":\"amount\",\"type\":\"uint256\"},{\"internalType\":\"uint64\",\"name\":\"nonce\",\"type\":\"uint64\"},{\"internalType\":\"bytes\",\"name\":\"data\",\"type\":\"bytes\"}],\"name\":\"coreReceiveWithData\",\"outputs\":[],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"decimals\",\"outputs\":[{\"internalType\":\"uint8\",\"name\":\"\",\"type\":\"uint8\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"eip712Domain\",\"outputs\":[{\"internalType\":\"bytes1\",\"name\":\"fields\",\"type\":\"bytes1\"},{\"internalType\":\"string\",\"name\":\"name\",\"type\":\"string\"},{\"internalType\":\"string\",\"name\":\"version\",\"type\":\"string\"},{\"internalType\":\"uint256\",\"name\":\"chainId\",\"type\":\"uint256\"},{\"internalType\":\"address\",\"name\":\"verifyingContract\",\"type\":\"address\"},{\"internalType\":\"bytes32\",\"name\":\"salt\",\"type\":\"bytes32\"},{\"internalType\":\"uint256[]\",\"name\":\"extensions\",\"type\":\"uint256[]\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"finalizer\",\"outputs\":[{\"internalType\":\"address\",\"name\":\"\",\"type\":\"address\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"name\",\"outputs\":[{\"internalType\":\"string\",\"name\":\"\",\"type\":\"string\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"owner\",\"type\":\"address\"}],\"name\":\"nonces\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"owner\",\"type\":\"address\"},{\"internalType\":\"address\",\"name\":\"spender\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"},{\"internalType\":\"uint256\",\"name\":\"deadline\",\"type\":\"uint256\"},{\"internalType\":\"uint8\",\"name\":\"v\",\"type\":\"uint8\"},{\"internalType\":\"bytes32\",\"name\":\"r\",\"type\":\"bytes32\"},{\"internalType\":\"bytes32\",\"name\":\"s\",\"type\":\"bytes32\"}],\"name\":\"permit\",\"outputs\":[],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"symbol\",\"outputs\":[{\"internalType\":\"string\",\"name\":\"\",\"type\":\"string\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"systemAddress\",\"outputs\":[{\"internalType\":\"address\",\"name\":\"\",\"type\":\"address\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[],\"name\":\"totalSupply\",\"outputs\":[{\"internalType\":\"uint256\",\"name\":\"\",\"type\":\"uint256\"}],\"stateMutability\":\"view\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"to\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"}],\"name\":\"transfer\",\"outputs\":[{\"internalType\":\"bool\",\"name\":\"\",\"type\":\"bool\"}],\"stateMutability\":\"nonpayable\",\"type\":\"function\"},{\"inputs\":[{\"internalType\":\"address\",\"name\":\"from\",\"type\":\"address\"},{\"internalType\":\"address\",\"name\":\"to\",\"type\":\"address\"},{\"internalType\":\"uint256\",\"name\":\"value\",\"type\":\"uint256\"}],\"name\":\"transferFrom\",\"outputs\":[{\"internalType\":\"bool\",\"name\":\"\",\"type\":\"bool\"}],\"stateMutability\":\"nonpayable\",\"type\":\"function\"}]",
	ID:  "ReceiverToken",
	Bin: "0x6101a0604052348015610010575f5ffd5b506040516117bd3803806117bd83398101604081905261002f916103ec565b8585858585858580604051806040016040528060018152602001603160f81b81525088888160039081610062919061051f565b50600461006f828261051f565b5050506100818261019060201b60201c565b6101205261008e81610190565b61014052815160208084019190912060e052815190820120610100524660a05261011a60e05161010051604080517f8b73c3c69bb8fe3d512ecc4cf759cc79239f7b179b0ffacaa9a75d522b39400f60208201529081019290925260608201524660808201523060a08201525f9060c00160405160208183030381529060405280519060200120905090565b60805250503060c0525060ff8416610160527f8c306a6a12fff1951878e8621be6674add1102cd359dd968efbbe797629ef84f80546001600160a01b0319166001600160a01b03831617905561017083836101d6565b5050506001600160a01b03909516610180525061065a9650505050505050565b5f5f829050601f815111156101c3578260405163305a27a960e01b81526004016101ba91906105dd565b60405180910390fd5b80516101ce82610612565b179392505050565b6001600160a01b0382166101ff5760405163ec442f0560e01b81525f60048201526024016101ba565b61020a5f838361020e565b5050565b6001600160a01b038316610238578060025f82825461022d9190610635565b909155506102a89050565b6001600160a01b0383165f908152602081905260409020548181101561028a5760405163391434e360e21b81526001600160a01b038516600482015260248101829052604481018390526064016101ba565b6001600160a01b0384165f9081526020819052604090209082900390555b6001600160a01b0382166102c4576002805482900390556102e2565b6001600160a01b0382165f9081526020819052604090208054820190555b816001600160a01b0316836001600160a01b03167fddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef8360405161032791815260200190565b60405180910390a3505050565b634e487b7160e01b5f52604160045260245ffd5b5f82601f830112610357575f5ffd5b81516001600160401b0381111561037057610370610334565b604051601f8201601f19908116603f011681016001600160401b038111828210171561039e5761039e610334565b6040528181528382016020018510156103b5575f5ffd5b8160208501602083015e5f918101602001919091529392505050565b80516001600160a01b03811681146103e7575f5ffd5b919050565b5f5f5f5f5f5f60c08789031215610401575f5ffd5b86516001600160401b03811115610416575f5ffd5b61042289828a01610348565b602089015190975090506001600160401b0381111561043f575f5ffd5b61044b89828a01610348565b955050604087015160ff81168114610461575f5ffd5b935061046f606088016103d1565b92506080870151915061048460a088016103d1565b90509295509295509295565b600181811c908216806104a457607f821691505b6020821081036104c257634e487b7160e01b5f52602260045260245ffd5b50919050565b601f82111561051a578282111561051a57805f5260205f20601f840160051c60208510156104f357505f5b90810190601f840160051c035f5b81811015610516575f83820155600101610501565b5050505b505050565b81516001600160401b0381111561053857610538610334565b61054c816105468454610490565b846104c8565b6020601f82116001811461057e575f83156105675750848201515b5f19600385901b1c1916600184901b1784556105d6565b5f84815260208120601f198516915b828110156105ad578785015182556020948501946001909201910161058d565b50848210156105ca57868401515f19600387901b60f8161c191681555b505060018360011b0184555b5050505050565b602081525f82518060208401528060208501604085015e5f604082850101526040601f19601f83011684010191505092915050565b805160208083015191908110156104c2575f1960209190910360031b1b16919050565b8082018082111561065457634e487b7160e01b5f52601160045260245ffd5b92915050565b60805160a05160c05160e05161010051610120516101405161016051610180516110e96106d45f395f8181610229015281816103c301528181610439015261047a01525f61016c01525f6108f401525f6108c901525f61087201525f61084a01525f6107a501525f6107cf01525f6107f901526110e95ff3fe608060405234801561000f575f5ffd5b50600436106100fb575f3560e01c80637ecebe0011610093578063d3e848f111610063578063d3e848f114610224578063d505accf14610263578063dd62ed3e14610276578063e9dd248b146102ae575f5ffd5b80637ecebe00146101db57806384b0196e146101ee57806395d89b4114610209578063a9059cbb14610211575f5ffd5b8063313ce567116100ce578063313ce567146101655780633644e515146101965780636ddde35e1461019e57806370a08231146101b3575f5ffd5b806306fdde03146100ff578063095ea7b31461011d57806318160ddd1461014057806323b872dd14610152575b5f5ffd5b6101076102de565b6040516101149190610d7e565b60405180910390f35b61013061012b366004610db2565b61036e565b6040519015158152602001610114565b6002545b604051908152602001610114565b610130610160366004610dda565b610387565b60405160ff7f0000000000000000000000000000000000000000000000000000000000000000168152602001610114565b6101446103aa565b6101b16101ac366004610e14565b6103b8565b005b6101446101c1366004610ede565b6001600160a01b03165f9081526020819052604090205490565b6101446101e9366004610ede565b6104fd565b6101f661051a565b6040516101149796959493929190610ef7565b61010761055c565b61013061021f366004610db2565b61056b565b61024b7f000000000000000000000000000000000000000000000000000000000000000081565b6040516001600160a01b039091168152602001610114565b6101b1610271366004610f8d565b610578565b610144610284366004610ffa565b6001600160a01b039182165f90815260016020908152604080832093909416825291909152205490565b7f8c306a6a12fff1951878e8621be6674add1102cd359dd968efbbe797629ef84f546001600160a01b031661024b565b6060600380546102ed9061102b565b80601f01602080910402602001604051908101604052809291908181526020018280546103199061102b565b80156103645780601f1061033b57610100808354040283529160200191610364565b820191905f5260205f20905b81548152906001019060200180831161034757829003601f168201915b5050505050905090565b5f3361037b8185856106ae565b60019150505b92915050565b5f336103948582856106c0565b61039f85858561073c565b506001949350505050565b5f6103b3610799565b905090565b336001600160a01b037f000000000000000000000000000000000000000000000000000000000000000016811461041357604051631e7210bb60e31b81526001600160a01b0390911660048201526024015b60405180910390fd5b50856001600160a01b0381118061043157506001600160a01b038116155b8061046d57507f00000000000000000000000000000000000000000000000000000000000000006001600160a01b0316816001600160a01b0316145b156104755750865b6104a07f0000000000000000000000000000000000000000000000000000000000000000828761073c565b806001600160a01b0316886001600160a01b03167fcf5978faad89a6f8ad1da7691c21087b6629254cd0579b279fe165ddc03002b788888888886040516104eb959493929190611063565b60405180910390a35050505050505050565b6001600160a01b0381165f90815260076020526040812054610381565b5f6060805f5f5f606061052b6108c2565b6105336108ed565b604080515f80825260208201909252600f60f81b9b939a50919850469750309650945092509050565b6060600480546102ed9061102b565b5f3361037b81858561073c565b8342111561059c5760405163313c898160e11b81526004810185905260240161040a565b5f7f6e71edae12b1b97f4d1f60370fef10105fa2faae0126114a169c64845d6126c98888886105e78c6001600160a01b03165f90815260076020526040902080546001810190915590565b6040805160208101969096526001600160a01b0394851690860152929091166060840152608083015260a082015260c0810186905260e0016040516020818303038152906040528051906020012090505f61064182610918565b90505f61065082878787610944565b9050896001600160a01b0316816001600160a01b031614610697576040516325c0072360e11b81526001600160a01b0380831660048301528b16602482015260440161040a565b6106a28a8a8a6106ae565b50505050505050505050565b6106bb8383836001610970565b505050565b6001600160a01b038381165f908152600160209081526040808320938616835292905220545f19811015610736578181101561072857604051637dc7a0d960e11b81526001600160a01b0384166004820152602481018290526044810183905260640161040a565b61073684848484035f610970565b50505050565b6001600160a01b03831661076557604051634b637e8f60e11b81525f600482015260240161040a565b6001600160a01b03821661078e5760405163ec442f0560e01b81525f600482015260240161040a565b6106bb838383610a42565b5f306001600160a01b037f0000000000000000000000000000000000000000000000000000000000000000161480156107f157507f000000000000000000000000000000000000000000000000000000000000000046145b1561081b57507f000000000000000000000000000000000000000000000000000000000000000090565b6103b3604080517f8b73c3c69bb8fe3d512ecc4cf759cc79239f7b179b0ffacaa9a75d522b39400f60208201527f0000000000000000000000000000000000000000000000000000000000000000918101919091527f000000000000000000000000000000000000000000000000000000000000000060608201524660808201523060a08201525f9060c00160405160208183030381529060405280519060200120905090565b60606103b37f0000000000000000000000000000000000000000000000000000000000000000610b68565b60606103b37f0000000000000000000000000000000000000000000000000000000000000000610b68565b5f610381610924610799565b8360405161190160f01b8152600281019290925260228201526042902090565b5f5f5f5f61095488888888610ba5565b9250925092506109648282610c6d565b50909695505050505050565b6001600160a01b0384166109995760405163e602df0560e01b81525f600482015260240161040a565b6001600160a01b0383166109c257604051634a1406b160e11b81525f600482015260240161040a565b6001600160a01b038085165f908152600160209081526040808320938716835292905220829055801561073657826001600160a01b0316846001600160a01b03167f8c5be1e5ebec7d5bd14f71427d1e84f3dd0314c0f7b2291e5b200ac8c7c3b92584604051610a3491815260200190565b60405180910390a350505050565b6001600160a01b038316610a6c578060025f828254610a6191906110b6565b90915550610adc9050565b6001600160a01b0383165f9081526020819052604090205481811015610abe5760405163391434e360e21b81526001600160a01b0385166004820152602481018290526044810183905260640161040a565b6001600160a01b0384165f9081526020819052604090209082900390555b6001600160a01b038216610af857600280548290039055610b16565b6001600160a01b0382165f9081526020819052604090208054820190555b816001600160a01b0316836001600160a01b03167fddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef83604051610b5b91815260200190565b60405180910390a3505050565b60605f610b7483610d29565b6040805160208082528183019092529192505f91906020820181803683375050509182525060208101929092525090565b5f80807f7fffffffffffffffffffffffffffffff5d576e7357a4501ddfe92f46681b20a0841115610bde57505f91506003905082610c63565b604080515f808252602082018084528a905260ff891692820192909252606081018790526080810186905260019060a0016020604051602081039080840390855afa158015610c2f573d5f5f3e3d5ffd5b5050604051601f1901519150506001600160a01b038116610c5a57505f925060019150829050610c63565b92505f91508190505b9450945094915050565b5f826003811115610c8057610c806110d5565b03610c89575050565b6001826003811115610c9d57610c9d6110d5565b03610cbb5760405163f645eedf60e01b815260040160405180910390fd5b6002826003811115610ccf57610ccf6110d5565b03610cf05760405163fce698f760e01b81526004810182905260240161040a565b6003826003811115610d0457610d046110d5565b03610d25576040516335e2f38360e21b81526004810182905260240161040a565b5050565b5f60ff8216601f81111561038157604051632cd44ac360e21b815260040160405180910390fd5b5f81518084528060208401602086015e5f602082860101526020601f19601f83011685010191505092915050565b602081525f610d906020830184610d50565b9392505050565b80356001600160a01b0381168114610dad575f5ffd5b919050565b5f5f60408385031215610dc3575f5ffd5b610dcc83610d97565b946020939093013593505050565b5f5f5f60608486031215610dec575f5ffd5b610df584610d97565b9250610e0360208501610d97565b929592945050506040919091013590565b5f5f5f5f5f5f5f60c0888a031215610e2a575f5ffd5b610e3388610d97565b965060208801359550604088013563ffffffff81168114610e52575f5ffd5b945060608801359350608088013567ffffffffffffffff81168114610e75575f5ffd5b925060a088013567ffffffffffffffff811115610e90575f5ffd5b8801601f81018a13610ea0575f5ffd5b803567ffffffffffffffff811115610eb6575f5ffd5b8a6020828401011115610ec7575f5ffd5b602082019350809250505092959891949750929550565b5f60208284031215610eee575f5ffd5b610d9082610d97565b60ff60f81b8816815260e060208201525f610f1560e0830189610d50565b8281036040840152610f278189610d50565b606084018890526001600160a01b038716608085015260a0840186905283810360c0850152845180825260208087019350909101905f5b81811015610f7c578351835260209384019390920191600101610f5e565b50909b9a5050505050505050505050565b5f5f5f5f5f5f5f60e0888a031215610fa3575f5ffd5b610fac88610d97565b9650610fba60208901610d97565b95506040880135945060608801359350608088013560ff81168114610fdd575f5ffd5b9699959850939692959460a0840135945060c09093013592915050565b5f5f6040838503121561100b575f5ffd5b61101483610d97565b915061102260208401610d97565b90509250929050565b600181811c9082168061103f57607f821691505b60208210810361105d57634e487b7160e01b5f52602260045260245ffd5b50919050565b63ffffffff8616815284602082015267ffffffffffffffff8416604082015260806060820152816080820152818360a08301375f81830160a090810191909152601f909201601f19160101949350505050565b8082018082111561038157634e487b7160e01b5f52601160045260245ffd5b634e487b7160e01b5f52602160045260245ffd",
}

// ReceiverToken is an auto generated Go binding around an Ethereum contract.
type ReceiverToken struct {
	abi abi.ABI
}

// GetABI returns the ABI associated with this contract binding.
func (c *ReceiverToken) GetABI() abi.ABI {
	return c.abi
}

// NewReceiverToken creates a new instance of ReceiverToken.
func NewReceiverToken() *ReceiverToken {
	parsed, err := ReceiverTokenMetaData.ParseABI()
	if err != nil {
		panic(errors.New("invalid ABI: " + err.Error()))
	}
	return &ReceiverToken{abi: *parsed}
}

// Instance creates a wrapper for a deployed contract instance at the given address.
// Use this to create the instance object passed to abigen v2 library functions Call, Transact, etc.
func (c *ReceiverToken) Instance(backend bind.ContractBackend, addr common.Address) *bind.BoundContract {
	return bind.NewBoundContract(addr, c.abi, backend, backend, backend)
}

// PackConstructor is the Go binding used to pack the parameters required for
// contract deployment.
//
// Solidity: constructor(string tokenName, string tokenSymbol, uint8 tokenDecimals, address system, uint256 supply, address linkFinalizer) returns()
func (receiverToken *ReceiverToken) PackConstructor(tokenName string, tokenSymbol string, tokenDecimals uint8, system common.Address, supply *big.Int, linkFinalizer common.Address) []byte {
	enc, err := receiverToken.abi.Pack("", tokenName, tokenSymbol, tokenDecimals, system, supply, linkFinalizer)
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
func (receiverToken *ReceiverToken) PackDOMAINSEPARATOR() []byte {
	enc, err := receiverToken.abi.Pack("DOMAIN_SEPARATOR")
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
func (receiverToken *ReceiverToken) TryPackDOMAINSEPARATOR() ([]byte, error) {
	return receiverToken.abi.Pack("DOMAIN_SEPARATOR")
}

// UnpackDOMAINSEPARATOR is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x3644e515.
//
// Solidity: function DOMAIN_SEPARATOR() view returns(bytes32)
func (receiverToken *ReceiverToken) UnpackDOMAINSEPARATOR(data []byte) ([32]byte, error) {
	out, err := receiverToken.abi.Unpack("DOMAIN_SEPARATOR", data)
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
func (receiverToken *ReceiverToken) PackAllowance(owner common.Address, spender common.Address) []byte {
	enc, err := receiverToken.abi.Pack("allowance", owner, spender)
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
func (receiverToken *ReceiverToken) TryPackAllowance(owner common.Address, spender common.Address) ([]byte, error) {
	return receiverToken.abi.Pack("allowance", owner, spender)
}

// UnpackAllowance is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xdd62ed3e.
//
// Solidity: function allowance(address owner, address spender) view returns(uint256)
func (receiverToken *ReceiverToken) UnpackAllowance(data []byte) (*big.Int, error) {
	out, err := receiverToken.abi.Unpack("allowance", data)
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
func (receiverToken *ReceiverToken) PackApprove(spender common.Address, value *big.Int) []byte {
	enc, err := receiverToken.abi.Pack("approve", spender, value)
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
func (receiverToken *ReceiverToken) TryPackApprove(spender common.Address, value *big.Int) ([]byte, error) {
	return receiverToken.abi.Pack("approve", spender, value)
}

// UnpackApprove is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x095ea7b3.
//
// Solidity: function approve(address spender, uint256 value) returns(bool)
func (receiverToken *ReceiverToken) UnpackApprove(data []byte) (bool, error) {
	out, err := receiverToken.abi.Unpack("approve", data)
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
func (receiverToken *ReceiverToken) PackBalanceOf(account common.Address) []byte {
	enc, err := receiverToken.abi.Pack("balanceOf", account)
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
func (receiverToken *ReceiverToken) TryPackBalanceOf(account common.Address) ([]byte, error) {
	return receiverToken.abi.Pack("balanceOf", account)
}

// UnpackBalanceOf is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x70a08231.
//
// Solidity: function balanceOf(address account) view returns(uint256)
func (receiverToken *ReceiverToken) UnpackBalanceOf(data []byte) (*big.Int, error) {
	out, err := receiverToken.abi.Unpack("balanceOf", data)
	if err != nil {
		return new(big.Int), err
	}
	out0 := abi.ConvertType(out[0], new(big.Int)).(*big.Int)
	return out0, nil
}

// PackCoreReceiveWithData is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x6ddde35e.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function coreReceiveWithData(address from, bytes32 destinationRecipient, uint32 destinationChainId, uint256 amount, uint64 nonce, bytes data) returns()
func (receiverToken *ReceiverToken) PackCoreReceiveWithData(from common.Address, destinationRecipient [32]byte, destinationChainId uint32, amount *big.Int, nonce uint64, data []byte) []byte {
	enc, err := receiverToken.abi.Pack("coreReceiveWithData", from, destinationRecipient, destinationChainId, amount, nonce, data)
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackCoreReceiveWithData is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x6ddde35e.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function coreReceiveWithData(address from, bytes32 destinationRecipient, uint32 destinationChainId, uint256 amount, uint64 nonce, bytes data) returns()
func (receiverToken *ReceiverToken) TryPackCoreReceiveWithData(from common.Address, destinationRecipient [32]byte, destinationChainId uint32, amount *big.Int, nonce uint64, data []byte) ([]byte, error) {
	return receiverToken.abi.Pack("coreReceiveWithData", from, destinationRecipient, destinationChainId, amount, nonce, data)
}

// PackDecimals is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x313ce567.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function decimals() view returns(uint8)
func (receiverToken *ReceiverToken) PackDecimals() []byte {
	enc, err := receiverToken.abi.Pack("decimals")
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
func (receiverToken *ReceiverToken) TryPackDecimals() ([]byte, error) {
	return receiverToken.abi.Pack("decimals")
}

// UnpackDecimals is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x313ce567.
//
// Solidity: function decimals() view returns(uint8)
func (receiverToken *ReceiverToken) UnpackDecimals(data []byte) (uint8, error) {
	out, err := receiverToken.abi.Unpack("decimals", data)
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
func (receiverToken *ReceiverToken) PackEip712Domain() []byte {
	enc, err := receiverToken.abi.Pack("eip712Domain")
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
func (receiverToken *ReceiverToken) TryPackEip712Domain() ([]byte, error) {
	return receiverToken.abi.Pack("eip712Domain")
}

// ReceiverTokenEip712DomainOutput serves as a container for the return parameters of contract
// method Eip712Domain.
type ReceiverTokenEip712DomainOutput struct {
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
func (receiverToken *ReceiverToken) UnpackEip712Domain(data []byte) (ReceiverTokenEip712DomainOutput, error) {
	out, err := receiverToken.abi.Unpack("eip712Domain", data)
	outstruct := new(ReceiverTokenEip712DomainOutput)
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
func (receiverToken *ReceiverToken) PackFinalizer() []byte {
	enc, err := receiverToken.abi.Pack("finalizer")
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
func (receiverToken *ReceiverToken) TryPackFinalizer() ([]byte, error) {
	return receiverToken.abi.Pack("finalizer")
}

// UnpackFinalizer is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xe9dd248b.
//
// Solidity: function finalizer() view returns(address)
func (receiverToken *ReceiverToken) UnpackFinalizer(data []byte) (common.Address, error) {
	out, err := receiverToken.abi.Unpack("finalizer", data)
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
func (receiverToken *ReceiverToken) PackName() []byte {
	enc, err := receiverToken.abi.Pack("name")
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
func (receiverToken *ReceiverToken) TryPackName() ([]byte, error) {
	return receiverToken.abi.Pack("name")
}

// UnpackName is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x06fdde03.
//
// Solidity: function name() view returns(string)
func (receiverToken *ReceiverToken) UnpackName(data []byte) (string, error) {
	out, err := receiverToken.abi.Unpack("name", data)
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
func (receiverToken *ReceiverToken) PackNonces(owner common.Address) []byte {
	enc, err := receiverToken.abi.Pack("nonces", owner)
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
func (receiverToken *ReceiverToken) TryPackNonces(owner common.Address) ([]byte, error) {
	return receiverToken.abi.Pack("nonces", owner)
}

// UnpackNonces is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x7ecebe00.
//
// Solidity: function nonces(address owner) view returns(uint256)
func (receiverToken *ReceiverToken) UnpackNonces(data []byte) (*big.Int, error) {
	out, err := receiverToken.abi.Unpack("nonces", data)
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
func (receiverToken *ReceiverToken) PackPermit(owner common.Address, spender common.Address, value *big.Int, deadline *big.Int, v uint8, r [32]byte, s [32]byte) []byte {
	enc, err := receiverToken.abi.Pack("permit", owner, spender, value, deadline, v, r, s)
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
func (receiverToken *ReceiverToken) TryPackPermit(owner common.Address, spender common.Address, value *big.Int, deadline *big.Int, v uint8, r [32]byte, s [32]byte) ([]byte, error) {
	return receiverToken.abi.Pack("permit", owner, spender, value, deadline, v, r, s)
}

// PackSymbol is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x95d89b41.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function symbol() view returns(string)
func (receiverToken *ReceiverToken) PackSymbol() []byte {
	enc, err := receiverToken.abi.Pack("symbol")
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
func (receiverToken *ReceiverToken) TryPackSymbol() ([]byte, error) {
	return receiverToken.abi.Pack("symbol")
}

// UnpackSymbol is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x95d89b41.
//
// Solidity: function symbol() view returns(string)
func (receiverToken *ReceiverToken) UnpackSymbol(data []byte) (string, error) {
	out, err := receiverToken.abi.Unpack("symbol", data)
	if err != nil {
		return *new(string), err
	}
	out0 := *abi.ConvertType(out[0], new(string)).(*string)
	return out0, nil
}

// PackSystemAddress is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xd3e848f1.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function systemAddress() view returns(address)
func (receiverToken *ReceiverToken) PackSystemAddress() []byte {
	enc, err := receiverToken.abi.Pack("systemAddress")
	if err != nil {
		panic(err)
	}
	return enc
}

// TryPackSystemAddress is the Go binding used to pack the parameters required for calling
// the contract method with ID 0xd3e848f1.  This method will return an error
// if any inputs are invalid/nil.
//
// Solidity: function systemAddress() view returns(address)
func (receiverToken *ReceiverToken) TryPackSystemAddress() ([]byte, error) {
	return receiverToken.abi.Pack("systemAddress")
}

// UnpackSystemAddress is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xd3e848f1.
//
// Solidity: function systemAddress() view returns(address)
func (receiverToken *ReceiverToken) UnpackSystemAddress(data []byte) (common.Address, error) {
	out, err := receiverToken.abi.Unpack("systemAddress", data)
	if err != nil {
		return *new(common.Address), err
	}
	out0 := *abi.ConvertType(out[0], new(common.Address)).(*common.Address)
	return out0, nil
}

// PackTotalSupply is the Go binding used to pack the parameters required for calling
// the contract method with ID 0x18160ddd.  This method will panic if any
// invalid/nil inputs are passed.
//
// Solidity: function totalSupply() view returns(uint256)
func (receiverToken *ReceiverToken) PackTotalSupply() []byte {
	enc, err := receiverToken.abi.Pack("totalSupply")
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
func (receiverToken *ReceiverToken) TryPackTotalSupply() ([]byte, error) {
	return receiverToken.abi.Pack("totalSupply")
}

// UnpackTotalSupply is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x18160ddd.
//
// Solidity: function totalSupply() view returns(uint256)
func (receiverToken *ReceiverToken) UnpackTotalSupply(data []byte) (*big.Int, error) {
	out, err := receiverToken.abi.Unpack("totalSupply", data)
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
func (receiverToken *ReceiverToken) PackTransfer(to common.Address, value *big.Int) []byte {
	enc, err := receiverToken.abi.Pack("transfer", to, value)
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
func (receiverToken *ReceiverToken) TryPackTransfer(to common.Address, value *big.Int) ([]byte, error) {
	return receiverToken.abi.Pack("transfer", to, value)
}

// UnpackTransfer is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0xa9059cbb.
//
// Solidity: function transfer(address to, uint256 value) returns(bool)
func (receiverToken *ReceiverToken) UnpackTransfer(data []byte) (bool, error) {
	out, err := receiverToken.abi.Unpack("transfer", data)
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
func (receiverToken *ReceiverToken) PackTransferFrom(from common.Address, to common.Address, value *big.Int) []byte {
	enc, err := receiverToken.abi.Pack("transferFrom", from, to, value)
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
func (receiverToken *ReceiverToken) TryPackTransferFrom(from common.Address, to common.Address, value *big.Int) ([]byte, error) {
	return receiverToken.abi.Pack("transferFrom", from, to, value)
}

// UnpackTransferFrom is the Go binding that unpacks the parameters returned
// from invoking the contract method with ID 0x23b872dd.
//
// Solidity: function transferFrom(address from, address to, uint256 value) returns(bool)
func (receiverToken *ReceiverToken) UnpackTransferFrom(data []byte) (bool, error) {
	out, err := receiverToken.abi.Unpack("transferFrom", data)
	if err != nil {
		return *new(bool), err
	}
	out0 := *abi.ConvertType(out[0], new(bool)).(*bool)
	return out0, nil
}

// ReceiverTokenApproval represents a Approval event raised by the ReceiverToken contract.
type ReceiverTokenApproval struct {
	Owner   common.Address
	Spender common.Address
	Value   *big.Int
	Raw     *types.Log // Blockchain specific contextual infos
}

const ReceiverTokenApprovalEventName = "Approval"

// ContractEventName returns the user-defined event name.
func (ReceiverTokenApproval) ContractEventName() string {
	return ReceiverTokenApprovalEventName
}

// UnpackApprovalEvent is the Go binding that unpacks the event data emitted
// by contract.
//
// Solidity: event Approval(address indexed owner, address indexed spender, uint256 value)
func (receiverToken *ReceiverToken) UnpackApprovalEvent(log *types.Log) (*ReceiverTokenApproval, error) {
	event := "Approval"
	if len(log.Topics) == 0 {
		return nil, bind.ErrNoEventSignature
	}
	if log.Topics[0] != receiverToken.abi.Events[event].ID {
		return nil, bind.ErrEventSignatureMismatch
	}
	out := new(ReceiverTokenApproval)
	if len(log.Data) > 0 {
		if err := receiverToken.abi.UnpackIntoInterface(out, event, log.Data); err != nil {
			return nil, err
		}
	}
	var indexed abi.Arguments
	for _, arg := range receiverToken.abi.Events[event].Inputs {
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

// ReceiverTokenCoreReceived represents a CoreReceived event raised by the ReceiverToken contract.
type ReceiverTokenCoreReceived struct {
	From               common.Address
	To                 common.Address
	DestinationChainId uint32
	Amount             *big.Int
	Nonce              uint64
	Data               []byte
	Raw                *types.Log // Blockchain specific contextual infos
}

const ReceiverTokenCoreReceivedEventName = "CoreReceived"

// ContractEventName returns the user-defined event name.
func (ReceiverTokenCoreReceived) ContractEventName() string {
	return ReceiverTokenCoreReceivedEventName
}

// UnpackCoreReceivedEvent is the Go binding that unpacks the event data emitted
// by contract.
//
// Solidity: event CoreReceived(address indexed from, address indexed to, uint32 destinationChainId, uint256 amount, uint64 nonce, bytes data)
func (receiverToken *ReceiverToken) UnpackCoreReceivedEvent(log *types.Log) (*ReceiverTokenCoreReceived, error) {
	event := "CoreReceived"
	if len(log.Topics) == 0 {
		return nil, bind.ErrNoEventSignature
	}
	if log.Topics[0] != receiverToken.abi.Events[event].ID {
		return nil, bind.ErrEventSignatureMismatch
	}
	out := new(ReceiverTokenCoreReceived)
	if len(log.Data) > 0 {
		if err := receiverToken.abi.UnpackIntoInterface(out, event, log.Data); err != nil {
			return nil, err
		}
	}
	var indexed abi.Arguments
	for _, arg := range receiverToken.abi.Events[event].Inputs {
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

// ReceiverTokenEIP712DomainChanged represents a EIP712DomainChanged event raised by the ReceiverToken contract.
type ReceiverTokenEIP712DomainChanged struct {
	Raw *types.Log // Blockchain specific contextual infos
}

const ReceiverTokenEIP712DomainChangedEventName = "EIP712DomainChanged"

// ContractEventName returns the user-defined event name.
func (ReceiverTokenEIP712DomainChanged) ContractEventName() string {
	return ReceiverTokenEIP712DomainChangedEventName
}

// UnpackEIP712DomainChangedEvent is the Go binding that unpacks the event data emitted
// by contract.
//
// Solidity: event EIP712DomainChanged()
func (receiverToken *ReceiverToken) UnpackEIP712DomainChangedEvent(log *types.Log) (*ReceiverTokenEIP712DomainChanged, error) {
	event := "EIP712DomainChanged"
	if len(log.Topics) == 0 {
		return nil, bind.ErrNoEventSignature
	}
	if log.Topics[0] != receiverToken.abi.Events[event].ID {
		return nil, bind.ErrEventSignatureMismatch
	}
	out := new(ReceiverTokenEIP712DomainChanged)
	if len(log.Data) > 0 {
		if err := receiverToken.abi.UnpackIntoInterface(out, event, log.Data); err != nil {
			return nil, err
		}
	}
	var indexed abi.Arguments
	for _, arg := range receiverToken.abi.Events[event].Inputs {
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

// ReceiverTokenTransfer represents a Transfer event raised by the ReceiverToken contract.
type ReceiverTokenTransfer struct {
	From  common.Address
	To    common.Address
	Value *big.Int
	Raw   *types.Log // Blockchain specific contextual infos
}

const ReceiverTokenTransferEventName = "Transfer"

// ContractEventName returns the user-defined event name.
func (ReceiverTokenTransfer) ContractEventName() string {
	return ReceiverTokenTransferEventName
}

// UnpackTransferEvent is the Go binding that unpacks the event data emitted
// by contract.
//
// Solidity: event Transfer(address indexed from, address indexed to, uint256 value)
func (receiverToken *ReceiverToken) UnpackTransferEvent(log *types.Log) (*ReceiverTokenTransfer, error) {
	event := "Transfer"
	if len(log.Topics) == 0 {
		return nil, bind.ErrNoEventSignature
	}
	if log.Topics[0] != receiverToken.abi.Events[event].ID {
		return nil, bind.ErrEventSignatureMismatch
	}
	out := new(ReceiverTokenTransfer)
	if len(log.Data) > 0 {
		if err := receiverToken.abi.UnpackIntoInterface(out, event, log.Data); err != nil {
			return nil, err
		}
	}
	var indexed abi.Arguments
	for _, arg := range receiverToken.abi.Events[event].Inputs {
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
func (receiverToken *ReceiverToken) UnpackError(raw []byte) (any, error) {
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["ECDSAInvalidSignature"].ID.Bytes()[:4]) {
		return receiverToken.UnpackECDSAInvalidSignatureError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["ECDSAInvalidSignatureLength"].ID.Bytes()[:4]) {
		return receiverToken.UnpackECDSAInvalidSignatureLengthError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["ECDSAInvalidSignatureS"].ID.Bytes()[:4]) {
		return receiverToken.UnpackECDSAInvalidSignatureSError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["ERC20InsufficientAllowance"].ID.Bytes()[:4]) {
		return receiverToken.UnpackERC20InsufficientAllowanceError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["ERC20InsufficientBalance"].ID.Bytes()[:4]) {
		return receiverToken.UnpackERC20InsufficientBalanceError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["ERC20InvalidApprover"].ID.Bytes()[:4]) {
		return receiverToken.UnpackERC20InvalidApproverError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["ERC20InvalidReceiver"].ID.Bytes()[:4]) {
		return receiverToken.UnpackERC20InvalidReceiverError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["ERC20InvalidSender"].ID.Bytes()[:4]) {
		return receiverToken.UnpackERC20InvalidSenderError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["ERC20InvalidSpender"].ID.Bytes()[:4]) {
		return receiverToken.UnpackERC20InvalidSpenderError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["ERC2612ExpiredSignature"].ID.Bytes()[:4]) {
		return receiverToken.UnpackERC2612ExpiredSignatureError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["ERC2612InvalidSigner"].ID.Bytes()[:4]) {
		return receiverToken.UnpackERC2612InvalidSignerError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["InvalidAccountNonce"].ID.Bytes()[:4]) {
		return receiverToken.UnpackInvalidAccountNonceError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["InvalidShortString"].ID.Bytes()[:4]) {
		return receiverToken.UnpackInvalidShortStringError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["NotSystemAddress"].ID.Bytes()[:4]) {
		return receiverToken.UnpackNotSystemAddressError(raw[4:])
	}
	if bytes.Equal(raw[:4], receiverToken.abi.Errors["StringTooLong"].ID.Bytes()[:4]) {
		return receiverToken.UnpackStringTooLongError(raw[4:])
	}
	return nil, errors.New("Unknown error")
}

// ReceiverTokenECDSAInvalidSignature represents a ECDSAInvalidSignature error raised by the ReceiverToken contract.
type ReceiverTokenECDSAInvalidSignature struct {
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ECDSAInvalidSignature()
func ReceiverTokenECDSAInvalidSignatureErrorID() common.Hash {
	return common.HexToHash("0xf645eedf0193584640b6b90cb9477e4c95b98636c148a891d4c0a146dc46e75a")
}

// UnpackECDSAInvalidSignatureError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ECDSAInvalidSignature()
func (receiverToken *ReceiverToken) UnpackECDSAInvalidSignatureError(raw []byte) (*ReceiverTokenECDSAInvalidSignature, error) {
	out := new(ReceiverTokenECDSAInvalidSignature)
	if err := receiverToken.abi.UnpackIntoInterface(out, "ECDSAInvalidSignature", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenECDSAInvalidSignatureLength represents a ECDSAInvalidSignatureLength error raised by the ReceiverToken contract.
type ReceiverTokenECDSAInvalidSignatureLength struct {
	Length *big.Int
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ECDSAInvalidSignatureLength(uint256 length)
func ReceiverTokenECDSAInvalidSignatureLengthErrorID() common.Hash {
	return common.HexToHash("0xfce698f7e8e5342cd615f641317bc45fe7e1e4a8b0a14dd1383ff8dc9c41917f")
}

// UnpackECDSAInvalidSignatureLengthError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ECDSAInvalidSignatureLength(uint256 length)
func (receiverToken *ReceiverToken) UnpackECDSAInvalidSignatureLengthError(raw []byte) (*ReceiverTokenECDSAInvalidSignatureLength, error) {
	out := new(ReceiverTokenECDSAInvalidSignatureLength)
	if err := receiverToken.abi.UnpackIntoInterface(out, "ECDSAInvalidSignatureLength", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenECDSAInvalidSignatureS represents a ECDSAInvalidSignatureS error raised by the ReceiverToken contract.
type ReceiverTokenECDSAInvalidSignatureS struct {
	S [32]byte
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ECDSAInvalidSignatureS(bytes32 s)
func ReceiverTokenECDSAInvalidSignatureSErrorID() common.Hash {
	return common.HexToHash("0xd78bce0cccb935155ed6428d1c13e50b7f3550fd2b66b9fe266006fea4a5e1eb")
}

// UnpackECDSAInvalidSignatureSError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ECDSAInvalidSignatureS(bytes32 s)
func (receiverToken *ReceiverToken) UnpackECDSAInvalidSignatureSError(raw []byte) (*ReceiverTokenECDSAInvalidSignatureS, error) {
	out := new(ReceiverTokenECDSAInvalidSignatureS)
	if err := receiverToken.abi.UnpackIntoInterface(out, "ECDSAInvalidSignatureS", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenERC20InsufficientAllowance represents a ERC20InsufficientAllowance error raised by the ReceiverToken contract.
type ReceiverTokenERC20InsufficientAllowance struct {
	Spender   common.Address
	Allowance *big.Int
	Needed    *big.Int
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC20InsufficientAllowance(address spender, uint256 allowance, uint256 needed)
func ReceiverTokenERC20InsufficientAllowanceErrorID() common.Hash {
	return common.HexToHash("0xfb8f41b23e99d2101d86da76cdfa87dd51c82ed07d3cb62cbc473e469dbc75c3")
}

// UnpackERC20InsufficientAllowanceError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC20InsufficientAllowance(address spender, uint256 allowance, uint256 needed)
func (receiverToken *ReceiverToken) UnpackERC20InsufficientAllowanceError(raw []byte) (*ReceiverTokenERC20InsufficientAllowance, error) {
	out := new(ReceiverTokenERC20InsufficientAllowance)
	if err := receiverToken.abi.UnpackIntoInterface(out, "ERC20InsufficientAllowance", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenERC20InsufficientBalance represents a ERC20InsufficientBalance error raised by the ReceiverToken contract.
type ReceiverTokenERC20InsufficientBalance struct {
	Sender  common.Address
	Balance *big.Int
	Needed  *big.Int
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC20InsufficientBalance(address sender, uint256 balance, uint256 needed)
func ReceiverTokenERC20InsufficientBalanceErrorID() common.Hash {
	return common.HexToHash("0xe450d38cd8d9f7d95077d567d60ed49c7254716e6ad08fc9872816c97e0ffec6")
}

// UnpackERC20InsufficientBalanceError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC20InsufficientBalance(address sender, uint256 balance, uint256 needed)
func (receiverToken *ReceiverToken) UnpackERC20InsufficientBalanceError(raw []byte) (*ReceiverTokenERC20InsufficientBalance, error) {
	out := new(ReceiverTokenERC20InsufficientBalance)
	if err := receiverToken.abi.UnpackIntoInterface(out, "ERC20InsufficientBalance", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenERC20InvalidApprover represents a ERC20InvalidApprover error raised by the ReceiverToken contract.
type ReceiverTokenERC20InvalidApprover struct {
	Approver common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC20InvalidApprover(address approver)
func ReceiverTokenERC20InvalidApproverErrorID() common.Hash {
	return common.HexToHash("0xe602df05cc75712490294c6c104ab7c17f4030363910a7a2626411c6d3118847")
}

// UnpackERC20InvalidApproverError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC20InvalidApprover(address approver)
func (receiverToken *ReceiverToken) UnpackERC20InvalidApproverError(raw []byte) (*ReceiverTokenERC20InvalidApprover, error) {
	out := new(ReceiverTokenERC20InvalidApprover)
	if err := receiverToken.abi.UnpackIntoInterface(out, "ERC20InvalidApprover", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenERC20InvalidReceiver represents a ERC20InvalidReceiver error raised by the ReceiverToken contract.
type ReceiverTokenERC20InvalidReceiver struct {
	Receiver common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC20InvalidReceiver(address receiver)
func ReceiverTokenERC20InvalidReceiverErrorID() common.Hash {
	return common.HexToHash("0xec442f055133b72f3b2f9f0bb351c406b178527de2040a7d1feb4e058771f613")
}

// UnpackERC20InvalidReceiverError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC20InvalidReceiver(address receiver)
func (receiverToken *ReceiverToken) UnpackERC20InvalidReceiverError(raw []byte) (*ReceiverTokenERC20InvalidReceiver, error) {
	out := new(ReceiverTokenERC20InvalidReceiver)
	if err := receiverToken.abi.UnpackIntoInterface(out, "ERC20InvalidReceiver", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenERC20InvalidSender represents a ERC20InvalidSender error raised by the ReceiverToken contract.
type ReceiverTokenERC20InvalidSender struct {
	Sender common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC20InvalidSender(address sender)
func ReceiverTokenERC20InvalidSenderErrorID() common.Hash {
	return common.HexToHash("0x96c6fd1edd0cd6ef7ff0ecc0facdf53148dc0048b57fe58af65755250a7a96bd")
}

// UnpackERC20InvalidSenderError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC20InvalidSender(address sender)
func (receiverToken *ReceiverToken) UnpackERC20InvalidSenderError(raw []byte) (*ReceiverTokenERC20InvalidSender, error) {
	out := new(ReceiverTokenERC20InvalidSender)
	if err := receiverToken.abi.UnpackIntoInterface(out, "ERC20InvalidSender", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenERC20InvalidSpender represents a ERC20InvalidSpender error raised by the ReceiverToken contract.
type ReceiverTokenERC20InvalidSpender struct {
	Spender common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC20InvalidSpender(address spender)
func ReceiverTokenERC20InvalidSpenderErrorID() common.Hash {
	return common.HexToHash("0x94280d62c347d8d9f4d59a76ea321452406db88df38e0c9da304f58b57b373a2")
}

// UnpackERC20InvalidSpenderError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC20InvalidSpender(address spender)
func (receiverToken *ReceiverToken) UnpackERC20InvalidSpenderError(raw []byte) (*ReceiverTokenERC20InvalidSpender, error) {
	out := new(ReceiverTokenERC20InvalidSpender)
	if err := receiverToken.abi.UnpackIntoInterface(out, "ERC20InvalidSpender", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenERC2612ExpiredSignature represents a ERC2612ExpiredSignature error raised by the ReceiverToken contract.
type ReceiverTokenERC2612ExpiredSignature struct {
	Deadline *big.Int
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC2612ExpiredSignature(uint256 deadline)
func ReceiverTokenERC2612ExpiredSignatureErrorID() common.Hash {
	return common.HexToHash("0x627913023c184eaad13735d5a3d2657ae76ec9a872a70e0fc57522ef1a114d58")
}

// UnpackERC2612ExpiredSignatureError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC2612ExpiredSignature(uint256 deadline)
func (receiverToken *ReceiverToken) UnpackERC2612ExpiredSignatureError(raw []byte) (*ReceiverTokenERC2612ExpiredSignature, error) {
	out := new(ReceiverTokenERC2612ExpiredSignature)
	if err := receiverToken.abi.UnpackIntoInterface(out, "ERC2612ExpiredSignature", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenERC2612InvalidSigner represents a ERC2612InvalidSigner error raised by the ReceiverToken contract.
type ReceiverTokenERC2612InvalidSigner struct {
	Signer common.Address
	Owner  common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error ERC2612InvalidSigner(address signer, address owner)
func ReceiverTokenERC2612InvalidSignerErrorID() common.Hash {
	return common.HexToHash("0x4b800e463b323b1d856edf9dec70329a639d13874a57f5c28219ff57128756db")
}

// UnpackERC2612InvalidSignerError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error ERC2612InvalidSigner(address signer, address owner)
func (receiverToken *ReceiverToken) UnpackERC2612InvalidSignerError(raw []byte) (*ReceiverTokenERC2612InvalidSigner, error) {
	out := new(ReceiverTokenERC2612InvalidSigner)
	if err := receiverToken.abi.UnpackIntoInterface(out, "ERC2612InvalidSigner", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenInvalidAccountNonce represents a InvalidAccountNonce error raised by the ReceiverToken contract.
type ReceiverTokenInvalidAccountNonce struct {
	Account      common.Address
	CurrentNonce *big.Int
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error InvalidAccountNonce(address account, uint256 currentNonce)
func ReceiverTokenInvalidAccountNonceErrorID() common.Hash {
	return common.HexToHash("0x752d88c0de02638abf10e8e31861e4c68dc1f3a1e7d840e580683f2c282bfc7a")
}

// UnpackInvalidAccountNonceError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error InvalidAccountNonce(address account, uint256 currentNonce)
func (receiverToken *ReceiverToken) UnpackInvalidAccountNonceError(raw []byte) (*ReceiverTokenInvalidAccountNonce, error) {
	out := new(ReceiverTokenInvalidAccountNonce)
	if err := receiverToken.abi.UnpackIntoInterface(out, "InvalidAccountNonce", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenInvalidShortString represents a InvalidShortString error raised by the ReceiverToken contract.
type ReceiverTokenInvalidShortString struct {
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error InvalidShortString()
func ReceiverTokenInvalidShortStringErrorID() common.Hash {
	return common.HexToHash("0xb3512b0c6163e5f0bafab72bb631b9d58cd7a731b082f910338aa21c83d5c274")
}

// UnpackInvalidShortStringError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error InvalidShortString()
func (receiverToken *ReceiverToken) UnpackInvalidShortStringError(raw []byte) (*ReceiverTokenInvalidShortString, error) {
	out := new(ReceiverTokenInvalidShortString)
	if err := receiverToken.abi.UnpackIntoInterface(out, "InvalidShortString", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenNotSystemAddress represents a NotSystemAddress error raised by the ReceiverToken contract.
type ReceiverTokenNotSystemAddress struct {
	Caller common.Address
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error NotSystemAddress(address caller)
func ReceiverTokenNotSystemAddressErrorID() common.Hash {
	return common.HexToHash("0xf39085d81ff1402d4934fb2826e85c24bfe07d848ab7d07db22ed63d4bae8004")
}

// UnpackNotSystemAddressError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error NotSystemAddress(address caller)
func (receiverToken *ReceiverToken) UnpackNotSystemAddressError(raw []byte) (*ReceiverTokenNotSystemAddress, error) {
	out := new(ReceiverTokenNotSystemAddress)
	if err := receiverToken.abi.UnpackIntoInterface(out, "NotSystemAddress", raw); err != nil {
		return nil, err
	}
	return out, nil
}

// ReceiverTokenStringTooLong represents a StringTooLong error raised by the ReceiverToken contract.
type ReceiverTokenStringTooLong struct {
	Str string
}

// ErrorID returns the hash of canonical representation of the error's signature.
//
// Solidity: error StringTooLong(string str)
func ReceiverTokenStringTooLongErrorID() common.Hash {
	return common.HexToHash("0x305a27a93f8e33b7392df0a0f91d6fc63847395853c45991eec52dbf24d72381")
}

// UnpackStringTooLongError is the Go binding used to decode the provided
// error data into the corresponding Go error struct.
//
// Solidity: error StringTooLong(string str)
func (receiverToken *ReceiverToken) UnpackStringTooLongError(raw []byte) (*ReceiverTokenStringTooLong, error) {
	out := new(ReceiverTokenStringTooLong)
	if err := receiverToken.abi.UnpackIntoInterface(out, "StringTooLong", raw); err != nil {
		return nil, err
	}
	return out, nil
}
