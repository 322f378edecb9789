package link

import (
	"math/big"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/machine/fork"
	"github.com/hlevm/hlevm/journal"
)

// ours packs calls of LinkableToken. Its ERC-20 calls serve for any token.
var ours = contracts.NewLinkableToken()

// erc20 adds a link's own checks to a contract in a copy of the chain. The zero value is none.
type erc20 struct{ check.ERC20 }

func newERC20(vm *fork.EVM, address common.Address, decimals int) erc20 {
	return erc20{check.ERC20{VM: vm, Address: address, Decimals: decimals}}
}

func (c erc20) err() error {
	if c.VM == nil {
		return nil
	}
	return c.VM.Err()
}

// checkShape reports whether the contract answers like an ERC-20 and has the right decimals.
func (c erc20) checkShape(f *journal.Findings, name, expected string) bool {
	if len(c.VM.Code(c.Address)) == 0 {
		f.Add(journal.Fatal, CodeNoCode, "%s has no code, so whatever left Core would be lost: check the address and --network", name)
		return false
	}
	if c.Number(ours.PackTotalSupply()) == nil || c.Number(ours.PackBalanceOf(check.Stranger)) == nil {
		f.Add(journal.Fatal, CodeNoCode, "%s is no ERC-20: it does not answer totalSupply() and balanceOf()", name)
		return false
	}
	switch has := c.Number(ours.PackDecimals()); {
	case has == nil:
		f.Add(journal.Warning, CodeDecimals, "%s has no decimals(), so nothing confirms that %s", name, expected)
	case has.Cmp(big.NewInt(int64(c.Decimals))) != 0:
		f.Add(journal.Fatal, CodeDecimals, "%s has %s decimals, but %s: every amount that crossed would be wrong by a power of ten", name, has, expected)
		return false
	}
	return true
}

// side reads the token's reserve and circulating supply on the EVM.
func (c erc20) side(system common.Address) Side {
	reserve := c.Tokens(c.Balance(system))
	return Side{Reserve: reserve, Circulating: c.Tokens(c.Number(ours.PackTotalSupply())).Sub(reserve)}
}
