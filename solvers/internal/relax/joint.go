package relax

import (
	"math"

	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// joint bounds the risk of single items over equally likely rows of weights that are not negative.
//
// In each row the risk is a function of the row's total, and is bounded by its convex envelope on the totals that the
// region allows: Cost·(S − w)⁺, and Penalty·(S − w)⁺/(greatest total − w) unless the row is sure to overflow.
type joint struct {
	base
	columns   [][]float64
	surpluses [][]float64 // like columns, if there is a penalty: how far each weight is above the item's mean, or 0
	limit     float64     // a total above this overflows, however it was rounded

	// By row.
	least, rate   []float64 // the base's total, and the envelope's slope above the limit
	totals, rates []float64 // scratch

	sure       float64 // the penalty of the rows that are sure to overflow
	unevenness float64 // the mean over the rows of the free items' surpluses
	missed     float64 // the penalty that the last cut left out at its point
	cut        Cut
}

// NewJoint returns the bounder for columns of weights, one for each item. It is a Separator.
func NewJoint(means []float64, columns [][]float64, capacity float64, price Price) Bounder {
	rows := len(columns[0])
	j := &joint{columns: columns, limit: capacity * (1 + 2*numeric.FitSlack)}
	j.Price = price
	j.least = make([]float64, rows)
	j.rate = make([]float64, rows)
	j.totals = make([]float64, rows)
	j.rates = make([]float64, rows)
	for i, mean := range means {
		j.features = append(j.features, Point{Mean: mean})
		if price.Penalty > 0 {
			surplus := make([]float64, rows)
			for r, weight := range columns[i] {
				surplus[r] = max(weight-mean, 0)
			}
			j.surpluses = append(j.surpluses, surplus)
		}
	}
	return j
}

func (j *joint) Enter(region *Region) *Cut {
	j.region = region
	clear(j.least)
	for _, t := range region.Base {
		kernel.Axpy(j.least, 1, j.columns[t.Type])
	}
	lightest, greatest := j.rowLimits()
	// No envelope is steeper than this share of the capacity allows, or rounding in a total would matter.
	const shortestRamp = 1e-3
	share := 1 / float64(len(j.least))
	j.sure = 0
	for r := range j.least {
		j.rate[r] = share * j.Cost
		if j.Penalty == 0 {
			continue
		}
		if lightest[r] > j.limit {
			j.sure += share * j.Penalty
		} else if greatest[r] > j.limit {
			j.rate[r] += share * j.Penalty / max(greatest[r]-j.limit, shortestRamp*j.limit)
		}
	}
	return nil
}

// rowLimits returns the least and the greatest total of each row on the region, if there is a penalty. The free items add their
// mean weight, which the region limits, and differ from that by at most the sum of their surpluses, or of their shortfalls.
func (j *joint) rowLimits() (lightest, greatest []float64) {
	const rounding = 1e-12
	if j.Penalty == 0 {
		return nil, nil
	}
	all, surplus := j.totals, j.rates
	copy(all, j.least)
	clear(surplus)
	region, freeMean := j.region, 0.0
	for _, s := range region.Free {
		kernel.Axpy(all, 1, j.columns[s.Type])
		kernel.Axpy(surplus, 1, j.surpluses[s.Type])
		freeMean += j.features[s.Type][Mean]
	}
	leastAdded := region.Min[Mean] - region.Origin[Mean]
	mostAdded := region.Max[Mean] - region.Origin[Mean]
	lightest, greatest = all, surplus
	j.unevenness = 0
	for r, base := range j.least {
		total, above := all[r], surplus[r]
		below := above + freeMean - (total - base)
		margin := rounding * (total + region.Origin[Mean] + freeMean)
		lightest[r] = max(base, base+leastAdded-below-margin)
		greatest[r] = min(total, base+mostAdded+above+margin)
		j.unevenness += above / float64(len(j.least))
	}
	return lightest, greatest
}

// Slack blames the mean for the penalty that the cut misses, while its range is what keeps the rows' limits apart.
// It must leave Rest at 0: the search answers that with a floor on the excess that takes the free weights to be independent of the base.
func (j *joint) Slack(*Point) (slack Slack) {
	if j.region.Max[Mean]-j.region.Min[Mean] > j.unevenness/2 {
		slack.ByFeature[Mean] = j.missed
	}
	return slack
}

func (j *joint) Separate(counts []float64) *Cut {
	const roundDown = 1 - 1e-12
	copy(j.totals, j.least)
	for _, s := range j.region.Free {
		if count := counts[s.Type]; count > 0 {
			kernel.Axpy(j.totals, count, j.columns[s.Type])
		}
	}
	share := 1 / float64(len(j.least))
	j.missed = -j.sure
	j.cut.Const = j.sure * roundDown
	size := j.sure
	for r, total := range j.totals {
		rate := j.rate[r]
		if total <= j.limit {
			rate = 0
		} else {
			j.missed += share*j.Penalty - (rate-share*j.Cost)*(total-j.limit)
		}
		j.rates[r] = rate * roundDown
		term := j.rates[r] * (j.least[r] - j.limit)
		j.cut.Const += term
		size += math.Abs(term)
	}
	rounding := numeric.LastBit * float64(len(j.least)) // each row adds to it, since equal rows all round the same way
	j.cut.Const -= rounding * size
	j.cut.Slope = j.cut.Slope[:0]
	for _, s := range j.region.Free {
		j.cut.Slope = append(j.cut.Slope, kernel.Dot(j.rates, j.columns[s.Type])*(1-rounding))
	}
	return &j.cut
}
