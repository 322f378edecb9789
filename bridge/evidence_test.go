package bridge_test

import (
	"bytes"
	"crypto/ed25519"
	"net/http"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/journal"
)

// A Solana wallet, and its associated token account for USDC.
const (
	solanaWallet       = "9WzDXwBbmkg8ZTbNMqUxvQRAyrZzDsGYdLVL9zYtAWWM"
	solanaTokenAccount = "FGETo8T8wMcN2wCjav8VK6eh3dLk63evNDPxzLSJra8B"
)

func TestARecipientWhoCouldNotBePaidIsRefused(t *testing.T) {
	w := newWorld(t)
	refused := func(domain uint32, recipient, why string) {
		t.Helper()
		r := w.request(bridge.ToEVM, "5", "USDC")
		r.Data = &bridge.Data{Recipient: recipient, Chain: &domain}
		require.ErrorContains(t, must(w.Plan(t.Context(), r)).Err(), why)
	}
	refused(5, solanaWallet, "looks like a Solana wallet")
	for seed := range byte(12) {
		key := ed25519.NewKeyFromSeed(bytes.Repeat([]byte{seed}, ed25519.SeedSize))
		refused(5, hexutil.Encode(key[ed25519.SeedSize:]), "looks like a Solana wallet")
	}
	refused(25, "", "on Starknet (CCTP domain 25), nobody has a key")
	refused(42161, "", "looks like a chain id")
	refused(3, hexutil.Encode(common.RightPadBytes(w.bob.Address().Bytes(), 32)), "no EVM address")
	refused(3, w.token("USDC").SystemAddress.Hex(), "nobody has a key")

	r := w.request(bridge.ToEVM, "5", "USDC")
	r.Data = &bridge.Data{Chain: new(uint32(1))}
	require.Equal(t, "Send 5 USDC from Core to Avalanche (CCTP domain 1)", r.Intent().Summary)

	r = w.request(bridge.OnCore, "5", "PURR")
	r.To = new(common.HexToAddress("0xfefefefefefefefefefefefefefefefefefefefe"))
	w.Activate(*r.To)
	require.ErrorContains(t, must(w.Plan(t.Context(), r)).Err(), "nobody has a key")
}

func TestAPaidDepositIsNotCalledLostForWantOfALedgerEntry(t *testing.T) {
	w := newWorld(t).behind(func(rw http.ResponseWriter, body []byte) bool {
		hidden := bytes.Contains(body, []byte("LedgerUpdates"))
		if hidden {
			_, _ = rw.Write([]byte("[]"))
		}
		return hidden
	})
	w.sender.Settle, w.sender.Timeout = time.Nanosecond, time.Second
	_, err := w.send(w.request(bridge.ToCore, "8", "THIN")) // of a reserve of 10
	require.ErrorAs(t, err, new(*journal.PendingError))
}

func TestOtherIncomeDoesNotPassForALostPayout(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	r := w.request(bridge.ToEVM, "25", "THIN")
	r.Allow = []journal.Code{bridge.CodeReserveShort}
	id := w.leave(r)
	must(w.Mine())
	must(w.Exec(w.bob.Address(), r.Token.Link.ERC20, must(abi.ERC20().Pack("transfer", w.alice.Address(), must(r.Token.EVMWei(r.Amount.Value.Add(r.Amount.Value))).Big()))))
	lost, _ := w.resume(id)
	require.True(t, lost.InDoubt(), lost.Status)
}

func TestOthersMovingTheReserveSayNothingOfAPayoutWithData(t *testing.T) {
	t.Parallel()
	for name, bobs := range map[string]string{"a withdrawal": "20000", "a deposit": "0"} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
			r := w.request(bridge.ToEVM, "5", "USDC")
			r.Data = &bridge.Data{Chain: new(uint32(3))}
			id := w.leave(r)
			must(w.Mine())
			require.NoError(t, w.SetEVMBalance(w.bob.Address(), "USDC", bobs))
			require.NoError(t, w.PauseUSDCWallet(true))
			sent, _ := w.resume(id)
			require.True(t, sent.InDoubt(), sent.Status)
		})
	}
}

func TestATokenBehindAProxyKeepsToTheBudget(t *testing.T) {
	w := newWorld(t)
	token := w.link(&testcontracts.PlainTokenMetaData, func(common.Address) []byte { return testToken(w.alice.Address()) })
	logic := must(w.Deploy(devnet.Admin, append(common.FromHex(testcontracts.PlainTokenMetaData.Bin), testToken(w.bob.Address())...)))
	// Reads a slot, and delegates the call to logic.
	w.SetCode(token, common.FromHex("365f5f375f5f365f60ff5473"+logic.Hex()[2:]+"185af43d5f5f3e602d573d5ffd5b3d5ff3"))
	w.ResetUsage()
	w.arrives(w.request(bridge.ToCore, "5", "NEW"), "5")
	t.Logf("%d RPC requests", w.Usage().RPCRequests)
	require.LessOrEqual(t, w.Usage().RPCRequests, 15)
}

func TestUSDCMayFallShortOfItsSupply(t *testing.T) {
	w := newWorld(t)
	require.NoError(t, w.SetEVMBalance(w.Network.USDCWallet, "USDC", "100"))
	audit := must(w.Audit(t.Context(), w.token("USDC")))[0]
	require.Positive(t, audit.ToEVM.Shortfall.Sign())
	require.Contains(t, audit.Notes[0], "the reserve on the EVM is 1000,", "the treasury holds nine times as much")
	require.True(t, audit.OK(), audit.Problems)
}
