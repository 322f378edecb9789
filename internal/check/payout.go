package check

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles"
)

// Payout is the system transaction by which the EVM is to pay.
type Payout struct {
	Token  hypercore.Token // linked
	To     common.Address
	Amount hypercore.EVMWei
	// DataCall is the input of coreReceiveWithData, and DataGas its gas limit.
	// With none, the payout is a plain transfer.
	DataCall []byte
	DataGas  uint64
}

// Probe is a payout whose simulation is in a batch.
type Probe struct {
	Payout
	Reserve                     evm.Result[*big.Int]
	code, plain, data, selector evm.Result[[]byte]
	// control is a read of Core that fails only on a node that cannot read Core.
	control evm.Result[[]byte]
}

// Ask adds the reads that tell whether the payout would work: at most six.
func (p Payout) Ask(b *evm.Batch) Probe {
	t := p.Token
	probe := Probe{Payout: p, Reserve: Balance(b, t, rules.ReserveHolder(t))}
	if t.Link.Kind == hypercore.LinkNative {
		probe.plain = b.Call(ethereum.CallMsg{From: t.SystemAddress, To: &p.To, Gas: rules.NativePayoutGas, Value: p.Amount.Big()})
		return probe
	}
	call := func(gas uint64, data []byte) evm.Result[[]byte] {
		return b.Call(ethereum.CallMsg{From: t.SystemAddress, To: &t.Link.Contract, Gas: gas, Data: data})
	}
	probe.code = b.Code(t.Link.Contract)
	probe.control = b.Call(ethereum.CallMsg{To: new(precompiles.L1BlockNumberQuery{}.Info().Address)})
	probe.plain = call(rules.PayoutGas, Pack(abi.ERC20().Pack("transfer", p.To, p.Amount.Big())))
	if p.DataCall != nil {
		// A fallback function would take the call too, and do nothing. Only a fallback
		// also takes the bare selector, so that is tried as well.
		probe.data, probe.selector = call(max(p.DataGas, 1), p.DataCall), call(rules.PayoutGas, p.DataCall[:4])
	}
	return probe
}

// Fault returns the code and the cause of the payout's failure, or no code if it
// works. With an error, the code is that of the check that could not run.
func (p Probe) Fault() (code journal.Code, cause string, err error) {
	t := p.Token
	if t.Link.Kind != hypercore.LinkNative {
		code, err := p.code.Get()
		if err != nil {
			return rules.TransferReverts, "", err
		}
		if len(code) == 0 {
			return rules.TransferReverts, fmt.Sprintf("%s's linked contract %s has no code", t.Name, t.Link.Contract), nil
		}
	} else if p.DataCall != nil {
		return rules.NoDataReceiver, t.Name + " has no linked contract to take data", nil
	}
	reserve, err := p.Reserve.Get()
	if err != nil {
		return rules.ReserveShort, "", err
	}
	if held := hypercore.NewEVMWei(reserve); held.Cmp(p.Amount) < 0 {
		return rules.ReserveShort, fmt.Sprintf("%s's reserve on the EVM is %s", t.Name, t.EVMAmount(held)), nil
	}

	output, plain := p.plain.Get()
	if plain == nil && rules.ReturnedFalse(output) && t.Link.Kind != hypercore.LinkNative {
		plain = errFalse
	}
	if p.DataCall != nil {
		_, data := p.data.Get()
		_, selector := p.selector.Get()
		switch {
		case data == nil && selector == nil:
			return rules.NoDataReceiver, t.Name + "'s contract has no coreReceiveWithData, but a fallback that takes any call", nil
		case data == nil && !failed(selector):
			return rules.NoDataReceiver, "", selector
		case data == nil:
			return "", "", nil
		case !failed(data):
			return rules.NoDataReceiver, "", data
		case !failed(plain):
			return p.blame(rules.NoDataReceiver, fmt.Sprintf("%s's contract does not take coreReceiveWithData with %d gas (%v)", t.Name, p.DataGas, data))
		}
	}
	switch {
	case plain == nil:
		return "", "", nil
	case !failed(plain):
		return rules.TransferReverts, "", plain
	}
	return p.blame(rules.TransferReverts, fmt.Sprintf("%s's payout fails when simulated (%v)", t.Name, plain))
}

// blame returns Fault's results for a simulated call that failed. On a node that cannot
// read Core, every contract that reads Core fails, so there it returns an error in place of
// the cause.
func (p Probe) blame(code journal.Code, cause string) (journal.Code, string, error) {
	if p.Token.Link.Kind == hypercore.LinkNative {
		return code, cause, nil
	}
	if _, err := p.control.Get(); failed(err) {
		return code, "", fmt.Errorf("%s, but %w", cause, ErrMayReadCore)
	}
	return code, cause, nil
}

// ErrMayReadCore is the reason to doubt a contract's failure on such a node.
var ErrMayReadCore = fmt.Errorf("%w, which the contract may need: use another RPC", precompiles.ErrNoCoreState)

var errFalse = errors.New("its transfer returns false")

// failed reports whether the call itself failed, and not the endpoint.
func failed(err error) bool {
	return errors.Is(err, errFalse) || errors.As(err, new(*evm.RevertError)) || fault.InExecution(err)
}
