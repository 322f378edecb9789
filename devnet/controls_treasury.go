package devnet

import (
	"fmt"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
)

// SetVolume sets how many whole dollars an account has traded, which decides how many
// sub-accounts it may make.
func (c *Controls) SetVolume(account common.Address, dollars uint64) {
	defer c.lock()()
	c.node.Core.Edit(account).Volume = dollars
}

// AddSubAccount makes a sub-account and returns its address. It first raises the
// master's volume to what that needs.
func (c *Controls) AddSubAccount(master common.Address, name string) (_ common.Address, failure error) {
	defer c.lockOr(&failure)()
	c.node.Core.Activate(master)
	a := c.node.Core.Edit(master)
	a.Volume = max(a.Volume, ledger.SubAccountVolume)
	return c.node.Core.CreateSubAccount(master, name)
}

// SetUSDCRouting sets what the usdcRouting request reports: "bridge" or "cctp" for each
// direction. Both routes work whatever it says.
func (c *Controls) SetUSDCRouting(deposit, withdrawal string) (failure error) {
	defer c.lockOr(&failure)()
	for _, route := range []string{deposit, withdrawal} {
		if route != "bridge" && route != "cctp" {
			return fmt.Errorf("unknown route %q: want bridge or cctp", route)
		}
	}
	c.node.Core.Routing = ledger.Routing{Deposit: deposit, Withdrawal: withdrawal}
	return nil
}

// SetWithdrawalDelay makes the ledger entry of each later withdraw3 appear that many
// seconds after the action. It is 0 at first, and about 4 minutes on mainnet.
func (c *Controls) SetWithdrawalDelay(seconds uint32) {
	defer c.lock()()
	c.node.Core.WithdrawalDelay = time.Duration(seconds) * time.Second
}

// Withdrawal is what the bridge would pay on Arbitrum for a withdraw3, after its fee.
type Withdrawal = ledger.Withdrawal

// Withdrawals returns an account's withdrawals by withdraw3, oldest first.
func (c *Controls) Withdrawals(account common.Address) []Withdrawal {
	defer c.lock()()
	return append([]Withdrawal{}, c.node.Core.Account(account).Withdrawals...)
}
