package parquet_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/parquet"
	"github.com/hlevm/hlevm/network"
)

func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "lake")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	source, err := archive.Open("../../testdata/archive")
	if err != nil {
		log.Fatal(err)
	}

	// Logs need no token list. This run is the first of two shards.
	keep := indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{"logs"}}}
	store, err := parquet.Open(ctx, dir, network.Devnet(), nil, keep, parquet.Options{FileBlocks: 25, Shard: parquet.Shard{Index: 1, Count: 2}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := indexer.Run(ctx, store, indexer.Config{Sources: []indexer.Source{source}})
	if err := errors.Join(err, store.Close()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Added)
	// Output: 1-25, 51-64
}
