package wire

import (
	"fmt"
	"math"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/indexer/block"
)

// readRecord reads the node's record of one block. The format has gained keys
// before, so unknown ones are skipped; an unknown variant is an error.
func readRecord(r reader) (*block.Block, error) {
	b := &block.Block{Header: &types.Header{}}
	var receipts []block.Receipt
	var precompiles block.Precompiles
	err := r.object(func(key []byte) error {
		switch string(key) {
		case "block":
			return readVariant(r, func(name []byte) error {
				if string(name) != "Reth115" {
					return unknownVariant("block")
				}
				return readSealedBlock(r, b)
			})
		case "receipts":
			return readList(r, &receipts, readReceipt)
		case "system_txs":
			b.Detail = block.Complete
			return readList(r, &b.SystemTxs, readSystemTx)
		default:
			return readPrecompileField(r, key, b, &precompiles)
		}
	})
	switch {
	case err != nil:
		return nil, err
	case b.Header.Number == nil || !b.Header.Number.IsUint64():
		return nil, missing("the block's number")
	case len(receipts) != len(b.Txs):
		return nil, fmt.Errorf("%d transactions have %d receipts", len(b.Txs), len(receipts))
	}
	for i := range b.Txs {
		b.Txs[i].Receipt = receipts[i]
	}
	if b.Detail == block.Complete {
		b.Precompiles = &precompiles
	}
	return b, nil
}

func readSealedBlock(r reader, b *block.Block) error {
	return r.object(func(key []byte) error {
		switch string(key) {
		case "header":
			return r.object(func(key []byte) error {
				switch string(key) {
				case "hash":
					return readHash(r, &b.Hash)
				case "header":
					return r.object(func(key []byte) error { return readHeaderField(r, key, b.Header) })
				default:
					return r.skip()
				}
			})
		case "body":
			return r.object(func(key []byte) error {
				if string(key) != "transactions" {
					return r.skip() // Verify requires the roots of empty ommers and withdrawals
				}
				return readList(r, &b.Txs, readSignedTx)
			})
		default:
			return r.skip()
		}
	})
}

func readSignedTx(r reader, tx *block.Tx) error {
	f := r.spare().newTx()
	err := r.object(func(key []byte) error {
		switch {
		case string(key) == "transaction":
			return readTx(r, f)
		case string(key) != "signature":
			return r.skip()
		case r.peek() == kindObject:
			return r.object(func(key []byte) error { return f.read(r, key) })
		default:
			f.has.r, f.has.s = true, true
			return readTuple(r,
				func() error { return readBig(r, &f.r) },
				func() error { return readBig(r, &f.s) },
				func() error { return f.readV(r) })
		}
	})
	if err == nil {
		tx.Transaction, err = f.signed()
	}
	return err
}

func readTx(r reader, f *txFields) error {
	return readVariant(r, func(name []byte) error {
		txType := slices.Index(variantNames[:], string(name))
		if txType < 0 {
			return unknownVariant("transaction")
		}
		f.txType = uint64(txType)
		return r.object(func(key []byte) error { return f.read(r, key) })
	})
}

// readReceipt skips tx_type: the receipts root is computed with the type of the
// transaction, which the transactions root vouches for.
func readReceipt(r reader, receipt *block.Receipt) error {
	var hasSuccess, hasLogs bool
	err := r.object(func(key []byte) (err error) {
		switch string(key) {
		case "success":
			hasSuccess = true
			receipt.Success, err = r.boolean()
			return err
		case "cumulative_gas_used":
			return readUint64(r, &receipt.CumulativeGasUsed)
		case "logs":
			hasLogs = true
			return readList(r, &receipt.Logs, readLog)
		default:
			return r.skip()
		}
	})
	if err == nil && (!hasSuccess || !hasLogs) {
		return missing("success or logs")
	}
	return err
}

func readSystemTx(r reader, tx *block.SystemTx) error {
	f := r.spare().newTx()
	err := r.object(func(key []byte) error {
		switch {
		case r.peek() == kindNull:
			return r.skip()
		case string(key) == "tx":
			return readTx(r, f)
		case string(key) == "from": // only recent nodes write it
			return readOptionalAddress(r, &tx.From)
		case string(key) == "receipt":
			tx.Receipt = &block.Receipt{}
			return readReceipt(r, tx.Receipt)
		default:
			return r.skip()
		}
	})
	if err != nil {
		return err
	}
	return f.system(tx)
}

// The record's keys about precompiles. Early records have neither, or only the first.
const (
	callsKey   = "read_precompile_calls"
	highestKey = "highest_precompile_address"
)

// readPrecompileField reads one of those keys, and skips any other.
func readPrecompileField(r reader, key []byte, b *block.Block, p *block.Precompiles) error {
	switch string(key) {
	case callsKey:
		return readPrecompileCalls(r, b, p)
	case highestKey:
		return readOptionalAddress(r, &p.Highest)
	}
	return r.skip()
}

func readPrecompileCalls(r reader, b *block.Block, p *block.Precompiles) error {
	if r.peek() == kindNull {
		return r.skip()
	}
	return r.list(func() error {
		var address common.Address
		return readTuple(r,
			func() error { return r.fixed(address[:]) },
			func() error {
				p.Listed = append(p.Listed, address)
				return readList(r, &b.PrecompileCalls, func(r reader, call *block.PrecompileCall) error {
					call.Address = address
					return readPrecompileCall(r, call)
				})
			})
	})
}

func readPrecompileCall(r reader, call *block.PrecompileCall) error {
	hasInput := false
	field := func(key []byte) error {
		switch string(key) {
		case "input":
			hasInput = true
			return readBytes(r, &call.Input)
		case "gas_limit":
			return readUint64(r, &call.GasLimit)
		case "gas_used":
			return readUint64(r, &call.GasUsed)
		case "bytes":
			return readBytes(r, &call.Output)
		default:
			return r.skip()
		}
	}
	err := readTuple(r, func() error { return r.object(field) }, func() error {
		if r.peek() == kindObject {
			return readVariant(r, func(name []byte) error {
				if string(name) != "Ok" {
					return unknownVariant("precompile result")
				}
				call.Outcome = block.OutcomeOK
				return r.object(field)
			})
		}
		name, err := r.text()
		for outcome, outcomeName := range outcomeNames {
			if name == outcomeName {
				call.Outcome = outcome
			}
		}
		if err == nil && call.Outcome == "" {
			return inField([]byte(name), unknownVariant("precompile result"))
		}
		return err
	})
	switch {
	case err == nil && !hasInput:
		return missing("input")
	case err == nil && max(call.GasLimit, call.GasUsed) > math.MaxInt64:
		return errTooLarge
	}
	return err
}
