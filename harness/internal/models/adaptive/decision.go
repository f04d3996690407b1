package adaptive

import (
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/adaptive"
)

// band is an adaptive.Band in JSON, where items count from 1.
type band struct {
	RemainingFrom float64   `json:"remaining_from"`
	HeldBelow     []float64 `json:"held_below"`
	Items         []int     `json:"items"`
}

func (in *instance) ParseDecision(data []byte) (any, error) {
	var d struct {
		Bands []band `json:"bands"`
	}
	err := model.DecodeDecision(data, &d)
	if err != nil || d.Bands == nil {
		return nil, err
	}
	var bands []adaptive.Band
	for _, b := range d.Bands {
		indices := make([]int, len(b.Items))
		for k, number := range b.Items {
			indices[k] = number - 1
		}
		bands = append(bands, adaptive.Band{RemainingFrom: b.RemainingFrom, HeldBelow: b.HeldBelow, Items: indices})
	}
	return bands, nil
}

// Score takes a []adaptive.Band.
func (in *instance) Score(ctx context.Context, decision any) (*model.Answer, error) {
	bands, ok := decision.([]adaptive.Band)
	if !ok {
		return nil, model.Missing("bands")
	}
	policy, err := adaptive.Follow(ctx, in.problem, bands)
	if err != nil {
		return nil, err
	}
	return in.answer(ctx, policy, false), nil
}

// Renumber implements model.Renumberer.
func (in *instance) Renumber(decision any, m model.Matching) (_ any, err error) {
	bands, _ := decision.([]adaptive.Band)
	for _, b := range bands {
		for k, item := range b.Items {
			b.Items[k], err = m.Index(item)
			if err != nil {
				return nil, err
			}
		}
	}
	return decision, nil
}
