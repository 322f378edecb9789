// Command sample writes the small archive in testdata that the README indexes.
package main

import (
	"log"
	"os"

	"github.com/hlevm/hlevm/internal/chaingen"
)

//go:generate go run . ../../../testdata/archive

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: sample DIR")
	}
	if err := chaingen.WriteArchive(os.Args[1], chaingen.Sample()...); err != nil {
		log.Fatal(err)
	}
}
