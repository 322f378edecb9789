package doctor

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Each assumption in the docs has its evidence, and names its lines or says why it has
// none. Each line tests some assumption.
func TestAssumptionsNameTheChecks(t *testing.T) {
	page := string(must(os.ReadFile(filepath.Join("..", "docs", "doctor.md"))))
	named := map[string]bool{}
	for _, table := range strings.Split(page, "| Assumption | Evidence | Doctor |\n|---|---|---|\n")[1:] {
		table, _, _ = strings.Cut(strings.TrimSpace(table), "\n\n")
		for row := range strings.SplitSeq(table, "\n") {
			cells := strings.Split(strings.Trim(row, "| "), " | ")
			require.Len(t, cells, 3, row)
			assert.Regexp(t, `^(Data|Docs|Source|Report|Inferred)\b`, cells[1], row)
			if strings.HasPrefix(cells[2], "None: ") {
				continue
			}
			for name := range strings.SplitSeq(cells[2], ", ") {
				named[strings.Trim(name, "`")] = true
			}
		}
	}
	var names []string
	for _, c := range checks() {
		names = append(names, c.name)
	}
	assert.ElementsMatch(t, names, slices.Collect(maps.Keys(named)))
}
