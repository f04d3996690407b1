package method_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/correlation"
	"github.com/stochknap/skp/solvers/internal/lawtest"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

type family func(*rand.Rand) dist.Dist

func constant(rng *rand.Rand) dist.Dist { return dist.Constant(lawtest.Between(rng, 1, 3)) }
func whole(rng *rand.Rand) dist.Dist    { return dist.Constant(1 + rng.IntN(5)) }

var families = map[string]family{
	"smooth": lawtest.Smooth, "lattice": lawtest.Lattice, "normal": lawtest.Normal,
	"observed": lawtest.Observed, "mixed": lawtest.Any, "constant": constant, "whole": whole,
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// drawn is a random instance with what it takes to write it down.
type drawn struct {
	*problem.Instance
	weights  []dist.Dist
	capacity dist.Dist
}

func (d drawn) String() string {
	const layout = "%#v in %#v\nvalues %v, %+v\n%T of %#v"
	return fmt.Sprintf(layout, d.Objective, d.capacity, d.Values, *d.Rules, d.Risk, d.weights)
}

func randomObjective(rng *rand.Rand, limitedSupply bool) objective.Objective {
	switch rng.IntN(3) {
	case 0:
		return objective.Broken{}
	case 1:
		recourse := objective.Recourse{Cost: lawtest.Between(rng, 3.3, 9), Penalty: []float64{0, 3, 40}[rng.IntN(3)]}
		if limitedSupply && rng.IntN(4) == 0 {
			recourse.Cost = lawtest.Between(rng, 0, 3) * float64(rng.IntN(2))
		}
		return recourse
	}
	return objective.NewChance([]float64{0, 1e-6, 0.01, 0.05, 0.1, 0.25, 0.7}[rng.IntN(7)])
}

// randomInstance draws values nearly in proportion to weights, which makes the choice hard.
// Some types share their weight. A supply of 0 is unlimited.
func randomInstance(rng *rand.Rand, weight family, types, supply int, capacity float64) drawn {
	in := &problem.Instance{Objective: randomObjective(rng, supply > 0), Rules: &rules.Rules{}}
	d := drawn{Instance: in, capacity: dist.Constant(capacity)}
	if rng.IntN(6) == 0 {
		d.capacity = dist.Exponential{Mean: 2 * capacity}
	}
	wholeValues := rng.IntN(3) == 0 && supply > 0
	for i := range types {
		w := weight(rng).Simplest()
		if i > 0 && rng.IntN(5) == 0 {
			w = d.weights[rng.IntN(i)]
		}
		m := w.Moments()
		most := rules.Unlimited
		if supply > 0 {
			most = 1 + rng.IntN(supply)
		}
		value := 2*m.Mean*lawtest.Between(rng, 0.95, 1.05) + 0.5*min(math.Sqrt(m.Variance), m.Mean)
		if wholeValues {
			value = math.Round(value) + float64(rng.IntN(2))
		}
		d.weights = append(d.weights, w)
		d.Values = append(d.Values, value)
		d.Rules.Supply = append(d.Rules.Supply, most)
	}
	d.Risk = risk.NewIndependent(d.weights, d.capacity)
	return d
}

// withScenarios makes single items whose weights are drawn row by row.
func (d drawn) withScenarios(rng *rand.Rand, capacity float64) drawn {
	rows := 1 + rng.IntN(12)
	columns := make([][]float64, len(d.weights))
	for i, w := range d.weights {
		for range rows {
			columns[i] = append(columns[i], math.Round(2*max(w.Rand(rng), 0))/2)
		}
		d.weights[i] = dist.Empirical{Samples: columns[i]}
		d.Rules.Supply[i] = 1
	}
	d.capacity = dist.Constant(capacity)
	d.Risk = risk.NewJoint(columns, d.capacity)
	return d
}

// withChain makes single items, whose normal weights have a correlation that falls with their distance.
func (d drawn) withChain(rng *rand.Rand, capacity float64) drawn {
	neighbours := rng.Float64()
	rows := make([][]float64, len(d.weights))
	for i := range rows {
		for j := range rows {
			rows[i] = append(rows[i], math.Pow(neighbours, math.Abs(float64(i-j))))
		}
		d.Rules.Supply[i] = 1
	}
	d.capacity = dist.Constant(capacity)
	d.Risk = risk.NewCorrelated(d.weights, correlation.New(rows), d.capacity)
	return d
}

// addRules adds some kinds of rule to an instance with limited supplies, and makes some values 0 or negative.
func (d drawn) addRules(rng *rand.Rand) {
	n, r := d.Types(), d.Rules
	costlyShare := []float64{0.25, 0.25, 0.9}[rng.IntN(3)]
	for i := range d.Values {
		if rng.Float64() < costlyShare {
			d.Values[i] *= -float64(rng.IntN(3)) / 2
		}
		if d.Objective == (objective.Broken{}) {
			d.Values[i] = max(d.Values[i], 0)
		}
	}
	some := func(most int) int { return rng.IntN(2) * rng.IntN(most+1) }
	link := func() rules.Link {
		pair := rng.Perm(n)
		return rules.Link{Type: pair[0], Other: pair[1]}
	}
	if demanded := some(2); demanded > 0 {
		r.Least = make([]int, n)
		for range demanded {
			r.Least[rng.IntN(n)] = 1
		}
	}
	for range some(4) {
		r.Requires = append(r.Requires, link())
	}
	for range some(3 * n) {
		r.Excludes = append(r.Excludes, link())
	}
	for group := range slices.Chunk(rng.Perm(n)[:some(n)], 3) { // choose one, or at most one
		row := rules.Row{Lo: float64(rng.IntN(2)), Hi: 1}
		for _, i := range group {
			row.Terms = append(row.Terms, rules.Term{Type: i, Coefficient: 1})
		}
		r.Rows = append(r.Rows, row)
	}
	for range some(2) {
		row := rules.Row{Lo: []float64{math.Inf(-1), 0, 1}[rng.IntN(3)], Hi: float64(1 + rng.IntN(4))}
		for _, i := range rng.Perm(n)[:2+rng.IntN(n-1)] {
			row.Terms = append(row.Terms, rules.Term{Type: i, Coefficient: []float64{1, 1, 2, 0.5, -1}[rng.IntN(5)]})
		}
		r.Rows = append(r.Rows, row)
	}
}

// bruteForce returns the greatest value above a floor that some load is sure to reach, or else the
// floor. It uses no bound but that the objective is at most the gross value.
func bruteForce(ctx context.Context, in *problem.Instance, floor float64) float64 {
	counts := make([]int, in.Types())
	var extend func(i int)
	extend = func(i int) {
		if i == len(counts) {
			if l := in.Gather(counts, nil); l.Gross > floor && in.Rules.Allows(counts) {
				score, _ := in.Score(ctx, l, load.Quick, problem.FinePrecision, floor)
				floor = max(floor, score.Proven())
			}
			return
		}
		most := in.Rules.Supply[i]
		if most == rules.Unlimited {
			most = 3 + int(1.5*in.Risk.Capacity().Mean/in.Risk.Weights()[i].Mean)
		}
		for counts[i] = 0; counts[i] <= most; counts[i]++ {
			extend(i + 1)
		}
	}
	extend(0)
	return floor
}
