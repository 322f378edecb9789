package decode

import (
	"bytes"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

var (
	receivedTopic = crypto.Keccak256Hash([]byte("Received(address,uint256)"))
	withDataCall  = crypto.Keccak256([]byte("coreReceiveWithData(address,bytes32,uint32,uint256,uint64,bytes)"))[:4]
)

// Direction is the side that a transfer goes to.
type Direction string

// The directions.
const (
	ToEVM  Direction = "to_evm"
	ToCore Direction = "to_core"
)

// Kind is how a transfer was made.
type Kind string

// The kinds of transfer.
const (
	KindNative   Kind = "native"    // HYPE
	KindERC20    Kind = "erc20"     // a plain transfer
	KindWithData Kind = "with_data" // coreReceiveWithData
	KindDeposit  Kind = "deposit"   // USDC, through the deposit wallet
	KindOther    Kind = "other"     // a system transaction with calldata that is not known
)

// Execution is what became of the transaction on the EVM.
type Execution string

// The ends that a transaction can come to. A transfer to Core always Succeeded,
// since one that reverts moves nothing and is not listed.
const (
	Succeeded Execution = "succeeded"
	Silent    Execution = "silent" // a token's contract succeeded without a log, as an address without code does
	Reverted  Execution = "reverted"
	Rejected  Execution = "rejected" // the EVM did not run it
	Unseen    Execution = "unseen"   // the source has no system receipts
)

// BridgeTransfer is a transfer between Core and the EVM, as the block shows it.
// Tokens.Judge tells what came of it.
type BridgeTransfer struct {
	// Log is -1 where no log stands for the transfer.
	Place
	Direction Direction
	Kind      Kind
	Execution Execution
	// Account is the Core account that pays or is credited; nil with KindOther.
	Account *common.Address
	// Contract is the contract that was called or that logged; nil for HYPE.
	Contract *common.Address
	// SystemAddress is the sender to the EVM, or the recipient to Core.
	SystemAddress *common.Address
	EVMAmount     *big.Int // nil with KindOther
}

// BridgeTransfers returns a block's transfers in both directions, and its
// attempts that lost the tokens, in execution order.
func BridgeTransfers(net network.Network, b *block.Block) ([]BridgeTransfer, error) {
	var transfers []BridgeTransfer
	at := Place{System: true}
	for at.Tx = range b.SystemTxs {
		tx := &b.SystemTxs[at.Tx]
		if transfers = append(transfers, fromCore(at.Tx, tx, b.Detail)); tx.Receipt != nil {
			transfers = appendToCore(transfers, net, at, tx.Receipt.Logs)
			at.Log += len(tx.Receipt.Logs)
		}
	}
	at = Place{}
	for at.Tx = range b.Txs {
		tx := &b.Txs[at.Tx]
		if to := tx.To(); to != nil && to[0] == 0x20 && tx.Receipt.Success && tx.Value().Sign() > 0 {
			if _, isSystem := net.SystemToken(*to); isSystem {
				if err := tx.RecoverSender(net.ChainID); err != nil {
					return nil, err
				}
				transfers = append(transfers, BridgeTransfer{Place{false, at.Tx, -1}, ToCore, KindNative, Succeeded, &tx.From, nil, to, tx.Value()})
			}
		}
		transfers = appendToCore(transfers, net, at, tx.Receipt.Logs)
		at.Log += len(tx.Receipt.Logs)
	}
	return transfers, nil
}

func fromCore(index int, tx *block.SystemTx, detail block.Detail) BridgeTransfer {
	t := BridgeTransfer{Place: Place{true, index, -1}, Direction: ToEVM, Kind: KindOther, Contract: &tx.To, SystemAddress: tx.From}
	to, amount, isTransfer := transferArguments(tx.Input)
	switch {
	case len(tx.Input) == 0:
		t.Kind, t.Account, t.Contract, t.EVMAmount = KindNative, &tx.To, nil, tx.Value
	case isTransfer:
		t.Kind, t.Account, t.EVMAmount = KindERC20, &to, amount
	case bytes.HasPrefix(tx.Input, withDataCall) && len(tx.Input) >= 4+6*32:
		t.Kind, t.Account, t.EVMAmount = KindWithData, (*common.Address)(tx.Input[16:36]), number(tx.Input[4+3*32:])
	}
	switch {
	case tx.Receipt == nil && detail < block.SystemReceipts && tx.Gas > 0:
		t.Execution = Unseen
	case tx.Receipt == nil:
		t.Execution = Rejected
	case !tx.Receipt.Success:
		t.Execution = Reverted
	case len(tx.Receipt.Logs) == 0 && t.Kind != KindNative:
		t.Execution = Silent
	default:
		t.Execution = Succeeded
	}
	return t
}

// appendToCore reads one transaction's logs, of which at is the first.
func appendToCore(transfers []BridgeTransfer, net network.Network, at Place, logs []block.Log) []BridgeTransfer {
	for i := range logs {
		log := &logs[i]
		if len(log.Topics) < 2 || len(log.Data) != 32 {
			continue
		}
		from := (*common.Address)(log.Topics[1][12:])
		t := BridgeTransfer{Place: Place{at.System, at.Tx, at.Log + i}, Direction: ToCore, Execution: Succeeded, Account: from}
		switch {
		case log.Topics[0] == receivedTopic && log.Address == network.HYPESystemAddress:
			t.Kind, t.SystemAddress = KindNative, &log.Address
		case log.Topics[0] != transferTopic || len(log.Topics) != 3 || *from == (common.Address{}):
			continue // a mint to a system address funds its reserve
		default:
			t.Kind, t.Contract, t.SystemAddress = KindERC20, &log.Address, (*common.Address)(log.Topics[2][12:])
			_, toSystem := net.SystemToken(*t.SystemAddress)
			strayUSDC := log.Address == net.USDCToken && *t.SystemAddress == net.USDCWallet && !isDeposit(net, logs[i+1:], log.Data)
			if !toSystem && !strayUSDC {
				continue
			}
			if log.Address == net.USDCWallet {
				t.Kind, t.Account = KindDeposit, depositor(net, from, logs[i+1:])
			}
		}
		t.EVMAmount = number(log.Data)
		transfers = append(transfers, t)
	}
	return transfers
}

// isDeposit reports whether the wallet went on to tell Core of an amount.
func isDeposit(net network.Network, later []block.Log, amount []byte) bool {
	return slices.ContainsFunc(later, func(log block.Log) bool {
		return log.Address == net.USDCWallet && len(log.Topics) == 3 && log.Topics[0] == transferTopic && bytes.Equal(log.Data, amount)
	})
}

// depositor returns who a deposit is for. One to perps names the wallet itself,
// which then passes it on through CoreWriter.
func depositor(net network.Network, named *common.Address, later []block.Log) *common.Address {
	for i := 0; *named == net.USDCWallet && i < len(later); i++ {
		sender, action, _ := actionIn(&later[i])
		if send, ok := action.(precompiles.SendAsset); ok && sender == net.USDCWallet {
			return &send.Destination
		}
	}
	return named
}
