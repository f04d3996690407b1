package static_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// guaranteeCase has uniform, constant or correlated normal weights, and their facts in closed form.
type guaranteeCase struct {
	static.Problem
	means, spreads []float64
}

func randomGuaranteeCase(rng *rand.Rand) guaranteeCase {
	limits := []float64{0, 1e-200, 1e-9, 0.01, 0.1, 0.5, 0.9, 1}
	c := guaranteeCase{Problem: static.Problem{
		Model: static.Chance, Capacity: dist.Constant(rng.IntN(60)),
		MaxOverflowProbability: limits[rng.IntN(len(limits))],
		Guarantee:              static.Chebyshev + static.Guarantee(rng.IntN(2)),
	}}
	correlated := c.Guarantee == static.Chebyshev && rng.IntN(3) == 0 &&
		c.MaxOverflowProbability != 1e-200 // which is refused with a correlation
	for i := range 4 {
		lo, width := float64(1+rng.IntN(9)), float64(rng.IntN(3))*5*rng.Float64()
		mean, spread := lo+width/2, width
		if c.Guarantee == static.Chebyshev {
			spread /= math.Sqrt(12)
		}
		item := static.Item{Value: float64(1 + rng.IntN(9)), Weight: dist.Constant(lo), MaxCount: new(1 + rng.IntN(3))}
		if width > 0 {
			item.Weight = dist.Uniform{Min: lo, Max: lo + width}
		}
		if correlated {
			item.Weight, item.MaxCount = dist.Normal{Mean: mean, SD: spread}, new(1)
			c.Correlation = append(c.Correlation, []float64{-0.3, -0.3, -0.3, -0.3})
			c.Correlation[i][i] = 1
		}
		c.Items = append(c.Items, item)
		c.means, c.spreads = append(c.means, mean), append(c.spreads, spread)
	}
	c.Rules.MinCounts = []int{rng.IntN(3) / 2, 0, 0, 0}
	return c
}

// holds applies the inequality itself, for a limit.
func (c guaranteeCase) holds(counts []int, limit float64) bool {
	var mean, squares float64
	for i, count := range counts {
		mean += float64(count) * c.means[i]
		squares += float64(count) * c.spreads[i] * c.spreads[i]
		for j := range i {
			if c.Correlation != nil {
				squares += 2 * c.Correlation[i][j] * float64(count*counts[j]) * c.spreads[i] * c.spreads[j]
			}
		}
	}
	factor := (1 - limit) / limit
	if c.Guarantee == static.Hoeffding {
		factor = math.Log(1/limit) / 2
	}
	if squares > 0 {
		mean += math.Sqrt(factor * squares)
	}
	return mean <= c.Capacity.Moments().Mean && counts[0] >= c.Rules.MinCounts[0]
}

// best returns the greatest value of the loads that meet the inequality and are wanted, or −Inf.
func (c guaranteeCase) best(wanted func([]int) bool) float64 {
	best := math.Inf(-1)
	for code := range 256 {
		counts, value := make([]int, 4), 0.0
		for i, item := range c.Items {
			counts[i] = min(code>>(2*i)&3, *item.MaxCount)
			value += float64(counts[i]) * item.Value
		}
		if c.holds(counts, c.MaxOverflowProbability) && wanted(counts) {
			best = max(best, value)
		}
	}
	return best
}

func TestGuaranteesAgreeWithTheirInequalities(t *testing.T) {
	rng := rand.New(rand.NewPCG(23, 1))
	ctx := t.Context()
	var series static.Series
	for round := range 150 {
		c := randomGuaranteeCase(rng)
		want := c.best(func([]int) bool { return true })
		for name, solve := range map[string]func() (static.Solution, error){
			"series":      func() (static.Solution, error) { return series.BranchAndBound(ctx, c.Problem, static.Limits{}) },
			"exhaustive":  func() (static.Solution, error) { return static.Exhaustive(ctx, c.Problem, nil) },
			"coordinate":  func() (static.Solution, error) { return static.Coordinate(ctx, c.Problem, nil) },
			"single type": func() (static.Solution, error) { return static.SingleType(ctx, c.Problem) },
			"local":       func() (static.Solution, error) { return static.LocalSearch(ctx, c.Problem) },
		} {
			s, err := solve()
			exact := name == "series" || name == "exhaustive"
			switch {
			case err != nil:
				t.Fatalf("round %d, %s: %v", round, name, err)
			case math.IsInf(want, -1):
				if s.Feasible || exact && !slices.Contains(s.Conflict, static.Rule{Kind: static.RiskRule}) {
					t.Errorf("round %d, %s: no load is allowed, but got %+v", round, name, s)
				}
			case exact && (s.Status != solvers.Optimal || s.Value != want):
				t.Errorf("round %d, %s: want %v, got %+v", round, name, want, s)
			case s.Counts != nil:
				c.checkLoad(t, s.Counts, s.Evaluation)
			}
			if name == "series" && s.Feasible {
				c.checkExplanation(t, s)
			}
		}
		counts := []int{1, rng.IntN(2), rng.IntN(2), rng.IntN(2)}
		e, err := static.Evaluate(ctx, c.Problem, counts)
		if err != nil {
			t.Fatal(err)
		}
		c.checkLoad(t, counts, e)
	}
}

func (c guaranteeCase) checkLoad(t *testing.T, counts []int, e static.Evaluation) {
	t.Helper()
	plain := c.Problem
	plain.Guarantee = static.NoGuarantee
	stated, err := static.Evaluate(t.Context(), plain, counts)
	if err != nil || e.Feasible != c.holds(counts, c.MaxOverflowProbability) ||
		e.OverflowProbability != stated.OverflowProbability || e.OverflowProbability > e.OverflowCeiling {
		t.Errorf("%+v: %v gives %+v, and %+v without the guarantee (%v)", c.Problem, counts, e, stated, err)
	}
	// The ceiling is the least limit at which the inequality holds.
	if x := e.OverflowCeiling; x > 1e-200 && x < 0.99 && (!c.holds(counts, x*1.001) || c.holds(counts, x*0.999)) {
		t.Errorf("%+v: %v has the ceiling %v", c.Problem, counts, x)
	}
}

func (c guaranteeCase) checkExplanation(t *testing.T, s static.Solution) {
	t.Helper()
	alternatives, err := static.Explain(t.Context(), c.Problem, s, static.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	for i, a := range alternatives {
		want := s.Value - c.best(func(counts []int) bool { return counts[i] > 0 == a.ForcedIn })
		if a.Cost != want && !(math.IsInf(want, 1) && a.Status == solvers.Infeasible) {
			t.Errorf("%+v: item %d costs %v, not %+v", c.Problem, i, want, a)
		}
	}
}

func TestAGuaranteeAcceptsAnExactTie(t *testing.T) {
	// Four copies have the mean 40 and the deviation 2, and √((1 − α)/α) is 3.
	for capacity, want := range map[float64]int{46: 4, 46 - 1e-7: 3} {
		s, err := static.Solve(t.Context(), static.Problem{
			Model: static.Chance, Capacity: dist.Constant(capacity), MaxOverflowProbability: 0.1,
			Guarantee: static.Chebyshev, Items: []static.Item{{Value: 1, Weight: dist.Normal{Mean: 10, SD: 1}}},
		})
		if err != nil || s.Counts[0] != want {
			t.Errorf("capacity %v: %+v, %v", capacity, s, err)
		}
	}
}

func TestAGuaranteeRefusesWhatItCannotPromise(t *testing.T) {
	correlate := func(p *static.Problem) { p.Correlation = [][]float64{{1, 0.5}, {0.5, 1}} }
	for name, change := range map[string]func(*static.Problem){
		"random capacity": func(p *static.Problem) { p.Capacity = dist.Exponential{Mean: 9} },
		"unbounded":       func(p *static.Problem) { p.Items[1].Weight = dist.Exponential{Mean: 1} },
		"dependent":       correlate,
		"copula":          func(p *static.Problem) { correlate(p); p.Guarantee = static.Chebyshev },
		"scenarios": func(p *static.Problem) {
			p.Guarantee, p.Items, p.Scenarios = static.Chebyshev, make([]static.Item, 1), [][]float64{{1}, {2}}
		},
	} {
		item := static.Item{Value: 1, Weight: dist.Uniform{Min: 1, Max: 2}}
		p := static.Problem{
			Model: static.Chance, Capacity: dist.Constant(9), MaxOverflowProbability: 0.1,
			Guarantee: static.Hoeffding, Items: []static.Item{item, item},
		}
		change(&p)
		if err := p.Validate(); !errors.Is(err, solvers.ErrUnsupported) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
