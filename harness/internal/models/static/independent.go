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
	// The full accuracy takes seconds for columns on no common grid, which is too much for a comparison. With a
	// context that has ended, Evaluate works for most of a second at most, and reports the accuracy that it reached.
	brief, cancel := context.WithCancel(ctx)
	cancel()
	e, err := static.Evaluate(brief, p.Independent(), counts)
	if err != nil {
		return nil, err
	}
	return &independentClaim{Value: e.Value, Accuracy: e.Error, OverflowProbability: e.OverflowProbability, OverflowAccuracy: e.OverflowError}, nil
}

func (d *details) independentLines() []model.Line {
	if d.independentErr != nil {
		return []model.Line{model.Linef("if independent", "not computed: %v", d.independentErr)}
	}
	claim := d.independent
	if claim == nil {
		return nil
	}
	risk := claimText(claim.OverflowProbability, claim.OverflowAccuracy)
	value := claimText(claim.Value, claim.Accuracy)
	return []model.Line{model.Linef("if independent", "P(overflow) %s, expected return %s", risk, value)}
}

// claimText leaves out the digits that the accuracy does not support.
func claimText(x, accuracy float64) string {
	if table.Margin(x, accuracy) == "" {
		return table.Readable(x, roughDigits)
	}
	return supported(x, accuracy, roughDigits)
}
