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
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/mattn/go-sqlite3"

	"github.com/hlevm/hlevm/hypercore"
)

// State is how far an operation has come.
type State string

// The states of an operation.
const (
	Unresolved State = "unresolved"
	Done       State = "done"
	Failed     State = "failed"
	Abandoned  State = "abandoned" // given up by the user, whatever became of it
)

// Record is an operation as the journal holds it.
type Record struct {
	ID      int64           `json:"operation"` // zero until its first step is signed
	Network string          `json:"network"`
	Key     string          `json:"id,omitempty"`
	Kind    string          `json:"kind"`
	Account common.Address  `json:"account"`
	Summary string          `json:"summary"`
	Terms   json.RawMessage `json:"terms"`
	Details json.RawMessage `json:"details"`
	State   State           `json:"state"`
	Reason  string          `json:"reason,omitempty"` // why it failed
	Created time.Time       `json:"created"`
	Steps   []Step          `json:"steps"` // in the order signed
	// Proposal is the ID of the proposal that the operation was submitted from, if any.
	Proposal string `json:"proposal,omitempty"`
}

// Details decodes what the operation's owner stored with SetDetails.
func Details[T any](r Record) (T, error) {
	var details T
	if err := json.Unmarshal(r.Details, &details); err != nil {
		return details, fmt.Errorf("the details of operation %d: %w", r.ID, err)
	}
	return details, nil
}

// Step returns the step of that name, if it has been signed.
func (r Record) Step(name string) (Step, bool) {
	at := slices.IndexFunc(r.Steps, func(s Step) bool { return s.Name == name && !s.Retired })
	if at < 0 {
		return Step{}, false
	}
	return r.Steps[at], true
}

// StepState is what is known of one signed request.
type StepState string

// The states of a step.
const (
	// StepPending is stored, and may or may not have reached the chain.
	// Sending it again is safe.
	StepPending StepState = "pending"
	// StepUncertain can no longer take effect, but may have already.
	StepUncertain StepState = "uncertain"
	// StepConfirmed was accepted by Core, or succeeded in a block. Whether a
	// transfer then arrived on the other side is for its operation to find out.
	StepConfirmed StepState = "confirmed"
	// StepFailed had no effect, beyond any gas that it cost.
	StepFailed StepState = "failed"
)

func (s StepState) final() bool { return s == StepConfirmed || s == StepFailed }

// Chain is where a step is sent.
type Chain string

// The two chains.
const (
	Core Chain = "core"
	EVM  Chain = "evm"
)

// Step is one signed Core action or EVM transaction. It leaves the signed bytes
// out, so it is safe to print.
type Step struct {
	Name    string         `json:"name"`
	Chain   Chain          `json:"chain"`
	Signer  common.Address `json:"signer"`
	Nonce   uint64         `json:"nonce"`
	TxHash  common.Hash    `json:"txHash,omitzero"` // on the EVM
	State   StepState      `json:"state"`
	Reason  string         `json:"reason,omitempty"`  // why it failed, or is uncertain
	Retired bool           `json:"retired,omitempty"` // it failed, and Retry has freed its name
	Signed  time.Time      `json:"signed"`
	// Changed is when the step took its present state.
	Changed time.Time `json:"changed"`
	// Versions lists every transaction for the step's nonce, oldest first, once there is
	// more than one. TxHash is then the original's, until a bump or a speed-up is mined.
	Versions []Version `json:"versions,omitempty"`

	// Response is Core's reply to a confirmed step. It is nil if the reply was lost
	// and a Witness confirmed the step.
	Response *hypercore.Response `json:"-"`
	// Receipt is set once an EVM step is in a block, even if it failed there. It
	// stays nil if a cancel is mined in the step's place.
	Receipt *types.Receipt `json:"-"`

	id, operation int64
	payload       []byte
	// deliveries counts the sends that may have reached the chain. It is raised before
	// each send, and lowered again only if that send certainly did not arrive.
	deliveries int
	// accepted is set once a node has taken the transaction into its mempool.
	accepted bool
}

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
	var records []Record
	err := j.transact(ctx, func(tx *sql.Tx) (err error) {
		records, err = list(tx, f)
		return err
	})
	return records, j.locate(err)
}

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

// insert stores a new operation, and sets its ID.
func insert(tx *sql.Tx, r *Record, createdMillis int64) error {
	return tx.QueryRow(`INSERT INTO operations (network, key, kind, account, summary, terms, details, state, reason, created_ms)
		VALUES (?, nullif(?, ''), ?, ?, ?, ?, ?, ?, '', ?) RETURNING id`,
		r.Network, r.Key, r.Kind, r.Account, r.Summary, string(r.Terms), string(r.Details), r.State, createdMillis).Scan(&r.ID)
}
