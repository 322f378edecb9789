package version

import (
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEachKindOfBuildHasAVersion(t *testing.T) {
	const pseudo = "v0.0.0-20260102030405-0123456789ab+dirty"
	own := func(version string) *debug.BuildInfo {
		return &debug.BuildInfo{Main: debug.Module{Path: module, Version: version}}
	}
	importing := func(replace *debug.Module) *debug.BuildInfo {
		return &debug.BuildInfo{
			Main: debug.Module{Path: "example.com/bot", Version: "v9.0.0"},
			Deps: []*debug.Module{{Path: "example.com/other", Version: "v8.0.0"}, {Path: module, Version: "v0.2.0", Replace: replace}},
		}
	}
	for name, c := range map[string]struct {
		stamp string
		info  *debug.BuildInfo
		want  string
	}{
		"an archive":               {"v0.3.0", own(pseudo), "v0.3.0"},
		"go install":               {"", own("v0.2.0"), "v0.2.0"},
		"a checkout":               {"", own(pseudo), pseudo},
		"go run":                   {"", own("(devel)"), "devel"},
		"no record":                {"", nil, "devel"},
		"a stamp that is no token": {"v1\nX: y", own("v0.2.0"), "v0.2.0"},
		"a library":                {"", importing(nil), "v0.2.0"},
		"replaced by a folder":     {"", importing(&debug.Module{Path: "../hlevm", Version: "(devel)"}), "devel"},
	} {
		require.Equal(t, c.want, choose(c.stamp, c.info), name)
	}
}
