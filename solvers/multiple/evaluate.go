package multiple

import (
	"context"
	"math"
	"slices"

	"github.com/stochknap/skp/internal/grace"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/load"
	"github.com/stochknap/skp/solvers/internal/numeric"
	"github.com/stochknap/skp/solvers/internal/static/problem"
	"github.com/stochknap/skp/solvers/static"
)

// Load is what one knapsack holds.
type Load struct {
	Knapsack int   // an index into Problem.Knapsacks
	Counts   []int // in the order of Problem.Items
}

// IsEmpty reports whether the load holds nothing.
func (l Load) IsEmpty() bool {
	return !slices.ContainsFunc(l.Counts, func(count int) bool { return count != 0 })
}

// Plan has a load for each knapsack that is used. An empty load costs nothing and breaks no rule.
type Plan []Load

// Counts returns the count of each of so many items in all knapsacks together.
func (plan Plan) Counts(items int) []int {
	counts := make([]int, items)
	for _, l := range plan {
		for i, count := range l.Counts[:min(len(l.Counts), items)] {
			counts[i] += count
		}
	}
	return counts
}

// Evaluation is the exact score of a plan.
type Evaluation struct {
	Value               float64 // the objective, whether or not the plan is feasible
	Error               float64 // the true objective is within this of Value
	OverflowProbability float64 // that at least one knapsack overflows
	OverflowError       float64 // the true probability is within this of it
	OverflowCeiling     float64 // with a Guarantee, the sum of the loads' ceilings, up to 1

	Feasible   bool
	Violations []Violation // with a RiskRule for each load that is not shown to keep its limit

	// Loads scores each load of the plan as package static does, less the knapsack's cost.
	// Feasible is there about the risk alone.
	Loads []static.Evaluation
}

// Evaluate scores a plan without sampling, each load as static.Evaluate does. It refuses a plan
// with more copies or knapsacks than there are.
func Evaluate(ctx context.Context, p Problem, plan Plan) (Evaluation, error) {
	evaluator, err := NewEvaluator(p)
	if err != nil {
		return Evaluation{}, err
	}
	return evaluator.Evaluate(ctx, plan)
}

// Evaluator scores many plans of one problem, which it checks and prepares only once.
// It serves one goroutine at a time.
type Evaluator struct{ instance *instance }

// NewEvaluator returns an evaluator for a problem, which must not change while that is in use.
func NewEvaluator(p Problem) (*Evaluator, error) {
	in, err := newInstance(p)
	if err != nil {
		return nil, err
	}
	return &Evaluator{in}, nil
}

// Evaluate scores a plan as the function Evaluate does.
func (ev *Evaluator) Evaluate(ctx context.Context, plan Plan) (Evaluation, error) {
	if err := ev.instance.checkPlan(plan); err != nil {
		return Evaluation{}, err
	}
	return ev.instance.evaluate(ctx, plan, nil), nil
}

func (p Problem) checkPlan(plan Plan) error {
	used := make([]int, len(p.Knapsacks))
	for n, l := range plan {
		if l.Knapsack < 0 || l.Knapsack >= len(used) {
			return check.Invalid("loads", "load %d has the knapsack at %d, but there are %d", n+1, l.Knapsack, len(used))
		}
		if len(l.Counts) != len(p.Items) {
			return check.Invalid("loads", "load %d has %d counts for %d items", n+1, len(l.Counts), len(p.Items))
		}
		for i, count := range l.Counts {
			if count < 0 || count > MaxCopies {
				return check.Invalid("loads", "load %d has %d of item %d, outside 0 to %d", n+1, count, i+1, MaxCopies)
			}
		}
		if !l.IsEmpty() {
			used[l.Knapsack]++
		}
	}
	for n, k := range p.Knapsacks {
		if used[n] > k.Copies() {
			return check.Invalid("loads", "%d loads go into knapsack %d, whose count is %d", used[n], n+1, k.Copies())
		}
	}
	for i, count := range plan.Counts(len(p.Items)) {
		most := MaxCopies
		if supply := p.Items[i].MaxCount; supply != nil {
			most = min(most, *supply)
		}
		if count > most {
			return check.Invalid("loads", "item %d has %d in all, outside 0 to %d", i+1, count, most)
		}
	}
	return nil
}

// evaluate scores a well-formed plan. If known is not nil, it has the column of each load.
func (in *instance) evaluate(ctx context.Context, plan Plan, known []*column) Evaluation {
	ctx, cancel := withOneGrace(ctx)
	defer cancel()
	e := Evaluation{Violations: in.violations(plan)}
	var value numeric.Sum
	logAllFit := 0.0
	for n, l := range plan {
		score := static.Evaluation{Feasible: true}
		if !l.IsEmpty() {
			tails := load.Unknown
			if known != nil {
				tails = known[n].tails
			}
			score = in.evaluateLoad(ctx, l, tails)
		}
		if !score.Feasible {
			e.Violations = append(e.Violations, Violation{Rule{RiskRule, l.Knapsack}, n})
		}
		e.Loads = append(e.Loads, score)
		value.Add(score.Value)
		e.Error += score.Error
		logAllFit += math.Log1p(-score.OverflowProbability)
		e.OverflowCeiling += score.OverflowCeiling // uncorrelated loads need not be independent
		e.OverflowError += score.OverflowError
	}
	e.Value = value.Value()
	e.OverflowProbability = max(-math.Expm1(logAllFit), 0)
	e.OverflowCeiling = min(e.OverflowCeiling, 1)
	e.OverflowError = min(e.OverflowError, 1)
	e.Feasible = len(e.Violations) == 0
	return e
}

// evaluateLoad narrows what is known of a load until it is fit to report.
func (in *instance) evaluateLoad(ctx context.Context, l Load, known load.Tails) static.Evaluation {
	c := in.classes[in.classOf[l.Knapsack]]
	ofKinds := problem.Load{Terms: termsOf(in.kindTotals(l.Counts)), Gross: in.gross(l.Counts)}
	tails := c.one.FullTails(ctx, ofKinds, known)
	report := c.one.Report(ofKinds, &tails)
	score := static.Evaluation{
		Value:               float64(report.Value.Guess) - c.Cost,
		Error:               report.Value.Reach(),
		OverflowProbability: float64(report.Overflow.Guess),
		OverflowError:       report.Overflow.Reach(),
		Feasible:            report.Feasible,
	}
	if in.Guarantee != static.NoGuarantee {
		in.restate(ctx, c, ofKinds, &score)
	}
	return score
}

// withOneGrace returns a context that ends a little after ctx does, and grants no further grace.
// Otherwise each load of a plan could go on for that long.
func withOneGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	longer, cancel := problem.WithGrace(ctx)
	return grace.AtMost(longer, 0), cancel
}
