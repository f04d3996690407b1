package sequential

import (
	"bytes"
	"context"
	"encoding/json"
	"math"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/sequential"
)

// band is a sequential.Band in JSON, where a limit that does not apply is left out.
type band struct {
	HeldAbove  *float64 `json:"held_above,omitempty"`
	HeldUpTo   *float64 `json:"held_up_to,omitempty"`
	WeightUpTo *float64 `json:"weight_up_to,omitempty"`
}

// UnmarshalJSON refuses other keys, since a misspelt limit would silently mean none.
func (b *band) UnmarshalJSON(data []byte) error {
	type plain band
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	return decoder.Decode((*plain)(b))
}

func ifFinite(x float64) *float64 {
	if math.IsInf(x, 0) {
		return nil
	}
	return &x
}

func orInfinite(x *float64, sign int) float64 {
	if x == nil {
		return math.Inf(sign)
	}
	return *x
}

func bandsToJSON(take [][]sequential.Band) [][]band {
	var lists [][]band
	for _, bands := range take {
		list := []band{}
		for _, b := range bands {
			list = append(list, band{ifFinite(b.Above), ifFinite(b.UpTo), ifFinite(b.MaxWeight)})
		}
		lists = append(lists, list)
	}
	return lists
}

var errNoBands = model.Missing("take, with a list of bands for each item; a band may have held_above, held_up_to and weight_up_to")

func (in *instance) ParseDecision(data []byte) (any, error) {
	var decision struct {
		Take json.RawMessage `json:"take"`
	}
	err := model.DecodeDecision(data, &decision)
	if err != nil {
		return nil, err
	}
	var lists [][]band
	if json.Unmarshal(decision.Take, &lists) != nil {
		return nil, errNoBands
	}
	take := make([][]sequential.Band, len(lists))
	for i, list := range lists {
		for _, b := range list {
			take[i] = append(take[i], sequential.Band{
				Above: orInfinite(b.HeldAbove, -1), UpTo: orInfinite(b.HeldUpTo, 1), MaxWeight: orInfinite(b.WeightUpTo, 1),
			})
		}
	}
	return take, nil
}

// Score takes a [][]sequential.Band.
func (in *instance) Score(ctx context.Context, decision any) (*model.Answer, error) {
	take, ok := decision.([][]sequential.Band)
	if !ok {
		return nil, errNoBands
	}
	policy, err := sequential.Follow(ctx, in.problem, take)
	if err != nil {
		return nil, err
	}
	return in.answer(policy, false), nil
}

// Renumber implements model.Renumberer.
func (in *instance) Renumber(decision any, m model.Matching) (any, error) {
	take, _ := decision.([][]sequential.Band)
	return model.MoveRules(m, take)
}
