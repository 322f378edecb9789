package devnet_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math/big"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/rpc"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/internal/codec/coresign"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/vectors"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

const recordedHead = 52_086_976

// recordedEVM serves mainnet's real system contracts. Like the official RPC, it gives the same
// state for every block, unless it is an archive.
type recordedEVM struct {
	chainID uint64
	alloc   types.GenesisAlloc
	archive bool
}

func (e recordedEVM) ChainId() hexutil.Uint64 { return hexutil.Uint64(e.chainID) }
func (recordedEVM) GasPrice() hexutil.Uint64  { return 150_000_000 }

func (recordedEVM) GetBlockByNumber(rpc.BlockNumber, bool) map[string]any {
	return map[string]any{"number": hexutil.Uint64(recordedHead), "hash": common.Hash{1}, "timestamp": hexutil.Uint64(time.Now().Unix()), "gasLimit": "0x2dc6c0"}
}

func (e recordedEVM) GetBalance(a common.Address, _ rpc.BlockNumber) *hexutil.Big {
	if balance := e.alloc[a].Balance; balance != nil {
		return (*hexutil.Big)(balance)
	}
	return new(hexutil.Big)
}

func (e recordedEVM) GetTransactionCount(a common.Address, at rpc.BlockNumber) hexutil.Uint64 {
	if a != network.HYPESystemAddress || e.archive && at == 1 {
		return 0
	}
	return 700_000
}

func (e recordedEVM) GetCode(a common.Address, _ rpc.BlockNumber) hexutil.Bytes {
	return e.alloc[a].Code
}

func (e recordedEVM) GetStorageAt(a common.Address, slot common.Hash, _ rpc.BlockNumber) common.Hash {
	return e.alloc[a].Storage[slot]
}

var recordedTrader = common.Address{0x77}

// recordedNetwork answers with real replies where there are any. Their prices are made up:
// each is its market's index plus 1.5.
func recordedNetwork(t *testing.T, n network.Network, archive bool) *tap {
	chain := recordedEVM{chainID: n.ChainID, alloc: types.GenesisAlloc{}, archive: archive}
	for _, name := range []string{"execution/genesis-alloc.json", "execution/corewriter-alloc.json"} {
		var alloc types.GenesisAlloc
		require.NoError(t, json.Unmarshal(testenv.ReadShared(t, name), &alloc))
		maps.Copy(chain.alloc, alloc)
	}
	withPrices := func(name string) string {
		data := testenv.ReadShared(t, "info/"+name+"."+n.Name+".json")
		var meta struct{ Universe []struct{ Name string } }
		require.NoError(t, json.Unmarshal(data, &meta))
		var prices []string
		for i, market := range meta.Universe {
			prices = append(prices, fmt.Sprintf(`{"coin":%q,"markPx":"%d.5","oraclePx":"%[2]d.5","midPx":null}`, market.Name, i+1))
		}
		return fmt.Sprintf("[%s,[%s]]", data, strings.Join(prices, ","))
	}
	spot := map[string]string{"mainnet": "portfolioMargin", "testnet": "testnet"}[n.Name]
	ofAnyone := map[string]string{
		"spotMetaAndAssetCtxs": withPrices("spotMeta"), "metaAndAssetCtxs": withPrices("meta"), "perpDexs": string(testenv.ReadShared(t, "info/perpDexs.mainnet.json")),
		"spotDeployState": `{"states":[],"gasAuction":{"startTimeSeconds":1,"durationSeconds":111600,"startGas":"900.0","currentGas":"712.5","endGas":null}}`,
		"userRole":        `{"role":"missing"}`, "spotClearinghouseState": `{"balances":[]}`,
	}
	ofTrader := map[string]string{
		"userRole": `{"role":"user"}`, "userAbstraction": `"portfolioMargin"`, "userToMultiSigSigners": `null`,
		"preTransferCheck":       `{"fee":"0.0","isSanctioned":false,"userExists":true,"userHasSentTx":true}`,
		"clearinghouseState":     `{"marginSummary":{"accountValue":"0.0"},"assetPositions":[]}`,
		"spotClearinghouseState": string(testenv.ReadShared(t, "info/spotClearinghouseState."+spot+".json")),
	}
	server, mux := rpc.NewServer(), http.NewServeMux()
	require.NoError(t, server.RegisterName("eth", chain))
	mux.Handle("/evm", server)
	mux.HandleFunc("/info", func(w http.ResponseWriter, r *http.Request) {
		var request struct {
			Type string
			User common.Address
		}
		_ = json.NewDecoder(r.Body).Decode(&request)
		reply, known := ofAnyone[request.Type]
		if request.User == recordedTrader {
			reply, known = ofTrader[request.Type]
		}
		if !known {
			w.WriteHeader(http.StatusUnprocessableEntity)
		}
		_, _ = io.WriteString(w, reply)
	})
	return newTap(t, mux)
}

func forkRecorded(t *testing.T, n network.Network, archive bool) *world {
	return newWorld(t, devnet.Options{Fork: devnet.Fork{RPC: recordedNetwork(t, n, archive).URL + "/evm"}})
}

func TestForkLoadsRealReplies(t *testing.T) {
	t.Parallel()
	for _, n := range []network.Network{network.Mainnet(), network.Testnet()} {
		archive := n.Name == "testnet"
		w := forkRecorded(t, n, archive)
		require.Equal(t, []any{n.Name, uint64(recordedHead), archive}, []any{w.Origin().Network, w.Origin().Block, w.Origin().Pinned})
		require.Equal(t, must(hypercore.ParseSpotMeta(n, testenv.ReadShared(t, "info/spotMeta."+n.Name+".json"))), must(w.core.SpotMeta(ctx)))

		var perps hypercore.PerpMeta
		w.ok(json.Unmarshal(testenv.ReadShared(t, "info/meta."+n.Name+".json"), &perps))
		for i, p := range must(w.core.PerpMeta(ctx, hypercore.PerpDex{})).Perps {
			require.Equal(t, []any{perps.Perps[i].Name, perps.Perps[i].SzDecimals, perps.Perps[i].MaxLeverage}, []any{p.Name, p.SzDecimals, p.MaxLeverage})
		}
		require.Equal(t, "712.5", must(w.core.DeployState(ctx, w.alice.Address())).Auction.CurrentGas.String())
		require.EqualValues(t, 150_000_000, must(w.reader.SpotPx(ctx, 0)), "PURR has no size decimals")
		w.holdsOnCore(recordedTrader, "HYPE", map[bool]string{false: "3.32730523", true: "0.24965"}[archive])

		// The real system contracts carry HYPE both ways, and an action.
		w.ok(w.toEVM(w.alice, "HYPE", "3"))
		w.toCore(w.alice, "HYPE", "1")
		w.write(w.alice, precompiles.SpotSend{Destination: w.bob.Address(), Token: n.HYPE, Amount: 5e8})
		w.holdsOnCore(w.alice.Address(), "HYPE", "9992.99997")
		w.holdsOnCore(w.bob.Address(), "HYPE", "10005")
		name := must(w.evm.CallContract(ctx, ethereum.CallMsg{To: &network.WHYPEAddress, Data: erc20.PackName()}, nil))
		require.Equal(t, "Wrapped HYPE", must(erc20.UnpackName(name)))
		require.Empty(t, w.Incidents())
	}
}

func TestNothingSignedForAForkOfMainnetHoldsElsewhere(t *testing.T) {
	t.Parallel()
	w := forkRecorded(t, network.Mainnet(), false)
	alice, live := w.alice.Address(), []network.Network{network.Mainnet(), network.Testnet()}
	require.Equal(t, network.MainnetFork().Name, w.Network.Name)

	// Each kind of action that has a vector.
	var actions []hypercore.Action
	for _, vector := range vectors.Signing.Own(t).Vectors {
		var request coresign.Request
		w.ok(json.Unmarshal(vector.Request, &request))
		if action, err := hypercore.ParseAction(unsignedPart(request.Action)); err == nil {
			actions = append(actions, action)
		}
	}
	require.Greater(t, len(actions), 30)
	for _, action := range actions {
		request := must(hypercore.Sign(ctx, w.Network, w.alice, action, hypercore.Envelope{SignatureChainID: 999}))
		require.Equal(t, alice, must(coresign.Recover(w.Network, request)).Signer)
		for _, n := range live {
			// The name of the chain is not a secret, so a thief could put the right one in.
			for _, body := range [][]byte{request, bytes.ReplaceAll(request, []byte(w.Network.HyperliquidChain), []byte(n.HyperliquidChain))} {
				v, _ := coresign.Recover(n, body)
				require.NotEqual(t, alice, v.Signer, "%s", body)
			}
		}
	}
	tx := must(must(w.evm.Prepare(ctx, alice, evm.Call{To: &alice})).Sign(ctx, w.alice))
	key := must(crypto.HexToECDSA(w.alice.PrivateKey[2:]))
	legacy := &types.LegacyTx{To: &alice, Gas: 21_000, GasPrice: big.NewInt(1e9)}
	require.ErrorContains(t, w.evm.SendTransaction(ctx, must(types.SignNewTx(key, types.HomesteadSigner{}, legacy))), "EIP-155")

	for _, n := range live {
		signer := types.LatestSignerForChainID(new(big.Int).SetUint64(n.ChainID))
		_, err := types.Sender(signer, tx)
		require.ErrorIs(t, err, types.ErrInvalidChainId)

		// The fork takes nothing that is signed for a live network, so no client can come to rely on that.
		require.Contains(t, w.rpc("eth_sendRawTransaction", hexutil.Bytes(must(must(types.SignNewTx(key, signer, legacy)).MarshalBinary()))), "invalid chain id")
		for _, action := range []hypercore.Action{sendAsset(w.token("HYPE"), w.bob.Address(), "1"), hypercore.EVMUserModify{UsingBigBlocks: true}} {
			_, reply := w.post("/exchange", string(must(hypercore.Sign(ctx, n, w.alice, action, hypercore.Envelope{}))))
			require.Contains(t, reply, `"status":"err"`)
		}

		// hlevm, pointed at the fork under a live network's name, signs nothing.
		n.RPC, n.API = w.Network.RPC, w.Network.API
		j := must(journal.Open(ctx, filepath.Join(t.TempDir(), "journal.db")))
		sender := &journal.Sender{Journal: j, Core: hypercore.NewClient(n), EVM: evm.NewClient(n)}
		op := must(sender.Begin(ctx, journal.Intent{Kind: "test", Account: alice, Summary: "test", Terms: 1}))
		_, err = op.SendCore(ctx, "step", w.alice, hypercore.EVMUserModify{}, nil)
		require.ErrorContains(t, err, "--network mainnet-fork")
		require.False(t, op.Stored())
		w.ok(j.Close())
	}
	require.NotEmpty(t, must(journal.ChainOf(ctx, w.evm)))
}

func TestOrdersFillOnAForkOfMainnet(t *testing.T) {
	t.Parallel()
	w := forkRecorded(t, network.Mainnet(), false)
	alice := w.alice.Address()
	w.price("BTC", "100000")
	w.write(w.alice, precompiles.LimitOrder{Asset: 0, IsBuy: true, LimitPx: 100_000e8, Sz: 0.02e8, TIF: precompiles.IOC})
	w.ok(w.AdvanceTime(2))
	w.price("BTC", "103000")
	require.Equal(t, "1059.1", must(w.core.PerpState(ctx, alice, "")).Margin.AccountValue.String())
	w.fills(w.alice, "buy 100 PURR 1.5 Ioc")
	require.Equal(t, []string{"99.93, hold 0", "9850, hold 0"}, []string{w.spot(alice, "PURR"), w.spot(alice, "USDC")})
	require.Empty(t, w.Incidents())
}

func TestAJournalAndAnIndexFollowARevertOfAForkOfMainnet(t *testing.T) {
	t.Parallel()
	w, db := forkRecorded(t, network.Mainnet(), false), indextest.NewDB(t)
	j := must(journal.Open(ctx, filepath.Join(t.TempDir(), "journal.db")))
	defer j.Close()
	w.ok(w.SetCoreBalance(network.HYPESystemAddress, "HYPE", "100"))
	b := bridge.New(&journal.Sender{Journal: j, Core: w.core, EVM: w.evm, Chain: must(journal.ChainOf(ctx, w.evm))})
	deposit := func() common.Hash {
		request := bridge.Request{Key: "one", Way: bridge.ToCore, From: w.alice.Address(), Token: w.token("HYPE"), Amount: hypercore.Amount{Value: dec("1")}}
		sent := must(b.Do(ctx, request, w.alice, nil))
		w.holdsOnCore(w.alice.Address(), "HYPE", "10001")
		return sent.EVM.Hash
	}
	index := func(span indexer.Span) error {
		store := must(db.Open(t, w.Network, indexer.StoreOptions{}))
		defer store.Close()
		sources := must(open.Sources(ctx, w.Network, []string{"rpc"}, open.SourceOptions{}))
		_, err := indexer.Run(ctx, store, indexer.Config{Sources: sources, Span: span})
		return err
	}
	snapshot := must(w.Snapshot())
	hash := deposit()
	require.Contains(t, w.rpc("eth_sendUnsignedTransaction", map[string]any{"from": network.HYPESystemAddress, "to": w.bob.Address()}), `"0x`)
	// None of these asks for a block from before the fork.
	for _, span := range []indexer.Span{{}, {Last: 50}, {Since: time.Now().Add(-time.Hour)}} {
		w.ok(index(span))
	}
	require.Equal(t, []string{fmt.Sprint(recordedHead+1, ",", recordedHead+3)}, indextest.Query(t, db.Reader(t), `SELECT min(number), max(number) FROM blocks`))
	require.Empty(t, must(db.Reader(t).Verify(ctx, nil)).Failures)

	w.ok(w.Revert(snapshot))
	_, err := b.Trace(ctx, hash, bridge.TraceOptions{})
	require.ErrorIs(t, err, bridge.ErrNotFound)
	deposit()
	require.ErrorContains(t, index(indexer.Span{}), "reverted to a snapshot")
}

// unsignedPart takes the fields that Sign fills in out of an action.
func unsignedPart(action json.RawMessage) json.RawMessage {
	var fields map[string]json.RawMessage
	if json.Unmarshal(action, &fields) != nil || fields["hyperliquidChain"] == nil {
		return action
	}
	for _, name := range []string{"hyperliquidChain", "signatureChainId", "nonce", "time"} {
		delete(fields, name)
	}
	return must(json.Marshal(fields))
}
