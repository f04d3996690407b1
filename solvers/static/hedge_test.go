package static

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
)

// hedged returns a chance problem whose first items cancel each other, beside an independent one with a deviation of 1.
// All of them together overflow with the probability Q(1).
func hedged(items int, sd float64) Problem {
	p := Problem{Model: Chance, Capacity: dist.Constant(float64(items + 2)), MaxOverflowProbability: 0.1}
	for range items {
		p.Items = append(p.Items, Item{Value: 1, Weight: dist.Normal{Mean: 1, SD: sd}})
	}
	p.Items = append(p.Items, Item{Value: 0.5, Weight: dist.Normal{Mean: 1, SD: 1}})
	p.Correlation = matrixOf(items+1, func(i, _ int) float64 {
		if i == items {
			return 0
		}
		return -1 / float64(items-1)
	})
	return p
}

func TestSmallDeviationCountsBesideLargeOnesThatCancel(t *testing.T) {
	const rounding = 1e-12
	want := math.Erfc(1/math.Sqrt2) / 2
	rng := rand.New(rand.NewPCG(18, 0))
	for range 200 {
		items := 2 + rng.IntN(6)
		sd := math.Pow(10, 2+8*rng.Float64())
		p := hedged(items, sd)
		all := make([]int, items+1)
		for i := range all {
			all[i] = 1
		}
		e, err := Evaluate(t.Context(), p, all)
		if err != nil || e.Feasible || math.Abs(e.OverflowProbability-want) > e.OverflowError+rounding {
			t.Fatalf("%d deviations of %v: got %+v and %v, but the risk is %v", items, sd, e, err, want)
		}
		for _, limit := range []float64{0, 0.1} {
			p.MaxOverflowProbability = limit
			s, err := Solve(t.Context(), p)
			unproven := s.Status != solvers.Optimal && items == 2 // no rounding is in a correlation of −1
			if err != nil || s.Value != float64(items) || unproven {
				t.Fatalf("%d deviations of %v at the limit %v: got %+v and %v", items, sd, limit, s, err)
			}
		}
	}
}

func TestDecimalDeviationsCancel(t *testing.T) {
	p := Problem{Model: Chance, Capacity: dist.Constant(3), Correlation: [][]float64{{1, 1, -1}, {1, 1, -1}, {-1, -1, 1}}}
	for _, sd := range []float64{0.1, 0.2, 0.3} {
		p.Items = append(p.Items, Item{Value: 1, Weight: dist.Normal{Mean: 1, SD: sd}})
	}
	s, err := Solve(t.Context(), p)
	if err != nil || s.Value != 3 || s.Status != solvers.Optimal {
		t.Errorf("got %+v and %v, but all three fit for certain", s, err)
	}
}
