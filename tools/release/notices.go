package main

import (
	"encoding/json"
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const noticesHeader = `The hlevm binary, %s for %s, was built from commit %s.
hlevm's own licence is in LICENSE. The binary also holds the software below.

go-ethereum is under the GNU Lesser General Public License, version 3 or later, and is linked
statically and unchanged. That licence and the GPL that it builds on are both below. You may
replace it with a version of your own. In hlevm's source at that commit, run:

  go mod edit -replace github.com/ethereum/go-ethereum=YOUR_COPY && go mod tidy
  go build ./cmd/hlevm

"go mod download -json MODULE@VERSION" fetches the source of any module that is named below.
SQLite comes with github.com/mattn/go-sqlite3, and is in the public domain.
The token contracts' bytecode includes OpenZeppelin Contracts, copyright Zeppelin Group Ltd,
under the MIT licence.
`

// linkedPackage is what "go list -json" says of a package.
type linkedPackage struct {
	Dir               string
	GoFiles, CgoFiles []string
	Module            *linkedModule // nil in the standard library
}

type linkedModule struct {
	Path, Version, Dir string
	Main               bool
}

// notices gathers the licences of all that is linked into the platform's binary.
func (p platform) notices(source clone) (file, error) {
	goEnv, err := p.goCommand(source, "env", "GOVERSION", "GOROOT")
	if err != nil {
		return file{}, err
	}
	goVersion, goRoot, _ := strings.Cut(goEnv, "\n")
	goLicence, err := readGoLicence(goRoot)
	if err != nil {
		return file{}, err
	}
	list, err := p.goCommand(source, "list", "-buildvcs=false", "-deps", "-json=Dir,GoFiles,CgoFiles,Module", mainPackage)
	if err != nil {
		return file{}, err
	}
	modules := map[string][]linkedPackage{}
	for decoder := json.NewDecoder(strings.NewReader(list)); decoder.More(); {
		var pkg linkedPackage
		if err := decoder.Decode(&pkg); err != nil {
			return file{}, fmt.Errorf("reading the list of packages: %w", err)
		}
		if m := pkg.Module; m != nil && !m.Main {
			modules[m.Path+"@"+m.Version] = append(modules[m.Path+"@"+m.Version], pkg)
		}
	}
	text := fmt.Appendf(nil, noticesHeader, source.version, p, source.commit)
	section := func(title, body string) {
		text = fmt.Appendf(text, "\n%s\n%s\n%[1]s\n\n%[3]s\n", strings.Repeat("=", 80), title, strings.Trim(body, "\r\n"))
	}
	section("The Go standard library, "+goVersion, goLicence)
	for _, name := range slices.Sorted(maps.Keys(modules)) {
		licences, err := licencesOf(modules[name])
		if err != nil {
			return file{}, fmt.Errorf("%s: %w", name, err)
		}
		for _, path := range slices.Sorted(maps.Keys(licences)) {
			section(name+": "+path, licences[path])
		}
	}
	return file{name: "NOTICES", data: text}, nil
}

// readGoLicence finds Go's licence, which Homebrew moves up one folder and Debian moves among its docs.
func readGoLicence(goRoot string) (string, error) {
	debian := "/usr/share/doc/" + strings.Replace(filepath.Base(goRoot), "go-", "golang-", 1) + "-go/copyright"
	for _, path := range []string{filepath.Join(goRoot, "LICENSE"), filepath.Join(goRoot, "..", "LICENSE"), debian} {
		if text, err := os.ReadFile(path); err == nil {
			return string(text), nil
		}
	}
	return "", fmt.Errorf("%s has no LICENSE, which an archive must hold: build with Go's own distribution", goRoot)
}

var licenceName = regexp.MustCompile(`(?i)^((un)?licen[cs]e|copying|copyright|notice|patents)([.-].*)?$`)

// licencesOf returns the texts that cover some packages of one module, by their paths in it.
// A licence covers the folders below it, and a package with cgo may compile C code from those.
func licencesOf(packages []linkedPackage) (map[string]string, error) {
	root, found := packages[0].Module.Dir, map[string]string{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !licenceName.MatchString(entry.Name()) || strings.HasSuffix(name, ".go") {
			return err
		}
		path := filepath.Join(root, name)
		if dir := filepath.Dir(path); slices.ContainsFunc(packages, func(p linkedPackage) bool {
			return within(p.Dir, dir) || len(p.CgoFiles) > 0 && within(dir, p.Dir)
		}) {
			text, err := os.ReadFile(path)
			found[name] = string(text)
			return err
		}
		return nil
	})
	if err != nil || len(found) > 0 {
		return found, err
	}
	return licenceInSource(packages[0])
}

func within(dir, parent string) bool {
	return dir == parent || strings.HasPrefix(dir, parent+string(filepath.Separator))
}

// licenceInSource serves a module that has no licence file, by taking a comment that names one.
func licenceInSource(pkg linkedPackage) (map[string]string, error) {
	for _, name := range pkg.GoFiles {
		parsed, err := parser.ParseFile(token.NewFileSet(), filepath.Join(pkg.Dir, name), nil, parser.PackageClauseOnly|parser.ParseComments)
		if err != nil {
			return nil, err
		}
		for _, comment := range parsed.Comments {
			if text := strings.ToLower(comment.Text()); strings.Contains(text, "copyright") && strings.Contains(text, "licen") {
				return map[string]string{name: comment.Text()}, nil
			}
		}
	}
	return nil, fmt.Errorf("found no licence in %s, so it may not be passed on: find its terms, or do without it", pkg.Module.Dir)
}
