package rules

import (
	"math"
	"slices"
)

// Tracker keeps account of the rules while counts change, in time that grows only with the rules
// that name the changed type. Its sums are running ones, so Allows has the last word on a load.
type Tracker struct {
	Counts []int // changed by Set and Undo alone

	// By type: those that it requires, that require it and that it excludes, and its rows.
	Requires, RequiredBy, Excludes [][]int
	Rows                           [][]Entry

	rules     *Rules
	sums      []float64 // by row
	excluders []int     // by type: how many of those that it excludes are taken
	broken    int       // the number of rules that the counts break
	journal   []Change
}

// Entry is a type's coefficient in one of the rows.
type Entry struct {
	Row         int
	Coefficient float64
}

// Change is one call of Set.
type Change struct{ Type, From, To int }

// Track returns a tracker that starts from a copy of counts that meet the rules.
func (r *Rules) Track(counts []int) *Tracker {
	n := len(counts)
	t := &Tracker{
		Counts: make([]int, n), Rows: make([][]Entry, n),
		Requires: make([][]int, n), RequiredBy: make([][]int, n), Excludes: make([][]int, n),
		rules: r, sums: make([]float64, len(r.Rows)), excluders: make([]int, n),
	}
	for _, link := range r.Requires {
		if link.Type != link.Other {
			t.Requires[link.Type] = append(t.Requires[link.Type], link.Other)
			t.RequiredBy[link.Other] = append(t.RequiredBy[link.Other], link.Type)
		}
	}
	for _, link := range r.Excludes {
		t.Excludes[link.Type] = append(t.Excludes[link.Type], link.Other)
		t.Excludes[link.Other] = append(t.Excludes[link.Other], link.Type)
	}
	for k, row := range r.Rows {
		for _, term := range row.Terms {
			t.Rows[term.Type] = append(t.Rows[term.Type], Entry{k, term.Coefficient})
		}
	}
	for i, count := range counts {
		t.apply(i, count)
	}
	t.broken = 0 // it has counted from the empty load, which may break rules
	return t
}

// Allowed reports whether the counts meet the rules.
func (t *Tracker) Allowed() bool { return t.broken == 0 }

// Excluded reports whether a type conflicts with one that is taken.
func (t *Tracker) Excluded(i int) bool { return t.excluders[i] > 0 }

// Needed reports whether a type is required by one that is taken.
func (t *Tracker) Needed(i int) bool {
	return slices.ContainsFunc(t.RequiredBy[i], func(j int) bool { return t.Counts[j] > 0 })
}

// Least returns the count that the rules demand of a type.
func (t *Tracker) Least(i int) int {
	if t.rules.Least == nil {
		return 0
	}
	return t.rules.Least[i]
}

// Excess returns how far a row's sum is above its upper limit, or, as a negative number, below its
// lower one. It is 0 for a row that is met.
func (t *Tracker) Excess(row int) float64 {
	const rounding = 1e-13
	sum, limits := t.sums[row], &t.rules.Rows[row]
	switch margin := rounding * math.Abs(sum); {
	case sum > limits.Hi+margin:
		return sum - limits.Hi
	case sum < limits.Lo-margin:
		return sum - limits.Lo
	}
	return 0
}

// Set changes a count, within the supply.
func (t *Tracker) Set(i, count int) {
	t.journal = append(t.journal, Change{i, t.Counts[i], count})
	t.apply(i, count)
}

// Journal returns the changes that have not been undone, oldest first.
func (t *Tracker) Journal() []Change { return t.journal }

// Undo takes back the last change, and returns it.
func (t *Tracker) Undo() Change {
	last := t.journal[len(t.journal)-1]
	t.journal = t.journal[:len(t.journal)-1]
	t.apply(last.Type, last.From)
	return last
}

func (t *Tracker) apply(i, count int) {
	old := t.Counts[i]
	t.Counts[i] = count
	t.broken += oneIf(count < t.Least(i)) - oneIf(old < t.Least(i))
	for _, entry := range t.Rows[i] {
		t.broken -= oneIf(t.Excess(entry.Row) != 0)
		t.sums[entry.Row] += float64(entry.Coefficient * float64(count-old))
		t.broken += oneIf(t.Excess(entry.Row) != 0)
	}
	taken := oneIf(count > 0) - oneIf(old > 0)
	if taken == 0 {
		return
	}
	t.broken += taken * t.excluders[i]
	for _, j := range t.Excludes[i] {
		t.excluders[j] += taken
	}
	for _, j := range t.Requires[i] {
		t.broken += taken * oneIf(t.Counts[j] == 0)
	}
	for _, j := range t.RequiredBy[i] {
		t.broken -= taken * oneIf(t.Counts[j] > 0)
	}
}

func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
