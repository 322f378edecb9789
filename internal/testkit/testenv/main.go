package testenv

import (
	"flag"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"testing"
)

// Main is the TestMain of a package whose tests take more than a moment.
//
// Many tests mostly wait, so it lets more of them run at once than there are cores. It has the
// collector run less often. In the short run it puts temporary files in memory, where the system
// has a place for that, since a journal waits for the disk at each step. The flag -parallel and
// the variables GOGC and TMPDIR overrule these.
func Main(m *testing.M) int {
	if err := flag.Set("test.parallel", strconv.Itoa(runtime.GOMAXPROCS(0)+4)); err != nil {
		panic(err)
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(400)
	}
	if dir := memoryDir(); dir != "" && !Full() && os.Getenv("TMPDIR") == "" {
		if err := os.Setenv("TMPDIR", dir); err != nil {
			panic(err)
		}
	}
	return m.Run()
}
