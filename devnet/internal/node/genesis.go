package node

import (
	"errors"
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/devnet/internal/syscontracts"
	"github.com/hlevm/hlevm/internal/codec/decimal"
	"github.com/hlevm/hlevm/network"
)

// Addresses that the devnet starts with. Nobody has their keys.
var (
	// Admin issues USDC, runs its deposit wallet, and deployed the built-in tokens.
	Admin     = common.HexToAddress("0x000000000000000000000000000000000000ad31")
	Vault     = common.HexToAddress("0xa15099a30bbf2e68942d6f4c43d70d04faeab0a0")
	Validator = common.HexToAddress("0x0000000000000000000000000000000000005a11")
)

// longLock is how long Vault keeps a deposit.
const longLock = 4 * 24 * time.Hour

// genesisToken is a token that the devnet starts with. Its amounts are in whole
// tokens, and are the same on Core and on the EVM.
type genesisToken struct {
	ledger.Token
	pair             uint32
	price            string
	balance, reserve int64
}

func (n *Node) genesisTokens(soloDeployer common.Address) []genesisToken {
	const balance, reserve = 10_000, 1_000_000_000
	link := func(contract string, extra int) *ledger.Link {
		return &ledger.Link{Contract: common.HexToAddress(contract), Extra: extra}
	}
	// USDC, PURR and HYPE have testnet's ids, so that clients can hard-code them.
	return []genesisToken{
		{ledger.Token{Index: network.USDC, Name: "USDC", ID: "0xeb62eee3685fc4c43992febcd9e75443", SzDecimals: 8, WeiDecimals: 8, Canonical: true,
			Link: link(n.Network.USDCWallet.Hex(), -2)}, 0, "", balance, reserve},
		{ledger.Token{Index: 1, Name: "PURR", FullName: "Hypurr", ID: "0xc4bf3f870c0e9465323c0b6ed28096c2", WeiDecimals: 5, Canonical: true,
			Link: link("0xa9056c15938f9aff34cd497c722ce33db0c2fd57", 13)}, 0, "0.2", balance, reserve},
		{ledger.Token{Index: 2, Name: "USDT0", SzDecimals: 2, WeiDecimals: 8, Deployer: Admin,
			Link: link("0x1000000000000000000000000000000000000002", -2)}, 1, "1", balance, reserve},
		{ledger.Token{Index: 3, Name: "SOLO", SzDecimals: 2, WeiDecimals: 8, Deployer: soloDeployer}, 2, "2", balance, 0},
		{ledger.Token{Index: 4, Name: "THIN", SzDecimals: 2, WeiDecimals: 8, Deployer: Admin,
			Link: link("0x1000000000000000000000000000000000000004", 10)}, 3, "0.5", 1_000, 10},
		{ledger.Token{Index: n.Network.HYPE, Name: "HYPE", FullName: "Hyperliquid", ID: "0x7317beb7cceed72ef0b346074cc8e7ab", SzDecimals: 2, WeiDecimals: 8,
			Link: link("", 10)}, 1035, "40", balance, reserve},
	}
}

func genesisDexes() []*ledger.Dex {
	perp := func(name string, szDecimals int, leverage uint8, dollars int64) *ledger.Perp {
		p := &ledger.Perp{Name: name, SzDecimals: szDecimals, MaxLeverage: leverage}
		p.Mark = units(dollars, p.PriceDecimals()).Uint64()
		p.Oracle = p.Mark
		return p
	}
	return []*ledger.Dex{
		// These are testnet's first five perps, in the same order.
		{Perps: []*ledger.Perp{perp("SOL", 2, 10, 200), perp("APT", 2, 3, 5), perp("ATOM", 2, 10, 4), perp("BTC", 5, 40, 100_000), perp("ETH", 4, 25, 4_000)}},
		{Name: "test", Deployer: Admin, Perps: []*ledger.Perp{perp("test:ABC", 0, 3, 10)}},
	}
}

func units(whole int64, decimals int) *big.Int {
	return new(big.Int).Mul(big.NewInt(whole), decimal.Pow10(decimals))
}

func (n *Node) genesis(accounts []common.Address) error {
	if err := syscontracts.Install(n.EVM.Machine(), n.Network, Admin); err != nil {
		return err
	}
	core := n.Core
	core.Dexes = genesisDexes()
	core.Validators = []common.Address{Validator}
	core.Vaults[Vault] = longLock
	core.Outcomes = map[uint32]ledger.Outcome{1: {Name: "Open"}, 2: {Name: "Decided", Settled: true, Value: 1e8}}
	core.AuctionPrice = units(500, 8).Uint64()
	for _, address := range []common.Address{Vault, n.Network.USDCWallet} {
		core.Activate(address)
	}
	for _, account := range accounts {
		core.Edit(account).Perp[0] = units(1_000, ledger.USDDecimals).Int64()
		core.Edit(account).Volume = ledger.SubAccountVolume
	}
	for _, g := range n.genesisTokens(accounts[0]) {
		if err := errors.Join(n.genesisOnCore(&g, accounts), n.genesisOnEVM(&g, accounts)); err != nil {
			return err
		}
	}
	// THIN/USDT0 makes USDT0 a quote token. It goes before HYPE's pair, whose index is higher.
	thin := core.Pair(3)
	core.Pairs = slices.Insert(core.Pairs, len(core.Pairs)-1, &ledger.Pair{Index: 4, Base: thin.Base, Quote: core.Token(2), Price: thin.Price})
	return n.fillRegistry()
}

func (n *Node) genesisOnCore(g *genesisToken, accounts []common.Address) error {
	t := &g.Token
	t.Genesis = ledger.Genesis{Done: true, Users: map[common.Address]uint64{}}
	if g.reserve > 0 {
		t.Genesis.Users[n.Network.SystemAddress(t.Index)] = units(g.reserve, t.WeiDecimals).Uint64()
	}
	for _, account := range accounts {
		t.Genesis.Users[account] = units(g.balance, t.WeiDecimals).Uint64()
	}
	err := n.Core.AddToken(t)
	for holder, wei := range t.Genesis.Users {
		err = errors.Join(err, n.Core.SetBalance(holder, t, wei))
	}
	if err == nil && g.price != "" {
		pair := &ledger.Pair{Index: g.pair, Base: t, Quote: n.Core.Token(network.USDC)}
		pair.Price, err = ledger.Units(g.price, pair.PriceDecimals())
		n.Core.Pairs = append(n.Core.Pairs, pair)
	}
	return err
}

func (n *Node) genesisOnEVM(g *genesisToken, accounts []common.Address) error {
	t := &g.Token
	if t.Link == nil {
		return nil
	}
	decimals, reserve := t.WeiDecimals+t.Link.Extra, n.EVMReserve(t)
	supply := units(g.reserve+g.balance*int64(len(accounts)), decimals)
	var err error
	switch t.Index {
	case n.Network.HYPE:
		n.EVM.State.SetBalance(reserve, uint256.MustFromBig(supply), tracing.BalanceIncreaseGenesisBalance)
	case network.USDC:
		_, err = n.EVM.Exec(chain.Call{From: Admin, To: &n.Network.USDCToken, Data: syscontracts.NewUSDC().PackMint(reserve, supply)})
	default:
		args := erc20.PackConstructor(t.Name, t.Name, uint8(decimals), reserve, supply, Admin)
		err = syscontracts.ConstructAt(n.EVM.Machine(), t.Link.Contract, &contracts.LinkableTokenMetaData, args)
	}
	for _, account := range accounts {
		err = errors.Join(err, n.Move(t, reserve, account, units(g.balance, decimals)))
	}
	if t.Index == network.USDC {
		err = errors.Join(err, n.MatchTreasury())
	}
	return err
}
