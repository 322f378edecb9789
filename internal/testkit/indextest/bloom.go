package indextest

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/sqldb"
)

// RequireSifted fails unless an index that was made by bloom has the coverage and the rows of
// a full run, passes verification, and has a row in blocks for just the blocks that have others.
func RequireSifted(t testing.TB, full, sifted *sqldb.Reader) {
	t.Helper()
	split := func(reader *sqldb.Reader) (headers, others []string) {
		for _, line := range Dump(t, reader) {
			switch {
			case strings.HasPrefix(line, "blocks: "):
				headers = append(headers, line)
			case !strings.HasPrefix(line, "blocks,") && !strings.HasPrefix(line, "system transactions,") && !strings.HasPrefix(line, "-2,"):
				others = append(others, line)
			}
		}
		for _, row := range Query(t, reader, `SELECT * FROM factory_children ORDER BY 1, 2`) {
			others = append(others, "factory_children: "+strings.Split(row, ",")[2]+","+row)
		}
		return headers, others
	}
	allHeaders, want := split(full)
	headers, got := split(sifted)
	require.Equal(t, want, got)

	numberOf := func(line string) string {
		_, row, _ := strings.Cut(line, ": ")
		number, _, _ := strings.Cut(row, ",")
		return number
	}
	withRows := map[string]bool{}
	for _, line := range want {
		withRows[numberOf(line)] = true
	}
	allHeaders = slices.DeleteFunc(allHeaders, func(line string) bool { return !withRows[numberOf(line)] })
	require.Equal(t, strings.Join(allHeaders, "\n"), strings.Join(headers, "\n"))

	report, err := sifted.Verify(t.Context(), nil)
	require.NoError(t, err)
	require.Empty(t, report.Failures)
	require.Empty(t, report.TokenFailures)
	status, err := sifted.Status(t.Context())
	require.NoError(t, err)
	require.Equal(t, status.Coverage.Count()-uint64(len(headers)), status.Passed)
	require.Equal(t, status.Passed, report.Passed)
}
