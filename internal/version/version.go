// Package version says which hlevm is running.
package version

import (
	"regexp"
	"runtime/debug"
	"sync"
)

const module = "github.com/hlevm/hlevm"

// stamp is set with the linker's -X flag, by tools/release and by the Dockerfile.
var stamp string

// String returns a tag such as v0.2.0, or Go's pseudo-version of a commit. It is "devel" if
// the build recorded neither, as go run does not. In a program that imports hlevm, it is
// the version of that dependency.
func String() string { return current() }

// Agent returns the name and the version, in the form of a User-Agent header.
func Agent() string { return "hlevm/" + current() }

var current = sync.OnceValue(func() string {
	info, _ := debug.ReadBuildInfo()
	return choose(stamp, info)
})

// usable matches what can stand in a header or a file's name. Go's "(devel)" cannot.
var usable = regexp.MustCompile(`^[0-9A-Za-z][0-9A-Za-z.+_-]*$`)

func choose(stamp string, info *debug.BuildInfo) string {
	if usable.MatchString(stamp) {
		return stamp
	}
	if info == nil {
		return "devel"
	}
	for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
		if m.Path != module {
			continue
		}
		if m.Replace != nil {
			m = m.Replace
		}
		if usable.MatchString(m.Version) {
			return m.Version
		}
	}
	return "devel"
}
