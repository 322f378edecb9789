// Package syscontracts holds the contracts that the devnet starts with: our own
// stand-ins for the HYPE system contract, CoreWriter, USDC and its deposit wallet,
// WHYPE, Multicall3, the CREATE2 deployer and hyper-evm-lib's token registry.
package syscontracts

import (
	"fmt"

	"github.com/ethereum/go-ethereum/accounts/abi/bind/v2"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/network"
)

// Install puts the contracts at n's addresses in m's state. The admin can
// mint and pause USDC, block its holders, and pause the wallet.
func Install(m *machine.Machine, n network.Network, admin common.Address) error {
	for _, c := range []struct {
		at   common.Address
		meta *bind.MetaData
		args []byte
	}{
		{network.HYPESystemAddress, &HYPESystemMetaData, nil},
		{network.CoreWriterAddress, &CoreWriterMetaData, nil},
		{n.USDCToken, &USDCMetaData, NewUSDC().PackConstructor(admin)},
		{n.USDCWallet, &DepositWalletMetaData, NewDepositWallet().PackConstructor(n.USDCToken, admin)},
		{network.WHYPEAddress, &WHYPEMetaData, nil},
		{MulticallAddress, &MulticallMetaData, nil},
		{Create2DeployerAddress, &Create2DeployerMetaData, nil},
		{TokenRegistryAddress, &TokenRegistryMetaData, NewTokenRegistry().PackConstructor(n.USDCToken)},
	} {
		if err := ConstructAt(m, c.at, c.meta, c.args); err != nil {
			return err
		}
	}
	return nil
}

// ConstructAt runs a contract's constructor at a chosen address in m's state,
// and leaves the contract there.
func ConstructAt(m *machine.Machine, at common.Address, meta *bind.MetaData, args []byte) error {
	if err := m.Construct(at, append(common.FromHex(meta.Bin), args...)); err != nil {
		return fmt.Errorf("constructing %s at %s: %w", meta.ID, at, err)
	}
	return nil
}
