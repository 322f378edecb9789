package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/network"
)

// servedStateFlags are those of a command that reads a state beside its index.
func servedStateFlags(usage string) []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "state", Usage: usage},
		stateMemoryFlag(),
		&cli.StringSliceFlag{Name: "source", DefaultText: "the project's", Usage: "for traces, take blocks that the index does not keep whole from `SOURCE`: a folder, s3 or s3://BUCKET[/PREFIX]"},
	}
}

// servedState is a state that is open for reading, and the sources of its blocks. The zero value has neither.
type servedState struct {
	state   *replay.State
	sources []indexer.Source
}

func openServedState(c *cli.Context, net network.Network) (s servedState, err error) {
	if !wantsReplay(c) {
		if c.IsSet("source") {
			return s, usagef("--source needs --state DIR")
		}
		return s, nil
	}
	options, _, err := stateNumbers(c)
	if err != nil {
		return s, err
	}
	locations, err := chosenSources(c)
	if err == nil {
		net, err = withEndpoints(c, net)
	}
	if err == nil && len(locations) > 0 {
		s.sources, err = open.Sources(c.Context, net, locations, open.SourceOptions{MayBeEmpty: true})
	}
	if err != nil {
		return s, err
	}
	options.MustExist = true
	if s.state, err = replay.Open(c.String("state"), net, options); err != nil {
		return s, errors.Join(err, s.close())
	}
	return s, nil
}

func (s servedState) close() error {
	err := open.CloseSources(s.sources)
	if s.state != nil {
		err = errors.Join(err, s.state.Close())
	}
	return err
}
