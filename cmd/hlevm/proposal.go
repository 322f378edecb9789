package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/internal/codec/atomicfile"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/codec/userfile"
	"github.com/hlevm/hlevm/internal/coretext"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

func proposalCommand() *cli.Command {
	out := &cli.StringFlag{Name: "out", DefaultText: "the first FILE", Usage: "write the result to `FILE`"}
	return &cli.Command{
		Name:  "proposal",
		Usage: "sign and submit for a multi-sig account or a cold key",
		Description: "A proposal is the file that --propose writes. Each command takes one or more copies of a proposal, and merges their signatures. Only submit uses the network.\n\n" +
			"  hlevm bridge send 25 USDC --to ADDRESS --from MULTISIG --propose pay.json\n" +
			"  hlevm proposal sign pay.json\n" +
			"  hlevm proposal submit pay.json",
		Subcommands: []*cli.Command{{
			Name: "show", Usage: "show what a proposal's signatures allow, and who has signed", ArgsUsage: "FILE...",
			Action: proposalAction(nil, func(s *signing, p journal.Proposals) error { return s.show(proposalView(p)) }),
		}, {
			Name: "sign", Usage: "show a proposal and add your signature, with no network", ArgsUsage: "FILE...",
			Flags: keyFlags(out, yesFlag(),
				&cli.StringFlag{Name: "from", Category: keyCategory, Usage: "your own `ADDRESS`: a check on the key, or the choice among a signer's accounts"}),
			Action: proposalAction(nil, signProposal),
		}, {
			Name: "merge", Usage: "gather the signatures of copies that were signed side by side", ArgsUsage: "FILE...",
			Flags:  []cli.Flag{out},
			Action: proposalAction(nil, saveProposal),
		}, proposalSubmitCommand()},
	}
}

// proposalAction reads and merges the command's files. The network is the proposal's
// unless the user has named one, which must then be the same.
func proposalAction(codes []journal.Code, run func(*signing, journal.Proposals) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		if err := wantArgs(c, 1, math.MaxInt); err != nil {
			return err
		}
		return runSigning(c, codes, func(s *signing) error {
			p, err := readProposal(c, c.Args().First())
			for _, path := range c.Args().Tail() {
				if err == nil {
					err = mergeProposal(c, p, path)
				}
			}
			if err != nil {
				return err
			}
			if !c.IsSet("network") && c.Command.Name != "submit" {
				s.network = p[0].Network()
			}
			if err := p[0].CheckNetwork(s.network); err != nil {
				return err
			}
			return run(s, p)
		})
	}
}

func readProposal(c *cli.Context, path string) (journal.Proposals, error) {
	data, err := userfile.Read(c.Context, path, journal.MaxProposalSize)
	if err != nil {
		return nil, err
	}
	p, err := journal.ParseProposals(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return p, nil
}

func mergeProposal(c *cli.Context, p journal.Proposals, path string) error {
	other, err := readProposal(c, path)
	if err != nil {
		return err
	}
	if err := p.Merge(other); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func signProposal(s *signing, p journal.Proposals) error {
	if _, err := proposalTarget(s.c, p); err != nil {
		return err
	}
	var account common.Address
	if p[0].MultiSig() == nil {
		account = p[0].Account()
	}
	key, err := s.keyNamedBy("from", account)
	switch {
	case err != nil:
		return err
	case key == nil:
		return usagef("no key: %s", keyWays)
	}
	if err := p[0].CanSign(key.Address()); err != nil {
		return err
	}
	view := proposalView(p)
	view.question = fmt.Sprintf("Sign this as %s, for %s?", key.Address(), s.network.Name)
	if err := s.confirm(view); err != nil {
		return err
	}
	if err := p.Sign(s.c.Context, key); err != nil {
		return err
	}
	return saveProposal(s, p)
}

// proposalTarget returns the file to write, and merges what it holds now, so that no
// signature in it is lost. It refuses to replace anything but a copy of the proposal.
func proposalTarget(c *cli.Context, p journal.Proposals) (string, error) {
	path := c.Args().First()
	if c.IsSet("out") {
		path = c.String("out")
	}
	switch info, err := os.Stat(path); {
	case path == "" || path == "-":
		return "", usagef("--out needs the name of a file")
	case os.IsNotExist(err):
		return path, nil
	case err != nil:
		return "", err
	case !info.Mode().IsRegular():
		return "", usagef("%s is not a file that can be written: give --out FILE", path)
	}
	if err := mergeProposal(c, p, path); err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(path)
}

func saveProposal(s *signing, p journal.Proposals) error {
	path, err := proposalTarget(s.c, p)
	if err == nil {
		err = atomicfile.Stream(path, writeProposal(p))
	}
	if err != nil {
		return err
	}
	return s.reportProposal(p, path)
}

func writeProposal(p journal.Proposals) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(p.Encode())
		return err
	}
}

// proposalResult is the result of a command that writes a proposal, under --json.
type proposalResult struct {
	File     string           `json:"file"`
	Proposal string           `json:"proposal"`
	SignedBy []common.Address `json:"signedBy"`
	Missing  int              `json:"missing"`
}

// reportProposal says that a proposal was written, and what comes next.
func (s *signing) reportProposal(p journal.Proposals, path string) error {
	signed := len(p[0].SignedBy())
	s.doc.Result = proposalResult{path, p.ID(), p[0].SignedBy(), p[0].Missing()}
	text := fmt.Sprintf("Wrote proposal %s to %s, with %d of %d signatures. Nothing was sent.\n", p.ID(), path, signed, max(signed, signed+p[0].Missing()))
	path = term.ShellWord(path)
	switch multi := p[0].MultiSig(); {
	case p[0].Missing() > 0 && multi != nil:
		text += fmt.Sprintf("Next, with a signer's key, and no network: hlevm proposal sign %s\n", path)
	case p[0].Missing() > 0:
		text += fmt.Sprintf("Next, with the key of %s, and no network: hlevm proposal sign %s\n", p[0].Account(), path)
	case multi != nil:
		text += fmt.Sprintf("Next, with the key of the leader, %s: hlevm proposal submit %s\n", multi.Leader, path)
	default:
		text += fmt.Sprintf("Anyone who has the file can now send it. Next, with no key: hlevm proposal submit %s\n", path)
	}
	_, err := fmt.Fprint(s.text(), term.Lines(text))
	return err
}

// proposalView shows a proposal from its signed fields, and never from its description.
func proposalView(p journal.Proposals) signingPlan {
	const mark = "not confirmed offline: "
	parts, findings := coretext.Proposals(p)
	rows := [][]string{{"account", p[0].Account().Hex()}}
	if p[0].Network().Name == network.Devnet().Name {
		rows = slices.Insert(rows, 0, []string{"", "a signature for a devnet also holds on testnet"})
	}
	for _, part := range parts {
		rows = append(rows, []string{"signs", part.Title})
		for _, f := range part.Fields {
			if rows = append(rows, []string{"  " + f.Name, f.Value}); f.Unconfirmed != "" {
				rows = append(rows, []string{"", "? " + mark + f.Unconfirmed})
			}
		}
	}
	holds, expires := "until the account uses the nonce", p[0].Expires()
	if !expires.IsZero() {
		if holds = "until " + expires.Format(time.DateTime) + " UTC"; time.Now().After(expires) {
			findings.Add(journal.Warning, journal.CodeExpired, "by this machine's clock, the proposal has expired")
		}
	}
	rows = append(rows, []string{"holds", holds})
	signers, multi := []common.Address{p[0].Account()}, p[0].MultiSig()
	if multi != nil {
		signers = multi.Accounts
		rows = append(rows, []string{"leader", multi.Leader.Hex()}, []string{"needs", fmt.Sprintf("%d of %d signers", multi.Threshold, len(signers))},
			[]string{"", "? " + mark + "that these are the account's signers and threshold"})
	}
	for _, signer := range signers {
		label := "not signed"
		if slices.Contains(p[0].SignedBy(), signer) {
			label = "signed"
		}
		rows = append(rows, []string{label, signer.Hex()})
	}
	for _, code := range p[0].Allowed() {
		findings.Add(journal.Warning, journal.Code(term.Text(shorten(string(code)))), "a check refused this with that code, and the proposer overrode it")
	}
	return signingPlan{title: "Proposal " + p.ID(), rows: rows, findings: findings, value: struct {
		Proposal string            `json:"proposal"`
		Account  common.Address    `json:"account"`
		Signs    []coretext.Signed `json:"signs"`
		Expires  time.Time         `json:"expires,omitzero"`
		MultiSig *journal.Signers  `json:"multiSig,omitempty"`
		SignedBy []common.Address  `json:"signedBy"`
		Missing  int               `json:"missing"`
	}{p.ID(), p[0].Account(), parts, expires, multi, p[0].SignedBy(), p[0].Missing()}}
}
