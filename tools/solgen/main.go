// Command solgen compiles the Solidity in every "sol" folder of the repository
// and writes what Go needs into the folder above it. Run it with
// "go generate ./contracts"; it needs Node.js.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

func main() {
	root := flag.String("root", ".", "the repository's top `folder`")
	check := flag.Bool("check", false, "write nothing, and fail if a generated file is not up to date")
	flag.Parse()
	if err := generate(*root, *check); err != nil {
		fmt.Fprintln(os.Stderr, "solgen:", err)
		os.Exit(1)
	}
}

func generate(root string, check bool) error {
	root, err := filepath.Abs(root)
	if err != nil {
		return err
	}
	sources, existing, err := findFiles(os.DirFS(root))
	if err != nil {
		return err
	}
	contracts, err := compile(root, sources)
	if err != nil {
		return err
	}
	files, err := render(contracts)
	if err != nil {
		return err
	}
	for _, name := range existing {
		if _, wanted := files[name]; !wanted {
			files[name] = nil
		}
	}

	var stale []string
	for _, name := range slices.Sorted(maps.Keys(files)) {
		file := filepath.Join(root, name)
		if old, err := os.ReadFile(file); err == nil && bytes.Equal(old, files[name]) {
			continue
		}
		stale = append(stale, name)
		switch {
		case check:
		case files[name] == nil:
			err = os.Remove(file)
		default:
			err = errors.Join(os.MkdirAll(filepath.Dir(file), 0o755), os.WriteFile(file, files[name], 0o644))
		}
		if err != nil {
			return err
		}
	}
	if check && len(stale) > 0 {
		return fmt.Errorf("these files differ from what the Solidity gives (run go generate ./contracts):\n  %s", strings.Join(stale, "\n  "))
	}
	return nil
}

// findFiles lists the Solidity sources, and the files that an earlier run wrote.
func findFiles(repo fs.FS) (sources, generated []string, err error) {
	err = fs.WalkDir(repo, ".", func(name string, entry fs.DirEntry, err error) error {
		dir := path.Dir(name)
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", "dist", "node_modules", "testdata"}, entry.Name()):
			return fs.SkipDir
		case path.Base(dir) == "sol" && path.Ext(name) == ".sol":
			sources = append(sources, name)
		case strings.HasSuffix(name, bindingSuffix), (dir == abiDir || dir == artifactDir) && path.Ext(name) == ".json":
			generated = append(generated, name)
		}
		return nil
	})
	return sources, generated, err
}
