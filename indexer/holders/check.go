package holders

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/transport/fault"
)

// callGas bounds the work of a hostile contract.
const callGas = 1_000_000

// Verdict is the outcome of a check.
type Verdict string

// The verdicts.
const (
	// Matches says that every balance which was compared is the contract's own.
	Matches Verdict = "matches"
	// Rebases says that the index has every transfer and yet differs: the token changes
	// balances without logging it, as one that rebases or reflects fees does.
	Rebases Verdict = "rebases"
	// Differs says that balances differ, and that transfers may be missing from the index.
	Differs Verdict = "differs"
	// Unknown says that the check could not tell. Comparison.Why has the reason.
	Unknown Verdict = "unknown"
)

// Comparison is what Check found.
type Comparison struct {
	Verdict Verdict `json:"verdict"`
	Why     string  `json:"why,omitempty"`
	// Compared counts the balances that were compared. Moved counts those of them that match
	// once the transfers since the index's last block are added.
	Compared int `json:"compared"`
	Moved    int `json:"moved"`
	// Sample is true if the index has more balances of the token than were compared.
	Sample      bool         `json:"sample"`
	Differences []Difference `json:"differences"`
}

// Difference is a balance that is not the contract's. It includes the holder's transfers
// since the index's last block.
type Difference struct {
	Balance
	// Contract is what balanceOf returned. For an ERC-721 it is 1 if ownerOf named the holder, and else 0.
	Contract Amount `json:"contract"`
}

// Check compares up to limit balances of a token with balanceOf or ownerOf: all of them
// if it has no more, and else those below zero and an ERC-20's largest.
// It asks about the latest block, the only one whose state the official RPC has, and makes
// a request for each 20 balances.
func Check(ctx context.Context, index *sqldb.Reader, client *evm.Client, token common.Address, limit int) (Comparison, error) {
	c := &check{index: index, client: client, Comparison: Comparison{Differences: []Difference{}}}
	var balances []Balance
	err := read(ctx, index, limit, func(s snapshot) (err error) {
		if c.token, err = s.token(ctx, token); err != nil {
			return err
		}
		c.fromCore = s.counted.MayComeFromCore(token)
		balances, c.Sample, err = s.sample(ctx, c.token, limit)
		return err
	})
	if err == nil {
		err = c.run(ctx, balances)
	}
	return c.Comparison, err
}

// sample returns up to limit balances of a token, and whether it has more. Those below zero
// come first, since no contract has them.
func (s snapshot) sample(ctx context.Context, t Token, limit int) (balances []Balance, more bool, err error) {
	some := func(sign string, most int64) ([]Balance, error) {
		return sqlstore.Collect(ctx, s.q, scanBalance,
			`SELECT holder, token_id, balance FROM token_balances WHERE token = $1 AND balance `+sign+` '0' ORDER BY holder, id_key LIMIT $2`, t.Address[:], most)
	}
	if balances, err = some("<", min(int64(limit), t.NegativeBalances)); err != nil {
		return nil, false, err
	}
	room := limit - len(balances)
	others, err := some(">", int64(room)+1)
	more = len(others) > room || t.NegativeBalances > int64(limit)
	if err == nil && more && t.Standard == decode.ERC20 {
		others, err = s.top(ctx, t, room)
	}
	return append(balances, others[:min(room, len(others))]...), more, err
}

type check struct {
	Comparison
	index    *sqldb.Reader
	client   *evm.Client
	token    Token
	fromCore bool
}

func (c *check) unknown(format string, args ...any) error {
	c.Comparison = Comparison{Verdict: Unknown, Why: fmt.Sprintf(format, args...), Differences: []Difference{}}
	return nil
}

func (c *check) run(ctx context.Context, balances []Balance) error {
	batch := c.client.Batch()
	before := batch.BlockNumber()
	results := make([]evm.Result[[]byte], len(balances))
	for i, b := range balances {
		data, err := c.question(b)
		if err != nil {
			return err
		}
		results[i] = batch.Call(ethereum.CallMsg{To: &c.token.Address, Gas: callGas, Data: data})
	}
	after := batch.BlockNumber()
	if err := batch.Do(ctx); err != nil {
		return err
	}
	first, err := before.Get()
	last, lastErr := after.Get()
	if err := errors.Join(err, lastErr); err != nil {
		return err
	}
	if first, last = min(first, last), max(first, last); first < c.token.Block { // replicas may differ
		return c.unknown("the RPC is at block %d, behind the index at %d", first, c.token.Block)
	}
	for i, b := range balances {
		data, err := results[i].Get()
		if err != nil && !errors.As(err, new(*evm.RevertError)) && !fault.Halted(err) {
			return err
		}
		have, ok := c.answer(b, data, err != nil)
		if !ok {
			return c.unknown("the contract does not answer balanceOf or ownerOf for %#x", b.Holder)
		}
		if c.Compared++; have.Cmp(b.Balance.Int) != 0 {
			c.Differences = append(c.Differences, Difference{b, Amount{have}})
		}
	}
	return c.judge(ctx, first, last)
}

func (c *check) isOwned(b Balance) bool {
	return b.TokenID.Int != nil && c.token.Standard != decode.ERC1155
}

func (c *check) question(b Balance) ([]byte, error) {
	switch {
	case b.TokenID.Int == nil:
		return abi.ERC20().Pack("balanceOf", b.Holder)
	case c.isOwned(b):
		return abi.ERC721().Pack("ownerOf", b.TokenID.Int)
	}
	return abi.ERC1155().Pack("balanceOf", b.Holder, b.TokenID.Int)
}

// answer returns the balance that a call's outcome stands for. ownerOf reverts for a burnt token.
func (c *check) answer(b Balance, data []byte, failed bool) (*big.Int, bool) {
	switch {
	case len(data) < 32:
		return new(big.Int), failed && c.isOwned(b)
	case !c.isOwned(b):
		return new(big.Int).SetBytes(data[:32]), true
	case common.Hash(data[:32]) == common.BytesToHash(b.Holder[:]):
		return big.NewInt(1), true
	}
	return new(big.Int), true
}

// judge gives the verdict. The contract gave each answer at some block from first to last.
func (c *check) judge(ctx context.Context, first, last uint64) error {
	if behind := last - c.token.Block; len(c.Differences) > 0 && behind > 0 {
		later, complete, err := c.transfersSince(ctx, last)
		if err != nil {
			return err
		}
		differing := c.Differences
		c.Differences = []Difference{}
		for _, d := range differing {
			if later.explain(&d, first) {
				c.Moved++
			} else {
				c.Differences = append(c.Differences, d)
			}
		}
		if len(c.Differences) > 0 && !complete {
			return c.unknown("%s of %s balances differ, but the index is %s blocks behind the RPC, and later transfers may explain that: index up to the head, or check beside hlevm index --follow",
				term.Count(len(c.Differences)), term.Count(c.Compared), term.Count(behind))
		}
	}
	switch {
	case c.Compared == 0:
		return c.unknown("the index has no balance of the token at block %d", c.token.Block)
	case len(c.Differences) == 0:
		c.Verdict = Matches
	case c.token.Complete || slices.Equal(c.token.Lacks, []string{sqlstore.BelowZero}):
		c.Verdict = Rebases
	default:
		c.Verdict = Differs
	}
	return nil
}
