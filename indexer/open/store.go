package open

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"regexp"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/postgres"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/indexer/sqlite"
	"github.com/hlevm/hlevm/network"
)

// Store opens a database for indexing: location is a SQLite file's path or a
// postgres:// URL. Close the closer when the run is over.
func Store(ctx context.Context, net network.Network, location string, options indexer.StoreOptions) (indexer.Store, io.Closer, error) {
	if postgres.IsLocation(location) {
		store, err := postgres.Open(ctx, location, net, options)
		return store, store, err
	}
	if err := checkPath(location); err != nil {
		return nil, nil, err
	}
	store, err := sqlite.Open(ctx, location, net, options)
	return store, store, err
}

// Reader opens a database for reading.
func Reader(ctx context.Context, location string) (*sqldb.Reader, error) {
	if postgres.IsLocation(location) {
		return postgres.OpenReader(ctx, location)
	}
	if err := checkPath(location); err != nil {
		return nil, err
	}
	return sqlite.OpenReader(ctx, location)
}

// Refresh opens a database that exists, and brings it up to date as
// indexer.Refresh does. The database keeps its own network and filter; options
// may add ABIs. It returns how many rows still lack their token.
func Refresh(ctx context.Context, location string, options indexer.StoreOptions, tokens func(context.Context) ([]hypercore.Token, error)) (int, error) {
	index, err := Reader(ctx, location)
	if err != nil {
		return 0, err
	}
	status, err := index.Status(ctx)
	if err = errors.Join(err, index.Close()); err != nil {
		return 0, err
	}
	options.Filter = status.Filter
	store, closer, err := Store(ctx, index.Network(), location, options)
	if err != nil {
		return 0, err
	}
	incomplete, err := indexer.Refresh(ctx, store, tokens, options.Log)
	return incomplete, errors.Join(err, closer.Close())
}

// FetchMetadata is indexer.FetchMetadata for a database that exists.
func FetchMetadata(ctx context.Context, location string, client *evm.Client, log *slog.Logger) error {
	return update(ctx, client.Network(), location, log, func(store indexer.Store) error {
		return indexer.FetchMetadata(ctx, store, client, log)
	})
}

// FetchMarkets is indexer.FetchMarkets for a database that exists.
func FetchMarkets(ctx context.Context, location string, core *hypercore.Client, log *slog.Logger) error {
	return update(ctx, core.Network(), location, log, func(store indexer.Store) error {
		return indexer.FetchMarkets(ctx, store, core)
	})
}

// update calls change with a database's store. It opens the database for reading first,
// since Store would create one that is not there.
func update(ctx context.Context, net network.Network, location string, log *slog.Logger, change func(indexer.Store) error) error {
	index, err := Reader(ctx, location)
	if err != nil {
		return err
	}
	if err := index.Close(); err != nil {
		return err
	}
	store, closer, err := Store(ctx, net, location, indexer.StoreOptions{Log: log})
	if err != nil {
		return err
	}
	return errors.Join(change(store), closer.Close())
}

// Prune removes the old blocks of a database that exists, also beside a running indexer.
func Prune(ctx context.Context, location string, options sqldb.PruneOptions) (sqldb.PruneResult, error) {
	if postgres.IsLocation(location) {
		return postgres.Prune(ctx, location, options)
	}
	if err := checkPath(location); err != nil {
		return sqldb.PruneResult{}, err
	}
	return sqlite.Prune(ctx, location, options)
}

var urlWithLogin = regexp.MustCompile(`^\s*([\w+.:-]{1,30})://.*@`)

// checkPath refuses a URL with a login as a file's path, since errors print a path whole.
func checkPath(location string) error {
	if match := urlWithLogin.FindStringSubmatch(location); match != nil {
		return fmt.Errorf("a database cannot be a %s:// URL: give a SQLite file's path or a postgres:// URL", match[1])
	}
	return nil
}

// CheckOptions returns the error that any store would give for these options,
// without creating a database.
func CheckOptions(options indexer.StoreOptions) error { return rows.CheckOptions(options) }
