package input

import (
	"maps"
	"slices"
)

// findings is what reading has found wrong with a table and with those below it.
type findings struct {
	err      error
	warnings []string
	warned   map[string]bool
}

// withoutFault returns a copy that has only the warnings.
func (f *findings) withoutFault() *findings {
	return &findings{warnings: slices.Clone(f.warnings), warned: maps.Clone(f.warned)}
}

// Warn keeps a warning, such as one from Place.Errorf. The same text is kept only once.
func (t *Table) Warn(warning error) {
	text := warning.Error()
	if t.found.warned[text] {
		return
	}
	if t.found.warned == nil {
		t.found.warned = map[string]bool{}
	}
	t.found.warned[text] = true
	t.found.warnings = append(t.found.warnings, text)
}

// Warnf keeps a warning at a key.
func (t *Table) Warnf(key, format string, args ...any) {
	t.Warn(t.Place(key).Errorf(format, args...))
}

// Warnings returns the warnings of the whole file, in the order in which they came.
func (t *Table) Warnings() []string { return slices.Clone(t.found.warnings) }
