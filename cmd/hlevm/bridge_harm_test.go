package main

import (
	"cmp"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/accounts/abi/bind/v2"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles/writer"
)

// harmScene is a devnet that a case sets up for the user.
type harmScene struct {
	*devnet.Devnet
	user    *bridgeUser
	account common.Address
	// contract stands for CONTRACT in the command line.
	contract common.Address
}

func (s *harmScene) ok(err error) { require.NoError(s.user.t, err) }

func (s *harmScene) deploy(meta *bind.MetaData, args []byte) {
	var err error
	s.contract, err = s.Deploy(devnet.Admin, append(common.FromHex(meta.Bin), args...))
	s.ok(err)
}

func (s *harmScene) deployToken(meta *bind.MetaData, holder common.Address, supply *big.Int) {
	s.deploy(meta, testcontracts.NewPlainToken().PackConstructor(8, holder, supply))
}

// link lists NEW, gives the user 1,000 on Core, and links it to what deploy makes.
func (s *harmScene) link(deploy func(system common.Address)) {
	index, err := s.AddToken(devnet.Token{Name: "NEW", SzDecimals: 2, WeiDecimals: 8})
	s.ok(err)
	system := s.Network.SystemAddress(index)
	deploy(system)
	s.ok(s.Link("NEW", s.contract, 0))
	s.ok(s.SetCoreBalance(s.account, "NEW", "1000"))
	s.ok(s.SetCoreBalance(system, "NEW", "1000"))
}

func harmToken(meta *bind.MetaData) func(*harmScene) {
	return func(s *harmScene) {
		s.link(func(system common.Address) { s.deployToken(meta, system, big.NewInt(1000e8)) })
	}
}

func harmLookAlike(s *harmScene) {
	s.deployToken(&testcontracts.PlainTokenMetaData, s.account, new(big.Int).Lsh(common.Big1, 80))
}

// harmNewKey makes the user one who is not on Core, and has 3 HYPE on the EVM.
func harmNewKey(s *harmScene) {
	key, err := crypto.GenerateKey()
	s.ok(err)
	s.user.key, s.account = hexutil.Encode(crypto.FromECDSA(key)), crypto.PubkeyToAddress(key.PublicKey)
	s.ok(s.SetEVMBalance(s.account, "HYPE", "3"))
}

// harmCase is a transfer that does harm. One that leaves Core runs through
// "hlevm write" too, unless it carries data, for which CoreWriter has no action.
type harmCase struct {
	code       journal.Code
	name, line string
	setup      func(*harmScene)
	status     bridge.Status
	// unreported is set where the devnet has no incident of the code.
	unreported bool
	// untraced is set where no record of the chain names the harm.
	untraced bool
	// written is write's finding, in the few cases where that is not a refusal with the same code.
	// Its Message, if it has one, replaces the last clause of the bridge's.
	written journal.Finding
}

var harmCases = []harmCase{
	{code: "not-linked", name: "from Core", line: "to-evm 5 SOLO", status: bridge.Lost},
	{code: "not-linked", name: "from the EVM", line: "to-core 5 SOLO --contract CONTRACT", setup: harmLookAlike, status: bridge.Lost},
	{code: "reserve-short", name: "on the EVM", line: "to-evm 25 THIN", status: bridge.Lost},
	{code: "reserve-short", name: "on Core", line: "to-core 25 THIN", status: bridge.Lost},
	{code: "reserve-short", name: "of HYPE", line: "to-evm 2 HYPE", status: bridge.Lost, setup: func(s *harmScene) {
		s.ok(s.SetEVMBalance(s.Network.SystemAddress(s.Network.HYPE), "HYPE", "1"))
	}},
	{code: "wrong-system-address", name: "on Core", line: "send 5 PURR --to 0x2222222222222222222222222222222222222222", status: bridge.Lost},
	{code: "wrong-system-address", name: "wrapped HYPE", line: "to-core 5 HYPE --contract CONTRACT", setup: harmLookAlike, status: bridge.Lost},
	{code: "not-the-linked-contract", name: "a look-alike", line: "to-core 5 USDT0 --contract CONTRACT", setup: harmLookAlike, status: bridge.Lost},
	{code: "dust", name: "too fine for Core", line: "to-core 1.000019 PURR", status: bridge.Arrived},
	{code: "dust", name: "too fine for the EVM", line: "to-evm 0.00000099 USDT0", status: bridge.Lost, written: journal.Finding{
		Code: writer.CodeDust, Severity: journal.Refusal, Message: "and Core drops such an action whole",
	}},
	{code: "overflow", name: "beyond uint64", line: "to-core 184467440737.09551616 NEW", status: bridge.Lost, setup: func(s *harmScene) {
		s.link(func(common.Address) { harmLookAlike(s) })
	}},
	{code: "transfer-reverts", name: "paused", line: "to-evm 5 USDC", status: bridge.Lost, setup: func(s *harmScene) { s.ok(s.PauseUSDCWallet(true)) }},
	{code: "transfer-reverts", name: "a costly hook", line: "to-evm 5 NEW", status: bridge.Lost, setup: harmToken(&testcontracts.HungryTokenMetaData)},
	{code: "transfer-reverts", name: "returns false", line: "to-evm 5 NEW", status: bridge.Lost, setup: harmToken(&testcontracts.FalseTokenMetaData)},
	{code: "transfer-reverts", name: "a tax", line: "to-evm 5 NEW", status: bridge.Lost, unreported: true, untraced: true, setup: harmToken(&testcontracts.FeeTokenMetaData)},
	{code: "transfer-reverts", name: "no code", line: "to-evm 5 NEW", status: bridge.Lost, setup: func(s *harmScene) {
		harmToken(&testcontracts.PlainTokenMetaData)(s)
		s.SetCode(s.contract, nil)
	}},
	{code: "no-data-receiver", name: "no such function", line: "to-evm 5 PURR --data 0x01", status: bridge.Lost},
	{code: "no-data-receiver", name: "a fallback", line: "to-evm 5 NEW --data 0x01", status: bridge.Lost, setup: harmToken(&testcontracts.FallbackTokenMetaData)},
	{code: "no-data-receiver", name: "too little gas", line: "to-evm 5 NEW --data 0x01 --gas-limit 30000", status: bridge.Lost, setup: func(s *harmScene) {
		s.link(func(system common.Address) {
			s.deploy(&contracts.ReceiverTokenMetaData, contracts.NewReceiverToken().PackConstructor("New", "NEW", 8, system, big.NewInt(1000e8), s.account))
		})
	}},
	{code: "fee-short", name: "a whole balance", line: "to-evm 10000 HYPE", status: bridge.Failed, setup: func(s *harmScene) {
		s.ok(s.SetCoreBalance(s.account, "USDC", "0"))
	}},
	{code: "fee-short", name: "gas in the token itself", line: "to-evm 10000 PURR", status: bridge.Failed, setup: func(s *harmScene) {
		s.ok(s.SetCoreBalance(s.account, "HYPE", "0"))
	}},
	{code: "fee-short", name: "on hold", line: "to-evm 2 PURR", status: bridge.Failed, setup: func(s *harmScene) { s.ok(s.SetHold(s.account, "PURR", "9999")) },
		written: journal.Finding{Code: writer.CodeBalanceShort, Severity: journal.Refusal}},
	{code: "not-activated", name: "a new recipient", line: "send 5 PURR --to 0x00000000000000000000000000000000000a11ce", status: bridge.Arrived,
		written: journal.Finding{Code: journal.CodeNotActivated, Severity: journal.Warning}},
	{code: "not-activated", name: "escrow", line: "to-core 2 HYPE", setup: harmNewKey, status: bridge.Waiting},
	{code: "wrong-signer", name: "multi-sig", line: "to-evm 1 PURR", status: bridge.Failed, setup: func(s *harmScene) {
		s.SetMultiSig(s.account, []common.Address{s.Accounts[1].Address()})
	}, written: journal.Finding{Code: journal.CodeWrongSigner, Severity: journal.Refusal, Message: "and Core drops its CoreWriter actions"}},
	{code: "wrong-signer", name: "into a multi-sig", line: "to-core 1 PURR", status: bridge.Arrived, unreported: true, setup: func(s *harmScene) {
		s.SetMultiSig(s.account, []common.Address{s.Accounts[1].Address()})
	}},
	{code: "account-mode", name: "spotSend", line: "to-evm 1 PURR --action spot-send", status: bridge.Failed, setup: func(s *harmScene) {
		s.ok(s.SetAccountMode(s.account, "unifiedAccount"))
	}},
	{code: "bad-destination", name: "a contract", line: "send 5 PURR --to CONTRACT", status: bridge.Arrived, unreported: true, setup: func(s *harmScene) {
		harmLookAlike(s)
		s.Activate(s.contract)
	}, written: journal.Finding{Code: writer.CodeBadDestination, Severity: journal.Warning}},
	{code: "bad-destination", name: "no key", line: "send 5 PURR --to 0x000000000000000000000000000000000000dEaD", status: bridge.Arrived, unreported: true, untraced: true,
		setup: func(s *harmScene) { s.Activate(common.HexToAddress("0xdead")) }},
	{code: "bad-destination", name: "Stellar", line: "to-evm 5 USDC --data 0x --destination-chain 27 --recipient 0x" + strings.Repeat("5a", 32), status: bridge.Lost},
	{code: "reverts", name: "a paused token", line: "to-core 5 NEW", status: bridge.Failed, unreported: true, setup: func(s *harmScene) {
		s.link(func(common.Address) {
			s.deployToken(&testcontracts.PausableTokenMetaData, s.account, big.NewInt(1000e8))
		})
		_, err := s.Exec(devnet.Admin, s.contract, testcontracts.NewPausableToken().PackSetPaused(true))
		s.ok(err)
	}},
}

func newHarmScene(t *testing.T) (s *harmScene, archive string) {
	t.Parallel()
	archive = t.TempDir()
	d := devnet.New(t, devnet.Options{Archive: archive})
	return &harmScene{Devnet: d, user: newBridgeUser(t, d.Network, d.Accounts[0]), account: d.Accounts[0].Address()}, archive
}

var bridgeExits = []int{exitDone, exitFailed, exitPending}

func TestEachCodeRefusesAndWhenAllowedDoesItsHarm(t *testing.T) {
	t.Parallel()
	for _, c := range testenv.OnePer(harmCases, func(c harmCase) journal.Code { return c.code }) {
		t.Run(string(c.code)+"/"+c.name, func(t *testing.T) {
			s, archive := newHarmScene(t)
			if c.setup != nil {
				c.setup(s)
			}
			line := strings.Fields(strings.ReplaceAll(c.line, "CONTRACT", s.contract.Hex()))

			refused := bridgeJSON[bridgeDocument](s.user, []int{exitRefused}, bridgeLine(line, "--yes")...)
			require.Len(t, refused.Findings, 1)
			require.Equal(t, c.code, refused.Findings[0].Code)
			require.Empty(t, bridgeJSON[[]journal.Record](s.user, []int{exitDone}, "journal", "list"))
			for _, send := range []string{"eth_sendRawTransaction", "sendAsset", "spotSend", "sendToEvmWithData"} {
				require.Zero(t, s.Usage().Calls[send])
			}

			exit := map[bridge.Status]int{bridge.Arrived: exitDone, bridge.Waiting: exitPending, bridge.Lost: exitFailed, bridge.Failed: exitFailed}[c.status]
			sent := bridgeJSON[bridgeDocument](s.user, []int{exit}, bridgeLine(line, "--yes", "--allow", string(c.code))...).Result
			require.Equal(t, c.status, sent.Status)
			require.True(t, sent.Findings.Has(c.code), "%+v", sent)
			if !c.unreported {
				require.True(t, slices.ContainsFunc(s.Incidents(), func(i devnet.Incident) bool { return i.Code == string(c.code) }), "%+v", s.Incidents())
			}

			// Core has no hash for an action that it rejects, so only the journal can tell of
			// that. Nor does the chain record that an account was multi-sig.
			if sent.Core == nil && sent.EVM == nil || c.code == journal.CodeWrongSigner || c.untraced {
				s.traceNames(s.user, c.code, c.status, fmt.Sprint(sent.Operation))
				return
			}
			// A stranger has no journal, and so only the chain to go by.
			stranger := newBridgeUser(t, s.Network, s.Accounts[1])
			var index []string
			if sent.EVM != nil && sent.Way == bridge.ToEVM {
				s.traceNames(s.user, c.code, c.status, sent.EVM.ExplorerHash.Hex())
				withoutReceipt := bridge.Included
				if c.code == bridge.CodeBadDestination { // it is lost whether or not the payout works
					withoutReceipt = bridge.Lost
				}
				s.traceNames(stranger, c.code, withoutReceipt, sent.EVM.Hash.Hex())
				bridgeJSON[struct{}](stranger, []int{exitDone}, "index", "--source", archive)
				index = []string{"--db", "hlevm.db"}
				s.traceNames(stranger, c.code, c.status, sent.EVM.ExplorerHash.Hex(), index...)
			} else if sent.EVM != nil {
				s.traceNames(stranger, c.code, c.status, sent.EVM.Hash.Hex())
			}
			if sent.Core != nil {
				s.traceNames(stranger, c.code, c.status, sent.Core.Hash.Hex(), append(index, "--account", s.account.Hex())...)
			}
		})
	}
}

// writeLines returns the "hlevm write" commands that make the same transfer as a
// "hlevm bridge" command: by spotSend and, unless it names that action, by sendAsset.
func (s *harmScene) writeLines(line []string) [][]string {
	amount, token, to := line[1], line[2], line[len(line)-1]
	if line[0] == string(bridge.ToEVM) {
		meta, err := hypercore.NewClient(s.Network).SpotMeta(s.user.t.Context())
		s.ok(err)
		listed, err := meta.Token(token)
		s.ok(err)
		to = listed.SystemAddress.Hex()
	}
	lines := [][]string{{"write", "spot-send", to, token, amount}, {"write", "send-asset", to, "none", "spot", "spot", token, amount}}
	if slices.Contains(line, "spot-send") {
		return lines[:1]
	}
	return lines
}

func TestWriteFindsWhatBridgeFinds(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	cases := slices.DeleteFunc(slices.Clone(harmCases), func(c harmCase) bool {
		return strings.HasPrefix(c.line, string(bridge.ToCore)) || strings.Contains(c.line, "--data")
	})
	for _, c := range testenv.OnePer(cases, func(c harmCase) string { return fmt.Sprint(c.status, c.written.Severity) }) {
		t.Run(string(c.code)+"/"+c.name, func(t *testing.T) {
			s, _ := newHarmScene(t)
			if c.setup != nil {
				c.setup(s)
			}
			line := strings.Fields(strings.ReplaceAll(c.line, "CONTRACT", s.contract.Hex()))
			want := cmp.Or(c.written, journal.Finding{Code: c.code, Severity: journal.Refusal})
			message := bridgeJSON[bridgeDocument](s.user, []int{exitRefused}, bridgeLine(line, "--dry-run")...).Findings[0].Message
			if stem, proposes := strings.CutSuffix(message, rules.ProposeInstead); proposes {
				message = stem + ", " + want.Message
			} else if want.Message != "" {
				message = message[:strings.LastIndex(message, ", ")+2] + want.Message
			}
			want.Message = message

			type document struct {
				Findings journal.Findings
				Calldata string
				Result   writer.Receipt
			}
			run := func(exits []int, line []string, flags ...string) document {
				return bridgeJSON[document](s.user, exits, slices.Concat(line, flags)...)
			}
			lines, exit, flag := s.writeLines(line), exitRefused, "--yes"
			if !want.Stops() {
				exit, flag = exitDone, "--dry-run"
			}
			for _, line := range lines {
				require.Equal(t, journal.Findings{want}, run([]int{exit}, line, flag).Findings, line)
			}
			encoded := run([]int{exit}, lines[0], "--dry-run", "--calldata")
			require.Equal(t, journal.Findings{want}, encoded.Findings)
			require.Equal(t, want.Stops(), encoded.Calldata == "")
			require.Zero(t, s.Usage().Calls["eth_sendRawTransaction"])

			sent := run([]int{exitDone, exitPending}, lines[0], "--yes", "--allow", string(want.Code), "--timeout", "500ms").Result
			require.NotZero(t, sent.Operation)
			if c.unreported {
				return
			}
			require.Eventually(t, func() bool {
				return slices.ContainsFunc(s.Incidents(), func(i devnet.Incident) bool { return i.Code == string(c.code) })
			}, time.Minute, 10*time.Millisecond)
		})
	}
}

func (s *harmScene) traceNames(u *bridgeUser, code journal.Code, status bridge.Status, what string, flags ...string) {
	u.t.Helper()
	traced := bridgeJSON[[]bridge.Transfer](u, bridgeExits, bridgeLine([]string{"trace", what}, flags...)...)
	require.Len(u.t, traced, 1)
	require.True(u.t, traced[0].Findings.Has(code), "%v: %+v", flags, traced[0])
	require.Equal(u.t, status, traced[0].Status, flags)
}

func TestBigBlocksWarnAndTraceNamesThem(t *testing.T) {
	s, _ := newHarmScene(t)
	s.SetBigBlocks(s.account, true)
	sent := bridgeJSON[bridgeDocument](s.user, []int{exitDone}, "bridge", "to-core", "1", "PURR", "--yes")
	require.Len(t, sent.Findings, 1)
	require.Equal(t, journal.Finding{Code: journal.CodeBigBlocks, Severity: journal.Warning, Message: sent.Findings[0].Message}, sent.Findings[0])
	require.Equal(t, "big-blocks", s.Incidents()[0].Code)
	s.traceNames(newBridgeUser(t, s.Network, s.Accounts[1]), journal.CodeBigBlocks, bridge.Arrived, sent.Result.EVM.Hash.Hex())
}

func TestEveryFindingHasAPage(t *testing.T) {
	dir := filepath.Join(testenv.Root(t), "docs", "findings")
	index, err := os.ReadFile(filepath.Join(dir, "README.md"))
	require.NoError(t, err)
	codes := slices.Concat(bridge.Codes(), sharedCodes,
		[]journal.Code{journal.CodeBlockType, journal.CodeGasShort, journal.CodeNonceWindow, journal.CodePricedOut, journal.CodeQueued, journal.CodeNotReplaced, journal.CodeNotConfirmed, journal.CodeNotASafe,
			journal.CodeBadProposal, journal.CodeTooFewSignatures, journal.CodeExpired, journal.CodeSubmitted, journal.CodeOriginalKey, journal.CodeSignerFailed, journal.CodeUnavailable, bridge.CodeTestnetLimit})
	for _, code := range codes {
		page, err := os.ReadFile(filepath.Join(dir, string(code)+".md"))
		require.NoError(t, err)
		require.True(t, strings.HasPrefix(string(page), "# "+string(code)+"\n"), code)
		require.Contains(t, string(index), fmt.Sprintf("(%s.md)", code))
	}
	// The codes that only CoreWriter actions have are on their page.
	page, err := os.ReadFile(filepath.Join(dir, "..", "precompiles.md"))
	require.NoError(t, err)
	for _, code := range append(writer.Codes(), writer.CodeIrreversible, writer.CodeWholeBalance) {
		require.Contains(t, string(page), fmt.Sprintf("`%s`", code))
		require.Contains(t, string(index), fmt.Sprintf("`%s`", code))
	}
}
