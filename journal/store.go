package journal

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/mattn/go-sqlite3"
)

// This file reads and writes the rows of operations and steps.

// Filter chooses operations. A zero field matches all.
type Filter struct {
	Network    string
	KindPrefix string
	Account    common.Address
	State      State
	Key        string
	KeyPrefix  string
	ID         int64
	Last       int // only this many of the newest

	after int64 // only those with a higher ID
}

// List returns operations, oldest first.
func (j *Journal) List(ctx context.Context, f Filter) ([]Record, error) {
	if j == nil { // a Sender that was made only to read
		return nil, ErrNoJournal
	}
	var records []Record
	err := j.transact(ctx, func(tx *sql.Tx) (err error) {
		records, err = list(tx, f)
		return err
	})
	return records, j.locate(err)
}

// locate adds the journal's path to an error of SQLite.
func (j *Journal) locate(err error) error {
	if errors.As(err, new(sqlite3.Error)) {
		return fmt.Errorf("journal %s: %w", j.path, err)
	}
	return err
}

func list(tx *sql.Tx, f Filter) ([]Record, error) {
	where, args := "true", []any{}
	for _, c := range []struct {
		set       bool
		condition string
		value     any
	}{
		{f.ID != 0, "id = ?", f.ID},
		{f.after != 0, "id > ?", f.after},
		{f.Network != "", "network = ?", f.Network},
		{f.Key != "", "key = ?", f.Key},
		{f.KeyPrefix != "", "instr(key, ?) = 1", f.KeyPrefix},
		{f.State != "", "state = ?", f.State},
		{f.KindPrefix != "", "instr(kind, ?) = 1", f.KindPrefix},
		{f.Account != common.Address{}, "account = ?", f.Account},
	} {
		if c.set {
			where, args = where+" AND "+c.condition, append(args, c.value)
		}
	}
	records, err := collect(tx, scanRecord, `SELECT id, network, coalesce(key, ''), kind, account, summary, terms, details, state, reason, created_ms,
		(SELECT coalesce(min(record), '') FROM claims WHERE operation = operations.id AND name = '`+proposalClaim+`')
		FROM operations WHERE `+where+` ORDER BY id DESC LIMIT ?`, append(args, cmp.Or(f.Last, -1))...)
	if err != nil {
		return nil, err
	}
	slices.Reverse(records)
	for i := range records {
		if records[i].Steps, err = steps(tx, "operation = ?", records[i].ID); err != nil {
			return nil, err
		}
	}
	return records, nil
}

func load(tx *sql.Tx, id int64) (Record, error) {
	records, err := list(tx, Filter{ID: id})
	if err != nil {
		return Record{}, err
	}
	if id == 0 || len(records) == 0 {
		return Record{}, fmt.Errorf("the journal has no operation %d", id)
	}
	return records[0], nil
}

// insert stores a new operation, and sets its ID.
func insert(tx *sql.Tx, r *Record, createdMillis int64) error {
	return tx.QueryRow(`INSERT INTO operations (network, key, kind, account, summary, terms, details, state, reason, created_ms)
		VALUES (?, nullif(?, ''), ?, ?, ?, ?, ?, ?, '', ?) RETURNING id`,
		r.Network, r.Key, r.Kind, r.Account, r.Summary, string(r.Terms), string(r.Details), r.State, createdMillis).Scan(&r.ID)
}

func scanRecord(rows *sql.Rows) (Record, error) {
	var r Record
	var created int64
	err := rows.Scan(&r.ID, &r.Network, &r.Key, &r.Kind, &r.Account, &r.Summary,
		(*[]byte)(&r.Terms), (*[]byte)(&r.Details), &r.State, &r.Reason, &created, &r.Proposal)
	r.Created = time.UnixMilli(created).UTC()
	return r, err
}

func steps(tx *sql.Tx, where string, args ...any) ([]Step, error) {
	all, err := collect(tx, scanStep, `SELECT id, operation, name, retired, chain, signer, nonce, payload, state, deliveries, accepted, reason, result, signed_ms, changed_ms
		FROM steps WHERE `+where+` ORDER BY id`, args...)
	for i := 0; err == nil && i < len(all); i++ {
		if all[i].Chain == EVM {
			all[i].Versions, err = loadVersions(tx, all[i].id)
		}
	}
	return all, err
}

func scanStep(rows *sql.Rows) (Step, error) {
	var s Step
	var result []byte
	var signed, changed int64
	err := rows.Scan(&s.id, &s.operation, &s.Name, &s.Retired, &s.Chain, &s.Signer, &s.Nonce, &s.payload,
		&s.State, &s.deliveries, &s.accepted, &s.Reason, &result, &signed, &changed)
	s.Signed, s.Changed = time.UnixMilli(signed).UTC(), time.UnixMilli(changed).UTC()
	if s.Chain == EVM {
		s.TxHash = crypto.Keccak256Hash(s.payload)
	}
	switch {
	case err != nil || len(result) == 0:
	case s.Chain == EVM:
		err = json.Unmarshal(result, &s.Receipt)
	default:
		err = json.Unmarshal(result, &s.Response)
	}
	return s, err
}

func saveStep(tx *sql.Tx, s Step) (err error) {
	var result []byte
	if s.Receipt != nil {
		result, err = json.Marshal(s.Receipt)
	} else if s.Response != nil {
		result, err = json.Marshal(s.Response)
	}
	if err != nil {
		return err
	}
	_, err = tx.Exec(`UPDATE steps SET retired = ?, payload = ?, state = ?, deliveries = ?, accepted = ?, reason = ?, result = ?, changed_ms = ? WHERE id = ?`,
		s.Retired, s.payload, s.State, s.deliveries, s.accepted, s.Reason, string(result), s.Changed.UnixMilli(), s.id)
	if err != nil {
		return err
	}
	return saveVersions(tx, s)
}

func collect[T any](tx *sql.Tx, scan func(*sql.Rows) (T, error), query string, args ...any) ([]T, error) {
	rows, err := tx.Query(query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	all := []T{}
	for rows.Next() {
		v, err := scan(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, v)
	}
	return all, rows.Err()
}

func loadVersions(tx *sql.Tx, step int64) ([]Version, error) {
	all, err := collect(tx, scanVersion, `SELECT id, kind, payload, receipt, signed_ms FROM versions WHERE step = ? ORDER BY id`, step)
	if len(all) == 0 {
		return nil, err
	}
	return all, err
}

func scanVersion(rows *sql.Rows) (Version, error) {
	var v Version
	var receipt []byte
	var signed int64
	err := rows.Scan(&v.id, &v.Kind, &v.payload, &receipt, &signed)
	v.TxHash, v.Signed, v.Mined = crypto.Keccak256Hash(v.payload), time.UnixMilli(signed).UTC(), len(receipt) > 0
	if err == nil && v.Mined {
		err = json.Unmarshal(receipt, &v.receipt)
	}
	return v, err
}

// saveVersions stores a step's new versions, and the receipt of the one that is mined.
func saveVersions(tx *sql.Tx, s Step) (err error) {
	for _, v := range s.Versions {
		var receipt []byte
		if v.Mined {
			if receipt, err = json.Marshal(v.receipt); err != nil {
				return err
			}
		}
		if v.id == 0 {
			_, err = tx.Exec(`INSERT INTO versions (step, kind, payload, receipt, signed_ms) VALUES (?, ?, ?, ?, ?)`,
				s.id, v.Kind, v.payload, string(receipt), v.Signed.UnixMilli())
		} else if v.Mined {
			_, err = tx.Exec(`UPDATE versions SET receipt = ? WHERE id = ?`, string(receipt), v.id)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
