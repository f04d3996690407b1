package static

import (
	"context"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/static"
)

// NewValueFunc implements model.Valuer. As in an answer, the value and the risk are those on the
// rows, and feasibility is that in the posed problem.
func (in *instance) NewValueFunc() (model.ValueFunc, error) {
	onRows, err := static.NewEvaluator(in.problem)
	if err != nil {
		return nil, err
	}
	var calibrated *static.Evaluator
	if in.calibrate {
		posed, err := in.posed()
		if err != nil {
			return nil, err
		}
		if calibrated, err = static.NewEvaluator(posed); err != nil {
			return nil, err
		}
	}
	return func(ctx context.Context, decision any) (model.Valuation, error) {
		counts, _ := decision.([]int)
		if counts == nil {
			return model.Valuation{}, model.Missing("counts")
		}
		e, err := onRows.Evaluate(ctx, counts)
		if err != nil {
			return model.Valuation{}, err
		}
		v := model.Valuation{
			Value: e.Value, Accuracy: max(e.Error, cancellation(in.problem.Items, counts)),
			Feasible: e.Feasible, OverflowProbability: new(e.OverflowProbability),
		}
		if calibrated != nil {
			e, err = calibrated.Evaluate(ctx, counts)
			v.Feasible = e.Feasible
		}
		return v, err
	}, nil
}
