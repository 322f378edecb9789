package devnet

import (
	"cmp"
	"fmt"
	"time"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/node"
)

// Mining says when blocks are made.
type Mining string

const (
	// OnWork makes a small or big block as soon as a transaction or a transfer waits for
	// one. The block is made before the request that caused it is answered.
	OnWork Mining = "work"
	// OnTimer makes blocks at fixed periods, as the real chain does.
	OnTimer Mining = "timer"
	// OnDemand makes blocks only through Mine and MineBig.
	OnDemand Mining = "demand"
)

func (m Mining) check() error {
	if m != OnWork && m != OnTimer && m != OnDemand {
		return fmt.Errorf("unknown mining mode %q: use %s, %s or %s", string(m), OnWork, OnTimer, OnDemand)
	}
	return nil
}

// SetMining changes when blocks are made.
func (c *Controls) SetMining(m Mining) (failure error) {
	if err := m.check(); err != nil {
		return err
	}
	defer c.lockOr(&failure)()
	c.node.SetSchedule(m.schedule(c.periods))
	return nil
}

// schedule returns the mode with the periods that were chosen for small and big blocks.
func (m Mining) schedule(chosen [2]time.Duration) node.Schedule {
	switch m {
	case OnWork:
		return node.Schedule{Eager: true, Periods: chosen}
	case OnTimer:
		return node.Schedule{Periods: [2]time.Duration{cmp.Or(chosen[chain.Small], time.Second), cmp.Or(chosen[chain.Big], time.Minute)}, Interval: true}
	default:
		return node.Schedule{}
	}
}

// SetReplacement sets what the mempool does with a second transaction for a nonce,
// which is not known of the real chain. With "replace", the default, it takes the
// place of the first if its fee cap is higher. With "refuse" it gets an error, and
// with "ignore" it is accepted and dropped. With "both", the two wait side by side,
// and the older one that can pay the base fee is mined.
func (c *Controls) SetReplacement(mode string) (failure error) {
	way, ok := map[string]chain.Replacement{"replace": chain.Replace, "refuse": chain.Refuse, "ignore": chain.Ignore, "both": chain.KeepBoth}[mode]
	if !ok {
		return fmt.Errorf("unknown replacement mode %q: use replace, refuse, ignore or both", mode)
	}
	defer c.lockOr(&failure)()
	c.node.EVM.Replacement = way
	return nil
}

// Mine makes a small block, and returns its number.
func (c *Controls) Mine() (uint64, error) { return c.mine(chain.Small) }

// MineBig makes a big block, and returns its number.
func (c *Controls) MineBig() (uint64, error) { return c.mine(chain.Big) }

func (c *Controls) mine(size chain.Size) (_ uint64, failure error) {
	defer c.lockOr(&failure)()
	b, err := c.node.Mine(size)
	if err != nil {
		return 0, err
	}
	return b.Number(), nil
}
