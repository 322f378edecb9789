// Package docs_test checks that the manual's links lead somewhere.
package docs_test

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	repository = os.DirFS("..")

	fencedCode  = regexp.MustCompile("(?ms)^```.*?^```")
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN_ -]`)
	link        = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	namedPage   = regexp.MustCompile(`\bdocs/[\w/-]+\.md(#[\w-]+)?`)
)

func TestLinksAndAnchorsExist(t *testing.T) {
	t.Parallel()
	pages, targets := readManual(t)
	for name, text := range pages {
		for _, found := range link.FindAllStringSubmatch(text, -1) {
			if strings.Contains(found[1], "://") {
				continue
			}
			file, anchor, hasAnchor := strings.Cut(found[1], "#")
			target := name
			if file != "" {
				target = path.Join(path.Dir(name), file)
			}
			if hasAnchor {
				assert.Equal(t, 1, targets[target+"#"+anchor], "%s links to %s, and exactly one heading must have that anchor", name, found[1])
				continue
			}
			_, err := fs.Stat(repository, target)
			assert.NoError(t, err, "%s links to %s", name, found[1])
			assert.NotEqual(t, name, target, "a page links to itself")
		}
	}
}

func TestPagesThatTheCodeNamesExist(t *testing.T) {
	t.Parallel()
	_, targets := readManual(t)
	// The released binary names this page in an error.
	assert.Contains(t, targets, "docs/manifest.md")
	named := 0
	for _, name := range filesOf(t, ".go", ".txtar", ".sol", ".mjs", ".py", ".sh", ".html", ".toml", ".yaml", ".service", ".env") {
		text := read(t, name)
		if !strings.Contains(text, "docs/") {
			continue
		}
		for _, page := range namedPage.FindAllString(text, -1) {
			named++
			assert.Equal(t, 1, targets[page], "%s names %s, which does not exist", name, page)
		}
	}
	require.Greater(t, named, 1)
}

// readManual returns each page without its code blocks, and counts each page and each
// "page#anchor", with the anchors that GitHub gives to headings.
func readManual(t *testing.T) (pages map[string]string, targets map[string]int) {
	pages, targets = map[string]string{}, map[string]int{}
	for _, name := range filesOf(t, ".md") {
		pages[name], targets[name] = fencedCode.ReplaceAllString(read(t, name), ""), 1
		for _, found := range heading.FindAllStringSubmatch(pages[name], -1) {
			target := name + "#" + strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(found[1]), ""), " ", "-")
			targets[target]++
		}
	}
	return pages, targets
}

func filesOf(t *testing.T, extensions ...string) (names []string) {
	require.NoError(t, fs.WalkDir(repository, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name() == "node_modules" || strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case !entry.IsDir() && slices.Contains(extensions, path.Ext(name)):
			names = append(names, name)
		}
		return nil
	}))
	require.NotEmpty(t, names)
	return names
}

func read(t *testing.T, name string) string {
	data, err := fs.ReadFile(repository, name)
	require.NoError(t, err)
	return string(data)
}
