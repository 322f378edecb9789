package journal

import (
	"context"
	"database/sql"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	rpcfault "github.com/hlevm/hlevm/internal/transport/fault"
)

// undoneMark is in the network's name of an operation that has been set aside.
const undoneMark = "/undone-"

// stepsPerQuestion keeps a request to the devnet well below its limit on size.
const stepsPerQuestion = 5000

// reverts is how often a run of a devnet had been reverted when its operations were last checked.
type reverts struct {
	network string
	count   uint64
}

// sentStep is how a devnet knows a step: by its transactions, or else by its nonce on Core.
type sentStep struct {
	Signer common.Address `json:"signer"`
	Nonce  uint64         `json:"nonce"`
	Txs    []common.Hash  `json:"txs,omitempty"`

	operation int64
}

// SetAsideUndone asks a devnet which steps a revert to a snapshot has undone, and takes
// their operations off the sender's network, which frees their keys, nonces and claims.
// What was done before the snapshot stays done. Begin and Resume call it; call it before
// listing operations too. It does nothing unless Chain is that of a devnet.
func (s *Sender) SetAsideUndone(ctx context.Context) error {
	if s.Chain == "" || s.Journal == nil || !s.EVM.Network().IsDevnet() {
		return nil
	}
	if err := s.setAsideUndone(ctx); err != nil {
		return fmt.Errorf("asking the devnet what a revert has undone: %w", s.Journal.locate(err))
	}
	return nil
}

func (s *Sender) setAsideUndone(ctx context.Context) error {
	count, err := readMethod[uint64](ctx, s.EVM, "devnet_reverts")
	now := reverts{s.Network(), count}
	switch checked := s.Journal.reverts.Load(); {
	case rpcfault.Of(err) == rpcfault.Unsupported: // this devnet has no snapshots
		return nil
	case err != nil, count == 0, checked != nil && *checked == now:
		return err
	}
	records, err := s.Journal.List(ctx, Filter{Network: now.network})
	if err != nil {
		return err
	}
	if err := s.refuseRequeued(ctx, records); err != nil {
		return err
	}
	var undone []int64
	for steps := range slices.Chunk(sentSteps(records), stepsPerQuestion) {
		answers, err := readMethod[[]bool](ctx, s.EVM, "devnet_undone", steps)
		if err != nil {
			return err
		}
		if len(answers) != len(steps) {
			return fmt.Errorf("it gave %d answers for %d steps", len(answers), len(steps))
		}
		for i, step := range steps {
			if answers[i] {
				undone = append(undone, step.operation)
			}
		}
	}
	err = s.Journal.transact(ctx, func(tx *sql.Tx) error {
		for _, id := range slices.Compact(undone) {
			aside := fmt.Sprint(now.network, undoneMark, id)
			if _, err := tx.Exec(`UPDATE operations SET network = ? WHERE id = ?; UPDATE claims SET network = ? WHERE operation = ?`, aside, id, aside, id); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		s.Journal.reverts.Store(&now)
	}
	return err
}

// refuseRequeued fails if a revert has put the transaction of an operation that had ended back
// in the mempool. The operation is then neither done, nor safe to do again.
func (s *Sender) refuseRequeued(ctx context.Context, records []Record) error {
	// The mempool is listed by state, sender and nonce.
	pool, err := readMethod[map[string]map[string]map[string]struct{ Hash common.Hash }](ctx, s.EVM, "txpool_content")
	if err != nil {
		return err
	}
	waits := map[common.Hash]bool{}
	for _, senders := range pool {
		for _, txs := range senders {
			for _, tx := range txs {
				waits[tx.Hash] = true
			}
		}
	}
	ended := slices.DeleteFunc(slices.Clone(records), func(r Record) bool { return r.State != Done && r.State != Failed })
	for _, step := range sentSteps(ended) {
		if at := slices.IndexFunc(step.Txs, func(hash common.Hash) bool { return waits[hash] }); at >= 0 {
			return fmt.Errorf("the transaction %s of operation %d waits in the mempool again: mine it with evm_mine, or drop it with anvil_dropTransaction", step.Txs[at], step.operation)
		}
	}
	return nil
}

func sentSteps(records []Record) (sent []sentStep) {
	for _, r := range records {
		for _, step := range r.Steps {
			s := sentStep{Signer: step.Signer, Nonce: step.Nonce, operation: r.ID}
			if step.Chain == EVM {
				for _, v := range step.versions() {
					s.Txs = append(s.Txs, v.TxHash)
				}
			}
			sent = append(sent, s)
		}
	}
	return sent
}
