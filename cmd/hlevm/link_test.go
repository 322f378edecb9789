package main

import (
	"regexp"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge/link"
	"github.com/hlevm/hlevm/internal/codec/decimal"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/journal"
)

// TestLink adds "erc20 HOLDER" for its scripts: the first account deploys
// $TOKEN, with 100,000 tokens of 18 decimals.
func TestLink(t *testing.T) {
	t.Parallel()
	commands := devnetCommands()
	commands["erc20"] = func(ts *testscript.TestScript, _ bool, args []string) {
		d, code := devnetOf(ts), common.FromHex(testcontracts.PlainTokenMetaData.Bin)
		token, err := d.Deploy(d.Accounts[0].Address(), append(code, testcontracts.NewPlainToken().PackConstructor(18, common.HexToAddress(args[0]), decimal.Pow10(23))...))
		ts.Check(err)
		ts.Setenv("TOKEN", token.Hex())
	}
	runScripts(t, "link", devnetSetup, commands)
}

func TestLinkOverridesAreDocumented(t *testing.T) {
	doc := readDoc(t, "manifest.md")
	var documented []journal.Code
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z0-9-]+)` \\|.*\\| yes \\|$").FindAllStringSubmatch(doc, -1) {
		documented = append(documented, journal.Code(row[1]))
	}
	require.ElementsMatch(t, link.Overridable(), documented)
}
