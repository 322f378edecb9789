package explorer

import (
	"database/sql"
	"fmt"
	"html"
	"math/big"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/sqlite"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

// chainLength makes a generated chain end with its second big block.
const chainLength = 122

func firstSystemTx(blocks []*block.Block) (*block.Block, *block.SystemTx) {
	b := blocks[slices.IndexFunc(blocks, func(b *block.Block) bool {
		return len(b.SystemTxs) > 0 && b.SystemTxs[0].Receipt != nil && len(b.SystemTxs[0].Receipt.Logs) > 0
	})]
	return b, &b.SystemTxs[0]
}

func TestSearch(t *testing.T) {
	blocks := chain(t, chainLength)
	s := newSite(t, indexer.Filter{}, blocks)
	last := blocks[chainLength-1]
	tx := last.Txs[1].Hash().Hex()
	_, system := firstSystemTx(blocks)
	official := system.Hash(devnet.ChainID).Hex()
	explorerHash, _ := system.ExplorerHash(devnet.ChainID)
	both := []string{"System transaction succeeded", official, explorerHash.Hex()}
	search := func(text string) string { return "/search?q=" + url.QueryEscape(text) }
	for text, want := range map[string][]string{
		" 122 ": {"Block 122 big block", last.Hash.Hex()}, "#1_22": {"Block 122"}, "0x7a": {"Block 122"}, last.Hash.Hex(): {"Block 122"},
		tx: {tx, last.Txs[1].From.Hex()}, strings.ToUpper(tx[2:]): {tx}, official: both, explorerHash.Hex(): both,
		victim.Hex(): {victim.Hex()}, strings.ToLower(victim.Hex()[2:]): {victim.Hex()},
		"alpha": {"ALPHA bridge flows", alpha.Hex()}, "usdc": {"Deposit wallet"}, "l": {"Tokens that match", "ALPHA", "LONE"},
		scriptName: {scriptName + " bridge flows"}, "": {"Latest indexed block 122"},
	} {
		s.expect(search(text), http.StatusOK, want...)
	}
	s.expect(search("1,000"), http.StatusNotFound, "The index reaches block 122")
	s.expect(search("0x"+strings.Repeat("ab", 32)), http.StatusNotFound, "No block or transaction in the index")
	s.expect(search("' OR 1=1 --\x00\xff"), http.StatusNotFound, "No token has this name")
	s.expect(search(tx[:60]), http.StatusBadRequest, "This has 58 characters")
	s.expect(search("0x00000000000000000000000000000000deaDBeef"), http.StatusBadRequest, "fails its checksum")
	for _, path := range []string{
		search(strings.Repeat("9", 30)), "/block/-1", "/tx/0x12", "/address/x", "/token/x", "/?token=x",
		"/txs?list=txs&after=1.2", "/txs?list=txs&after=1.x.3", "/bridge?from=x", "/bridge?last=2y", "/bridge?from=2030-01-02&to=2030-01-01T00:00", "/token/11?holders=1.x",
	} {
		s.expect(path, http.StatusBadRequest)
	}
	for _, path := range []string{"/nowhere", "/assets/page.html", "/block/122/tx/99", "/block/122/other/0", "/block/122/system/99999999999"} {
		s.expect(path, http.StatusNotFound)
	}
	s.expect("/txs?list=txs&after=9223372036854775807.9223372036854775807.0", http.StatusOK)
}

func TestTransactionIsDecoded(t *testing.T) {
	blocks := chain(t, chainLength)
	s := newSite(t, indexer.Filter{}, blocks)
	losses := []string{
		"1.234500000000000001 ALPHA lost Sent to the system address of another token, " + scriptName,
		"0.000000000000000007 ALPHA lost Less than Core's smallest unit",
		"9,000,001 raw units of", "LONE, which has no linked contract",
		"2,500.25 USDC lost USDC was sent with a plain transfer",
	}
	s.expect("/lost", http.StatusOK, append(losses, "failed Core took the tokens, but")...)
	s.expect("/block/122/tx/0", http.StatusOK, append(losses,
		"succeeded 4 bridge transfers lost funds", "amount 1.5 "+scriptName, "limitPx 65123.5 sz 0.25", scriptName+`\u202e`, "unknown its version is 9")...)

	b := blocks[slices.IndexFunc(blocks, func(b *block.Block) bool {
		return len(b.PrecompileCalls) > 0 && b.PrecompileCalls[0].Outcome == block.OutcomeOK
	})]
	call := b.PrecompileCalls[0]
	s.expect(fmt.Sprintf("/block/%d", b.Number()), http.StatusOK,
		fmt.Sprintf("Px(perp=%d) = %d", new(big.Int).SetBytes(call.Input), new(big.Int).SetBytes(call.Output)), "raw units, as the precompile gave them")
}

func TestATreasuryMoveIsNamed(t *testing.T) {
	blocks := chaingen.Chain(chaingen.Config{Seed: 7, TreasuryMoves: true}, 40)
	s := newSite(t, indexer.Filter{}, blocks)
	for _, b := range blocks {
		for i, tx := range b.SystemTxs {
			path := fmt.Sprintf("/block/%d/system/%d", b.Number(), i)
			if page := s.get(path).Body.String(); tx.To != devnet.USDCToken {
				require.NotContains(t, page, "Treasury move")
			} else {
				s.expect(path, http.StatusOK, "Treasury move", "USDC treasury", "USDC deposit wallet")
				require.NotContains(t, page, "lost funds")
			}
		}
	}
	s.expect("/address/"+devnet.USDCTreasury.Hex(), http.StatusOK, "transfer USDC treasury USDC contract")
}

func TestRepeatedSystemTransaction(t *testing.T) {
	blocks := chain(t, chainLength)
	_, system := firstSystemTx(blocks)
	blocks[120].SystemTxs = []block.SystemTx{*system}
	s := newSite(t, indexer.Filter{}, blocks)
	path := "/tx/" + system.Hash(devnet.ChainID).Hex()
	s.expect(path, http.StatusOK, "Several system transactions have this hash")
	require.Equal(t, "/block/121/system/0", linkTo(s.get(path).Body.String(), "in block 121"))
}

// Paging through a list must give the same rows as one query without a limit.
func TestPaging(t *testing.T) {
	s := newSite(t, indexer.Filter{}, chain(t, chainLength))
	sender := indextest.Query(t, s.reader, `SELECT from_address FROM transactions GROUP BY 1 ORDER BY count(*) DESC LIMIT 1`)[0]
	const places = `SELECT '/block/' || block_number || iif(is_system, '/system/', '/tx/') || tx_index FROM `
	const newest = ` ORDER BY block_number DESC, is_system, tx_index DESC`
	firstLink := regexp.MustCompile(`href="([^"]*)"`)
	for path, query := range map[string]string{
		"/blocks":                                `SELECT '/block/' || number FROM blocks ORDER BY number DESC`,
		"/txs":                                   places + `transactions` + newest,
		"/txs?list=transfers":                    places + `token_transfers` + newest,
		"/bridge":                                places + `bridge_transfers` + newest,
		"/address/" + sender:                     places + `transactions WHERE from_address = ` + sender + newest,
		"/address/" + alpha.Hex() + "?list=logs": places + `logs WHERE address = ` + alpha.Hex() + newest,
		"/address/" + victim.Hex() + "?list=transfers":        places + `token_transfers WHERE from_address = ` + victim.Hex() + newest, // one transfer is from victim to victim
		"/address/" + devnet.SystemAddress(devnet.HYPE).Hex(): places + `transactions WHERE ` + devnet.SystemAddress(devnet.HYPE).Hex() + ` IN (from_address, to_address)` + newest,
	} {
		var got []string
		for next := path; next != ""; {
			body := s.get(next).Body.String()
			body = body[strings.LastIndex(body, "<section"):] // an address's losses and balances come first
			for _, row := range tableRows.FindAllString(body, -1) {
				got = append(got, firstLink.FindStringSubmatch(row)[1])
			}
			next = linkTo(body, "Older →")
		}
		require.NotEmpty(t, got, path)
		require.Equal(t, indextest.Query(t, s.reader, query), got, path)
	}

	// A block's page lists its rows oldest first.
	second := s.get(linkTo(s.get("/block/122").Body.String(), "Next →")).Body.String()
	want := indextest.Query(t, s.reader, places+`transactions WHERE block_number = 122 ORDER BY is_system DESC, tx_index`)
	require.Equal(t, want[pageSize], firstLink.FindStringSubmatch(tableRows.FindString(second))[1])
}

func TestChartScales(t *testing.T) {
	for places, want := range map[int]string{-20: "2.5e23", -6: "2.5B", 0: "2.5k", 1: "250", 5: "0.025", 18: "2.5e-15"} {
		require.Equal(t, want, axisLabel(big.NewInt(2500), places))
	}
	for n, want := range map[int64]int64{1: 1, 11: 20, 300: 300, 901: 1000} {
		require.Equal(t, want, roundUp(big.NewInt(n)).Int64())
	}
	for span := int64(0); span < 1e11; span = span*3/2 + 1 {
		step := stepFor(chaingen.StartTime, chaingen.StartTime+span).seconds
		require.Less(t, (chaingen.StartTime+span)/step-chaingen.StartTime/step, int64(maxBars))
	}
}

// crawl follows the links of some pages, and requires that none fails or carries markup from the chain.
func (s *site) crawl() {
	values := regexp.MustCompile(`0x[0-9a-fA-F]+|\d+`) // links that differ only in these are of one kind
	seen := map[string]bool{}
	for _, start := range []string{"/", "/lost", "/tokens", "/token/12", "/address/" + victim.Hex(), "/block/122/tx/0", "/actions"} {
		links := hrefs.FindAllStringSubmatch(s.get(start).Body.String(), -1)
		for _, m := range testenv.OnePer(links, func(m []string) string { return values.ReplaceAllString(m[1], "") }) {
			if path := html.UnescapeString(m[1]); !seen[path] && path[0] == '/' && !strings.HasSuffix(path, ".csv") {
				seen[path] = true
				w := s.get(path)
				require.Equal(s.t, http.StatusOK, w.Code, "%s from %s", path, start)
				require.Equal(s.t, policy, w.Header().Get("Content-Security-Policy"))
				require.NotContains(s.t, w.Body.String(), "<script", path)
				require.NotContains(s.t, w.Body.String(), "ZgotmplZ", path)
			}
		}
	}
	require.Greater(s.t, len(seen), 10)
}

func TestWholeIndexHasNoCaveats(t *testing.T) {
	s := newSite(t, indexer.Filter{}, chain(t, chainLength))
	s.crawl()
	text := s.expect("/", http.StatusOK)
	for _, caveat := range []string{"inferred", "missing", "Only blocks", "ot indexed"} {
		require.NotContains(t, text, caveat)
	}
	s.expect("/address/"+chaingen.Holder(-1).Hex(), http.StatusOK, "None in the indexed blocks.")
}

func TestPartialIndexes(t *testing.T) {
	blocks := chain(t, chainLength)
	withSystemTx, _ := firstSystemTx(blocks)
	systemTx := fmt.Sprintf("/block/%d/system/0", withSystemTx.Number())

	t.Run("gaps", func(t *testing.T) {
		s := newSite(t, indexer.Filter{}, blocks[100:])
		s.db.Index(t, indexer.Span{From: 11, To: 20}, indextest.Memory(blocks))
		s.expect("/txs", http.StatusOK, "Only blocks 11 to 122 are indexed, with 1 gap.")
		s.expect("/block/50", http.StatusNotFound, "--from 50 --to 50")
		s.expect("/block/20", http.StatusOK, "← 19 101 →")
		s.expect("/coverage", http.StatusOK, "indexed 11 20 10 gap 21 100 80 indexed 101 122 22")
	})
	t.Run("pruned", func(t *testing.T) {
		s := newSite(t, indexer.Filter{}, blocks)
		_, err := s.db.Run(t, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Retain: indexer.Retention{Blocks: 22}})
		require.NoError(t, err)
		s.expect("/address/"+chaingen.Holder(-1).Hex(), http.StatusOK, "Blocks 1-100 were pruned")
		s.expect("/block/50", http.StatusNotFound, "Block 50 was pruned")
	})
	t.Run("tables", func(t *testing.T) {
		s := newSite(t, indexer.Filter{Tables: []string{"token_transfers"}}, blocks)
		s.crawl()
		s.expect("/lost", http.StatusOK, "Not indexed: the bridge_transfers table was left out")
		s.expect("/search?q="+blocks[chainLength-1].Txs[0].Hash().Hex(), http.StatusOK,
			"1.234500000000000001 ALPHA", "Not indexed: the transactions table", "Not indexed: the logs table")
		s.expect("/coverage", http.StatusOK, "logs not indexed")
		s.expect("/token/"+alpha.Hex(), http.StatusOK, "with token_balances in --tables")
		s.expect("/token/"+network.WHYPEAddress.Hex(), http.StatusOK, "wraps and unwraps are not indexed")
	})
	t.Run("address", func(t *testing.T) {
		s := newSite(t, indexer.Filter{Addresses: []common.Address{alpha}}, blocks)
		s.crawl()
		s.expect("/token/12", http.StatusOK, "keeps only what concerns "+alpha.Hex(), "There may be others on the chain")
	})
	t.Run("no system receipts", func(t *testing.T) {
		s := newSite(t, indexer.Filter{}, indextest.Lower(blocks, block.SystemTxsOnly))
		s.crawl()
		text := s.expect(systemTx, http.StatusOK, "System transaction no receipt", "inferred The source had no receipt", "what system transactions logged is missing")
		require.Regexp(t, `Token transfers .* inferred .*system address`, text)
		s.expect("/lost", http.StatusOK, "cannot be told from one that arrived")
		s.expect("/token/11", http.StatusOK, "inferred transfers, for which the source had no receipt")
		s.expect("/actions?list=reads", http.StatusOK, "Precompile reads may be missing")
	})
	t.Run("no rejected system transactions", func(t *testing.T) {
		s := newSite(t, indexer.Filter{}, indextest.Lower(blocks, block.SystemReceipts))
		s.expect("/lost", http.StatusOK, "that the EVM rejected may be missing")
	})
	t.Run("no system transactions", func(t *testing.T) {
		s := newSite(t, indexer.Filter{}, indextest.Lower(blocks, block.NoSystemTxs))
		s.expect("/bridge", http.StatusOK, "the transfers from Core that they carry, may be missing")
		s.expect("/block/122", http.StatusOK, "System transactions not known")
	})
	t.Run("no tokens", func(t *testing.T) {
		s := siteOf(t, indextest.Of(t, blocks...))
		s.crawl()
		s.expect("/lost?list=unknown", http.StatusOK, noTokens, "1,234,500,000,000,000,001 raw units")
		s.expect("/search?q=alpha", http.StatusNotFound, noTokens)
	})
	t.Run("backfill", func(t *testing.T) {
		s := newSite(t, indexer.Filter{}, blocks)
		s.alter(`DROP INDEX transactions_by_hash; DROP INDEX transactions_by_to_address; DROP INDEX bridge_transfers_by_token_index`)
		s.crawl()
		s.expect("/search?q="+blocks[0].Hash.Hex(), http.StatusServiceUnavailable, backfilling)
		s.expect("/address/"+victim.Hex()+"?list=txs", http.StatusOK, backfilling, "Not counted Transactions")
		s.expect(historyHref(victim), http.StatusServiceUnavailable, backfilling)
		s.expect("/bridge", http.StatusOK, "Net to the EVM", "delivered")
	})
	t.Run("scan of logs", func(t *testing.T) {
		s := newSite(t, indexer.Filter{}, blocks)
		s.alter(`DELETE FROM blocks WHERE number = 5; INSERT INTO detail_coverage VALUES (-1, 5, 5)`)
		s.expect("/block/5", http.StatusNotFound, "was not fetched", "rests on the provider")
	})
	t.Run("empty", func(t *testing.T) {
		db := indextest.NewDB(t)
		store, err := sqlite.Open(t.Context(), string(db), devnet, indexer.StoreOptions{})
		require.NoError(t, err)
		require.NoError(t, store.Close())
		s := siteOf(t, db)
		s.crawl()
		s.expect("/", http.StatusOK, "No block is indexed yet")
	})
	t.Run("schema 1", func(t *testing.T) {
		s := newSite(t, indexer.Filter{}, blocks)
		s.alter(`DROP VIEW v_token_transfers; DROP VIEW v_token_wraps; DROP VIEW v_bridge_transfers;
			DROP TABLE tokens; DROP TABLE token_transfers; DROP TABLE bridge_transfers; DROP TABLE corewriter_actions;
			ALTER TABLE blocks DROP COLUMN precompile_addresses; ALTER TABLE blocks DROP COLUMN highest_precompile_address;
			DROP VIEW transaction_hashes; PRAGMA user_version = 1`)
		s = siteOf(t, s.db)
		s.crawl()
		s.expect("/lost", http.StatusOK, "Run hlevm refresh to add it")
		s.expect("/", http.StatusOK, "Some rows may be wrong: an older hlevm wrote this database")
	})
}

func (s *site) alter(statements string) {
	db, err := sql.Open("sqlite3", string(s.db))
	require.NoError(s.t, err)
	defer db.Close()
	_, err = db.Exec(statements)
	require.NoError(s.t, err)
}

func TestCoverageListsAProjectsContracts(t *testing.T) {
	t.Parallel()
	db, abi := indextest.NewDB(t), []byte(`["event Ping()"]`)
	project := &indexer.Project{Contracts: []indexer.Contract{{Name: "alpha", ABI: abi, Addresses: []common.Address{alpha}, From: 2}}}
	_, err := db.RunWith(t, indexer.StoreOptions{Project: project}, indexer.Config{Sources: []indexer.Source{indextest.Memory(chain(t, 5))}})
	require.NoError(t, err)
	project.Contracts = append(project.Contracts, indexer.Contract{Name: "beta", ABI: abi, Addresses: []common.Address{beta}, From: 4})
	store, err := db.Open(t, devnet, indexer.StoreOptions{Project: project})
	require.NoError(t, err)
	require.NoError(t, store.Close())
	siteOf(t, db).expect("/coverage", http.StatusOK, "alpha 1 2 2-5", "beta 1 4 none incomplete in 4-5", "beta lacks rows in blocks 4-5")
}
