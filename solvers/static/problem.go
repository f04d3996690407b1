package static

import (
	"cmp"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/static/internal/instance"
	"github.com/stochknap/skp/solvers/static/internal/objective"
	"github.com/stochknap/skp/solvers/static/internal/rules"
)

const (
	// Tolerance is the relative distance from the optimum within which an answer is Optimal.
	Tolerance = instance.Tolerance
	// MaxCopies is the most copies of one type in any solution.
	MaxCopies = rules.MaxCopies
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
	Value    float64 // not negative
	Weight   dist.Dist
	MaxCount *int // the supply, such as new(30); nil means unlimited
}

// Problem is an instance of one of the models.
type Problem struct {
	Model    Model
	Capacity dist.Dist // a dist.Constant or a dist.Exponential
	Items    []Item

	OverflowCost           float64 // d, for Recourse only
	OverflowPenalty        float64 // c, for Recourse only
	MaxOverflowProbability float64 // α, for Chance only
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
	switch law.Simplify(p.Capacity).(type) {
	case dist.Constant, dist.Exponential:
	default:
		return check.Refuse(solvers.ErrUnsupported, "capacity", "must be a number or exponential")
	}
	switch level := p.MaxOverflowProbability; {
	case p.Model != Recourse && p.OverflowCost+p.OverflowPenalty != 0:
		return check.Invalid("overflow_cost", "and overflow_penalty belong to the recourse model")
	case p.Model != Chance && level != 0:
		return check.Invalid("max_overflow_probability", "belongs to the chance model")
	case level > 0 && level < 1e-200:
		return check.Invalid("max_overflow_probability", "%g is below the limit of 1e-200; 0 asks for a certain fit", level)
	}
	for i, item := range p.Items {
		if err := p.validateItem(item); err != nil {
			return check.Within(i+1, "", err)
		}
	}
	return nil
}

func (p Problem) validateItem(item Item) error {
	if err := cmp.Or(check.NonNegative("value", item.Value), law.Validate("weight", item.Weight)); err != nil {
		return err
	}
	if item.MaxCount != nil {
		return check.Between("max_count", float64(*item.MaxCount), 0, MaxCopies)
	}
	unbounded := func(format string, args ...any) error {
		return check.Refuse(solvers.ErrUnbounded, "", format+", so more copies never stop paying; give it a max_count", args...)
	}
	switch m := item.Weight.Moments(); {
	case m.Mean == 0 && m.Variance > 0 && (item.Value == 0 || p.Model == Chance):
		return check.Refuse(solvers.ErrUnsupported, "weight", "a random weight of mean 0 needs a max_count")
	case item.Value == 0:
		return nil
	case m.Mean == 0:
		return unbounded("its mean weight is 0")
	case p.Model == Recourse && p.OverflowCost*m.Mean <= item.Value*(1+1e-12):
		return unbounded("overflow_cost (%g) is not above its value per unit of mean weight (%.6g)", p.OverflowCost, item.Value/m.Mean)
	case p.Model == Chance && p.MaxOverflowProbability*(1+objective.LevelSlack) >= 1:
		return unbounded("max_overflow_probability is 1")
	}
	return nil
}

// Unimodal reports whether a valid problem meets a condition of §2.1 to §2.3 under which the return is
// unimodal in each count and the best count of a type falls as the others rise. Coordinate relies on that.
func (p Problem) Unimodal() bool {
	capacity, memoryless := law.Simplify(p.Capacity).(dist.Exponential)
	densities, integers, exponentials := true, true, true
	for _, item := range p.Items {
		weight := law.Simplify(item.Weight)
		switch weight.(type) {
		case dist.Normal:
			return false
		case dist.Poisson, dist.Binomial, dist.Geometric:
			densities = false
		case dist.Discrete:
			densities, integers = false, false
		case dist.Constant:
		default:
			integers = false
		}
		_, exponential := weight.(dist.Exponential)
		// Theorem 3 assumes d > v/E[W], which a limited supply lets a problem break.
		exponentials = exponentials && exponential && p.OverflowCost*weight.Moments().Mean > item.Value
	}
	switch p.Model {
	case Broken: // each of these families has a decreasing reversed hazard rate
		return memoryless || densities || integers
	case Recourse: // (2.10) reduces to c ≤ d·m, since E[(W − w)⁺] = E[W] − m·P(W > w)
		return p.OverflowPenalty == 0 || exponentials || memoryless && p.OverflowPenalty <= p.OverflowCost*capacity.Mean
	}
	return true
}

// Evaluation is the exact score of a vector of counts.
type Evaluation struct {
	Value               float64 // the objective; for Chance, V whether or not the counts are feasible
	Error               float64 // the true objective is within this of Value
	OverflowProbability float64 // P(S > w)
	OverflowError       float64 // the true probability is within this of it
	Feasible            bool    // false only for Chance, when the constraint is not shown to hold
}

// Solution is a solver's answer.
type Solution struct {
	Counts []int // in the order of Problem.Items
	Evaluation
	Status     solvers.Status
	UpperBound float64 // no counts are worth more; +Inf if the solver gives no bound
	Nodes      int     // explored by branch and bound
}
