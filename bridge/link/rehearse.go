package link

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/bridge/link/internal/manifest"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/codec/artifact"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// Stage is a throwaway network, such as a new devnet: see package devnet/stage.
type Stage struct {
	Network network.Network
	// Keys are five accounts that are funded on both sides.
	Keys [5]evm.Signer
	// AddToken lists a token that nobody holds, at its own index if that is free.
	AddToken        func(token hypercore.Token, deployer common.Address) (network.TokenIndex, error)
	SetCoreBalance  func(account common.Address, token, amount string) error
	SetAuctionPrice func(hype string) error
	// Fork is set if the stage is a fork of the Linker's network.
	Fork *Impersonator
}

// Rehearsal is how a manifest fared on a Stage.
type Rehearsal struct {
	Steps     []StepName        `json:"steps"` // the steps that were made
	Verdict   *Verdict          `json:"verdict,omitempty"`
	RoundTrip []bridge.Transfer `json:"roundTrip,omitempty"`
}

// ErrNoRehearsal reports a manifest that names an existing contract, with a Stage that
// is no fork and so lacks it.
var ErrNoRehearsal = errors.New("a rehearsal with the contract at evm.address needs a stage that is a fork of the network")

// Rehearse carries out a plan's whole manifest on a stage, checks the link, and
// sends the smallest amount there and back. The stage's keys stand in for the
// manifest's accounts, and a Core token that exists is copied. If the plan
// NeedsFork, the manifest's own accounts act, with no keys. It uses a temporary
// journal, and sends nothing to the Linker's own network.
func (l *Linker) Rehearse(ctx context.Context, plan *Plan, stage Stage) (r Rehearsal, err error) {
	if plan == nil || plan.manifest == nil {
		return r, errNoPlan
	}
	if plan.NeedsFork() && stage.Fork == nil {
		return r, ErrNoRehearsal
	}
	dir, err := os.MkdirTemp("", "hlevm-rehearsal-")
	if err != nil {
		return r, err
	}
	defer os.RemoveAll(dir)
	j, err := journal.Open(ctx, filepath.Join(dir, "journal.db"))
	if err != nil {
		return r, err
	}
	defer j.Close()
	sender := &journal.Sender{Journal: j, Core: hypercore.NewClient(stage.Network), EVM: evm.NewClient(stage.Network), Poll: 20 * time.Millisecond}
	if plan.NeedsFork() {
		// A fork answers only once it has read its upstream, which a rate limit can hold up.
		patient := web.NewClient(5 * time.Minute)
		sender.Core, sender.EVM = hypercore.NewClient(stage.Network, hypercore.WithHTTPClient(patient)), evm.NewClient(stage.Network, evm.WithHTTPClient(patient))
		err = New(sender, l.allow...).impersonate(ctx, plan.manifest, stage, &r)
		return r, afterSending(err)
	}
	cast := &casting{stage: stage, parts: map[common.Address]common.Address{}}
	m, err := l.stageManifest(ctx, plan, cast)
	if err != nil {
		return r, err
	}
	err = New(sender, l.allow...).perform(ctx, m, stage.Keys[:len(cast.parts)], &r)
	return r, afterSending(err)
}

// casting maps each account in a manifest to the stage's account that stands in for it.
type casting struct {
	stage Stage
	parts map[common.Address]common.Address
}

func (c *casting) standIn(account common.Address) common.Address {
	_, system := c.stage.Network.SystemToken(account)
	if _, cast := c.parts[account]; !cast && !system && account != (common.Address{}) {
		c.parts[account] = c.stage.Keys[len(c.parts)].Address()
	}
	return cmp.Or(c.parts[account], account)
}

func (l *Linker) stageManifest(ctx context.Context, plan *Plan, cast *casting) (*manifest.File, error) {
	m := *plan.manifest
	m.Core.Deployer = cast.standIn(plan.deployer)
	m.EVM.Deployer, m.EVM.Finalizer, m.EVM.Holder = cast.standIn(m.EVM.Deployer), cast.standIn(m.EVM.Finalizer), cast.standIn(m.EVM.Holder)
	if plan.registered && m.EVM.Holder == plan.token.SystemAddress {
		m.EVM.Holder = common.Address{}
	}
	var err error
	if m.Core.New == nil {
		m.Core.Token, err = l.copyToken(ctx, plan, cast)
	} else {
		m.Core.New, err = stageToken(*m.Core.New, cast)
	}
	m.EVM.Args = artifact.MapArgs(m.EVM.Args, func(text string) string {
		for account, standIn := range cast.parts {
			if strings.EqualFold(text, account.Hex()) {
				return standIn.Hex()
			}
		}
		if plan.registered && strings.EqualFold(text, plan.token.SystemAddress.Hex()) {
			return manifest.SystemAddressArg
		}
		return text
	})
	return &m, err
}

// stageToken adapts a new token to the stage. It gives the first holder one of the
// stage's keys, so that it can make the round trip.
func stageToken(t manifest.NewToken, cast *casting) (*manifest.NewToken, error) {
	if t.Holders = slices.Clone(t.Holders); len(t.Holders) > 0 {
		cast.standIn(t.Holders[0].Address)
	}
	for i, h := range t.Holders {
		if standIn, ok := cast.parts[h.Address]; ok {
			t.Holders[i].Address = standIn
		} else if slices.ContainsFunc(cast.stage.Keys[:], func(key evm.Signer) bool { return key.Address() == h.Address }) {
			t.Holders[i].Address = crypto.CreateAddress(h.Address, math.MaxUint64) // this holder is one of the stage's accounts, so move it to keep the holders distinct
		}
	}
	return &t, errors.Join(
		cast.stage.SetAuctionPrice(t.MaxAuction.String()),
		cast.stage.SetCoreBalance(cast.stage.Keys[0].Address(), "HYPE", t.MaxAuction.Add(rules.Whole(1)).String()),
	)
}

// copyToken lists a Core token on the stage, with the balances that the link
// depends on, and returns its index.
func (l *Linker) copyToken(ctx context.Context, plan *Plan, cast *casting) (string, error) {
	supply, err := l.coreSupply(ctx, plan.token)
	if err != nil {
		return "", err
	}
	has, err := check.New(l.sender).Funds(ctx, plan.deployer, hypercore.Spot, plan.token.Index)
	if err != nil {
		return "", err
	}
	stage, deployer, own := cast.stage, cast.standIn(plan.deployer), has.Free
	index, err := stage.AddToken(plan.token, deployer)
	if err != nil {
		return "", err
	}
	token := fmt.Sprint(index)
	return token, errors.Join(
		stage.SetCoreBalance(deployer, token, own.String()),
		stage.SetCoreBalance(stage.Network.SystemAddress(index), token, supply.Reserve.String()),
		stage.SetCoreBalance(cast.standIn(check.Stranger), token, supply.Circulating.Sub(own).String()),
	)
}

// perform applies the manifest with each key in turn until the link is made. Then it
// checks the link and makes a round trip.
func (l *Linker) perform(ctx context.Context, m *manifest.File, keys []evm.Signer, r *Rehearsal) error {
	plan, err := l.plan(ctx, m, common.Address{}, l.newReads())
	for err == nil && plan.Next() != nil {
		at := slices.IndexFunc(keys, func(key evm.Signer) bool { return plan.Sends(key.Address()) })
		if at < 0 {
			return cmp.Or(plan.Err(), fmt.Errorf("the stage has no key for %s", plan.Next().Signer))
		}
		plan, err = l.Apply(ctx, plan, keys[at], func(s Step) { r.Steps = append(r.Steps, s.Name) })
	}
	if err != nil {
		return err
	}
	if err := l.judge(ctx, plan, r); err != nil {
		return err
	}
	return l.travel(ctx, plan, keys, r)
}

// judge checks the link that a rehearsal has made.
func (l *Linker) judge(ctx context.Context, plan *Plan, r *Rehearsal) (err error) {
	if r.Verdict, err = l.Check(ctx, plan.token, common.Address{}); err != nil {
		return err
	}
	return r.Verdict.Findings.Err()
}

// travel makes a round trip with the first key that has any of the token.
func (l *Linker) travel(ctx context.Context, plan *Plan, keys []evm.Signer, r *Rehearsal) error {
	for _, key := range keys {
		trip, err := l.PlanRoundTrip(ctx, plan.token, key.Address())
		if err != nil {
			return err
		}
		if !trip.There.Findings.Has(bridge.CodeBalanceShort) {
			r.RoundTrip, err = l.SendRoundTrip(ctx, trip, key)
			return err
		}
	}
	return nil
}
