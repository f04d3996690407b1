package static

import (
	"context"

	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/static/problem"
)

// Evaluate scores counts without sampling. It aims at Tolerance for the objective and the overflow
// probability, each relative to its own size, and reports the accuracy reached.
// If ctx ends first, it goes on for most of a second; a load that needs longer gets a lower accuracy.
func Evaluate(ctx context.Context, p Problem, counts []int) (Evaluation, error) {
	evaluator, err := NewEvaluator(p)
	if err != nil {
		return Evaluation{}, err
	}
	return evaluator.Evaluate(ctx, counts)
}

// Evaluator scores many loads of one problem, which it checks and prepares only once.
// It serves one goroutine at a time.
type Evaluator struct {
	problem  Problem
	instance *problem.Instance
	posed    *problem.Instance // judges feasibility under a guarantee; nil without one
}

// NewEvaluator returns an evaluator for a problem, which must not change while that is in use.
func NewEvaluator(p Problem) (*Evaluator, error) {
	in, err := newInstance(p)
	if err != nil {
		return nil, err
	}
	ev := &Evaluator{problem: p, instance: in}
	if p.Guarantee != NoGuarantee {
		ev.posed = p.simplified().posed().instance()
	}
	return ev, nil
}

// Evaluate scores counts as the function Evaluate does.
func (ev *Evaluator) Evaluate(ctx context.Context, counts []int) (Evaluation, error) {
	if err := ev.problem.checkCounts(counts); err != nil {
		return Evaluation{}, err
	}
	withinRules := len(ev.problem.Violations(counts)) == 0
	if ev.posed != nil {
		feasible := withinRules && ev.posed.Evaluate(ctx, counts).Feasible
		return ev.problem.guaranteed(ctx, ev.instance, counts, feasible)
	}
	e := evaluation(ev.instance.Evaluate(ctx, counts))
	e.Feasible = e.Feasible && withinRules
	return e, nil
}

// instanceFor is newInstance, and also checks counts that a caller gave.
func instanceFor(p Problem, counts []int) (*problem.Instance, error) {
	in, err := newInstance(p)
	if err != nil {
		return nil, err
	}
	return in, p.checkCounts(counts)
}

func (p Problem) checkCounts(counts []int) error {
	if len(counts) != len(p.Items) {
		return check.Invalid("counts", "has %d entries for %d items", len(counts), len(p.Items))
	}
	for i, count := range counts {
		if most := min(p.Items[i].supply(), p.usualSupply(), MaxCopies); count < 0 || count > most {
			return check.Invalid("counts", "item %d has %d, outside 0 to %d", i+1, count, most)
		}
	}
	return nil
}

func evaluation(r problem.Report) Evaluation {
	return Evaluation{
		Value:               float64(r.Value.Guess),
		Error:               r.Value.Reach(),
		OverflowProbability: float64(r.Overflow.Guess),
		OverflowError:       r.Overflow.Reach(),
		Feasible:            r.Feasible,
	}
}
