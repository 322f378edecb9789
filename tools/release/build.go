package main

import (
	"bytes"
	"debug/elf"
	"fmt"
	goversion "go/version"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

const (
	mainPackage   = "./cmd/hlevm"
	stampVariable = "github.com/hlevm/hlevm/internal/version.stamp"
)

// platform is what one archive is built for. cc is empty for Go's own choice of C compiler.
type platform struct{ os, arch, cc string }

func (p platform) String() string { return p.os + "/" + p.arch }

var platformForm = regexp.MustCompile(`^(\w+)/(\w+)(?:=\s*(\S.*))?$`)

func parsePlatforms(args []string) (platforms []platform, err error) {
	host := platform{os: runtime.GOOS, arch: runtime.GOARCH}
	if len(args) == 0 {
		return []platform{host}, nil
	}
	for _, arg := range args {
		parts := platformForm.FindStringSubmatch(arg)
		if parts == nil {
			return nil, fmt.Errorf("%q is not OS/ARCH or OS/ARCH=CC, such as linux/arm64=aarch64-linux-gnu-gcc; flags come first", arg)
		}
		p := platform{parts[1], parts[2], parts[3]}
		switch {
		case slices.ContainsFunc(platforms, func(q platform) bool { return q.String() == p.String() }):
			return nil, fmt.Errorf("%s is given twice", p)
		case p.cc != "":
			if _, err := exec.LookPath(strings.Fields(p.cc)[0]); err != nil {
				return nil, fmt.Errorf("the C compiler for %s: %w", p, err)
			}
		case p != host:
			return nil, fmt.Errorf("hlevm has C code, so %s needs a C compiler for that platform: give it as %[1]s=CC", p)
		}
		platforms = append(platforms, p)
	}
	return platforms, nil
}

// goCommand runs go for the platform. It overrides the user's settings that would change
// the binary's Go code, or tie it to a newer processor.
func (p platform) goCommand(source clone, args ...string) (string, error) {
	env := []string{"GOOS=" + p.os, "GOARCH=" + p.arch, "CGO_ENABLED=1", "GOFLAGS=-mod=readonly", "GOWORK=off", "GOAMD64=v1", "GOARM64=v8.0"}
	if p.cc != "" {
		env = append(env, "CC="+p.cc)
	}
	return output(source.root, env, "go", args...)
}

func (p platform) build(source clone) (file, error) {
	dir, err := os.MkdirTemp("", "hlevm-release-")
	if err != nil {
		return file{}, err
	}
	defer os.RemoveAll(dir)
	binary := file{name: "hlevm", executable: true}
	if p.os == "windows" {
		binary.name += ".exe"
	}
	path := filepath.Join(dir, binary.name)
	linker := fmt.Sprintf("-ldflags=-s -w -X %s=%s", stampVariable, source.version)
	if _, err := p.goCommand(source, "build", "-trimpath", "-buildvcs=false", linker, "-o", path, mainPackage); err != nil {
		return file{}, err
	}
	binary.data, err = os.ReadFile(path)
	return binary, err
}

// neededGlibc returns the oldest glibc that a binary runs on, or "" if it uses none.
func neededGlibc(binary []byte) (needed string) {
	f, err := elf.NewFile(bytes.NewReader(binary))
	if err != nil {
		return ""
	}
	symbols, _ := f.ImportedSymbols() // a static binary has none
	for _, s := range symbols {
		// glibc numbers its versions as Go does.
		if v, ok := strings.CutPrefix(s.Version, "GLIBC_"); ok && goversion.Compare("go"+v, "go"+needed) > 0 {
			needed = v
		}
	}
	return needed
}
