package main

import (
	"bufio"
	"crypto/ecdsa"
	"encoding/binary"
	"encoding/json"
	"errors"
	"log"
	"math"
	"math/big"
	"math/rand/v2"
	"os"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts" //nolint:depguard // this command is a part of tools/bench
	"github.com/hlevm/hlevm/network"
)

// generator runs the chain on geth's own state while it makes it up.
type generator struct {
	chain
	random *rand.Rand
	state  *state.StateDB
	alloc  types.GenesisAlloc
	parent common.Hash
	keys   map[common.Address]*ecdsa.PrivateKey
}

// ensure generates a chain, unless its folder has it.
func (c chain) ensure() error {
	if _, err := os.Stat(c.genesisFile()); err == nil {
		return nil
	}
	log.Printf("generating %s blocks among %s users", term.Count(c.Blocks), term.Count(c.Users))
	return c.generate()
}

func (c chain) generate() error {
	g := &generator{chain: c, random: rand.New(rand.NewPCG(1, uint64(c.Users))), keys: map[common.Address]*ecdsa.PrivateKey{}}
	var err error
	if g.state, g.alloc, err = deployMarket(); err != nil {
		return err
	}
	if err := os.MkdirAll(c.Dir, 0o755); err != nil {
		return err
	}
	write := g.writeFile
	if c.Signed {
		write = g.writeArchive
	}
	if err := write(); err != nil {
		return err
	}
	genesis, err := json.Marshal(g.alloc)
	return errors.Join(err, os.WriteFile(c.genesisFile(), genesis, 0o644))
}

func (g *generator) writeFile() error {
	file, err := os.Create(g.blocksFile())
	if err != nil {
		return err
	}
	defer file.Close()
	w := bufio.NewWriter(file) // it keeps its first error for Flush
	for n := range uint64(g.Blocks) {
		b, err := g.block(n + 1)
		if err != nil {
			return err
		}
		data, err := archive.Encode(b, net.ChainID)
		if err != nil {
			return err
		}
		_, _ = w.Write(append(binary.AppendUvarint(nil, uint64(len(data))), data...))
	}
	return w.Flush()
}

func (g *generator) writeArchive() error {
	for n := range uint64(g.Blocks) {
		b, err := g.block(n + 1)
		if err == nil {
			err = archive.Write(g.Dir, b, net.ChainID)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func env(h *types.Header) machine.Env {
	return machine.Env{ChainID: net.ChainID, Header: h, NewestRules: true}
}

func header(number uint64, parent common.Hash) *types.Header {
	return block.NewHeader(number, parent, 1_750_000_000+number, network.BigBlockGas, big.NewInt(100_000_000))
}

// deployMarket returns a state that has only the market, and the same as a genesis.
func deployMarket() (*state.StateDB, types.GenesisAlloc, error) {
	s, err := state.New(types.EmptyRootHash, state.NewDatabaseForTesting())
	if err != nil {
		return nil, nil, err
	}
	funds, alloc, e := new(uint256.Int).Lsh(uint256.NewInt(1), 100), types.GenesisAlloc{}, env(header(0, common.Hash{}))
	s.SetBalance(deployer, funds, tracing.BalanceChangeUnspecified)
	e.Hooks = &tracing.Hooks{
		OnCodeChange: func(address common.Address, _ common.Hash, _ []byte, _ common.Hash, code []byte) {
			alloc[address] = types.Account{Code: code, Storage: alloc[address].Storage}
		},
		OnStorageChange: func(address common.Address, key, _, value common.Hash) {
			if alloc[address].Storage == nil {
				alloc[address] = types.Account{Code: alloc[address].Code, Storage: map[common.Hash]common.Hash{}}
			}
			alloc[address].Storage[key] = value
		},
	}
	result, err := machine.New(e, s).Call(machine.Call{From: deployer, Value: funds, Gas: network.BigBlockGas, Data: common.FromHex(testcontracts.MarketMetaData.Bin)})
	for address, a := range alloc {
		a.Nonce, a.Balance = s.GetNonce(address), s.GetBalance(address).ToBig()
		alloc[address] = a
	}
	return s, alloc, errors.Join(err, result.Err)
}

// pick returns a user, whom it adds to the genesis when first met.
func (g *generator) pick() common.Address {
	rank := g.random.IntN(g.Users)
	if !g.Even {
		rank = int(math.Pow(float64(g.Users), g.random.Float64())) - 1
	}
	address := user(rank)
	if g.Signed {
		key := crypto.ToECDSAUnsafe(crypto.Keccak256(address[:]))
		address = crypto.PubkeyToAddress(key.PublicKey)
		g.keys[address] = key
	}
	if _, met := g.alloc[address]; !met {
		g.alloc[address] = types.Account{Balance: wealth}
		g.state.SetBalance(address, uint256.MustFromBig(wealth), tracing.BalanceChangeUnspecified)
		for i := range tokenCount {
			g.alloc[token(i)].Storage[balanceSlot(address)] = common.BigToHash(wealth)
			g.state.SetState(token(i), balanceSlot(address), common.BigToHash(wealth))
		}
		g.state.Finalise(machine.RulesAt(net.ChainID, machine.Newest).Rules)
	}
	return address
}

var erc20, router = testcontracts.NewMarketToken(), testcontracts.NewMarket()

// tx makes up a transaction, and says whether it should succeed.
func (g *generator) tx() (tx block.Tx, succeeds bool) {
	from, amount := g.pick(), big.NewInt(1e12+g.random.Int64N(1e18))
	which, hops := g.random.IntN(tokenCount), big.NewInt(1+g.random.Int64N(3))
	sold := big.NewInt(int64(which))
	t := &types.DynamicFeeTx{
		ChainID: new(big.Int).SetUint64(net.ChainID), Nonce: g.state.GetNonce(from), To: &market, Gas: 1_000_000,
		GasTipCap: big.NewInt(1000), GasFeeCap: big.NewInt(1e9), R: from.Big(), S: common.Big1,
	}
	share := g.random.IntN(100)
	switch {
	case share < 10:
		t.To, t.Value = new(g.pick()), amount
	case share < 40:
		t.To, t.Data = new(token(which)), erc20.PackTransfer(g.pick(), amount)
	case share < 70:
		t.Data = router.PackSwap(sold, hops, amount, common.Big0)
	case share < 80:
		t.Data = router.PackSwapForHype(sold, hops, amount)
	case share < 94:
		t.Data = router.PackDeposit(sold, amount)
	case share < 96:
		t.Data, t.Value = router.PackNewWallet(), amount
	case share < 97:
		t.To, t.Data = nil, common.FromHex(testcontracts.MarketTokenMetaData.Bin)
	default:
		t.Data = router.PackSwap(sold, hops, amount, wealth)
	}
	tx = block.Tx{Transaction: types.NewTx(t), From: from}
	if g.Signed {
		tx.Transaction = types.MustSignNewTx(g.keys[from], types.NewLondonSigner(t.ChainID), t)
	}
	return tx, share < 97
}

// block makes up a block.
func (g *generator) block(number uint64) (*block.Block, error) {
	b := &block.Block{Header: header(number, g.parent), Detail: block.Complete}
	e := env(b.Header)
	e.Reads = machine.AllReads(func(common.Address, []byte) ([]byte, error) { return price, nil })
	e.Hooks = e.Reads.Record(b)
	m := machine.New(e, g.state)
	defer m.Release()
	var used uint64
	for range g.random.IntN(11) {
		tx, succeeds := g.tx()
		result, err := m.Transact(&tx, b.Header.GasLimit-used)
		if err == nil && (result.Err == nil) != succeeds {
			err = errors.Join(errors.New("a generated transaction did not end as planned"), result.Err)
		}
		if err != nil {
			return nil, err
		}
		used += result.GasUsed
		tx.Receipt = result.Receipt(used)
		b.Txs = append(b.Txs, tx)
		clear(result.Logs) // the state would keep them for good
	}
	b.Seal()
	g.parent = b.Hash
	return b, nil
}
