package main

import (
	"archive/tar"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/hlevm/hlevm/internal/codec/atomicfile"
)

const (
	archiveSuffix = ".tar.gz"
	sumsName      = "SHA256SUMS"
)

// file is one entry of an archive.
type file struct {
	name       string
	data       []byte
	executable bool
}

// writeArchive packs files into one folder. The bytes depend on nothing but the arguments:
// entries are sorted, and have one time, no owner and fixed modes.
func writeArchive(path, folder string, modified time.Time, files []file) error {
	files = slices.SortedFunc(slices.Values(files), func(a, b file) int { return strings.Compare(a.name, b.name) })
	return atomicfile.Stream(path, func(w io.Writer) error {
		compressed := gzip.NewWriter(w)
		archive := tar.NewWriter(compressed)
		for _, f := range files {
			header := &tar.Header{Name: folder + "/" + f.name, Size: int64(len(f.data)), Mode: 0o644, ModTime: modified}
			if f.executable {
				header.Mode = 0o755
			}
			if err := archive.WriteHeader(header); err != nil {
				return err
			}
			if _, err := archive.Write(f.data); err != nil {
				return err
			}
		}
		return errors.Join(archive.Close(), compressed.Close())
	})
}

// writeSums lists, in the form of sha256sum, every archive in dir whose name has the prefix.
// That includes those of the same version that an earlier run or another machine built.
func writeSums(dir, prefix string) (path string, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return "", err
	}
	path = filepath.Join(dir, sumsName)
	return path, atomicfile.Stream(path, func(w io.Writer) error {
		for _, entry := range entries {
			name := entry.Name()
			if !strings.HasPrefix(name, prefix) || !strings.HasSuffix(name, archiveSuffix) {
				continue
			}
			data, err := os.ReadFile(filepath.Join(dir, name))
			if err != nil {
				return err
			}
			if _, err := fmt.Fprintf(w, "%x  %s\n", sha256.Sum256(data), name); err != nil {
				return err
			}
		}
		return nil
	})
}
