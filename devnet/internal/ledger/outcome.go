package ledger

import (
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

// ShareDecimals is the number of decimals in an amount of an outcome's shares.
const ShareDecimals = 5

// usdcPerShareWei is the USDC wei that back the smallest amount of shares.
const usdcPerShareWei = 1000

// Outcome is an outcome market that stands alone and is backed by USDC.
type Outcome struct {
	Name    string
	Settled bool
	Value   uint64 // of a Yes share once it has settled, where 10^8 is 1
}

// holding names an account's shares of one outcome. The devnet has no market for them,
// so an account always has as many Yes shares as No shares.
type holding struct {
	user    common.Address
	outcome uint32
}

// Shares returns how many wei an account has of each side of an outcome.
func (l *Ledger) Shares(user common.Address, outcome uint32) uint64 {
	return l.shares[holding{user, outcome}]
}

// backing returns the USDC wei that have been split into shares.
func (l *Ledger) backing() (wei uint64) {
	for _, shares := range l.shares {
		wei += shares * usdcPerShareWei
	}
	return wei
}

// Split turns spot USDC into an outcome's shares or, with merge, back.
func (l *Ledger) Split(user common.Address, outcome uint32, wei uint64, merge bool) error {
	if o, known := l.Outcomes[outcome]; !known || o.Settled {
		return rejectf("Outcome %d is not active", outcome)
	}
	a, held := l.Edit(user), holding{user, outcome}
	if merge {
		if err := checkAmount(wei, l.shares[held], "the account"); err != nil {
			return err
		}
		l.shares[held] -= wei
		a.Spot[network.USDC] += wei * usdcPerShareWei
		return nil
	}
	if err := checkAmount(wei, a.Free(network.USDC)/usdcPerShareWei, "spot"); err != nil {
		return err
	}
	a.Spot[network.USDC] -= wei * usdcPerShareWei
	l.shares[held] += wei
	return nil
}
