package harness

import (
	"errors"

	"github.com/stochknap/skp/harness/internal/external"
)

// ErrEvaluationLimit is the error of [Job.Evaluate] after the last allowed evaluation.
// Solve may return it, which is the same as returning an empty Decision.
var ErrEvaluationLimit = external.ErrEvaluationLimit

// Evaluation is what a decision is worth.
type Evaluation struct {
	Value               float64
	Feasible            bool
	OverflowProbability float64 // of a static model; 0 for the others
}

// Evaluate gives the exact value of a decision, and counts one evaluation. Any goroutine may call
// it. If the solver offers no decision and returns none, the best feasible one that it evaluated is
// its answer. The error is ErrEvaluationLimit, the context's, or says why the decision is invalid.
func (j Job) Evaluate(decision Decision) (Evaluation, error) {
	if j.evaluate == nil {
		return Evaluation{}, errors.New("only a job from the harness can evaluate a decision")
	}
	v, err := j.evaluate(decision)
	e := Evaluation{Value: v.Value, Feasible: v.Feasible}
	if v.OverflowProbability != nil {
		e.OverflowProbability = *v.OverflowProbability
	}
	return e, err
}
