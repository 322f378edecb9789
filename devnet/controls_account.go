package devnet

import (
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/devnet/internal/api"
	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/internal/codec/decimal"
	"github.com/hlevm/hlevm/network"
)

// exact reads an amount as a whole number of 10^-decimals that fits in bits.
func exact(amount string, decimals, bits int) (*big.Int, error) {
	units, places, err := decimal.Parse(amount)
	if err != nil {
		return nil, err
	}
	units, rest := decimal.Rescale(units, places, decimals)
	switch {
	case rest.Sign() != 0:
		return nil, fmt.Errorf("%s has more than %d decimals", amount, decimals)
	case units.BitLen() > bits:
		return nil, fmt.Errorf("%s is too large", amount)
	}
	return units, nil
}

func (c *Controls) coreAmount(token, amount string) (*ledger.Token, uint64, error) {
	t, err := c.token(token)
	if err != nil {
		return nil, 0, err
	}
	wei, err := exact(amount, t.WeiDecimals, 64)
	if err != nil {
		return nil, 0, err
	}
	return t, wei.Uint64(), nil
}

// CoreBalance returns an account's spot balance, such as "1.5" or "10000".
func (c *Controls) CoreBalance(account common.Address, token string) (_ string, failure error) {
	defer c.lockOr(&failure)()
	t, err := c.token(token)
	if err != nil {
		return "", err
	}
	return decimal.Format(new(big.Int).SetUint64(c.node.Core.SpotBalance(account, t.Index).Total), t.WeiDecimals), nil
}

// SetCoreBalance sets a spot balance, and changes the token's supply to match. The
// account may be a system address. It activates the account.
func (c *Controls) SetCoreBalance(account common.Address, token, amount string) (failure error) {
	defer c.lockOr(&failure)()
	t, wei, err := c.coreAmount(token, amount)
	if err != nil {
		return err
	}
	return c.node.Core.SetBalance(account, t, wei)
}

// SetHold puts part of a spot balance on hold, beside what open orders hold.
func (c *Controls) SetHold(account common.Address, token, amount string) (failure error) {
	defer c.lockOr(&failure)()
	t, wei, err := c.coreAmount(token, amount)
	if err == nil {
		c.node.Core.Edit(account).Hold[t.Index] = wei
	}
	return err
}

// SetBorrowingPower puts an account under portfolio margin, and lowers the hold that
// the API shows for a token by an amount that it could borrow.
func (c *Controls) SetBorrowingPower(account common.Address, token, amount string) (failure error) {
	defer c.lockOr(&failure)()
	t, wei, err := c.coreAmount(token, amount)
	if err != nil {
		return err
	}
	c.node.Core.Edit(account).Borrowable[t.Index] = wei
	return c.node.Core.SetMode(account, ledger.ModePortfolioMargin)
}

// SetTestnetLimits turns testnet's limits on deposits of USDC to spot on or off. Under
// them only the addresses in onMainnet are credited, with at most 1,000 USDC each.
func (c *Controls) SetTestnetLimits(on bool, onMainnet []common.Address) {
	defer c.lock()()
	c.node.Core.OnMainnet = nil
	if !on {
		return
	}
	c.node.Core.OnMainnet = map[common.Address]bool{}
	for _, address := range onMainnet {
		c.node.Core.OnMainnet[address] = true
	}
}

// SetPerpBalance sets an account's USDC on the first perp dex, without its unrealized
// profit, and activates it.
func (c *Controls) SetPerpBalance(account common.Address, amount string) (failure error) {
	defer c.lockOr(&failure)()
	usdc, wei, err := c.coreAmount("USDC", amount)
	if err != nil {
		return err
	}
	usd, err := exact(amount, ledger.USDDecimals, 64)
	if err != nil {
		return err
	}
	if wei > c.node.Core.Room(usdc) {
		return fmt.Errorf("%s is too large", amount)
	}
	c.node.Core.Activate(account)
	c.node.Core.Edit(account).Perp[0] = usd.Int64()
	return nil
}

func (c *Controls) linkedToken(name string) (*ledger.Token, error) {
	t, err := c.token(name)
	if err == nil && t.Link == nil {
		return nil, fmt.Errorf("%s is not linked, so it has no balances on the EVM", t.Name)
	}
	return t, err
}

// EVMBalance returns what an account holds of a linked token on the EVM.
func (c *Controls) EVMBalance(account common.Address, token string) (_ string, failure error) {
	defer c.lockOr(&failure)()
	t, err := c.linkedToken(token)
	if err != nil {
		return "", err
	}
	return decimal.Format(c.node.EVMBalance(t, account), t.WeiDecimals+t.Link.Extra), nil
}

// SetEVMBalance sets what an account holds of a linked token on the EVM. HYPE
// is minted or burned. For an ERC-20, the token's reserve makes up the difference.
// Setting the deposit wallet's USDC also gives the treasury nine times as much.
func (c *Controls) SetEVMBalance(account common.Address, token, amount string) (failure error) {
	defer c.lockOr(&failure)()
	t, err := c.linkedToken(token)
	if err != nil {
		return err
	}
	want, err := exact(amount, t.WeiDecimals+t.Link.Extra, 255)
	if err != nil {
		return err
	}
	if t.Index == c.node.Network.HYPE {
		c.node.EVM.State.SetBalance(account, uint256.MustFromBig(want), tracing.BalanceChangeUnspecified)
		return nil
	}
	from, to := c.node.EVMReserve(t), account
	if from == to {
		to = Admin // the account is the reserve itself, so Admin makes up the difference
	}
	difference := want.Sub(want, c.node.EVMBalance(t, account))
	if (difference.Sign() < 0) != (from == account) {
		from, to = to, from
	}
	err = c.node.Move(t, from, to, difference.Abs(difference))
	if err == nil && t.Index == network.USDC && account == c.node.Network.USDCWallet {
		err = c.node.MatchTreasury() // or else the next block would undo the change
	}
	return err
}

// Activate puts an address on Core, free of charge, and forgives any activation that it owes.
func (c *Controls) Activate(account common.Address) {
	defer c.lock()()
	c.node.Core.Edit(account).Owes = false
	c.node.Core.Activate(account)
}

// SetAccountMode sets the mode that the userAbstraction request reports: "default",
// "disabled", "dexAbstraction", "unifiedAccount" or "portfolioMargin".
func (c *Controls) SetAccountMode(account common.Address, mode string) (failure error) {
	defer c.lockOr(&failure)()
	return c.node.Core.SetMode(account, mode)
}

// SetMultiSig makes an account multi-sig, so that its own key can send no
// action. With no signers it makes the account normal again.
func (c *Controls) SetMultiSig(account common.Address, signers []common.Address) {
	defer c.lock()()
	a := c.node.Core.Edit(account)
	a.MultiSig = nil
	if len(signers) > 0 {
		a.MultiSig = &ledger.MultiSig{AuthorizedUsers: slices.Clone(signers), Threshold: len(signers)/2 + 1}
	}
}

// AddAPIWallet makes wallet the owner's unnamed API wallet. The wallet must not have
// an account on Core.
func (c *Controls) AddAPIWallet(owner, wallet common.Address) (failure error) {
	defer c.lockOr(&failure)()
	return c.node.Core.ApproveAgent(owner, wallet, "")
}

// SetBigBlocks sends an account's later transactions to big or small blocks.
func (c *Controls) SetBigBlocks(account common.Address, on bool) {
	defer c.lock()()
	c.node.Core.Edit(account).BigBlocks = on
}

// SetActionsUsed sets how many actions an account has sent. Under Options.Limits, an
// account that has sent 10,000 gets one more every 10 seconds.
func (c *Controls) SetActionsUsed(account common.Address, used uint64) {
	c.meter.SetActionsUsed(account, used)
}

// Act carries out an /exchange action as any account, with no signature or nonce. If Core
// refuses some of its orders or cancels, the others still count, and Act returns an error.
func (c *Controls) Act(account common.Address, action json.RawMessage) (err error) {
	defer c.watchFailures(&err)()
	return (&api.Server{Node: c.node, Meter: c.meter, Now: time.Now}).Impersonate(account, action)
}
