package indexer_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/sqlite"
	"github.com/hlevm/hlevm/network"
)

func ExampleRun() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "index")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	source, err := archive.Open("../testdata/archive")
	if err != nil {
		log.Fatal(err)
	}
	store, err := sqlite.Open(ctx, filepath.Join(dir, "hlevm.db"), network.Devnet(), indexer.StoreOptions{})
	if err != nil {
		log.Fatal(err)
	}
	defer store.Close()

	result, err := indexer.Run(ctx, store, indexer.Config{Sources: []indexer.Source{source}, Span: indexer.Span{Last: 10}})
	fmt.Println(result.Coverage, err)
	// Output: 55-64 <nil>
}
