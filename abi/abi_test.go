package abi_test

import (
	"testing"

	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/contracts"
)

func TestWellKnownIdentifiers(t *testing.T) {
	for want, got := range map[string][]byte{
		"0xa9059cbb": abi.ERC20().Methods["transfer"].ID,
		"0x6352211e": abi.ERC721().Methods["ownerOf"].ID,
		"0x17938e13": abi.CoreWriter().Methods["sendRawAction"].ID,
		"0xddf252ad": abi.ERC20().Events["Transfer"].ID.Bytes(),
		"0xc3d58168": abi.ERC1155().Events["TransferSingle"].ID.Bytes(),
		"0x4a39dc06": abi.ERC1155().Events["TransferBatch"].ID.Bytes(),
		"0x88a5966d": abi.HYPESystem().Events["Received"].ID.Bytes(),
		"0x8c7f585f": abi.CoreWriter().Events["RawAction"].ID.Bytes(),
		"0x76191830": abi.DepositWallet().Events["CrossChainWithdraw"].ID.Bytes(),
	} {
		require.Equal(t, want, hexutil.Encode(got[:4]))
	}
}

func TestOurTokensImplementTheABIs(t *testing.T) {
	receiver := contracts.NewReceiverToken().GetABI()
	for name, method := range abi.ERC20().Methods {
		require.Equal(t, method.ID, receiver.Methods[name].ID, name)
	}
	require.Equal(t, "coreReceiveWithData(address,bytes32,uint32,uint256,uint64,bytes)", abi.CoreReceiver().Methods["coreReceiveWithData"].Sig)
}
