package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/internal/codec/coresign"
	"github.com/hlevm/hlevm/internal/transport/web"
)

func coreCommand() *cli.Command {
	return &cli.Command{
		Name:  "core",
		Usage: "make any request of HyperCore's API",
		Subcommands: []*cli.Command{{
			Name: "info", Usage: "make an info request, and print its reply as JSON", ArgsUsage: "TYPE [KEY=VALUE]...",
			Description: "A whole number, true, false, null and whatever begins with {, [ or \" is sent as JSON, and any other VALUE as a string:\n\n" +
				"  hlevm core info l2Book coin=BTC nSigFigs=3\n" +
				`  hlevm core info candleSnapshot req='{"coin":"BTC","interval":"1h","startTime":0}'`,
			Action: runCoreInfo,
		}, coreSubscribeCommand(), coreSendCommand()},
	}
}

func runCoreInfo(c *cli.Context) error {
	request, err := infoArgs(c)
	if err != nil {
		return err
	}
	chain, err := newClients(c)
	if err != nil {
		return err
	}
	reply, err := chain.core.Info(c.Context, request)
	if status, ok := errors.AsType[*web.StatusError](err); ok && status.Code == http.StatusUnprocessableEntity {
		return fmt.Errorf("%w\nCheck the type and its keys against Hyperliquid's docs. The request was %.500s", err, request)
	} else if err != nil {
		return err
	}
	_, err = fmt.Fprintln(c.App.Writer, indentJSON(reply))
	return err
}

var (
	infoName  = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]{0,63}$`)
	jsonValue = regexp.MustCompile(`^([{\["]|(0|-?[1-9][0-9]*|true|false|null)$)`)
)

// infoArgs reads the arguments TYPE [KEY=VALUE]... as a JSON object.
func infoArgs(c *cli.Context) (json.RawMessage, error) {
	const mostPairs = 100
	if err := wantArgs(c, 1, 1+mostPairs); err != nil {
		return nil, err
	}
	return infoRequest(c.Args().First(), c.Args().Tail())
}

func infoRequest(infoType string, pairs []string) (json.RawMessage, error) {
	if !infoName.MatchString(infoType) {
		return nil, usagef("%q is not the type of a request, such as allMids", shorten(infoType))
	}
	request := coresign.Object{{Key: "type"}}
	request.SetText("type", infoType)
	for _, pair := range pairs {
		key, value, found := strings.Cut(pair, "=")
		switch {
		case !found || !infoName.MatchString(key):
			return nil, usagef("%q is not KEY=VALUE, such as user=0x… or coin=BTC", shorten(pair))
		case request.Get(key) != nil:
			return nil, usagef("%s is given twice", key)
		}
		request = append(request, coresign.Field{Key: key, Value: []byte(value)})
		if !jsonValue.MatchString(value) {
			request.SetText(key, value)
		} else if !json.Valid([]byte(value)) {
			return nil, usagef("the value of %s begins like JSON but is not: put it in single quotes, so that the shell leaves it whole", key)
		}
	}
	return request.JSON(), nil
}
