package project_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/project"
	"github.com/hlevm/hlevm/network"
)

const sample = `version = 1
network = "testnet"
db = "dex.db"
sources = ["blocks", "s3", "https://rpc.example/${KEY}"]

[[contract]]
name = "factory"
abi = "Factory.json"
address = "0x00000000000000000000000000000000000000aa"
from = 1_200_000

[[contract]]
name = "pair"
abi = [
  "event Swap(address indexed sender, uint amount)",
  "event Sync(uint112 reserve0, uint112 reserve1)",
  "function swap(uint amount)",
]
factory = { contract = "factory", event = "PairCreated", parameter = "pair" }
events = [
  "Swap",
  "Sync",
]

[[account]]
address = "0x00000000000000000000000000000000000000bb"
`

func read(t *testing.T, text string) (*project.File, indexer.StoreOptions, error) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "Factory.json"), []byte(`["event PairCreated(address indexed token0, address pair, uint)"]`), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "hlevm.toml"), []byte(text), 0o600))
	file, err := project.Read(t.Context(), filepath.Join(dir, "hlevm.toml"))
	if err != nil {
		return nil, indexer.StoreOptions{}, err
	}
	options, err := file.Options(t.Context())
	return file, options, err
}

func TestRead(t *testing.T) {
	t.Setenv("KEY", "s3cr3t-KEY")
	file, options, err := read(t, sample)
	require.NoError(t, err)
	dir := filepath.Dir(file.Path())
	db, err := file.DB()
	require.NoError(t, err)
	require.Equal(t, filepath.Join(dir, "dex.db"), db)
	sources, err := file.Sources()
	require.NoError(t, err)
	require.Equal(t, []string{filepath.Join(dir, "blocks"), "s3", "https://rpc.example/s3cr3t-KEY"}, sources)
	require.Equal(t, "at ${KEY} and ${KEY}.example", file.Hide("at s3cr3t-KEY and s3cr3t-key.example"))

	factory, pair := options.Project.Contracts[0], options.Project.Contracts[1]
	require.Equal(t, []common.Address{{19: 0xaa}}, factory.Addresses)
	require.EqualValues(t, 1_200_000, factory.From)
	require.Nil(t, factory.Events)
	require.Equal(t, &indexer.Factory{Contract: "factory", Event: "PairCreated", Parameter: "pair"}, pair.Factory)
	require.Equal(t, []string{"Swap", "Sync"}, pair.Events)
	require.Equal(t, []indexer.Account{{Address: common.Address{19: 0xbb}}}, options.Project.Accounts)

	const inline = `factory = { contract = "factory", event = "PairCreated", parameter = "pair" }` + "\n"
	for name, text := range map[string]string{
		"as Windows saves it": "\ufeff" + strings.ReplaceAll(sample, "\n", "\r\n"),
		"dotted keys":         strings.Replace(sample, inline, "factory.contract = 'factory'\nfactory.event = 'PairCreated'\nfactory.parameter = 'pair'\n", 1),
		"a table of its own": strings.NewReplacer(inline, "",
			"[[account]]", "[contract.factory]\ncontract = 'factory'\nevent = 'PairCreated'\nparameter = 'pair'\n[[account]]").Replace(sample),
	} {
		_, same, err := read(t, text)
		require.NoError(t, err, name)
		require.Equal(t, options, same, name)
	}
	for text, creates := range map[string]bool{"true": true, "false": false} {
		_, options, err := read(t, strings.Replace(sample, `parameter = "pair"`, `parameter = "pair", creates = `+text, 1))
		require.NoError(t, err)
		require.Equal(t, creates, options.Project.Contracts[1].Factory.Creates)
	}
}

func TestMistakesAreNamedWithTheirLine(t *testing.T) {
	t.Setenv("HIDDEN", "not-for-anyone")
	const address = `address = "0x00000000000000000000000000000000000000aa"`
	for _, c := range [][3]string{
		{"version = 1", "version = 2\nfuture = true", ":1: this hlevm reads version 1 of the file, not 2"},
		{"version = 1", "", ":1: the file lacks the key version"},
		{"sources", "sorces", `:4: unknown key "sorces": did you mean sources?`},
		{"from =", "startBlock =", `:10: unknown key "startBlock": did you mean from?`},
		{"from =", "colour =", `:10: unknown key "colour": contract has abi, address, calls, events, factory, from, name`},
		{"from = 1_200_000", `keep = "all"`, ":10: keep is not a key of contract: move it above"},
		{"from = 1_200_000", "from = -1", ":10: from must be a block's number"},
		{"from = 1_200_000", `from = "2025-06-01"`, ":10: from must be a block's number"},
		{"from = 1_200_000", "from = 1.2e6", ":10: from must be a block's number, not a number with a point"},
		{"[[account]]", "[account]", ":25: account must be written as [[account]]"},
		{"[[account]]", "[[accounts]]", `:25: unknown key "accounts": did you mean account?`},
		{address, strings.ReplaceAll(strings.Replace(address, "0x00", "0xff", 1), `"`, ""), ":9: this is not valid TOML: put an address in double quotes"},
		{address, `address = "0x…"`, `:9: "0x…" is not an address`},
		{address, `address = "${HIDDEN}"`, ":9: ${HIDDEN} does not give an address"},
		{address, `address = "${UNSET_VARIABLE}"`, ":9: ${UNSET_VARIABLE} is not set"},
		{address, `address = "${HIDDEN"`, ":9: write a variable of the environment as ${NAME}"},
		{address, "", ":6: factory needs an address or a factory"},
		{address, `factory = { contract = "pair", event = "Swap", parameter = "sender" }`, ":9: the factories form a cycle (factory comes from pair comes from factory)"},
		{`contract = "factory"`, `contract = "pair"`, ":19: the factories form a cycle (pair comes from pair)"},
		{`contract = "factory"`, `contract = "factroy"`, `:19: the project has no contract "factroy": did you mean factory?`},
		{`"PairCreated"`, `"PoolMade"`, `:19: the ABI of factory has no event "PoolMade": it has PairCreated`},
		{`parameter = "pair"`, `parameter = "pool"`, `:19: the event PairCreated has no parameter "pool": it has token0, pair, arg2`},
		{`parameter = "pair"`, `parameter = "arg2"`, ":19: the parameter arg2 of PairCreated is of type uint256, and not an address"},
		{`parameter = "pair"`, `parameter = "pair", creates = "yes"`, ":19: creates must be true or false"},
		{`, parameter = "pair"`, "", ":19: factory lacks the key parameter"},
		{`  "Sync",`, `  "sync",`, `:22: the ABI of pair has no event "sync": did you mean Sync?`},
		{"events = [", "calls = ['swop']\nevents = [", `:20: the ABI of pair has no function "swop": did you mean swap?`},
		{"uint112 reserve0", "IERC20 reserve0", ":16: the signature \"event Sync(IERC20"},
		{"Factory.json", "${HIDDEN}.json", ":8: the ABI ${HIDDEN}.json: open "},
		{`name = "pair"`, `name = "Factory"`, ":13: another contract is named factory too"},
		{`name = "pair"`, `name = "a; DROP TABLE logs"`, `:13: the name "a; DROP TABLE logs" cannot be part of a table's`},
		{`db = "dex.db"`, `tables = ["lgos"]`, `:3: there is no table "lgos"`},
		{`db = "dex.db"`, `keep = "some"`, `:3: keep must be "project" or "all"`},
	} {
		_, _, err := read(t, strings.Replace(sample, c[0], c[1], 1))
		require.ErrorContains(t, err, "hlevm.toml"+c[2])
		require.NotContains(t, err.Error(), "\n", "one mistake is reported once")
		require.NotContains(t, err.Error(), "not-for-anyone")
	}
}

func TestTheNumberOfKeysIsBounded(t *testing.T) {
	var flat, inline strings.Builder
	for i := range 20_000 {
		fmt.Fprintf(&flat, "k%d = 1\n", i)
		fmt.Fprintf(&inline, "k%d = 1, ", i)
	}
	for _, text := range []string{flat.String(), "a = [{" + inline.String() + "z = 1}]", strings.Repeat("a.", 20_000) + "a = 1"} {
		_, _, err := read(t, text)
		require.ErrorContains(t, err, "hlevm.toml: it has over 10000 keys")
	}

	// The largest project has fewer.
	largest := sample
	for i := range 198 {
		largest += fmt.Sprintf("[[contract]]\nname = 'c%d'\nabi = []\nfrom = 1\nevents = []\ncalls = []\n", i) +
			"factory.contract = 'factory'\nfactory.event = 'PairCreated'\nfactory.parameter = 'pair'\n"
	}
	for i := range 999 {
		largest += fmt.Sprintf("[[account]]\naddress = '0x%040x'\nfrom = 1\n", 1000+i)
	}
	_, options, err := read(t, largest)
	require.NoError(t, err)
	require.Len(t, options.Project.Accounts, 1000)
}

func TestTheTemplatesExamplesAreValid(t *testing.T) {
	text := project.Template(network.Devnet())
	file, options, err := read(t, text)
	require.NoError(t, err)
	require.Equal(t, &indexer.Project{}, options.Project)
	name, err := file.Network()
	require.NoError(t, err)
	require.Equal(t, "devnet", name)

	text = regexp.MustCompile(`(?m)^# (\[\[|\]|  "|\w+ = )`).ReplaceAllString(text, "$1")
	_, options, err = read(t, strings.NewReplacer("0x…", common.Address{1}.Hex(), "out/", "").Replace(text))
	require.NoError(t, err)
	require.Len(t, options.Project.Contracts, 2)
	require.Len(t, options.Project.Accounts, 1)
}
