package input

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// With returns a copy of the table, without its faults, in which a path such as "item.2.weight.mean"
// holds a value that came from another place. A step into a list without a number sets every entry.
func (t *Table) With(path string, value any, from func() Place) *Table {
	steps := strings.Split(path, ".")
	edited := &Table{File: t.File, path: t.path, found: t.found.withoutFault()}
	edited.locate = func(at string) Place {
		if touches(strings.Split(strings.TrimPrefix(strings.TrimPrefix(at, t.path), "."), "."), steps) {
			return from()
		}
		return t.locate(at)
	}
	values, err := set(t.values, steps, value)
	if err != nil {
		edited.Fail(from().Errorf("%v", err))
		values = t.values
	}
	edited.values = values.(map[string]any)
	return edited
}

// touches reports whether a path lies at or below the edited one, which may leave out list positions.
func touches(path, edited []string) bool {
	for _, step := range path {
		if len(edited) > 0 && step == edited[0] {
			edited = edited[1:]
		} else if _, err := strconv.Atoi(step); err != nil {
			break
		}
	}
	return len(edited) == 0
}

func set(node any, steps []string, value any) (any, error) {
	if len(steps) == 0 {
		return value, nil
	}
	if list, ok := AsList(node); ok {
		list = slices.Clone(list)
		from, to := 0, len(list)
		if n, err := strconv.Atoi(steps[0]); err == nil {
			if n < 1 || n > len(list) {
				return nil, fmt.Errorf("there is no entry %d among %d; they count from 1", n, len(list))
			}
			from, to, steps = n-1, n, steps[1:]
		}
		for i := from; i < to; i++ {
			var err error
			if list[i], err = set(list[i], steps, value); err != nil {
				return nil, err
			}
		}
		return list, nil
	}
	old, ok := node.(map[string]any)
	if !ok && node != nil {
		return nil, fmt.Errorf("what comes before %q is a single value, not a table", steps[0])
	}
	table := make(map[string]any, len(old)+1)
	maps.Copy(table, old)
	key := steps[0]
	for written := range old {
		if normalKey(written) == steps[0] {
			key = written
		}
	}
	var err error
	table[key], err = set(table[key], steps[1:], value)
	return table, err
}

// Replacing returns a copy of the table in which one key has given way to another,
// whose entries are placed by locate.
func (t *Table) Replacing(old, key string, value any, locate func(path string) Place) *Table {
	values := maps.Clone(t.values)
	delete(values, old)
	values[key] = value
	prefix := join(t.path, key) + "."
	return &Table{t.File, values, t.path, func(at string) Place {
		if path, ok := strings.CutPrefix(at+".", prefix); ok {
			return locate(strings.TrimSuffix(path, "."))
		}
		return t.locate(at)
	}, t.found}
}

// Fresh returns a copy of the table that keeps its own faults, so that one reading does not affect another.
func (t *Table) Fresh() *Table {
	fresh := *t
	fresh.found = t.found.withoutFault()
	fresh.Fail(t.Err())
	return &fresh
}
