package main

import (
	"encoding/json"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/hypercore"
)

func coreSubscribeCommand() *cli.Command {
	return &cli.Command{
		Name: "subscribe", Usage: "follow a feed of the WebSocket, and print its messages as JSON Lines", ArgsUsage: "TYPE [KEY=VALUE]...",
		Description: "KEY=VALUE is read as by \"core info\". Each line has a channel and its data. A lost connection is made again,\n" +
			"and shows as a line whose channel is \"gap\": what the feed sent meanwhile is missing.\n\n" +
			"  hlevm core subscribe l2Book coin=BTC\n" +
			"  hlevm core subscribe userNonFundingLedgerUpdates user=0x…",
		Flags:  []cli.Flag{&cli.UintFlag{Name: "count", Usage: "stop after `N` messages of the feed", DefaultText: "never"}},
		Action: runCoreSubscribe,
	}
}

func runCoreSubscribe(c *cli.Context) error {
	request, err := infoArgs(c)
	if err != nil {
		return err
	}
	subscription, err := hypercore.ParseSubscription(request)
	if err != nil {
		return usageError{err}
	}
	chain, err := newClients(c)
	if err != nil {
		return err
	}
	stream, err := chain.core.Subscribe(c.Context, subscription)
	if err != nil {
		return err
	}
	defer stream.Close()

	log := logger(c)
	var started, live bool
	var printed uint
	for m := range stream.Messages() {
		var err error
		switch failed := m.Err != nil; {
		case failed && !started:
			return fmt.Errorf("%w\nCheck --api, and the type and its keys against Hyperliquid's docs. The subscription was %.500s", m.Err, subscription)
		case failed:
			log.Warn("trying again", "error", m.Err)
			if m.Kind == hypercore.MessageGap && live {
				live, err = false, printFeedLine(c, "gap", m.Err.Error())
			}
		case m.Kind == hypercore.MessageSubscribed:
			started, live = true, true
		default:
			started, live, printed = true, true, printed+1
			err = printFeedLine(c, m.Channel, m.Data)
			if printed == c.Uint("count") {
				return err
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func printFeedLine[T string | json.RawMessage](c *cli.Context, channel string, data T) error {
	return printJSONLine(c.App.Writer, struct {
		Channel string `json:"channel"`
		Data    T      `json:"data"`
	}{channel, data})
}
