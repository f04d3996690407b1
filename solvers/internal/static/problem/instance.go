// Package problem describes a static problem to the methods that search it, and scores its loads.
// A problem has three parts, each in a package of its own: the objective, the risk and the rules.
package problem

import (
	"context"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

const (
	// Tolerance is the relative distance from the optimum within which an answer is optimal.
	Tolerance = 1e-6
	// FinePrecision is how well an exact solver knows the value of its best vector.
	FinePrecision = Tolerance / 10
)

// Instance is a valid problem. It is not safe for concurrent use.
type Instance struct {
	Values    []float64 // by type; some may be negative, unless the objective is Broken
	Objective objective.Objective
	Risk      risk.Risk
	Rules     *rules.Rules
}

// New returns an instance. It lowers the supplies of the types that can only do harm.
func New(values []float64, o objective.Objective, r risk.Risk, limits *rules.Rules) *Instance {
	for i, most := range limits.MostNeeded() {
		if values[i] <= 0 && !r.MayLower(i) {
			limits.Supply[i] = min(limits.Supply[i], most)
		}
	}
	return &Instance{Values: values, Objective: o, Risk: r, Rules: limits}
}

// Load is a vector of counts, as the list of the types that are taken.
type Load struct {
	Terms []load.Term
	Gross float64 // V, the sum of their values
}

// Types returns the number of types.
func (in *Instance) Types() int { return len(in.Values) }

// Gather returns the load with the given counts. It reuses the memory of scratch, which may be nil.
func (in *Instance) Gather(counts []int, scratch []load.Term) Load {
	l := Load{Terms: scratch[:0]}
	cancels := false
	for i, count := range counts {
		if count > 0 {
			l.Terms = append(l.Terms, load.Term{Type: i, Count: count})
			l.Gross += float64(count) * in.Values[i]
			cancels = cancels || in.Values[i] < 0
		}
	}
	if cancels {
		l.Gross = in.ExactGross(l.Terms)
	}
	return l
}

// ExactGross adds the values in twice the precision, so that those which cancel lose no digits.
func (in *Instance) ExactGross(terms []load.Term) float64 {
	var sum numeric.Sum
	for _, t := range terms {
		count, value := float64(t.Count), in.Values[t.Type]
		product := float64(count * value) // the conversion keeps the compiler from fusing it
		sum.Add(product)
		sum.Add(math.FMA(count, value, -product))
	}
	return sum.Value()
}

// Counts is the inverse of Gather.
func (in *Instance) Counts(l Load) []int {
	counts := make([]int, in.Types())
	for _, t := range l.Terms {
		counts[t.Type] = t.Count
	}
	return counts
}

// Allows reports whether a load that is within the supplies meets the other rules.
func (in *Instance) Allows(l Load) bool { return in.Rules.Free() || in.Rules.Allows(in.Counts(l)) }

// LightLoad returns the counts of a load that meets the rules, with little weight. If it returns nil and true, there is none.
func (in *Instance) LightLoad(ctx context.Context) (counts []int, settled bool) {
	if in.Rules.Free() {
		return make([]int, in.Types()), true
	}
	var sizes []float64
	for _, w := range in.Risk.Weights() {
		sizes = append(sizes, w.Mean+math.Sqrt(w.Variance)/2)
	}
	return in.Rules.Satisfy(ctx, sizes)
}

// Score evaluates a load until its score is settled, and returns that with the tails behind it.
func (in *Instance) Score(
	ctx context.Context, l Load, effort load.Effort, precision, floor float64,
) (objective.Score, load.Tails) {
	tails := in.Risk.Tails(ctx, l.Terms, effort, func(t *load.Tails) bool {
		return in.Objective.Score(l.Gross, t).Settled(precision, floor)
	})
	return in.Objective.Score(l.Gross, &tails), tails
}

// Fill returns about how many copies of a type fill the knapsack, within its supply.
func (in *Instance) Fill(i int) float64 {
	supply := float64(in.Rules.Supply[i])
	mean := in.Risk.Weights()[i].Mean
	if mean == 0 {
		return supply
	}
	return min(supply, in.Risk.Capacity().Mean/mean)
}

// CheckScale refuses a problem in which a search would run into the limit on copies.
func (in *Instance) CheckScale() error {
	for i, inRow := range in.Rules.InRows() {
		if in.Fill(i) > rules.MaxCopies && !inRow { // a presolver finds out whether a row limits it
			return TooManyCopies(i)
		}
	}
	return nil
}

// TooManyCopies is the refusal of a type whose count has no useful limit.
func TooManyCopies(i int) error {
	const reason = "the optimum may hold more copies than the limit of %d; give it a max_count"
	return check.Within(i+1, "", check.Refuse(solvers.ErrTooLarge, "", reason, rules.MaxCopies))
}
