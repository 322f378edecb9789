// Command release builds hlevm's archives and their checksums, from a git clone.
// docs/releases.md describes them.
package main

import (
	"bytes"
	"cmp"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

const usage = `usage: go run ./tools/release [-out DIR] [-version VERSION] [OS/ARCH[=CC]]...

With no platform, it builds for this machine. Any other platform needs a C compiler for it:

  go run ./tools/release linux/amd64 linux/arm64=aarch64-linux-gnu-gcc
`

func main() {
	out := flag.String("out", "dist", "the `folder` to write to")
	version := flag.String("version", "", "the `version`, in place of the one that git gives")
	flag.Usage = func() {
		fmt.Fprint(os.Stderr, usage, "\n")
		flag.PrintDefaults()
	}
	flag.Parse()
	if err := release(*out, *version, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

var versionForm = regexp.MustCompile(`^v[0-9][0-9A-Za-z.+-]{0,79}$`)

func release(out, version string, args []string) error {
	platforms, err := parsePlatforms(args)
	if err != nil {
		return err
	}
	source, err := openClone(".")
	source.version = cmp.Or(version, source.version)
	switch {
	case source.version != "" && !versionForm.MatchString(source.version):
		return fmt.Errorf("%q is not a version such as v0.2.0: give one with -version", source.version)
	case err != nil:
		return err
	}
	shared, err := source.shipped()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	if source.changed {
		fmt.Fprintln(os.Stderr, "The clone has changes that are not committed, so nobody else can build these archives again.")
	}
	prefix := "hlevm_" + source.version + "_"
	for _, p := range platforms {
		fmt.Fprintf(os.Stderr, "Building %s for %s. The first build takes some minutes.\n", source.version, p)
		binary, err := p.build(source)
		if err != nil {
			return err
		}
		notices, err := p.notices(source)
		if err != nil {
			return err
		}
		name := prefix + p.os + "_" + p.arch
		path := filepath.Join(out, name+archiveSuffix)
		if err := writeArchive(path, name, source.time, append([]file{binary, notices}, shared...)); err != nil {
			return err
		}
		if glibc := neededGlibc(binary.data); glibc != "" {
			path += ", which needs glibc " + glibc + " or later"
		}
		fmt.Println("Wrote", path)
	}
	sums, err := writeSums(out, prefix)
	if err == nil {
		fmt.Println("Wrote", sums)
	}
	return err
}

// output runs a command in a folder, and returns what it printed without the last line break.
func output(dir string, env []string, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%s %s: %w\n%s", program, args[0], err, bytes.TrimSpace(exit.Stderr))
	}
	return strings.TrimSuffix(string(out), "\n"), err
}
