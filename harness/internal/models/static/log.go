package static

import (
	"fmt"
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers/forecast"
)

// Log implements model.Logged.
func (in *instance) Log() *forecast.Log { return in.log }

// WithLog implements model.Logged.
func (in *instance) WithLog(log *forecast.Log, calibrate bool) (model.Instance, error) {
	if len(log.Items) != in.Size() {
		return nil, fmt.Errorf("the log is for %d items, not %d", len(log.Items), in.Size())
	}
	other := &instance{
		problem: in.problem, names: in.names, constraintNames: in.constraintNames, unit: in.unit,
		log: log,
	}
	other.problem.Items = slices.Clone(in.problem.Items)
	for i, weight := range log.Weights() {
		if log.Items[i].Kind == forecast.NotLogged {
			continue
		}
		if weight == nil {
			return nil, fmt.Errorf("the log has no rows for %s", in.names.Of(i))
		}
		other.problem.Items[i].Weight = weight
	}
	other.calibrate = calibrate && forecast.Sampled(other.problem)
	return other, other.Validate()
}
