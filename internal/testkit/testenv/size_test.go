package testenv

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

func (e *ending) Skip(...any) { e.end("skipped") }

func TestTheFullRunLeavesNothingOut(t *testing.T) {
	for _, c := range []struct {
		ci, full      string
		size          int
		rows          []string
		slow, missing string
	}{
		{"", "", 1, []string{"a1", "b1"}, "skipped", "skipped"},
		{"", "true", 2, []string{"a1", "a2", "b1"}, "ran", "skipped"},
		{"true", "", 2, []string{"a1", "a2", "b1"}, "ran", "failed"},
	} {
		t.Setenv("CI", c.ci)
		t.Setenv("HLEVM_TEST_FULL", c.full)
		require.Equal(t, c.size, Size(1, 2))
		require.Equal(t, c.rows, OnePer([]string{"a1", "a2", "b1"}, func(row string) byte { return row[0] }))
		slow, missing := &ending{TB: t, how: "ran"}, &ending{TB: t, how: "ran"}
		var wg sync.WaitGroup
		wg.Go(func() { FullOnly(slow) })
		wg.Go(func() { Missing(missing, "a server") })
		wg.Wait()
		require.Equal(t, []string{c.slow, c.missing}, []string{slow.how, missing.how})
	}
}
