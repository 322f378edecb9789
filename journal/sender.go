package journal

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
)

// Sender carries out operations on one network. It is safe for concurrent use.
type Sender struct {
	Journal *Journal
	Core    *hypercore.Client
	EVM     *evm.Client
	// Chain tells apart different chains that share a network's name: each run of a
	// devnet is a new chain. Ids, claims and nonces count only within one chain. See
	// ChainOf.
	Chain string

	// Timeout bounds each wait: for a step, and in Await. The default of 3
	// minutes covers a big block.
	Timeout time.Duration
	// Poll is the time between the first looks at a chain; later ones are up to
	// five times as far apart. The default is a second, one small block.
	Poll time.Duration
	// NoSocket keeps a wait from opening a WebSocket to Core, so that it only polls.
	NoSocket bool
	// Settle is how long after an action its effect may still be missing from the
	// chain's state. It also ends the wait for the receipt of a used nonce. The
	// endpoints' nodes may lag by up to twice as long. The default is 30 seconds.
	Settle time.Duration
	// AllowStale sends a stored step at any age, with no new check. See
	// Operation.SetRecheck.
	AllowStale bool
	// RecheckAfter is how long a step may wait for its signature before its checks
	// run again. The default is 10 seconds. See Operation.SetRecheck.
	RecheckAfter time.Duration
	// SignatureChainID is the hypercore.Envelope.SignatureChainID of each Core step.
	SignatureChainID uint64

	proposer *common.Address       // see Proposing
	onDelay  *func(int64, Finding) // a pointer, so that a Sender stays comparable
}

// OnDelay has notify told why an operation's transaction is not being mined, a few
// seconds into the wait and whenever the cause changes. Call it before the sender is used.
func (s *Sender) OnDelay(notify func(operation int64, why Finding)) {
	if s.onDelay = nil; notify != nil {
		s.onDelay = &notify
	}
}

func (s *Sender) timeout() time.Duration { return cmp.Or(s.Timeout, 3*time.Minute) }
func (s *Sender) settle() time.Duration  { return cmp.Or(s.Settle, 30*time.Second) }

// pause returns how long to wait after a look at the chain has seen nothing. look
// is 0 for the first look.
func (s *Sender) pause(look int) time.Duration {
	return cmp.Or(s.Poll, time.Second) * time.Duration(min(max(1, look-1), 5))
}

// Network returns the name under which the journal keeps the sender's
// operations: the network's, and after a slash any Chain.
func (s *Sender) Network() string {
	if s.Chain == "" {
		return s.Core.Network().Name
	}
	return s.Core.Network().Name + "/" + s.Chain
}

// Intent is what a user asked for.
type Intent struct {
	// Key is an optional idempotency key. However often an intent with a key is
	// begun, and from however many processes, it is one operation.
	Key string
	// Kind says which code can resume the operation, such as "bridge.to-evm".
	Kind    string
	Account common.Address
	Summary string // one line for people
	// Terms is stored as JSON, and two intents are alike if their kind, account
	// and terms are equal. So put in it only what the user chose, in one
	// spelling, and leave what a plan worked out (fees, the size of "all") to
	// SetDetails.
	Terms any
	// Allow may hold CodeUnresolved, to begin although an operation with the same
	// terms is unresolved.
	Allow []Code
}

// Begin returns the operation for an intent. It stores nothing: an operation
// enters the journal together with its first signed step.
//
// If the key is known, the operation is the earlier one, in whatever state, and
// other terms give ErrConflict. So begin before planning, and look at Stored. With
// no key, an unresolved operation with the same kind, account and terms gives a
// *RefusedError.
func (s *Sender) Begin(ctx context.Context, in Intent) (*Operation, error) {
	if s.Journal == nil {
		return nil, ErrNoJournal
	}
	if in.Kind == "" {
		return nil, errors.New("an intent needs a kind")
	}
	if core, chain := s.Core.Network(), s.EVM.Network(); core.Name != chain.Name {
		return nil, fmt.Errorf("the Core client is for %s, but the EVM client for %s", core.Name, chain.Name)
	}
	terms, err := json.Marshal(in.Terms)
	if err != nil {
		return nil, fmt.Errorf("the intent's terms: %w", err)
	}
	if err := s.SetAsideUndone(ctx); err != nil {
		return nil, err
	}
	o := &Operation{sender: s, allowLike: slices.Contains(in.Allow, CodeUnresolved), record: Record{
		Network: s.Network(), Key: in.Key, Kind: in.Kind, Account: in.Account, Summary: in.Summary,
		Terms: terms, Details: json.RawMessage("null"), State: Unresolved,
	}}
	if err := o.Reload(ctx); err != nil {
		return nil, err
	}
	return o, nil
}

// Resume returns a stored operation, so that its steps can be taken up again.
func (s *Sender) Resume(ctx context.Context, id int64) (*Operation, error) {
	if s.Journal == nil {
		return nil, ErrNoJournal
	}
	if err := s.SetAsideUndone(ctx); err != nil {
		return nil, err
	}
	o := &Operation{sender: s}
	err := s.Journal.transact(ctx, func(tx *sql.Tx) (err error) {
		o.record, err = load(tx, id)
		return err
	})
	if err != nil {
		return nil, s.Journal.locate(err)
	}
	switch name, _, _ := strings.Cut(o.record.Network, "/"); {
	case o.record.Network == s.Network():
		return o, nil
	case strings.HasPrefix(o.record.Network, s.Network()+undoneMark):
		return nil, fmt.Errorf("operation %d was undone when the devnet was reverted to a snapshot: run its command again", id)
	case name == s.Core.Network().Name:
		return nil, fmt.Errorf("operation %d was on another run of %s, whose chain this one knows nothing of", id, name)
	default:
		return nil, fmt.Errorf("operation %d is on %s, not %s (use --network %[2]s)", id, name, s.Core.Network().Name)
	}
}

// ChainOf returns the Sender.Chain for a client's network. On a devnet it is the
// start of the genesis block's hash. Elsewhere it is empty, and takes no request.
func ChainOf(ctx context.Context, client *evm.Client) (string, error) {
	if !client.Network().IsDevnet() {
		return "", nil
	}
	genesis, err := readOne(ctx, client, func(b *evm.Batch) evm.Result[evm.Block] { return b.Block(0) })
	if err != nil {
		return "", fmt.Errorf(`asking which devnet is running (start one with "hlevm devnet"): %w`, err)
	}
	return fmt.Sprintf("%x", genesis.Hash[:6]), nil
}

// current returns the operation as the journal has it now. If the operation is not
// stored yet, current looks for one that another process has stored under the same
// key, and refuses if an unresolved one has the same terms.
func (o *Operation) current(tx *sql.Tx) (Record, error) {
	r := o.record
	if r.ID != 0 {
		return load(tx, r.ID)
	}
	filter := Filter{Network: r.Network, Key: r.Key}
	if r.Key == "" {
		filter.Account, filter.State = r.Account, Unresolved
	}
	earlier, err := list(tx, filter)
	if err != nil {
		return r, err
	}
	for _, e := range earlier {
		alike := e.Kind == r.Kind && e.Account == r.Account && bytes.Equal(e.Terms, r.Terms)
		switch {
		case r.Key != "" && alike:
			return e, nil
		case r.Key != "":
			return r, fmt.Errorf("id %q is %w: operation %d (%s, from %s); choose another id", r.Key, ErrConflict, e.ID, e.Summary, e.Account)
		case alike && !o.allowLike:
			return r, refuse(Refusal, CodeUnresolved,
				`operation %d (%s) is just like this one and still unresolved, so this could pay twice: run "hlevm journal resume %[1]d" first`, e.ID, e.Summary)
		}
	}
	return r, nil
}
