// Command sample writes the small archive in testdata that the README indexes, and
// its list of tokens.
package main

import (
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/hlevm/hlevm/internal/testkit/chaingen"
)

//go:generate go run . ../../testdata

func main() {
	if len(os.Args) != 2 || strings.HasPrefix(os.Args[1], "-") {
		log.Fatal("usage: sample DIR")
	}
	if err := chaingen.WriteArchive(filepath.Join(os.Args[1], "archive"), chaingen.Sample()...); err != nil {
		log.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(os.Args[1], "spotMeta.json"), chaingen.SpotMeta(), 0o666); err != nil {
		log.Fatal(err)
	}
}
