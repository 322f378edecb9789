package ethrpc

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/accounts"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/signer/core/apitypes"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine/debug"
)

// wallet knows for whom the devnet sends transactions. The node's lock guards it.
type wallet struct {
	keys         []*evm.Key
	impersonated map[common.Address]bool
	anyone       bool
}

func (w *wallet) key(account common.Address) (*evm.Key, error) {
	if at := slices.IndexFunc(w.keys, func(k *evm.Key) bool { return k.Address() == account }); at >= 0 {
		return w.keys[at], nil
	}
	return nil, invalidParams("unknown account %s: the devnet has only the keys of eth_accounts; anvil_impersonateAccount lets it send as any other", account)
}

func (e *eth) Accounts() []common.Address {
	addresses := []common.Address{}
	for _, key := range e.wallet.keys {
		addresses = append(addresses, key.Address())
	}
	return addresses
}

func (e *eth) RequestAccounts() []common.Address { return e.Accounts() }

// txArgs is a transaction, of which the devnet fills in what is left out.
type txArgs struct {
	call debug.Args
	more struct {
		From                                                  *common.Address
		Nonce, Type                                           *hexutil.Uint64
		ChainID, GasPrice, MaxFeePerGas, MaxPriorityFeePerGas *hexutil.Big
	}
}

func (a *txArgs) UnmarshalJSON(text []byte) error {
	if err := cmp.Or(json.Unmarshal(text, &a.call), json.Unmarshal(text, &a.more)); err != nil {
		return err
	}
	switch kind := a.more.Type; {
	case a.more.From == nil:
		return errors.New(`a transaction needs "from"`)
	case kind != nil && *kind > types.DynamicFeeTxType:
		return types.ErrTxTypeNotSupported
	case kind != nil && *kind < types.DynamicFeeTxType && cmp.Or(a.more.MaxFeePerGas, a.more.MaxPriorityFeePerGas) != nil:
		return fmt.Errorf(`a transaction of type %d has only a "gasPrice"`, *kind)
	case kind != nil && *kind == types.LegacyTxType && len(a.call.AccessList) > 0:
		return errors.New(`a transaction of type 0 has no "accessList"`)
	}
	return nil
}

func (a *txArgs) kind() hexutil.Uint64 {
	switch {
	case a.more.Type != nil:
		return *a.more.Type
	case a.more.GasPrice == nil:
		return types.DynamicFeeTxType
	case a.call.AccessList != nil:
		return types.AccessListTxType
	}
	return types.LegacyTxType
}

// fill returns the whole transaction, without a signature.
func (e *eth) fill(ctx context.Context, args txArgs) (tx *types.Transaction, err error) {
	c, more, chainID := args.call.Call, args.more, new(big.Int).SetUint64(e.n.Network.ChainID)
	if more.ChainID != nil && more.ChainID.ToInt().Cmp(chainID) != 0 {
		return nil, invalidParams("the transaction's chain id is %d, and this chain's is %d", more.ChainID.ToInt(), chainID)
	}
	if c.Gas == 0 {
		if c.Gas, err = e.n.EstimateGas(ctx, debug.Call{Args: args.call}); err != nil {
			return nil, officialError(err)
		}
	}
	nonce, value := uint64(*cmp.Or(more.Nonce, new(hexutil.Uint64(e.n.EVM.PendingNonce(c.From))))), c.Value.ToBig()
	baseFee := new(big.Int).SetUint64(e.n.EVM.BaseFee[e.n.SizeFor(c.From)])
	switch price := cmp.Or(more.GasPrice.ToInt(), baseFee); args.kind() {
	case types.LegacyTxType:
		return types.NewTx(&types.LegacyTx{Nonce: nonce, GasPrice: price, Gas: c.Gas, To: c.To, Value: value, Data: c.Data}), nil
	case types.AccessListTxType:
		return types.NewTx(&types.AccessListTx{ChainID: chainID, Nonce: nonce, GasPrice: price, Gas: c.Gas, To: c.To, Value: value, Data: c.Data, AccessList: c.AccessList}), nil
	}
	tip := cmp.Or(more.MaxPriorityFeePerGas.ToInt(), more.GasPrice.ToInt(), new(big.Int))
	feeCap := cmp.Or(more.MaxFeePerGas.ToInt(), more.GasPrice.ToInt(), new(big.Int).Add(tip, new(big.Int).Lsh(baseFee, 1)))
	return types.NewTx(&types.DynamicFeeTx{
		ChainID: chainID, Nonce: nonce, GasTipCap: tip, GasFeeCap: feeCap, Gas: c.Gas, To: c.To, Value: value, Data: c.Data, AccessList: c.AccessList,
	}), nil
}

// signed returns the whole transaction, signed with its sender's key. If the devnet has no
// such key and impersonate is set, the transaction names its sender instead.
func (e *eth) signed(ctx context.Context, args txArgs, impersonate bool) (*types.Transaction, error) {
	key, err := e.wallet.key(args.call.From)
	if err != nil && !impersonate {
		return nil, err
	}
	tx, err := e.fill(ctx, args)
	if err != nil {
		return nil, err
	}
	if key == nil {
		return block.Impersonate(tx, args.call.From, e.n.Network.ChainID)
	}
	// evm.SignTx takes the chain id from the transaction, and an unsigned one of type 0 has none.
	signer := types.NewLondonSigner(new(big.Int).SetUint64(e.n.Network.ChainID))
	signature, err := key.SignHash(ctx, signer.Hash(tx))
	if err != nil {
		return nil, err
	}
	return tx.WithSignature(signer, signature[:])
}

func (e *eth) send(ctx context.Context, args txArgs, impersonate bool) (common.Hash, error) {
	from := args.call.From
	tx, err := e.signed(ctx, args, impersonate)
	if err != nil {
		return common.Hash{}, err
	}
	if size := e.n.SizeFor(from); size == chain.Small && tx.Gas() > size.GasLimit() {
		return common.Hash{}, fmt.Errorf("exceeds block gas limit: it has %d gas, and a small block holds %d; devnet_setBigBlocks moves %s to big blocks", tx.Gas(), size.GasLimit(), from)
	}
	return tx.Hash(), e.n.SubmitAs(from, tx)
}

func (e *eth) SendTransaction(ctx context.Context, args txArgs) (common.Hash, error) {
	defer e.lock()()
	return e.send(ctx, args, e.wallet.anyone || e.wallet.impersonated[args.call.From])
}

func (e *eth) SendUnsignedTransaction(ctx context.Context, args txArgs) (common.Hash, error) {
	defer e.lock()()
	return e.send(ctx, args, true)
}

func (e *eth) SignTransaction(ctx context.Context, args txArgs) (hexutil.Bytes, error) {
	defer e.lock()()
	tx, err := e.signed(ctx, args, false)
	if err != nil {
		return nil, err
	}
	return tx.MarshalBinary()
}

func (w *wallet) sign(ctx context.Context, account common.Address, hash []byte) (hexutil.Bytes, error) {
	key, err := w.key(account)
	if err != nil {
		return nil, err
	}
	signature, err := evm.SignHash(ctx, key, common.Hash(hash))
	if err != nil {
		return nil, err
	}
	signature[64] += 27
	return signature[:], nil
}

func (e *eth) Sign(ctx context.Context, account common.Address, message hexutil.Bytes) (hexutil.Bytes, error) {
	return e.wallet.sign(ctx, account, accounts.TextHash(message))
}

// typedData is an EIP-712 message, which clients send as an object or as a string that holds one.
type typedData apitypes.TypedData

func (d *typedData) UnmarshalJSON(text []byte) error {
	var inner string
	if json.Unmarshal(text, &inner) == nil {
		text = []byte(inner)
	}
	return json.Unmarshal(text, (*apitypes.TypedData)(d))
}

func (e *eth) SignTypedData_v4(ctx context.Context, account common.Address, data typedData) (hexutil.Bytes, error) {
	hash, _, err := apitypes.TypedDataAndHash(apitypes.TypedData(data))
	if err != nil {
		return nil, invalidParams("the typed data: %v", err)
	}
	return e.wallet.sign(ctx, account, hash)
}

// personalAPI is the personal_* namespace.
type personalAPI struct{ wallet *wallet }

// Sign takes a message in hex, or else as text. A password is ignored.
func (p personalAPI) Sign(ctx context.Context, message string, account common.Address, _ *string) (hexutil.Bytes, error) {
	data, err := hexutil.Decode(message)
	if err != nil {
		data = []byte(message)
	}
	return p.wallet.sign(ctx, account, accounts.TextHash(data))
}
