package manifest

import (
	"slices"
	"strings"

	"github.com/hlevm/hlevm/internal/codec/spelling"
)

// suggest returns the key that an unknown one was probably meant to be: one
// that is spelt much like it, or else the same name in another table.
func suggest(given string) string {
	best := spelling.Nearest(given, slices.Concat(allKeys, tables))
	if at := slices.IndexFunc(allKeys, func(key string) bool { return leaf(key) == leaf(given) }); best == "" && at >= 0 {
		return allKeys[at]
	}
	return best
}

func leaf(key string) string { return key[strings.LastIndex(key, ".")+1:] }
