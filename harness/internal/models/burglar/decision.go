package burglar

import (
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/burglar"
)

// fields is a policy in JSON, as an answer gives it and as a decision does. Items count from 1.
type fields struct {
	StopAt       *float64  `json:"stop_at"`
	SwitchPoints []float64 `json:"switch_points"`
	Items        []int     `json:"items"`
}

func fieldsOf(stretches []burglar.Stretch) fields {
	f := fields{StopAt: new(0.0), SwitchPoints: []float64{}, Items: []int{}}
	for k, s := range stretches {
		f.Items = append(f.Items, s.Item+1)
		if k < len(stretches)-1 {
			f.SwitchPoints = append(f.SwitchPoints, s.Below)
		} else {
			f.StopAt = new(s.Below)
		}
	}
	return f
}

func (in *instance) ParseDecision(data []byte) (any, error) {
	var f fields
	err := model.DecodeDecision(data, &f)
	if err != nil {
		return nil, err
	}
	stopsAtOnce := len(f.Items) == 0 && len(f.SwitchPoints) == 0
	if f.StopAt == nil {
		return nil, nil // Score says what is missing
	}
	if !stopsAtOnce && len(f.Items) != len(f.SwitchPoints)+1 {
		return nil, model.Missing("one more of items than of switch_points")
	}
	ends := append(f.SwitchPoints, *f.StopAt)
	var stretches []burglar.Stretch
	for k, number := range f.Items {
		stretches = append(stretches, burglar.Stretch{Below: ends[k], Item: number - 1})
	}
	return stretches, nil
}

// Score takes a []burglar.Stretch.
func (in *instance) Score(ctx context.Context, decision any) (*model.Answer, error) {
	stretches, ok := decision.([]burglar.Stretch)
	if !ok {
		return nil, model.Missing("stop_at, and one more of items than of switch_points")
	}
	policy, err := burglar.Follow(ctx, in.problem, stretches)
	if err != nil {
		return nil, err
	}
	return answer(policy, false), nil
}

// Renumber implements model.Renumberer.
func (in *instance) Renumber(decision any, m model.Matching) (_ any, err error) {
	stretches, _ := decision.([]burglar.Stretch)
	for k, s := range stretches {
		stretches[k].Item, err = m.Index(s.Item)
		if err != nil {
			return nil, err
		}
	}
	return decision, nil
}
