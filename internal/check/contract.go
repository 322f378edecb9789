package check

import (
	"context"
	"errors"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/evm/safe"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// This file has what is special to a sender that is a contract, such as a Safe. It has
// no key, pays no gas itself, and acts on Core only through CoreWriter.

// AskCode adds the read that IsContract needs to a batch, which saves a request. The
// batch must be sent before IsContract is called.
func (s *State) AskCode(reads *evm.Batch, account common.Address) {
	if _, known := s.contracts[account]; !known {
		s.askedCodes[account] = reads.Code(account)
	}
}

// KnowCode gives IsContract a sender's code that has been read in another way.
func (s *State) KnowCode(account common.Address, code []byte) {
	s.contracts[account] = rules.IsContract(code)
	delete(s.askedCodes, account)
}

// IsContract reports whether a sender is a contract. If that cannot be read, it adds a
// refusal and returns false.
func (s *State) IsContract(ctx context.Context, f *journal.Findings, account common.Address) bool {
	if isContract, known := s.contracts[account]; known {
		return isContract
	}
	if _, asked := s.askedCodes[account]; !asked {
		reads := s.evm.Batch()
		s.AskCode(reads, account)
		_ = reads.Do(ctx) // a failure is in the result
	}
	code, err := s.askedCodes[account].Get()
	if err != nil {
		uncheckedOnce(f, rules.WrongSigner, err)
		return false
	}
	s.KnowCode(account, code)
	return s.contracts[account]
}

// CanMoveOn checks that a contract that is on Core could move tokens that it sends there.
func (s *State) CanMoveOn(ctx context.Context, f *journal.Findings, contract common.Address) {
	const stuck = "a contract has no key with which to pay that, and Core drops its CoreWriter actions, so it could never move the tokens again"
	if debt := s.debt(ctx, f, contract); !debt.IsZero() {
		f.Add(journal.Refusal, rules.NotActivated, "%s was made by a deposit and still owes %s USDC for its activation: %s", contract, debt, stuck)
	} else if s.mayOwe(ctx, f, contract) {
		f.Add(journal.Refusal, rules.NotActivated, "the ledger of %s begins with a deposit and shows no transfer out, so it may still owe its activation. If it does, %s; first try a small transfer out", contract, stuck)
	}
	if _, err := s.safe(ctx, contract); errors.Is(err, safe.ErrNotSafe) {
		Report(f, journal.Warning, rules.NeedsCoreWriter(contract))
	} else if err != nil {
		f.Unchecked(rules.BadDestination, err)
	}
}

// CoreWriterCall returns the call by which a contract sends an action.
func CoreWriterCall(action precompiles.Action) safe.Call {
	return safe.Call{To: network.CoreWriterAddress, Data: precompiles.Calldata(action)}
}

// CoreWriterAction returns the action by which an actor pays an amount that has passed
// the checks. It cannot carry Data.
func (p Payment) CoreWriterAction(actor common.Address, amount hypercore.Decimal) precompiles.Action {
	wei, _ := p.Token.CoreWei(amount) // checkAmount has refused one that does not fit
	if p.SpotSend {
		return precompiles.SpotSend{Destination: p.To, Token: p.Token.Index, Amount: wei}
	}
	action := precompiles.SendAsset{
		Destination: p.To, SourceDex: precompiles.DexIndex(p.Source.Index), DestinationDex: precompiles.DexIndex(p.Target.Index), Token: p.Token.Index, Amount: wei,
	}
	if p.From != actor {
		action.SubAccount = p.From
	}
	return action
}

// AsSendAsset returns a spotSend as the sendAsset that does the same, and a sendAsset as
// it is. It returns false for any other action.
func AsSendAsset(action precompiles.Action) (precompiles.SendAsset, bool) {
	if a, ok := action.(precompiles.SpotSend); ok {
		action = precompiles.SendAsset{Destination: a.Destination, SourceDex: precompiles.SpotDex, DestinationDex: precompiles.SpotDex, Token: a.Token, Amount: a.Amount}
	}
	send, ok := action.(precompiles.SendAsset)
	return send, ok
}
