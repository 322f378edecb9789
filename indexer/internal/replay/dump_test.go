package replay_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/hlevm/hlevm/indexer/internal/replay"
)

var (
	rootLine = fmt.Sprintf("{\"root\":\"%s\"}\n", common.Hash{})
	origin   = &replay.Origin{Number: 9, Hashes: []common.Hash{word(9)}}
	annsLine = fmt.Sprintf(`{"address":"%#x","balance":"0x10","nonce":"0x2","code":"0x60","storage":{"%s":"%s"}}`+"\n", ann, word(1), word(255))
)

func zstdOf(text string) string {
	z := must(zstd.NewWriter(nil))
	defer z.Close()
	return string(z.EncodeAll([]byte(text), nil))
}

func TestFormsOfADump(t *testing.T) {
	plain := rootLine + annsLine
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	must(z.Write([]byte(plain)))
	require.NoError(t, z.Close())
	want := fmt.Sprintf(`{"root":"%s","network":"testnet","number":9,"accounts":1,"blockHashes":["%s"]}`+"\n", common.Hash{}, word(9)) + annsLine
	for name, text := range map[string]string{
		"plain": plain, "ours": want, "zstd": zstdOf(plain), "gzip": zipped.String(),
		"with codeHash":   strings.Replace(plain, `"code"`, `"codeHash":"`+crypto.Keccak256Hash([]byte{0x60}).Hex()+`","code"`, 1),
		"pzstd":           "\x50\x2a\x4d\x18\x04\x00\x00\x00size" + zstdOf(plain),
		"no last newline": strings.TrimSpace(plain),
		"Windows":         "\ufeff" + strings.ReplaceAll(plain, "\n", " \r\n\r\n"),
		"UTF-16":          must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)),
		"loose": rootLine + fmt.Sprintf(`{"storage":{"0x1":"ff","0x2":"0x0"}, "nonce":2,"balance":"16","code":"0x60","key":[1],"address":"%s"}`+"\n", ann) +
			fmt.Sprintf(`{"nonce":null,"balance":"0x0","code":"0x","storage":{"0x1":"0x1"},"address":"%s"}`, contract),
	} {
		s := empty(t, testnet)
		require.NoError(t, s.StartFromDump(ctx, strings.NewReader(text), origin), name)
		require.Equal(t, want, dump(t, s, 9), name)
	}
}

func TestABadDumpLeavesTheStateEmpty(t *testing.T) {
	s := empty(t, testnet)
	edited := func(from, to string) string { return rootLine + strings.Replace(annsLine, from, to, 1) }
	header := func(fields string) string { return strings.Replace(rootLine, "}", ","+fields+"}", 1) + annsLine }
	// It has more storage than an import holds in memory, and its address comes last.
	var large strings.Builder
	large.WriteString(`{"balance":"0x1","storage":{"0x0":"0x0"`)
	for i := 1; i <= 100_000; i++ {
		fmt.Fprintf(&large, `,"%#x":"%#x"`, i, i)
	}
	fmt.Fprintf(&large, `},"address":"%s"}`+"\n", contract)
	compressed := zstdOf(rootLine + annsLine)
	for _, c := range [][2]string{
		{"", "the dump is empty"},
		{annsLine, "this is not a state dump"},
		{rootLine, "has no accounts"},
		{header(`"network":"mainnet"`), `of the network "mainnet"`},
		{header(`"number":8`), "its own block 8"},
		{header(`"accounts":2`), "cut short"},
		{compressed[:len(compressed)-6], "unexpected EOF"},
		{rootLine + annsLine[:len(annsLine)-2], "line 2 of the dump: it is not a whole JSON object"},
		{rootLine + annsLine + "\n" + annsLine, "line 4 of the dump: the account 0x0a00000000000000000000000000000000000000 is listed twice"},
		{edited("\n", annsLine), "something follows the account"},
		{edited("\n", "x"), "something follows the account"},
		{edited(`"0x10"`, `"-1"`), `"balance": "-1" is not a whole number`},
		{edited(`"0x10"`, `1.5`), `"1.5" is not a whole number`},
		{edited(`"0x2"`, `"0x10000000000000000"`), "at most 64 bits"},
		{edited(`"balance"`, `"wei"`), "needs an address and a balance"},
		{edited(`"code":"0x60"`, `"codeHash":"`+crypto.Keccak256Hash([]byte{0x60}).Hex()+`"`), "lacks the code that its codeHash names"},
		{edited(`"code"`, `"codeHash":"`+types.EmptyCodeHash.Hex()+`","code"`), "lacks the code that its codeHash names"},
		{edited(`0x0a`, `0x`), "it has 19 bytes"},
		{edited(`ff"`, `fg"`), "is not a word in hex"},
		{edited(`0x60`, `0x`+strings.Repeat("60", 1<<20)), "over the limit of 1 MiB"},
		{rootLine + large.String() + "oops", "line 3 of the dump"},
	} {
		require.ErrorContains(t, s.StartFromDump(ctx, strings.NewReader(c[0]), origin), c[1])
		_, started := s.Span()
		require.False(t, started)
	}
	require.ErrorContains(t, s.StartFromDump(ctx, strings.NewReader(rootLine+annsLine), nil), "give that block's number")
	require.ErrorContains(t, s.StartFromDump(ctx, strings.NewReader(rootLine+annsLine), &replay.Origin{Number: 9}), "the hash of the dump's block 9 is needed")
	ended, cancel := context.WithCancel(ctx)
	cancel()
	require.ErrorIs(t, s.StartFromDump(ended, strings.NewReader(rootLine+annsLine), origin), context.Canceled)
	require.NoError(t, s.StartFromDump(ctx, strings.NewReader(rootLine+annsLine), origin))
	require.Zero(t, must(at(t, s, 9).Storage(contract, word(1))), "nothing is left of the failed imports")

	s = empty(t, testnet)
	require.NoError(t, s.StartFromDump(ctx, strings.NewReader(rootLine+large.String()+annsLine), origin))
	v := at(t, s, 9)
	for _, i := range []int64{1, 65_535, 65_536, 100_000} {
		require.Equal(t, word(i), must(v.Storage(contract, word(i))))
	}
	require.Zero(t, must(v.Storage(ann, word(2))))
}

func TestAHashFromBeforeTheDumpIsNotGuessed(t *testing.T) {
	m := newMaker(testnet, 900, types.GenesisAlloc{contract: {Code: program.New().Push(800).Op(vm.BLOCKHASH).Bytes()}})
	m.origin.Hashes = m.origin.Hashes[:1]
	_, err := m.start(t).Apply(ctx, m.block(send{to: &contract}))
	require.ErrorContains(t, err, "replaying block 901: a contract asks for the hash of block 800")
}

func TestFormsOfAGenesis(t *testing.T) {
	alloc, path := fmt.Sprintf(`{"%x":{"balance":"16"}}`, ann), filepath.Join(t.TempDir(), "genesis.json")
	for text, problem := range map[string]string{
		alloc: "", "\ufeff" + alloc + "\r\n": "", `{"config":{},"alloc":` + alloc + `}`: "",
		must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(alloc)): "",
		"{}": "it has no accounts", "[]": "is not a genesis", rootLine + annsLine: "is not a genesis", alloc[:20]: "is not a genesis",
	} {
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
		if got, err := replay.ReadGenesis(ctx, path); problem != "" {
			require.ErrorContains(t, err, problem)
		} else {
			require.NoError(t, err)
			require.EqualValues(t, 16, got[ann].Balance.Int64())
		}
	}
}
