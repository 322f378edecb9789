package sqlstore

import (
	"bytes"
	"context"
	"database/sql"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

var argsAt = rows.CoreWriterActions.Position("args")

// noteAssets notes the markets that some actions name. An action that has an asset has it first.
func (c *commit) noteAssets(actions rows.Rows) {
	for row := range actions.All(rows.CoreWriterActions) {
		rest, found := bytes.CutPrefix(row[argsAt].Bytes, []byte(`{"asset":`))
		digits, _, _ := bytes.Cut(rest, []byte(","))
		if asset, err := strconv.ParseUint(string(digits), 10, 32); found && err == nil {
			if c.assets == nil {
				c.assets = map[hypercore.AssetID]bool{}
			}
			c.assets[hypercore.AssetID(asset)] = true
		}
	}
}

func (c *commit) saveAssets(ctx context.Context) error {
	if len(c.assets) == 0 {
		return nil
	}
	if err := c.dialect.Serialize(ctx, c.conn); err != nil {
		return err
	}
	for some := range slices.Chunk(slices.Sorted(maps.Keys(c.assets)), 500) {
		values := make([]string, len(some))
		for i, asset := range some {
			values[i] = "(" + strconv.FormatUint(uint64(asset), 10) + ")"
		}
		if err := execAll(ctx, c.conn, `INSERT INTO core_markets (asset) VALUES `+strings.Join(values, ", ")+` ON CONFLICT (asset) DO NOTHING`); err != nil {
			return err
		}
	}
	c.assets = nil
	return nil
}

// UnnamedMarkets implements indexer.MarketStore.
func (s *Store) UnnamedMarkets(ctx context.Context) (assets []hypercore.AssetID, err error) {
	err = s.write(ctx, func(conn *sql.Conn) error {
		assets, err = Column[hypercore.AssetID](context.WithoutCancel(ctx), conn,
			`SELECT asset FROM core_markets WHERE name IS NULL ORDER BY asset`)
		return err
	})
	return assets, err
}

// NameMarkets implements indexer.MarketStore.
func (s *Store) NameMarkets(ctx context.Context, names map[hypercore.AssetID]string) error {
	if len(names) == 0 {
		return nil
	}
	return s.writeBlocks(ctx, nil, func(c *commit) error {
		if err := s.dialect.Serialize(ctx, c.conn); err != nil {
			return err
		}
		for asset, name := range names {
			if _, err := c.conn.ExecContext(ctx, `UPDATE core_markets SET name = $1 WHERE asset = $2`, rows.Storable(name), int64(asset)); err != nil {
				return err
			}
		}
		return nil
	})
}
