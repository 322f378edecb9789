package check

import (
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
)

// This file adds reads of contracts to a batch.

// Balance reads what an account holds of a linked token on the EVM.
func Balance(b *evm.Batch, token hypercore.Token, holder common.Address) evm.Result[*big.Int] {
	if token.Link.Kind == hypercore.LinkNative {
		return b.Balance(holder)
	}
	return Number(b, token.Link.ERC20, Pack(abi.ERC20().Pack("balanceOf", holder)))
}

// Allowance reads how much of an owner's tokens the linked contract may take. For USDC,
// that contract is the deposit wallet.
func Allowance(b *evm.Batch, token hypercore.Token, owner common.Address) evm.Result[*big.Int] {
	return Number(b, token.Link.ERC20, Pack(abi.ERC20().Pack("allowance", owner, token.Link.Contract)))
}

// Number reads a view function that returns one word.
func Number(b *evm.Batch, contract common.Address, data []byte) evm.Result[*big.Int] {
	return evm.View(b, contract, data, func(output []byte) (*big.Int, error) {
		if len(output) < common.HashLength {
			return nil, fmt.Errorf("%s answered with %d bytes, which is no number", contract, len(output))
		}
		return new(big.Int).SetBytes(output[:common.HashLength]), nil
	})
}

// Pack returns packed arguments, and panics on an error. Use it only where their
// types are fixed in the code, so that packing cannot fail.
func Pack(data []byte, err error) []byte {
	if err != nil {
		panic(err)
	}
	return data
}

// Wallet reads one of the numbers or flags of USDC's deposit wallet.
func Wallet(reads *evm.Batch, usdc hypercore.Token, method string, args ...any) evm.Result[*big.Int] {
	return Number(reads, usdc.Link.Contract, Pack(abi.DepositWallet().Pack(method, args...)))
}
