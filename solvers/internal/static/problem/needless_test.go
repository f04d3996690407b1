package problem_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

func TestOnlyTheCopiesThatARowNeedsStay(t *testing.T) {
	weights := risk.NewIndependent([]dist.Dist{dist.Constant(4), dist.Constant(1)}, dist.Constant(20))
	// Each copy of the first type needs two of the second, which earns nothing.
	terms := []rules.Term{{Type: 0, Coefficient: -2}, {Type: 1, Coefficient: 1}}
	for _, supply := range []int{9, rules.MaxCopies, rules.Unlimited} {
		in := problem.New([]float64{4, 0}, objective.Broken{}, weights, &rules.Rules{
			Supply: []int{2, supply},
			Rows:   []rules.Row{{Terms: terms, Lo: 0, Hi: math.Inf(1)}},
		})
		for _, copies := range []int{2, 3, 9} {
			got := in.WithoutNeedless(t.Context(), []int{1, copies})
			if want := []int{1, 2}; !slices.Equal(got, want) {
				t.Errorf("%d copies of a supply of %d: got %v, want %v", copies, supply, got, want)
			}
		}
	}
}
