package ethrpc

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/common/math"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/node"
)

// cheats are the methods by which tests steer anvil and Hardhat's node. Each is served as
// evm_*, anvil_* and hardhat_*, and answers as anvil does.
type cheats struct {
	e      *eth
	prefix string
}

// quantity is a number of up to 64 bits: a JSON number, or a string in hex or decimal.
type quantity uint64

func (q *quantity) UnmarshalJSON(text []byte) error {
	var w word
	if err := w.UnmarshalJSON(text); err != nil {
		return err
	}
	if !w.IsUint64() {
		return fmt.Errorf("%s does not fit 64 bits", text)
	}
	*q = quantity(w.Uint64())
	return nil
}

// word is a quantity of up to 256 bits.
type word struct{ uint256.Int }

func (w *word) UnmarshalJSON(text []byte) error {
	digits := string(text)
	_ = json.Unmarshal(text, &digits) // a number stays as it is
	var n *big.Int
	ok := digits != "" && len(digits) <= 100
	if ok {
		n, ok = math.ParseBig256(digits)
	}
	if !ok || n.Sign() < 0 {
		return fmt.Errorf("want a whole number of up to 256 bits, in hex or decimal, not %.80s", text)
	}
	w.SetFromBig(n)
	return nil
}

func (c cheats) Snapshot() (hexutil.Uint64, error) {
	defer c.e.lock()()
	id, err := c.e.n.Snapshot()
	return hexutil.Uint64(id), err
}

// Revert answers false for a snapshot that does not exist.
func (c cheats) Revert(id quantity) (bool, error) {
	defer c.e.lock()()
	err := c.e.n.Revert(uint64(id))
	if errors.Is(err, node.ErrNoSnapshot) {
		return false, nil
	}
	return err == nil, err
}

type resetOptions struct {
	Forking struct {
		JSONRPCURL  string
		BlockNumber *quantity
	}
}

func (c cheats) Reset(options *resetOptions) error {
	if fork := orZero(options).Forking; fork.JSONRPCURL != "" || fork.BlockNumber != nil {
		return invalidParams("a reset returns to the devnet's start, and cannot choose a fork: start another devnet with --fork")
	}
	defer c.e.lock()()
	return c.e.n.Reset()
}

func (c cheats) ImpersonateAccount(account common.Address) {
	defer c.e.lock()()
	c.e.wallet.impersonated[account] = true
}

func (c cheats) StopImpersonatingAccount(account common.Address) {
	defer c.e.lock()()
	delete(c.e.wallet.impersonated, account)
}

func (c cheats) AutoImpersonateAccount(on bool) {
	defer c.e.lock()()
	c.e.wallet.anyone = on
}

func (c cheats) SetBalance(account common.Address, wei word) {
	defer c.e.lock()()
	c.e.n.EVM.State.SetBalance(account, &wei.Int, tracing.BalanceChangeUnspecified)
}

func (c cheats) SetCode(account common.Address, code hexutil.Bytes) {
	defer c.e.lock()()
	c.e.n.EVM.State.SetCode(account, code, tracing.CodeChangeUnspecified)
}

func (c cheats) SetNonce(account common.Address, nonce quantity) error {
	if nonce >= 1<<63 {
		return invalidParams("a nonce must be below 2^63, since no index could hold its block")
	}
	defer c.e.lock()()
	c.e.n.EVM.State.SetNonce(account, uint64(nonce), tracing.NonceChangeUnspecified)
	return nil
}

func (c cheats) SetStorageAt(account common.Address, slot, value word) bool {
	defer c.e.lock()()
	c.e.n.EVM.State.SetState(account, slot.Bytes32(), value.Bytes32())
	return true
}

// SetNextBlockBaseFeePerGas sets the base fee of all later small blocks.
func (c cheats) SetNextBlockBaseFeePerGas(wei quantity) {
	defer c.e.lock()()
	c.e.n.EVM.BaseFee[chain.Small] = uint64(wei)
}

// DropTransaction returns the hash if the transaction was waiting.
func (c cheats) DropTransaction(hash common.Hash) *common.Hash {
	defer c.e.lock()()
	if c.e.n.EVM.Drop(func(p chain.Pending) bool { return p.Hash() == hash }) {
		return &hash
	}
	return nil
}

func (c cheats) DropAllTransactions() {
	defer c.e.lock()()
	c.e.n.EVM.Drop(func(chain.Pending) bool { return true })
}

func (c cheats) RemovePoolTransactions(from common.Address) {
	defer c.e.lock()()
	c.e.n.EVM.Drop(func(p chain.Pending) bool { return p.From == from })
}

func (cheats) SetBlockGasLimit(json.RawMessage) error {
	return invalidParams("HyperEVM's blocks hold %d or %d gas: devnet_setBigBlocks moves an account to the big ones", chain.Small.GasLimit(), chain.Big.GasLimit())
}

func (cheats) SetCoinbase(json.RawMessage) error {
	return invalidParams("HyperEVM's coinbase is always the zero address")
}

func (cheats) SetPrevRandao(json.RawMessage) error {
	return invalidParams("HyperEVM's PREVRANDAO is always zero")
}

type metadata struct {
	ClientVersion     string      `json:"clientVersion"`
	ChainID           uint64      `json:"chainId"`
	InstanceID        common.Hash `json:"instanceId"`
	LatestBlockNumber uint64      `json:"latestBlockNumber"`
	LatestBlockHash   common.Hash `json:"latestBlockHash"`
}

// Metadata tells deployment tools that this is a development chain, and identifies it.
func (c cheats) Metadata() metadata {
	defer c.e.lock()()
	evm := c.e.n.EVM
	return metadata{web3API{development: true}.ClientVersion(), c.e.n.Network.ChainID, evm.Block(0).Hash, evm.Head().Number(), evm.Head().Hash}
}
