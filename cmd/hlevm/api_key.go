package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/serve"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func apiKeyCommand() *cli.Command {
	return &cli.Command{
		Name:      "api-key",
		Usage:     "make a key for hlevm serve --api-keys",
		ArgsUsage: "FILE",
		Description: `Prints a new key once, and adds its hash to FILE. A running server takes it within a
second or two. To revoke a key, delete its line.

  hlevm api-key keys.txt --name website --rate 600
  hlevm serve --api-keys keys.txt`,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "name", Usage: "a `NOTE` in the file that says whose key it is"},
			&cli.UintFlag{Name: "rate", DefaultText: "the server's --rate", Usage: "most calls `PER_MINUTE` with this key; 0 lifts the limit"},
		},
		Action: runAPIKey,
	}
}

func runAPIKey(c *cli.Context) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	key, err := serve.AddKey(c.Context, c.Args().First(), c.String("name"), perMinute(c, "rate", serve.Unlimited))
	if err != nil {
		return err
	}
	if c.Bool("json") {
		return term.JSON(c.App.Writer, struct {
			Key string `json:"key"`
		}{key})
	}
	fmt.Fprintln(c.App.ErrWriter, "The file has only this key's hash, so keep the key now:")
	_, err = fmt.Fprintln(c.App.Writer, key)
	return err
}
