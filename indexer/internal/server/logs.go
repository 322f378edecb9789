package server

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
)

func getLogs(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	var f filter
	if err := parseParams(params, 1, &f); err != nil {
		return nil, err
	}
	if err := r.searches.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer r.searches.Release(1)
	logs := []ethjson.Log{}
	err := r.read(ctx, func(s *snapshot) error {
		if err := f.check(s, r.dialect); err != nil {
			return err
		}
		blocks, err := f.span(ctx, s)
		if err == nil && len(blocks) > 0 {
			logs, err = r.findLogs(ctx, s, &f, blocks[0])
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return json.Marshal(logs)
}

// leastLogBytes is about the size as JSON of a log without topics or data.
const leastLogBytes = 350

// logBytes returns about the size of a log as JSON. A reply's exact size is checked later.
func logBytes(log *ethjson.Log) int { return leastLogBytes + 68*len(log.Topics) + 2*len(log.Data) }

// search is the work on one filter in some blocks.
type search struct {
	*snapshot
	filter  *filter
	span    indexer.Range
	dialect ethjson.Dialect
	found   []foundLog
	// room is how many more bytes of JSON the logs may take, and full the error then.
	room int
	full error
	// order, if set, ends each query.
	order string
}

// foundLog is numbered as stored, among the system or the user logs of its block.
type foundLog struct {
	ethjson.Log
	system         bool
	blockSystemTxs int
}

// findLogs returns every log that a checked filter matches, in the dialect's order.
func (r *request) findLogs(ctx context.Context, now *snapshot, f *filter, span indexer.Range) ([]ethjson.Log, error) {
	if err := now.needBlocks(ctx, indexer.Ranges{span}, r.dialect); err != nil {
		return nil, err
	}
	if err := now.needContracts(ctx, f, span); err != nil {
		return nil, err
	}
	s := &search{snapshot: now, filter: f, span: span, dialect: r.dialect, room: r.options.MaxResult, full: r.tooLarge()}
	if !r.hasTurn && s.room > largeBytes {
		s.room, s.full = largeBytes, errLarge
	}
	if err := s.run(ctx); err != nil {
		return nil, err
	}
	return s.results(ctx)
}

// results returns the logs that were found, numbered and ordered as the dialect has them.
func (s *search) results(ctx context.Context) ([]ethjson.Log, error) {
	if s.dialect == ethjson.Nanoreth {
		if err := s.renumber(ctx); err != nil {
			return nil, err
		}
	}
	logs := make([]ethjson.Log, len(s.found))
	for i := range logs {
		logs[i] = s.found[i].Log
	}
	// They are sorted here, since an ORDER BY can keep the database from using a lookup index.
	slices.SortFunc(logs, func(a, b ethjson.Log) int {
		return cmp.Or(cmp.Compare(a.BlockNumber, b.BlockNumber), cmp.Compare(a.LogIndex, b.LogIndex))
	})
	return logs, nil
}

// collect adds the logs that match the filter and a condition on l, their table.
// Only the column lead, if there is one, is looked up by its index.
func (s *search) collect(ctx context.Context, where *statement, lead string) error {
	for _, c := range s.filter.conditions() {
		if c.column == lead {
			where.add(" AND l." + c.column).in(c.values)
		} else {
			where.add(" AND substr(l." + c.column + ", 1)").in(c.values)
		}
	}
	if s.dialect == ethjson.Official {
		where.add(" AND l.is_system <> 1")
	}
	// Outer joins keep logs as the leading table, and a log without its block or
	// transaction then fails to scan, where an inner join would drop it.
	result, err := s.q.QueryContext(ctx, `SELECT l.block_number, l.is_system, l.log_index, l.tx_index, l.address, l.topic0, l.topic1, l.topic2, l.topic3, l.data,
		b.hash, b.timestamp, b.system_tx_count, t.hash FROM logs l LEFT JOIN blocks b ON b.number = l.block_number
		LEFT JOIN `+s.layout.HashTable().Name+` t ON t.block_number = l.block_number AND t.is_system = l.is_system AND t.tx_index = l.tx_index
		WHERE `+where.text+s.order, where.args...)
	if err != nil {
		return err
	}
	defer result.Close()
	for result.Next() {
		log, err := scanLog(result)
		if err != nil {
			return err
		}
		s.found = append(s.found, log)
		if s.room -= logBytes(&log.Log); s.room < 0 {
			return s.full
		}
	}
	return result.Err()
}

func scanLog(row *sql.Rows) (l foundLog, err error) {
	var topics [ethjson.MaxTopics]sql.RawBytes
	var number, index, txIndex, timestamp int64
	err = row.Scan(&number, &l.system, &index, &txIndex, &l.Address, &topics[0], &topics[1], &topics[2], &topics[3], (*[]byte)(&l.Data),
		&l.BlockHash, &timestamp, &l.blockSystemTxs, &l.TransactionHash)
	l.BlockNumber, l.BlockTimestamp = hexutil.Uint64(number), hexutil.Uint64(timestamp)
	l.LogIndex, l.TransactionIndex = hexutil.Uint64(index), hexutil.Uint64(txIndex)
	l.Topics = make([]common.Hash, 0, ethjson.MaxTopics)
	for _, topic := range topics {
		if len(topic) > 0 {
			l.Topics = append(l.Topics, common.BytesToHash(topic))
		}
	}
	return l, err
}

// shownSystemTx is a system transaction that nanoreth shows.
type shownSystemTx struct {
	index uint64 // as stored
	hash  common.Hash
	logs  uint64
}

// renumber counts system transactions and their logs first, as nanoreth does.
func (s *search) renumber(ctx context.Context) error {
	blocks := map[hexutil.Uint64][]shownSystemTx{}
	scan := func(row *sql.Rows, tx *shownSystemTx) error { return row.Scan(&tx.index, &tx.hash, &tx.logs) }
	for i := range s.found {
		l := &s.found[i]
		shown, known := blocks[l.BlockNumber]
		if !known && l.blockSystemTxs > 0 {
			var err error
			shown, err = sqlstore.Collect(ctx, s.q, scan, `SELECT t.tx_index, coalesce(t.explorer_hash, t.hash),
				(SELECT count(*) FROM logs l WHERE l.block_number = t.block_number AND l.is_system = 1 AND l.tx_index = t.tx_index)
				FROM transactions t WHERE t.block_number = $1 AND t.is_system = 1 AND t.status IS NOT NULL ORDER BY t.tx_index`, int64(l.BlockNumber))
			if blocks[l.BlockNumber] = shown; err != nil {
				return err
			}
		}
		if !l.system {
			for _, tx := range shown {
				l.TransactionIndex++
				l.LogIndex += hexutil.Uint64(tx.logs)
			}
			continue
		}
		at := slices.IndexFunc(shown, func(tx shownSystemTx) bool { return tx.index == uint64(l.TransactionIndex) })
		if at < 0 {
			return fmt.Errorf("block %d has a system log without a receipt (run hlevm verify)", uint64(l.BlockNumber))
		}
		l.TransactionIndex, l.TransactionHash = hexutil.Uint64(at), shown[at].hash
	}
	return nil
}
