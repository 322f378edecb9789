package postgres_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/postgres"
	"github.com/hlevm/hlevm/network"
)

// Any number of processes can run this at once. They share the blocks, and each
// returns when all are stored.
func ExampleOpen() {
	ctx := context.Background()
	source, err := archive.Open("blocks")
	if err != nil {
		log.Fatal(err)
	}
	store, err := postgres.Open(ctx, os.Getenv("HLEVM_DB"), network.Mainnet(), indexer.StoreOptions{})
	if err != nil {
		log.Fatal(err)
	}
	defer store.Close()
	result, err := indexer.Run(ctx, store, indexer.Config{Sources: []indexer.Source{source}})
	fmt.Println("this worker stored", result.Added, err)
}
