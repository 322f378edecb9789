package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/doctor"
	"github.com/hlevm/hlevm/internal/codec/atomicfile"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/codec/userfile"
)

func doctorCommand() *cli.Command {
	return &cli.Command{
		Name:  "doctor",
		Usage: "check that your endpoints and sources behave as hlevm assumes",
		Description: `Needs no key, sends nothing, and ends within a minute and the public rate limits.
Each line says ok, failed or could not tell, and in brackets which commands it
affects. One that is not ok also says what to do. Exits 1 if a line has failed.

  hlevm doctor
  hlevm doctor --source s3 --report report.json`,
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "source", Usage: "also test `SOURCE`, as index would read it: a folder or file, s3, s3://BUCKET[/PREFIX] or an http(s) URL"},
			&cli.StringFlag{Name: "account", Usage: "also read the state and transfers of `ADDRESS`"},
			&cli.StringFlag{Name: "report", Usage: "save the requests and replies to `FILE`, without secrets, for a bug report"},
			&cli.StringFlag{Name: "replay", Usage: "make the checks on the replies in a report's `FILE`, and touch no network"},
		},
		Action: runDoctor,
	}
}

func runDoctor(c *cli.Context) error {
	if err := wantArgs(c, 0, 0); err != nil {
		return err
	}
	onLine := func(line doctor.Line) {
		if !c.Bool("json") {
			printDoctorLine(c.App.Writer, line)
		}
	}
	examine := examineLive
	if c.IsSet("replay") {
		examine = examineSaved
	}
	report, err := examine(c, onLine)
	if err != nil {
		return err
	}
	failed := report.Count(doctor.Failed)
	if c.Bool("json") {
		err = term.JSON(c.App.Writer, report)
	} else {
		_, err = fmt.Fprintf(c.App.Writer, "\n%d ok, %d failed, %d could not tell. It took %d requests to the RPC, and a weight of %d on the API.\n",
			report.Count(doctor.OK), failed, report.Count(doctor.CouldNotTell), report.RPCRequests, report.APIWeight)
	}
	if path := c.String("report"); path != "" {
		if err := atomicfile.Stream(path, report.Save); err != nil {
			return fmt.Errorf("saving the report: %w", err)
		}
		logger(c).Info("saved the report", "file", path)
	}
	if err == nil && failed > 0 {
		err = fmt.Errorf("%d of %d checks failed", failed, len(report.Lines))
	}
	return err
}

func examineLive(c *cli.Context, onLine func(doctor.Line)) (*doctor.Report, error) {
	net, err := chosenNetwork(c)
	if err != nil {
		return nil, err
	}
	options := doctor.Options{Sources: c.StringSlice("source"), OnLine: onLine}
	if options.Account, err = addressFlag(c, "account"); err != nil {
		return nil, err
	}
	if c.IsSet("report") {
		if err := checkReportPath(c.Context, c.String("report")); err != nil {
			return nil, err
		}
	}
	report, err := doctor.Run(c.Context, net, options)
	if err != nil && c.Err() == nil {
		err = usageError{err}
	}
	return report, err
}

// checkReportPath finds a mistyped path before the run has spent a minute's requests,
// and before the report replaces a file of another kind.
func checkReportPath(ctx context.Context, path string) error {
	switch info, err := os.Stat(path); {
	case path == "" || err == nil && info.IsDir():
		return usagef("--report needs the name of a file")
	case err == nil && info.Mode().IsRegular() && info.Size() > 0:
		if _, err := loadReport(ctx, path); err != nil {
			return usagef("--report replaces only an earlier report, and %s is none: choose another name, or delete that file", path)
		}
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return usagef("--report: there is no folder %s", filepath.Dir(path))
	}
	return nil
}

func examineSaved(c *cli.Context, onLine func(doctor.Line)) (*doctor.Report, error) {
	if flag := firstSet(c, "source", "account", "report"); flag != "" {
		return nil, usagef("--replay takes everything from its file, so leave out --%s", flag)
	}
	path := c.String("replay")
	saved, err := loadReport(c.Context, path)
	if err != nil {
		return nil, err
	}
	report, err := saved.Replay(c.Context)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, line := range report.Lines {
		onLine(line)
	}
	for _, was := range saved.Lines {
		same := func(line doctor.Line) bool {
			return line.Name == was.Name && line.Source == was.Source && line.Status == was.Status
		}
		if !slices.ContainsFunc(report.Lines, same) {
			logger(c).Warn("the saved run had another result", "line", was.Name, "status", was.Status, "detail", was.Detail)
		}
	}
	return report, nil
}

func loadReport(ctx context.Context, path string) (*doctor.Report, error) {
	file, err := userfile.Read(ctx, path, doctor.MaxReportSize)
	if err != nil {
		return nil, err
	}
	report, err := doctor.Load(bytes.NewReader(file))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return report, nil
}

func printDoctorLine(w io.Writer, line doctor.Line) {
	const indent = len(doctor.CouldNotTell)
	detail := line.Detail
	if line.Source != "" {
		detail = line.Source + ": " + detail
	}
	fmt.Fprintf(w, "%-*s  %-18s  %s [%s]\n", indent, line.Status, line.Name, term.Text(detail), strings.Join(line.Affects, ", "))
	if line.Status != doctor.OK {
		fmt.Fprintf(w, "%*s  %s\n", indent, "", term.Text(line.Advice))
	}
}
