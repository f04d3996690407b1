package manifest

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/problem"
)

// axis is one key of [sweep].
type axis struct {
	key    string // as written
	path   string // within a problem or a solver
	values []any
	place  func() input.Place
}

// axes returns the sweeps over problems and over solvers, each in the order written.
func (m *Manifest) axes() (problems, solvers []axis) {
	all := collectAxes(m.root.Table("sweep"), "")
	if len(all) > 20 {
		m.root.Failf("sweep", "has %d keys, and the limit is 20", len(all))
		return nil, nil
	}
	slices.SortStableFunc(all, func(a, b axis) int { return cmp.Compare(a.place().Line, b.place().Line) })
	for _, a := range all {
		var forSolver bool
		a.path, forSolver = strings.CutPrefix(strings.TrimPrefix(a.key, "problem."), "solver.")
		first, _, _ := strings.Cut(a.path, ".")
		switch known := slices.Concat(problem.Keys(), solverOptions); {
		case slices.Contains(solverOptions, first):
			solvers = append(solvers, a)
		case forSolver:
			m.root.Fail(a.place().Errorf("unknown solver option; %s", input.Hint(first, solverOptions)))
		case slices.Contains(known, first):
			problems = append(problems, a)
		default:
			m.root.Fail(a.place().Errorf("unknown key; %s", input.Hint(first, known)))
		}
	}
	return problems, solvers
}

// collectAxes flattens dotted keys, which TOML reads as tables unless they are quoted.
func collectAxes(t *input.Table, prefix string) (axes []axis) {
	for _, key := range t.Keys() {
		a := axis{key: prefix + key, place: func() input.Place { return t.Place(key) }}
		if !t.IsTable(key) {
			a.values = t.List(key)
		} else if inner := t.Table(key); inner.Has("from") || inner.Has("to") {
			a.values = steps(inner)
		} else {
			axes = append(axes, collectAxes(inner, a.key+".")...)
			continue
		}
		if len(a.values) == 0 {
			t.Failf(key, "needs at least one value")
		}
		axes = append(axes, a)
	}
	return axes
}

// steps expands { from, to, step }.
func steps(t *input.Table) (values []any) {
	t.Allow("from", "to", "step")
	from, to, step := t.Number("from"), t.Number("to"), t.NumberOr("step", 1)
	count := math.Floor((to-from)/step+1e-9) + 1
	if step <= 0 || to < from {
		t.Failf("", "needs a positive step, and from no greater than to")
	} else if !(count <= MaxJobs) {
		t.Failf("", "has %.3g values, and the limit on jobs is %d", count, MaxJobs)
	}
	for i := 0.0; i < count && t.Err() == nil; i++ {
		x := from + float64(i*step)
		if x != math.Floor(x) { // 0.1 + 0.2 should be 0.3
			x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 14, 64), 64)
		}
		values = append(values, x)
	}
	return values
}

func combinations(axes []axis) float64 {
	count := 1.0
	for _, a := range axes {
		count *= float64(len(a.values))
	}
	return count
}

// variants yields the table with every combination of the axes' values set in it, the last axis
// changing fastest, and those values as text.
func variants(t *input.Table, axes []axis) iter.Seq2[*input.Table, []string] {
	return func(yield func(*input.Table, []string) bool) {
		if len(axes) == 0 {
			yield(t, nil)
			return
		}
		last := axes[len(axes)-1]
		for outer, cells := range variants(t, axes[:len(axes)-1]) {
			for _, value := range last.values {
				edited := outer.With(last.path, value, last.place)
				if edited.Fail(outer.Err()); !yield(edited, append(slices.Clip(cells), show(value))) {
					return
				}
			}
		}
	}
}

// withWarningKeys returns the table with a first value for each swept key that a sheet's warnings
// depend on.
func withWarningKeys(t *input.Table, axes []axis) *input.Table {
	for _, a := range axes {
		if problem.ChangesSheetWarnings(a.path) && len(a.values) > 0 {
			t = t.With(a.path, a.values[0], a.place)
		}
	}
	return t
}

// show writes a parsed value on one line.
func show(value any) string {
	var parts []string
	switch value := value.(type) {
	case float64:
		if size := math.Abs(value); size >= 1e-4 && size < 1e15 {
			return strconv.FormatFloat(value, 'f', -1, 64)
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			parts = append(parts, key+"="+show(value[key]))
		}
		return "{" + strings.Join(parts, " ") + "}"
	}
	if list, ok := input.AsList(value); ok {
		for _, entry := range list {
			parts = append(parts, show(entry))
		}
		return "[" + strings.Join(parts, " ") + "]"
	}
	return fmt.Sprint(value)
}

// describe appends key=value for each axis to a name.
func describe(name string, axes []axis, cells []string) string {
	for i, a := range axes {
		name += " " + a.key + "=" + cells[i]
	}
	return strings.TrimSpace(name)
}
