package etherscan

import (
	"bytes"
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/api"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/rules"
)

const (
	// logsPage is the logs on a page that gives no offset, as on Etherscan.
	logsPage = 1000
	// mostCandidates is the most transfers that are read to find the blocks with a party's logs.
	mostCandidates = 20_000
)

var topicColumns = [...]string{"topic0", "topic1", "topic2", "topic3"}

type logEntry struct {
	Address          hexutil.Bytes   `json:"address"`
	Topics           []hexutil.Bytes `json:"topics"`
	Data             hexutil.Bytes   `json:"data"`
	BlockNumber      hexutil.Uint64  `json:"blockNumber"`
	BlockHash        hexutil.Bytes   `json:"blockHash"`
	TimeStamp        hexutil.Uint64  `json:"timeStamp"`
	GasPrice         *hexutil.Big    `json:"gasPrice"`
	GasUsed          hexutil.Uint64  `json:"gasUsed"`
	LogIndex         hexutil.Uint64  `json:"logIndex"`
	TransactionHash  hexutil.Bytes   `json:"transactionHash"`
	TransactionIndex hexutil.Uint64  `json:"transactionIndex"`
}

// topicFilter admits a log that has a topic of each group.
type topicFilter struct {
	topics [len(topicColumns)][]byte
	// groups have the places of the topics that "or" joins.
	groups [][]int
}

func (r *request) topicFilter() (f topicFilter) {
	for j, name := range topicColumns {
		if f.topics[j] = r.bytes(name, common.HashLength); f.topics[j] == nil {
			continue
		}
		joined := []int{j}
		f.groups = slices.DeleteFunc(f.groups, func(group []int) bool {
			joins := slices.ContainsFunc(group, func(i int) bool { return r.operator(i, j) == "or" })
			if joins {
				joined = append(joined, group...)
			}
			return joins
		})
		f.groups = append(f.groups, slices.Sorted(slices.Values(joined)))
	}
	for _, group := range f.groups {
		for n, j := range group {
			if slices.ContainsFunc(group[:n], func(i int) bool { return r.text(operatorName(i, j)) != "" && r.operator(i, j) == "and" }) {
				r.fail("The operators contradict each other: two topics that or joins cannot also be joined by and")
			}
		}
	}
	return f
}

func operatorName(i, j int) string { return fmt.Sprintf("topic%d_%d_opr", i, j) }

func (r *request) operator(i, j int) string { return r.oneOf(operatorName(i, j), "and", "or") }

func (f topicFilter) admits(r api.Row) bool {
	return !slices.ContainsFunc(f.groups, func(group []int) bool {
		return !slices.ContainsFunc(group, func(i int) bool { return bytes.Equal(r.Get(topicColumns[i]).Bytes, f.topics[i]) })
	})
}

// parties returns a lookup in token_transfers for a search of Transfer by sender or recipient,
// which is what wallets ask, and which no index of logs serves.
func (f topicFilter) parties() (m api.Match, ok bool) {
	if len(f.groups) < 2 || !slices.Equal(f.groups[0], []int{0}) || common.BytesToHash(f.topics[0]) != rules.TransferTopic || slices.Contains(f.groups[1], 3) {
		return m, false
	}
	for _, i := range f.groups[1] {
		m.Columns = append(m.Columns, []string{"from_address", "to_address"}[i-1])
		m.Values = append(m.Values, blob(f.topics[i][common.HashLength-common.AddressLength:]))
	}
	return m, true
}

func (r *request) logs(ctx context.Context) ([]byte, error) {
	address, f, l := r.address("address"), r.topicFilter(), r.listing("fromBlock", "toBlock", logsPage)
	s := source{table: rows.Logs, keeps: func(log api.Row) bool {
		return (address == nil || bytes.Equal(log.Get("address").Bytes, address)) && f.admits(log)
	}}
	if address != nil {
		s.matches = append(s.matches, is(blob(address), "address"))
	}
	for _, group := range f.groups {
		if len(group) == 1 {
			s.matches = append(s.matches, is(blob(f.topics[group[0]]), topicColumns[group[0]]))
		}
	}
	if parties, ok := f.parties(); ok {
		s.candidates = func(ctx context.Context, v api.View, blocks indexer.Range) ([]uint64, bool, error) {
			return r.blocksOfTransfers(ctx, v, blocks, parties)
		}
	}
	return list(ctx, l, "No records found", func(ctx context.Context, v api.View) ([]api.Row, error) { return l.page(ctx, v, nil, s) }, describeLog)
}

// blocksOfTransfers returns the blocks with some parties' transfers, and those with a Transfer
// log that token_transfers leaves out because it fits no standard.
func (r *request) blocksOfTransfers(ctx context.Context, v api.View, blocks indexer.Range, parties api.Match) (numbers []uint64, known bool, err error) {
	if v.Has(rows.TokenTransfers) != nil {
		return nil, false, nil //nolint:nilerr // the logs are searched without it
	}
	numbers, err = sqlstore.Column[uint64](ctx, v.Querier(),
		`SELECT l.block_number FROM logs l WHERE l.block_number BETWEEN $1 AND $2 AND `+sqlstore.OddTransfer(r.DB.Dialect)+` LIMIT $3`, blocks.First, blocks.Last, mostCandidates)
	if err != nil {
		return nil, false, err
	}
	count := len(numbers)
	err = v.Walk(ctx, api.Selection{Table: rows.TokenTransfers, Blocks: blocks, Matches: []api.Match{parties}}, 64, func(t api.Row, admitted bool) bool {
		if count++; admitted {
			numbers = append(numbers, blockOf(t))
		}
		return count < mostCandidates
	})
	slices.Sort(numbers)
	return slices.Compact(numbers), count < mostCandidates, err
}

func describeLog(_ context.Context, _ api.View, r api.Row, o origin) (logEntry, error) {
	price, _ := new(big.Int).SetString(o.gasPrice, 10)
	e := logEntry{
		Address: r.Get("address").Bytes, Topics: []hexutil.Bytes{}, Data: r.Get("data").Bytes, BlockNumber: hexutil.Uint64(o.block), BlockHash: o.blockHash,
		TimeStamp: hexutil.Uint64(o.time), GasPrice: (*hexutil.Big)(price), GasUsed: hexutil.Uint64(o.gasUsed),
		LogIndex: hexutil.Uint64(r.Get("log_index").Int), TransactionHash: o.hash, TransactionIndex: hexutil.Uint64(o.index),
	}
	for _, column := range topicColumns {
		if topic := r.Get(column).Bytes; len(topic) > 0 {
			e.Topics = append(e.Topics, topic)
		}
	}
	return e, nil
}
