package sqlstore

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/network"
)

// The names in the settings table.
const (
	networkSetting   = "network"
	layoutSetting    = "layout"
	revisionSetting  = "revision"
	scanBlindSetting = "scan_missed_system_logs"
	scanShownSetting = "scan_showed_system_logs"
	traceStopSetting = "trace_stop"
)

// setting returns a stored setting, or "".
func setting(ctx context.Context, q Querier, name string) (value string, err error) {
	err = q.QueryRowContext(ctx, `SELECT value FROM settings WHERE name = $1`, name).Scan(&value)
	if errors.Is(err, sql.ErrNoRows) {
		return "", nil
	}
	return value, err
}

func setSetting(ctx context.Context, q Querier, name, value string) error {
	_, err := q.ExecContext(ctx, `INSERT INTO settings VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value`, name, value)
	return err
}

func storedLayout(ctx context.Context, q Querier) (rows.Layout, error) {
	text, err := setting(ctx, q, layoutSetting)
	if err != nil {
		return rows.Layout{}, err
	}
	return parseLayout(text)
}

func parseLayout(text string) (layout rows.Layout, err error) {
	if text != "" {
		err = json.Unmarshal([]byte(text), &layout)
	}
	return layout, err
}

// LayoutQuery reads the text that TablesOf takes. With no row, that text is empty.
const LayoutQuery = `SELECT value FROM settings WHERE name = '` + layoutSetting + `'`

// TablesOf returns the tables of an index, for a caller that has no Querier.
func TablesOf(net network.Network, layoutText string) ([]*rows.Table, error) {
	layout, err := parseLayout(layoutText)
	if err != nil {
		return nil, err
	}
	deriver, err := rows.NewDeriver(net, layout, nil)
	if err != nil {
		return nil, err
	}
	return deriver.Tables(), nil
}

func storedNetwork(ctx context.Context, q Querier) (network.Network, error) {
	name, err := setting(ctx, q, networkSetting)
	if err != nil {
		return network.Network{}, err
	}
	return network.ByName(name)
}
