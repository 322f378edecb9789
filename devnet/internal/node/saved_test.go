package node

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet/internal/saved"
)

// A new field of the ledger or the chain is saved by itself, and an older file leaves it
// zero. If that is right, record it with UPDATE_SHAPE=1. A released field that is renamed,
// removed or given another type needs a new saved.Version, and a way to read the old one.
func TestEachFieldIsSavedOrKnownToBeLeftOut(t *testing.T) {
	const golden = "testdata/shape.txt"
	shape := strings.Join(saved.Shape[image](), "\n") + "\n"
	require.NotContains(t, shape, "cannot be saved")
	if os.Getenv("UPDATE_SHAPE") != "" {
		require.NoError(t, os.WriteFile(golden, []byte(shape), 0o600))
	}
	want, err := os.ReadFile(golden)
	require.NoError(t, err)
	require.Equal(t, string(want), shape)

	var fields []string
	for f := range reflect.TypeFor[Node]().Fields() {
		fields = append(fields, f.Name)
	}
	const inImage, ofOneRun = "Core EVM Incidents clock snapshots sent fork", "Network OnUnlock OnRevert Watchers mu log archive failed err schedule rescheduled state"
	require.ElementsMatch(t, strings.Fields(inImage+" "+ofOneRun), fields, "add a new field of Node to image, unless it belongs to one run")
}
