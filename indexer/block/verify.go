package block

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/network"
)

// Verify checks that the header hashes to the block's hash, that the transactions,
// receipts and logs are those which the header commits to, and that they belong to
// this network. A wrong network gives a *network.ChainIDError.
//
// It cannot check the system transactions and precompile calls, because no header
// commits to them. It cannot check the network if no transaction names a chain id.
func (b *Block) Verify(net network.Network) error {
	if err := b.VerifyHeader(); err != nil {
		return err
	}
	h, c := b.Header, commitTo(b.Txs)
	switch {
	case c.txRoot != h.TxHash:
		return errors.New("transactions root does not match the header")
	case c.receiptRoot != h.ReceiptHash:
		return errors.New("receipts root does not match the header")
	case c.bloom != h.Bloom:
		return errors.New("logs bloom does not match the header")
	}
	for i := range b.Txs {
		if from, unsigned := b.Txs[i].Impersonated(); unsigned && !net.IsDevnet() {
			return fmt.Errorf("transaction %d has no signature: a devnet took it in the name of %s, and %s could not have (use --network devnet)", i, from, net.Name)
		}
		// A Legacy transaction from before EIP-155 names no chain.
		if tx := &b.Txs[i]; tx.Protected() {
			id := tx.ChainId()
			if !id.IsUint64() {
				return fmt.Errorf("transaction %d has the impossible chain id %s", i, id)
			}
			if err := net.CheckChainID(id.Uint64()); err != nil {
				return fmt.Errorf("transaction %d: %w", i, err)
			}
		}
	}
	return nil
}

// VerifyHeader checks only that the header has HyperEVM's form and hashes to the block's hash.
func (b *Block) VerifyHeader() error {
	if err := b.checkShape(); err != nil {
		return err
	}
	if got := b.Header.Hash(); got != b.Hash {
		return fmt.Errorf("the header hashes to %s, not to the block hash %s", got, b.Hash)
	}
	return nil
}

// checkShape refuses values that no HyperEVM block has and that the stores cannot hold.
func (b *Block) checkShape() error {
	h := b.Header
	switch {
	case h == nil || h.Number == nil || h.Difficulty == nil || h.BaseFee == nil || h.WithdrawalsHash == nil ||
		h.BlobGasUsed == nil || h.ExcessBlobGas == nil || h.ParentBeaconRoot == nil:
		return errors.New("the header lacks a Cancun field")
	case !h.Number.IsInt64() || h.Number.Sign() <= 0 || max(h.Time, h.GasLimit, h.GasUsed) > math.MaxInt64:
		return errors.New("the header's number, time or gas is out of range")
	case h.UncleHash != types.EmptyUncleHash || *h.WithdrawalsHash != types.EmptyWithdrawalsHash:
		return errors.New("the header commits to ommers or withdrawals, which HyperEVM does not have")
	}
	var cumulative uint64
	for i := range b.Txs {
		tx := &b.Txs[i]
		if tx.Receipt.CumulativeGasUsed < cumulative {
			return fmt.Errorf("the cumulative gas falls at receipt %d", i)
		}
		if cumulative = tx.Receipt.CumulativeGasUsed; max(cumulative, tx.Gas(), tx.Nonce()) > math.MaxInt64 {
			return fmt.Errorf("the gas or nonce of transaction %d is out of range", i)
		}
	}
	cumulative = 0
	for i := range b.SystemTxs {
		switch r := b.SystemTxs[i].Receipt; {
		case r == nil:
		case r.CumulativeGasUsed < cumulative:
			return fmt.Errorf("the cumulative gas falls at system receipt %d", i)
		case r.CumulativeGasUsed > math.MaxInt64:
			return fmt.Errorf("the gas of system receipt %d is out of range", i)
		default:
			cumulative = r.CumulativeGasUsed
		}
	}
	return nil
}

// RecoverSenders sets From in every user transaction, from its signature. It
// takes longer than all of Verify.
func (b *Block) RecoverSenders(chainID uint64) error {
	for i := range b.Txs {
		if err := b.Txs[i].RecoverSender(chainID); err != nil {
			return fmt.Errorf("transaction %d: %w", i, err)
		}
	}
	return nil
}

// RecoverSender sets From, from the signature. For a transaction that was impersonated,
// which Verify accepts only on a devnet, it is the sender that the transaction names.
func (tx *Tx) RecoverSender(chainID uint64) error {
	if from, unsigned := tx.Impersonated(); unsigned && chainID != network.Mainnet().ChainID {
		tx.From = from
		return nil
	}
	from, err := types.Sender(signerFor(chainID), tx.Transaction)
	if err != nil {
		return fmt.Errorf("recovering the sender: %w", err)
	}
	tx.From = from
	return nil
}

var (
	mainnetSigner = types.NewLondonSigner(new(big.Int).SetUint64(network.Mainnet().ChainID))
	testnetSigner = types.NewLondonSigner(new(big.Int).SetUint64(network.Testnet().ChainID))
)

// signerFor returns London's signer. It equals Cancun's, except that it refuses blob
// transactions.
func signerFor(chainID uint64) types.Signer {
	for _, signer := range []types.Signer{mainnetSigner, testnetSigner} {
		if signer.ChainID().Uint64() == chainID {
			return signer
		}
	}
	return types.NewLondonSigner(new(big.Int).SetUint64(chainID))
}

// NewHeader returns a header with the values that every HyperEVM header shares.
// Seal completes it.
func NewHeader(number uint64, parent common.Hash, time, gasLimit uint64, baseFee *big.Int) *types.Header {
	return &types.Header{
		ParentHash:       parent,
		UncleHash:        types.EmptyUncleHash,
		Difficulty:       new(big.Int),
		Number:           new(big.Int).SetUint64(number),
		GasLimit:         gasLimit,
		Time:             time,
		BaseFee:          baseFee,
		WithdrawalsHash:  new(types.EmptyWithdrawalsHash),
		BlobGasUsed:      new(uint64),
		ExcessBlobGas:    new(uint64),
		ParentBeaconRoot: new(common.Hash),
	}
}

// Seal computes the header's gas used, roots and bloom from Txs, and then the block's
// hash. Call it after building a block.
func (b *Block) Seal() {
	c := commitTo(b.Txs)
	b.Header.TxHash, b.Header.ReceiptHash, b.Header.Bloom = c.txRoot, c.receiptRoot, c.bloom
	b.Header.GasUsed = 0
	if n := len(b.Txs); n > 0 {
		b.Header.GasUsed = b.Txs[n-1].Receipt.CumulativeGasUsed
	}
	b.Hash = b.Header.Hash()
}
