package main

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// clone is the git clone that is released.
type clone struct {
	root, commit, version string
	time                  time.Time // of the commit
	changed               bool      // whether any file differs from the commit, or is new
}

// openClone reads the clone that dir is in. Its version is git's description of the commit,
// or Go's pseudo-version if there is no tag yet.
func openClone(dir string) (c clone, err error) {
	if c.root, err = output(dir, nil, "git", "rev-parse", "--show-toplevel"); err != nil {
		return c, fmt.Errorf("a release is built in a git clone: %w", err)
	}
	head, err := c.git("log", "-1", "--no-show-signature", "--format=%H %ct")
	if err != nil {
		return c, err
	}
	commit, seconds, _ := strings.Cut(head, " ")
	unix, err := strconv.ParseInt(seconds, 10, 64)
	if err != nil {
		return c, fmt.Errorf("reading the commit's time: %w", err)
	}
	c.commit, c.time = commit, time.Unix(unix, 0).UTC()
	if c.version, err = c.git("describe", "--tags", "--abbrev=12", "--match", "v[0-9]*"); err != nil {
		c.version = fmt.Sprintf("v0.0.0-%s-%.12s", c.time.Format("20060102150405"), commit)
	}
	changes, err := c.git("status", "--porcelain", "--untracked-files=normal")
	if c.changed = changes != ""; c.changed {
		c.version += "+dirty"
	}
	return c, err
}

func (c clone) git(args ...string) (string, error) { return output(c.root, nil, "git", args...) }

// shippedPaths are what an archive holds of the clone, beside the files that its pages link to.
var shippedPaths = []string{
	"README.md", "LICENSE", "docs", ":!docs/*.go", "deploy", "scripts", "testdata/archive", "testdata/spotMeta.json",
	"abi/*.json", "abi/sol", "contracts/sol", "contracts/artifacts",
}

var markdownLink = regexp.MustCompile(`\]\(([^)#\s]+)`)

// shipped reads the files that every archive holds. It takes only those that git tracks,
// so a database or a file of secrets that lies among them stays behind.
func (c clone) shipped() (files []file, err error) {
	tracked, err := c.tracked(".")
	if err != nil {
		return nil, err
	}
	names, err := c.tracked(shippedPaths...)
	if err != nil {
		return nil, err
	}
	for i := 0; i < len(names); i++ {
		data, err := os.ReadFile(filepath.Join(c.root, names[i]))
		if err != nil {
			return nil, err
		}
		files = append(files, file{name: names[i], data: data})
		if path.Ext(names[i]) != ".md" {
			continue
		}
		for _, link := range markdownLink.FindAllSubmatch(data, -1) {
			if target := path.Join(path.Dir(names[i]), string(link[1])); slices.Contains(tracked, target) && !slices.Contains(names, target) {
				names = append(names, target)
			}
		}
	}
	return files, nil
}

// tracked lists the files at some paths. It fails if one of the paths has none.
func (c clone) tracked(paths ...string) ([]string, error) {
	list, err := c.git(append([]string{"ls-files", "-z", "--error-unmatch", "--"}, paths...)...)
	return strings.Split(strings.TrimSuffix(list, "\x00"), "\x00"), err
}
