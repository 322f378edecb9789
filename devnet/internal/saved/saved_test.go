package saved

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

type row struct {
	name string
	n    int64
}

type tree struct {
	rows   []row
	log    []row `saved:"log"`
	fees   [2]uint64
	data   []byte
	amount *big.Int
	at     time.Time
	below  map[row]*tree
}

func (t *tree) change(r *rand.Rand) {
	one := row{[]string{"", "a", "\xff"}[r.IntN(3)], r.Int64N(2) - 1}
	switch r.IntN(12) {
	case 0:
		t.rows = append(t.rows, one, row{})
	case 1:
		t.rows = t.rows[len(t.rows)/2:]
	case 2:
		slices.Reverse(t.rows)
	case 3:
		t.log = append(t.log, one)
	case 4:
		t.fees[r.IntN(2)], t.data = r.Uint64(), [][]byte{nil, {}, {1}}[r.IntN(3)]
	case 5:
		t.amount, t.at = big.NewInt(r.Int64()), time.Unix(r.Int64N(1e10), 7).UTC()
	case 6:
		t.below = []map[row]*tree{nil, {}}[r.IntN(2)]
	case 7:
		delete(t.below, one)
	default:
		if t.below[one] != nil {
			t.below[one].change(r)
		} else if t.below != nil {
			t.below[one] = &tree{}
		}
	}
}

func TestPatchesRebuildAValue(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var live, rebuilt tree
	var tracker Tracker[tree]
	for range 3000 {
		live.change(r)
		patch, err := tracker.Patch(&live)
		require.NoError(t, err)
		if patch != nil {
			require.NoError(t, Apply(&rebuilt, patch))
			require.Error(t, Apply(&tree{}, patch[:r.IntN(len(patch))]))
		}
		require.Equal(t, live, rebuilt)
		again, _ := tracker.Patch(&live)
		require.Nil(t, again)
	}
}

func TestAFileIsCutOrChangedAtEachByte(t *testing.T) {
	path := filepath.Join(t.TempDir(), "state")
	// open puts contents in the file, if there are any, appends to it, and returns what it held.
	open := func(contents []byte, more ...string) (held []string, err error) {
		if contents != nil {
			require.NoError(t, os.WriteFile(path, contents, 0o600))
		}
		f, err := Open(path, func(patch []byte) error { held = append(held, string(patch)); return nil })
		if err != nil {
			return nil, err
		}
		for _, patch := range more {
			require.NoError(t, f.Append([]byte(patch)))
		}
		return held, f.Close()
	}
	contents := func(more ...string) []byte {
		_, err := open(nil, more...)
		require.NoError(t, err)
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		return data
	}
	before := contents("one", "two")
	after := contents("three")

	for cut := len(before); cut < len(after); cut++ { // a kill while the third is written
		_, err := open(slices.Concat(before, after[len(before):cut]), "4")
		require.NoError(t, err)
		held, err := open(nil)
		require.NoError(t, err)
		require.Equal(t, []string{"one", "two", "4"}, held)
	}
	refused := func(bad []byte, why string) {
		_, err := open(bad, "4")
		require.ErrorContains(t, err, why)
		left, _ := os.ReadFile(path)
		require.Equal(t, bad, left)
	}
	for at := 1; at < len(after); at++ {
		refused(after[:at], "left as it is")
		changed := bytes.Clone(after)
		if changed[at] ^= 4; at >= len(magic) && at < len(magic)+4 {
			refused(changed, "upgrade hlevm")
		} else {
			refused(changed, "left as it is")
		}
	}
	require.NoError(t, os.WriteFile(path, after, 0o600))
	require.NoError(t, os.Truncate(path, maxFile+1))
	_, err := open(nil)
	require.ErrorContains(t, err, "at most 4 GiB")
}
