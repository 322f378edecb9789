package fault

import (
	"fmt"
	"regexp"
	"strconv"
)

// BeforeFork returns a forked devnet's words for a block from before its first.
func BeforeFork(first uint64) string {
	return fmt.Sprintf("this fork's own history begins at block %d, so ask its upstream about earlier ones", first)
}

var forkStart = regexp.MustCompile(`this fork's own history begins at block (\d+)`)

// ForkStart returns the block that an error with the words of BeforeFork names.
func ForkStart(err error) (first uint64, ok bool) {
	if err == nil {
		return 0, false
	}
	match := forkStart.FindStringSubmatch(err.Error())
	if match == nil {
		return 0, false
	}
	first, err = strconv.ParseUint(match[1], 10, 64)
	return first, err == nil
}
