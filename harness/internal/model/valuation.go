package model

import (
	"context"
	"errors"
)

// Valuation is what a solver is told about a decision. Its JSON is the answer to a command.
type Valuation struct {
	Value               float64  `json:"value"`
	Accuracy            float64  `json:"-"`
	Feasible            bool     `json:"feasible"`
	OverflowProbability *float64 `json:"overflow_probability,omitempty"`
}

// ValueFunc values what Score takes. It serves one goroutine at a time.
type ValueFunc func(ctx context.Context, decision any) (Valuation, error)

// Valuer is an Instance that values many decisions faster than Score would.
type Valuer interface {
	NewValueFunc() (ValueFunc, error)
}

// NewValueFunc returns the fastest way to value decisions of an instance.
func NewValueFunc(in Instance) (ValueFunc, error) {
	if valuer, ok := in.(Valuer); ok {
		return valuer.NewValueFunc()
	}
	return func(ctx context.Context, decision any) (Valuation, error) {
		a, err := in.Score(ctx, decision)
		if err != nil {
			return Valuation{}, err
		}
		if a.NoDecision {
			return Valuation{}, errors.New("it holds no decision")
		}
		return Valuation{Value: a.Value, Accuracy: a.Accuracy, Feasible: a.Infeasible == nil}, nil
	}, nil
}
