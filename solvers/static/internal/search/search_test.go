package search

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/static/internal/instance"
	"github.com/stochknap/skp/solvers/static/internal/objective"
	"github.com/stochknap/skp/solvers/static/internal/risk"
	"github.com/stochknap/skp/solvers/static/internal/rules"
)

func constant(rng *rand.Rand) dist.Dist { return dist.Constant(lawtest.Between(rng, 1, 3)) }

var families = map[string]func(*rand.Rand) dist.Dist{
	"smooth": lawtest.Smooth, "lattice": lawtest.Lattice, "normal": lawtest.Normal, "observed": lawtest.Observed,
	"mixed": lawtest.Any, "constant": constant,
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// drawn is a random instance with what it takes to write it down.
type drawn struct {
	*instance.Instance
	weights  []dist.Dist
	capacity dist.Dist
}

func (d drawn) String() string {
	return fmt.Sprintf("%#v in %#v\nvalues %v, %+v\n%#v", d.Objective, d.capacity, d.Values, *d.Rules, d.weights)
}

func randomObjective(rng *rand.Rand, limitedSupply bool) objective.Objective {
	switch rng.IntN(3) {
	case 0:
		return objective.Broken{}
	case 1:
		recourse := objective.Recourse{Cost: lawtest.Between(rng, 3.3, 9), Penalty: []float64{0, 3, 40}[rng.IntN(3)]}
		if limitedSupply && rng.IntN(4) == 0 {
			recourse.Cost = lawtest.Between(rng, 0, 3)
		}
		return recourse
	}
	return objective.NewChance([]float64{0, 1e-6, 0.01, 0.05, 0.1, 0.25, 0.7}[rng.IntN(7)])
}

// randomInstance draws values nearly in proportion to weights, which makes the choice hard. A supply of 0 is unlimited.
func randomInstance(rng *rand.Rand, weight func(*rand.Rand) dist.Dist, types, supply int, capacity float64) drawn {
	d := drawn{Instance: &instance.Instance{Objective: randomObjective(rng, supply > 0), Rules: &rules.Rules{}}, capacity: dist.Constant(capacity)}
	if rng.IntN(6) == 0 {
		d.capacity = dist.Exponential{Mean: 2 * capacity}
	}
	for range types {
		w := weight(rng).Simplest()
		m := w.Moments()
		most := rules.Unlimited
		if supply > 0 {
			most = 1 + rng.IntN(supply)
		}
		d.weights = append(d.weights, w)
		d.Values = append(d.Values, 2*m.Mean*lawtest.Between(rng, 0.95, 1.05)+0.5*min(math.Sqrt(m.Variance), m.Mean))
		d.Rules.Supply = append(d.Rules.Supply, most)
	}
	d.Risk = risk.NewIndependent(d.weights, d.capacity)
	return d
}

// bruteForce returns a value that some vector is sure to reach. It uses no bound but V ≥ the objective.
func bruteForce(ctx context.Context, in *instance.Instance, floor float64) float64 {
	most := make([]int, in.Types())
	for i, w := range in.Risk.Weights() {
		most[i] = in.Rules.Supply[i]
		if most[i] == rules.Unlimited {
			most[i] = 3 + int(1.5*in.Risk.Capacity().Mean/w.Mean)
		}
	}
	(&box{least: make([]int, len(most)), most: most}).walk(ctx, func(counts []int) {
		if l := in.Gather(counts, nil); l.Gross > floor {
			score, _ := in.Score(ctx, l, load.Quick, instance.FinePrecision, floor)
			floor = max(floor, score.Lo)
		}
	})
	return floor
}

// searchFromNothing makes the tree find the optimum by itself, so that a bound which cuts it off cannot hide behind the first answer.
func searchFromNothing(ctx context.Context, in *instance.Instance, floor float64) (unseen float64, best *incumbent) {
	best = newIncumbent(ctx, in)
	best.value = load.Exactly(floor)
	return searchBox(best, must(boxAbove(ctx, in, floor)), Limits{}), best
}

func TestBranchAndBoundMatchesBruteForce(t *testing.T) {
	for name, family := range families {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(1, uint64(len(name))+uint64(name[0])))
			trials, proven := soak.Rounds(400), 0
			if name == "smooth" || name == "mixed" {
				trials /= 2
			}
			for trial := range trials {
				d := randomInstance(rng, family, 3, 0, float64(8+rng.IntN(24))/2)
				if trial%2 == 0 {
					d = randomInstance(rng, family, 7, 2, float64(8+rng.IntN(36))/2)
				}
				if checkAgainstBruteForce(t, d).Status == solvers.Optimal {
					proven++
				}
			}
			if proven < trials*99/100 {
				t.Errorf("only %d of %d were proven", proven, trials)
			}
		})
	}
}

func checkAgainstBruteForce(t *testing.T, d drawn) Result {
	t.Helper()
	full := must(BranchAndBound(t.Context(), d.Instance, Limits{}))
	optimum := bruteForce(t.Context(), d.Instance, 0.98*full.Value.Lo)
	check := func(how string, r Result) {
		short := r.Status == solvers.Optimal && r.Value.Hi < optimum*(1-instance.Tolerance)
		if r.UpperBound < optimum*(1-1e-9) || short || !r.Feasible {
			t.Fatalf("%s: got %+v, but brute force reaches %v\n%v", how, r, optimum, d)
		}
	}
	check("in full", full)
	check("in three nodes", must(BranchAndBound(t.Context(), d.Instance, Limits{Nodes: 3})))
	if optimum > 0 && !objective.MustFit(d.Objective) {
		unseen, best := searchFromNothing(t.Context(), d.Instance, optimum*0.999)
		check("from nothing", best.result(unseen))
	}
	if again := d.Evaluate(t.Context(), full.Counts); math.Abs(float64(again.Value.Guess-full.Value.Guess)) > instance.Tolerance*full.Value.Hi {
		t.Fatalf("%+v is worth %+v\n%v", full, again, d)
	}
	return full
}

// These are large enough for the risk bounds, not the listing of vectors, to do the work.
func TestBranchAndBoundMatchesExhaustiveOnLargerBoxes(t *testing.T) {
	for name, family := range families {
		if name == "observed" { // too slow to evaluate 16,384 times
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(2, uint64(len(name))+uint64(name[0])))
			for range soak.Rounds(8) {
				d := randomInstance(rng, family, 14, 1, 18)
				if level, limited := d.Objective.Limit(); limited && level < 1e-3 {
					continue
				}
				want := must(Exhaustive(t.Context(), d.Instance, false))
				if want.Value.Hi == 0 {
					continue
				}
				unseen, best := searchFromNothing(t.Context(), d.Instance, want.Value.Lo*0.9)
				got := best.result(unseen)
				if math.Abs(float64(got.Value.Guess/want.Value.Guess-1)) > instance.Tolerance || got.Status != want.Status {
					t.Fatalf("got %+v, want %+v\n%v", got, want, d)
				}
			}
		})
	}
}
