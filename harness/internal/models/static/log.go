package static

import (
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/newevents"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/forecast"
)

// Log implements model.Logged.
func (in *instance) Log() *forecast.Log { return in.log }

// WithLog implements model.Logged.
func (in *instance) WithLog(log *forecast.Log, calibrate bool) (model.Instance, error) {
	other := &instance{
		problem: in.problem, names: in.names, constraintNames: in.constraintNames, unit: in.unit,
		log: log,
	}
	other.problem.Items = slices.Clone(in.problem.Items)
	set := func(i int, weight dist.Dist) { other.problem.Items[i].Weight = weight }
	if err := newevents.SetWeights(log, in.names, set); err != nil {
		return nil, err
	}
	other.calibrate = calibrate && forecast.Sampled(other.problem)
	return other, other.Validate()
}
