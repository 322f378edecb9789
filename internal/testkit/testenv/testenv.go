// Package testenv finds what tests need from outside the repository. A missing
// server or program skips the test on a user's machine, and fails it under
// CI=true. Real chain data has a rule of its own: see Shared. It also says how
// much of each test a run does: see Full.
package testenv

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Missing skips a test that lacks something, or fails it under CI=true.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("this test needs %s", what)
	}
	t.Skipf("this test needs %s", what)
}

// Root returns the repository's top folder.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			t.Fatal("no go.mod above the working directory")
		}
		dir = parent
	}
}

// Shared returns the path of a file or folder of real chain data, given
// relative to ../shared/data.
//
// That data is not part of the repository. If there is no ../shared, the test is
// skipped even under CI=true, and its name is added to the file $HLEVM_LEFT_OUT.
// If ../shared exists and lacks the file, the test ends as Missing says.
func Shared(t testing.TB, name string) string {
	t.Helper()
	root := Root(t)
	shared := filepath.Join(root, "..", "shared")
	if _, err := os.Lstat(shared); errors.Is(err, fs.ErrNotExist) {
		if err := noteLeftOut(root, t.Name()); err != nil {
			t.Fatal(err)
		}
		t.Skipf("this test needs real chain data, and there is no %s", shared)
	}
	path := filepath.Join(shared, "data", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		Missing(t, "real chain data at "+path)
	}
	return path
}

// noteLeftOut appends a test's package and name to the list that .ci/test prints.
// Several test processes share the file, so the line goes out in one write.
func noteLeftOut(root, test string) error {
	list := os.Getenv("HLEVM_LEFT_OUT")
	if list == "" {
		return nil
	}
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	file, err := os.OpenFile(list, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(file, ".%s %s\n", filepath.ToSlash(strings.TrimPrefix(dir, root)), test)
	return errors.Join(err, file.Close())
}

// ReadShared returns the contents of a file that Shared finds.
func ReadShared(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(Shared(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Env returns an environment variable that .ci/run sets, such as a server's URL.
func Env(t testing.TB, name string) string {
	t.Helper()
	value := os.Getenv(name)
	if value == "" {
		Missing(t, "$"+name+", which .ci/run sets")
	}
	return value
}

// Program returns the path of a program on PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" on PATH")
	}
	return path
}
