package link

import (
	"bytes"
	"context"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/internal/machine/fork"
	"github.com/hlevm/hlevm/journal"
)

// This file finds the contract that an earlier run has deployed, so that none is deployed twice.

// recentNonces is how many of the deployer's latest nonces are searched for a
// deployment that the journal lacks.
const recentNonces = 100

// findContract returns the contract that an earlier run has deployed, or zero. nonce
// is the EVM deployer's next nonce.
func (p *planner) findContract(ctx context.Context, code []byte, nonce uint64) (common.Address, error) {
	var none common.Address
	if p.Index == nil {
		return none, nil
	}
	made := p.history.where(func(e entry) bool {
		return e.terms.Step == Deploy && (e.State == journal.Done || e.State == journal.Unresolved) && len(p.erc20.VM.Code(e.created())) > 0
	})
	for _, e := range slices.Backward(made) {
		if e.terms.Code == crypto.Keccak256Hash(code) && e.Account == p.evmDeployer {
			return e.created(), nil
		}
	}
	found, err := p.searchContract(ctx, code, nonce)
	if found == none && len(made) > 0 && !p.Linked {
		last := made[len(made)-1]
		p.find(Deploy, journal.Refusal, CodeRepeat, "operation %d deployed %s for %s, from another artifact, deployer or settings than %s has now: restore those, or name that contract with evm.address",
			last.ID, last.created(), p.Token, p.manifest.At("evm"))
	}
	return found, err
}

// searchContract finds the contract without the journal, which another signer's
// machine does not have. It looks among the EVM deployer's contracts for the one that
// the manifest would have made.
func (p *planner) searchContract(ctx context.Context, code []byte, next uint64) (common.Address, error) {
	var nonces []uint64
	if p.Linked {
		if nonce, ok := creationNonce(p.evmDeployer, p.token.Link.Contract, next); ok {
			nonces = append(nonces, nonce)
		}
	} else {
		for back := range min(next, recentNonces) {
			nonces = append(nonces, next-1-back)
		}
	}
	var addresses []common.Address
	for _, nonce := range nonces {
		addresses = append(addresses, crypto.CreateAddress(p.evmDeployer, nonce))
	}
	codes, err := p.chain.Code(ctx, addresses)
	if err != nil {
		return common.Address{}, err
	}
	for i, address := range addresses {
		if len(codes[i]) == 0 {
			continue
		}
		if same, err := p.madeBy(ctx, code, nonces[i], codes[i]); same || err != nil {
			return address, err
		}
	}
	return common.Address{}, nil
}

// madeBy repeats the manifest's deployment at an earlier nonce, in a copy of the
// chain. It reports whether the real contract at that address is the same, and is
// meant for this token.
func (p *planner) madeBy(ctx context.Context, code []byte, nonce uint64, deployed []byte) (bool, error) {
	address := crypto.CreateAddress(p.evmDeployer, nonce)
	vm, err := p.chain.Fork(ctx, address)
	if err != nil {
		return false, err
	}
	if vm.Create(p.evmDeployer, nonce, code).Err != nil || !bytes.Equal(vm.Code(address), deployed) {
		return false, vm.Err()
	}
	again, there := newERC20(vm, address, 0), newERC20(p.erc20.VM, address, 0)
	views := [][]byte{ours.PackName(), ours.PackSymbol()}
	if !p.Linked { // once it is linked, the supply may have changed
		views = append(views, ours.PackTotalSupply())
	}
	slot := fork.Slot{Contract: address, Key: contracts.FinalizerSlot}
	if vm.Load(slot) != there.VM.Load(slot) || slices.ContainsFunc(views, func(v []byte) bool { return !bytes.Equal(again.View(v).Output, there.View(v).Output) }) {
		return false, vm.Err()
	}
	if p.Linked || there.Balance(p.token.SystemAddress).Sign() > 0 {
		return true, vm.Err()
	}
	if again.Balance(p.token.SystemAddress).Sign() == 0 {
		// The system address holds none of it, so it may be a test deployment or belong to
		// another token.
		p.find(Deploy, journal.Refusal, CodeRepeat, "%s has deployed a contract just like this one, at %s: if that is the one to link, name it with evm.address", p.evmDeployer, address)
	}
	return false, vm.Err()
}
