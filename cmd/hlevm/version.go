package main

import (
	"fmt"
	"runtime"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/version"
)

func versionCommand() *cli.Command {
	return &cli.Command{Name: "version", Usage: "print the version, and what it was built for", Action: runVersion}
}

func runVersion(c *cli.Context) error {
	if err := wantArgs(c, 0, 0); err != nil {
		return err
	}
	build := struct {
		Version  string `json:"version"`
		Go       string `json:"go"`
		Platform string `json:"platform"`
	}{version.String(), runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
	if c.Bool("json") {
		return term.JSON(c.App.Writer, build)
	}
	_, err := fmt.Fprintf(c.App.Writer, "hlevm version %s (%s, %s)\n", build.Version, build.Go, build.Platform)
	return err
}
