package static

import (
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// validateBounded refuses a problem, valid otherwise, in which more copies of some item or of some
// mix of items never stop paying. docs/theory/rules.md has the argument.
func (p Problem) validateBounded() error {
	const rounding = 1e-12 // a cost equal to the value per unit of weight must not pass for a greater one
	r := p.rules()
	anyRisk := p.Model == Chance && p.MaxOverflowProbability*(1+objective.LevelSlack) >= 1
	// An endless item is one whose count neither a supply nor the chance of a fit limits.
	endless := make([]bool, len(p.Items))
	values, net := make([]float64, len(p.Items)), make([]float64, len(p.Items))
	suspects := false
	inRow, barred := r.InRows(), r.BarredByLinks()
	for i, item := range p.Items {
		if r.Supply[i] != rules.Unlimited {
			continue
		}
		m := item.Weight.Moments()
		if m.Mean == 0 && m.Variance > 0 && (item.Value <= 0 || p.Model == Chance) {
			const reason = "a random weight of mean 0 needs a max_count"
			return check.Within(i+1, "", check.Refuse(solvers.ErrUnsupported, "weight", reason))
		}
		endless[i] = !barred[i] && (m.Mean == 0 || p.Model == Recourse || anyRisk)
		values[i] = item.Value
		net[i] = item.Value + rounding*max(item.Value, 0) - p.OverflowCost*m.Mean
		pays := endless[i] && item.Value > 0 && net[i] >= 0
		if pays && !inRow[i] {
			return p.unbounded(i, "")
		}
		suspects = suspects || pays
		endless[i] = endless[i] && inRow[i]
	}
	if !suspects {
		return nil
	}
	if i := r.EndlessGain(endless, values, net); i >= 0 {
		return p.unbounded(i, " and the constraints do not limit it")
	}
	return nil
}

// unbounded returns the refusal of an item that pays without end.
func (p Problem) unbounded(i int, also string) error {
	refuse := func(reason string, args ...any) error {
		reason += also + ", so more copies never stop paying; give it a max_count"
		return check.Within(i+1, "", check.Refuse(solvers.ErrUnbounded, "", reason, args...))
	}
	switch mean := p.Items[i].Weight.Moments().Mean; {
	case mean == 0:
		return refuse("its mean weight is 0")
	case p.Model == Recourse:
		const reason = "overflow_cost (%g) is not above its value per unit of mean weight (%.6g)"
		return refuse(reason, p.OverflowCost, p.Items[i].Value/mean)
	}
	return refuse("max_overflow_probability is 1")
}
