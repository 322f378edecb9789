package main

import (
	"encoding/hex"
	"fmt"
	"reflect"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/internal/codec/abistruct"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/coretext"
	"github.com/hlevm/hlevm/precompiles"
)

func decodeCommand() *cli.Command {
	return &cli.Command{
		Name:      "decode",
		Usage:     "explain a CoreWriter action, or a recorded precompile call",
		ArgsUsage: "HEX [OUTPUT]",
		Description: "HEX is an action's bytes, or a whole sendRawAction call. With --precompile, it is that\n" +
			"precompile's input, and OUTPUT its answer. No request is made.\n\n" +
			"  hlevm decode 0x01000007…\n" +
			"  hlevm decode --precompile oracle-px 0x00…00",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "precompile", Usage: "decode a call to the precompile with this `NAME` or address, such as oracle-px or 0x807"},
		},
		Action: func(c *cli.Context) error {
			if c.IsSet("precompile") {
				return decodePrecompileCall(c)
			}
			return decodeAction(c)
		},
	}
}

// decodeHex takes hex as it gets pasted: with or without 0x, and wrapped over lines.
func decodeHex(word string) ([]byte, error) {
	data, err := hex.DecodeString(strings.TrimPrefix(strings.ToLower(strings.Join(strings.Fields(word), "")), "0x"))
	if err != nil {
		return nil, usagef("want an even number of hex digits: %s", strings.TrimPrefix(err.Error(), "encoding/hex: "))
	}
	return data, nil
}

func decodeAction(c *cli.Context) error {
	if c.NArg() != 1 || c.Args().First() == "" {
		return usagef("usage: hlevm decode HEX")
	}
	data, err := decodeHex(c.Args().First())
	if err != nil {
		return err
	}
	chain, err := newClients(c)
	if err != nil {
		return err
	}
	action, isCall := precompiles.DecodeCalldata(data)
	if !isCall {
		if err := mistakenForAction(data); err != nil {
			return err
		}
		action = precompiles.DecodeAction(data)
	}
	human := coreNames(c, chain).Action(action)
	out := newCoreActionJSON(action, human)
	if c.Bool("json") {
		return term.JSON(c.App.Writer, out)
	}
	if out.Error != "" {
		return term.Table(c.App.Writer, [][]string{{action.String()}})
	}
	var rows [][]string
	for i, raw := range out.Args.Items {
		row := []string{"", raw.Name, raw.String()}
		if meaning := human.Items[i].String(); meaning != raw.String() {
			row[2] += " (" + meaning + ")"
		}
		rows = append(rows, row)
	}
	fmt.Fprintf(c.App.Writer, "%s (action %d): %s\n", out.Name, out.ID, action.Info().Summary)
	return term.Table(c.App.Writer, rows)
}

// mistakenForAction refuses a hash or an address. Neither has the length of an action,
// which is 4 bytes and then whole words. The text is not quoted, since a key looks like a hash.
func mistakenForAction(data []byte) error {
	switch len(data) {
	case common.HashLength:
		return usagef(`32 bytes are a hash, not an action, and decode makes no request: "hlevm bridge trace HASH" shows a transaction's CoreWriter actions and transfers, and "hlevm trace HASH" its calls`)
	case common.AddressLength:
		return usagef("20 bytes are an address, not an action: give the bytes that were passed to sendRawAction")
	}
	return nil
}

// coreActionJSON is an action as --json prints it. A valid action has Args and
// Human, and an invalid one has Error.
type coreActionJSON struct {
	ID    uint32         `json:"id"`
	Name  string         `json:"name"`
	Args  abistruct.Node `json:"args,omitzero"`
	Human abistruct.Node `json:"human,omitzero"`
	Error string         `json:"error,omitempty"`
	Bytes hexutil.Bytes  `json:"action"`
}

func newCoreActionJSON(action precompiles.Action, human abistruct.Node) coreActionJSON {
	out := coreActionJSON{ID: action.Info().ID, Name: action.Info().Name, Bytes: precompiles.EncodeAction(action)}
	if invalid, ok := action.(precompiles.InvalidAction); ok {
		out.Error = invalid.Reason
	} else {
		out.Args, out.Human = abistruct.Tree(reflect.ValueOf(action), nil), human
	}
	return out
}

func decodePrecompileCall(c *cli.Context) error {
	if err := wantArgs(c, 1, 2); err != nil {
		return err
	}
	input, err := decodeHex(c.Args().Get(0))
	if err != nil {
		return err
	}
	output, err := decodeHex(c.Args().Get(1))
	if err != nil {
		return err
	}
	address, err := decodePrecompileAddress(c.String("precompile"))
	if err != nil {
		return err
	}
	call, err := precompiles.DecodeCall(address, input, output)
	if err != nil {
		return err
	}
	if c.Bool("json") {
		return term.JSON(c.App.Writer, call)
	}
	_, err = fmt.Fprintln(c.App.Writer, term.Text(call.String()))
	return err
}

func decodePrecompileAddress(word string) (common.Address, error) {
	for _, q := range precompiles.Queries() {
		info := q.Info()
		short := fmt.Sprintf("%#x", info.Address.Big())
		for _, spelling := range []string{info.Name, coretext.Kebab(info.Name), info.Address.Hex(), short} {
			if strings.EqualFold(word, spelling) {
				return info.Address, nil
			}
		}
	}
	return common.Address{}, usagef("--precompile: %q is no precompile's name or address (see hlevm read --help)", shorten(word))
}
