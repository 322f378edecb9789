package main

import (
	"errors"
	"io/fs"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/project"
)

// This file reads the project's file for the commands that take --config.

const projectKey = "project"

func configFlag() cli.Flag {
	return &cli.StringFlag{Name: "config", EnvVars: []string{"HLEVM_CONFIG"}, DefaultText: project.FileName + ", if there is one", Usage: "the project's `FILE`; none reads no file"}
}

// takeProject gives --config to a command that has databaseFlag. The --db of bridge trace has no default, and is another flag.
func takeProject(command *cli.Command) {
	at := slices.IndexFunc(command.Flags, func(f cli.Flag) bool {
		db, ok := f.(*cli.StringFlag)
		return ok && db.Name == "db" && db.Value == defaultDatabase
	})
	if at < 0 {
		return
	}
	command.Flags = slices.Insert(command.Flags, at+1, under(command.Flags[at].(*cli.StringFlag).Category, configFlag())...)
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
	if c.Command.Name == "index" && c.IsSet("parquet") || !hasFlag(c, "db") {
		delete(settings, "db")
	}
	for _, flag := range []string{"network", "db", "rpc", "api"} {
		if settings[flag] == nil || c.IsSet(flag) && c.String(flag) != "" { // an empty variable counts as unset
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
