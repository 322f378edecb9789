package manifest

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

const (
	alice = "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266"
	bob   = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8"

	// version1 must load with the same meaning in every later release.
	version1 = `version = 1
[core]
name = "CAT"
deployer = "` + alice + `"
sz_decimals = 2
wei_decimals = 8
supply = 184467440737.09551615
max_auction_hype = "1_000.5"
holders = "holders.csv"
[evm]
decimals = 18
`
	cleanHolders = "address,amount\n" + alice + ",1000\n" + bob + ",0.25\n"
)

func load(t testing.TB, manifest, holders string) (*File, error) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "holders.csv"), []byte(holders), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "link.toml"), []byte(manifest), 0o600))
	return Load(filepath.Join(dir, "link.toml"))
}

func requireClean(t *testing.T, manifest, holders string) {
	f, err := load(t, manifest, holders)
	require.NoError(t, err)
	token := f.Core.New
	require.Equal(t, common.HexToAddress(alice), f.Core.Deployer)
	got := []string{token.Spec.Name, token.Supply.String(), token.MaxAuction.String()}
	for _, h := range token.Holders {
		got = append(got, h.Address.Hex(), h.Amount.String())
	}
	require.Equal(t, []string{"CAT", "184467440737.09551615", "1000.5", alice, "1000", bob, "0.25"}, got)
	require.Equal(t, []int{2, 8, 18}, []int{token.Spec.SzDecimals, token.Spec.WeiDecimals, f.EVM.Decimals})
}

func replace(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for name, save := range map[string]func(string) string{
		"clean":      replace(),
		"BOM":        func(s string) string { return "\ufeff" + s },
		"CRLF":       replace("\n", "\r\n"),
		"CR":         replace("\n", "\r"),
		"blank rows": replace("\n", "\n\n  \n"),
		"comments":   replace("\n", "\n# a note\n"),
		"lower case": replace(alice, strings.ToLower(alice)),
		"upper case": replace(alice, strings.ToUpper(alice)),
		"UTF-16": func(s string) string {
			data, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\ufeff"+s)))
			return string(data)
		},
	} {
		t.Run(name, func(t *testing.T) { requireClean(t, save(version1), save(cleanHolders)) })
	}
	for name, holders := range map[string]string{
		"semicolons":    "sep=;\n" + replace(",", ";")(cleanHolders) + ";\n",
		"tabs":          replace(",", "\t")(cleanHolders),
		"header case":   replace("address,amount", " Address , AMOUNT")(cleanHolders),
		"no header":     replace("address,amount\n", "")(cleanHolders),
		"title":         "Genesis,2026\n,\n" + cleanHolders,
		"other columns": "Note,Balance,Wallet\n\"team, vested\",1_000," + alice + "\n,\".25\"," + bob + ",,",
	} {
		t.Run(name, func(t *testing.T) { requireClean(t, version1, holders) })
	}
}

func TestHolderMistakes(t *testing.T) {
	for holders, want := range map[string]string{
		cleanHolders + strings.ToLower(alice) + ",5": "holders.csv:4: " + alice + " is on line 2 already",
		alice + `,"1,000"`:                           `holders.csv:1: amount "1,000" is ambiguous`,
		alice + ",1,000":                             "has 3 cells, not 2",
		"address,amount,note\n" + alice + ",1,000":   "1,000 may be one amount or two cells",
		alice + ";1,500":                             "ambiguous",
		alice + ";1.234":                             "write 1.2340 if the point is a decimal one",
		alice + ",1.000":                             "or 1_000 if it groups thousands",
		alice + ",1.23457E+11":                       "a spreadsheet drops digits",
		alice + ",-5":                                "negative",
		alice + ",0":                                 "zero",
		alice:                                        "needs an address and an amount",
		strings.Replace(alice, "F", "f", 1) + ",1":   "checksum",
		"alice.eth,1\n" + bob + ",1":                 "holders.csv:2: a row above",
		cleanHolders + "#N/A,5":                      "holders.csv:4",
		cleanHolders + "Total,1000.25":               `"Total" is not an address`,
		"address,wei\n" + alice + ",1":               "not in wei",
		"address,amount,Amount\n" + alice + ",1,2":   "several columns",
		"address,amount\n":                           "lists no holder",
		"PK\x03\x04":                                 "workbook",
		"address,amount\n" + alice + ",\"1\n" + bob:  "parse error on line",
	} {
		_, err := load(t, version1, holders)
		require.ErrorContains(t, err, want)
		require.ErrorContains(t, err, "link.toml:9: core.holders")
	}
}

func TestManifestMistakes(t *testing.T) {
	artifact := "decimals = 18\nartifact = '" + filepath.Join(testenv.Root(t), "contracts", "artifacts", "LinkableToken.json") + "'\n"
	for _, c := range [][3]string{
		{"wei_decimals", "weiDecimal", ":6: unknown key core.weiDecimal: did you mean core.wei_decimals?"},
		{"name =", "nam =", ":3: unknown key core.nam: did you mean core.name?"},
		{"[evm]", "[EVM]", ":10: unknown key EVM: did you mean evm?"},
		{"[evm]", "[evm]\ncolour = 1", ":11: unknown key evm.colour (docs"},
		{"[evm]", "[[evm]]", ":10: write [evm] with single brackets"},
		{"[evm]", "[evm]\nholders = 'x'", ":11: unknown key evm.holders: did you mean evm.holder?"},
		{"[evm]", "finalizer = '" + bob + "'\n[evm]", ":10: unknown key core.finalizer: did you mean evm.finalizer?"},
		{"sz_decimals = 2", `sz_decimals = "2"`, ":5: core.sz_decimals must be a whole number without quotes, not text"},
		{"sz_decimals = 2", "sz_decimals = -1", ":5: core.sz_decimals must be from 0 to 255"},
		{`"CAT"`, "{}", ":3: core.name must be text in quotes, not a table"},
		{"sz_decimals = 2\n", "", ":2: core.sz_decimals is missing"},
		{"decimals = 18", "", ":10: evm.decimals is missing"},
		{"name = \"CAT\"", "", ":2: core.token is missing"},
		{"version = 1", "", ":1: version is missing"},
		{"version = 1", "version = 2\nnovelty = true", ":1: the manifest has version 2"},
		{"[evm]", "supply = 1\n[evm]", ":10: this is not valid TOML"},
		{`"` + alice + `"`, alice, ":4: this is not valid TOML: put an address in double quotes"},
		{`"CAT"`, "“CAT”", ":3: this is not valid TOML: use straight quotes"},
		{"184467440737.09551615", "100000000000000000000", ":7: this is not valid TOML: put so large a number in double quotes"},
		{"184467440737.09551615", "1e9", `:7: core.supply: "1e9" is not an amount`},
		{"1_000.5", "1,000", `:8: core.max_auction_hype: amount "1,000" is ambiguous`},
		{"1_000.5", "1.000", `:8: core.max_auction_hype: amount "1.000" is ambiguous`},
		{alice, "0x" + strings.Repeat("ab", 32), ":4: core.deployer: a text of 66 characters"},
		{"holders.csv", "gone.csv", ":9: core.holders: open "},
		{"[evm]", "reserve = 5\n[evm]", ":10: core.reserve does not apply"},
		{"[evm]", "[evm]\naddress = '" + bob + "'\nsupply = 1", ":12: evm.supply does not apply, since evm.address"},
		{"decimals = 18", artifact, ":10: evm.args: constructor(string tokenName, "},
		{"decimals = 18", artifact + "args = ['a', 'b', 18, '{system}', 1, '{finalizer}']", ":13: evm.args: {system} is none of"},
	} {
		_, err := load(t, strings.Replace(version1, c[0], c[1], 1), cleanHolders)
		require.ErrorContains(t, err, "link.toml"+c[2])
		require.NotContains(t, err.Error(), "\n", "one mistake is reported once")
	}
}

func TestEveryKeyIsDocumented(t *testing.T) {
	doc, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", "manifest.md"))
	require.NoError(t, err)
	for _, key := range allKeys {
		require.Contains(t, string(doc), "| `"+key+"` |")
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(version1, cleanHolders)
	f.Add("version = 1\ncore = {token = 3, \"a.b\" = [[1], {}]}\nevm.args = [1979-05-27]", "\xff\xfe0")
	f.Fuzz(func(t *testing.T, manifest, holders string) {
		file, err := load(t, manifest, holders)
		require.NotEqual(t, file == nil, err == nil)
	})
}
