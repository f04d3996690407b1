// Package rules reads and writes the keys that say which counts of the items are allowed, in a
// problem file and in a sheet of items. It serves every family whose decision is such counts.
package rules

import (
	"maps"
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/static"
)

// The keys that a model with rules lists among its own.
var (
	Keys          = []string{"max_count", "constraint"}
	ItemKeys      = []string{"max_count", "min_count", "requires", "excludes"}
	GeneratorKeys = []string{"max_count"}
)

// Named is a problem's rules with the user's words for their parts, and "" where there are none.
type Named struct {
	static.Rules
	Items           model.Names
	ConstraintNames []string
}

// Any reports whether there is a rule. A supply is none.
func (rules Named) Any() bool {
	links := len(rules.Requires) + len(rules.Excludes)
	return len(rules.MinCounts)+links+len(rules.Constraints) > 0
}

// ReadSupplies returns each item's max_count, or else the problem's, or else nil for no limit.
func ReadSupplies(r *model.Reading) []*int {
	common := r.WholeOr("max_count", 0, 0, static.MaxCopies)
	supplies := make([]*int, len(r.Items))
	for i, t := range r.Items {
		if t.Has("max_count") || r.Has("max_count") {
			supplies[i] = new(t.WholeOr("max_count", common, 0, static.MaxCopies))
		}
	}
	return supplies
}

// Read reads min_count, requires, excludes and the constraints. A constraint may also have the
// constraintKeys, which the family reads.
func Read(r *model.Reading, names model.Names, constraintKeys ...string) Named {
	rules := Named{Items: names}
	items := NewDirectory("item", names)
	for i, t := range r.Items {
		least := t.WholeOr("min_count", 0, 0, static.MaxCopies)
		if least > 0 {
			if rules.MinCounts == nil {
				rules.MinCounts = make([]int, len(r.Items))
			}
			rules.MinCounts[i] = least
		}
		rules.Requires = append(rules.Requires, ReadLinks(t, "requires", i, items)...)
		rules.Excludes = append(rules.Excludes, ReadLinks(t, "excludes", i, items)...)
	}
	for _, t := range r.Tables("constraint") {
		t.Allow(append([]string{"name", "sum", "items", "column", "min", "max"}, constraintKeys...)...)
		rules.Constraints = append(rules.Constraints, readConstraint(t, items))
		column, _ := t.Raw("column").(model.Column)
		rules.ConstraintNames = append(rules.ConstraintNames, t.TextOr("name", column.Name))
	}
	return rules
}

// ReadLinks links an item to each of the others that its table names at a key.
func ReadLinks(t *input.Table, key string, item int, items *Directory) []static.Link {
	var links []static.Link
	for _, other := range items.ReadAll(t, key) {
		if other == item {
			t.Failf(key, "names the item itself; list only other items")
		}
		links = append(links, static.Link{Item: item, Other: other})
	}
	return links
}

// referencesAt reads a list of names, a single name, or a cell.
func referencesAt(t *input.Table, key string, items *Directory) []string {
	switch t.Raw(key).(type) {
	case input.Cell:
		return model.NamesInCell(t.Text(key), func(name string) bool {
			return items.folded[name] != nil
		})
	case string:
		return []string{t.Text(key)}
	}
	return t.Texts(key)
}

// findAll returns the index of each reference, or nothing after a fault.
func findAll(t *input.Table, key string, references []string, items *Directory) []int {
	// Only the first fault is shown, and a hint is slow to find among many names.
	if t.Err() != nil {
		return nil
	}
	indexes := make([]int, len(references))
	seen := map[int]bool{}
	for i, reference := range references {
		index, err := items.Find(reference)
		if err != nil {
			t.Failf(key, "%v", err)
			return nil
		}
		if seen[index] {
			t.Failf(key, "names %s twice", input.Excerpt(reference))
		}
		seen[index] = true
		indexes[i] = index
	}
	return indexes
}

func readConstraint(t *input.Table, items *Directory) static.Constraint {
	var c static.Constraint
	forms := slices.DeleteFunc([]string{"sum", "items", "column"}, func(key string) bool {
		return !t.Has(key)
	})
	switch {
	case len(forms) == 0:
		t.Failf("", "needs one of sum, items and column")
	case len(forms) > 1:
		t.Failf(forms[1], "cannot be given together with %s", forms[0])
	case t.Has("sum"):
		c.Terms = readSum(t, items)
	case t.Has("items"):
		for _, item := range items.ReadAll(t, "items") {
			c.Terms = append(c.Terms, static.Term{Item: item, Coefficient: 1})
		}
	default:
		column, ok := t.Raw("column").(model.Column)
		if !ok {
			t.Failf("column", "needs items from a sheet; with [[item]] tables, write sum or items")
		}
		for item, coefficient := range column.Numbers {
			if coefficient != 0 {
				c.Terms = append(c.Terms, static.Term{Item: item, Coefficient: coefficient})
			}
		}
	}
	// In one order, so that every way of writing a constraint gives the same job.
	slices.SortFunc(c.Terms, func(a, b static.Term) int { return a.Item - b.Item })

	if t.Has("min") {
		c.Min = new(t.Number("min"))
	}
	if t.Has("max") {
		c.Max = new(t.Number("max"))
	}
	if c.Min == nil && c.Max == nil {
		t.Failf("", "needs min, max or both")
	}
	return c
}

// readSum takes the keys as they are written, since two names may differ only in letter case.
func readSum(t *input.Table, items *Directory) []static.Term {
	sum, ok := t.Raw("sum").(map[string]any)
	if !ok {
		t.Failf("sum", "must be a table of names and coefficients, such as { hip = 2, knee = 1 }")
	}
	references := slices.Sorted(maps.Keys(sum))
	var terms []static.Term
	for i, item := range findAll(t, "sum", references, items) {
		place := func(string) input.Place { return t.Place("sum." + references[i]) }
		entry := input.NewTable(t.File, map[string]any{"coefficient": sum[references[i]]}, place)
		terms = append(terms, static.Term{Item: item, Coefficient: entry.Number("coefficient")})
		t.Fail(entry.Err())
	}
	return terms
}
