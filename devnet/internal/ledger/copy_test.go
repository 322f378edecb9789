package ledger

import (
	"reflect"
	"slices"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/require"
)

var (
	// neverChanged are the fields whose value may be replaced, but is not changed in place.
	neverChanged = []string{"Network", "Link", "requested", "MultiSig", "Amount", "Call", "Action"}
	// appendOnly are the slices that a clone may share, if it cannot append in place.
	appendOnly = []string{"Updates", "StakingHistory", "OrderHistory", "Fills", "SubAccounts", "Withdrawals"}
)

func TestCloneSharesNothing(t *testing.T) {
	var l Ledger
	populate(reflect.ValueOf(&l).Elem())
	requireApart(t, "Ledger", reflect.ValueOf(&l), reflect.ValueOf(l.Clone()))
}

// populate gives every map, slice and pointer below v one element.
func populate(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		populate(v.Elem())
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 2))
		populate(v.Index(0))
	case reflect.Map:
		value := reflect.New(v.Type().Elem()).Elem()
		populate(value)
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(reflect.Zero(v.Type().Key()), value)
	case reflect.Struct:
		for i := range v.NumField() {
			if f := v.Type().Field(i); f.Type != reflect.TypeFor[time.Time]() && !slices.Contains(neverChanged, f.Name) {
				populate(reflect.NewAt(f.Type, unsafe.Pointer(v.Field(i).UnsafeAddr())).Elem()) //nolint:gosec // to set unexported fields
			}
		}
	default:
	}
}

func requireApart(t *testing.T, path string, a, b reflect.Value) {
	if k := a.Kind(); k == reflect.Pointer || k == reflect.Slice || k == reflect.Map {
		if a.IsNil() {
			return
		}
		require.False(t, b.IsNil(), "Clone loses %s", path)
		require.NotEqual(t, a.Pointer(), b.Pointer(), "Clone shares %s", path)
	}
	switch a.Kind() {
	case reflect.Pointer:
		requireApart(t, path, a.Elem(), b.Elem())
	case reflect.Slice:
		requireApart(t, path, a.Index(0), b.Index(0))
	case reflect.Map:
		requireApart(t, path, a.MapIndex(a.MapKeys()[0]), b.MapIndex(a.MapKeys()[0]))
	case reflect.Struct:
		for i := range a.NumField() {
			if name := a.Type().Field(i).Name; slices.Contains(appendOnly, name) {
				require.Equal(t, []int{1, 1}, []int{b.Field(i).Len(), b.Field(i).Cap()}, "Clone must clip %s.%s", path, name)
			} else {
				requireApart(t, path+"."+name, a.Field(i), b.Field(i))
			}
		}
	default:
	}
}
