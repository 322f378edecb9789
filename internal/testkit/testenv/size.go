package testenv

import (
	"os"
	"testing"
)

// Full reports whether this is the full run, which CI=true or HLEVM_TEST_FULL=true asks
// for. Any other is the short run, which has fewer rounds, seeds and rows.
func Full() bool { return os.Getenv("CI") == "true" || os.Getenv("HLEVM_TEST_FULL") == "true" }

// Size returns the value for this run.
func Size[T any](short, full T) T {
	if Full() {
		return full
	}
	return short
}

// OnePer returns the rows of a table: all in the full run, and else the first of each kind.
func OnePer[T any, K comparable](rows []T, kind func(T) K) (chosen []T) {
	seen := map[K]bool{}
	for _, row := range rows {
		if k := kind(row); Full() || !seen[k] {
			seen[k], chosen = true, append(chosen, row)
		}
	}
	return chosen
}

// FullOnly skips a test in the short run. It is for one that cannot be made
// short, and whose subject has other tests.
func FullOnly(t testing.TB) {
	t.Helper()
	if !Full() {
		t.Skip("this test is left to the full run: set HLEVM_TEST_FULL=true")
	}
}
