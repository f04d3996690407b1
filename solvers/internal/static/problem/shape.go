package problem

import (
	"math"

	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/risk"
)

// Laws returns the weights if they can be convolved, and otherwise nil.
func (in *Instance) Laws() []dist.Dist {
	convolvable, ok := in.Risk.(risk.Convolvable)
	if !ok || in.Risk.Capacity().Mean == 0 {
		return nil
	}
	return convolvable.Laws()
}

// Lumpy reports whether the weights can be convolved and some take a few listed values. Evaluating
// a load is then slow, and bounds from moments and transforms are weak.
func (in *Instance) Lumpy() bool {
	for i, d := range in.Laws() {
		if d.Form() == dist.Listed && in.Risk.Weights()[i].Variance > 0 {
			return true
		}
	}
	return false
}

// CountsOverflows returns the weights by item and row if they are joint scenarios and the size of
// an overflow does not matter. Otherwise it returns nil.
func (in *Instance) CountsOverflows() [][]float64 {
	tabulated, ok := in.Risk.(risk.Tabulated)
	if !ok || in.Objective.Price().Cost > 0 {
		return nil
	}
	return tabulated.Columns()
}

// WholeAndCertain reports whether the capacity is fixed, and every weight and value is a fixed
// whole number. No tolerance then applies.
func (in *Instance) WholeAndCertain() bool {
	for i, w := range in.Risk.Weights() {
		if w.Variance > 0 || !numeric.IsWhole(w.Mean) || !numeric.IsWhole(in.Values[i]) {
			return false
		}
	}
	return in.Risk.Capacity().Variance == 0
}

// OnlyGreatestMatters reports whether a load is feasible exactly if its greatest weights fit.
func (in *Instance) OnlyGreatestMatters() bool {
	return objective.MustFit(in.Objective) && in.Risk.GreatestAdds()
}

// WorstCase returns an instance with constant weights that has the same feasible loads as one for
// which OnlyGreatestMatters. A search needs that, since it cannot bound a risk of 0.
func (in *Instance) WorstCase() *Instance {
	const anyLimit = 0.25 // a certain total overflows always or never
	capacity := in.Risk.Capacity().Least
	neverFits := math.Floor(2*capacity) + 1
	var greatest []dist.Dist
	for _, w := range in.Risk.Weights() {
		greatest = append(greatest, dist.Constant(min(w.Greatest, neverFits)))
	}
	worst := *in
	worst.Risk = risk.NewIndependent(greatest, dist.Constant(capacity))
	worst.Objective = objective.NewChance(anyLimit)
	return &worst
}
