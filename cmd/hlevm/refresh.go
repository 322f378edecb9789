package main

import (
	"context"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func refreshCommand() *cli.Command {
	return &cli.Command{
		Name:  "refresh",
		Usage: "bring a database up to date without fetching blocks",
		Description: `Migrates the schema, corrects the rows that an older hlevm wrote, decodes the stored
logs for new ABIs and contracts, builds missing indexes, fills in what depends on Core's tokens, and
reads tokens' names from the RPC.
hlevm index does all that too. An interrupted migration goes on where it stopped.`,
		Flags:  []cli.Flag{databaseFlag(), abiFlag(), tokensFlag(), dropFlag()},
		Action: runRefresh,
	}
}

func runRefresh(c *cli.Context) error {
	if err := wantArgs(c, 0, 0); err != nil {
		return err
	}
	options, err := storeOptions(c)
	if err != nil {
		return err
	}
	index, err := openIndex(c)
	if err != nil {
		return err
	}
	if err := index.Close(); err != nil { // it was opened only to learn its network
		return err
	}
	net, err := withEndpoints(c, index.Network())
	if err != nil {
		return err
	}
	tokens, err := tokenLister(c, net)
	if err != nil {
		return err
	}
	var incomplete int
	var listed bool // whether Core answers
	err = confirmingDrops(c, options, func(options indexer.StoreOptions) (err error) {
		incomplete, err = open.Refresh(c.Context, c.String("db"), options, func(ctx context.Context) ([]hypercore.Token, error) {
			list, err := tokens(ctx)
			listed = err == nil
			return list, err
		})
		return err
	})
	if err == nil && (c.String("rpc") != "" || !c.IsSet("tokens")) { // --tokens alone says that this run is offline
		if failure := open.FetchMetadata(c.Context, c.String("db"), evm.NewClient(net), options.Log); c.Err() != nil {
			err = c.Err()
		} else if failure != nil {
			options.Log.Warn(fmt.Sprintf("going on without some tokens' names: %v", failure))
		}
	}
	if err == nil && !c.IsSet("tokens") && listed {
		if failure := open.FetchMarkets(c.Context, c.String("db"), hypercore.NewClient(net), options.Log); c.Err() != nil {
			err = c.Err()
		} else if failure != nil {
			options.Log.Warn(fmt.Sprintf("going on without some markets' names: %v", failure))
		}
	}
	switch {
	case err != nil:
		return err
	case c.Bool("json"):
		return term.JSON(c.App.Writer, struct {
			Incomplete int `json:"incomplete"`
		}{incomplete})
	case incomplete > 0:
		_, err = fmt.Fprintf(c.App.Writer, "Refreshed. %s rows still concern a contract whose token is unknown.\n", term.Count(incomplete))
	default:
		_, err = fmt.Fprintln(c.App.Writer, "Refreshed.")
	}
	return err
}
