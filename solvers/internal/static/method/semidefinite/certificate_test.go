package semidefinite

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

func TestTheLargestEigenvalueHoldsAtAnyScale(t *testing.T) {
	for _, s := range []float64{0, 1e-300, 1e-162, 1, 1e152, 1e300} {
		got := largestEigenvalue(3, []float64{2 * s, -s, 0, -s, 2 * s, -s, 0, -s, 2 * s})
		if want := (2 + math.Sqrt2) * s; !(math.Abs(got-want) <= 1e-14*want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestACertificateStopsWhenItsContextEnds(t *testing.T) {
	columns := [][]float64{{3, 4}, {4, 3}}
	joint, single := risk.NewJoint(columns, dist.Constant(2)), &rules.Rules{Supply: []int{1, 1}}
	m := newModel(problem.New([]float64{1, 2}, objective.NewChance(0.1), joint, single), columns)
	r := newRelaxation(m, m.root(&problem.Box{Least: []int{0, 0}, Most: []int{1, 1}}, 0))
	r.price, r.slopes = 1, []float64{1, 1}
	if height := r.certify(t.Context()); math.IsInf(height, 0) {
		t.Fatalf("a running context gives the height %v", height)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	before := r.cells
	if bound := r.bound(ended); !math.IsInf(bound, 1) || r.cells != before {
		t.Errorf("got the bound %v after %v more cells of work", bound, r.cells-before)
	}
}

// Equal items give such a matrix.
func TestTheLargestEigenvalueHoldsAtRankOne(t *testing.T) {
	for order := 1; order <= 100; order++ {
		got := largestEigenvalue(order, slices.Repeat([]float64{1}, order*order))
		if want := float64(order); !(math.Abs(got-want) <= 1e-14*want*want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestTheLargestEigenvalueHoldsBesideATinyBlock(t *testing.T) {
	const tiny = 1e-140
	got := largestEigenvalue(3, []float64{1, 0, 0, 0, tiny, tiny, 0, tiny, tiny})
	if !(math.Abs(got-1) <= 1e-14) {
		t.Errorf("got %v, want 1", got)
	}
}
