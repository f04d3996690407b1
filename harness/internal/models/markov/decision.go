package markov

import (
	"context"
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/markov"
)

// Decision is two thresholds on the value held, for each item.
type Decision struct {
	AcceptBelow   []float64 `json:"accept_below,omitzero"`
	ContinueBelow []float64 `json:"continue_below,omitzero"`
}

func (in *instance) ParseDecision(data []byte) (any, error) {
	var d Decision
	err := model.DecodeDecision(data, &d)
	return d, err
}

// Score takes a Decision.
func (in *instance) Score(ctx context.Context, decision any) (*model.Answer, error) {
	d, ok := decision.(Decision)
	if !ok {
		return nil, model.Missing("accept_below")
	}
	if d.ContinueBelow == nil && in.problem.ObserveCost == 0 && len(d.AcceptBelow) > 0 {
		// Looking is free, so look whenever some item would be accepted.
		d.ContinueBelow = slices.Repeat([]float64{slices.Max(d.AcceptBelow)}, len(d.AcceptBelow))
	}
	policy, err := markov.Follow(ctx, in.problem, d.AcceptBelow, d.ContinueBelow)
	if err != nil {
		return nil, err
	}
	return in.answer(policy, false), nil
}
