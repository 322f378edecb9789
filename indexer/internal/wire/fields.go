package wire

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/indexer/block"
)

// This file reads the fields that the node's record and the JSON-RPC name alike.

// readHeaderField reads one field of a header, and skips any other key. A field
// that is missing stays zero, and Verify then finds that the hash is wrong.
func readHeaderField(r reader, key []byte, h *types.Header) error {
	switch string(key) {
	case "parentHash":
		return readHash(r, &h.ParentHash)
	case "sha3Uncles":
		return readHash(r, &h.UncleHash)
	case "miner":
		return r.fixed(h.Coinbase[:])
	case "stateRoot":
		return readHash(r, &h.Root)
	case "transactionsRoot":
		return readHash(r, &h.TxHash)
	case "receiptsRoot":
		return readHash(r, &h.ReceiptHash)
	case "logsBloom":
		return r.fixed(h.Bloom[:])
	case "difficulty":
		h.Difficulty = new(big.Int)
		return readBig(r, h.Difficulty)
	case "number":
		h.Number = new(big.Int)
		return readBig(r, h.Number)
	case "gasLimit":
		return readUint64(r, &h.GasLimit)
	case "gasUsed":
		return readUint64(r, &h.GasUsed)
	case "timestamp":
		return readUint64(r, &h.Time)
	case "extraData":
		return readBytes(r, &h.Extra)
	case "mixHash":
		return readHash(r, &h.MixDigest)
	case "nonce":
		return r.fixed(h.Nonce[:])
	case "baseFeePerGas":
		h.BaseFee = new(big.Int)
		return readBig(r, h.BaseFee)
	case "withdrawalsRoot":
		h.WithdrawalsHash = new(common.Hash)
		return readHash(r, h.WithdrawalsHash)
	case "blobGasUsed":
		h.BlobGasUsed = new(uint64)
		return readUint64(r, h.BlobGasUsed)
	case "excessBlobGas":
		h.ExcessBlobGas = new(uint64)
		return readUint64(r, h.ExcessBlobGas)
	case "parentBeaconBlockRoot":
		h.ParentBeaconRoot = new(common.Hash)
		return readHash(r, h.ParentBeaconRoot)
	default:
		return r.skip()
	}
}

// txFields is a transaction of any type, as read so far.
type txFields struct {
	txType                       uint64
	chainID, nonce, gas, v       uint64
	gasPrice, feeCap, tip, value big.Int
	r, s                         big.Int
	to                           *common.Address
	accessList                   types.AccessList
	input                        []byte
	has                          struct{ chainID, nonce, gas, value, input, r, s, v bool }
	// words holds the digits of the big numbers, which saves an allocation for each.
	words [6][256 / bits.UintSize]big.Word
}

// read reads one field, and skips any other key and any null.
func (f *txFields) read(r reader, key []byte) error {
	if r.peek() == kindNull {
		return r.skip()
	}
	switch string(key) {
	case "chainId":
		f.has.chainID = true
		return readUint64(r, &f.chainID)
	case "nonce":
		f.has.nonce = true
		return readUint64(r, &f.nonce)
	case "gas":
		f.has.gas = true
		return readUint64(r, &f.gas)
	case "gasPrice":
		return readBig(r, &f.gasPrice)
	case "maxFeePerGas":
		return readBig(r, &f.feeCap)
	case "maxPriorityFeePerGas":
		return readBig(r, &f.tip)
	case "to":
		return readOptionalAddress(r, &f.to)
	case "value":
		f.has.value = true
		return readBig(r, &f.value)
	case "accessList":
		return readList(r, (*[]types.AccessTuple)(&f.accessList), readAccessTuple)
	case "input":
		f.has.input = true
		return readBytes(r, &f.input)
	case "r":
		f.has.r = true
		return readBig(r, &f.r)
	case "s":
		f.has.s = true
		return readBig(r, &f.s)
	case "v":
		return f.readV(r)
	case "yParity":
		if f.has.v {
			return r.skip() // v has the parity too, and for Legacy the chain id
		}
		return f.readV(r)
	default:
		return r.skip()
	}
}

func (f *txFields) readV(r reader) error {
	f.has.v = true
	if r.peek() != kindBool {
		return readUint64(r, &f.v)
	}
	odd, err := r.boolean()
	if f.v = 0; odd {
		f.v = 1
	}
	return err
}

func readAccessTuple(r reader, entry *types.AccessTuple) error {
	hasAddress := false
	err := r.object(func(key []byte) error {
		switch string(key) {
		case "address":
			hasAddress = true
			return r.fixed(entry.Address[:])
		case "storageKeys":
			return readList(r, &entry.StorageKeys, readHash)
		default:
			return r.skip()
		}
	})
	if err == nil && !hasAddress {
		return missing("address")
	}
	return err
}

func (f *txFields) checkPresent() error {
	switch {
	case !f.has.nonce:
		return missing("nonce")
	case !f.has.gas:
		return missing("gas")
	case !f.has.value:
		return missing("value")
	case !f.has.input:
		return missing("input")
	}
	return nil
}

// signed builds a user's transaction. Sources give the signature's last part as
// a parity, as 27 or 28 (old testnet files), or as EIP-155's v.
func (f *txFields) signed() (*types.Transaction, error) {
	if err := f.checkPresent(); err != nil {
		return nil, err
	}
	if !f.has.r || !f.has.s || !f.has.v {
		return nil, missing("the signature")
	}
	v := new(big.Int).SetUint64(f.v)
	if f.txType != types.LegacyTxType && f.v > 1 {
		v.SetUint64((f.v + 1) % 2)
	}
	chainID := new(big.Int).SetUint64(f.chainID)
	switch f.txType {
	case types.LegacyTxType:
		switch {
		case f.v < 35 && f.has.chainID && f.chainID != 0:
			v.SetUint64(35+f.v%27).Add(v, chainID.Lsh(chainID, 1))
		case f.v < 27:
			v.SetUint64(27 + f.v)
		}
		return types.NewTx(&types.LegacyTx{
			Nonce: f.nonce, GasPrice: &f.gasPrice, Gas: f.gas, To: f.to, Value: &f.value, Data: f.input,
			V: v, R: &f.r, S: &f.s,
		}), nil
	case types.AccessListTxType:
		return types.NewTx(&types.AccessListTx{
			ChainID: chainID, Nonce: f.nonce, GasPrice: &f.gasPrice, Gas: f.gas, To: f.to, Value: &f.value,
			Data: f.input, AccessList: f.accessList, V: v, R: &f.r, S: &f.s,
		}), nil
	case types.DynamicFeeTxType:
		return types.NewTx(&types.DynamicFeeTx{
			ChainID: chainID, Nonce: f.nonce, GasTipCap: &f.tip, GasFeeCap: &f.feeCap, Gas: f.gas, To: f.to,
			Value: &f.value, Data: f.input, AccessList: f.accessList, V: v, R: &f.r, S: &f.s,
		}), nil
	default:
		return nil, fmt.Errorf("type %d: %w", f.txType, unknownVariant("transaction"))
	}
}

// system builds a system transaction. No root in the header covers it, so its form is
// checked strictly.
func (f *txFields) system(tx *block.SystemTx) error {
	switch err := f.checkPresent(); {
	case err != nil:
		return err
	case f.txType != types.LegacyTxType || f.gasPrice.Sign() != 0:
		return errors.New("a system transaction is Legacy and has a gas price of 0")
	case f.to == nil:
		return missing("to")
	case max(f.nonce, f.gas) > math.MaxInt64:
		return errTooLarge
	}
	tx.To, tx.Nonce, tx.Gas, tx.Value, tx.Input = *f.to, f.nonce, f.gas, new(big.Int).Set(&f.value), f.input
	return nil
}

// readLog reads a log that is flat, or has its topics and data nested in "data".
func readLog(r reader, log *block.Log) error {
	var has logFields
	err := r.object(func(key []byte) error { return has.read(r, key, log) })
	if err == nil && (!has.address || !has.topics || !has.data) {
		return missing("a log's address, topics or data")
	}
	return err
}

// logFields tells which of a log's fields have been read.
type logFields struct{ address, topics, data, nested bool }

func (has *logFields) read(r reader, key []byte, log *block.Log) error {
	switch string(key) {
	case "address":
		has.address = true
		return r.fixed(log.Address[:])
	case "topics":
		has.topics = true
		return readTopics(r, log)
	case "data":
		if !has.nested && r.peek() == kindObject {
			has.nested = true
			return r.object(func(key []byte) error { return has.read(r, key, log) })
		}
		has.data = true
		return readBytes(r, &log.Data)
	default:
		return r.skip()
	}
}

func readTopics(r reader, log *block.Log) error {
	const most = 4
	room, n := r.spare(), 0
	if len(room.hashes) < most {
		room.hashes = make([]common.Hash, 8*most)
	}
	err := r.list(func() error {
		if n == most {
			return errors.New("more than 4 topics")
		}
		n++
		return readHash(r, &room.hashes[n-1])
	})
	log.Topics, room.hashes = room.hashes[:n:n], room.hashes[n:]
	return err
}
