package rules

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/lp"
)

// Relaxation writes the rules on a narrowed box as rows of a linear program, whose column for an
// undecided type is its count above its least. The constraints are there from the start. A link,
// of which there may be very many, joins when a solution violates it.
//
// Rules are numbered through: first Rows, then Requires, then Excludes.
type Relaxation struct {
	rules          *Rules
	program        *lp.Program
	lo, hi, column []int

	Added []AddedRow // in the order of the program's rows

	present  []bool // by rule
	used     []bool // by column: a link of this round has it
	violated []violation
	entries  []lp.Entry
	dense    []float64
}

// AddedRow says which row of the program a rule is.
type AddedRow struct{ Rule, Row int }

type violation struct {
	rule   int
	amount float64
}

// Start adds the constraints that cut into a box. column gives each undecided type's column.
func (x *Relaxation) Start(r *Rules, program *lp.Program, lo, hi, column []int) {
	x.rules, x.program, x.lo, x.hi, x.column = r, program, lo, hi, column
	for _, added := range x.Added {
		x.present[added.Rule] = false
	}
	x.Added = x.Added[:0]
	if len(x.present) < r.count() {
		x.present = make([]bool, r.count())
	}
	for rule := range r.Rows {
		x.Add(rule)
	}
}

// Add adds a rule's row, unless it is there or the whole box meets it.
func (x *Relaxation) Add(rule int) {
	var pair [2]Term
	row, cuts := x.rules.inequality(rule, x.lo, x.hi, &pair)
	if !cuts || x.present[rule] {
		return
	}
	x.present[rule] = true
	x.Added = append(x.Added, AddedRow{rule, len(x.program.Rows)})
	x.entries = x.entries[:0]
	base := 0.0
	for _, t := range row.Terms {
		base += t.Coefficient * float64(x.lo[t.Type])
		if x.lo[t.Type] < x.hi[t.Type] {
			x.entries = append(x.entries, lp.Entry{Index: x.column[t.Type], Value: t.Coefficient})
		}
	}
	columns := x.program.Columns()
	if 2*len(x.entries) < columns {
		x.program.AddSparseRow(x.entries, row.Lo-base, row.Hi-base)
		return
	}
	x.dense = slices.Grow(x.dense[:0], columns)[:columns]
	clear(x.dense)
	for _, e := range x.entries {
		x.dense[e.Index] = e.Value
	}
	x.program.AddRow(x.dense, row.Lo-base, row.Hi-base)
}

// AddViolated adds links that the program's solution violates, and reports whether there were any.
// It takes the worst for each column, since that often mends the column's other links as well.
func (x *Relaxation) AddViolated() bool {
	const tolerance = 1e-6
	r := x.rules
	x.violated = x.violated[:0]
	rule := len(r.Rows)
	check := func(amount float64) {
		if amount > tolerance && !x.present[rule] {
			x.violated = append(x.violated, violation{rule, amount})
		}
		rule++
	}
	for _, link := range r.Requires {
		check(x.share(link.Type) - x.Count(link.Other))
	}
	for _, link := range r.Excludes {
		check(x.share(link.Type) + x.share(link.Other) - 1)
	}
	slices.SortFunc(x.violated, func(a, b violation) int {
		return cmp.Or(cmp.Compare(b.amount, a.amount), a.rule-b.rule)
	})
	x.used = slices.Grow(x.used[:0], len(x.lo))[:len(x.lo)]
	clear(x.used)
	before := len(x.Added)
	for _, v := range x.violated {
		link, excludes := r.link(v.rule)
		// The dependants of one prerequisite do not mend each other.
		if !x.used[link.Type] && !(excludes && x.used[link.Other]) {
			x.used[link.Type] = true
			x.used[link.Other] = x.used[link.Other] || excludes
			x.Add(v.rule)
		}
	}
	return len(x.Added) > before
}

// Count returns a type's count in the program's solution.
func (x *Relaxation) Count(i int) float64 {
	if x.lo[i] == x.hi[i] {
		return float64(x.lo[i])
	}
	return float64(x.lo[i]) + x.program.X[x.column[i]]
}

// share returns that count as a share of its greatest.
func (x *Relaxation) share(i int) float64 { return x.Count(i) / float64(max(x.hi[i], 1)) }

// link returns the link with a rule's number, and whether it is one of Excludes.
func (r *Rules) link(rule int) (link Link, excludes bool) {
	n := rule - len(r.Rows)
	if n < len(r.Requires) {
		return r.Requires[n], false
	}
	return r.Excludes[n-len(r.Requires)], true
}

// inequality returns a row that every vector of a narrowed box meets if it meets a rule, and false
// if the whole box meets it. The terms of a link's row are kept in pair.
func (r *Rules) inequality(rule int, lo, hi []int, pair *[2]Term) (row Row, cuts bool) {
	if rule < len(r.Rows) {
		row = r.Rows[rule]
		least, most, margin := row.span(lo, hi)
		if least >= row.Lo && most <= row.Hi {
			return row, false
		}
		row.Lo, row.Hi = row.attainable(lo, hi, margin)
		return row, true
	}
	link, excludes := r.link(rule)
	first, second := float64(hi[link.Type]), float64(hi[link.Other])
	if excludes {
		*pair = [2]Term{{link.Type, second}, {link.Other, first}}
		return Row{pair[:], math.Inf(-1), first * second}, first > 0 && second > 0
	}
	*pair = [2]Term{{link.Type, 1}, {link.Other, -first}}
	return Row{pair[:], math.Inf(-1), 0}, first > 0 && lo[link.Other] == 0
}
