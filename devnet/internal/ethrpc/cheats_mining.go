package ethrpc

import (
	"cmp"
	"context"
	"encoding/json"
	"time"

	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/node"
)

// maxMined is the most blocks that one request makes. Each is a real block, kept in memory.
const maxMined = 100_000

// mineArg is the first parameter of the mine methods: a number, or evm_mine's options.
type mineArg struct {
	number            *quantity
	Timestamp, Blocks *quantity
}

func (a *mineArg) UnmarshalJSON(text []byte) error {
	if text[0] == '{' {
		type options mineArg
		return json.Unmarshal(text, (*options)(a))
	}
	return json.Unmarshal(text, &a.number)
}

// Mine is evm_mine(timestamp), and under the other names mine(blocks, seconds between them).
func (c cheats) Mine(ctx context.Context, first *mineArg, interval *quantity) (*string, error) {
	arg := orZero(first)
	var reply *string
	if c.prefix == "evm" {
		arg.Timestamp, reply = cmp.Or(arg.number, arg.Timestamp), new("0x0")
	} else {
		arg.Blocks = cmp.Or(arg.number, arg.Blocks)
	}
	blocks := *cmp.Or(arg.Blocks, new(quantity(1)))
	if blocks > maxMined {
		return nil, invalidParams("one request mines at most %d blocks; evm_increaseTime passes time without blocks", maxMined)
	}
	// Hardhat puts the interval between the blocks, and anvil before each.
	hardhat := c.prefix == "hardhat"
	if hardhat {
		interval = cmp.Or(interval, new(quantity(1)))
	}
	defer c.e.lock()()
	n := c.e.n
	if arg.Timestamp != nil {
		if err := n.SetTime(uint64(*arg.Timestamp), true); err != nil {
			return nil, invalidParams("%v", err)
		}
	}
	for i := range blocks {
		if err := c.pass(uint64(orZero(interval)), i == 0, hardhat); err != nil {
			return nil, invalidParams("after %d blocks: %v", i, err)
		}
		size, _ := n.NextSize()
		if _, err := n.Mine(size); err != nil || ctx.Err() != nil {
			return nil, cmp.Or(err, ctx.Err())
		}
	}
	return reply, nil
}

// pass moves the clock on by the interval that comes before one of several blocks.
func (c cheats) pass(seconds uint64, first, onlyBetween bool) error {
	n := c.e.n
	switch {
	case seconds == 0, first && onlyBetween:
		return nil
	case first:
		return n.Advance(seconds)
	}
	return n.SetNextAfter(seconds)
}

// IncreaseTime returns how many seconds the clock then is ahead of the machine's.
func (c cheats) IncreaseTime(seconds quantity) (int64, error) {
	defer c.e.lock()()
	if err := c.e.n.Advance(uint64(seconds)); err != nil {
		return 0, invalidParams("%v", err)
	}
	return int64(c.e.n.Ahead().Round(time.Second) / time.Second), nil
}

func (c cheats) SetNextBlockTimestamp(seconds quantity) error {
	defer c.e.lock()()
	if err := c.e.n.SetTime(uint64(seconds), true); err != nil {
		return invalidParams("%v", err)
	}
	return nil
}

// SetTime returns by how many seconds the clock has gone forward.
func (c cheats) SetTime(seconds quantity) (int64, error) {
	defer c.e.lock()()
	was := c.e.n.Now().Unix()
	if err := c.e.n.SetTime(uint64(seconds), false); err != nil {
		return 0, invalidParams("%v", err)
	}
	return max(int64(seconds)-was, 0), nil
}

func (c cheats) SetBlockTimestampInterval(seconds quantity) error {
	defer c.e.lock()()
	if err := c.e.n.SetStep(uint64(seconds)); err != nil {
		return invalidParams("%v", err)
	}
	return nil
}

func (c cheats) RemoveBlockTimestampInterval() bool {
	defer c.e.lock()()
	return c.e.n.RemoveStep()
}

func (c cheats) GetAutomine() bool {
	defer c.e.lock()()
	return c.e.n.Schedule().Eager
}

// fromHardhat reports whether a request is Hardhat's. Its node and anvil give the next two
// methods the same names and different meanings.
func fromHardhat(ctx context.Context) bool {
	return isHardhat(rpc.PeerInfoFromContext(ctx).HTTP.UserAgent)
}

// SetAutomine also stops the timers that the devnet has by default, since a client that
// calls it expects no block that it has not asked for.
func (c cheats) SetAutomine(ctx context.Context, on bool) {
	defer c.e.lock()()
	s := c.e.n.Schedule()
	if !s.Interval || on && !fromHardhat(ctx) {
		s = node.Schedule{}
	}
	s.Eager = on
	c.e.n.SetSchedule(s)
}

// SetIntervalMining takes seconds and turns automine off, as anvil does. From Hardhat it
// takes milliseconds, and leaves automine as it is.
func (c cheats) SetIntervalMining(ctx context.Context, interval quantity) error {
	unit := time.Second
	if fromHardhat(ctx) {
		unit = time.Millisecond
	}
	if interval > quantity(24*time.Hour/unit) {
		return invalidParams("the interval may be at most a day, and 0 turns it off")
	}
	defer c.e.lock()()
	s := node.Schedule{Eager: fromHardhat(ctx) && c.e.n.Schedule().Eager, Interval: interval > 0}
	if s.Interval {
		small := time.Duration(interval) * unit
		s.Periods = [2]time.Duration{chain.Small: small, chain.Big: 60 * small}
	}
	c.e.n.SetSchedule(s)
	return nil
}

// GetIntervalMining returns the small blocks' period in seconds, or null.
func (c cheats) GetIntervalMining() *float64 {
	defer c.e.lock()()
	if period := c.e.n.Schedule().Periods[chain.Small]; period > 0 {
		return new(period.Seconds())
	}
	return nil
}
