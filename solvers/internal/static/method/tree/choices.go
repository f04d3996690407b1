package tree

import (
	"cmp"
	"slices"

	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// A choice is a row of the rules that allows at most one copy among its types.

// findChoices returns, by type, the longest choice that names it, or −1. It is nil without rows.
func findChoices(r *rules.Rules) []int {
	if len(r.Rows) == 0 {
		return nil
	}
	choices := slices.Repeat([]int{-1}, len(r.Supply))
	notOne := func(t rules.Term) bool { return t.Coefficient != 1 }
	for n, row := range r.Rows {
		if row.Hi != 1 || slices.ContainsFunc(row.Terms, notOne) {
			continue
		}
		for _, t := range row.Terms {
			if old := choices[t.Type]; old < 0 || len(r.Rows[old].Terms) < len(row.Terms) {
				choices[t.Type] = n
			}
		}
	}
	return choices
}

// partChoice parts the open columns of a column's choice by mean weight, so that the solution uses
// both parts. Deciding one type would only move its share to a type of about the same weight.
// heavy is nil if there is no such parting.
func (r *relaxation) partChoice(n *node, column int) (light, heavy []int) {
	i := n.free[column].Type
	if r.choices == nil || r.choices[i] < 0 {
		return nil, nil
	}
	v, weights := &r.view, r.in.Risk.Weights()
	var open []int
	for _, t := range r.in.Rules.Rows[r.choices[i]].Terms {
		if v.lo[t.Type] < v.hi[t.Type] {
			if s := n.free[v.column[t.Type]]; s.Lo == 0 && s.Hi > 0 {
				open = append(open, v.column[t.Type])
			}
		}
	}
	mean := func(j int) float64 { return weights[n.free[j].Type].Mean }
	slices.SortStableFunc(open, func(j, k int) int { return cmp.Compare(mean(j), mean(k)) })
	first, last := -1, -1
	for place, j := range open {
		if r.program.X[j] > wholeWithin {
			if last = place; first < 0 {
				first = place
			}
		}
	}
	if first == last {
		return nil, nil
	}
	cut := (first + last + 1) / 2
	return open[:cut], open[cut:]
}

// splitChoice leaves out the heavy part in one child and the light part in the other. No load has both.
func (r *relaxation) splitChoice(n *node, light, heavy []int) (child, other *node) {
	low, high := n, n.clone()
	lead := 0.0 // of the light part in the solution
	for _, j := range heavy {
		low.free[j].Hi = 0
		lead -= r.program.X[j]
	}
	for _, j := range light {
		high.free[j].Hi = 0
		lead += r.program.X[j]
	}
	return nearerFirst(low, high, lead >= 0)
}
