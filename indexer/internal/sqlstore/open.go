package sqlstore

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"log/slog"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/network"
)

// Open creates or migrates the schema, and adds the tables of new ABIs, in one
// transaction. A database of another network or filter is an error, and stays as
// it was. Open then corrects the rows of older schema versions, some blocks at a
// time, and goes on with that where an interrupted call stopped.
func Open(ctx context.Context, db *sql.DB, dialect Dialect, net network.Network, options indexer.StoreOptions) (*Store, error) {
	if options.Log == nil {
		options.Log = slog.New(slog.DiscardHandler)
	}
	s := &Store{db: db, dialect: dialect, net: net, log: options.Log, refetch: options.Refetch}
	if err := s.setUp(ctx, options); err != nil {
		return s, err
	}
	return s, s.migrateRows(ctx)
}

func (s *Store) setUp(ctx context.Context, options indexer.StoreOptions) error {
	dialect := s.dialect
	return s.write(ctx, func(conn *sql.Conn) error {
		if err := dialect.LockAll(ctx, conn); err != nil {
			return err
		}
		version, err := checkVersion(ctx, conn, dialect)
		if err != nil {
			return err
		}
		if err := migrateSchema(ctx, conn, dialect, version); err != nil {
			return err
		}
		if err := dialect.UpdateFunctions(ctx, conn); err != nil {
			return err
		}
		o := &opening{commit: commit{Store: s, conn: conn, counts: counts{}}}
		if o.stored, err = Coverage(ctx, conn, block.NoSystemTxs); err != nil {
			return err
		}
		if err := o.checkNetwork(ctx); err != nil {
			return err
		}
		if err := o.applyLayout(ctx, options, version); err != nil {
			return err
		}
		if err := saveABIs(ctx, conn, options); err != nil {
			return err
		}
		if err := markPending(ctx, conn, o.stored, version); err != nil {
			return err
		}
		if o.revision, err = revise(ctx, conn, o.revised || version != Version); err != nil {
			return err
		}
		if options.Refill {
			gone, err := Pruned(ctx, conn)
			if s.refill.Store(&gone); err != nil {
				return err
			}
		}
		if err := o.saveSums(ctx); err != nil {
			return err
		}
		s.known.Store(&o.rules)
		return o.counts.save(ctx, conn)
	})
}

// opening is the transaction of Open.
type opening struct {
	commit
	stored indexer.Ranges
	// revised is true if the network or layout has changed, which other writers must learn.
	revised bool
}

func (o *opening) checkNetwork(ctx context.Context) error {
	if len(o.stored) == 0 {
		old, err := setting(ctx, o.conn, networkSetting)
		if o.revised = old != o.net.Name; err != nil {
			return err
		}
		return setSetting(ctx, o.conn, networkSetting, o.net.Name)
	}
	have, err := storedNetwork(ctx, o.conn)
	if err == nil && have.Name != o.net.Name {
		err = fmt.Errorf("it holds %s's blocks, not %s's: use --network %[1]s, or another --db", have.Name, o.net.Name)
	}
	return err
}

func (o *opening) applyLayout(ctx context.Context, options indexer.StoreOptions, version int) error {
	layout, err := storedLayout(ctx, o.conn)
	if err != nil {
		return err
	}
	old, err := rows.NewDeriver(o.net, layout, nil)
	if err != nil {
		return err
	}
	if version < 3 {
		if err := execAll(ctx, o.conn, addTimedViews(old)...); err != nil {
			return err
		}
	}
	layout, changed, err := layout.With(options, len(o.stored) > 0)
	if err != nil {
		return err
	}
	tokens, err := Tokens(ctx, o.conn)
	if err != nil {
		return err
	}
	if o.deriver, err = rows.NewDeriver(o.net, layout, tokens); err != nil {
		return err
	}
	text, err := json.Marshal(layout)
	if before, _ := json.Marshal(old.Layout); err != nil || bytes.Equal(text, before) {
		return err
	}
	o.revised = true
	if err := setSetting(ctx, o.conn, layoutSetting, string(text)); err != nil {
		return err
	}
	if len(o.stored) == 0 {
		return o.recreate(ctx, old)
	}
	if err := o.changeTables(ctx, old, options.Drop); err != nil || len(changed) == 0 {
		return err
	}
	return o.addEvents(ctx, changed)
}

// recreate replaces the tables of an index that has no blocks with those of its new
// layout. A table that is not kept is left out, so that a query of it is an error and
// not an empty result.
func (o *opening) recreate(ctx context.Context, old *rows.Deriver) error {
	statements := dropTimedViews(old)
	for _, name := range viewNames(old.Layout) {
		statements = append(statements, `DROP VIEW `+name)
	}
	for _, t := range slices.Concat(old.Tables(), old.Layout.LastingTables()) {
		statements = append(statements, `DROP TABLE `+rows.Quote(t.Name))
	}
	for _, t := range slices.Concat(o.deriver.Tables(), o.deriver.Layout.LastingTables()) {
		switch statements = append(statements, createTable(o.dialect, t)); t {
		case rows.Transactions:
			statements = append(statements, senderIndex)
		case rows.Logs:
			statements = append(statements, oddTransferIndex(o.dialect))
		case rows.BridgeTransfers:
			statements = append(append(statements, tokenIndex, questionIndex), crossingIndexes...)
		}
	}
	return execAll(ctx, o.conn, slices.Concat(statements, createViews(o.dialect, o.deriver.Layout), addTimedViews(o.deriver))...)
}

// addEvents empties the tables of the changed events of --abi, and fills them from the
// stored logs. It also refills their part of undecoded_logs.
func (o *opening) addEvents(ctx context.Context, changed []string) error {
	tables := []*rows.Table{rows.UndecodedLogs}
	for _, t := range o.deriver.Tables() {
		if !slices.Contains(changed, t.Name) {
			continue
		}
		if err := o.empty(ctx, o.deriver, t, o.stored.Span()[0]); err != nil {
			return err
		}
		tables = append(tables, t)
	}
	return o.fill(ctx, []*rows.Table{rows.Logs}, tables, func(stored []rows.Rows) ([]rows.Rows, error) {
		return o.deriver.DeriveEvents(stored[0], changed), nil
	})
}

// fill reads each stored block's rows of the tables from, passes them to derive, and
// inserts the result into the tables into.
func (o *opening) fill(ctx context.Context, from, into []*rows.Table, derive func([]rows.Rows) ([]rows.Rows, error)) error {
	o.log.Info(fmt.Sprintf("decoding %s stored blocks into %d tables; an interrupt undoes it", term.Count(o.stored.Count()), len(into)))
	for span, err := range Pieces(ctx, o.conn, o.stored, 500) {
		if err != nil {
			return err
		}
		blocks, err := ReadStored(ctx, o.conn, from, span)
		if err != nil {
			return err
		}
		for i := range blocks {
			if blocks[i], err = derive(blocks[i]); err != nil {
				return fmt.Errorf("block %d: %w (hlevm verify tells more)", span.First+uint64(i), err)
			}
		}
		for _, t := range into {
			position, batch := slices.Index(o.deriver.Tables(), t), make([]rows.Rows, len(blocks))
			for i := range blocks {
				batch[i] = blocks[i][position]
			}
			if err := o.insertRows(context.WithoutCancel(ctx), t, batch); err != nil {
				return err
			}
		}
	}
	return nil
}
