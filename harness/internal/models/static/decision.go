package static

import (
	"context"
	"fmt"
	"math"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/counted"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/static"
)

func (in *instance) DecisionFromCounts(counts []int) any { return counts }

func (in *instance) ParseDecision(data []byte) (any, error) {
	var d struct {
		Counts []*float64 `json:"counts"` // many languages write 3 as 3.0
		Status any        `json:"status"`
	}
	err := model.DecodeDecision(data, &d)
	if err == nil && d.Counts == nil && d.Status == string(solvers.Infeasible) && in.rules().Any() {
		return solvers.Infeasible, nil
	}
	if err != nil || d.Counts == nil {
		return nil, err
	}
	counts, err := counted.Whole(d.Counts)
	if err != nil {
		return nil, fmt.Errorf("in the decision, %w", err)
	}
	return counts, nil
}

// Score takes a []int, or solvers.Infeasible from a solver that finds no counts within the rules.
// That proves nothing.
func (in *instance) Score(ctx context.Context, decision any) (*model.Answer, error) {
	if decision == solvers.Infeasible && in.rules().Any() {
		return in.answerWithoutLoad(static.Solution{Status: solvers.Heuristic, UpperBound: math.Inf(1)}), nil
	}
	counts, _ := decision.([]int)
	if counts == nil {
		return nil, model.Missing("counts")
	}
	posed, err := in.posed()
	if err != nil {
		return nil, err
	}
	evaluation, err := static.Evaluate(ctx, posed, counts)
	if err != nil {
		return nil, err
	}
	return in.answerWithForecast(ctx, &posed, static.Solution{
		Counts: counts, Evaluation: evaluation, Status: solvers.Heuristic, UpperBound: math.Inf(1),
	})
}

// Renumber implements model.Renumberer.
func (in *instance) Renumber(decision any, m model.Matching) (any, error) {
	counts, ok := decision.([]int)
	if !ok {
		return decision, nil
	}
	return m.Counts(counts)
}
