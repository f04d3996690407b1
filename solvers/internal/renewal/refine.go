// Package renewal holds what the burglar and Markov models share: items that succeed with a fixed
// probability and then add a random gain, and the grid on which their Bellman equations are solved.
package renewal

import (
	"context"
	"math"

	"github.com/stochknap/skp/internal/work"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	// Tolerance is the relative error above which an answer has status Limit.
	Tolerance = 1e-5
	// goal is the relative error at which refining stops.
	goal = 1e-7
	// enough is the relative error at which refining stops once a sweep costs more than readyOperations.
	enough          = Tolerance / 10
	readyOperations = 3e8

	// safety multiplies the change between grids. Where the error falls only at first order,
	// that change is no more than the error that is left.
	safety = 3
	// unevenness widens the stated error, since refining stops just when a change happens to be small.
	unevenness = 2
	// gridNoise is the least relative error claimed for a grid, since changes this small can be luck.
	gridNoise = 2e-8
	// rounding is the least relative error claimed where atoms on nodes make a sweep exact.
	rounding = 1e-12
	// cancellation is what rounding leaves of a value that is nearly zero, relative to the critical value.
	cancellation = 1e-14
)

// Sweep solves on one grid. It returns the values, then the thresholds, whose number may change from grid to grid.
type Sweep func(g Grid) (values, thresholds []float64, err error)

// Result is what ever finer sweeps converge to.
type Result struct {
	Values, Thresholds []float64
	Errors             []float64 // the estimated error of each value
}

// Status returns good, or Limit if some value's error is above Tolerance of that value.
func (r Result) Status(good solvers.Status) solvers.Status {
	if worstRatio(r.Errors, r.Values, 0) <= Tolerance {
		return good
	}
	return solvers.Limit
}

// worstRatio returns the greatest error relative to its own value, or to floor if that is more.
func worstRatio(errors, values []float64, floor float64) float64 {
	worst := 0.0
	for i, err := range errors {
		if err != 0 {
			worst = max(worst, err/max(math.Abs(values[i]), floor))
		}
	}
	return worst
}

// Refine halves the steps until every value and threshold has settled on its own scale.
// Atoms stay on nodes if they share a lattice, and without densities the values are then exact.
// If a sweep fails once there is an estimate of the error, Refine returns the result so far.
func (t Task) Refine(ctx context.Context, sweep Sweep) (Result, error) {
	g := t.firstGrid()
	costs := t.budget()
	second := g.refined()
	if err := costs.check(second.refined()); err != nil {
		return Result{}, err
	}
	smooth := hasDensity(t.Items)
	noise := gridNoise
	if g.fit == aligned && !smooth {
		noise = rounding
	}
	scale := min(t.Finest, t.Top)
	var best Result
	var values, thresholds []numeric.Richardson
	for estimated := false; ; {
		work.Add(ctx, g.Last*len(t.Items)*work.PerState)
		rawValues, rawThresholds, err := sweep(g)
		if err != nil && estimated {
			return best, nil
		}
		if err != nil {
			return Result{}, err
		}
		var thresholdErrors []float64
		best.Values, best.Errors = extrapolate(&values, rawValues, smooth)
		best.Thresholds, thresholdErrors = extrapolate(&thresholds, rawThresholds, smooth)
		estimated = !math.IsInf(best.Errors[0], 1)
		// No grid gives the digits that cancellation has taken.
		valueMiss := worstRatio(best.Errors, best.Values, scale*cancellation/goal)
		miss := max(valueMiss, worstRatio(thresholdErrors, best.Thresholds, scale))
		for i, value := range best.Values {
			best.Errors[i] = unevenness*best.Errors[i] + noise*math.Abs(value)
		}
		g = g.refined()
		switch {
		case miss <= goal,
			miss <= enough && !costs.allows(g, readyOperations),
			valueMiss <= enough && !costs.allows(g, 10*readyOperations),
			!costs.allows(g, maxOperations):
			return best, nil
		}
	}
}

// Cancellation returns what rounding may leave in the value of a poor policy that starts with this item.
func (it *Item) Cancellation() float64 { return cancellation * it.Critical() }

// extrapolate adds each result to its series, and returns the limits with their estimated errors.
func extrapolate(series *[]numeric.Richardson, results []float64, smooth bool) (limits, errors []float64) {
	if len(*series) != len(results) {
		*series = make([]numeric.Richardson, len(results))
	}
	for i, result := range results {
		if smooth {
			(*series)[i].Orders = []int{2}
		}
		limit, change := (*series)[i].Add(result)
		limits = append(limits, limit)
		errors = append(errors, safety*change)
	}
	return limits, errors
}
