package static_test

import (
	"errors"
	"math"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// A wide normal weight of negative value can pay, because it may bring the total under the capacity.
func TestUnlimitedNormalItemOfNegativeValue(t *testing.T) {
	one := 1
	for _, c := range []struct{ value, mean, sd, cost, penalty, pair float64 }{
		{-1, 4, 0.3, 0, 3, 0}, {-3, 4, 0.3, 7, 0, 1e12}, {-3, 4, 0.3, 7, 3, 1e12},
		{-0.1, 0.01, 1, 0, 20, 0}, {-0.1, 0.01, 1, 0.5, 20, 1e12},
	} {
		p := static.Problem{
			Model: static.Recourse, Capacity: dist.Constant(4),
			OverflowCost: c.cost, OverflowPenalty: c.penalty,
			Items: []static.Item{
				{Value: c.value, Weight: dist.Normal{Mean: c.mean, SD: c.sd}},
				{Value: 30, Weight: dist.Constant(5), MaxCount: &one},
			},
		}
		if c.pair > 0 {
			p.Items = append(p.Items,
				static.Item{Value: c.pair, Weight: dist.Constant(1), MaxCount: &one},
				static.Item{Value: -c.pair, Weight: dist.Constant(1), MaxCount: &one})
			p.Rules.Requires = []static.Link{{Item: 2, Other: 3}}
		}
		want := 30 - c.cost - c.penalty
		for k := 1.0; k < 500; k++ {
			sd := c.sd * math.Sqrt(k)
			z := (4 - 5 - k*c.mean) / sd
			over := math.Erfc(z/math.Sqrt2) / 2
			excess := sd * (math.Exp(-z*z/2)/math.Sqrt(2*math.Pi) - z*over)
			want = max(want, 30+k*c.value-c.cost*excess-c.penalty*over)
		}
		s, err := static.Solve(t.Context(), p)
		if err != nil || math.Abs(s.Value-want) > 1e-3 || s.UpperBound < want-1e-9 {
			t.Errorf("%+v: %+v, %v; want %v", c, s, err, want)
		}
	}
}

func TestAnItemThatLinksBarIsNotUnbounded(t *testing.T) {
	for _, model := range []static.Model{static.Broken, static.Chance, static.Recourse} {
		p := unlimitedItems(model, [][2]float64{{3, 0}, {5, 2}})
		p.Rules.Excludes = []static.Link{{Item: 0, Other: 1}}
		if _, err := static.Solve(t.Context(), p); !errors.Is(err, solvers.ErrUnbounded) {
			t.Errorf("%v, with a free choice: %v", model, err)
		}
		p.Rules.MinCounts = []int{0, 1}
		s, err := static.Solve(t.Context(), p)
		if err != nil || s.Status != solvers.Optimal || s.Value != 25 {
			t.Errorf("%v, with the item barred: %+v, %v; want 25", model, s, err)
		}
	}
}

func TestRulesThatCallForTooManyCopiesAreNotInfeasible(t *testing.T) {
	chain := []static.Constraint{atMost(0, -1, 1e5), atMost(-1e5, 0, -1)} // 1e10 of the first item
	p := unlimitedItems(static.Chance, [][2]float64{{0, 0}, {0, 0}, {5, 2}}, chain...)
	if s, err := static.Solve(t.Context(), p); !errors.Is(err, solvers.ErrTooLarge) {
		t.Errorf("without weight: %v, %v; want too large", s.Status, err)
	}
	p.Items[0].Weight = dist.Constant(1)
	if s, err := static.Solve(t.Context(), p); err != nil || s.Status != solvers.Infeasible {
		t.Errorf("with weight: %v, %v; want infeasible", s.Status, err)
	}
}

func TestAGreatValueWithAGreaterCostDoesNotLiftTheLimits(t *testing.T) {
	one := 1
	p := unlimitedItems(static.Recourse, [][2]float64{{1e12 + 3, 1}, {-1e12 - 5, 1}, {2, 1}})
	p.Items[0].MaxCount, p.Items[1].MaxCount = &one, &one
	p.Rules.Requires = []static.Link{{Item: 0, Other: 1}}
	if s, err := static.Solve(t.Context(), p); err != nil || s.Value != 20 {
		t.Errorf("%+v, %v; want 20", s, err)
	}
}
