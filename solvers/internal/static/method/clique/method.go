// Package clique is branch and bound for items with many conflicts. A load holds at most one of a
// set of items that all exclude each other, a clique, so a cover by cliques bounds its value.
// docs/theory/conflicts.md says why the bound holds.
package clique

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/static/engine"
)

const (
	// mostVertices keeps the graph within two megabytes.
	mostVertices = 4096
	// With fewer conflicts, as a share of all pairs or for each type, a linear program does better.
	leastDensity, leastDegree = 0.04, 2
	// From this density on, the method has its full lead and share.
	highDensity         = 0.2
	fullLead, fullShare = 8192, 16
	// longestWait lets the tree settle most sparse problems by itself.
	longestWait = 1024
)

// Method applies to every model and weight, if the conflicts are dense and the copies are few.
var Method = engine.Method{Name: "clique", Role: engine.Prover, Plan: plan}

func plan(s *engine.Search) *engine.Task {
	var types, vertices, conflicts float64
	for i, most := range s.Box.Most {
		if most > s.Box.Least[i] {
			types++
			vertices += float64(most - s.Box.Least[i])
		}
	}
	for _, link := range s.Rules.Excludes {
		if s.Box.Most[link.Type] > 0 && s.Box.Most[link.Other] > 0 {
			conflicts++
		}
	}
	if types < 2 || vertices > mostVertices {
		return nil
	}
	degree := 2 * conflicts / types
	density := degree / (types - 1)
	if density < leastDensity || degree < leastDegree {
		return nil
	}
	// The tree soon does better as conflicts thin out, and it need not try each count by itself.
	suitability := math.Pow(min(density/highDensity, 1), 3) * types / vertices
	run := func(t *engine.Turn) { newSearch(t).run() }
	return &engine.Task{
		Run:      run,
		Wait:     (1 - suitability) * longestWait,
		Lead:     suitability * fullLead,
		Share:    suitability * fullShare,
		Branches: true,
	}
}
