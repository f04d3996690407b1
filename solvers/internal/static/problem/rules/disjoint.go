package rules

import (
	"slices"

	"github.com/stochknap/skp/solvers/internal/knapsack"
)

// DisjointGroups returns rules that allow at most one copy among some types, and share no type.
// It reports whether they, the least counts and the supplies are all the rules.
func (r *Rules) DisjointGroups() (groups []knapsack.Group, complete bool) {
	used := make([]bool, len(r.Supply))
	add := func(group knapsack.Group) {
		if slices.ContainsFunc(group.Items, func(i int) bool { return used[i] }) {
			return
		}
		for _, i := range group.Items {
			used[i] = true
		}
		groups = append(groups, group)
	}
	for _, row := range r.Rows {
		weighted := slices.ContainsFunc(row.Terms, func(t Term) bool { return t.Coefficient != 1 })
		if weighted || row.Hi != 1 || row.Lo > 0 && row.Lo != 1 {
			continue
		}
		group := knapsack.Group{Required: row.Lo == 1}
		for _, t := range row.Terms {
			group.Items = append(group.Items, t.Type)
		}
		add(group)
	}
	for _, link := range r.Excludes {
		if link.Type != link.Other && r.Supply[link.Type] <= 1 && r.Supply[link.Other] <= 1 {
			add(knapsack.Group{Items: []int{link.Type, link.Other}})
		}
	}
	return groups, len(groups) == len(r.Rows)+len(r.Excludes)+len(r.Requires)
}
