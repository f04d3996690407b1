package markov

import (
	"cmp"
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
	var whole struct {
		OnArrival [][]stretch `json:"on_arrival"`
	}
	err := cmp.Or(model.DecodeDecision(data, &d), model.DecodeDecision(data, &whole))
	if err != nil || whole.OnArrival == nil {
		return d, err
	}
	return parseStretches(d, whole.OnArrival)
}

// Score takes a Decision or a stretchDecision.
func (in *instance) Score(ctx context.Context, decision any) (*model.Answer, error) {
	if stretches, ok := decision.(stretchDecision); ok {
		return in.scoreStretches(ctx, stretches)
	}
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

// Renumber implements model.Renumberer.
func (in *instance) Renumber(decision any, m model.Matching) (any, error) {
	var onArrivalErr, continueErr error
	switch d := decision.(type) {
	case Decision:
		d.AcceptBelow, onArrivalErr = model.MoveRules(m, d.AcceptBelow)
		d.ContinueBelow, continueErr = model.MoveRules(m, d.ContinueBelow)
		decision = d
	case stretchDecision:
		d.onArrival, onArrivalErr = model.MoveRules(m, d.onArrival)
		d.continueBelow, continueErr = model.MoveRules(m, d.continueBelow)
		decision = d
	}
	return decision, cmp.Or(onArrivalErr, continueErr)
}
