package arrivals_test

import (
	"errors"
	"math"
	"testing"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/arrivals"
	"github.com/stochknap/skp/solvers/dist"
)

// Only one offer fits, and it pays its weight. The first is thus taken if it exceeds the mean that
// the second brings, which is put just above the least weight.
func TestChoiceThatChangesNearTheEndOfACell(t *testing.T) {
	const least, mean = 0.75, 0.875
	for _, distance := range []float64{1e-4, 1e-3, 3e-3} {
		later := least + distance
		p := arrivals.Problem{Capacity: 1, Periods: 2, Items: []arrivals.Item{{
			Arrival: []float64{1, later / mean}, Weight: dist.Uniform{Min: least, Max: 1}, UnitValue: 1,
		}}}
		truth := mean + distance*distance/2/(1-least)
		covers(t, distance, must(arrivals.Solve(t.Context(), p)), truth, 0)
	}
}

// Two weights fit if their gamma parts, whose sum is gamma too, are within the gap.
func TestSharpPeakWithALongTail(t *testing.T) {
	for _, shape := range []float64{1e-4, 0.01, 0.2} {
		for _, gap := range []float64{2e-6, 2e-4} {
			part, shift := dist.Gamma{Shape: shape, Scale: 20}, (1-gap)/2
			p := oneType(2, 1, dist.Shifted{Dist: part, Shift: shift}, dist.Constant(1))
			one := part.Below(1 - shift).Prob
			truth := one + (1-one)*one + dist.Gamma{Shape: 2 * shape, Scale: 20}.Below(gap).Prob
			ctx, counter := work.WithCounter(t.Context())
			policy := must(arrivals.Solve(endsAfter{ctx, counter, 300}, p))
			if !(math.Abs(policy.Value-truth) <= policy.Error) {
				t.Errorf("shape %g, gap %g: %g ± %g after %d nodes, but the truth is %g",
					shape, gap, policy.Value, policy.Error, counter.Nodes(), truth)
			}
		}
	}
}

func TestTooManyAtomsAreRefused(t *testing.T) {
	many, one := dist.Geometric{P: 6e-3}, dist.Constant(1)
	for _, item := range []arrivals.Item{{Weight: many, Value: one}, {Weight: one, Value: many}} {
		p := arrivals.Problem{Capacity: 1e4, Periods: 1}
		item.Arrival = []float64{1.0 / arrivals.MaxItems}
		for range arrivals.MaxItems {
			p.Items = append(p.Items, item)
		}
		if _, err := arrivals.Fluid(t.Context(), p); !errors.Is(err, solvers.ErrTooLarge) {
			t.Errorf("%+v: the error is %v", item, err)
		}
	}
}
