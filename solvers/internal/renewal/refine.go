package renewal

import (
	"math"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/dist"
	"github.com/stochknap/skp/solvers/internal/check"
	"github.com/stochknap/skp/solvers/internal/law"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

const (
	// Tolerance is the relative error above which an answer has status Limit.
	Tolerance       = 1e-5
	goal            = 1e-7
	readyOperations = 3e8
	maxOperations   = 3e10
	fewestNodes     = 256
)

// Sweep solves on one grid. It returns the values, then the thresholds, whose number may change from grid to grid.
type Sweep func(g Grid) (values, thresholds []float64, err error)

// Result is what ever finer sweeps converge to.
type Result struct {
	Values, Thresholds []float64
	Error              float64 // the estimated error of the values
}

// Status returns good, or Limit if the error is above Tolerance.
func (r Result) Status(good solvers.Status) solvers.Status {
	if r.Error > Tolerance*magnitude(r.Values) {
		return solvers.Limit
	}
	return good
}

func magnitude(values []float64) (size float64) {
	for _, x := range values {
		size = max(size, math.Abs(x))
	}
	return size
}

// Refine halves the step from origin to top until the results settle. Atoms stay on nodes if they share a
// lattice, and the values are then exact. perNode is the sweep's work at a node besides the attempts.
func Refine(items []Item, origin, top, perNode float64, sweep Sweep) (Result, error) {
	span := max(top-origin, 0)
	g, smooth := firstGrid(items, origin, span)
	afford := func(g Grid, limit float64) bool {
		return operations(items, g, perNode) <= limit && float64(g.Last)*float64(6*len(items)) <= check.MaxCells
	}
	if third := g.refined().refined(); !afford(third, maxOperations) {
		return Result{}, check.Refuse(solvers.ErrTooLarge, "success", "stopping comes only after so many attempts that the grid needs %.2g nodes and passes the limit of %g operations or 1 GiB", float64(third.Last), maxOperations)
	}
	best := Result{Error: math.Inf(1)}
	var values, thresholds []numeric.Richardson
	for {
		rawValues, rawThresholds, err := sweep(g)
		if err != nil {
			if math.IsInf(best.Error, 1) {
				return best, err
			}
			return best, nil
		}
		var thresholdError float64
		best.Values, best.Error = extrapolate(&values, rawValues, smooth)
		best.Thresholds, thresholdError = extrapolate(&thresholds, rawThresholds, smooth)
		g = g.refined()
		miss := max(best.Error/(magnitude(best.Values)+math.SmallestNonzeroFloat64), thresholdError/(top+math.SmallestNonzeroFloat64))
		if miss <= goal || miss <= Tolerance/10 && !afford(g, readyOperations) || !afford(g, maxOperations) ||
			best.Error <= Tolerance/10*magnitude(best.Values) && !afford(g, 10*readyOperations) {
			return best, nil
		}
	}
}

func extrapolate(series *[]numeric.Richardson, results []float64, smooth bool) (best []float64, err float64) {
	if len(*series) != len(results) {
		*series = make([]numeric.Richardson, len(results))
	}
	for i, result := range results {
		if smooth {
			(*series)[i].Orders = []int{2}
		}
		value, change := (*series)[i].Add(result)
		best, err = append(best, value), max(err, change)
	}
	return best, err
}

// firstGrid returns the coarsest grid, and whether some gain has a density.
func firstGrid(items []Item, origin, span float64) (g Grid, smooth bool) {
	step := span / fewestNodes
	var lattices []float64
	aligned := true
	for _, it := range items {
		if it.Mean*it.Success == 0 {
			continue
		}
		step = min(step, max(it.Mean/4, span*1e-4*it.Failure))
		if lattice, ok := law.Step(it.gain); ok {
			lattices = append(lattices, lattice*it.scale)
		} else if law.IsAtomic(it.gain) {
			aligned = false
		} else {
			smooth = true
		}
	}
	if step == 0 {
		return Grid{origin, 1, 1, true}, false
	}
	finest := 1 << 18 // atoms alone make a sweep so cheap that a fine lattice is worth having
	if smooth {
		finest = 1 << 11
	}
	lattice, ok := numeric.CommonStep(lattices...)
	if aligned = aligned && ok && lattice >= min(step, span/float64(finest)); aligned {
		step = lattice / math.Exp2(max(math.Ceil(math.Log2(lattice/step)), 0))
	} else if !smooth { // kinks between nodes make convergence slow and uneven
		step = min(step, span/(1<<14))
	}
	return Grid{origin, step, int(min(math.Ceil(span/step)+1, 1e15)), aligned}, smooth
}

func operations(items []Item, g Grid, perNode float64) float64 {
	for _, it := range items {
		taps := min(law.Reach(it.gain, 1e-17)*it.scale/g.Step, float64(g.Last)/2)
		if table, ok := it.gain.(dist.Discrete); ok {
			taps = min(taps, 16*float64(len(table.Values)))
		} else if lattice, ok := law.Step(it.gain); ok && lattice > 0 {
			taps = min(taps, 16*(1+taps*g.Step/(lattice*it.scale)))
		}
		perNode += 100 + taps
	}
	return perNode * float64(g.Last)
}

// Drawing returns a grid from zero that is fine enough for a plot.
func Drawing(items []Item, top float64) Grid {
	g, _ := firstGrid(items, 0, top)
	return g.refined()
}
