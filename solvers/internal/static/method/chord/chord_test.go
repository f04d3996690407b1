package chord_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method"
	"github.com/stochknap/skp/solvers/internal/static/method/chord"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// normalChance is a chance constraint on normal and constant weights, in plain numbers.
type normalChance struct {
	values, means, deviations []float64
	supply                    []int
	capacity, level           float64
}

func (c *normalChance) add(value, mean, deviation float64, supply int) {
	c.values = append(c.values, value)
	c.means = append(c.means, mean)
	c.deviations = append(c.deviations, deviation)
	c.supply = append(c.supply, supply)
}

func (c *normalChance) instance() *problem.Instance {
	var weights []dist.Dist
	for i, mean := range c.means {
		weight := dist.Dist(dist.Constant(mean))
		if c.deviations[i] > 0 {
			weight = dist.Normal{Mean: mean, SD: c.deviations[i]}
		}
		weights = append(weights, weight.Simplest())
	}
	return &problem.Instance{
		Values:    c.values,
		Objective: objective.NewChance(c.level),
		Risk:      risk.NewIndependent(weights, dist.Constant(c.capacity)),
		Rules:     &rules.Rules{Supply: c.supply},
	}
}

// optimum tries every count of the types from i on, on top of a load with the given totals.
func (c *normalChance) optimum(i int, value, mean, variance float64) float64 {
	if i == len(c.values) {
		fitsForCertain := variance == 0 && mean <= c.capacity*(1+1e-13)
		if fitsForCertain || variance > 0 && math.Erfc((c.capacity-mean)/math.Sqrt(2*variance))/2 <= c.level {
			return value
		}
		return 0
	}
	best := 0.0
	for count := range c.supply[i] + 1 {
		k := float64(count)
		best = max(best, c.optimum(i+1, value+k*c.values[i], mean+k*c.means[i], variance+k*c.deviations[i]*c.deviations[i]))
	}
	return best
}

// randomNormalChance mixes ties, constants, worthless items, and deviations from tiny to dominant, on many scales.
func randomNormalChance(rng *rand.Rand) *normalChance {
	scale := []float64{1, 1, 1e-9, 1e9}[rng.IntN(4)]
	spread := []float64{1e-7, 0.1, 0.5, 3}[rng.IntN(4)]
	bonus := []float64{0, 5}[rng.IntN(2)]
	noise := []float64{0, 0.1}[rng.IntN(2)]
	c := &normalChance{
		capacity: scale * float64(rng.IntN(150)),
		level:    []float64{1e-30, 1e-6, 0.01, 0.05, 0.3, 0.4999}[rng.IntN(6)],
	}
	for range 8 {
		mean := float64(1 + rng.IntN(25))
		value := (mean + bonus) * (1 + noise*rng.Float64())
		deviation := spread * lawtest.Between(rng, 1, 10)
		switch rng.IntN(12) {
		case 0, 1:
			deviation = 0
		case 2:
			value = 0
		}
		c.add(value, scale*mean, scale*deviation, rng.IntN(4))
	}
	return c
}

// The search starts from the empty load and has no tree after it, so nothing can hide a vector that it cuts off.
func TestChordsMatchBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 5))
	trials := soak.Rounds(2000)
	split := 0
	for range trials {
		c := randomNormalChance(rng)
		in := c.instance()
		optimum := c.optimum(0, 0, 0, 0)
		for _, limits := range []engine.Request{{}, {Nodes: 4}, {Gap: 0.05}} {
			r := solve(t.Context(), t, in, limits, chord.Method)
			valid := r.Feasible && r.Value.Lo <= optimum*(1+1e-12) && r.UpperBound >= optimum*(1-1e-12)
			closeEnough := r.UpperBound <= r.Value.Lo*(1+max(limits.Gap, problem.Tolerance))
			if !valid || limits.Nodes > 0 && r.Nodes > limits.Nodes {
				t.Fatalf("with %+v got %+v, but the optimum is %v\n%+v", limits, r, optimum, c)
			}
			if limits.Nodes == 0 && !closeEnough && !c.riskIsLostInRounding() {
				t.Fatalf("with %+v the search was not settled: %+v\n%+v", limits, r, c)
			}
			if limits.Nodes == 0 && limits.Gap == 0 && r.Nodes >= 3 {
				split++
			}
		}
	}
	if split < trials/10 {
		t.Errorf("only %d of %d problems took three nodes or more", split, trials)
	}
}

// riskIsLostInRounding reports whether an item's deviation takes up less room than the search allows for rounding.
func (c *normalChance) riskIsLostInRounding() bool {
	quantile := math.Sqrt2 * math.Erfcinv(2*c.level)
	return slices.ContainsFunc(c.deviations, func(sd float64) bool { return sd > 0 && quantile*sd < 1e-10*c.capacity })
}

// manyTies has thousands of single items whose value is their mean plus a constant, and whose variance falls as the mean rises.
func manyTies(rng *rand.Rand) *normalChance {
	c := &normalChance{capacity: 5000, level: 1e-5}
	for range 3000 {
		mean := float64(1 + rng.IntN(1000))
		c.add(mean+100, mean, math.Sqrt(float64(2000-int(mean)-rng.IntN(200))), 1)
	}
	return c
}

// Some of these take the tree alone thousands of nodes.
func TestManyTiesAreProvenInFewNodes(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 5))
	for range 5 {
		r := solve(t.Context(), t, manyTies(rng).instance(), engine.Request{Nodes: 2000}, method.All()...)
		if r.Status != solvers.Optimal {
			t.Errorf("got %v after %d nodes", r.Status, r.Nodes)
		}
	}
}

func TestChordsProveNothingOnceTheContextEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c := manyTies(rand.New(rand.NewPCG(5, 5)))
	r := solve(ctx, t, c.instance(), engine.Request{}, chord.Method)
	if !math.IsInf(r.UpperBound, 1) || r.Nodes > 0 {
		t.Errorf("got the bound %v after %d nodes", r.UpperBound, r.Nodes)
	}
}

func solve(ctx context.Context, t *testing.T, in *problem.Instance, request engine.Request, methods ...engine.Method) engine.Result {
	t.Helper()
	result, err := engine.New(methods).Solve(ctx, in, request)
	if err != nil {
		t.Fatal(err)
	}
	return result
}
