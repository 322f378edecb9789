package replay

import (
	"context"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"
	"github.com/holiman/uint256"

	engine "github.com/hlevm/hlevm/indexer/internal/replay"
)

// Comparison is how a node's readings stand to the state.
type Comparison struct {
	// Equal counts the values that are the same at the same block. Unchanged counts those that
	// are the same, though the node gave them for a block that the state does not hold.
	Equal     int `json:"equal"`
	Unchanged int `json:"unchanged"`
	// Different are values that prove one side wrong.
	Different []Difference `json:"different"`
	// Undecided are values that differ, but may have changed between the two sides' blocks.
	Undecided []Difference `json:"undecided"`
	// First and Last span the blocks that the node answered for.
	First uint64 `json:"first"`
	Last  uint64 `json:"last"`
}

// Difference is a node's reading beside the state's value.
type Difference struct {
	Node Reading `json:"node"`
	// Value is the state's, after Block.
	Value common.Hash `json:"value"`
	Block uint64      `json:"block"`
}

// maxDrift is the most blocks that one reading may span and still be judged.
const maxDrift = 1000

// Compare judges a node's readings. It makes no request.
func (s *State) Compare(ctx context.Context, r *Readings) (Comparison, error) {
	c := Comparison{Different: []Difference{}, Undecided: []Difference{}}
	switch {
	case r.Format != readingsFormat:
		return c, fmt.Errorf("the readings have format %d, and this hlevm reads format %d", r.Format, readingsFormat)
	case len(r.Values) == 0:
		return c, errors.New("the readings have no values")
	}
	if err := s.checkChain(r); err != nil {
		return c, err
	}
	span, _ := s.engine.Span()
	c.First = r.Values[0].First
	for _, reading := range r.Values {
		if reading.First > reading.Last {
			return c, fmt.Errorf("a reading of %#x ends before it begins", reading.Address)
		}
		c.First, c.Last = min(c.First, reading.First), max(c.Last, reading.Last)
		if err := s.judge(ctx, span, reading, &c); err != nil {
			return c, err
		}
	}
	return c, nil
}

// judge tries each held block that a reading may be of, or else the nearest one.
func (s *State) judge(ctx context.Context, span engine.Span, r Reading, c *Comparison) (err error) {
	held := func(number uint64) uint64 { return min(max(number, span.Oldest), span.Latest) }
	first := held(r.First)
	last := min(held(r.Last), first+maxDrift)
	d := Difference{Node: r}
	for d.Block = first; ; d.Block++ {
		if err := context.Cause(ctx); err != nil {
			return err
		}
		if d.Value, err = s.value(d.Block, r); err != nil {
			return err
		}
		if d.Value == r.Value || d.Block == last {
			break
		}
	}
	switch overlaps := r.First <= d.Block && d.Block <= r.Last; {
	case d.Value == r.Value && overlaps:
		c.Equal++
	case d.Value == r.Value:
		c.Unchanged++
	case first == r.First && last == r.Last, d.Block <= r.First && cannotBecome(r.Field, d.Value, r.Value):
		c.Different = append(c.Different, d)
	default:
		c.Undecided = append(c.Undecided, d)
	}
	return nil
}

// cannotBecome reports whether no later block could turn one value into another. A nonce never
// falls, and code that has outlived its transaction never changes.
func cannotBecome(field Field, earlier, later common.Hash) bool {
	return field == Nonce && later.Cmp(earlier) < 0 || field == Code && earlier != common.Hash{}
}

// value returns the state's side of a reading, after a block.
func (s *State) value(number uint64, r Reading) (common.Hash, error) {
	view, err := s.engine.At(number)
	if err != nil {
		return common.Hash{}, err
	}
	defer view.Close()
	if r.Field == Storage {
		return view.Storage(r.Address, r.Slot)
	}
	a, err := view.Account(r.Address)
	switch r.Field {
	case Balance:
		return a.Balance.Bytes32(), err
	case Nonce:
		return uint256.NewInt(a.Nonce).Bytes32(), err
	case Code:
		return a.CodeHash, err
	}
	return common.Hash{}, fmt.Errorf("a reading has the field %.20q, and not balance, nonce, code or storage", r.Field)
}
