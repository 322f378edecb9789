package main

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"io"
	"iter"
	"math/big"
	"os"
	"path/filepath"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/network"
)

const tokenCount = 4

var (
	net      = network.Devnet()
	deployer = common.Address{0xde}
	market   = crypto.CreateAddress(deployer, 0)
	oracle   = common.Address{18: 0x08, 19: 0x07}
	// price is what the oracle answers, and wealth what each user has of HYPE and of each token.
	price  = common.BigToHash(big.NewInt(25_000_000)).Bytes()
	wealth = new(big.Int).Lsh(common.Big1, 80)
)

// token returns the address of one of the tokens, which are the market's first creations.
func token(i int) common.Address { return crypto.CreateAddress(market, uint64(1+i)) }

func user(i int) common.Address {
	return common.BytesToAddress(crypto.Keccak256(binary.BigEndian.AppendUint64(nil, uint64(i))))
}

// balanceSlot returns where an OpenZeppelin token keeps a holder's balance.
func balanceSlot(holder common.Address) common.Hash {
	return crypto.Keccak256Hash(common.LeftPadBytes(holder[:], 32), make([]byte, 32))
}

// chain is a generated chain in a folder. Unless it is Signed, each transaction has its
// sender in the signature's R.
type chain struct {
	Dir    string
	Blocks int
	// Users all hold HYPE and every token. Each is as active as any other if Even is
	// set, and otherwise in inverse proportion to their rank (Zipf's law).
	Users int
	Even  bool
	// Signed makes it an archive that hlevm can index, in place of one file.
	Signed bool
}

func (c chain) blocksFile() string { return filepath.Join(c.Dir, "blocks") }

// genesisFile has the market, and those of the users whom the chain touches.
func (c chain) genesisFile() string { return filepath.Join(c.Dir, "genesis.json") }

func (c chain) genesis() (alloc types.GenesisAlloc, err error) {
	data, err := os.ReadFile(c.genesisFile())
	if err == nil {
		err = json.Unmarshal(data, &alloc)
	}
	return alloc, err
}

// blocks reads the chain from its file.
func (c chain) blocks() iter.Seq2[*block.Block, error] {
	return func(yield func(*block.Block, error) bool) {
		file, err := os.Open(c.blocksFile())
		if err != nil {
			yield(nil, err)
			return
		}
		defer file.Close()
		r := bufio.NewReader(file)
		for n := range uint64(c.Blocks) {
			if b, err := readBlock(r, n+1); !yield(b, err) || err != nil {
				return
			}
		}
	}
}

func readBlock(r *bufio.Reader, number uint64) (*block.Block, error) {
	size, err := binary.ReadUvarint(r)
	if err != nil {
		return nil, err
	}
	file := make([]byte, size)
	if _, err := io.ReadFull(r, file); err != nil {
		return nil, err
	}
	b, err := archive.Decode(file, number)
	if err != nil {
		return nil, err
	}
	for i := range b.Txs {
		_, sender, _ := b.Txs[i].RawSignatureValues()
		b.Txs[i].From = common.BigToAddress(sender)
		b.Txs[i].Hash() // the indexer has it cached too
	}
	return b, nil
}
