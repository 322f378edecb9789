package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/project"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func initCommand() *cli.Command {
	return &cli.Command{
		Name:  "init",
		Usage: "start a project file, which names the contracts and accounts to index",
		Description: `It writes ` + project.FileName + `, with comments that explain each key. hlevm index and the other
commands of an index read that file when it is in the current folder.`,
		ArgsUsage: "[DIR]",
		Flags:     []cli.Flag{&cli.StringFlag{Name: "config", DefaultText: project.FileName, Usage: "write it to `FILE`"}},
		Action:    runInit,
	}
}

func runInit(c *cli.Context) error {
	if err := wantArgs(c, 0, 1); err != nil {
		return err
	}
	net, err := chosenNetwork(c)
	if err != nil {
		return err
	}
	path := c.String("config")
	if path == "" {
		path = filepath.Join(c.Args().First(), project.FileName)
	} else if c.NArg() > 0 {
		return usagef("a folder and --config both say where to write: give one")
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists already, and was left as it is", path)
	} else if err != nil {
		return err
	}
	_, err = io.WriteString(file, project.Template(net))
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	if c.Bool("json") {
		return term.JSON(c.App.Writer, struct {
			Path string `json:"path"`
		}{path})
	}
	_, err = fmt.Fprintf(c.App.Writer, "Wrote %s. Add your contracts to it, then run hlevm index.\n", term.Text(path))
	return err
}
