package convolution

import (
	"math"
	"slices"
	"sort"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/static/problem/objective"
)

// riskRounding is the relative allowance for floating-point error in a bound on the risk.
const riskRounding = 1e-9

// binnedResidual is a load's residual capacity in the columns of a layer, from which the risk of each row is one inner product.
type binnedResidual struct {
	stride int // 0 if it has yet to be set
	first  int // the column of probs[0]
	probs  []float64
	// By column from first on: the probability of the columns before it, overflow included, and their moment.
	before, moment []float64
}

// set rounds the residual capacity up to columns, and returns the operations that took.
func (o *binnedResidual) set(r *residual, stride int) float64 {
	o.stride = stride
	o.first = ceilDiv(r.least, stride)
	o.probs = o.probs[:0]
	for from, to := 0, o.first*stride-r.least+1; from < len(r.probs); from, to = to, to+stride {
		sum := 0.0
		for _, prob := range r.probs[from:min(to, len(r.probs))] {
			sum += prob
		}
		o.probs = append(o.probs, sum)
	}
	size := len(o.probs) + 1
	o.before = slices.Grow(o.before[:0], size)[:size]
	o.moment = slices.Grow(o.moment[:0], size)[:size]
	before, moment := r.over, -r.excess/float64(stride)
	for k, prob := range o.probs {
		o.before[k] = before
		o.moment[k] = moment
		before += prob
		moment += prob * float64(o.first+k)
	}
	o.before[size-1] = before
	o.moment[size-1] = moment
	return float64(3*len(r.probs) + 12*size)
}

// risk returns the expectation of a row.
func (o *binnedResidual) risk(r *row, slope float64) float64 {
	from := min(max(r.first-o.first, 0), len(o.probs))
	risk := r.left*o.before[from] - slope*o.moment[from]
	if to := min(r.end()-o.first, len(o.probs)); from < to {
		risk += kernel.Dot(o.probs[from:to], r.risks[o.first+from-r.first:])
	}
	return max(risk, 0) * (1 - riskRounding)
}

// boundTest asks whether a load can be finished so that it is worth more than a threshold.
type boundTest struct {
	objective objective.Objective
	valueCap  float64
	threshold float64
	cost      float64 // the negative values already taken, which the gross value leaves out
	work      float64
}

// mayExceed reports whether some row of the layer allows that. Whoever adds between a and a + 1 units of value has
// at least the risk of row a. Risk rises with the value, so each row that fails also rules out the next few.
func (p *boundTest) mayExceed(l *layer, o *binnedResidual, gross float64) bool {
	most := min(gross+l.total, p.valueCap) * sumRounding
	worth := func(a int, risk float64) float64 {
		return p.objective.Worth(min(gross+float64(a+1)*l.unit*sumRounding, most)-p.cost, risk)
	}
	rows := min(len(l.rows), int(math.Max(most-gross, 0)/l.unit)+1)
	if gross > most {
		return false
	}
	risk := 0.0
	for a := 0; p.objective.Worth(most-p.cost, risk) > p.threshold; {
		a += sort.Search(rows-a, func(more int) bool { return worth(a+more, risk) > p.threshold })
		if a >= rows {
			return false
		}
		risk = max(risk, o.risk(&l.rows[a], l.slope))
		p.work += float64(min(len(o.probs), len(l.rows[a].risks)) + 10*callWork)
		if worth(a, risk) > p.threshold {
			return true
		}
	}
	return false
}
