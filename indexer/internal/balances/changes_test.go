package balances

import (
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// memory is a Tables that has each table's rows by their keys.
type memory map[string]rows.Rows

func (m memory) Take(t *rows.Table, keys rows.Rows) (taken rows.Rows, _ error) {
	for key := range keys.All(t.KeyColumns()) {
		name := fmt.Sprint(t.Name, key)
		taken.Data, taken.Count = append(taken.Data, m[name].Data...), taken.Count+m[name].Count
		delete(m, name)
	}
	return taken, nil
}

func (m memory) Insert(t *rows.Table, r rows.Rows) error {
	for row := range r.All(t) {
		var key []rows.Value
		for _, column := range t.Key {
			key = append(key, row[t.Position(column)])
		}
		name := fmt.Sprint(t.Name, key)
		if m[name].Count > 0 {
			return fmt.Errorf("%s is there already", name)
		}
		var one rows.Rows
		one.Row(row)
		m[name] = one
	}
	return nil
}

// Changes are sorted by the first bytes of their addresses, which system addresses share.
func TestAddressesThatBeginAlikeKeepTheirOwnBalances(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	address := func(choices int) []byte {
		a := make([]byte, 20)
		a[0], a[19] = byte(1+random.IntN(2)), byte(random.IntN(choices))
		return a
	}
	tables, want := memory{}, map[string]int64{}
	for range 3 {
		var changes Changes
		for i := range 2 * keysAtOnce {
			token, from, to, amount := address(4), address(256), address(256), random.Int64N(3)
			var r rows.Rows
			r.Int(1).Int(0).Int(i).Int(0).Blob(token).Text("erc20").Blob(from).Blob(to).Amount(big.NewInt(amount)).Null().Int(0).Int(0).End()
			for row := range r.All(rows.TokenTransfers) {
				changes.Count(row, In)
			}
			want[string(slices.Concat(token, from))] -= amount
			want[string(slices.Concat(token, to))] += amount
			if i == 1000 {
				changes.Sort()
			}
		}
		require.NoError(t, changes.Apply(tables))
	}
	got := map[string]int64{}
	for name, r := range tables {
		if name[:len(rows.TokenBalances.Name)] != rows.TokenBalances.Name {
			continue
		}
		for row := range r.All(rows.TokenBalances) {
			balance, _ := new(big.Int).SetString(row[3].String(), 10)
			got[string(slices.Concat(row[0].Bytes, row[1].Bytes))] = balance.Int64()
		}
	}
	maps.DeleteFunc(want, func(_ string, balance int64) bool { return balance == 0 })
	require.Greater(t, len(want), keysAtOnce)
	require.Equal(t, want, got)
}
