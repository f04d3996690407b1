package static

import (
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// newInstance checks a problem and returns it as the methods see it.
func newInstance(p Problem) (*problem.Instance, error) {
	p = p.shared()
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return p.simplified().instance(), nil
}

// searchable is newInstance for a solver, which gets a guarantee as an ordinary limit on the risk,
// and also needs the counts to have a useful limit.
func searchable(p Problem) (*problem.Instance, error) {
	p = p.shared()
	if err := p.Validate(); err != nil {
		return nil, err
	}
	in := p.simplified().posed().instance()
	return in, in.CheckScale()
}

// shared returns a copy of the problem in which items with the same long list share its tables.
func (p Problem) shared() Problem {
	p.Items = law.ShareIn(p.Items, func(item *Item) *dist.Dist { return &item.Weight })
	return p
}

// simplified returns a copy of a valid problem with every distribution in its plainest form.
func (p Problem) simplified() Problem {
	p = p.shared()
	for i, item := range p.Items {
		if p.Scenarios == nil {
			p.Items[i].Weight = item.Weight.Simplest()
		}
	}
	p.Capacity = p.Capacity.Simplest()
	return p
}

// instance returns a valid, simplified problem as the methods see it.
func (p Problem) instance() *problem.Instance {
	return problem.New(p.values(), p.objective(), p.risk(), p.rules())
}

func (p Problem) values() []float64 {
	values := make([]float64, len(p.Items))
	for i, item := range p.Items {
		values[i] = item.Value
	}
	return values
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
