// Package project reads an hlevm.toml, the file that says what an index is about: its
// contracts, factories and accounts, where its blocks come from, and where it is kept.
//
// Read checks the file's keys and does no more. The environment and the ABIs' files are
// read only by the methods that need them, so a program that only queries the database
// needs neither a source's key nor a compiler's output.
package project

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/userfile"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

// FileName is what a project's file is usually called.
const FileName = "hlevm.toml"

// maxFile leaves room for the most addresses that a project may list.
const maxFile = 2 << 20

//go:embed template.toml
var template string

// Template returns a commented file for a new project on a network.
func Template(net network.Network) string {
	return strings.Replace(template, `network = "mainnet"`, fmt.Sprintf("network = %q", net.Name), 1)
}

// File is a project's file. Its methods' errors name the line, and are safe to print.
type File struct {
	path    string
	root    *node
	secrets secrets
}

// Read reads a file, and reports every key that is unknown, missing or of the wrong kind.
func Read(ctx context.Context, path string) (*File, error) {
	text, err := userfile.ReadText(ctx, path, maxFile)
	if err != nil {
		return nil, err
	}
	f := &File{path: path}
	if f.root, err = readTree(path, text); err != nil {
		return nil, err
	}
	m := f.mistakes()
	if v := f.root.fields["version"]; v != nil && v.kind == unstable.Integer && v.text != "1" {
		m.add(v.line, "this hlevm reads version 1 of the file, not %s: upgrade hlevm", v.text)
	} else {
		m.check("the file", f.root, fileShape)
	}
	if err := m.err(); err != nil {
		return nil, err
	}
	return f, nil
}

// Path returns the path that the file was read from.
func (f *File) Path() string { return f.path }

func (f *File) mistakes() *mistakes { return &mistakes{path: f.path} }

// Network returns the name of the file's network, or "" if it names none.
func (f *File) Network() (string, error) {
	m, n := f.mistakes(), f.root.fields["network"]
	name := m.expand(n, nil)
	if _, err := network.ByName(name); name != "" && err != nil {
		m.add(n.line, `network must be "mainnet", "testnet", "devnet" or "mainnet-fork", not %.40q`, n.text)
	}
	return name, m.err()
}

// DB returns the database's URL or path. With none in the file, that is hlevm.db beside it.
func (f *File) DB() (string, error) {
	m, n := f.mistakes(), f.root.fields["db"]
	if n == nil {
		return f.beside("hlevm.db"), nil
	}
	db := f.beside(m.expand(n, &f.secrets))
	return db, m.err()
}

// Sources returns the sources as package open takes them, or none if the file lists none.
func (f *File) Sources() (sources []string, err error) {
	m, n := f.mistakes(), f.root.fields["sources"]
	for _, item := range n.list() {
		source := m.expand(item, &f.secrets)
		if source != "s3" && source != "rpc" {
			source = f.beside(source)
		}
		sources = append(sources, source)
	}
	if n != nil && len(sources) == 0 {
		m.add(n.line, `sources is empty: list one, such as "rpc"`)
	}
	return sources, m.err()
}

// Retention returns how much of the index a follower keeps, which is zero if it keeps everything.
func (f *File) Retention() (keep indexer.Retention, err error) {
	m, n := f.mistakes(), f.root.fields["retain"]
	if text := m.expand(n, nil); n != nil && len(m.list) == 0 {
		if keep, err = indexer.ParseRetention(text); err != nil {
			m.add(n.line, `retain must be a number of blocks, or an age such as "12h", "30d" or "8w", not %.40q`, n.text)
		}
	}
	return keep, m.err()
}

// Traces reports whether the file asks for a provider's traces.
func (f *File) Traces() bool {
	n := f.root.fields["traces"]
	return n != nil && n.text == "true"
}

// RPC returns the URL of the EVM's JSON-RPC, or "" for the network's own.
func (f *File) RPC() (string, error) { return f.url("rpc") }

// API returns the base URL of HyperCore's API, or "" for the network's own.
func (f *File) API() (string, error) { return f.url("api") }

func (f *File) url(key string) (string, error) {
	m, n := f.mistakes(), f.root.fields[key]
	url := m.expand(n, &f.secrets)
	if err := web.CheckURL(url); url != "" && err != nil {
		m.add(n.line, "%s: %v", key, err)
	}
	return url, m.err()
}

// Options returns the project and the tables that it keeps, with every ABI read and checked.
func (f *File) Options(ctx context.Context) (options indexer.StoreOptions, err error) {
	m := f.mistakes()
	if n := f.root.fields["tables"]; n != nil {
		options.Filter.Tables = []string{rows.Blocks.Name}
		for _, item := range n.list() {
			name := strings.TrimSpace(item.text)
			if strings.HasPrefix(name, "event_") || strings.HasPrefix(name, "call_") {
				m.add(item.line, "tables does not list %.60s: a contract's events and calls choose its tables", name)
			} else if err := rows.CheckOptions(indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{name}}}); err != nil {
				m.add(item.line, "%v", err)
			}
			options.Filter.Tables = append(options.Filter.Tables, name)
		}
	}
	if options.Project = f.project(ctx, m); ctx.Err() != nil {
		return options, ctx.Err()
	}
	return options, m.err()
}

// beside resolves a path from the file's folder, and leaves a URL as it is.
func (f *File) beside(location string) string {
	if strings.Contains(location, "://") {
		return location
	}
	path := filepath.FromSlash(strings.ReplaceAll(location, `\`, "/"))
	if rest, ok := strings.CutPrefix(filepath.ToSlash(path), "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if dir := filepath.Dir(f.path); dir != "." && !filepath.IsAbs(path) {
		return filepath.Join(dir, path)
	}
	return path
}
