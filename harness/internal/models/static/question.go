package static

import (
	"context"
	"math"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/static"
)

func (d *details) Counts() []int { return d.solution.Counts }

func (d *details) Risk() (probability, accuracy float64) {
	return d.solution.OverflowProbability, d.solution.OverflowError
}

// Explain implements model.Explainer.
func (in *instance) Explain(ctx context.Context, answer *model.Answer, s model.Settings) ([]model.Alternative, error) {
	posed, err := in.posed()
	if err != nil {
		return nil, err
	}
	solution := answer.Details.Solution().(static.Solution)
	if d, ok := answer.Details.(*details); ok && d.calibration != nil {
		solution = d.calibration.solution
	}
	found, err := static.Explain(ctx, posed, solution, limits(s))
	if err != nil {
		return nil, err
	}
	alternatives := make([]model.Alternative, len(found))
	for i, a := range found {
		alternative := model.Alternative{
			Item:        i + 1,
			Force:       "out",
			Status:      a.Status,
			Conflict:    in.ruleTexts(a.Conflict),
			Cost:        ifFinite(a.Cost),
			CostAtLeast: ifFinite(a.CostAtLeast),
			CostAtMost:  ifFinite(a.CostAtMost),
		}
		if a.ForcedIn {
			alternative.Force = "in"
		}
		if a.Changes != nil {
			alternative.Value = new(a.Value)
			alternative.Risk = new(a.OverflowProbability)
		}
		for _, change := range a.Changes {
			alternative.Changes = append(alternative.Changes, model.Change{Item: change.Item + 1, From: change.From, To: change.To})
		}
		alternatives[i] = alternative
	}
	return alternatives, nil
}

func ifFinite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}
