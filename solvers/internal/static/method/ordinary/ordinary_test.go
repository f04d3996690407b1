package ordinary_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stochknap/skp/internal/soak"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/static/engine"
	"github.com/stochknap/skp/solvers/internal/static/method/chord"
	"github.com/stochknap/skp/solvers/internal/static/method/ordinary"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

const level = 0.05

// family is a kind of weight, with the one method that is tested on it and a judge of its own.
type family struct {
	name   string
	method engine.Method
	weight func(mean, variance float64) dist.Dist
	fits   func(mean, variance, capacity float64) bool
}

var families = []family{
	{"constant", ordinary.Method,
		func(mean, _ float64) dist.Dist { return dist.Constant(mean) },
		func(mean, _, capacity float64) bool { return mean <= capacity }},
	{"poisson", ordinary.Method,
		func(mean, _ float64) dist.Dist { return dist.Poisson{Mean: mean} },
		func(mean, _, capacity float64) bool { return 1-poissonAtMost(capacity, mean) <= level }},
	{"gamma", ordinary.Method, // a sum of so many exponential weights
		func(mean, _ float64) dist.Dist { return dist.Gamma{Shape: mean, Scale: 1}.Simplest() },
		func(mean, _, capacity float64) bool { return poissonAtMost(mean-1, capacity) <= level }},
	{"normal", chord.Method,
		func(mean, variance float64) dist.Dist { return dist.Normal{Mean: mean, SD: math.Sqrt(variance)} },
		func(mean, variance, capacity float64) bool {
			return math.Erfc((capacity-mean)/math.Sqrt(2*variance))/2 <= level
		}},
}

func poissonAtMost(count, mean float64) (sum float64) {
	term := math.Exp(-mean)
	for k := 0.0; k <= count; k++ {
		sum += term
		term *= mean / (k + 1)
	}
	return sum
}

type drawn struct {
	family
	values, means, variances []float64
	capacity                 float64
	rules                    *rules.Rules
}

// draw returns a problem with groups of one size, and then some types in no group.
func draw(rng *rand.Rand, f family, groups, size, others int) drawn {
	n := groups*size + others
	d := drawn{family: f, rules: &rules.Rules{}}
	d.capacity = float64((groups+others)*(5+rng.IntN(12)) + 1)
	unit := []float64{1, 0.1, math.Pi, 1 << 30}[rng.IntN(4)]
	for range n {
		mean := float64(1 + rng.IntN(20))
		d.values = append(d.values, unit*(3*mean+float64(rng.IntN(40)-25)))
		d.means = append(d.means, mean)
		d.variances = append(d.variances, 0.1+20*rng.Float64())
		d.rules.Supply = append(d.rules.Supply, 1+rng.IntN(3))
	}
	for g := range groups {
		row := rules.Row{Lo: float64(rng.IntN(2)), Hi: 1}
		for i := range size {
			row.Terms = append(row.Terms, rules.Term{Type: g*size + i, Coefficient: 1})
		}
		d.rules.Rows = append(d.rules.Rows, row)
	}
	return d
}

func (d drawn) solve(t testing.TB, request engine.Request) engine.Result {
	var weights []dist.Dist
	for i, mean := range d.means {
		weights = append(weights, d.weight(mean, d.variances[i]))
	}
	in := &problem.Instance{Values: d.values, Objective: objective.NewChance(level), Rules: d.rules}
	in.Risk = risk.NewIndependent(weights, dist.Constant(d.capacity))
	result, err := engine.New([]engine.Method{d.method}).Solve(t.Context(), in, request)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// optimum tries every count of the types after those given. It is −∞ if no load is feasible.
func (d drawn) optimum(counts []int, value, mean, variance float64) float64 {
	i, best := len(counts), math.Inf(-1)
	if i == len(d.values) {
		if d.rules.Allows(counts) && d.fits(mean, variance, d.capacity) {
			return value
		}
		return best
	}
	for count := range d.rules.Supply[i] + 1 {
		k := float64(count)
		v, m, s := value+k*d.values[i], mean+k*d.means[i], variance+k*d.variances[i]
		best = max(best, d.optimum(append(counts, count), v, m, s))
	}
	return best
}

// Each method runs alone, so nothing can hide a load that it cuts off.
func TestGroupsAndLeastCountsMatchBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 9))
	for trial := range soak.Rounds(1200) {
		groups := rng.IntN(4)
		d := draw(rng, families[trial%len(families)], groups, 2, 7-2*groups)
		d.rules.Least = make([]int, len(d.values))
		for range rng.IntN(3) {
			i := rng.IntN(len(d.values))
			d.rules.Least[i] = 1 + rng.IntN(d.rules.Supply[i])
		}
		if rng.IntN(8) == 0 {
			d.rules.Supply[0], d.rules.Least[0] = 0, 0
		}
		relaxed := rng.IntN(4) == 0
		if relaxed {
			d.rules.Requires = []rules.Link{{Type: 6, Other: 1}}
		}
		optimum := d.optimum(nil, 0, 0, 0)
		r := d.solve(t, engine.Request{})
		if math.IsInf(optimum, -1) {
			if r.Feasible || !relaxed && r.Status != solvers.Infeasible {
				t.Fatalf("got %+v for an infeasible problem %+v %+v", r, d, d.rules)
			}
			continue
		}
		slack := 1e-12 * (math.Abs(optimum) + 100)
		valid := r.UpperBound >= optimum-slack && (!r.Feasible || r.Value.Lo <= optimum+slack)
		settled := r.Feasible && r.Value.Lo >= optimum-1e6*slack && r.UpperBound <= optimum+1e6*slack
		if !valid || r.Status == solvers.Infeasible || !relaxed && !settled && optimum != 0 {
			t.Fatalf("got %+v, but the optimum is %v\n%+v %+v", r, optimum, d, d.rules)
		}
	}
}

func BenchmarkGroups(b *testing.B) {
	for _, f := range families {
		b.Run(f.name, func(b *testing.B) {
			d := draw(rand.New(rand.NewPCG(2, 9)), f, 5000, 4, 0)
			for b.Loop() {
				if r := d.solve(b, engine.Request{}); r.Status != solvers.Optimal {
					b.Fatal(r.Status, r.Value, r.UpperBound)
				}
			}
		})
	}
}
