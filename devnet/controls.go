package devnet

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/devnet/internal/api"
	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/devnet/internal/meter"
	"github.com/hlevm/hlevm/devnet/internal/node"
	"github.com/hlevm/hlevm/devnet/internal/syscontracts"
)

// Controls set up and inspect a devnet. A change takes effect at once, with no
// fee, ledger update or block. A token is its name or index, and an amount is a
// decimal in whole tokens.
//
// Each method is also a JSON-RPC method on /evm: SetCoreBalance is
// devnet_setCoreBalance.
type Controls struct {
	node    *node.Node
	meter   *meter.Meter
	sockets *api.Sockets
	periods [2]time.Duration // of the two timers, as Options has them
}

// rpcControls adds the method devnet_evmBalance, since geth would name EVMBalance
// devnet_eVMBalance.
type rpcControls struct{ *Controls }

func (c rpcControls) EvmBalance(account common.Address, token string) (string, error) {
	return c.EVMBalance(account, token)
}

func (c *Controls) lock() (unlock func()) {
	c.node.Lock()
	return c.node.Unlock
}

// token finds a token. Of two with the same name, the older wins.
func (c *Controls) token(name string) (*ledger.Token, error) {
	t := c.node.Core.FindToken(func(t *ledger.Token) bool {
		return strings.EqualFold(t.Name, name) || strconv.FormatUint(uint64(t.Index), 10) == name
	})
	if t == nil {
		return nil, fmt.Errorf("the devnet has no token %q", name)
	}
	return t, nil
}

// Incident is harm that the real chain would do without reporting an error. Code is
// one of the bridge's finding codes, or "dropped" for a CoreWriter action that Core
// ignored. Lost is the amount of Token that is gone for good, if any.
type Incident = ledger.Incident

// Incidents returns what has gone wrong so far, oldest first.
func (c *Controls) Incidents() []Incident {
	defer c.lock()()
	return append([]Incident{}, c.node.Incidents...)
}

// Usage counts clients' requests: RPCRequests (a batch is one), APIWeight, and
// Calls by JSON-RPC method, info type and action type.
type Usage = meter.Usage

// Usage returns the counts since the start or ResetUsage. Controls do not count.
func (c *Controls) Usage() Usage { return c.meter.Usage() }

// ResetUsage sets the counts to zero, and restores the budget of Options.Limits.
func (c *Controls) ResetUsage() { c.meter.Reset() }

// AdvanceTime moves the clock of both sides forward, to end lock-ups and run delayed
// actions. A nonce may then be of either that clock or the machine's.
func (c *Controls) AdvanceTime(seconds uint32) (failure error) {
	defer c.lockOr(&failure)()
	return c.node.Advance(uint64(seconds))
}

// SetBaseFees sets the base fees of small and big blocks, in wei.
func (c *Controls) SetBaseFees(small, big uint64) {
	defer c.lock()()
	c.node.EVM.BaseFee = [2]uint64{chain.Small: small, chain.Big: big}
}

// SetCode replaces the code at an address.
func (c *Controls) SetCode(address common.Address, code hexutil.Bytes) {
	defer c.lock()()
	c.node.EVM.State.SetCode(address, slices.Clone(code), tracing.CodeChangeUnspecified)
}

// SetStorage replaces a word of a contract's storage.
func (c *Controls) SetStorage(contract common.Address, slot, value common.Hash) {
	defer c.lock()()
	c.node.EVM.State.SetState(contract, slot, value)
}

// SetNonce sets an account's next EVM nonce.
func (c *Controls) SetNonce(account common.Address, nonce uint64) {
	defer c.lock()()
	c.node.EVM.State.SetNonce(account, nonce, tracing.NonceChangeUnspecified)
}

// Exec calls a contract as any address, and returns its output. The call uses
// up a nonce of from. Core does not see its logs.
func (c *Controls) Exec(from, contract common.Address, input hexutil.Bytes) (_ hexutil.Bytes, failure error) {
	defer c.lockOr(&failure)()
	return c.node.EVM.Exec(chain.Call{From: from, To: &contract, Data: input})
}

// Deploy runs creation code as any address, as Exec does, and returns the contract.
func (c *Controls) Deploy(from common.Address, code hexutil.Bytes) (_ common.Address, failure error) {
	defer c.lockOr(&failure)()
	contract := crypto.CreateAddress(from, c.node.EVM.State.GetNonce(from))
	if _, err := c.node.EVM.Exec(chain.Call{From: from, Data: code}); err != nil {
		return common.Address{}, err
	}
	return contract, nil
}

// PauseUSDCWallet pauses or resumes USDC's deposit wallet.
func (c *Controls) PauseUSDCWallet(paused bool) error {
	_, err := c.Exec(Admin, c.node.Network.USDCWallet, syscontracts.NewDepositWallet().PackSetPaused(paused))
	return err
}

// watchFailures returns a function that sets err if a read from the upstream has failed in
// between, or if the state file can no longer be written.
func (c *Controls) watchFailures(err *error) (check func()) {
	failedSince := func() error { return nil }
	if u := c.node.Upstream(); u != nil {
		failedSince = u.Watch()
	}
	return func() { *err = cmp.Or(failedSince(), c.node.Unsaved(), *err) }
}

// lockOr locks the node for a control that returns an error. Unlocking sets that error if
// a fork could not read its upstream, or the change could not be saved.
func (c *Controls) lockOr(err *error) (unlock func()) {
	check, release := c.watchFailures(err), c.lock()
	return func() {
		release()
		check()
	}
}
