package project

import "slices"

var (
	statePaths = []string{"state", "genesis", "dump"}
	stateKeys  = append(statePaths[:3:3], "dump-block", "state-history", "state-memory")
)

// StateSetting is one of the keys that set up replay, which has the name of its flag.
type StateSetting struct {
	Key, Value string
	Line       int
}

// State returns the keys that set up replay, with their paths resolved.
func (f *File) State() (settings []StateSetting, err error) {
	m := f.mistakes()
	for _, key := range stateKeys {
		n := f.root.fields[key]
		if n == nil {
			continue
		}
		value := m.expand(n, nil)
		if value == "" && len(m.list) == 0 {
			m.add(n.line, "%s is empty: give it a value, or remove it", key)
		}
		if slices.Contains(statePaths, key) {
			value = f.beside(value)
		}
		settings = append(settings, StateSetting{key, value, n.line})
	}
	return settings, m.err()
}
