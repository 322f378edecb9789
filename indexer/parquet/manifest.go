package parquet

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/userfile"
	"github.com/hlevm/hlevm/network"
)

const (
	// Spark passes over names that start with an underscore.
	manifestPath = "_hlevm.json"
	// formatVersion covers the manifest, the files' names, their columns and their footers.
	formatVersion = 2
	maxManifest   = 64 << 20
)

// schemaVersions has the schema version whose tables and columns each format has. A
// dataset keeps its format, since an engine needs all files of a table to have the same columns.
var schemaVersions = [formatVersion + 1]int{1: 2, 2: 3}

// manifest is what all files of a dataset have in common. It never changes.
type manifest struct {
	Version    int    `json:"version"`
	Network    string `json:"network"`
	FileBlocks uint64 `json:"file_blocks"`
	rows.Layout
}

func (m manifest) schema() int { return schemaVersions[m.Version] }

// deriver returns a deriver of the dataset's tables.
func (m manifest) deriver(net network.Network, tokens []hypercore.Token) (*rows.Deriver, error) {
	return rows.NewDeriver(net, m.AsOf(m.schema()).WithoutBalances(), tokens)
}

// readManifest returns nil for a place that has none.
func readManifest(ctx context.Context, at place) (*manifest, error) {
	f, err := at.open(ctx, manifestPath)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	text, err := userfile.ReadFrom(ctx, f, manifestPath, maxManifest)
	if err = errors.Join(err, f.close()); err != nil {
		return nil, err
	}
	m := new(manifest)
	switch err = json.Unmarshal(userfile.Text(text), m); {
	case m.Version > formatVersion:
		return nil, fmt.Errorf("it has format %d, and this hlevm knows up to %d: upgrade hlevm", m.Version, formatVersion)
	case err != nil:
		return nil, fmt.Errorf("%s is damaged: %w", manifestPath, err)
	case m.Version < 1 || m.Network == "" || m.FileBlocks < 1 || m.FileBlocks > maxFileBlocks:
		return nil, fmt.Errorf("%s is damaged: it lacks a valid version, network or file_blocks", manifestPath)
	}
	return m, nil
}

// store writes the manifest, or checks the one that another shard wrote first.
func (m manifest) store(ctx context.Context, at place) error {
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	if err = at.create(ctx, manifestPath, bytes.NewReader(append(text, '\n'))); !errors.Is(err, fs.ErrExist) {
		return err
	}
	have, err := readManifest(ctx, at)
	if err != nil {
		return err
	} else if have == nil {
		return errChanged
	}
	return have.admits(m)
}

// admits returns an error unless files that are written with want's settings can join
// m's dataset.
func (m manifest) admits(want manifest) error {
	switch {
	case m.Version != want.Version:
		return fmt.Errorf("another release of hlevm has just started it in format %d: run again", m.Version)
	case m.Network != want.Network:
		return fmt.Errorf("it holds %s's blocks, not %s's: write those to another place", m.Network, want.Network)
	case m.FileBlocks != want.FileBlocks:
		return fmt.Errorf("its files span %d blocks, not %d: leave --file-blocks out, or write to another place", m.FileBlocks, want.FileBlocks)
	case m.Filter.Describe() != want.Filter.Describe():
		return fmt.Errorf("it was written with %s, and cannot go on with %s: write to another place", m.Filter.Describe(), want.Filter.Describe())
	case m.OnlyProject != want.OnlyProject || !m.Project.Equal(want.Project):
		return errors.New("it was written with another project, and its finished files cannot change: write to another place")
	case !m.HasTraces() && want.HasTraces():
		return errors.New("it was written without traces, and its finished files cannot take new tables: write to another place")
	case !slices.Equal(m.Traces, want.Traces):
		return fmt.Errorf("it was written with the trace tables %s, and cannot go on with others or none: write to another place", strings.Join(m.Traces, ","))
	case !slices.Equal(describeEvents(m.Events), describeEvents(want.Events)):
		return errors.New("it was written with other ABIs, and its finished files cannot take new events: write to another place")
	}
	return nil
}

// describeEvents spells events in a form that the order of the flags does not change.
func describeEvents(events []rows.EventSpec) (lines []string) {
	for _, e := range events {
		lines = append(lines, fmt.Sprint(e.Table, e.Event))
		for _, address := range e.Addresses {
			lines = append(lines, e.Table+address.Hex())
		}
	}
	slices.Sort(lines)
	return lines
}
