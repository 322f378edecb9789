package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/bridge/link"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/evm/remote"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/codec/atomicfile"
	"github.com/hlevm/hlevm/internal/coretext"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles/writer"
)

// proposingFlags returns the flags of a command that signs and can also propose, after its own.
func proposingFlags(own ...cli.Flag) []cli.Flag {
	return append(signingFlags(own...),
		&cli.StringFlag{Name: "propose", Category: teamCategory,
			Usage: "send nothing, and write a proposal to `FILE`; --from is the multi-sig account, or the one whose key is cold"},
		&cli.StringFlag{Name: "leader", Category: teamCategory, DefaultText: "that of your key",
			Usage: "with --propose, the `ADDRESS` of the multi-sig account's signer who will submit it"},
	)
}

// errProposed is how a command ends once its proposal is in a file. It is no failure,
// and yet nothing is done until the proposal is submitted.
var errProposed = errors.New("proposed")

// proposes reports whether the command is to write a proposal.
func (s *signing) proposes() bool { return s.c.IsSet("propose") }

// proposalAccount returns the account that a proposal is for, and checks the flags that go with --propose.
func (s *signing) proposalAccount() (common.Address, error) {
	switch c := s.c; {
	case !s.proposes():
		return common.Address{}, usagef("--leader is for a proposal: add --propose FILE")
	case s.batches():
		return common.Address{}, usagef("--propose is for a multi-sig account on Core or a cold key, and --safe-batch for a Safe: give one of them")
	case c.String("propose") == "" || c.String("propose") == "-":
		return common.Address{}, usagef("--propose needs the name of a file")
	case !c.IsSet("from"):
		return common.Address{}, usagef("--propose needs the account that is to act: give --from ACCOUNT")
	}
	return addressArg("--from", s.c.String("from"))
}

// proposeHint ends an error about the key, if the command could propose for --from.
func (s *signing) proposeHint() string {
	if !s.c.IsSet("from") || !hasFlag(s.c, "propose") {
		return ""
	}
	return "; if --from is multi-sig or its key is cold, add --propose FILE"
}

// keyNamedBy returns the user's key, or nil if there is none. The address in a flag, if it is
// given, must be the key's. That address, or else the fallback, chooses among a signer's accounts.
func (s *signing) keyNamedBy(flag string, fallback common.Address) (_ evm.Signer, err error) {
	account := fallback
	if s.c.IsSet(flag) {
		if account, err = addressArg("--"+flag, s.c.String(flag)); err != nil {
			return nil, err
		}
	}
	key, err := s.keys.get(account)
	switch {
	case errors.Is(err, remote.ErrWhichAccount) && flag != "from":
		return nil, usagef("%s", strings.Replace(err.Error(), "--from", "--"+flag, 1))
	case err == nil && key != nil && s.c.IsSet(flag) && key.Address() != account:
		return nil, usagef("--%s is %s, but the key is that of %s", flag, account, key.Address())
	}
	return key, err
}

// leader returns who is to lead a multi-sig account's proposal, with the key if that is
// at hand. For any other account it loads no key.
func (s *signing) leader(account common.Address) (common.Address, evm.Signer, error) {
	var none common.Address
	switch multi, err := s.core.MultiSig(s.c.Context, account); {
	case err != nil:
		return none, nil, check.Unsigned(s.c.Context, err)
	case multi == nil && s.c.IsSet("leader"):
		return none, nil, usagef("%s is not a multi-sig account, so its proposal has no leader: leave out --leader", account)
	case multi == nil:
		return none, nil, nil
	}
	key, err := s.keyNamedBy("leader", none)
	switch {
	case err != nil:
		return none, nil, err
	case key != nil:
		return key.Address(), key, nil
	case s.c.IsSet("leader"):
		none, err = addressArg("--leader", s.c.String("leader"))
	}
	return none, nil, err
}

// proposeFunc is a package's Propose. The view is nil if there is no plan to show.
type proposeFunc func(sender *journal.Sender, leader common.Address) (*signingPlan, *journal.Proposal, error)

// propose shows a plan, has the leader's key sign its proposal, and writes the file. It
// returns nil if there is nothing to propose.
func (s *signing) propose(account common.Address, makeProposal proposeFunc) error {
	return s.proposeAll(account, func(sender *journal.Sender, leader common.Address) (*signingPlan, journal.Proposals, error) {
		view, p, err := makeProposal(sender, leader)
		if p == nil {
			return view, nil, err
		}
		return view, journal.Proposals{p}, err
	})
}

// proposeAll is propose for what may take several proposals.
func (s *signing) proposeAll(account common.Address, makeProposal func(*journal.Sender, common.Address) (*signingPlan, journal.Proposals, error)) error {
	sender, err := s.sender()
	if err != nil {
		return err
	}
	path := s.c.String("propose")
	write, err := s.proposalWriter(sender, path)
	if err != nil {
		return err
	}
	leader, key, err := s.leader(account)
	if err != nil {
		return err
	}
	view, p, err := makeProposal(sender, leader)
	if errors.Is(err, journal.ErrNeedsLeader) {
		return usagef("%w: to lead and sign first, %s; or name the leader with --leader ADDRESS", err, keyWays)
	}
	signs := p != nil && p[0].MultiSig() != nil && key != nil && p[0].CanSign(leader) == nil // an API wallet leads, and does not sign
	switch {
	case signs:
		view.question = fmt.Sprintf("Sign this as its leader, for %s?", s.network.Name)
		if err = s.confirm(*view); err == nil {
			err = p.Sign(s.c.Context, key)
		}
	case view != nil:
		err = cmp.Or(s.show(*view), err)
	}
	switch {
	case err != nil || p == nil:
		return err
	case s.c.Bool("dry-run"):
		fmt.Fprintln(s.text(), "Dry run: no file was written.")
		return errDryRun
	}
	if err := write(path, writeProposal(p)); err != nil {
		return fmt.Errorf("--propose: %w", err)
	}
	return cmp.Or(s.reportProposal(p, path), errProposed)
}

// proposalWriter returns the way to write a new proposal. A file is replaced only if it
// holds a link's step that this journal has made, so that one name serves for every step.
// Any other proposal may be gathering signatures, or be the very payment that is asked for again.
func (s *signing) proposalWriter(sender *journal.Sender, path string) (func(string, func(io.Writer) error) error, error) {
	info, err := os.Lstat(path)
	if os.IsNotExist(err) {
		return atomicfile.Create, nil
	} else if err != nil {
		return nil, fmt.Errorf("--propose: %w", err)
	}
	if info.Mode().IsRegular() {
		if old, err := readProposal(s.c, path); err == nil && old[0].Kind() == link.Kind {
			if op, err := sender.Submitted(s.c.Context, old[0]); err == nil && op != nil && op.Record().State == journal.Done {
				return atomicfile.Stream, nil
			}
		}
	}
	return nil, usagef("%s exists already, and is left as it is: give --propose another FILE. Two proposals of one payment pay twice, unless they have the same --id", path)
}

func proposeTransfer(s *signing, r bridge.Request) error {
	return s.propose(r.From, func(sender *journal.Sender, leader common.Address) (*signingPlan, *journal.Proposal, error) {
		plan, p, err := bridge.New(sender).Propose(s.c.Context, r, leader)
		if plan == nil {
			return nil, nil, err
		}
		return new(bridgePlanView(r, plan)), p, err
	})
}

func proposeAction(s *signing, names *coretext.Names, r writer.Request) error {
	return s.propose(r.From, func(sender *journal.Sender, _ common.Address) (*signingPlan, *journal.Proposal, error) {
		plan, p, err := writer.New(sender).Propose(s.c.Context, r)
		if plan == nil {
			return nil, nil, err
		}
		names.Learn(s.c.Context, plan.Action())
		return new(writePlan(plan, plan.Action(), names.Action(plan.Action()))), p, err
	})
}

func proposeLinkStep(s *signing, linker *link.Linker, manifest *link.Manifest, account common.Address, path string) error {
	var plan *link.Plan
	err := s.propose(account, func(_ *journal.Sender, leader common.Address) (_ *signingPlan, p *journal.Proposal, err error) {
		if plan, p, err = linker.Propose(s.c.Context, manifest, account, leader); plan == nil {
			return nil, nil, err
		}
		view := linkPlanView(plan)
		if p != nil {
			view = linkStepView(plan)
		}
		return &view, p, err
	})
	if err != nil {
		return err
	}
	s.doc.Result = plan
	_, err = fmt.Fprint(s.text(), "No proposal was written. ", linkOutlook(plan, path))
	return err
}

// linkStepView shows a link's plan, and which one of its steps a proposal makes.
func linkStepView(plan *link.Plan) signingPlan {
	view := linkPlanView(plan)
	if next := plan.Next(); next != nil {
		view.rows = append(view.rows, []string{"proposed", fmt.Sprintf("only the step %s", next.Name)})
	}
	return view
}

func proposeBigBlocks(s *signing, account common.Address, on bool) error {
	var plan *journal.BigBlocksPlan
	err := s.propose(account, func(sender *journal.Sender, leader common.Address) (_ *signingPlan, p *journal.Proposal, err error) {
		if plan, p, err = sender.ProposeBigBlocks(s.c.Context, account, on, leader, s.allow...); plan == nil || plan.Already {
			return nil, nil, err
		}
		return new(bigBlocksView(plan)), p, err
	})
	if err != nil {
		return err
	}
	return s.report(plan, [][]string{{bigBlocksLine(account, on)}, {"It was so already, and no proposal was written."}})
}

func proposeRaw(s *signing, request journal.RawRequest) error {
	return s.propose(request.From, func(sender *journal.Sender, leader common.Address) (*signingPlan, *journal.Proposal, error) {
		findings, p, err := sender.ProposeRaw(s.c.Context, request, leader)
		if findings == nil && p == nil {
			return nil, nil, err
		}
		return new(rawPlan(request, findings)), p, err
	})
}
