package devnet_test

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

func (w *world) index(t *testing.T, source string) *sqldb.Reader {
	db := indextest.NewDB(t)
	must(db.Run(t, indexer.Config{
		Sources: must(open.Sources(ctx, w.Network, []string{source}, open.SourceOptions{})), Span: indexer.Span{From: 1},
		Tokens: func(ctx context.Context) ([]hypercore.Token, error) { return must(w.core.SpotMeta(ctx)).Tokens, nil },
	}))
	reader := db.Reader(t)
	require.Empty(t, must(reader.Verify(ctx, nil)).Failures)
	return reader
}

func (w *world) evmWei(token hypercore.Token, holder common.Address) *big.Int {
	return must(token.EVMWei(dec(must(w.EVMBalance(holder, token.Name))))).Big()
}

func TestTheIndexAgreesWithBothSides(t *testing.T) {
	t.Parallel()
	archive := t.TempDir()
	w := newWorld(t, devnet.Options{Archive: archive})
	alice, bob := w.alice.Address(), w.bob.Address()

	// Every transfer of NEW is in a block. The other tokens start with balances that no
	// block shows.
	system := w.Network.SystemAddress(must(w.AddToken(devnet.Token{Name: "NEW", WeiDecimals: 8})))
	code := creation(&contracts.LinkableTokenMetaData, erc20.PackConstructor("New", "NEW", 18, system, new(big.Int).Lsh(common.Big1, 200), alice))
	w.ok(w.Link("NEW", w.transact(w.alice, evm.Call{Data: code}).ContractAddress, 10))
	w.ok(w.SetCoreBalance(alice, "NEW", "1000"))
	w.ok(w.SetCoreBalance(bob, "NEW", "1000"))
	tokens := []hypercore.Token{w.token("NEW"), w.token("PURR"), w.token("USDT0"), w.token("USDC")}
	opening := map[string]*big.Int{}
	for _, token := range tokens[1:] {
		for _, holder := range []common.Address{alice, bob, token.SystemAddress, w.Network.USDCWallet, w.Network.USDCTreasury} {
			opening[fmt.Sprintf("%s %#x", token.Name, holder)] = w.evmWei(token, holder)
		}
	}

	for _, token := range append(tokens, w.token("HYPE")) {
		w.ok(w.toEVM(w.alice, token.Name, "12.5"))
		w.ok(w.toEVM(w.bob, token.Name, "12.5"))
		w.toCore(w.bob, token.Name, "3.25")
	}
	w.call(w.alice, tokens[0].Link.ERC20, erc20.PackTransfer(bob, big.NewInt(7)))
	w.unitsToCore(w.alice, tokens[1], big.NewInt(3e13+42)) // with dust

	var ledger []string
	for _, account := range []common.Address{alice, bob} {
		for _, update := range must(w.core.Ledger(ctx, account, time.Unix(0, 0), time.Now().Add(time.Hour))) {
			direction := "to_core"
			if update.Transfer.From == account {
				direction = "to_evm"
			}
			ledger = append(ledger, fmt.Sprintf("%#x,%s,%s,%s", account, direction, update.Transfer.Token, update.Transfer.Amount))
		}
	}
	require.Len(t, ledger, 16)

	for source, toEVM := range map[string]string{archive: "delivered,0", "rpc": "unknown,1"} {
		reader := w.index(t, source)
		for _, token := range tokens {
			balances := indextest.Query(t, reader, fmt.Sprintf(`SELECT holder, sum256(change) FROM (
				SELECT to_address AS holder, amount AS change FROM token_transfers WHERE token = %#[1]x UNION ALL
				SELECT from_address, sub256(0, amount) FROM token_transfers WHERE token = %#[1]x
			) WHERE holder <> %#x GROUP BY holder`, token.Link.ERC20, common.Address{}))
			holders := 3
			if token.Name == "USDC" {
				holders++ // the treasury
			}
			require.Len(t, balances, holders)
			for _, row := range balances {
				holder, change, _ := strings.Cut(row, ",")
				sum, _ := new(big.Int).SetString(change, 10)
				if start := opening[token.Name+" "+holder]; start != nil {
					sum.Add(sum, start)
				}
				require.Equal(t, w.evmWei(token, common.HexToAddress(holder)).String(), sum.String(), "%s of %s from %s", token.Name, holder, source)
			}
		}
		require.ElementsMatch(t, ledger, indextest.Query(t, reader,
			`SELECT account, direction, name, units(core_amount, wei_decimals) FROM bridge_transfers JOIN tokens USING (token_index)`))
		require.Equal(t, []string{toEVM}, indextest.Query(t, reader, `SELECT DISTINCT outcome, inferred FROM bridge_transfers
			JOIN token_transfers USING (block_number, is_system, tx_index) WHERE direction = 'to_evm'`))
		require.ElementsMatch(t, []string{fmt.Sprintf("%#x", w.Network.USDCWallet), fmt.Sprintf("%#x", w.Network.USDCTreasury)}, indextest.Query(t, reader,
			fmt.Sprintf(`SELECT DISTINCT from_address FROM transactions WHERE is_system AND to_address = %#x`, w.Network.USDCToken)), "the treasury moves go both ways")
		require.Empty(t, must(reader.Verify(ctx, nil)).NonceJumps)
		require.Equal(t, []string{"delivered,42"}, indextest.Query(t, reader, `SELECT outcome, dust FROM bridge_transfers WHERE dust <> '0'`))
	}
}

func TestTheIndexNamesEachLoss(t *testing.T) {
	t.Parallel()
	archive := t.TempDir()
	w := newWorld(t, devnet.Options{Archive: archive})
	purr, usdc, solo, thin, one := w.token("PURR"), w.token("USDC"), w.token("SOLO"), w.token("THIN"), big.NewInt(1e6)
	fake := w.transact(w.alice, evm.Call{Data: creation(&contracts.LinkableTokenMetaData,
		erc20.PackConstructor("Purr", "PURR", 18, w.alice.Address(), big.NewInt(1e18), w.alice.Address()))}).ContractAddress

	w.call(w.alice, purr.Link.ERC20, erc20.PackTransfer(thin.SystemAddress, one))
	w.call(w.alice, purr.Link.ERC20, erc20.PackTransfer(network.HYPESystemAddress, one))
	w.transact(w.alice, evm.Call{To: &purr.SystemAddress, Value: one})
	w.call(w.alice, fake, erc20.PackTransfer(purr.SystemAddress, one))
	w.call(w.alice, fake, erc20.PackTransfer(solo.SystemAddress, one))
	w.call(w.alice, usdc.Link.ERC20, erc20.PackTransfer(usdc.SystemAddress, one))
	w.call(w.alice, usdc.Link.ERC20, erc20.PackTransfer(usdc.Link.Contract, one))
	w.call(w.alice, purr.Link.ERC20, erc20.PackTransfer(purr.SystemAddress, one))
	w.ok(w.toEVM(w.alice, "THIN", "25"))
	losses := len(w.Incidents())

	// These two arrive: a deposit to another account's perps, and a transfer with data.
	w.call(w.alice, usdc.Link.ERC20, erc20.PackApprove(usdc.Link.Contract, one))
	w.call(w.alice, usdc.Link.Contract, wallet.PackDepositFor(w.bob.Address(), one, uint32(precompiles.PerpsDex)))
	w.ok(w.act(w.bob, hypercore.SendToEVMWithData{
		Token: usdc.Ref(), Amount: dec("5"), SourceDex: hypercore.Spot, DestinationRecipient: fmt.Sprintf("%#x", fake),
		AddressEncoding: "hex", DestinationChainID: 3, GasLimit: 200_000,
	}))

	reader := w.index(t, archive)
	got := indextest.Query(t, reader, `SELECT outcome, reason, token_index, kind FROM bridge_transfers WHERE outcome <> 'delivered'`)
	require.Equal(t, []string{
		"lost,wrong-system-address,1,erc20", "lost,wrong-system-address,1,erc20", "lost,wrong-system-address,1105,native",
		"lost,not-the-linked-contract,NULL,erc20", "lost,not-linked,NULL,erc20",
		"lost,not-the-linked-contract,0,erc20", "lost,not-the-linked-contract,0,erc20",
		"lost,dust,1,erc20", "failed,transfer-reverts,4,erc20",
	}, got)
	require.Len(t, got, losses, "the devnet saw as many")
	bob := fmt.Sprintf("%#x", w.bob.Address())
	require.Equal(t, []string{"to_core,deposit," + bob + ",100000000", "to_evm,with_data," + bob + ",500000000"},
		indextest.Query(t, reader, `SELECT direction, kind, account, core_amount FROM bridge_transfers WHERE outcome = 'delivered' ORDER BY block_number`))
	require.Equal(t, []string{"13,sendAsset," + bob}, indextest.Query(t, reader, `SELECT action_id, name, args ->> 'destination' FROM corewriter_actions`))
	require.Equal(t, []string{"coreUserExists"}, indextest.Query(t, reader, `SELECT DISTINCT decode_precompile(address, input, output) ->> 'name' FROM precompile_reads`))
}

func TestTheIndexReadsCollectibles(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	alice, bob, numbers := w.alice.Address(), w.bob.Address(), []*big.Int{big.NewInt(7), big.NewInt(8)}
	nft := must(w.Deploy(alice, creation(&testcontracts.CollectibleMetaData, nil)))
	items := must(w.Deploy(alice, creation(&testcontracts.MultiTokenMetaData, nil)))
	multi := testcontracts.NewMultiToken()
	w.call(w.alice, nft, testcontracts.NewCollectible().PackMint(bob, big.NewInt(5)))
	w.call(w.alice, items, multi.PackMint(alice, numbers, []*big.Int{big.NewInt(70), big.NewInt(80)}))
	w.call(w.alice, items, multi.PackSafeTransferFrom(alice, bob, numbers[1], big.NewInt(3), nil))

	got := indextest.Query(t, w.index(t, "rpc"), fmt.Sprintf(`SELECT standard, from_address = %#x, to_address = %#x, token_id, amount, item_index FROM token_transfers`, alice, bob))
	require.True(t, slices.Equal([]string{"erc721,0,1,5,1,0", "erc1155,0,0,7,70,0", "erc1155,0,0,8,80,1", "erc1155,1,1,8,3,0"}, got), "%v", got)
}
