package main

import (
	"bytes"
	"io"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/pierrec/lz4/v4"

	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/network"
)

// chain is a generated archive, with the floor's input and the checksums that results
// are compared with.
type chain struct {
	dir               string
	blocks, txs, logs int
	decompressedBytes int64
	transfers         transferSum
	ponderTransfers   transferSum // those of the first ponderBlocks
	floor             floorInput
	// contracts are those that the rows for one contract index.
	contracts map[common.Address]*activity
}

// activity is what one contract does in a chain.
type activity struct {
	transfers    transferSum
	blocks, last uint64 // how many blocks have a log of it, and the last of them
}

// The chain has 400 contracts. The typical one is the 200th in the order of activity.
var typicalContract, busiestContract = chaingen.Contract(200), chaingen.Contract(0)

type signature struct {
	Hash  common.Hash
	Bytes [crypto.SignatureLength]byte
}

// unfinalBlocks is how many more blocks the RPC serves after the measured ones. Ponder
// backfills only blocks that lie well behind the head.
const unfinalBlocks = 100

// generate writes n blocks to dir. It passes them to each, followed by unfinalBlocks more.
func generate(dir string, n int, each func(*block.Block)) (*chain, error) {
	c, chainID := &chain{dir: dir, blocks: n, floor: floorInput{Dir: dir}}, network.Devnet().ChainID
	c.contracts = map[common.Address]*activity{typicalContract: {}, busiestContract: {}}
	signer := types.NewLondonSigner(new(big.Int).SetUint64(chainID))
	for b := range chaingen.Blocks(chaingen.Config{Seed: 1}, n+unfinalBlocks) {
		if each(b); b.Number() > uint64(n) {
			continue
		}
		if err := chaingen.WriteArchive(dir, b); err != nil {
			return nil, err
		}
		signatures := make([]signature, len(b.Txs))
		for i, tx := range b.Txs {
			v, r, s := tx.RawSignatureValues()
			r.FillBytes(signatures[i].Bytes[:32])
			s.FillBytes(signatures[i].Bytes[32:64])
			signatures[i].Bytes[64], signatures[i].Hash = byte(v.Bit(0)), signer.Hash(tx.Transaction)
		}
		txs, logs := len(b.Txs)+len(b.SystemTxs), 0
		for _, log := range decode.Logs(b) {
			logs++
			c.count(b.Number(), log.Address, log.Topics, log.Data)
		}
		if b.Number() <= ponderBlocks {
			c.ponderTransfers = c.transfers
		}
		c.floor.Signatures, c.floor.Rows = append(c.floor.Signatures, signatures), append(c.floor.Rows, txs+logs)
		size, err := decompressedSize(b, chainID)
		if err != nil {
			return c, err
		}
		c.txs, c.logs, c.decompressedBytes = c.txs+txs, c.logs+logs, c.decompressedBytes+size
	}
	return c, nil
}

// count adds a log to the checksums.
func (c *chain) count(number uint64, address common.Address, topics []common.Hash, data []byte) {
	contract := c.contracts[address]
	if contract != nil && contract.last != number {
		contract.blocks, contract.last = contract.blocks+1, number
	}
	if len(topics) != 3 || topics[0] != rules.TransferTopic {
		return
	}
	t := transfer{number, address[:], topics[1][12:], topics[2][12:], new(big.Int).SetBytes(data).String()}
	c.transfers.add(t)
	if contract != nil {
		contract.transfers.add(t)
	}
}

// decompressedSize returns the size of a block's archive file before compression.
func decompressedSize(b *block.Block, chainID uint64) (int64, error) {
	file, err := archive.Encode(b, chainID)
	if err != nil {
		return 0, err
	}
	return io.Copy(io.Discard, lz4.NewReader(bytes.NewReader(file)))
}
