package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/journal"
)

// signingPlan is a plan as the user sees it.
type signingPlan struct {
	title    string     // what will be done, in one line
	rows     [][]string // its particulars, for people
	value    any        // the same, for --json
	findings journal.Findings
	question string // what to ask, if not whether to sign and send
}

// confirm applies --allow to the plan's findings, in place, shows the plan and
// asks. It returns nil if the command may sign. The command must return any error
// unchanged.
func (s *signing) confirm(plan signingPlan) error {
	c := s.c
	plan.findings.Allow(s.allow...)
	s.doc.Plan, s.doc.Findings = plan.value, plan.findings
	refusal := plan.findings.Err()
	asks := refusal == nil && !c.Bool("dry-run") && !c.Bool("yes")

	out := s.text()
	if asks && term.IsTerminal(c.App.Reader) && (c.Bool("json") || !term.IsTerminal(out)) {
		out = c.App.ErrWriter // stdout is not shown, and the user must see the plan before answering
	}
	if err := s.print(out, plan); err != nil {
		return err
	}
	switch {
	case refusal != nil:
		return refusal
	case c.Bool("dry-run"):
		fmt.Fprintln(out, "Dry run: nothing was signed.")
		return errDryRun
	case !asks:
		return nil
	case !term.IsTerminal(c.App.Reader):
		return notConfirmed("there is no terminal to ask on: check the plan, then add --yes")
	}
	if !askYes(c, cmp.Or(plan.question, "Sign and send on "+s.network.Name+"?")) {
		return notConfirmed("the answer was not yes")
	}
	return nil
}

// askYes puts a question on the terminal.
func askYes(c *cli.Context, question string) bool {
	fmt.Fprint(c.App.ErrWriter, question, " [y/N] ")
	answer, err := interruptible(c.Context, func() (string, error) { return bufio.NewReader(c.App.Reader).ReadString('\n') })
	answer = strings.ToLower(strings.TrimSpace(answer))
	return err == nil && (answer == "y" || answer == "yes")
}

// text is where text for people goes.
func (s *signing) text() io.Writer {
	if s.c.Bool("json") {
		return io.Discard
	}
	return s.c.App.Writer
}

// show prints a plan without asking for confirmation.
func (s *signing) show(plan signingPlan) error {
	s.doc.Plan, s.doc.Findings = plan.value, plan.findings
	return s.print(s.text(), plan)
}

func notConfirmed(why string) error {
	return journal.Findings{{Code: journal.CodeNotConfirmed, Severity: journal.Fatal, Message: why}}.Err()
}

func (s *signing) print(w io.Writer, p signingPlan) error {
	if sameStream(w, s.c.App.ErrWriter) {
		s.shown = append(s.shown, p.findings...)
	}
	fmt.Fprintln(w, term.Text(p.title))
	rows := [][]string{{"", "network", s.network.Name}}
	for _, row := range p.rows {
		rows = append(rows, append([]string{""}, row...))
	}
	if err := term.Table(w, rows); err != nil {
		return err
	}
	for _, f := range p.findings {
		label := "warning"
		if f.Stops() {
			label = "refused"
		} else if f.Allowed {
			label = "allowed"
		}
		if _, err := fmt.Fprintf(w, "%s [%s]: %s\n", label, f.Code, term.Text(f.Message)); err != nil {
			return err
		}
	}
	return nil
}
