package rules

import (
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/indexer/block"
)

// The first topics of the events that crossings leave.
var (
	// TransferTopic is that of ERC-20 and of ERC-721.
	TransferTopic = crypto.Keccak256Hash([]byte("Transfer(address,address,uint256)"))
	// ReceivedTopic is logged by HYPE's system address.
	ReceivedTopic = crypto.Keccak256Hash([]byte("Received(address,uint256)"))
	// ForwardTopic is logged by the deposit wallet when it sends USDC on to a perp dex.
	ForwardTopic = crypto.Keccak256Hash([]byte("SendAsset(address,uint64,uint32)"))

	rawActionTopic = crypto.Keccak256Hash([]byte("RawAction(address,bytes)"))
)

// Logs converts logs from geth's type.
func Logs(logs []*types.Log) []block.Log {
	converted := make([]block.Log, len(logs))
	for i, log := range logs {
		converted[i] = block.Log{Address: log.Address, Topics: log.Topics, Data: log.Data}
	}
	return converted
}

// LoggedTransfer is an ERC-20's Transfer log.
type LoggedTransfer struct {
	From, To common.Address
	Amount   *big.Int
}

// LoggedTransfers returns the Transfer logs of one ERC-20, in order.
func LoggedTransfers(logs []block.Log, contract common.Address) []LoggedTransfer {
	var transfers []LoggedTransfer
	for i := range logs {
		if log := &logs[i]; log.Address == contract && isTransferLog(log) {
			transfers = append(transfers, LoggedTransfer{*topicAddress(log, 1), *topicAddress(log, 2), wordNumber(log.Data, 0)})
		}
	}
	return transfers
}

func isTransferLog(log *block.Log) bool { return isEvent(log, TransferTopic, 3, 1) }

// isEvent reports whether a log has an event's topic, and that many topics and words of data.
func isEvent(log *block.Log, topic common.Hash, topics, words int) bool {
	return len(log.Topics) == topics && len(log.Data) == words*common.HashLength && log.Topics[0] == topic
}

// topicAddress returns a pointer into the log.
func topicAddress(log *block.Log, i int) *common.Address {
	return (*common.Address)(log.Topics[i][12:])
}

func word(data []byte, i int) []byte { return data[i*common.HashLength:][:common.HashLength] }

func wordNumber(data []byte, i int) *big.Int { return new(big.Int).SetBytes(word(data, i)) }

// wordAddress returns a pointer into data.
func wordAddress(data []byte, i int) *common.Address { return (*common.Address)(word(data, i)[12:]) }

// ReturnedFalse reports whether an ERC-20's transfer answered that it failed. Some tokens
// return nothing, which counts as success.
func ReturnedFalse(output []byte) bool {
	return len(output) > 0 && new(big.Int).SetBytes(output).Sign() == 0
}

func selector(signature string) []byte { return crypto.Keccak256([]byte(signature))[:4] }
