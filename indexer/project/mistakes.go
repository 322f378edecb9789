package project

import (
	"errors"
	"fmt"
	"slices"
)

// mostMistakes is how many mistakes one error lists.
const mostMistakes = 20

// mistakes collects what is wrong with a file.
type mistakes struct {
	path string
	list []mistake
}

type mistake struct {
	line int
	text string
}

func (m *mistakes) add(line int, format string, args ...any) {
	m.list = append(m.list, mistake{line, fmt.Sprintf(format, args...)})
}

// err returns the mistakes in the file's order, or nil.
func (m *mistakes) err() error {
	slices.SortStableFunc(m.list, func(a, b mistake) int { return a.line - b.line })
	var errs []error
	for _, one := range m.list[:min(len(m.list), mostMistakes)] {
		errs = append(errs, fmt.Errorf("%s:%d: %s", m.path, one.line, one.text))
	}
	if more := len(m.list) - mostMistakes; more > 0 {
		errs = append(errs, fmt.Errorf("%s: and %d more mistakes", m.path, more))
	}
	return errors.Join(errs...)
}
