package clique

import (
	"cmp"
	"math"
	"slices"

	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// vertex is the choice of so many copies of a type beyond the least of the box.
type vertex struct {
	item, copies int
	value, size  float64
	variance     float64
	sizePerValue float64 // as the cover counts it; +∞ if it earns nothing
}

// graph joins the vertices that no load has together. Each load of the box that keeps the
// conflicts is one independent set.
type graph struct {
	vertices  []vertex // by rising sizePerValue
	conflicts []set    // by vertex; none conflicts with itself
}

// newGraph orders the vertices for the cover. If the capacity is loose, the cover counts no sizes,
// which frees the order for one that gives better cliques.
func newGraph(in *problem.Instance, box *problem.Box, sizes []float64, loose bool) graph {
	most := slices.Clone(box.Most)
	for _, link := range in.Rules.Excludes {
		if box.Least[link.Type] > 0 {
			most[link.Other] = 0
		}
		if box.Least[link.Other] > 0 {
			most[link.Type] = 0
		}
	}
	var g graph
	for i, value := range in.Values {
		sizePerValue := math.Inf(1)
		if value > 0 && loose {
			sizePerValue = 0
		} else if value > 0 {
			sizePerValue = min(sizes[i]/value, math.MaxFloat64)
		}
		for copies := most[i] - box.Least[i]; copies > 0; copies-- {
			n := float64(copies)
			g.vertices = append(g.vertices, vertex{
				item: i, copies: copies, value: n * value, size: n * sizes[i],
				variance: n * in.Risk.Weights()[i].Variance, sizePerValue: sizePerValue,
			})
		}
	}
	// Low values come first, which leaves the high ones to branch on.
	slices.SortStableFunc(g.vertices, func(a, b vertex) int {
		return cmp.Or(cmp.Compare(a.sizePerValue, b.sizePerValue), cmp.Compare(a.value, b.value))
	})

	ofType := make([][]int, in.Types())
	for v, choice := range g.vertices {
		ofType[choice.item] = append(ofType[choice.item], v)
		g.conflicts = append(g.conflicts, newSet(len(g.vertices)))
	}
	for _, counts := range ofType { // a type has one count
		g.join(counts, counts)
	}
	for _, link := range in.Rules.Excludes {
		g.join(ofType[link.Type], ofType[link.Other])
	}
	return g
}

func (g graph) join(some, others []int) {
	for _, v := range some {
		for _, u := range others {
			if u != v {
				g.conflicts[v].add(u)
				g.conflicts[u].add(v)
			}
		}
	}
}
