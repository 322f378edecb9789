package saved

import (
	"fmt"
	"reflect"
	"slices"
)

// Shape lists each field that is saved below a T, with its type.
func Shape[T any]() (lines []string) {
	seen := map[reflect.Type]bool{}
	var walk func(reflect.Type)
	walk = func(t reflect.Type) {
		if seen[t] || isOpaque(t) {
			return
		}
		seen[t] = true
		switch t.Kind() {
		case reflect.Map:
			walk(t.Key())
			walk(t.Elem())
		case reflect.Pointer, reflect.Slice, reflect.Array:
			walk(t.Elem())
		case reflect.Struct:
			for f := range t.Fields() {
				tag := f.Tag.Get("saved")
				if tag == "-" {
					lines = append(lines, fmt.Sprintf("%s.%s is left out", t, f.Name))
					continue
				}
				lines = append(lines, fmt.Sprintf("%s.%s %s%s", t, f.Name, f.Type, map[string]string{"log": " (log)"}[tag]))
				walk(f.Type)
			}
		case reflect.Func, reflect.Chan, reflect.Interface, reflect.Float32, reflect.Float64:
			lines = append(lines, fmt.Sprintf("%s cannot be saved", t))
		default:
		}
	}
	walk(reflect.TypeFor[T]())
	slices.Sort(lines)
	return lines
}
