package serve_test

import (
	"context"
	"log"
	"net"
	"os"
	"os/signal"

	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/serve"
)

func Example() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	index, err := open.Reader(ctx, "hlevm.db")
	if err != nil {
		log.Fatal(err)
	}
	defer index.Close()
	server, err := serve.New(ctx, index, serve.Options{Origins: []string{"http://localhost:5173"}})
	if err != nil {
		log.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:8547")
	if err != nil {
		log.Fatal(err)
	}
	if err := server.Serve(ctx, listener); err != nil {
		log.Fatal(err)
	}
}
