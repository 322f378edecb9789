package link

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/bridge/link/internal/manifest"
	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// planContract finds the ERC-20, or plans its deployment.
func (p *planner) planContract(ctx context.Context) (err error) {
	m := p.manifest
	p.checkExtraDecimals()
	p.erc20 = newERC20(nil, m.EVM.Address, m.EVM.Decimals)
	if p.erc20.VM, err = p.chain.Fork(ctx); err != nil {
		return err
	}
	if m.EVM.Exists() {
		p.Contract = m.EVM.Address
	} else if err := p.planDeploy(ctx); err != nil {
		return err
	}
	if link := p.token.Link; link != nil && (link.Contract != p.Contract || link.Kind != hypercore.LinkERC20) {
		with := "the contract " + link.Contract.Hex()
		if link.Kind == hypercore.LinkNative {
			with = "the EVM's native token"
		}
		p.contradicts(Request, "evm", "%s is linked for ever to %s, which is not the ERC-20 that the manifest describes", p.Token, with)
	}
	if other, err := p.meta.Token(p.Contract.Hex()); err == nil && other.Index != p.token.Index {
		p.contradicts(Request, "evm.address", "%s is linked to %s already", p.Contract, other.Name)
	}
	return nil
}

func (p *planner) checkExtraDecimals() {
	at, extra := p.manifest.At("evm.decimals"), p.EVMDecimals-p.WeiDecimals
	if p.Linked && p.token.EVMDecimals() != p.EVMDecimals {
		p.contradicts(Request, "evm.decimals", "%s is linked with %d", p.Token, p.token.EVMDecimals())
	} else if extra < hypercore.MinExtraDecimals || extra > hypercore.MaxExtraDecimals {
		p.find(Request, journal.Fatal, CodeDecimals, "%s is %d, but with %d on Core it must be from %d to %d",
			at, p.EVMDecimals, p.WeiDecimals, max(0, p.WeiDecimals+hypercore.MinExtraDecimals), p.WeiDecimals+hypercore.MaxExtraDecimals)
	}
}

// creationCode returns the code that deploys the ERC-20, and a description for the step.
func (p *planner) creationCode() (code []byte, what string, err error) {
	e := p.manifest.EVM
	supply := cmp.Or(e.Supply, p.core.max.Truncate(e.Decimals))
	wei, exact := supply.Units(e.Decimals)
	if !exact || wei.BitLen() > 256 {
		return nil, "", fmt.Errorf("%s: %s does not fit 256 bits with %d decimal places", p.manifest.At("evm.supply"), supply, e.Decimals)
	}
	if e.Artifact != nil {
		code, err = e.Code(manifest.Values{SystemAddress: p.token.SystemAddress, Deployer: p.evmDeployer, Finalizer: p.finalizer, Supply: hypercore.NewEVMWei(wei)})
		if err != nil {
			err = fmt.Errorf("%s: %w", p.manifest.At("evm.args"), err)
		}
		return code, "deploy the artifact's contract", err
	}
	to := "the system address"
	if e.Holder != (common.Address{}) {
		to = e.Holder.Hex()
		// Until the token is registered, someone else may take its expected index. So no
		// system address is accepted as the holder before then.
		if _, system := p.linker.network().SystemToken(e.Holder); system && e.Holder != p.SystemAddress {
			p.find(Deploy, journal.Fatal, CodeWrongSystemAddress, "%s is %s, which is not %s's system address, so the supply would be lost: remove the key, and the right one is used",
				p.manifest.At("evm.holder"), e.Holder, p.Token)
		}
	}
	fullName := p.token.FullName
	if t := p.manifest.Core.New; t != nil {
		fullName = t.FullName
	}
	const longestName = 31 // permit's EIP-712 domain stores the name in one word
	if len(e.Name) > longestName {
		return nil, "", fmt.Errorf("%s is %d bytes long, and our ERC-20 takes at most %d", p.manifest.At("evm.name"), len(e.Name), longestName)
	} else if len(fullName) > longestName {
		fullName = ""
	}
	args := ours.PackConstructor(cmp.Or(e.Name, fullName, p.Token), cmp.Or(e.Symbol, p.Token), uint8(e.Decimals), cmp.Or(e.Holder, p.token.SystemAddress), wei, p.finalizer)
	return slices.Concat(common.FromHex(contracts.LinkableTokenMetaData.Bin), args), fmt.Sprintf("deploy LinkableToken, minting %s to %s", supply, to), nil
}

func (p *planner) planDeploy(ctx context.Context) error {
	code, what, err := p.creationCode()
	if err != nil {
		return err
	}
	sender, err := p.chain.Account(ctx, p.evmDeployer)
	if err != nil {
		return err
	}
	if p.Contract, err = p.findContract(ctx, code, sender.Nonce); err != nil {
		return err
	}
	step := Step{What: what, Signer: p.evmDeployer, terms: terms{Code: crypto.Keccak256Hash(code)}, call: evm.Call{Data: code}}
	on := p.history.last(BigBlocksOn)
	owed, switched := p.history.owesSmallBlocks(), on.ID != 0
	done, turnOn := p.Contract != (common.Address{}), false
	if p.erc20.Address = p.Contract; !done && !p.Linked {
		p.creation, p.erc20.Address = &sender.Nonce, crypto.CreateAddress(p.evmDeployer, sender.Nonce)
		if turnOn, err = p.simulateDeploy(ctx, &step, owed); err != nil {
			return err
		}
	}
	if owed {
		p.find(BigBlocksOff, journal.Warning, journal.CodeBigBlocks, `operation %d put %s on big blocks: apply ends that, and so does "hlevm big-blocks off"`, on.ID, on.Account)
	}
	if turnOn || switched {
		p.add(BigBlocksOn, !turnOn, Step{What: "use big blocks, which the deployment needs", Signer: p.evmDeployer, Reversible: true})
	}
	p.add(Deploy, done, step)
	if turnOn || switched {
		p.add(BigBlocksOff, !turnOn && !owed, Step{What: "go back to small blocks", Signer: cmp.Or(on.Account, p.evmDeployer), Reversible: true})
	}
	return nil
}

// simulateDeploy deploys the contract in the copy of the chain, prices the step,
// and reports whether big blocks must be turned on for it.
func (p *planner) simulateDeploy(ctx context.Context, step *Step, turnedOn bool) (bool, error) {
	r := p.erc20.VM.Create(p.evmDeployer, *p.creation, step.call.Data)
	if r.Err != nil {
		p.find(Deploy, journal.Fatal, journal.CodeReverts, "the deployment fails when simulated with a big block's gas: %v", r.Err)
		p.erc20.Address = common.Address{}
		return false, p.erc20.err()
	}
	if p.manifest.EVM.Artifact != nil {
		p.checkMinted(r.Logs)
	}
	needsBig := r.Gas+r.Gas/20 > network.SmallBlockGas // an estimate runs a little above the gas used
	usingBig, err := p.linker.sender.EVM.UsingBigBlocks(ctx, p.evmDeployer)
	switch {
	case errors.Is(err, evm.ErrUnsupported):
		if usingBig = turnedOn; needsBig {
			p.find(BigBlocksOff, journal.Warning, journal.CodeBigBlocks, "this RPC cannot tell which blocks %s uses, so it will be left on small ones", p.evmDeployer)
		}
	case err != nil:
		return false, err
	case usingBig && !turnedOn:
		p.find(Deploy, journal.Warning, journal.CodeBigBlocks, "%s uses big blocks, so each of its transactions waits up to a minute; that is left as it is", p.evmDeployer)
	}
	step.call.AssumeBigBlocks = needsBig
	step.Cost, err = p.priceGas(ctx, r.Gas, needsBig || usingBig)
	return needsBig && !usingBig, err
}

// checkMinted reports a constructor that mints to another token's system address. That
// happens when a contract hard-codes the token's testnet index. checkStray covers
// HYPE's system address.
func (p *planner) checkMinted(logs []*types.Log) {
	for _, t := range rules.LoggedTransfers(rules.Logs(logs), p.erc20.Address) {
		to := t.To
		if index, system := p.linker.network().SystemToken(to); system && to != p.token.SystemAddress && to != network.HYPESystemAddress {
			p.find(Deploy, journal.Refusal, CodeWrongSystemAddress, "the constructor gives %s to %s, the system address of token %d, where they are lost: have it take the address as an argument, and put %q in %s",
				p.Token, to, index, manifest.SystemAddressArg, p.manifest.At("evm.args"))
		}
	}
}

// priceGas returns what an amount of gas costs in HYPE, and adds that to the EVM
// deployer's total.
func (p *planner) priceGas(ctx context.Context, gas uint64, inBigBlock bool) (hypercore.Decimal, error) {
	b := p.linker.sender.EVM.Batch()
	small, large := b.GasPrice(), b.BigBlockGasPrice()
	if err := b.Do(ctx); err != nil {
		return hypercore.Decimal{}, err
	}
	fee, err := large.Get()
	if err != nil || !inBigBlock {
		if fee, err = small.Get(); err != nil {
			return hypercore.Decimal{}, err
		}
	}
	cost := rules.GasCost(fee, gas)
	p.gas = p.gas.Add(cost)
	return cost, nil
}
