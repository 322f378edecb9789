package events

import (
	"fmt"
	"regexp"
	"strings"
)

var (
	wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])|([A-Z])([A-Z][a-z])`)
	notPlain  = regexp.MustCompile(`[^a-z0-9]+`)
)

// Identifier returns a name in lower snake case, which needs no quotes in SQL
// unless it is a keyword.
func Identifier(name string) string {
	return strings.Trim(notPlain.ReplaceAllString(strings.ToLower(wordStart.ReplaceAllString(name, "${1}${3}_${2}${4}")), "_"), "_")
}

// Names hands out names that differ from each other. For each name that is taken,
// it has the highest number that was added to it.
type Names map[string]int

// NewNames returns Names of which some are taken from the start.
func NewNames(taken ...string) Names {
	names := Names{}
	for _, name := range taken {
		names[name] = 1
	}
	return names
}

// Take returns name, numbered from 2 if it is taken. It is first cut short enough
// to stay inside PostgreSQL's 63 characters.
func (n Names) Take(name string) string {
	name = name[:min(len(name), 56)]
	free := name
	for n[free] > 0 {
		n[name]++
		free = fmt.Sprintf("%s_%d", name, n[name])
	}
	n[free] = 1
	return free
}
