package network_test

import (
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/network"
)

func TestSystemAddress(t *testing.T) {
	main, test := network.Mainnet(), network.Testnet()
	require.Equal(t, common.HexToAddress("0x20000000000000000000000000000000000000c8"), main.SystemAddress(200))
	require.Equal(t, network.HYPESystemAddress, main.SystemAddress(150))
	require.Equal(t, network.HYPESystemAddress, test.SystemAddress(1105))
	require.NotEqual(t, network.HYPESystemAddress, test.SystemAddress(150))

	for _, index := range []network.TokenIndex{0, 1, 150, 1105, 1 << 40} {
		got, ok := main.SystemToken(main.SystemAddress(index))
		require.True(t, ok)
		require.Equal(t, index, got)
	}
	_, ok := main.SystemToken(common.HexToAddress("0x2000000100000000000000000000000000000001"))
	require.False(t, ok)
}

func TestParseAddress(t *testing.T) {
	const purr = "0x9b498C3c8A0b8CD8BA1D9851d40D186F1872b44E"
	for _, s := range []string{purr, strings.ToLower(purr), strings.ToUpper(purr)} {
		a, err := network.ParseAddress(s)
		require.NoError(t, err)
		require.Equal(t, purr, a.Hex())
	}
	_, err := network.ParseAddress(strings.Replace(purr, "C", "c", 1))
	require.ErrorContains(t, err, "checksum")
	for _, s := range []string{"", "0x", purr[2:], purr[:41], purr[:41] + "g"} {
		_, err := network.ParseAddress(s)
		require.ErrorContains(t, err, "not an address")
	}
	key := "0x" + strings.Repeat("ab", 32)
	_, err = network.ParseAddress(key)
	require.ErrorContains(t, err, "not an address")
	require.NotContains(t, err.Error(), "abab")
}

func TestChainID(t *testing.T) {
	require.NoError(t, network.Devnet().CheckChainID(998))
	require.ErrorContains(t, network.Mainnet().CheckChainID(998), "--network testnet")
	require.ErrorContains(t, network.Mainnet().CheckChainID(1), "not a HyperEVM chain")
	_, err := network.ByName("main")
	require.ErrorContains(t, err, "unknown network")
}
