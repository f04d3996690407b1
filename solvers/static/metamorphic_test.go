package static_test

import (
	"context"
	"math"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/static"
)

// unjudgedFamily mixes weights for which the judge has no formula. The tests of this file need none.
var unjudgedFamily = edgeFamily{name: "any weights", supply: 2, weights: func(d dice) []dist.Dist {
	weight := func(size float64) dist.Dist {
		return oneOf[dist.Dist](d,
			dist.HalfNormal{Sigma: d.between(size, 10*size)},
			dist.LogNormal{Mu: toDigits(math.Log(size)+d.Float64(), 3), Sigma: d.between(0.01, 2)},
			dist.Gamma{Shape: d.between(0.2, 20), Scale: d.between(size/3, size)},
			d.uniform(size),
			d.normal(size),
			d.atoms(size),
		)
	}
	return []dist.Dist{weight(1), weight(d.narrow())}
}}

// forEdgeCases runs check on problems from every family in turn, and on as many again that the judge cannot score.
func forEdgeCases(rounds int, check func(c edgeCase)) {
	const models = 3
	for seed := range soak.Rounds(rounds) {
		// The offset moves on after each pass, so that every family meets every model.
		family := edgeFamilies[(seed+seed/len(edgeFamilies)%models)%len(edgeFamilies)]
		check(drawEdgeCase(family, seed))
		check(drawEdgeCase(unjudgedFamily, seed))
	}
}

// rescaled returns the weight times a power of ten, or nil for a weight that must be whole.
func rescaled(weight dist.Dist, factor float64) dist.Dist {
	scale := func(x float64) float64 { return tidy(x * factor) }
	scaleAll := func(xs []float64) (scaled []float64) {
		for _, x := range xs {
			scaled = append(scaled, scale(x))
		}
		return scaled
	}
	switch w := weight.(type) {
	case dist.Constant:
		return dist.Constant(scale(float64(w)))
	case dist.Uniform:
		return dist.Uniform{Min: scale(w.Min), Max: scale(w.Max)}
	case dist.Normal:
		return dist.Normal{Mean: scale(w.Mean), SD: scale(w.SD)}
	case dist.HalfNormal:
		return dist.HalfNormal{Sigma: scale(w.Sigma)}
	case dist.LogNormal:
		return dist.LogNormal{Mu: w.Mu + math.Log(factor), Sigma: w.Sigma}
	case dist.Exponential:
		return dist.Exponential{Mean: scale(w.Mean)}
	case dist.Gamma:
		return dist.Gamma{Shape: w.Shape, Scale: scale(w.Scale)}
	case dist.Discrete:
		return dist.Discrete{Values: scaleAll(w.Values), Probs: w.Probs}
	case dist.Empirical:
		return dist.Empirical{Samples: scaleAll(w.Samples)}
	}
	return nil
}

// variant is a changed problem whose optimum is a known multiple of the original's.
type variant struct {
	change  string
	problem static.Problem
	factor  float64
}

func variantsOf(c edgeCase) []variant {
	d := newDice(c.seed)
	copied := func() static.Problem {
		p := c.Problem
		p.Items = slices.Clone(p.Items)
		return p
	}

	reversed := copied()
	slices.Reverse(reversed.Items)

	// The new item is so heavy that it neither fits nor repays its overflow cost.
	padded := copied()
	mean, sd, _ := c.extent()
	heavy := toDigits(1000*(c.Capacity.Moments().Mean+mean+sd), 3)
	weight := oneOf[dist.Dist](d, dist.Constant(heavy), dist.Uniform{Min: heavy, Max: 2 * heavy})
	padded.Items = slices.Insert(padded.Items, d.IntN(len(padded.Items)+1), static.Item{Value: 1000, Weight: weight, MaxCount: new(1)})

	richer := copied()
	valueFactor := oneOf(d, 1e-9, 1e-3, 1e3, 1e9)
	richer.OverflowCost *= valueFactor
	richer.OverflowPenalty *= valueFactor
	for i := range richer.Items {
		richer.Items[i].Value *= valueFactor
	}

	heavier := copied()
	weightFactor := oneOf(d, 1e-6, 0.1, 1e3, 1e6)
	heavier.Capacity = rescaled(heavier.Capacity, weightFactor)
	heavier.OverflowCost /= weightFactor
	for i, item := range heavier.Items {
		heavier.Items[i].Weight = rescaled(item.Weight, weightFactor)
	}

	variants := []variant{
		{"reversing the items", reversed, 1},
		{"adding an item that never fits", padded, 1},
		{"scaling the values", richer, valueFactor},
		{"scaling the weights", heavier, 1},
	}
	// A whole weight cannot be scaled, and a change may take a number past the limits on magnitude.
	return slices.DeleteFunc(variants, func(v variant) bool { return v.problem.Validate() != nil })
}

func TestChangesOfFormLeaveTheOptimum(t *testing.T) {
	forEdgeCases(12, func(c edgeCase) {
		solver := oneOf(newDice(c.seed), exactSolvers...)
		before := solver.run(t, c.Problem)
		if before.Status != solvers.Optimal {
			t.Errorf("%s: a tiny problem ends at %q: %+v\n%v", solver.name, before.Status, before, c)
			return
		}
		for _, v := range variantsOf(c) {
			after := solver.run(t, v.problem)
			want := before.Value * v.factor
			allowed := (static.Tolerance+roundingSlack)*max(want, after.Value) + before.Error*v.factor + after.Error
			if after.Status != solvers.Optimal || !(math.Abs(after.Value-want) <= allowed) {
				t.Errorf("%s: %s turns %+v into %+v\n%v\nbecame\n%s", solver.name, v.change, before, after, c, goSource(v.problem))
			}
		}
	})
}

var heuristicSolvers = []namedSolver{
	{"Coordinate", func(ctx context.Context, p static.Problem) (static.Solution, error) {
		return static.Coordinate(ctx, p, nil)
	}},
	{"LocalSearch", static.LocalSearch},
	{"SingleType", static.SingleType},
}

func TestNoHeuristicExceedsTheUpperBound(t *testing.T) {
	forEdgeCases(12, func(c edgeCase) {
		bound := math.Inf(1)
		for _, solver := range exactSolvers {
			bound = min(bound, solver.run(t, c.Problem).UpperBound)
		}
		for _, heuristic := range heuristicSolvers {
			got := heuristic.run(t, c.Problem)
			if !got.Feasible || !(got.Value-got.Error <= bound*(1+roundingSlack)) {
				t.Errorf("%s gives %+v, and the upper bound is %v\n%v", heuristic.name, got, bound, c)
			}
		}
	})
}

// The clock of synctest stands still during work, so a slow machine does not use up the time that scoring is allowed.
func TestAnAnswerCutShortIsScoredInFull(t *testing.T) { synctest.Test(t, checkAnswersCutShort) }

func checkAnswersCutShort(t *testing.T) {
	const negligibleRisk = 1e-20
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	forEdgeCases(12, func(c edgeCase) {
		best := exactSolvers[0].run(t, c.Problem)
		for _, solver := range slices.Concat(exactSolvers, heuristicSolvers) {
			got, err := solver.solve(cancelled, c.Problem)
			if err != nil {
				t.Fatalf("%s: %v\n%v", solver.name, err, c)
			}
			full, err := static.Evaluate(t.Context(), c.Problem, got.Counts)
			if err != nil {
				t.Fatalf("Evaluate: %v\n%v", err, c)
			}
			allowed := got.OverflowError + full.OverflowError + roundingSlack*full.OverflowProbability
			accurate := got.OverflowError <= min(static.Tolerance, 1e-3*got.OverflowProbability+negligibleRisk)
			if full.OverflowError > static.Tolerance { // the evaluator itself falls short on lattices of a billion points
				accurate = got.OverflowError <= min(full.OverflowError, 2*static.Tolerance)
			}
			if !got.Feasible || !accurate || !(math.Abs(got.OverflowProbability-full.OverflowProbability) <= allowed) {
				t.Errorf("%s, cut short, gives %+v, and Evaluate %+v\n%v", solver.name, got, full, c)
			}
			if !(best.Value-best.Error <= got.UpperBound*(1+roundingSlack)) {
				t.Errorf("%s, cut short, gives the bound %v, but %v is worth %v\n%v", solver.name, got.UpperBound, best.Counts, best.Value, c)
			}
		}
	})
}
