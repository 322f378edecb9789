package main

import (
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// .ci/release builds a real archive and runs it. These tests need no build.

func writeFiles(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
}

func TestAClonesVersionAndFiles(t *testing.T) {
	testenv.Program(t, "git")
	dir := t.TempDir()
	git := func(args ...string) {
		_, err := output(dir, []string{"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_COMMITTER_DATE=2026-01-02T05:04:05+02:00"},
			"git", append([]string{"-c", "user.name=test", "-c", "user.email=test@example.com"}, args...)...)
		require.NoError(t, err)
	}
	open := func() clone {
		c, err := openClone(filepath.Join(dir, "docs"))
		require.NoError(t, err)
		return c
	}
	shipped := map[string]string{"README.md": "[one](pkg/example.go#L3), [two](https://example.com), [three](docs/b.db)", "pkg/example.go": ""}
	for _, name := range []string{"docs/a", "LICENSE", "deploy/a", "scripts/a", "testdata/archive/a", "testdata/spotMeta.json", "abi/a.json", "abi/sol/a", "contracts/sol/a", "contracts/artifacts/a"} {
		shipped[name] = ""
	}
	writeFiles(t, dir, shipped)
	writeFiles(t, dir, map[string]string{"pkg/other.go": "", "docs/docs_test.go": ""})
	git("init")
	git("add", ".")
	git("commit", "-m", "first")
	require.Equal(t, "v0.0.0-20260102030405-"+open().commit[:12], open().version)
	git("tag", "v0.2.0")
	require.Equal(t, "v0.2.0", open().version)
	git("commit", "--allow-empty", "-m", "second")
	writeFiles(t, dir, map[string]string{"deploy/secrets.env": "KEY=1", "docs/b.db": ""})
	require.Equal(t, "v0.2.0-1-g"+open().commit[:12]+"+dirty", open().version)

	files, err := open().shipped()
	require.NoError(t, err)
	var names []string
	for _, f := range files {
		names = append(names, f.name)
	}
	require.ElementsMatch(t, slices.Collect(maps.Keys(shipped)), names)

	git("rm", "LICENSE")
	_, err = open().shipped()
	require.ErrorContains(t, err, "LICENSE")
}

func TestArchivesRepeatAndOtherToolsReadThem(t *testing.T) {
	tar, sha256sum := testenv.Program(t, "tar"), testenv.Program(t, "sha256sum")
	dir, when := t.TempDir(), time.Unix(1_700_000_000, 0)
	binary, page := file{"hlevm", []byte("binary"), true}, file{"docs/a.txt", []byte("page"), false}
	require.NoError(t, writeArchive(filepath.Join(dir, "v1_a.tar.gz"), "top", when, []file{binary, page}))
	require.NoError(t, writeArchive(filepath.Join(dir, "v1_b.tar.gz"), "top", when, []file{page, binary}))
	require.NoError(t, writeArchive(filepath.Join(dir, "v0_a.tar.gz"), "top", when, nil))
	path, err := writeSums(dir, "v1_")
	require.NoError(t, err)
	checked, err := output(dir, []string{"LC_ALL=C"}, sha256sum, "-c", sumsName)
	require.NoError(t, err)
	require.Equal(t, "v1_a.tar.gz: OK\nv1_b.tar.gz: OK", checked)
	sums, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, sums[:64], sums[len(sums)/2:][:64])

	_, err = output(dir, nil, tar, "-xzf", "v1_a.tar.gz")
	require.NoError(t, err)
	require.FileExists(t, filepath.Join(dir, "top", "docs", "a.txt"))
	info, err := os.Stat(filepath.Join(dir, "top", "hlevm"))
	require.NoError(t, err)
	require.NotZero(t, info.Mode()&0o100)
	require.True(t, info.ModTime().Equal(when))
}

func TestLicencesAreThoseOfWhatIsLinked(t *testing.T) {
	of := func(files map[string]string, cgo ...string) ([]string, error) {
		dir := t.TempDir()
		writeFiles(t, dir, files)
		pkg := linkedPackage{Dir: filepath.Join(dir, "used"), GoFiles: []string{"notice.go"}, CgoFiles: cgo, Module: &linkedModule{Dir: dir}}
		found, err := licencesOf([]linkedPackage{pkg})
		return slices.Sorted(maps.Keys(found)), err
	}
	module := map[string]string{"COPYING.LESSER": "", "used/License.txt": "", "used/notice.go": "", "used/c/COPYING": "", "used2/LICENSE": ""}
	found, err := of(module)
	require.NoError(t, err)
	require.Equal(t, []string{"COPYING.LESSER", "used/License.txt"}, found)
	found, err = of(module, "c.go")
	require.NoError(t, err)
	require.Equal(t, []string{"COPYING.LESSER", "used/License.txt", "used/c/COPYING"}, found)

	found, err = of(map[string]string{"used/notice.go": "// Copyright its author. MIT licence.\npackage used"})
	require.NoError(t, err)
	require.Equal(t, []string{"notice.go"}, found)
	_, err = of(map[string]string{"used/notice.go": "// Package used does things.\npackage used"})
	require.ErrorContains(t, err, "found no licence")
}

func TestMistakesStopBeforeABuild(t *testing.T) {
	host := runtime.GOOS + "/" + runtime.GOARCH
	for want, args := range map[string][]string{
		"is not OS/ARCH":            {"arm64"},
		"give it as plan9/arm=CC":   {"plan9/arm"},
		"is given twice":            {host, host},
		"C compiler for plan9/arm:": {"plan9/arm=no-such-compiler -target arm"},
	} {
		require.ErrorContains(t, release(t.TempDir(), "", args), want)
	}
	require.ErrorContains(t, release(t.TempDir(), "v1 -X other=1", nil), "is not a version")
}
