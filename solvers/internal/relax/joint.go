package relax

import (
	"github.com/stochknap/skp/solvers/internal/kernel"
	"github.com/stochknap/skp/solvers/internal/numeric"
)

// joint bounds the risk of single items over equally likely rows of weights that are not negative.
//
// In each row the risk is a function of the row's total, and is bounded by its convex envelope on the totals that the
// region allows: Cost·(S − w)⁺, and Penalty·(S − w)⁺/(greatest total − w) unless the row is sure to overflow.
type joint struct {
	base
	columns [][]float64
	limit   float64 // a total above this overflows, however it was rounded

	// By row.
	least, rate   []float64 // the base's total, and the envelope's slope above the limit
	totals, rates []float64 // scratch

	sure float64 // the penalty of the rows that the base overflows
	cut  Cut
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
	for _, mean := range means {
		j.features = append(j.features, Point{Mean: mean})
	}
	return j
}

func (j *joint) Enter(region *Region) *Cut {
	j.region = region
	clear(j.least)
	for _, t := range region.Base {
		kernel.Axpy(j.least, 1, j.columns[t.Type])
	}
	greatest := j.totals
	copy(greatest, j.least)
	if j.Penalty > 0 {
		for _, s := range region.Free {
			kernel.Axpy(greatest, 1, j.columns[s.Type])
		}
	}
	// No envelope is steeper than this share of the capacity allows, or rounding in a total would matter.
	const shortestRamp = 1e-3
	share := 1 / float64(len(j.least))
	j.sure = 0
	for r, least := range j.least {
		j.rate[r] = share * j.Cost
		if least > j.limit {
			j.sure += share * j.Penalty
		} else if greatest[r] > j.limit {
			j.rate[r] += share * j.Penalty / max(greatest[r]-j.limit, shortestRamp*j.limit)
		}
	}
	return nil
}

func (j *joint) Separate(counts []float64) *Cut {
	const roundDown = 1 - 1e-12
	copy(j.totals, j.least)
	for _, s := range j.region.Free {
		if count := counts[s.Type]; count > 0 {
			kernel.Axpy(j.totals, count, j.columns[s.Type])
		}
	}
	j.cut.Const = j.sure * roundDown
	for r, total := range j.totals {
		rate := j.rate[r]
		if total <= j.limit {
			rate = 0
		}
		j.rates[r] = rate * roundDown
		j.cut.Const += j.rates[r] * (j.least[r] - j.limit)
	}
	j.cut.Slope = j.cut.Slope[:0]
	for _, s := range j.region.Free {
		j.cut.Slope = append(j.cut.Slope, kernel.Dot(j.rates, j.columns[s.Type]))
	}
	return &j.cut
}
