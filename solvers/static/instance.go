package static

import (
	"github.com/stochknap/skp/solvers/static/internal/instance"
	"github.com/stochknap/skp/solvers/static/internal/objective"
	"github.com/stochknap/skp/solvers/static/internal/rules"
)

// newInstance checks a problem and builds its three seams.
func newInstance(p Problem) (*instance.Instance, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return p.simplified().instance(), nil
}

// searchable is newInstance for a solver, which also needs the counts to have a useful limit.
func searchable(p Problem) (*instance.Instance, error) {
	in, err := newInstance(p)
	if err != nil {
		return nil, err
	}
	return in, in.CheckScale()
}

// simplified returns a copy of a valid problem with every distribution in its plainest form.
func (p Problem) simplified() Problem {
	items := make([]Item, len(p.Items))
	for i, item := range p.Items {
		items[i] = item
		if p.Scenarios == nil {
			items[i].Weight = item.Weight.Simplest()
		}
	}
	p.Items = items
	p.Capacity = p.Capacity.Simplest()
	return p
}

// instance builds the seams of a valid, simplified problem.
func (p Problem) instance() *instance.Instance { return p.instanceUnder(p.rules()) }

func (p Problem) instanceUnder(r *rules.Rules) *instance.Instance {
	in := &instance.Instance{Objective: p.objective(), Risk: p.risk(), Rules: r}
	for _, item := range p.Items {
		in.Values = append(in.Values, item.Value)
	}
	for i, mentioned := range r.Mentioned() {
		if in.Values[i] == 0 && !in.Risk.MayLower(i) && !mentioned { // it can only add risk
			r.Supply[i] = 0
		}
	}
	return in
}

func (p Problem) objective() objective.Objective {
	switch p.Model {
	case Recourse:
		return objective.Recourse{Penalty: p.OverflowPenalty, Cost: p.OverflowCost}
	case Chance:
		return objective.NewChance(p.MaxOverflowProbability)
	}
	return objective.Broken{}
}

// usualSupply returns the supply of an item without a MaxCount.
func (p Problem) usualSupply() int {
	if p.Dependent() {
		return 1
	}
	return rules.Unlimited
}

func (item Item) supply() int {
	if item.MaxCount == nil {
		return rules.Unlimited
	}
	return *item.MaxCount
}
