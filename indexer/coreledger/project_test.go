package coreledger_test

import (
	"fmt"
	"log/slog"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/coreledger"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testledger"
	"github.com/hlevm/hlevm/network"
)

func TestADepositForAnotherTakesNoCreditOfOneThatIsNotKept(t *testing.T) {
	t.Parallel()
	net, payer, stranger := network.Devnet(), chaingen.Holder(1), chaingen.Holder(2)
	system := net.SystemAddress(network.USDC)
	transfer := func(token, from, to common.Address) block.Log {
		topics := []common.Hash{decode.TransferTopics()[0], common.BytesToHash(from[:]), common.BytesToHash(to[:])}
		return block.Log{Address: token, Topics: topics, Data: common.BigToHash(big.NewInt(5e6)).Bytes()}
	}
	number := 0
	blocks := chaingen.Full(40, func(func(int) []byte) []block.Log {
		number++
		if from, pays := map[int]common.Address{10: payer, 20: stranger}[number]; pays {
			return []block.Log{transfer(net.USDCToken, from, net.USDCWallet), transfer(net.USDCWallet, alice, system)}
		}
		return nil
	})
	const unclear = "unknown,equal-transfers,,"
	for _, c := range []struct {
		kept               []common.Address
		credits            []int
		onlyInAlicesLedger bool
		want               []string
	}{
		{[]common.Address{payer}, []int{19}, false, []string{logged}},
		{[]common.Address{payer}, []int{19}, true, []string{unclear}},
		{[]common.Address{payer, alice}, []int{19}, false, []string{unclear, unclear}},
		{[]common.Address{payer, alice}, []int{9, 19}, false, []string{"delivered,,ledger,5000000", "delivered,,ledger,5000000"}},
	} {
		s := &scene{t: t, blocks: blocks, accounts: []common.Address{system}, project: new(indexer.Project)}
		s.Core = testledger.New(t, net, fmt.Appendf(nil, `{"universe":[],"tokens":[{"name":"USDC","index":0,"szDecimals":8,"weiDecimals":8,
			"tokenId":"0x6d1e7cde53ba9467b783cb7c530ce054","evmContract":{"address":"%#x","evm_extra_wei_decimals":-2}}]}`, net.USDCWallet))
		s.Now = s.at(39, time.Hour)
		for _, i := range c.credits {
			s.Send(s.at(i, time.Second), system, alice, "USDC", "5")
		}
		if c.onlyInAlicesLedger {
			s.Ledgers[system] = nil
		}
		for _, address := range c.kept {
			s.project.Accounts = append(s.project.Accounts, indexer.Account{Address: address})
		}
		require.Equal(t, c.want, s.index(indextest.NewDB(t), blocks), "%+v", c)
	}
}

func TestAScanSaysWhichUnpaidDebitsItCannotFind(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s := newScene(t, 200)
		s.Send(s.at(45, 0), alice, hype, "HYPE", "7")
		s.Send(s.at(145, 0), alice, hype, "HYPE", "8")
		abi := []byte(`["event Received(address indexed user, uint amount)"]`)
		s.project = &indexer.Project{Contracts: []indexer.Contract{{Name: "token", ABI: abi, Addresses: []common.Address{chaingen.Contract(0)}}}}
		require.Empty(t, s.index(db, s.blocks[:100]))
		require.Empty(t, db.Reader(t).Omissions(t.Context(), `SELECT * FROM bridge_transfers`))

		// A scan finds no log of the added contract in the stored blocks, and the rest are fetched.
		s.project.Contracts = append(s.project.Contracts, indexer.Contract{Name: "hype", ABI: abi, Addresses: []common.Address{hype}})
		store, err := db.Open(t, s.Network, indexer.StoreOptions{Project: s.project})
		require.NoError(t, err)
		defer store.Close()
		_, err = store.(indexer.ProjectStore).QueriesFor(t.Context(), indexer.Range{First: 1, Last: 100})
		require.NoError(t, err)
		require.NoError(t, store.(indexer.SparseStore).Skip(t.Context(), indexer.Between(1, 100), true))
		var said strings.Builder
		config := indexer.Config{Sources: []indexer.Source{indextest.Memory(s.blocks)}, Log: slog.New(slog.NewTextHandler(&said, nil))}
		_, err = coreledger.Run(t.Context(), store, config, coreledger.Config{Accounts: s.accounts, Core: s.Client()})
		require.NoError(t, err)

		require.Equal(t, []string{"1,146"}, s.query(db, `SELECT count(*), min(block_number) FROM bridge_transfers WHERE execution = 'absent'`))
		const note = "a scan of logs chose among blocks 1-100"
		require.Contains(t, said.String(), note)
		require.Contains(t, db.Reader(t).Omissions(t.Context(), `SELECT * FROM bridge_transfers`)[0], note)
		require.Empty(t, db.Reader(t).Omissions(t.Context(), `SELECT * FROM logs`))
	})
}
