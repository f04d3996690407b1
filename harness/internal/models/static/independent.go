package static

import (
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/static"
)

// independentClaim is the score of the same counts if each weight kept its distribution, but all were independent.
type independentClaim struct {
	Value               float64 `json:"value"`
	Accuracy            float64 `json:"accuracy"`
	OverflowProbability float64 `json:"overflow_probability"`
	OverflowAccuracy    float64 `json:"overflow_accuracy"`
}

// claimOfIndependence returns nil if the weights are independent anyway.
func claimOfIndependence(ctx context.Context, p *static.Problem, counts []int) (*independentClaim, error) {
	if !p.Dependent() {
		return nil, nil
	}
	e, err := static.Evaluate(ctx, p.Independent(), counts)
	if err != nil {
		return nil, err
	}
	return &independentClaim{Value: e.Value, Accuracy: e.Error, OverflowProbability: e.OverflowProbability, OverflowAccuracy: e.OverflowError}, nil
}

func (d *details) independentLines() []model.Line {
	claim := d.independent
	if claim == nil {
		return nil
	}
	return []model.Line{model.Linef("if independent", "P(overflow) %.6g%s, expected return %s%s",
		claim.OverflowProbability, table.Margin(claim.OverflowProbability, claim.OverflowAccuracy),
		table.Number(claim.Value, roughDigits), table.Margin(claim.Value, claim.Accuracy))}
}
