package bridge

import (
	"database/sql"
	"errors"
	"fmt"
	"math/big"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// Index is a database that "hlevm index" has written. A *sqldb.Reader is one.
type Index interface {
	DB() *sql.DB
	Network() network.Network
}

func (t *tracer) indexedSystemTx(hash common.Hash) (systemTx, bool, error) {
	if t.Index != nil && t.Index.Network().Name != t.net.Name {
		return systemTx{}, false, fmt.Errorf("the index holds %s's blocks, not %s's (use --network %[1]s)", t.Index.Network().Name, t.net.Name)
	}
	txs, err := t.selectSystemTxs(`(t.hash = $1 OR t.explorer_hash = $1)`, hash[:])
	if err != nil || len(txs) == 0 {
		return systemTx{}, false, err
	}
	return txs[0], true, nil
}

func (t *tracer) indexedPayouts(token hypercore.Token, from, until time.Time) ([]systemTx, error) {
	return t.selectSystemTxs(`t.from_address = $1 AND b.timestamp BETWEEN $2 AND $3`, token.SystemAddress[:], from.Unix(), until.Unix())
}

func (t *tracer) selectSystemTxs(where string, args ...any) ([]systemTx, error) {
	if t.Index == nil {
		return nil, nil
	}
	rows, err := t.Index.DB().QueryContext(t.ctx, `SELECT t.hash, t.block_number, b.timestamp, t.to_address, t.nonce, t.gas, CAST(t.value AS TEXT), t.input
		FROM transactions t JOIN blocks b ON b.number = t.block_number
		WHERE t.is_system AND `+where+` ORDER BY t.block_number, t.tx_index`, args...)
	if err != nil {
		return nil, fmt.Errorf("the index cannot be searched (%w): if it was made with --tables and no transactions, leave out --db", err)
	}
	defer rows.Close()
	var txs []systemTx
	for rows.Next() {
		var tx systemTx
		var seconds int64
		var value string
		tx.To = new(common.Address)
		if err := rows.Scan(&tx.Hash, &tx.BlockNumber, &seconds, tx.To, &tx.Nonce, &tx.Gas, &value, &tx.Input); err != nil {
			return nil, fmt.Errorf("the index: %w", err)
		}
		var ok bool
		if tx.Value, ok = new(big.Int).SetString(value, 10); !ok {
			return nil, fmt.Errorf(`the index gives %s the value %.40q: run "hlevm verify"`, tx.Hash, value)
		}
		tx.time = time.Unix(seconds, 0)
		txs = append(txs, tx)
	}
	return txs, rows.Err()
}

// indexedOutcome returns a system transaction's receipt, or nil if the index's source had none.
func (t *tracer) indexedOutcome(hash common.Hash) (*outcome, error) {
	if t.Index == nil {
		return nil, nil
	}
	var success sql.NullBool
	var block, place int64
	var systemData string
	err := t.Index.DB().QueryRowContext(t.ctx, `SELECT t.status = 1, t.block_number, t.tx_index, b.system_data
		FROM transactions t JOIN blocks b ON b.number = t.block_number WHERE t.is_system AND t.hash = $1`, hash[:]).Scan(&success, &block, &place, &systemData)
	switch {
	case errors.Is(err, sql.ErrNoRows), err == nil && systemData != "full":
		return nil, nil
	case err != nil:
		return nil, fmt.Errorf("the index: %w", err)
	}
	// Where the source has receipts, a missing one means that the EVM rejected the transaction.
	o := &outcome{success: success.Bool}
	o.logs, err = t.indexedLogs(block, place)
	o.hasLogs = err == nil // the table is optional
	return o, nil
}

func (t *tracer) indexedLogs(block, place int64) ([]*types.Log, error) {
	rows, err := t.Index.DB().QueryContext(t.ctx, `SELECT address, topic0, topic1, topic2, topic3, data FROM logs
		WHERE block_number = $1 AND is_system AND tx_index = $2 ORDER BY log_index`, block, place)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var logs []*types.Log
	for rows.Next() {
		var topics [4][]byte
		log := new(types.Log)
		if err := rows.Scan(&log.Address, &topics[0], &topics[1], &topics[2], &topics[3], &log.Data); err != nil {
			return nil, err
		}
		for _, topic := range topics {
			if topic != nil {
				log.Topics = append(log.Topics, common.BytesToHash(topic))
			}
		}
		logs = append(logs, log)
	}
	return logs, rows.Err()
}
