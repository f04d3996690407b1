// Package method lists the methods of the static search. Each has a folder of its own below this one.
package method

import (
	"slices"

	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method/chain"
	"github.com/stochknap/skp/solvers/internal/static/method/chord"
	"github.com/stochknap/skp/solvers/internal/static/method/clique"
	"github.com/stochknap/skp/solvers/internal/static/method/convolution"
	"github.com/stochknap/skp/solvers/internal/static/method/enumeration"
	"github.com/stochknap/skp/solvers/internal/static/method/factor"
	"github.com/stochknap/skp/solvers/internal/static/method/hindsight"
	"github.com/stochknap/skp/solvers/internal/static/method/improvement"
	"github.com/stochknap/skp/solvers/internal/static/method/ordinary"
	"github.com/stochknap/skp/solvers/internal/static/method/presolve"
	"github.com/stochknap/skp/solvers/internal/static/method/semidefinite"
	"github.com/stochknap/skp/solvers/internal/static/method/tabu"
	"github.com/stochknap/skp/solvers/internal/static/method/tree"
)

// All returns the methods of branch and bound, in the order of their first turns.
func All() []engine.Method {
	return []engine.Method{
		ordinary.Method,

		presolve.FirstLoad,

		// Under a copula the box is finite already, and evaluations are too slow for the others.
		factor.Annealing,
		factor.Method,

		// A good first load makes the box small.
		improvement.Greedy,
		presolve.Limits,
		presolve.Rankings,

		// These suit problems of one shape, and settle most of them before the tree starts.
		chord.Method,
		chain.Method,

		clique.Method,
		enumeration.Method,
		tree.Method,

		// These take over where the tree's bounds are weak.
		tabu.Method,
		semidefinite.Method,
		hindsight.Method,
		convolution.Annealing,
		convolution.Method,
	}
}

// Opening returns the methods that find a good first load and a finite box, and no more.
func Opening() []engine.Method {
	return []engine.Method{presolve.FirstLoad, improvement.Greedy, presolve.Limits}
}

// Optional returns the names of the methods that a search can do without.
func Optional() []string {
	var names []string
	for _, m := range All() {
		if !needed(m) {
			names = append(names, m.Name)
		}
	}
	return names
}

// Without returns All, with some of the optional methods switched off.
func Without(names ...string) []engine.Method {
	return slices.DeleteFunc(All(), func(m engine.Method) bool {
		return !needed(m) && slices.Contains(names, m.Name)
	})
}

// Only returns All, with every other optional method switched off.
func Only(names ...string) []engine.Method {
	return slices.DeleteFunc(All(), func(m engine.Method) bool {
		return !needed(m) && !slices.Contains(names, m.Name)
	})
}

// needed reports whether the other methods rely on this one for a finite box.
func needed(m engine.Method) bool {
	return m.Name == presolve.FirstLoad.Name || m.Name == presolve.Limits.Name
}
