package wire

import (
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/network"
)

// RPCBlock is the reply to eth_getBlockByNumber with whole transactions.
type RPCBlock struct {
	Header *types.Header
	Hash   common.Hash
	Txs    []RPCTx
}

// RPCTx is a transaction as the JSON-RPC shows it. It is a user's, or a system
// transaction if it has a gas price of 0 and a made-up signature.
type RPCTx struct {
	Hash      common.Hash // as the endpoint gave it
	BlockHash common.Hash
	User      *types.Transaction
	System    *block.SystemTx
	// ClaimedFrom is a system transaction's sender where no hash covers it.
	ClaimedFrom *common.Address
}

// DecodeRPCBlock reads a block with whole transactions.
func DecodeRPCBlock(data []byte, chainID uint64) (RPCBlock, error) {
	r, b := newJSONReader(data), RPCBlock{Header: &types.Header{}}
	err := r.object(func(key []byte) error {
		switch string(key) {
		case "hash":
			return readHash(r, &b.Hash)
		case "transactions":
			return readList(r, &b.Txs, func(r reader, tx *RPCTx) error { return readRPCTx(r, tx, chainID) })
		default:
			return readHeaderField(r, key, b.Header)
		}
	})
	if err == nil && b.Header.Number == nil {
		err = missing("number")
	}
	return b, err
}

// DecodeRPCTxs reads one transaction or a list of them.
func DecodeRPCTxs(data []byte, chainID uint64) ([]RPCTx, error) {
	r := newJSONReader(data)
	item := func(r reader, tx *RPCTx) error { return readRPCTx(r, tx, chainID) }
	if r.peek() == kindObject {
		txs := make([]RPCTx, 1)
		return txs, item(r, &txs[0])
	}
	var txs []RPCTx
	err := readList(r, &txs, item)
	return txs, err
}

func readRPCTx(r reader, tx *RPCTx, chainID uint64) error {
	f := r.spare().newTx()
	var from *common.Address
	err := r.object(func(key []byte) error {
		switch {
		case r.peek() == kindNull:
			return r.skip()
		case string(key) == "type":
			return readUint64(r, &f.txType)
		case string(key) == "hash":
			return readHash(r, &tx.Hash)
		case string(key) == "blockHash":
			return readHash(r, &tx.BlockHash)
		case string(key) == "from":
			return readOptionalAddress(r, &from)
		default:
			return f.read(r, key)
		}
	})
	switch {
	case err != nil:
		return err
	case f.txType == types.LegacyTxType && f.gasPrice.Sign() == 0 && f.r.BitLen() <= 1:
		return f.rpcSystem(tx, from, chainID)
	}
	tx.User, err = f.signed()
	return err
}

// rpcSystem builds a system transaction, and checks its fields against its hash.
func (f *txFields) rpcSystem(tx *RPCTx, from *common.Address, chainID uint64) error {
	system := &block.SystemTx{}
	if err := f.system(system); err != nil {
		return err
	}
	tx.System = system
	if tx.Hash == system.Hash(chainID) {
		if from != nil && *from != (common.Address{}) {
			tx.ClaimedFrom = from
		}
		return nil
	}
	asGiven := types.NewTx(&types.LegacyTx{
		Nonce: f.nonce, Gas: f.gas, To: f.to, Value: &f.value, Data: f.input,
		V: new(big.Int).SetUint64(f.v), R: &f.r, S: &f.s,
	})
	switch {
	case tx.Hash != asGiven.Hash():
		return fmt.Errorf("the fields of system transaction %s do not match its hash", tx.Hash)
	case f.s.Cmp(common.Big1) == 0:
		system.From = new(network.HYPESystemAddress)
	case f.s.Cmp(common.Big2) > 0 && f.s.BitLen() <= 8*common.AddressLength:
		system.From = new(common.BigToAddress(&f.s))
	}
	// Older nodes signed with s = 2, and gave a meaningless sender.
	return nil
}

// EncodeRPCPrecompileCalls returns the reply to hlevm_getPrecompileCalls, which
// is read_precompile_calls as a node's files have it.
func EncodeRPCPrecompileCalls(b *block.Block) []byte {
	w := &jsonWriter{}
	writePrecompileCalls(w, b)
	return w.e.Bytes()
}

// EncodeRPCPrecompileData returns the reply to hlevm_getPrecompileData: the record's
// two keys about precompiles. It leaves out the highest address if the block does
// not tell its precompiles, since null says that the record names none.
func EncodeRPCPrecompileData(b *block.Block) []byte {
	w := &jsonWriter{}
	if b.Precompiles == nil {
		w.object(1)
	} else {
		w.object(2)
	}
	writePrecompileCalls(w.key(callsKey), b)
	if b.Precompiles != nil {
		writeHighestPrecompile(w.key(highestKey), b.Precompiles)
	}
	w.end()
	return w.e.Bytes()
}

// DecodeRPCPrecompileCalls reads the reply to either of those methods into a block.
func DecodeRPCPrecompileCalls(data []byte, b *block.Block) error {
	r, p := newJSONReader(data), new(block.Precompiles)
	if r.peek() != kindObject {
		return readPrecompileCalls(r, b, p)
	}
	hasCalls := false
	err := r.object(func(key []byte) error {
		switch string(key) {
		case callsKey:
			hasCalls = true
		case highestKey:
			b.Precompiles = p
		}
		return readPrecompileField(r, key, b, p)
	})
	if err == nil && !hasCalls {
		return missing(callsKey)
	}
	return err
}
