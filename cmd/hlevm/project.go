package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/project"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func initCommand() *cli.Command {
	return &cli.Command{
		Name:      "init",
		Usage:     "write a commented " + project.FileName + ", which names the contracts and accounts to index",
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

const projectKey = "project"

// takeProject gives --config to a command that has databaseFlag.
func takeProject(command *cli.Command) {
	if !slices.ContainsFunc(command.Flags, func(f cli.Flag) bool { return f.Names()[0] == "db" && f.String() == databaseFlag().String() }) {
		return
	}
	command.Flags = append(command.Flags, &cli.StringFlag{
		Name: "config", EnvVars: []string{"HLEVM_CONFIG"}, DefaultText: project.FileName + ", if there is one", Usage: "the project's `FILE`; none reads no file",
	})
	action := command.Action
	command.Action = func(c *cli.Context) error {
		if err := loadProject(c); err != nil {
			return err
		}
		return action(c)
	}
}

// loadProject reads the project's file, if there is one, and takes from it the flags that
// are not set.
func loadProject(c *cli.Context) error {
	path := c.String("config")
	switch path {
	case "none":
		return nil
	case "":
		if _, err := os.Stat(project.FileName); errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		path = project.FileName
	}
	file, err := project.Read(c.Context, path)
	if errors.Is(err, fs.ErrNotExist) {
		return usagef("there is no project file %s: hlevm init writes one", path)
	} else if err != nil {
		return usageError{err}
	}
	c.App.Metadata[projectKey] = file
	settings := map[string]func() (string, error){"network": file.Network, "db": file.DB}
	switch c.Command.Name {
	case "status", "query", "verify", "export", "backup", "prune", "dump": // these ask no endpoint, so they need no endpoint's key
	default:
		settings["rpc"], settings["api"] = file.RPC, file.API
	}
	if c.Command.Name == "index" && c.IsSet("parquet") || c.String("db") == "" && !c.IsSet("db") { // the second has no such flag
		delete(settings, "db")
	}
	for _, flag := range []string{"network", "db", "rpc", "api"} {
		if settings[flag] == nil || c.IsSet(flag) {
			continue
		}
		value, err := settings[flag]()
		if err == nil && value != "" {
			err = c.Set(flag, value)
		}
		if err != nil {
			return usageError{err}
		}
	}
	return nil
}

// projectOf returns the project's file, or nil if the command has none.
func projectOf(app *cli.App) *project.File {
	file, _ := app.Metadata[projectKey].(*project.File)
	return file
}

// hideSecrets takes out of a message what the project's file took from the environment.
func hideSecrets(app *cli.App, text string) string {
	if file := projectOf(app); file != nil {
		return file.Hide(text)
	}
	return text
}

// messages is stderr without secrets. Each write must be a whole message.
type messages struct{ app *cli.App }

func (m messages) Write(p []byte) (int, error) {
	_, err := io.WriteString(m.app.ErrWriter, hideSecrets(m.app, string(p)))
	return len(p), err
}

// chosenSources returns --source, or else the project's sources.
func chosenSources(c *cli.Context) ([]string, error) {
	file := projectOf(c.App)
	if file == nil || c.IsSet("source") {
		return c.StringSlice("source"), nil
	}
	sources, err := file.Sources()
	if err != nil {
		return nil, usageError{err}
	}
	return sources, nil
}
