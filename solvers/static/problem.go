package static

import (
	"cmp"
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

const (
	// Tolerance is the relative distance from the optimum within which an answer is Optimal.
	Tolerance = problem.Tolerance
	// MaxCopies is the most copies of one type in any solution.
	MaxCopies = rules.MaxCopies
	// leastLimit is the smallest positive limit on the overflow probability. Far smaller tails underflow.
	leastLimit = 1e-200
)

// Model selects the objective.
type Model int

// The models, defined in the package comment.
const (
	Broken Model = iota
	Recourse
	Chance
)

// Item is a type of item.
type Item struct {
	Value    float64 // may be negative, as for a prerequisite that only costs money, except in Broken
	Weight   dist.Dist
	MaxCount *int // the supply, such as new(30); nil means unlimited
}

// Problem is an instance of one of the models.
type Problem struct {
	Model    Model
	Capacity dist.Dist // a dist.Constant or a dist.Exponential
	Items    []Item

	OverflowCost           float64   // d, for Recourse only
	OverflowPenalty        float64   // c, for Recourse only
	MaxOverflowProbability float64   // α, for Chance only
	Guarantee              Guarantee // for Chance only

	Rules Rules

	// The weights are independent unless one of these is given. Then the capacity is a constant, and each item
	// is a single one: its MaxCount is 0 or 1, and nil means 1.
	Correlation [][]float64 // by item and item, up to 1,000; one number from 0 to 1 for all pairs, unless the weights are normal or constant
	Scenarios   [][]float64 // equally likely rows, with a weight for each item that is not negative; no item has a Weight
}

// Validate returns a *solvers.Error if the problem is malformed or unbounded.
func (p Problem) Validate() error {
	err := cmp.Or(
		check.Between("model", float64(p.Model), float64(Broken), float64(Chance)),
		law.Validate("capacity", p.Capacity),
		check.NonNegative("overflow_cost", p.OverflowCost),
		check.NonNegative("overflow_penalty", p.OverflowPenalty),
		check.Between("max_overflow_probability", p.MaxOverflowProbability, 0, 1),
		check.ItemCount(len(p.Items), check.MaxTypes),
	)
	if err != nil {
		return err
	}
	_, constant := dist.AsConstant(p.Capacity)
	_, exponential := dist.AsExponential(p.Capacity.Simplest())
	if !constant && !exponential {
		return check.Refuse(solvers.ErrUnsupported, "capacity", "must be a number or exponential")
	}
	switch level := p.MaxOverflowProbability; {
	case p.Model != Recourse && p.OverflowCost+p.OverflowPenalty != 0:
		return check.Invalid("overflow_cost", "and overflow_penalty belong to the recourse model")
	case p.Model != Chance && level != 0:
		return check.Invalid("max_overflow_probability", "belongs to the chance model")
	case level > 0 && level < leastLimit:
		return check.Invalid("max_overflow_probability", "%g is below the limit of %g; 0 asks for a certain fit", level, leastLimit)
	}
	if err := cmp.Or(p.validateDependence(), p.Rules.validate(len(p.Items))); err != nil {
		return err
	}
	p = p.shared()
	for i, item := range p.Items {
		if err := p.validateItem(item); err != nil {
			return check.Within(i+1, "", err)
		}
	}
	if err := p.validateGuarantee(); err != nil {
		return err
	}
	return p.posed().validateBounded()
}

func (p Problem) validateItem(item Item) error {
	if item.Value < 0 && p.Model == Broken {
		return check.Invalid("value", "%g is negative, and the broken model would refund that cost whenever the load overflows; "+
			"the chance and recourse models take negative values", item.Value)
	}
	err := check.NonNegative("value", math.Abs(item.Value))
	if p.Scenarios == nil {
		err = cmp.Or(err, law.Validate("weight", item.Weight))
	}
	if err != nil {
		return err
	}
	if p.Dependent() {
		return p.validateDependentItem(item)
	}
	if item.MaxCount != nil {
		return check.Between("max_count", float64(*item.MaxCount), 0, MaxCopies)
	}
	return nil
}

// Evaluation is the exact score of a vector of counts.
type Evaluation struct {
	Value               float64 // the objective; for Chance, V whether or not the counts are feasible
	Error               float64 // the true objective is within this of Value
	OverflowProbability float64 // P(S > w)
	OverflowError       float64 // the true probability is within this of it
	OverflowCeiling     float64 // with a Guarantee, the bound on P(S > w) that its inequality gives; otherwise 0
	Feasible            bool    // false if the counts break a rule, or the limit of Chance is not shown to hold
}

// Solution is a solver's answer.
type Solution struct {
	Counts []int // in the order of Problem.Items; nil if no feasible load was found, and Evaluation is then empty
	Evaluation
	Status     solvers.Status
	UpperBound float64 // no counts are worth more; +Inf if the solver gives no bound
	Nodes      int     // explored by branch and bound
	Conflict   []Rule  // if the status is Infeasible: rules that no load meets together
}
