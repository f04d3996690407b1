// Package whatif asks how an answer changes with its problem: with a key set to another value,
// over a sweep of such values, or with an item forced in or out. Package render prints the results.
package whatif

import (
	"fmt"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/models"
	"github.com/stochknap/skp/harness/internal/problem"
)

// Edit gives a key of a problem another value, without changing its file.
type Edit struct {
	Key   string // a path such as "item.2.weight.mean", as in a manifest's sweep
	Value string // as in TOML, except that text needs no quotes
	Flag  string // that gave it, for messages; may be ""
}

func (e Edit) place() input.Place {
	return input.Place{Key: strings.TrimSpace(e.Flag + " " + e.Key + "=" + e.Value)}
}

func (e Edit) path() string {
	return strings.TrimPrefix(strings.ToLower(strings.TrimSpace(e.Key)), "problem.")
}

// reachesRows reports whether the edit is of an item, or of an entry of another list that a sheet
// or a generator may give.
func (e Edit) reachesRows() bool {
	list, _, nested := strings.Cut(e.path(), ".")
	return nested && keysOfEntries(list) != nil
}

func (e Edit) parsedValue() any {
	t, err := input.ParseTOML(input.File{}, "value = "+e.Value)
	if err != nil || len(t.Keys()) != 1 {
		return strings.TrimSpace(e.Value)
	}
	return t.Raw("value")
}

func (e Edit) apply(t *input.Table) *input.Table {
	path, err := numberEntry(t, e.path())
	if err != nil {
		t.Fail(e.place().Errorf("%v", err))
	}
	if t.Err() != nil {
		return t
	}
	return t.With(path, e.parsedValue(), e.place)
}

// numberEntry turns a path such as "item.hip.value" into "item.3.value". It does the same in
// a model.List. A number or an entry's key is never taken for a name.
func numberEntry(t *input.Table, path string) (string, error) {
	list, rest, _ := strings.Cut(path, ".")
	keys := keysOfEntries(list)
	first, _, nested := strings.Cut(rest, ".")
	if keys == nil || !nested || strings.Trim(first, "0123456789") == "" || slices.Contains(keys, first) {
		return path, nil
	}
	var matches []string
	for i, entry := range t.Tables(list) {
		key, named := strings.CutPrefix(rest, strings.ToLower(entry.TextOr("name", ""))+".")
		if named {
			matches = append(matches, fmt.Sprintf("%s.%d.%s", list, i+1, key))
		}
	}
	switch len(matches) {
	case 0:
		return "", fmt.Errorf("no %s is named %q", list, first)
	case 1:
		return matches[0], nil
	}
	return "", fmt.Errorf("%d %ss have this name; give a number instead, as in %s", len(matches),
		list, matches[0])
}

// keysOfEntries returns the keys that an entry of a list has in any model, or nil for no such list.
func keysOfEntries(list string) []string {
	var keys []string
	for _, family := range models.Families {
		for _, m := range family.Models {
			if list == "item" {
				keys = append(keys, m.ItemKeys...)
			} else if m.List != nil && m.List.Key == list {
				keys = append(keys, m.List.Keys...)
			}
		}
	}
	return keys
}

// Origin is what a problem is read from, so that it can be read again with further edits.
type Origin struct {
	problem.Source
	Seed  uint64 // of a generator
	Edits []Edit // a later one overrules an earlier one
}

// Origins returns the origin of each problem in a file.
func Origins(file input.File, seed uint64) ([]Origin, error) {
	sources, err := problem.Open(file)
	if err != nil {
		return nil, err
	}
	origins := make([]Origin, len(sources))
	for i, source := range sources {
		if source.Has("solver") {
			return nil, source.Place("solver").Errorf("this is a manifest, not a problem; " +
				"use skp run")
		}
		origins[i] = Origin{Source: source, Seed: seed}
	}
	return origins, nil
}

// With returns the origin with more edits.
func (o Origin) With(edits ...Edit) Origin {
	o.Edits = slices.Concat(o.Edits, edits)
	return o
}

// Read builds the problem. Several goroutines may call it at once.
// Items are edited last, so that an edit can reach the rows of a sheet and the items of a
// generator.
func (o Origin) Read() (*problem.Problem, error) { return o.readWith(new(problem.Loader)) }

// readWith is Read with a loader that may already hold the problem's sheets.
func (o Origin) readWith(loader *problem.Loader) (*problem.Problem, error) {
	t := o.Table.Fresh()
	for _, edit := range o.Edits {
		if !edit.reachesRows() {
			t = edit.apply(t)
		}
	}
	t = loader.Expand(t, o.Seed)
	for _, edit := range o.Edits {
		if edit.reachesRows() {
			t = edit.apply(t)
		}
	}
	return loader.Parse(t)
}
