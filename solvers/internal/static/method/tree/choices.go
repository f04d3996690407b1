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
	for n, row := range r.Rows {
		if row.Hi != 1 || slices.ContainsFunc(row.Terms, func(t rules.Term) bool { return t.Coefficient != 1 }) {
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

// roundByRules keeps the whole counts of the solution, and rounds the others down from the heaviest
// on. The rules then round up what they must, such as the lighter type of a choice.
func (r *rounder) roundByRules() {
	const mostNarrowings = 12 // each reads all the rules
	v, weights := &r.lp.view, r.lp.in.Risk.Weights()
	r.lo, r.hi = append(r.lo[:0], v.lo...), append(r.hi[:0], v.lo...)
	var fractional []int32
	for j, s := range v.Free {
		x := r.lp.program.X[j]
		r.lo[s.Type] += int(x + wholeWithin)
		r.hi[s.Type] += int(x + 1 - wholeWithin)
		if r.lo[s.Type] < r.hi[s.Type] {
			fractional = append(fractional, s.Type)
		}
	}
	if len(fractional) == 0 || v.rules.Allows(r.lo) { // that load has been offered
		return
	}
	slices.SortFunc(fractional, func(i, j int32) int {
		return cmp.Or(cmp.Compare(weights[j].Mean, weights[i].Mean), int(i-j))
	})
	narrowings := 0
	for _, i := range fractional {
		if r.lo[i] == r.hi[i] {
			continue
		}
		r.hi[i] = r.lo[i]
		if narrowings++; narrowings > mostNarrowings || !v.rules.Narrow(r.lo, r.hi) {
			return
		}
	}
	extra := make([]int32, len(v.Free))
	for j, s := range v.Free {
		extra[j] = int32(r.lo[s.Type]) - s.Lo
	}
	r.offer(extra)
}
